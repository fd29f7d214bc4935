"""The reference settles its digits, reads inputs exactly, and leaves mpmath as it found it."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest
from domain import policies
from hypothesis import given

from fillrate.numeric import InputError, System, reference

PROBLEM = System.problem(1).parameters


def test_a_value_that_is_zero_at_two_precisions_is_still_found():
    tail = reference("1 - Phi(-S_w)", S_w=30)
    by_cancellation = reference("F_R", model="untruncated", S_w=1000, S_R=-150, **PROBLEM)
    with mpmath.workdps(1000):
        assert abs(tail / mpmath.ncdf(-30) - 1) < 1e-30
        sigma = mpmath.sqrt(100 * mpmath.mpf(0.1))
        loss = [mpmath.npdf(x) - x * mpmath.ncdf(-x) for x in (145 / sigma, 150 / sigma)]
        assert abs(by_cancellation / (sigma / 5 * (loss[0] - loss[1])) - 1) < 1e-30
        assert by_cancellation < mpmath.mpf("1e-450")


@given(policies())
def test_more_digits_do_not_change_the_first(policy):
    s, S_w, S_R = policy
    few, many = (
        reference("F_R", model=s.model, digits=d, S_w=S_w, S_R=S_R, **s.parameters)
        for d in (20, 60)
    )
    with mpmath.workdps(80):
        assert abs(few - many) <= mpmath.mpf(10) ** -20 * many + mpmath.mpf(10) ** -2000


def test_a_float_is_a_double_and_text_is_a_decimal():
    assert reference("10*L_R - 1", L_R="0.1") == reference("10*L_R - 1", L_R=Fraction(1, 10)) == 0
    assert reference("10*L_R - 1", L_R=0.1) == 2.0**-54


def test_a_point_exactly_on_a_join_takes_one_branch():
    inputs = {**PROBLEM, "L_R": "0.1", "S_w": 0}
    on, inside = (
        reference("diff(F_R, S_R, 2)", S_R=x, **inputs) for x in (-10, "-9.99999999999999999999")
    )
    assert abs(on / inside - 1) < 1e-15


def test_global_precision_is_neither_used_nor_changed():
    def at(digits):
        return reference("T_w", digits=digits, S_w=5, **PROBLEM)

    with mpmath.workprec(11), ThreadPoolExecutor(4) as pool:
        values = list(pool.map(at, [20, 200] * 4))
        assert mpmath.mp.prec == 11
    assert values == [at(20), at(200)] * 4


@pytest.mark.parametrize(
    ("expr", "inputs", "words"),
    [
        ("T_w", {"S_w": 0}, "needs N, lam"),
        ("T_w", {**PROBLEM, "S_w": float("nan")}, "S_w must be one finite number"),
        ("T_w", {**PROBLEM, "S_w": [1, 2]}, "S_w must be one finite number"),
        ("T_w", {**PROBLEM, "S_w": 0, "N": 0}, "N must be"),
        ("S_w", {"S_w": 0, "digits": 10**6}, "digits must be"),
        ("log(S_w)", {"S_w": -1}, "no real value"),
        ("1/S_w", {"S_w": 0}, "no real value"),
        ("exp(exp(S_w))", {"S_w": 1e300}, "could not be worked out"),
    ],
)
def test_bad_input(expr, inputs, words):
    with pytest.raises(InputError, match=words):
        reference(expr, **inputs)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("log(1 - Phi(-S_w))", "log(Phi(S_w))"),
        ("log1p(-Phi(-S_w))", "log(Phi(S_w))"),
        ("log(Phi(-S_w - 1) - Phi(-S_w))", "log(Phi(S_w) - Phi(S_w + 1))"),
        ("diff(log(1 - Phi(-S_w)), S_w)", "-phi(S_w)/Phi(S_w)"),
        ("log(alpha(-S_w) - S_w)", "log(alpha(S_w))"),
        ("log((1 + S_w**2)/2 - beta(-S_w))", "log(beta(S_w))"),
        ("log(1 - erf(S_w))", "log(erfc(S_w))"),
        ("log(2 - erfc(-S_w)) + log(1 + erf(-S_w))", "2*log(erfc(S_w))"),
        ("log(1 + tanh(-S_w**2))", "log(2) - 2*S_w**2"),  # but for exp(−2x²), here under 1e-70000
        ("log(1 - 1/(1 + exp(-S_w**2)))", "-S_w**2"),
        ("log(1 + expm1(-S_w**2))", "-S_w**2"),
        ("log(Phi(-S_w))/Phi(S_w)", "-1"),
    ],
)
@pytest.mark.parametrize("S_w", [300, 1e9])
def test_a_tail_taken_from_one_is_no_harder_than_the_tail(text, same, S_w):
    with mpmath.workdps(40):
        assert mpmath.almosteq(reference(text, S_w=S_w), reference(same, S_w=S_w), 1e-29, 0)


def test_so_are_the_models_own_tails():
    """With the window's ends a and b in standard units, the shortfall is σ(α(a) − α(b))/Q."""
    inputs = {"S_w": 0, "S_R": 3000, "N": 2, "lam": 100, "L_R": 1, "L_w": 1, "Q_R": 5, "Q_w": 20}
    plain = "log(sigma_R/Q_R*(alpha(S_e/sigma_R) - alpha((S_e + Q_R)/sigma_R)))"
    with mpmath.workdps(40):
        found = reference("log(1 - F_R)", **inputs)
        assert mpmath.almosteq(found, reference(plain, **inputs), 1e-29, 0)
    assert found < -40_000


def test_what_cannot_be_worked_out_is_not_said_to_have_no_value():
    with pytest.raises(InputError, match="could not be worked out"):
        reference("where(sin(S_w)**2 + cos(S_w)**2 >= 1, 1, 2)", S_w=1)
