"""Each finding says just what its evidence shows, and outside its hypotheses the claim can fail."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy

from fillrate import System, reference
from fillrate.proofs import Extent
from fillrate.proofs._claims import CLAIMS
from fillrate.proofs._core import Lemma
from fillrate.proofs._evidence import Case, decide
from fillrate.proofs._lemmas import stages, theorems, theory
from fillrate.proofs._lemmas._combining import in_every_case
from fillrate.symbolic import _model as m

pytestmark = pytest.mark.xdist_group("proofs")

SOURCE = (Path(__file__).parents[3] / "proofs/coq/Statements.v").read_text("utf-8")
STATEMENTS = {
    name: " ".join(body.split())
    for name, body in re.findall(r"^Definition (\w+) : Prop :=(.*?)\.$", SOURCE, re.M | re.S)
}
OPTIMUM, STATIONARY = "the policy is an optimum", "the policy is a stationary point"
# What each premise in Statements.v says, by its definition there: as printed, and untruncated.
PREMISES = {
    r"optimum \w+ s S'? x": ([OPTIMUM, "r_w ≥ −Q_w"], [OPTIMUM]),
    r"on_line m s S x": ([STATIONARY], [OPTIMUM]),
    r"interior m s x": (["r_w > −Q_w"], []),
    r"stocked m s (S'?|\(S_c s\)) x": (["r_R ≥ 0"], []),
    r"0 <= r_R s \(\(S - x\) / N s\)": (["r_R ≥ 0"],) * 2,
    r"above_critical s S": (["S > S_c", "Q_w ≥ 2"],) * 2,
    r"S_c s < S": (["S > S_c"],) * 2,
    r"S < S_c s": (["S < S_c"],) * 2,
    r"x < floor s": (["r_w < −Q_w"],) * 2,
    r"Q_R s \^ 2 < 12 \* mu_R m s x": (["12μ_R > Q_R²"],) * 2,
    r"\(m = Printed -> 0 <= I_w m s x\)": (["I_w ≥ 0"], []),
    r"\(m = Printed -> 2 <= Q_w s\)": (["Q_w ≥ 2"], []),
    r"- Q_R s < r_R s y": (["r_R > −Q_R"],) * 2,
    r"- mu_R Untruncated s x <= r_R s y": (["r_R ≥ −μ_R"],) * 2,
    # Positive parameters, and what is part of the claim itself: a limit, a budget, a peak.
    r"valid s|0 < v|far < x|x < far|far < Rabs x|budget s x y < S": ([], []),
    r"stationary Untruncated s S x|y <> x": ([], []),
}


def coq_hypotheses(theorem, model):
    """Of the premises before a statement's conclusion. One that is not listed above fails."""
    depth, parts = 0, [""]
    for token in re.split(r"(\(|\)|->)", STATEMENTS[theorem]):
        depth += (token == "(") - (token == ")")
        if token == "->" and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    *premises, conclusion = (re.sub(r"^( ?(forall|exists) [^,]*,)*", "", x).strip() for x in parts)
    found = set()
    for premise in premises:
        (meaning,) = (x for pattern, x in PREMISES.items() if re.fullmatch(pattern, premise))
        found |= {*meaning[model == "untruncated"]}
    if model == "printed" and re.search(r"\boptimum (m|Printed)", conclusion):
        found.add("r_w ≥ −Q_w")
    return found


def test_each_finding_names_its_coq_statement(findings):
    assert {f.theorem for f in findings if f.theorem} == STATEMENTS.keys() - {"interior_optimum"}
    without = [
        f for f in findings if f.verdict in ("proved", "bounded", "refuted") and not f.theorem
    ]
    # These two refutations rest on enclosures of optima.
    assert {(f.claim, f.verdict) for f in without} == {
        ("line-convex", "refuted"),
        ("single-valued", "refuted"),
    }


def test_hypotheses_are_those_of_the_coq_statement(findings):
    stated = [f for f in findings if f.theorem and f.verdict != "refuted"]
    assert len(stated) > 35
    for f in stated:
        expected = coq_hypotheses(f.theorem, f.model)
        if f.theorem == "single_valued":  # Coq has the optimum in the conclusion
            expected.add(OPTIMUM)
        assert {*f.hypotheses} == expected, (f.claim, f.model, f.theorem)


@pytest.mark.parametrize(
    ("claim", "scopes"),
    [
        ("1a", ["r_w ≥ −Q_w, S > S_c, Q_w ≥ 2", "r_w > −Q_w, r_R ≥ 0"]),
        (
            "1b",
            ["S_w → ∞; r_w ≥ −Q_w, S > S_c, Q_w ≥ 2", "S_w → −∞; vacuous: no such optimum exists"],
        ),
        ("2", ["r_w > −Q_w, S > S_c, Q_w ≥ 2", "r_w > −Q_w, r_R ≥ 0"]),
        ("monotone", ["r_R > −Q_R"]),
        ("linear-region", ["vacuous: no such optimum exists"]),
        ("midband", ["Table 1; r_w ≥ −Q_w, r_w = −Q_w at S = S_c"]),
        ("integrals", ["all"]),
    ],
)
def test_scopes_as_printed(findings, claim, scopes):
    assert [f.scope for f in findings if (f.claim, f.model) == (claim, "printed")] == scopes


def test_a_hypothesis_deep_in_a_chain_reaches_the_finding_or_sinks_it():
    th = theory("printed", m.PAPER)
    top = theorems.property_2_above_critical(th)  # Q_w ≥ 2 is needed three lemmas down
    without = replace(top, given=[fact for fact in top.given if fact != (m.Q_w >= 2)])
    assert len(without.given) == len(top.given) - 1
    assert decide(CLAIMS["2"], Case("", [without]), th, []).verdict == "undecided"


def test_the_scope_comes_from_every_lemma_and_hides_no_unnamed_hypothesis():
    th = theory("printed", m.PAPER)
    plain = stages.delay_slope(th)
    narrow = replace(plain, given=[m.N > 3, 2 * m.Q_w >= m.Q_w + 2])
    found = decide(CLAIMS["delay-slope"], Case("", [narrow, plain]), th, [])
    assert (found.verdict, found.hypotheses) == ("proved", ("Q_w ≥ 2", "N > 3"))
    assert found.extent == Extent(conditions=found.hypotheses)
    assert found.scope == "Q_w ≥ 2, N > 3"


def test_cases_that_leave_something_out_are_no_proof():
    x = sympy.Symbol("x", real=True)
    cases = [Lemma("", [x], [when], x**2 > -1, []) for when in (x > 0, x < 0, sympy.Eq(x, 0))]
    assert in_every_case("", cases).proved
    assert not in_every_case("", cases[:2]).proved


def test_nothing_vacuous_is_proved(findings):
    empty = {(f.claim, f.model): f.verdict for f in findings if f.extent.reading == "vacuous"}
    assert empty == {("1b", "printed"): "measured", ("linear-region", "printed"): "measured"}


def test_with_tiny_lots_the_band_is_open_only_above_the_critical_budget():
    s = System(13, 0.23, 0.99, 0.1, 1, 1)
    best = s.optimize(-14.4)
    assert (best.status, best.budget < s.critical_budget) == ("interior", True)
    assert round(s.band(best.S_w)[0] - s.N * best.S_R) == 19

    rng = np.random.default_rng(0)
    low, high = np.log([1, 0.01, 0.01, 0.01, 0.1, 0.1, 1e-4]), np.log([50, 10, 3, 3, 2, 2, 3])
    N, *others, surplus = np.exp(rng.uniform(low, high, (100_000, 7))).T
    s = System(N.round(), *others)
    best = s.optimize(s.critical_budget + surplus * s.N * s.Q_R)
    unproved = (best.status == "interior") & (best.r_R < 0)
    (lower, upper), NS_R = s.band(best.S_w), s.N * best.S_R
    assert unproved.sum() > 10_000
    assert ((lower < NS_R) & (NS_R < upper))[unproved].all()


def test_a_slow_movers_optimum_jumps_above_the_critical_budget():
    s = System(5, 0.5, 0.05, 2, 20, 40)
    assert s.critical_budget == -70
    assert s.optimize([-47.10, -47.06]).S_w.round(2).tolist() == [-2.45, -40.21]


def test_below_the_critical_budget_a_slow_mover_gains_ten_points_from_stock(findings):
    slow = {"N": 10, "lam": "0.5", "L_R": "0.05", "L_w": 10, "Q_R": 40, "Q_w": 240}
    low, high = (
        float(reference("F_R", S_w=x, S_R=sympy.Rational(-321 - x, 10), **slow)) for x in (-122, -2)
    )
    assert (round(low, 5), round(high, 5)) == (0.44306, 0.54187)
    sizes = {f.claim: f.deviation for f in findings if f.verdict == "refuted"}
    assert sizes["backordered"] > high - low
    assert sizes["4b"] > high - 0.5


@pytest.mark.parametrize(("Q_w", "S_w", "I_w"), [(1, "-3.1", 0.00306), (2, "-4.1", -0.0363)])
def test_the_first_form_of_11_is_within_its_bound_and_negative_only_for_larger_lots(Q_w, S_w, I_w):
    inputs = {"N": 2, "lam": 10, "L_w": "0.1", "Q_w": Q_w, "S_w": S_w}
    found = float(reference("S_w + Q_w/2 + N*lam*T_w", **inputs))
    epsilon = math.erfc(1) / 2  # Φ(√2)
    assert float(f"{found:.3g}") == I_w
    assert 0 < found - epsilon * (float(S_w) + 2 + Q_w / 2) < epsilon


@pytest.mark.parametrize("model", ["printed", "untruncated"])
def test_at_the_critical_budget_the_midband_names_no_policy_and_its_row_says_so(findings, model):
    for s in (System.problem(number, model=model) for number in range(1, 11)):
        assert s.midband(s.critical_budget).status == "boundary"
    (finding,) = (f for f in findings if (f.claim, f.model) == ("midband", model))
    assert "r_w = −Q_w at S = S_c" in finding.hypotheses
    assert "Without those 10 budgets" in finding.evidence
