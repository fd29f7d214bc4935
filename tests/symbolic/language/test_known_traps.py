"""Texts that simplification, or arithmetic in doubles, would get wrong."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from sympy.codegen.cfunctions import log1p

from fillrate import InputError, System, check, derive, kernel, reference
from fillrate.symbolic import S_w
from fillrate.symbolic._derive import function_name

ONE = System.problem(1).parameters


def exported(expr, **point):
    derivation, module = derive(expr), {}
    exec(derivation.export("python"), module)
    return module[function_name(derivation)](**ONE | point)


@pytest.mark.parametrize(
    ("claim", "over", "verdict"),
    [
        ("abs(log(1+1e-14)*1e14 - 0.5) < 0", {}, "refuted"),
        ("max(log(1+1e-14)*1e14, 0.5) > 0.9", {}, "certified"),
        ("S_w**N > 0", {"S_w": -3, "N": 2}, "certified"),
        ("S_w**N > 0", {"S_w": -3, "N": (2, 3)}, "refuted"),
        ("S_w**(2*N) >= 0", {"S_w": (-3, 3), "N": (1, 3)}, "certified"),
        ("S_w**S_R >= 9", {"S_w": -3, "S_R": 2}, "certified"),
        ("S_w**S_R > -99", {"S_w": -3, "S_R": (2, 3)}, "refuted"),
        ("0**S_w >= 0", {"S_w": (0, 1)}, "certified"),
        ("0**S_w >= 0", {"S_w": (-1, 1)}, "refuted"),
        ("sqrt(S_w**2) >= 0", {"S_w": (1, 2)}, "certified"),
        ("S_w/log(1+1e-20) > 0", {"S_w": 1}, "certified"),
        ("sqrt(10*L_R - 1) >= 0", {"L_R": "0.1"}, "certified"),
        ("1/0 < 1", {}, "refuted"),
        ("diff(log(S_w), S_w) < 0", {"S_w": -2}, "refuted"),
        ("diff(sqrt(S_w)**2, S_w) > 0", {"S_w": (0, 1)}, "refuted"),
        ("diff(sqrt(S_R)*S_w, S_w) >= 0", {"S_w": 1, "S_R": 0}, "certified"),
        ("diff(sqrt(1 - cos(S_w))**4, S_w) >= 0", {"S_w": 0}, "undecided"),  # it has a value
        ("diff(abs(log(S_w)), S_w) < 9", {"S_w": -1}, "refuted"),
        ("9**9**9**9 < 0", {}, "undecided"),
        ("((S_w**9)**9)**9 > 1", {"S_w": (2, 3)}, "certified"),
    ],
)
def test_check(claim, over, verdict):
    assert check(claim, over=over).verdict == verdict


SOFTPLUS = "max(S_w, 0) + log(1 + exp(-abs(S_w)))"
STEP = sympy.Piecewise((1, S_w > 0), (0, True))


@pytest.mark.parametrize(
    ("expr", "point", "expected"),
    [
        ("S_w*max(log(1+1e-20)*1e20, 0.5)", {"S_w": 1}, "0.999999999999999999995"),
        (f"diff({SOFTPLUS}, S_w)", {"S_w": 0}, "0.5"),
        (f"diff({SOFTPLUS}, S_w, 2)", {"S_w": 0}, "0.25"),
        ("diff(max(S_w, 0) + min(S_w, 0), S_w)", {"S_w": 0}, "1"),
        ("diff(abs(-S_w**2), S_w, 2)", {"S_w": 0}, "2"),
        ("diff(S_R*max(abs(S_w), abs(S_R)), S_w, S_R)", {"S_w": 0, "S_R": 0}, "0"),
        ("diff(S_R*max(S_R**2 - S_w, 0), S_w, S_R)", {"S_w": 0, "S_R": 0}, "-1"),
        ("diff(sqrt(S_w**2), S_w)", {"S_w": -2}, "-1"),
        ("diff(sqrt(S_w**4), S_w)", {"S_w": 0}, "0"),
        ("diff(S_w**(N - 2), S_w)", {"S_w": 0}, "0"),
        ("S_w**(N + 1)", {"S_w": -3}, "-27"),
        ("sqrt(S_R*S_w)", {"S_w": 0, "S_R": 0}, "0"),
        ("(S_R*S_w)/(S_R*S_w)", {"S_w": 0, "S_R": 0}, None),
        ("diff((S_w**S_w)**0, S_w)", {"S_w": 0}, None),
        ("S_w**0", {"S_w": 0}, "1"),
        ("log1p(S_w*1e-40) + expm1(S_w*1e-40)", {"S_w": 1}, "2e-40"),
        (log1p(S_w / 10**40), {"S_w": 1}, "1e-40"),
        (derive(sympy.Piecewise((S_w**2, S_w > 0), (0, True)), S_w), {"S_w": 0}, "0"),
        (sympy.Piecewise((sympy.log(S_w), S_w > 0), (7, True)), {"S_w": -1}, "7"),
        ("sqrt(S_w)**2", {"S_w": -2}, None),
        ("0*log(S_w)", {"S_w": 0}, None),
        ("max(1, sqrt(S_w))", {"S_w": -1}, None),
        ("S_w/(S_w - S_w)", {"S_w": 1}, None),
        ("S_w**(N/4)", {"S_w": -1}, None),
        ("diff(log(S_w), S_w)", {"S_w": -2}, None),
        ("diff(S_w**1.5, S_w)", {"S_w": 0}, None),
        ("diff(S_w**N, N)", {"S_w": -1}, None),
        (derive(STEP, S_w), {"S_w": 0}, None),
        (sympy.Piecewise((1, S_w > 0)), {"S_w": 0}, None),
        (sympy.Mul(S_w, 1 / S_w, evaluate=False), {"S_w": 0}, None),
    ],
    ids=lambda value: str(value).split("\n")[0][:40],
)
def test_values(expr, point, expected):
    if expected is None:
        with pytest.raises(InputError, match="has no"):
            reference(expr, **ONE | point)
        assert math.isnan(exported(expr, **point))
        return
    with mpmath.workdps(40):
        assert mpmath.almosteq(reference(expr, **ONE | point), mpmath.mpf(expected), 1e-30, 0)
    assert exported(expr, **point) == pytest.approx(float(expected), rel=2**-49, abs=0)


def test_a_kernel_gives_the_same_for_a_point_and_an_array():
    fast = kernel(f"diff({SOFTPLUS}, S_w) + (S_w - 1)**(N/2) + 0*log1p(S_w)")
    S_w, N = np.array([0, 0, -1, 2.0]), np.array([2, 1, 2, 1])
    expected = [-0.5, np.nan, np.nan, 1 + 1 / (1 + math.exp(-2))]
    np.testing.assert_allclose(fast(S_w=S_w, N=N), expected, rtol=2**-49)
    singly = [fast(S_w=x, N=n) for x, n in zip(S_w, N, strict=True)]
    np.testing.assert_array_equal(singly, fast(S_w=S_w, N=N))


def test_derive_says_where_there_is_no_derivative():
    assert "does not exist at S_w = 0" in str(derive(STEP, S_w))
    assert "every join" not in str(derive(STEP, S_w))
    assert "need not exist where S_w = 0" in str(derive(SOFTPLUS, S_w))
    assert "only where S_w > 0" in str(derive("sqrt(S_w)**2", S_w))


def test_the_domain_travels_into_sympy():
    slope = derive("log(S_w)", S_w)
    assert (slope.subs(S_w, 2), slope.subs(S_w, -2)) == (sympy.S.Half, sympy.nan)
    assert derive("S_w/S_w") != derive("1")


@pytest.mark.parametrize("L_R", [0.1, 0.125, 0.3, 0.7])
def test_a_second_derivative_takes_the_references_side_of_a_join(L_R):
    s = System.problem(1, lam=10, L_R=L_R)
    for S_R in (-s.lam * L_R, -s.lam * L_R - s.Q_R):
        true = float(reference("diff(F_R, S_R, 2)", S_w=0, S_R=S_R, **s.parameters))
        for found in (
            s.hessian(0, S_R)[1, 1],
            exported("diff(F_R, S_R, 2)", S_w=0, S_R=S_R, **s.parameters),
        ):
            assert found == pytest.approx(true, rel=1e-12, abs=0)


@pytest.mark.slow
def test_a_derivative_that_would_be_huge_is_refused():
    with pytest.raises(InputError, match="lower its order"):
        derive("sin(S_w*" * 14 + "S_w" + ")" * 14, S_w, 8).export("c")
