"""The operations that code has besides arithmetic, and the order of a product's factors."""

from typing import NamedTuple

import sympy
from sympy import Expr

from ..._calculus import PARTIALS

IsNan = sympy.Function("isnan")


class select(sympy.Function):  # type: ignore[misc]
    """`yes` where the condition holds, else `no`. Both are computed; the other may be garbage."""

    is_commutative = is_extended_real = True

    @classmethod
    def eval(cls, condition: sympy.Basic, yes: Expr, no: Expr) -> Expr | None:
        if condition is sympy.true or yes == no:
            return yes
        return no if condition is sympy.false else None


class defined(select):
    """A value where its condition for having one holds, and else NaN."""


def at_most(x: Expr, limit: Expr | float) -> Expr:
    """The lesser of the two; the limit if x is NaN."""
    return select(sympy.Lt(x, limit, evaluate=False), x, sympy.S(limit))


def at_least(x: Expr, limit: float) -> Expr:
    """The greater of the two; the limit if x is NaN."""
    return select(sympy.Gt(x, limit, evaluate=False), x, sympy.S(limit))


class Fraction(NamedTuple):
    """A product's sign, and its factors above and below the line, in the order of evaluation."""

    is_negative: bool
    above: list[Expr]
    below: list[Expr]


def as_fraction(product: Expr) -> Fraction:
    """A product's factors, with each whole power as a repeated factor."""
    scale, rest = product.as_coeff_Mul()
    above, below = list[Expr](), list[Expr]()
    # A partial may be zero, so it goes first: the product of the others may overflow.
    for factor in sorted(rest.as_ordered_factors(), key=_has_partial, reverse=True):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        side = above if power > 0 else below
        side.extend([base] * abs(int(power)))
    if abs(scale) != 1 or not above:
        above.append(abs(scale))
    return Fraction(bool(scale < 0), above, below)


def _has_partial(factor: Expr) -> bool:
    return any(symbol in PARTIALS for symbol in factor.free_symbols)
