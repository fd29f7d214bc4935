"""φ, Φ, α and β: values, derivatives, printing, and the traps that SymPy sets."""

import math

import mpmath
import numpy as np
import pytest
import sympy

from fillrate.numeric import kernel, reference
from fillrate.symbolic import F_R, Phi, S_w, alpha, beta, phi
from fillrate.symbolic._model._formulas import INPUT_SYMBOLS

x = sympy.Symbol("x", real=True)
# From stockpyl's tests, good to 1e-11.
STOCKPYL = [
    (alpha, -1.4, 1.436668142708465),
    (alpha, 0.3, 0.266761242117210),
    (alpha, 3.1, 2.672490952231408e-4),
    (beta, -1.4, 1.465289370279040),
    (beta, 0.3, 0.151030102587942),
    (beta, 3.1, 6.956550901328958e-5),
]


@pytest.mark.parametrize(("f", "at", "value"), STOCKPYL)
def test_published_values_in_sympy_the_reference_and_a_kernel(f, at, value):
    found = f(at).evalf(), reference(f(S_w), S_w=at), kernel(f(S_w))(S_w=at)
    assert list(map(float, found)) == pytest.approx([value] * 3, rel=1e-11, abs=0)


@pytest.mark.parametrize("f", [phi, Phi, alpha, beta])
def test_each_derivative_is_that_of_the_definition(f):
    assert sympy.simplify(f(x).rewrite(sympy.erfc).diff(x) - f(x).diff(x).rewrite(sympy.erfc)) == 0


@pytest.mark.parametrize("f", [phi, Phi, alpha, beta])
def test_kernels_are_within_four_roundings_between_all_table_nodes(f):
    points = np.append(np.random.default_rng(0).uniform(0, 37, 200), np.arange(1, 200, 2) / 512)
    for at, got in zip(points, kernel(f(S_w))(S_w=points), strict=True):
        assert abs(got / reference(f(S_w), S_w=at) - 1) <= 4 * (1 + at**2) * 2.0**-53


def test_phi_is_the_upper_tail_and_keeps_a_negated_argument():
    assert sympy.erfc(-x) == 2 - sympy.erfc(x)  # the trap
    assert Phi(-x).args == (-x,)
    assert float(Phi(3)) == pytest.approx(math.erfc(3 / math.sqrt(2)) / 2, rel=1e-14, abs=0)


def test_evalf_keeps_its_digits_where_the_definition_cancels():
    with mpmath.workdps(60):
        ratio = mpmath.mpf(str(beta(300).evalf(40))) / reference(beta(S_w), S_w=300, digits=50)
        assert abs(ratio - 1) < 1e-38


def test_latex():
    assert sympy.latex(Phi(x) ** 2 + alpha(x)) == r"\Phi^{2}\left(x\right) + \alpha\left(x\right)"


@pytest.mark.parametrize("modules", [None, "math", "mpmath"])
def test_the_printed_formula_lambdifies(modules):
    f = sympy.lambdify(INPUT_SYMBOLS.values(), F_R, modules, cse=True)
    assert float(f(0.0, 2.0, 2, 100.0, 0.1, 0.1, 5.0, 20.0)) == pytest.approx(
        0.894246505274858, rel=1e-13, abs=0
    )
