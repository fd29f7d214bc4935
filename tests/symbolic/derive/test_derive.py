"""`derive`: what it prints, where it says a derivative fails, and that it is right."""

import pickle

import pytest
import sympy
from domain import DERIVATIVE_CONTRACT, assert_accurate

from fillrate.numeric import System, kernel, reference
from fillrate.symbolic import F_R, S_R, InputError, L_w, N, Q_w, S_w, T_w, derive, h, lam
from fillrate.symbolic._calculus import derivative_steps
from fillrate.symbolic._model._formulas import INPUT_SYMBOLS

SLOW = System(N=2, lam=10, L_R=0.125, L_w=0.25, Q_R=5, Q_w=20)  # so that the branches differ
BRANCHES = [(S_w, S_R) for S_w in (1.5, -11.0, -31.0) for S_R in (9.5, -3.0, -8.0)]


def test_the_delays_slope_is_one_short_line():
    assert str(derive(T_w, S_w)).splitlines()[0] == "dT_w/dS_w = -p/(N*lam)"


def test_a_derivative_is_written_branch_by_branch_with_named_parts():
    lines = str(derive(F_R, S_R)).splitlines()
    assert [line.split(":")[1].strip() for line in lines[1:4]] == [
        "(Phi(a_R) - Phi(b_R))/Q_R",
        "(-Phi(b_R) + Phi(c_R))/Q_R",
        "0",
    ]
    assert "  mu_R = lam*(L_R + T_w)" in lines


def test_text_symbols_and_orders_mean_the_same():
    expected = derive(10 * T_w + (1 - F_R), S_w, S_w)
    assert derive("10*T_w + (1 - F_R)", "S_w", 2) == expected
    assert derive(10 * T_w + 1 - F_R, [sympy.Symbol("S_w"), S_w]) == expected
    assert sympy.diff(derive(10 * T_w + 1 - F_R, S_w), S_w) == expected
    assert pickle.loads(pickle.dumps(expected)) == expected


WAREHOUSE, RETAILER = ["r_w = 0", "r_w = -Q_w"], ["r_R = 0", "r_R = -Q_R"]


@pytest.mark.parametrize(
    ("arguments", "joins"),
    [
        ((T_w, S_w, 2), []),
        ((T_w, S_w, 3), WAREHOUSE),
        ((h, S_w), []),
        ((h, L_w), []),
        ((h, S_w, 2), WAREHOUSE),
        ((h, Q_w, 2), WAREHOUSE[1:]),
        ((F_R, S_R), []),
        ((F_R, S_R, 2), RETAILER),
        ((F_R, S_w, S_R), []),
        ((F_R, S_w, 2), []),
        ((F_R, S_w, 3), WAREHOUSE),
        ((F_R, S_R, 2, S_w), RETAILER),
        ((F_R, lam, 3), WAREHOUSE + RETAILER),
    ],
)
def test_it_says_at_which_joins_a_derivative_does_not_exist(arguments, joins):
    derivation = derive(*arguments)
    assert [f"{left} = {right}" for left, right in derivative_steps(derivation).kinks] == joins
    assert ("does not exist" in str(derivation)) == bool(joins)
    assert not derivative_steps(derive(*arguments, model="untruncated")).kinks


@pytest.mark.slow
@pytest.mark.parametrize(
    "derivation",
    [
        derive(10 * T_w + (1 - F_R), lam),
        derive(h, L_w),
        derive(F_R, N, Q_w),
        derive(F_R, S_w, 2, along="budget"),
        derive("NS_R_U", S_w, 2),
        derive("log(p)*sqrt(mu_R) + max(T_w, 0.2)**2", S_w),
        derive(F_R, "L_R", "S_R", "Q_R", model="untruncated"),
    ],
    ids=lambda derivation: str(derivation).split(" =")[0],
)
def test_the_formula_shown_the_kernel_and_the_reference_agree_in_every_branch(derivation):
    system = System(**SLOW.parameters, model=derivation.model or "printed")
    shown, fast = (
        sympy.lambdify(INPUT_SYMBOLS.values(), derivation.doit(), "mpmath", cse=True),
        kernel(derivation),
    )
    for stocks in BRANCHES:
        inputs = dict(zip(("S_w", "S_R"), stocks, strict=True)) | system.parameters
        assert_accurate(fast(**inputs), derivation, system, *stocks, DERIVATIVE_CONTRACT)
        with sympy.core.evalf.mp.workdps(60):
            value = shown(*map(sympy.core.evalf.mpf, inputs.values()))
            assert abs(value - reference(derivation, **inputs)) <= 1e-28 * abs(value) + 1e-50


def test_a_derivation_is_a_sympy_expression():
    point = {INPUT_SYMBOLS[name]: x for name, x in ({"S_w": -11} | SLOW.parameters).items()}
    p = float(reference("p", S_w=-11, **SLOW.parameters))
    assert float((2 * derive(T_w, S_w)).subs(point)) == pytest.approx(-2 * p / 20, rel=1e-12, abs=0)
    assert derive(T_w, S_R).doit() == 0
    assert derive(T_w, S_w).free_symbols == {S_w, N, lam, L_w, Q_w}


def test_it_displays_as_mathematics_in_jupyter():
    shown = derive(T_w, S_w)._repr_latex_()
    assert r"\frac{\partial T_{w}}{\partial {S_{w}}} &= - \frac{p}{N \lambda}" in shown
    assert r"\begin{cases}" in F_R._repr_latex_()
    assert "lam}" not in T_w._repr_latex_()
    assert "upper tail" in str(derive(F_R, S_R))


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((F_R, "Sw"), {}, "did you mean S_w"),
        ((F_R, T_w), {}, "unknown input"),
        ((F_R, S_w, 99), {}, "at most"),
        ((F_R, "budget"), {}, "along"),
        ((F_R, S_R), {"along": "budget"}, "S_R is no input"),
        ((F_R, S_w), {"model": "exact"}, "unknown model"),
        ((sympy.Symbol("cost") * F_R, S_w), {}, "unknown name 'cost'"),
        ((sympy.gamma(S_w), S_w), {}, "cannot use gamma"),
        (([1], S_w), {}, "expected a SymPy expression"),
    ],
)
def test_bad_input_is_named(arguments, options, words):
    with pytest.raises(InputError, match=words):
        derive(*arguments, **options)
