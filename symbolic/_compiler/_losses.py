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

from ._code import Routine, Step, at_most, select
from ._coefficients import DENOMINATOR, NUMERATOR, POWER_OF_TWO, REACH

Gauss, Losses, ScaledLosses = map(sympy.Function, ("gauss", "losses", "scaled_losses"))

x, y, top, bottom = sympy.symbols("x y top bottom")
VALUES = tuple(sympy.symbols("phi Phi alpha beta"))

_CARRIED = 200


def _polynomial(target: Symbol, coefficients: Sequence[float], argument: Symbol) -> list[Step]:
    """Horner's rule on the odd and the even powers apart: two short chains side by side."""
    odd, even, square = sympy.symbols("odd even square")
    steps = [Step((square,), argument**2)]
    for chain, part in ((odd, coefficients[1::2]), (even, coefficients[2::2])):
        first, *rest = map(sympy.S, reversed(part))
        steps += [Step((chain,), (chain if k else first) * square + c) for k, c in enumerate(rest)]
    steps.append(Step((odd,), even * argument + odd))
    return [*steps, Step((target,), odd * argument + coefficients[0])]


@cache
def gauss() -> Routine:
    """exp(−y/2)/√(2π) for y in [0, REACH²], with no call to libm.

    Adding 1.5 × 2⁵² rounds to a whole number and leaves it in the low bits, where a shift makes it
    an exponent. exp(−800) is past the exponent's range, so the mantissa carries 2⁻²⁰⁰ of it.
    """
    rounded, whole, f, mantissa, density = sympy.symbols("rounded whole f mantissa density")
    rounder, to_base_two = sympy.Integer(3 * 2**51 + 1023 + _CARRIED), -0.5 / math.log(2)
    steps = [
        Step((rounded,), y * to_base_two + rounder),
        Step((whole,), rounder - rounded),
        Step((f,), y * to_base_two + whole),
        *_polynomial(mantissa, [math.ldexp(c, -_CARRIED) for c in POWER_OF_TWO], f),
        Step((density,), mantissa * sympy.Function("as_exponent")(rounded)),
    ]
    return Routine("gauss", (y,), tuple(steps), (density,))


def _from_ratio(exponent: Expr, lift: int = 1) -> list[Step]:
    """`lift` is a power of 2 that keeps `share` normal, since XLA rounds subnormal numbers to 0."""
    tail, share = sympy.symbols("tail share")
    density, *integrals = VALUES
    steps = [Step((density,), Gauss(exponent)), Step((tail,), 2 * top + x * bottom)]
    lifted = Symbol("lifted") if lift > 1 else density
    steps += [Step((lifted,), density * lift), Step((share,), lifted / (bottom + x * tail))]
    for value, ratio in zip(integrals, (tail, bottom, top), strict=True):
        steps += [Step((value,), share * ratio), Step((value,), value / lift)]
    return [step for step in steps if step.targets != (step.value,)]


@cache
def losses() -> Routine:
    """(φ, Φ, α, β) at x in [0, REACH]. At REACH all four have underflowed to zero."""
    ratio = _polynomial(top, NUMERATOR, x) + _polynomial(bottom, DENOMINATOR, x)
    return Routine("losses", (x,), (*ratio, *_from_ratio(x**2, 2**100)), VALUES)


@cache
def scaled_losses() -> Routine:
    """(φ, Φ, α, β) at any x ≥ 0, with the Gaussian exp(−x²/2) in them replaced by exp(−y/2).

    Past REACH, β/α is the continued fraction 1/(x + 3/(x + 4/(x + …))). It alternates, so nine
    levels leave a relative error under 11!/(2·1600⁹), or 3e-22.
    """
    z, fraction = Symbol("z"), sympy.S.Zero
    for level in range(10, 2, -1):
        fraction = sympy.cancel(level / (1 / z + fraction))
    far = sympy.fraction(sympy.cancel(1 / (1 / z + fraction)))
    steps = [Step((z,), 1 / x)]
    for target, near, polynomial in zip((top, bottom), (NUMERATOR, DENOMINATOR), far, strict=True):
        steps += _polynomial(target, near, x)
        steps.append(Step((target,), select(x < REACH, target, sympy.horner(polynomial))))
    steps += _from_ratio(at_most(y, REACH**2))
    return Routine("scaled_losses", (x, y), tuple(steps), VALUES)
