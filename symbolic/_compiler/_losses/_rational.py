"""φ, Φ, α and β from one rational function and one exponential, with no cancellation.

For x ≥ 0, (A2) and (A4) subtract nearly equal terms. Run backwards they only add:
Φ = 2β + xα and φ = α + xΦ. So the ratio β/α fixes all four up to a common factor, and the
Gaussian fixes that factor.
"""

import math
from collections.abc import Sequence
from functools import cache

import sympy
from sympy import Expr, Symbol

from .._code import Routine, Step, at_most, select
from ._calls import VALUES
from ._coefficients import DENOMINATOR, NUMERATOR, POWER_OF_TWO, X_MAX

Gauss = sympy.Function("gauss")
x, y = sympy.symbols("x y")
top, bottom = sympy.symbols("top bottom")  # β/α = top/bottom

_ROUNDER = 3 * 2**51  # adding this rounds to a whole number, and leaves that in the low bits
_EXPONENT_BIAS = 1023  # of a double
_EXPONENT_SHIFT = 200  # exp(−800) is past the exponent's range, so the mantissa takes 2⁻²⁰⁰ of it
_AGAINST_UNDERFLOW = 2**100  # it keeps a quotient normal, since XLA rounds subnormal numbers to 0


def _polynomial(target: Symbol, coefficients: Sequence[float], argument: Symbol) -> list[Step]:
    """Horner's rule on the odd and the even powers apart: two short chains side by side."""
    odd, even, square = sympy.symbols("odd even square")
    steps = [Step((square,), argument**2)]
    for chain, part in ((odd, coefficients[1::2]), (even, coefficients[2::2])):
        highest, second, *lower = map(sympy.S, reversed(part))
        steps.append(Step((chain,), highest * square + second))
        steps += [Step((chain,), chain * square + coefficient) for coefficient in lower]
    steps.append(Step((odd,), even * argument + odd))
    return [*steps, Step((target,), odd * argument + coefficients[0])]


@cache
def gauss() -> Routine:
    """exp(−y/2)/√(2π) for y in [0, X_MAX²], with no call to libm.

    The exponential is 2ⁿ·2ᶠ, where n is whole and |f| ≤ 1/2. A polynomial gives 2ᶠ/√(2π), and a
    shift moves n into the bits of a double's exponent.
    """
    rounded, whole, f, mantissa, density = sympy.symbols("rounded whole f mantissa density")
    rounder = sympy.Integer(_ROUNDER + _EXPONENT_BIAS + _EXPONENT_SHIFT)
    to_base_two = -0.5 / math.log(2)
    steps = [
        Step((rounded,), y * to_base_two + rounder),
        Step((whole,), rounder - rounded),
        Step((f,), y * to_base_two + whole),
        *_polynomial(mantissa, [math.ldexp(c, -_EXPONENT_SHIFT) for c in POWER_OF_TWO], f),
        Step((density,), mantissa * sympy.Function("as_exponent")(rounded)),
    ]
    return Routine("gauss", (y,), tuple(steps), (density,))


def _from_ratio(square: Expr, scale: int = 1) -> list[Step]:
    """All four functions from `top` and `bottom`, with exp(−square/2) as their Gaussian.

    β, α and Φ are one `share` times `top`, `bottom` and `tail`. The share is found `scale` times
    too large, which is exact for a power of 2.
    """
    tail, share, lifted = sympy.symbols("tail share lifted")
    steps = [Step((VALUES.phi,), Gauss(square)), Step((tail,), 2 * top + x * bottom)]
    density = VALUES.phi
    if scale != 1:
        steps.append(Step((lifted,), density * scale))
        density = lifted
    steps.append(Step((share,), density / (bottom + x * tail)))
    for value, multiple in ((VALUES.Phi, tail), (VALUES.alpha, bottom), (VALUES.beta, top)):
        steps.append(Step((value,), share * multiple))
        if scale != 1:
            steps.append(Step((value,), value / scale))
    return steps


@cache
def losses() -> Routine:
    """(φ, Φ, α, β) at x in [0, X_MAX]. At X_MAX all four have underflowed to zero."""
    ratio = _polynomial(top, NUMERATOR, x) + _polynomial(bottom, DENOMINATOR, x)
    return Routine("losses", (x,), (*ratio, *_from_ratio(x**2, _AGAINST_UNDERFLOW)), VALUES)


@cache
def scaled_losses() -> Routine:
    """(φ, Φ, α, β) at any x ≥ 0, with the Gaussian exp(−x²/2) in them replaced by exp(−y/2).

    Past X_MAX, β/α is the continued fraction 1/(x + 3/(x + 4/(x + …))). It alternates, so nine
    levels leave a relative error under 11!/(2·1600⁹), or 3e-22.
    """
    z, fraction = Symbol("z"), sympy.S.Zero
    for level in range(10, 2, -1):
        fraction = sympy.cancel(level / (1 / z + fraction))
    far_top, far_bottom = sympy.fraction(sympy.cancel(1 / (1 / z + fraction)))  # in z = 1/x
    steps = [Step((z,), 1 / x)]
    for target, near, far in ((top, NUMERATOR, far_top), (bottom, DENOMINATOR, far_bottom)):
        steps += _polynomial(target, near, x)
        steps.append(Step((target,), select(x < X_MAX, target, sympy.horner(far))))
    steps += _from_ratio(at_most(y, X_MAX**2))
    return Routine("scaled_losses", (x, y), tuple(steps), VALUES)
