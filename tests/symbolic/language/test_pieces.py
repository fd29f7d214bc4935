"""A derivative exists wherever the function's does, in the reference and in every kind of code."""

import math

import pytest
import sympy
from exports import ALL_CODE, code
from sympy import Piecewise, log, sqrt

from fillrate import InputError, check, derive, reference
from fillrate.symbolic import S_w

JOINED = Piecewise(((S_w - 2) ** 2, S_w <= 3), (2 * log(S_w - 2) + 1, True))
ROOTED = Piecewise((sqrt(S_w), S_w > 0), (0, True))
CLAMPED = "sqrt(max(0, S_w**2 - S_R**2))"


def assert_value(derivation, kinds, expected, **point):
    point = {"S_w": 1, "S_R": 1, "N": 1} | point
    for kind in kinds:  # a few roundings each, well within the contract for derivatives
        assert code(derivation, kind)(**point) == pytest.approx(expected, rel=1e-12, abs=0), kind
    assert float(reference(derivation, **point)) == pytest.approx(expected, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("derivation", "point", "expected"),
    [
        (derive(JOINED, S_w), {"S_w": 0}, -4),
        (derive(ROOTED, S_w), {"S_w": -1}, 0),
        (derive(CLAMPED, S_w), {"S_w": 1, "S_R": 2}, 0),
        (derive("max(S_w, 0)**1.5", S_w, 2), {"S_w": -2}, 0),
    ],
    ids=["an unused logarithm", "an unused root", "a clamped root", "a clamped power"],
)
def test_in_all_code(derivation, point, expected):
    assert_value(derivation, ALL_CODE, expected, **point)


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("where(S_w > 0, log(S_w), 7)", {"S_w": -1}, 7),
        ("where(0 < S_w <= 1, 1/S_w, 7)", {"S_w": 0}, 7),
        ("where(S_w > 0 and log(S_w) > 0, 1, 7)", {"S_w": -1}, 7),
        ("where(S_w <= 0 or log(S_w) > 0, 1, 7)", {"S_w": -1}, 1),
        ("where((S_w > 0) & ~(S_R > 0) | (N == 2), 1, 7)", {"S_R": 0}, 1),
        ("where(not S_w != 1, 1, 7)", {}, 1),
        ("diff(where(S_w <= 3, (S_w - 2)**2, 2*log(S_w - 2) + 1), S_w, 2)", {"S_w": 0}, 2),
        ("diff(where(S_w > 0, sqrt(S_w), S_w**8), S_w, 8)", {"S_w": -1}, 40320),
        ("diff(max(S_w, 0)**0.5, S_w, 8)", {"S_w": -1}, 0),
        (f"diff({CLAMPED}, S_w, S_R)", {"S_R": 2}, 0),
        (f"diff({CLAMPED}, S_w)", {"S_w": 5, "S_R": 3}, 1.25),
        ("diff(sqrt(where(S_w > 0, S_w, 0)), S_w)", {"S_w": -1}, 0),
        ("diff(sqrt(abs(S_w) - S_w), S_w)", {}, 0),
        ("diff(sqrt(S_w*max(S_w, 0)), S_w)", {"S_w": -1}, 0),
        ("diff(sqrt(max(S_w, 0) + max(S_w - 1, 0)) + S_w, S_w)", {"S_w": -1}, 1),
        ("diff(sqrt(sqrt(1 - min(S_w, 1))), S_w, 3)", {"S_w": 2}, 0),
        ("diff(max(S_w, 0)*sqrt(abs(S_w + 1)), S_w)", {"S_w": -1}, 0),
        ("diff(max(sqrt(abs(S_w)), 1), S_w)", {"S_w": 0}, 0),
        ("diff(max(S_w, 0)**S_R, S_R)", {"S_w": -1}, 0),
        ("diff(max(S_w, 0)**S_R, S_w, S_R)", {"S_w": -1, "S_R": 0.5}, 0),
        ("diff(S_w*diff(sqrt(max(S_w, 0)), S_w), S_w)", {"S_w": -1}, 0),
        ("diff(sqrt(max(T_w - 9, 0)), lam)", {"lam": 1, "L_w": 1, "Q_w": 1}, 0),
        ("diff(sqrt(abs(S_w) - abs(-S_w)), S_w)", {"S_w": 0}, 0),
        # A part that does not move may hold a root at 0, as a clamp does.
        ("diff(sqrt(S_w*S_R), S_w, 2)", {"S_R": 0}, 0),
        ("diff(sqrt(max(0, S_w*S_R)), S_w)", {"S_w": 0, "S_R": 0}, 0),
        ("diff(S_w + sqrt(abs(sin(S_w*S_R))), S_w)", {"S_R": 0}, 1),
        # On an edge it is that of the chosen part.
        ("diff(where(S_w > 0, S_w, 0), S_w)", {"S_w": 0}, 0),
        ("diff(where(S_w >= 0, S_w, 0), S_w)", {"S_w": 0}, 1),
        ("diff(where(S_w > 0, S_w**2*log(S_w), 0), S_w)", {"S_w": 0}, 0),
        ("diff(where(S_w >= 0, S_w**1.5, 0), S_w)", {"S_w": 0}, 0),
        ("diff(where(S_w >= 1, S_w, where(S_w > 0, 2*S_w - 1, -1)), S_w)", {"S_w": 0}, 0),
        ("diff(where(S_w <= 1, exp(S_w), exp(1)*S_w), S_w)", {}, math.e),
        ("diff(S_w**2*where(S_w > 0, 1, 2), S_w)", {"S_w": 0}, 0),
        # Unless that would be wrong: each of these is just S_w.
        ("diff(where(S_w == 0, 0, S_w), S_w)", {"S_w": 0}, 1),
        ("diff(where(S_w > 0, S_w, 0) + where(S_w < 0, S_w, 0), S_w)", {"S_w": 0}, 1),
        ("diff(where(S_w > 0, S_w, 0) + min(S_w, 0), S_w)", {"S_w": 0}, 1),
        ("diff(where(S_w >= 0, 1, -1)*abs(S_w), S_w)", {"S_w": 0}, 1),
        ("diff(where(S_w > 0, 1, -1)*abs(S_w), S_w)", {"S_w": 0}, 1),
    ],
)
def test_values(text, point, expected):
    assert_value(derive(text), ["python", "c"], expected, **point)


@pytest.mark.parametrize(
    ("text", "S_w"),
    [
        ("where(log(S_w) > 0, 1, 1)", -1),
        ("where(S_w < 0, log(S_w), 1)", -1),
        ("diff(where(S_w >= 0, sqrt(S_w), 0), S_w)", 0),
        ("diff(sqrt(max(S_w, 0)), S_w)", 0),
        ("diff(sqrt(min(S_w, 0))**4, S_w)", 0),
        ("diff(where(S_w == 0, 1, expm1(S_w)/S_w), S_w)", 0),  # 1/2, but not by the chain rule
    ],
)
def test_no_value(text, S_w):
    with pytest.raises(InputError, match="has no"):
        reference(text, S_w=S_w)
    assert math.isnan(code(derive(text), "python")(S_w=S_w))


def test_a_power_of_zero_holds_a_root_at_zero():
    assert reference("diff(sqrt(max(0, 0**S_w)) + S_w, S_w)", S_w=1) == 1


def test_a_refusal_spells_a_choice_as_it_is_written():
    with pytest.raises(InputError, match=r"it needs where\(S_w == 0, "):
        reference("diff(where(S_w == 0, 1, sin(S_w)/S_w), S_w)", S_w=0)


def test_where_is_piecewise():
    text = "where(S_w <= 3, (S_w - 2)**2, 2*log(S_w - 2) + 1)"
    assert derive(text, S_w) == derive(JOINED, S_w)
    assert "need not exist where S_w - 3 = 0" in " ".join(str(derive(text, S_w)).split())


@pytest.mark.parametrize(
    ("expr", "at", "slope"),
    [
        (ROOTED, -1, 0),
        (ROOTED, 4, sympy.Rational(1, 4)),
        (JOINED, 0, -4),
        ("sqrt(max(S_w, 0))", -1, 0),
        ("where(S_w > 0, log(sqrt(S_w) + log(S_w)), 0)", -1, 0),
    ],
)
def test_written_out_in_sympy(expr, at, slope):
    assert derive(expr, S_w).doit().subs(S_w, at) == slope


@pytest.mark.parametrize(
    ("claim", "over", "verdict"),
    [
        ("diff(sqrt(max(x, 0)), x) <= 0", (-3, -1), "certified"),
        ("diff(max(x, 0)**1.5, x, 2) == 0", (-3, -1), "certified"),
        ("diff(where(x > 0, log(x), x), x) > 0.5", (-3, -1), "certified"),
        ("where(x > 1, log(x), 0) >= 0", (-3, 3), "certified"),
        ("where(x > 0, sqrt(x), -x) >= 0", (-math.inf, math.inf), "proved"),
        ("where(x > -1, log(x), 0) < 9", (-3, 3), "refuted"),
        # It rises on each piece, from 0, but falls at the jump between them.
        ("where(x > 0.7, x - 0.70001, x) >= 0", (0, 1), "refuted"),
        ("where(x == 0.5, -1, 1) > 0", (0, 1), "refuted"),
        ("diff(where(x > 0, x, 0), x) == 0", (-1, 0), "undecided"),
    ],
)
def test_check(claim, over, verdict):
    assert check(claim, over={"x": over}, limit=400).verdict == verdict


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("where(S_w > 0, 1)", "a condition and two values"),
        ("where(S_w, 1, 2)", "is no condition"),
        ("where(S_w in S_R, 1, 2)", "is no condition"),
        ("wher(S_w, 1, 2)", "did you mean where"),
        (f"where({' or '.join(f'S_w > {k}' for k in range(17))}, 1, 2)", "16 comparisons"),
    ],
)
def test_bad_input(text, words):
    with pytest.raises(InputError, match=words):
        derive(text)
