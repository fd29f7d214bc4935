"""Gradients, Hessians and sensitivities against numerical derivatives and re-solved optima."""

from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from domain import DERIVATIVE_CONTRACT, allowance, assert_accurate, policies
from flint import arb
from hypothesis import given

from fillrate.numeric import InputError, System, audit, kernel, reference
from fillrate.symbolic import F_R, S_w, T_w, derive
from fillrate.symbolic import _model as m
from fillrate.symbolic._arithmetic import precision
from fillrate.symbolic._names import INPUTS, PARAMETERS

CAUSES = ("budget", *PARAMETERS)


def erfc(x):
    """Arb's, to mpmath's precision in absolute terms. At 420 digits mpmath's own is slow."""
    with precision(mpmath.mp.prec + 20):
        man, exp = x.man_exp
        value = arb((int(man) if x > 0 else -int(man), exp)).erfc()
        assert value.rad() < arb(2) ** -mpmath.mp.prec
        return mpmath.ldexp(*map(int, value.mid().man_exp()))


@cache
def plain(model):
    """The printed F_R on mpmath numbers, sharing nothing with our derivatives."""
    names = list(m.definitions(model).items())
    needed = [pair for pair in names if pair[0] not in (m.NS_R_U, m.NS_R_L, m.p, m.h)]
    modules = [{"erfc": erfc}, "mpmath"]
    return sympy.lambdify(m.INPUT_SYMBOLS.values(), m.F_R, modules, cse=lambda e: (needed, e))


@given(policies(on_joins=False))
def test_gradient_and_hessian_agree_with_mpmaths_numerical_derivatives(policy):
    s, S_w, S_R = policy
    hessian = s.hessian(S_w, S_R)
    assert hessian[0, 1] == hessian[1, 0]
    found = {(name,): value for name, value in s.gradient(S_w, S_R).items()}
    assert [by[0] for by in found] == list(INPUTS)
    found |= {(INPUTS[i], INPUTS[j]): hessian[i, j] for i, j in ((0, 0), (0, 1), (1, 1))}
    # With steps of 1e-30, noise is under 1e-390/1e-60 and truncation about 1e-60 of the value.
    with mpmath.workdps(420):
        point = [mpmath.mpf(x) for x in (S_w, S_R, *s.parameters.values())]
        for by, got in found.items():
            orders = [by.count(name) for name in INPUTS]
            value = mpmath.diff(
                plain(s.model), point, orders, h=mpmath.mpf(10) ** -30, addprec=-300
            )
            assert abs(got - value) <= allowance(
                derive(F_R, by), s, S_w, S_R, DERIVATIVE_CONTRACT
            ), by


@pytest.mark.parametrize("quantity", ["F_R", "T_w", "h"])
@pytest.mark.parametrize("by", ["N", "lam", "L_w"])
def test_derivatives_that_nearly_vanish_at_zero_warehouse_stock(quantity, by):
    s, derivation = System.problem(2), derive(quantity, by)
    assert_accurate(
        kernel(derivation)(S_w=0, S_R=0, **s.parameters), derivation, s, 0, 0, DERIVATIVE_CONTRACT
    )


def resolved(s, budget, start):
    """The optimum again, in mpmath: S_w*, F_R* and NS_R*."""
    fill = plain(s["model"])
    parameters = [s[name] for name in PARAMETERS]

    def along(x):
        return fill(x, (budget - x) / s["N"], *parameters)

    def rise(x):  # of the logarithm of the shortfall, which stays well scaled in the tail
        return mpmath.diff(lambda y: mpmath.log(1 - along(y)), x)

    x = mpmath.findroot(
        rise, (start, start + 1e-9), tol=mpmath.mpf(10) ** -70, verify=False, maxsteps=8
    )
    return x, along(x), budget - x


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "budget"),
    [
        (System.problem(1), 0),
        (System.problem(3, model="untruncated"), -200),
        (System.problem(8), -119),  # a wide window, just above S_c
        (System.problem(1), 110),  # F_R rounds to 1
        (System(1, 1e4, 1, 1, 1, 1), 300),  # narrow windows
        (System(9, 1, 1, 1, 10, 20), -95),  # r_R < 0
    ],
)
def test_sensitivities_agree_with_resolved_optima(system, budget):
    found = system.sensitivity(budget)
    stocks = found.policy.S_w, found.policy.S_R
    with mpmath.workdps(110):
        base, step = (
            {name: mpmath.mpf(x) for name, x in system.parameters.items()},
            mpmath.mpf(10) ** -20,
        )
        base |= {"budget": mpmath.mpf(budget), "model": system.model}
        for name in CAUSES:
            moved = [base | {name: base[name] + sign * step} for sign in (1, -1)]
            up, down = (resolved(one, one["budget"], mpmath.mpf(stocks[0])) for one in moved)
            d_S_w, d_F, d_NS_R = ((a - b) / (2 * step) for a, b in zip(up, down, strict=True))
            checks = [
                (found.S_w[name], d_S_w, "S_w", name),
                (found.fill_rate[name], d_F, "F_R", name),
            ]
            checks += [(found.slope, d_NS_R / d_S_w, "N*S_R", "S_w")] * (name == "budget")
            for got, value, *how in checks:
                derivation = derive(*how, along="optimum")
                assert abs(got - value) <= allowance(
                    derivation, system, *stocks, DERIVATIVE_CONTRACT
                ), how


def test_sensitivities_survive_where_the_shortfall_underflows():
    s = System.problem(1)
    found, (low, high) = s.sensitivity(1e4), s.optimize([1e4 - 1e-2, 1e4 + 1e-2]).S_w
    assert found.policy.shortfall == 0
    # A central difference with step 1e-6 of the budget: truncation 1e-12, rounding 1e-10.
    assert found.S_w["budget"] == pytest.approx((high - low) / 2e-2, rel=1e-8, abs=0)


def test_sensitivities_on_the_boundary_and_at_a_supremum():
    s = System.problem(1)
    found = s.sensitivity([-16, -100])
    assert [found.S_w[name][0] for name in CAUSES] == [0, -10, -0.2, 0, -200, 0, -1]
    assert np.isnan([*found.slope, found.S_w["N"][1]]).all()
    for name in ("lam", "L_R", "L_w", "Q_R", "Q_w"):
        step = 1e-5 * s.parameters[name]
        up, down = (
            System.problem(1, **{name: s.parameters[name] + x}).optimize([-16, -100]).fill_rate
            for x in (step, -step)
        )
        assert found.fill_rate[name] == pytest.approx(
            (up - down) / (2 * step), rel=1e-8, abs=1e-15 / step
        )


def test_a_kernel_never_subtracts_the_fill_rate_from_one():
    s = System.problem(1)
    assert kernel(1 - F_R)(S_w=-20, S_R=40, **s.parameters) == s.shortfall(-20, 40) > 0
    assert_accurate(
        kernel(10 * T_w + (1 - F_R))(S_w=60, S_R=40, **s.parameters), 10 * T_w + 1 - F_R, s, 60, 40
    )


def test_a_kernel_takes_the_model_of_its_derivative_or_its_argument():
    inputs = {"S_w": -30, "S_R": -3} | System.problem(1, lam=10).parameters
    values = [
        kernel(derive(F_R, S_w, model="untruncated"))(**inputs),
        kernel(derive(F_R, S_w), model="untruncated")(**inputs),
        System.problem(1, lam=10, model="untruncated").gradient(-30, -3)["S_w"],
    ]
    assert values == pytest.approx([values[0]] * 3, rel=1e-14, abs=0)
    assert abs(kernel(derive(F_R, S_w))(**inputs) / values[0] - 1) > 0.1
    with pytest.raises(InputError, match="mixes"):
        kernel(derive(F_R, S_w, model="printed"), model="untruncated")


def test_a_constant_or_stock_free_kernel_still_broadcasts():
    assert (
        kernel(derive(T_w, "S_R"))(S_w=np.zeros(100), N=2, lam=1, L_w=1, Q_w=1).tolist()
        == [0] * 100
    )
    assert kernel("S_c")(N=np.arange(1, 101), Q_R=2, Q_w=2).tolist() == [
        -1 - n for n in range(1, 101)
    ]
    assert kernel(Fraction(1, 3) * S_w)(S_w=3) == 1


def test_every_function_compiles_for_a_point_and_an_array():
    expr = (
        "exp(S_w)*sin(S_w) + log(2 + cos(S_w)) + tanh(S_w)*erf(S_w) + erfc(-S_w) "
        "+ abs(S_w)**1.5 + min(S_w, 1, 2**S_w)"
    )
    points = np.linspace(-3, 3, 70)
    found = kernel(expr)(S_w=points)
    assert found == pytest.approx([float(reference(expr, S_w=x)) for x in points], rel=1e-13, abs=0)
    assert kernel(expr)(S_w=points[5]) == found[5]


def test_sympys_own_derivative_compiles_as_written():
    inputs = {"S_w": -10} | System.problem(1).parameters
    assert kernel(sympy.diff(T_w, S_w))(**inputs) == pytest.approx(
        kernel(derive(T_w, S_w))(**inputs), rel=1e-13, abs=0
    )


def test_a_kernel_names_a_missing_or_unknown_keyword():
    with pytest.raises(InputError, match="needs L_w, Q_w"):
        kernel(T_w)(S_w=0, N=2, lam=1)
    with pytest.raises(InputError, match="unknown input 'x'"):
        kernel(S_w)(S_w=0, x=1)


@pytest.mark.parametrize("model", ["printed", "untruncated"])
def test_the_fused_value_meets_the_contract(model):
    def value(S_w, S_R, **parameters):
        return System(**parameters, model=model).value_and_gradient(S_w, S_R)[0]

    assert audit("F_R", value, model=model, samples=300).passed
