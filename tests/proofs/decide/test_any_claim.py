"""Claims for all parameters, under hypotheses and at the optimum; and claims bent until false."""

import math
import pickle
from fractions import Fraction

import oracle
import pytest
from claims import CLAIMS, arguments
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fillrate import InputError, System, check, reference
from fillrate.proofs._decide import _trial
from fillrate.proofs._decide._bisection import _work
from fillrate.proofs._decide._question import read_question

ONE, HOLDS = System.problem(1), ("proved", "certified")
LINE, RIGHT = {"x": (-math.inf, math.inf)}, {"x": (0, math.inf)}


def fewer(share):
    return settings(max_examples=max(int(settings().max_examples * share), 3))


@pytest.mark.slow
@pytest.mark.parametrize("row", CLAIMS, ids=lambda row: row["source"])
def test_the_collected_claims(row):
    found = check(**arguments(row))
    assert all(step.passed for step in found.steps)
    unbounded = "inf" in row["over"] or row["over"] in ("", "model=untruncated")
    assert found.verdict == ("refuted" if row["expected"] == "false" else HOLDS[not unbounded])


@pytest.mark.parametrize(
    ("claim", "options"),
    [
        ("diff(F_R, S_w) > 0", {}),
        ("diff(F_R, S_R) > 0", {"over": {"r_R": (0, math.inf)}}),
        ("F_R + shortfall == 1", {}),
        ("diff(T_w, S_w, 2) > 0", {"model": "untruncated"}),
        ("Phi(x) + Phi(-x) == 1", {"over": LINE}),
        ("diff(beta(x), x) == -alpha(x)", {"over": LINE}),
        ("log(x) <= x - 1", {"over": RIGHT, "given": "x > 0"}),
        ("exp(x - 1) + log(x) >= 2*x - 1", {"over": {"x": (1, math.inf)}}),
        ("sin(x) <= x", {"over": RIGHT}),
        ("tanh(x) < x", {"over": RIGHT, "given": "x > 0"}),
        ("x*y <= 1/4", {"over": LINE | {"y": LINE["x"]}, "given": "x + y == 1"}),
        ("T_w < 0.06", {"system": ONE, "given": "p < 0.5"}),
        ("S_w + N*S_R > 0", {"at": "optimum", "over": {"S": (1, math.inf)}}),
    ],
)
def test_proves(claim, options):
    assert check(claim, **options).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "hypothesis", "margin"),
    [
        ("diff(F_R, S_R, 2) <= 0", "S_e >= -Q_R", "min(diff(F_R, S_R, 2), S_e + Q_R + 1e-99)"),
        ("F_R > 0.5", "S_R > 0", "min(0.5 - F_R, S_R)"),
        ("T_w < L_w", "r_w > -Q_w", "min(T_w - L_w, r_w + Q_w)"),
        ("diff(T_w, S_w) == -p/lam", "N < 5", "abs(diff(T_w, S_w) + p/lam)"),
    ],
)
def test_a_witness_is_simple_and_meets_the_hypotheses(claim, hypothesis, margin):
    found = check(claim, given=hypothesis)
    assert found.verdict == "refuted"
    assert reference(margin, **found.witness) > 0
    assert all(len(str(x)) < 8 for x in found.witness.values())


@pytest.mark.parametrize(("claim", "over"), [("x < 1e40", RIGHT), ("lam > 1e-30", {})])
def test_a_witness_may_be_far_out(claim, over):
    assert check(claim, over=over).verdict == "refuted"


@pytest.mark.slow
def test_the_band_is_proved_at_the_optimum():
    found = check("N*S_R < NS_R_U", at="optimum", given=["r_R >= 0", "r_w > -Q_w"], limit=100)
    assert found.verdict == "proved"


def test_a_witness_on_a_budget_line_is_exact():
    found = check("F_R < 0.9", System.problem(1, N=3), over={"r_w": (-20, 30), "S": 10})
    S_w = Fraction(found.witness["S_w"])
    assert S_w == Fraction(found.witness["r_w"]) - 30
    system = {name: str(x) for name, x in System.problem(1, N=3).parameters.items()}
    assert reference("F_R", S_w=S_w, S_R=(10 - S_w) / 3, **system) >= 0.9


@pytest.mark.parametrize(
    "options",
    [
        {"given": ["S_w > 1", "S_w < 0"]},
        {"given": "p > 1"},
        {"given": "S_w**2 < 0"},
        {"given": "0.2 < N < 0.8"},
        {"given": "T_w > 1", "system": ONE, "over": {"S_w": (0, 9)}},
        {"given": "S_w > 50", "system": ONE, "over": {"S": 0}, "at": "optimum"},
    ],
)
def test_hypotheses_that_nothing_meets_are_refused(options):
    with pytest.raises(InputError, match="meets the hypotheses"):
        check("T_w > 0", limit=200, **options)


def test_hypotheses_that_may_hold_nowhere_prove_nothing():
    found = check("x < 9", over={"x": (0, 2)}, given="sin(x)**2 + cos(x)**2 > 1", limit=50)
    assert found.verdict == "undecided"
    assert "No point was found" in found.evidence


def test_undecided_says_what_was_tried():
    found = check("sin(x) + sin(x*sqrt(2)) < 2", over=RIGHT, limit=100)
    assert found.verdict == "undecided"
    assert all(words in found.evidence for words in ("points tried", "least margin", "No proof"))
    assert any(box["x"][1] == "inf" for box in found.remaining)


@pytest.mark.parametrize(
    ("system", "budget", "claim", "verdict"),
    [
        (ONE, -20, "abs(r_w + Q_w) < 1e-9", "certified"),  # on the boundary
        (ONE, -20, "r_w > -Q_w", "refuted"),
        (System(10, 0.5, 0.05, 10, 40, 240), -312, "S_w > -100", "certified"),  # two peaks
        (System(10, 0.5, 0.05, 10, 40, 240), -312, "S_w < -100", "refuted"),
    ],
)
def test_the_optimum_is_the_global_one(system, budget, claim, verdict):
    assert check(claim, system, over={"S": budget}, at="optimum").verdict == verdict


@pytest.mark.slow
def test_an_optimum_that_cannot_be_enclosed_is_not_tried_for_every_part(monkeypatch):
    calls = []
    monkeypatch.setattr(_trial, "enclose_optimum", lambda *place: calls.append(place))
    found = check("S_w < -12", ONE, over={"S": (20, 30)}, at="optimum", limit=300)
    assert found.verdict == "undecided"
    assert len(calls) < 40 < found.boxes


def test_a_supremum_is_no_optimum():
    slow = System(9, 1, 1, 1, 10, 20)
    assert slow.optimize(-400).S_w == math.inf
    with pytest.raises(InputError, match="supremum"):
        check("S_w < 0", slow, over={"S": -400}, at="optimum", limit=100)


def test_the_verdict_does_not_depend_on_the_cores(monkeypatch):
    def run():
        return check(
            "sin(2*x*y) >= 2*sin(x*y)*cos(x*y)", over={"x": (1, 2), "y": (1, 2)}, limit=140
        )

    monkeypatch.setattr(_work, "_SERIAL_PARTS", 20)
    monkeypatch.setattr(_work, "_SECONDS_A_PART", 1)
    shared = run()
    monkeypatch.setattr(_work, "_SECONDS_A_PART", 0)
    assert run() == shared
    assert shared.boxes == 140


def test_a_question_can_be_sent_to_a_worker():
    question = read_question("diff(F_R, lam) < sqrt(x)", ONE, RIGHT, ["p < 0.5"], "optimum", None)
    assert pickle.loads(pickle.dumps(question)) == question


# Each is true and tight somewhere. {e} bends it there, and {x} moves that place.
TIGHT = [
    ("exp({x}) >= 1 + {x} + {e}", LINE, []),
    ("log({x}) <= {x} - 1 - {e}", LINE, ["{x} > 0"]),
    ("Phi({x}) < phi({x})/{x}*(1 - {e})", LINE, ["{x} > 0"]),
    ("alpha({x})*phi({x})*(1 + {e}) < Phi({x})**2", LINE, []),
    ("Phi({x}) + Phi(-{x}) == 1 + {e}", LINE, []),
    ("Phi({x}) <= 1/2", LINE, ["{x} >= -{e}"]),
    ("sin({x}) <= {x}", LINE, ["{x} >= -{e}"]),
    ("sqrt({x}) >= 0", LINE, ["{x} >= -{e}"]),
    ("abs({x})*(1 - {e}) >= {x}", LINE, []),
    ("cos({x}) >= 1 - {x}**2/2*(1 - {e})", {"x": (-9, 9)}, []),
    ("exp(1) + {x}**2 >= exp(1 + {e})", LINE, []),
    ("p < 1 - {e}", {}, []),
    ("T_w > {e}", {}, []),
    ("diff(T_w, S_w) == -p/(N*lam)*(1 + {e})", {}, []),
    ("diff(F_R, S_R, 2) <= 0", {}, ["S_e >= -Q_R/2 - {e}", "r_R >= 0"]),
    ("diff(F_R, S_R) > 0", {}, ["r_R + Q_R > -{e}"]),
]


@pytest.mark.slow
@pytest.mark.parametrize(("claim", "over", "hypotheses"), TIGHT)
@fewer(0.02)
@given(digits=st.integers(1, 45), shift=st.sampled_from(["0", "1/3", "pi", "7.25"]))
def test_a_claim_bent_until_it_is_false_never_holds(claim, over, hypotheses, digits, shift):
    bent = {"e": f"1e-{digits}", "x": f"(x - {shift})"}
    texts = [text.format(**bent) for text in hypotheses]
    assert check(claim.format(**bent), over=over, given=texts, limit=60).verdict not in HOLDS


@fewer(0.1)
@given(
    st.sampled_from(["S_w", "S_R", "F_R", "-S_w", "-F_R", "T_w"]),
    st.sampled_from(["printed", "untruncated"]),
    st.integers(-14, 25),
    st.sampled_from([0, 1]),
    st.integers(2, 6),
)
def test_a_bound_just_short_of_the_optimum_never_holds(quantity, model, budget, width, digits):
    best = System.problem(1, model=model).optimize(budget)
    value = reference(quantity, model=model, S_w=best.S_w, S_R=best.S_R, **ONE.parameters)
    claim, over = f"{quantity} < {float(value) - 10**-digits}", {"S": (budget - width, budget)}
    assert check(claim, ONE, over=over, at="optimum", model=model, limit=60).verdict not in HOLDS


SHAPES = st.sampled_from(
    [
        *("S_w", "S_w**2", "S_w**3", "abs(S_w)", "sqrt(S_w)", "1/S_w", "log(S_w)", "exp(-S_w)"),
        *("Phi(S_w)", "phi(S_w)", "alpha(S_w)", "beta(S_w)/Phi(S_w)", "tanh(S_w)", "sin(S_w)"),
        *("max(S_w, 1)", "erf(S_w)", "S_w*Phi(S_w)", "0", "1", "0.5", "diff(abs(S_w), S_w)"),
    ]
)
PLACES = [Fraction(k, 4) for k in (*range(-12, 13), -400, -40, 40, 400)]


@given(SHAPES, SHAPES, SHAPES, SHAPES, st.sampled_from([-math.inf, -1, 0, 1]), st.booleans())
def test_no_verdict_under_a_hypothesis_contradicts_the_oracle(a, b, c, d, low, strictly):
    def holds(left, right, x):
        try:
            sign = (oracle.value(left, {"S_w": x}) - oracle.value(right, {"S_w": x})).sign()
        except oracle.NoValue:
            return False
        except oracle.Unsure:
            return None
        return sign > 0 or (sign == 0 and not strictly)

    relation = ">" if strictly else ">="
    texts = f"{a} {relation} {b}", f"{c} {relation} {d}"
    admitted = [x for x in PLACES if x >= low and holds(c, d, x)]
    try:
        found = check(texts[0], over={"S_w": (low, math.inf)}, given=texts[1], limit=40)
    except InputError:
        assert not admitted
        return
    if found.verdict == "proved":
        assert all(holds(a, b, x) is not False for x in admitted)
    if found.verdict == "refuted":
        x = Fraction(found.witness["S_w"])
        assert x >= low
        assume(abs(x) <= 1000)  # the oracle's reach
        assert holds(c, d, x) is not False
        assert not holds(a, b, x)
