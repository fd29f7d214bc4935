"""The textbook's rules: each proves what follows from it, and nothing that lies just beside."""

import math

import pytest
from claims import RULES, arguments
from sympy import exp, symbols

from fillrate import Model, System, check, reference
from fillrate.proofs._decide._proving import prove
from fillrate.proofs._decide._question import read_question
from fillrate.proofs._lemmas import library
from fillrate.symbolic import Phi, alpha, beta
from fillrate.symbolic._arithmetic import precision

LINE = (-math.inf, math.inf)
each_row = pytest.mark.parametrize("row", RULES, ids=lambda row: f"{row['rule']}: {row['claim']}")
# The first for each rule. Seeking a proof that does not exist takes the longest.
FIRSTS = list({row["rule"]: row for row in reversed(RULES)}.values())


def is_proved(claim, over, given, model, **_):
    """By the prover alone: in `check` a witness would hide a wrong proof."""
    question = read_question(claim, None, over, given, None, model)
    with precision(128):
        return all(prove(question, sign) for sign in question.claims)


def test_the_core_checks_every_rule():
    assert [name for name, lemma in library.RULES.items() if not lemma.proved] == []


def test_every_rule_that_can_be_put_in_is_one_that_coq_states():
    x, y, z = symbols("x y z", real=True)
    points = [[x], [x, -x], [x, x + y, x + z, x + y + z]]
    terms = [{exp(y), *(f(at) for at in some for f in (Phi, alpha, beta))} for some in points]
    sets = (uses for one in terms for uses in library.uses(one, library.Reach.ALL))
    used = {use.lemma for uses in sets for use in uses}
    used |= {use.lemma for use in library.log_concave_falls.using}
    assert used == {*library.RULES.values()}


@pytest.mark.slow
@each_row
def test_a_rule_proves_its_claim(row):
    found = check(**arguments(row), limit=100)
    assert found.verdict == "proved"
    assert all(step.passed for step in found.steps)


@each_row
def test_the_claim_beside_it_is_refuted(row):
    options = arguments(row) | {"claim": row["false"]}
    if row["claim"].startswith("shortfall <= exp"):  # it fails only where S_e and Q_R are tiny
        options |= {"system": System.problem(1, Q_R=1e-4), "over": {"S_w": 99, "S_R": (0, 1)}}
    assert check(**options).verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize("row", FIRSTS, ids=lambda row: row["rule"])
def test_and_has_no_proof(row):
    assert not is_proved(**arguments(row) | {"claim": row["false"]})


def test_the_proof_names_the_rule():
    steps = check("N*lam*T_w >= -S_w - Q_w/2", model="untruncated", limit=100).steps
    assert library.RULES["deterministic"].name in {step.lemma for step in steps}


def test_a_name_has_only_the_signs_that_are_proved():
    model = Model("base: none\nw = S_R*Q_R\nfall = alpha(S_w) - alpha(S_w + w)\nF_R = fall*N")
    assert not is_proved("F_R > 0", {}, [], model)
    assert is_proved("F_R > 0", {}, ["S_R > 0"], model)


@pytest.mark.parametrize(
    ("claim", "over", "verdict"),
    [
        ("x**y == x", {"x": LINE, "y": 1}, "proved"),
        ("x**y >= 0", {"x": LINE, "y": 3}, "refuted"),
        ("x**N >= 0", {"x": LINE, "N": 2}, "proved"),
        ("Phi(x + y) == Phi(x)", {"x": LINE, "y": 0}, "proved"),
        ("diff(x*y, y) == 0", {"x": LINE, "y": 0}, "refuted"),
        ("sigma_w >= 2", {"mu_w": (4, 9)}, "proved"),
        ("sigma_w < 3", {"mu_w": (4, 9)}, "refuted"),
        ("mu_w < 9", {"sigma_w": (2, 3)}, "refuted"),
        ("S_w > -20", {"T_w": (0.06, 0.060001), **System.problem(1).parameters}, "refuted"),
        ("sqrt(x) < 1e150", {"x": (0, math.inf)}, "refuted"),
    ],
)
def test_ranges_of_one_point_on_derived_quantities_and_without_end(claim, over, verdict):
    assert check(claim, over=over).verdict == verdict


def test_a_witness_far_out_is_short_enough_to_use():
    found = check("x*y >= -1e300", over={"x": (0, math.inf), "y": (-1, math.inf)})
    assert reference("S_w*S_R + 1e300", S_w=found.witness["x"], S_R=found.witness["y"]) < 0


def test_undecided_gives_its_margin_in_words():
    found = check("Phi(x)*(2 + sin(x) + sin(x*sqrt(2))) > 0", over={"x": (1e9, math.inf)}, limit=40)
    assert found.verdict == "undecided"
    assert "+/-" not in found.evidence
    assert all(x in found.evidence for x in ("points tried", "under 1e-300", "No proof was found"))
