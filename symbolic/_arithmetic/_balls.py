"""Values at a point, in Arb's rigorous ball arithmetic. Use it under `precision`."""

from fractions import Fraction
from functools import reduce
from typing import Any, ClassVar

import flint
from flint import arb
from sympy import Expr

from .._language import op
from ._walk import Arithmetic, Node


def ball(x: Fraction | int | float | str) -> arb:
    """A ball around an exact number."""
    exact = x if isinstance(x, Fraction) else Fraction(x)
    return arb(flint.fmpq(exact.numerator, exact.denominator))


def density(x: arb) -> arb:
    """φ(x)."""
    return (-x * x / 2).exp() / (2 * arb.pi()).sqrt()


def _erfc(x: arb) -> arb:
    """Far out, Arb's own erfc is small but has no correct digits. Tricomi's U keeps them."""
    if x > 1000 and x.rel_accuracy_bits() > 60:
        return (-x * x).exp() * (x * x).hypgeom_u(0.5, 0.5) / arb.pi().sqrt()
    return x.erfc()


def tail(x: arb) -> arb:
    """Φ(x), the upper tail."""
    return _erfc(x / arb(2).sqrt()) / 2


def rational_power(x: arb, n: Fraction) -> arb:
    """xⁿ. A root ignores any part of the ball below 0, so the caller must know that x ≥ 0."""
    if n.denominator > 1 and not x > 0:
        top = x.upper()
        if n < 0 or not top >= 0:
            return arb.nan()
        return top if top == 0 else arb(0).union(top ** ball(n))
    if n.denominator > 2:
        return x ** ball(n)
    base = x.sqrt() if n.denominator == 2 else x
    product = reduce(arb.__mul__, [base] * abs(n.numerator))  # Arb's ** fails across zero.
    return product if n > 0 else 1 / product


def _off_whole(x: arb) -> arb:
    """The distance to the nearest whole number. Its slope is at most 1, so x's radius will do."""
    if not x.is_finite():
        return x
    return abs(x.mid() - (x.mid() + 0.5).floor()) + arb(0, x.rad())


def is_above_zero(x: Any, strictly: bool) -> bool | None:
    """Whether an enclosure's value is above 0, or unless `strictly` at least 0.

    The answer is None if the enclosure is too wide to tell.
    """
    if (x > 0) if strictly else (x >= 0):
        return True
    if (x <= 0) if strictly else (x < 0):
        return False
    return None


class Balls(Arithmetic[arb]):
    """Where a ball straddles a join, the result encloses every branch that may apply."""

    functions: ClassVar = {
        "phi": density,
        "Phi": tail,
        "Abs": abs,
        "Min": arb.min,
        "Max": arb.max,
        "off_whole": _off_whole,
        **{kind.__name__: getattr(arb, kind.__name__) for kind in (*op.ELEMENTARY, op.sech)},
        "erfc": _erfc,
    }
    number = staticmethod(ball)
    pi = staticmethod(arb.pi)
    power = staticmethod(rational_power)
    compare = staticmethod(is_above_zero)

    def either(self, choice: Expr, yes: Node, no: Node) -> arb:
        return yes(self).union(no(self))
