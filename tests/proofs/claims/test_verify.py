"""Every claim gets the verdict that it should, and a corrupted formula or proof gets none."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import arb

from fillrate.numeric import RealSystem, System, reference
from fillrate.proofs import verify
from fillrate.proofs._claims import CLAIMS
from fillrate.proofs._evidence import Case, Claim, Sampling, _sampling, counterexample, decide
from fillrate.proofs._evidence._budget_line import Line
from fillrate.proofs._lemmas import stages, theory
from fillrate.proofs._studies._heuristics import pooled, table_1
from fillrate.proofs._studies._reality import real_fill_rate
from fillrate.symbolic import _model as m
from fillrate.symbolic import alpha, beta
from fillrate.symbolic._arithmetic import precision
from fillrate.symbolic._names import MODELS

pytestmark = pytest.mark.xdist_group("proofs")  # one worker, so that each lemma is checked once

# The verdicts in the printed model, then in the untruncated one.
EXPECTED = {
    "1a": ("proved proved", "proved"),
    "1b": ("proved measured", "proved"),
    "2": ("proved proved", "proved"),
    "3": ("bounded refuted", "bounded refuted"),
    "4a": ("certified refuted", "proved"),
    "4b": ("proved refuted", "proved"),
    "4c": ("proved refuted", "proved"),
    "monotone": ("proved", "proved refuted"),
    "binding": ("proved", "proved"),
    "single-valued": ("proved refuted", "proved"),
    "critical-budget": ("proved bounded", "proved bounded"),
    "equally-good": ("bounded refuted", "bounded refuted"),
    "linear-region": ("measured", "proved refuted"),
    "backordered": ("proved refuted", "proved"),
    "deterministic": ("proved", "proved"),
    "table-1": ("proved", "proved"),
    "rising": ("tested", "tested"),
    "band-convex": ("refuted", "refuted"),
    "line-convex": ("refuted", "refuted"),
    "centered": ("bounded measured", "bounded measured"),
    "elbow": ("measured", "measured"),
    "figure-2": ("measured", "measured"),
    "midband": ("certified", "certified"),
    "vertical": ("certified", "certified"),
    "comparable": ("measured", "measured"),
    "clearing-house": ("measured", "measured"),
    "adequate": ("measured measured measured", "measured measured measured"),
    "unimodal": ("refuted", "proved"),
    "optimiser": ("certified", ""),
    "networks": ("measured", ""),
    "integrals": ("proved", "proved"),
    "joins": ("proved", ""),
    "delay-slope": ("proved", "proved"),
    "accuracy": ("tested", "tested"),
}


def test_verdicts(findings):
    found = {
        claim: tuple(
            " ".join(f.verdict for f in findings if (f.claim, f.model) == (claim, model))
            for model in MODELS
        )
        for claim in CLAIMS
    }
    assert found == EXPECTED
    assert all((f.witness is not None) == (f.verdict == "refuted") for f in findings)
    assert all(f.steps and f.evidence for f in findings)


@pytest.mark.parametrize(
    ("claim", "positive"),
    [
        ("3", "abs(diff(F_R, S_w) - diff(F_R, S_R)/N)"),
        ("4a", "F_R - 0.5 - 1e9*abs(S - S_c)"),
        ("4b", "min(F_R - 0.5, S_c - S)"),
        ("4c", "F_R - 0.999"),
        ("monotone", "-diff(F_R, S_w)"),
        ("equally-good", "-Q_w - r_w - 1e9*abs(S - S_c)"),  # inside the paper's region
        ("linear-region", "min(diff(F_R, S_R)/N - diff(F_R, S_w), S - S_c)"),
        ("backordered", "min(F_R - 0.5, S_c - S)"),
        ("band-convex", "-diff(NS_R_U, S_w, 2)"),
    ],
)
def test_mpmath_confirms_each_witness(findings, claim, positive):
    refuted = [f for f in findings if f.claim == claim and f.witness]
    assert refuted
    assert all(reference(positive, model=f.model, **f.witness) > 0 for f in refuted)


def test_witnesses_against_the_optimum_are_optima(findings):
    for f in findings:
        if f.witness and f.claim in ("line-convex", "single-valued"):
            x = {name: float(value) for name, value in f.witness.items()}
            S_w, S_R = x.pop("S_w"), x.pop("S_R")
            best = System(**x, model=f.model).optimize(round(S_w + x["N"] * S_R, 2))
            assert best.S_w == pytest.approx(S_w, abs=1e-8)


def test_the_study_of_section_4():
    studies = table_1("printed")
    midband, vertical = pooled(studies, "midband"), pooled(studies, "vertical")
    assert len(midband) == 544
    figures = midband.mean(), midband.max(), vertical.mean(), vertical.max()
    assert figures == pytest.approx((0.274, 1.737, 0.126, 2.398), abs=5e-4)
    assert [k for k, one in enumerate(studies, 1) if one.losses["midband"].mean() > 1] == [6, 8]
    others = [({"N": 5}, "midband"), ({"lam": 10}, "midband"), ({"lam": 300}, "vertical")]
    worst = [pooled(table_1("printed", **changes), name).max() for changes, name in others]
    assert worst == pytest.approx([2.82, 3.60, 4.87], abs=5e-3)


def undecided(*claims):
    return [f for f in verify(*claims, model="printed") if f.verdict == "undecided"]


@pytest.mark.slow
@pytest.mark.parametrize("branch", range(3))
@pytest.mark.parametrize("formula", ["A1", "A3", "A5"])
def test_a_corrupted_branch_fails_verify(formula, branch, monkeypatch, fillrate):
    branches = list(getattr(m.PAPER, formula))
    branches[branch] *= 1 + sympy.Rational(1, 10**30)  # far below what sampling could see
    monkeypatch.setattr(m, "PAPER", replace(m.PAPER, **{formula: tuple(branches)}))
    run = fillrate("verify", "integrals", "--model", "printed")
    assert run.code == 1
    assert "UNDECIDED" in run.out


@pytest.mark.parametrize(
    ("claim", "changes"),
    [
        ("2", {"eq9": m.PAPER.eq9 + 1}),
        ("2", {"eq10": m.PAPER.eq10 - 1}),
        ("critical-budget", {"eq11": (m.PAPER.eq11[0] + 1, m.PAPER.eq11[1])}),
        ("critical-budget", {"eq11": (m.PAPER.eq11[0], m.PAPER.eq11[1] + 1)}),
        ("critical-budget", {"eq12": m.PAPER.eq12 + 1}),
    ],
)
def test_a_corrupted_equation_fails_verify(claim, changes, monkeypatch):
    monkeypatch.setattr(m, "PAPER", replace(m.PAPER, **changes))
    assert undecided(claim)


@pytest.mark.parametrize("function", [alpha, beta])
def test_a_corrupted_loss_function_fails_its_lemma(function, monkeypatch):
    from fillrate.proofs._lemmas._stages._formulas import losses

    definition = function.definition
    monkeypatch.setattr(function, "definition", staticmethod(lambda x: definition(x) + 1))
    assert not replace(losses).proved


@pytest.mark.slow
def test_every_corrupted_conclusion_fails(findings):
    """Each lemma that a claim rests on, with its conclusion negated, and with one part reversed."""
    cases = [
        case
        for model in MODELS
        for claim in CLAIMS.values()
        for case in claim.cases(theory(model, m.PAPER))
    ]
    used = (lemma.support for case in cases for lemma in case.lemmas)
    lemmas = dict.fromkeys(lemma for support in used for lemma in support)
    assert len(lemmas) > 150
    for lemma in lemmas:
        first, *rest = sympy.And.make_args(lemma.conclusion)
        corrupted = replace(lemma, conclusion=sympy.And(~first, *rest))
        finding = decide(CLAIMS["2"], Case("", [corrupted]), theory("printed", m.PAPER), [])
        assert finding.verdict == "undecided", lemma.name


def test_a_sample_with_no_case_in_it_earns_no_verdict_and_undoes_no_proof():
    nothing = _sampling.sampled("nothing")(lambda s: (np.zeros(0), np.zeros(0)))
    th, systems = theory("printed", m.PAPER), [System.problem(1)]
    assert decide(CLAIMS["2"], Case("", [nothing]), th, systems).verdict == "undecided"
    proved = decide(CLAIMS["2"], Case("", [stages.delay_slope(th), nothing]), th, systems)
    assert proved.verdict == "proved"
    assert "The kernels were not tested" in proved.evidence
    assert "sampling" not in {step.checker for step in proved.steps}


def test_on_table_1_every_sample_has_cases(findings):
    sampled = [step for f in findings for step in f.steps if step.checker == "sampling"]
    declared = [
        item
        for model in MODELS
        for claim in CLAIMS.values()
        for case in claim.cases(theory(model, m.PAPER))
        for item in case.evidence
        if isinstance(item, Sampling)
    ]
    assert len(sampled) == len(declared) > 15


def test_a_witness_that_does_not_refute_leaves_the_claim_undecided():
    th, where = theory("printed", m.PAPER), {"S_w": 0, "N": 2, "lam": 1, "L_w": 1, "Q_w": 1}
    claim = Claim("new", "here", "Delays are positive", "T_w > 0", lambda th: [])
    for margin, verdict in (
        (-m.T_w, "undecided"),
        (m.T_w - m.T_w, "undecided"),
        (m.T_w, "refuted"),
    ):
        case = Case("", [counterexample(th, where, "{}", margin)])
        assert decide(claim, case, th, []).verdict == verdict


@pytest.mark.parametrize(
    ("method", "claim"), [("fill_rate", "accuracy"), ("band", "2"), ("policy_line", "3")]
)
def test_a_wrong_kernel_fails_verify(method, claim, monkeypatch):
    right = getattr(System, method)

    def wrong(self, *stocks):
        value = right(self, *stocks)
        return (
            tuple(x - 0.2 * self.N * self.Q_R for x in value)
            if method == "band"
            else value * (1 + 1e-9)
        )

    monkeypatch.setattr(System, method, wrong)
    assert undecided(claim)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("budget", [-130, -95, -40, 20])
def test_the_enclosed_optimum_holds_the_kernels_optimum(model, budget):
    with precision(128):
        line = Line(
            theory(model, m.PAPER), {"N": 9, "lam": 1, "L_R": 1, "L_w": 1, "Q_R": 10, "Q_w": 20}
        )
        best, found = line.best(budget, 1e-3), line.system.optimize(budget).fill_rate
        assert best.low < found * (1 + _sampling.ROUNDING)
        assert best.high > found * (1 - _sampling.ROUNDING)


@pytest.mark.parametrize(("r_w", "r_R"), [(0, 20), (10, 12)])
def test_the_balls_for_the_real_system_agree_with_its_evaluator(r_w, r_R):
    parameters = System.problem(1).parameters
    with precision(128):
        found = real_fill_rate({name: Fraction(str(x)) for name, x in parameters.items()}, r_w, r_R)
        assert found.rad() < 1e-15
        assert found.overlaps(arb(RealSystem(**parameters).evaluate(r_w, r_R).fill_rate, 1e-9))
