"""`check` certifies only what is true, and refutes with an exact witness."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fillrate.numeric import InputError, System, reference
from fillrate.proofs import check
from fillrate.proofs._evidence._digits import decimal

ONE = System.problem(1)
WIDE = {"S_w": (-1000, 1000), "S_R": (-500, 500), "N": (1, 50), "lam": (1, 1000), "Q_R": (1, 100)}


@pytest.mark.parametrize(
    ("claim", "over"),
    [
        ("diff(T_w, S_w) < 0", {"S_w": (-60, 10)}),
        ("diff(T_w, S_w) < 0", WIDE),
        ("0 < F_R < 1", WIDE),
        ("T_w > 0", WIDE),
        ("diff(F_R, S_R) >= 0", WIDE),
        ("diff(T_w, S_w, 2) >= 0", {"S_w": (-60, 10)}),
        ("diff(F_R, S_w) > 0", {"S_w": (-60, 10), "S_R": (-20, 30)}),
        ("F_R > 0.9", {"S_w": (-20, 0), "S_R": (10, 20), "lam": (90, 110)}),
        ("abs(diff(T_w, S_w) + p/(N*lam)) < 1e-30", {"S_w": (-60, 10)}),
        ("NS_R_U > 14", {"S_w": (-60, 10)}),
        ("L_R + 0.2 >= 0.3", {"L_R": (0.1, 1)}),
        ("NS_R_U - NS_R_L <= N*Q_R", {"S_w": (-60, 10)}),
        ("sigma_w**2 >= 20 >= 200*L_R*abs(S_w)", {"S_w": (0, 1)}),
        ("T_w >= 0", {"S_w": (0, 1e6)}),
        ("F_R <= 1", {"S_w": (-1e6, 1e6), "S_R": (-1e6, 1e6)}),
        ("abs(T_w/h - 1) < 1", {"S_w": (-60, 10)}),
        ("abs(log(S_w)) < S_w + 0.3 < 9 - abs(exp(sqrt(S_w)))/2", {"S_w": (0.5, 3)}),
        ("min(max(S_w, 0), 1, 2) < max(abs(S_w), 0.1)**2 + 0.3", {"S_w": (-2, 2)}),
        ("diff(max(abs(S_w), 1), S_w) > 0", {"S_w": (1.5, 2)}),
        ("(N - 2.5)**2 > 0.2", {"N": (1, 10)}),
        ("sqrt(S_w) <= max(S_w, 1.5)", {"S_w": (0, 9)}),
    ],
)
def test_certifies(claim, over):
    assert check(claim, ONE, over=over).verdict == "certified"


@pytest.mark.parametrize(
    ("claim", "over"),
    [
        ("F_R < 0.9", {"S_w": (-60, 10), "S_R": (0, 10)}),
        ("diff(F_R, S_R) > 0", {"S_w": 0, "S_R": (-20, 10)}),
        ("diff(NS_R_U, S_w) < 0", {"S_w": (-60, 10)}),
        ("2**S_w < 5", {"S_w": (1e10, 2e10)}),
        ("NS_R_U - NS_R_L < N*Q_R - 1e-99", {"S_w": (-60, 10)}),
        ("S_w < 0", {"S_w": (-1, 0)}),
        ("0.1 + 0.2 > 0.3", {}),
        ("T_w < 0.05", {"S_w": (-15, 0), "lam": (1, 100)}),
    ],
)
def test_refutes_with_a_witness_in_the_box(claim, over):
    found = check(claim, ONE, over=over)
    assert found.verdict == "refuted"
    left, relation, right = claim.partition("<" if "<" in claim else ">")
    margin = reference(f"({left}) - ({right})", **found.witness)
    assert margin >= 0 if relation == "<" else margin <= 0
    for name, ends in over.items():
        low, high = ends if isinstance(ends, tuple) else (ends, ends)
        assert low <= Fraction(found.witness[name]) <= high


def test_refutes_a_claim_that_is_false_on_a_millionth_of_its_interval():
    # T_w falls by 0.0044 a unit there, so the claim fails on a stretch of 7e-5.
    claim = f"abs(T_w - {ONE.delay(-17.3456789):.17g}) > 1.2e-7"
    found = check(claim, ONE, over={"S_w": (-60, 10)})
    assert found.verdict == "refuted"
    assert abs(float(found.witness["S_w"]) + 17.3456789) < 3.5e-5


@pytest.mark.parametrize("claim", ["S_w/S_w > 0", "sqrt(S_w)**2 > -9", "0*log(S_w) < 1"])
def test_a_claim_is_not_certified_where_it_has_no_value(claim):
    found = check(claim, over={"S_w": (-1, 1)})
    assert found.verdict == "refuted"
    assert "no value" in found.evidence


def test_a_box_across_a_join_sees_both_branches():
    # The second derivative is negative just right of r_R = 0 only if the first branch is used.
    claim, system = "diff(F_R, S_R, 2) > 0", System.problem(1, lam=10)
    assert check(claim, system, over={"S_w": 0, "S_R": (-5, -1.001)}).verdict == "certified"
    assert check(claim, system, over={"S_w": 0, "S_R": (-5, -0.999)}).verdict == "refuted"


@pytest.mark.parametrize(
    "claim", ["diff(max(S_w, 0) + min(S_w, 0), S_w) > 0.5", "diff(-abs(S_w), S_w, 2) >= 0"]
)
def test_a_derivative_decides_nothing_at_a_corner(claim):
    found = check(claim, over={"S_w": (-2, 2)})
    assert found.verdict == "undecided"
    assert all(abs(Fraction(end)) < 1e-20 for box in found.remaining for end in box["S_w"])


def test_what_is_left_includes_all_that_a_stuck_face_stands_for():
    found = check("sin(S_R)**2 + cos(S_R)**2 - 1 + S_w >= 0", over={"S_w": (0, 5), "S_R": 3})
    assert (found.verdict, found.remaining) == ("undecided", ({"S_w": (0, 5)},))


@pytest.mark.slow
def test_undecided_says_what_is_left():
    tight = check("(S_w**2 - 2)**2 > 0", over={"S_w": (0, 2)})
    assert tight.verdict == "undecided"
    assert all(
        Fraction(low) ** 2 < 2 < Fraction(high) ** 2
        for low, high in (b["S_w"] for b in tight.remaining)
    )
    starved = check("NS_R_U > 14", ONE, over={"S_w": (-60, 10)}, limit=3)
    assert (starved.verdict, starved.boxes) == ("undecided", 3)
    assert "work limit of 3" in starved.evidence
    assert starved.remaining


QUANTITIES = [
    "F_R",
    "T_w",
    "h",
    "NS_R_L",
    "diff(F_R, S_w)",
    "diff(F_R, S_R, 2)",
    "diff(h, lam)",
    "shortfall*mu_R",
]
shares = st.integers(0, 100).map(lambda k: Fraction(k, 100))


@given(
    st.sampled_from(QUANTITIES),
    st.sampled_from(["printed", "untruncated"]),
    st.tuples(st.integers(-40, 10), st.integers(-12, 15), st.integers(2, 120)),
    st.tuples(*[st.sampled_from([0, Fraction(1, 100), 1, 12])] * 3),
    st.lists(st.tuples(shares, shares, shares), min_size=3, max_size=3),
    st.sampled_from([-1e-3, -1e-12, 1e-6, 0.3]),
    st.sampled_from([1, -1]),
)
def test_no_verdict_contradicts_the_reference(quantity, model, corner, sides, inner, slack, sign):
    """The bound is just beyond, or just short of, the most extreme of some points in the box."""
    box = {
        n: (low, low + side)
        for n, low, side in zip(("S_w", "S_R", "lam"), corner, sides, strict=True)
    }
    fixed = {name: str(x) for name, x in ONE.parameters.items()}

    def value(point):
        return sign * reference(quantity, model=model, **(fixed | point))

    points = [
        {
            n: low + share * (high - low)
            for (n, (low, high)), share in zip(box.items(), one, strict=True)
        }
        for one in inner
    ]
    highest = max(map(value, points))
    bound = f"{float(highest) + slack * (abs(float(highest)) + 1e-200):.16e}"
    found = check(f"{sign}*({quantity}) < {bound}", ONE, over=box, model=model, limit=60)
    if found.verdict == "certified":
        assert slack > 0
    if found.verdict == "refuted":
        assert value(found.witness) >= reference(bound)


@given(st.integers(-(10**20), 10**20), st.integers(0, 25))
def test_a_witness_is_written_exactly(digits, places):
    assert Fraction(decimal(Fraction(digits, 10**places))) == Fraction(digits, 10**places)


@pytest.mark.parametrize(
    ("claim", "over", "words"),
    [
        ("F_R", {}, "must compare"),
        ("T_w in 0", {"S_w": 0}, "compare with"),
        ("x > 0", {}, "unknown name"),
        ("x > 0", "x=0:1", "over must map"),
        ("exp > 0", {"exp": (0, 1)}, "unknown input"),
        ("T_w > 0", {"S_w": (1, 0)}, "from low to high"),
        ("T_w > 0", {"S_w": (0, float("nan"))}, "not a decimal"),
        ("T_w > 0", {"S_w": 0, "lam": (-1, 1)}, "lam must be a positive"),
        ("T_w > 0", {"S_w": 0, "N": (1, 2.5)}, "N must be a whole"),
        ("T_w > 0", {"Sw": 0}, "did you mean S_w"),
        ("diff(F_R, lam, 8) > 0", {"S_w": 0, "S_R": 0}, "up to order"),
    ],
)
def test_bad_input(claim, over, words):
    with pytest.raises(InputError, match=words):
        check(claim, ONE, over=over)
