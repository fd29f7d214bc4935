"""Values at a point, in Arb's rigorous ball arithmetic. Use it under `precision`."""

from fractions import Fraction
from functools import reduce
from typing import Any, ClassVar

import flint
from flint import arb
from sympy import Expr

from ._walk import Arithmetic, Node


def ball(x: Fraction | int | float | str) -> arb:
    """A ball around an exact number."""
    exact = Fraction(x)
    return arb(flint.fmpq(exact.numerator, exact.denominator))


def density(x: arb) -> arb:
    return (-x * x / 2).exp() / (2 * arb.pi()).sqrt()


def tail(x: arb) -> arb:
    return (x / arb(2).sqrt()).erfc() / 2


def raised(x: arb, n: Fraction) -> arb:
    if n.denominator > 2:
        return x ** ball(n)
    base = x.sqrt() if n.denominator == 2 else x
    product = reduce(arb.__mul__, [base] * abs(n.numerator))  # Arb's ** fails across zero
    return product if n > 0 else 1 / product


def certainly(x: Any, strictly: bool) -> bool | None:
    """Whether an enclosure shows x > 0, or x ≥ 0; None if it shows neither that nor the reverse."""
    if x > 0 if strictly else x >= 0:
        return True
    if x <= 0 if strictly else x < 0:
        return False
    return None


class Balls(Arithmetic[arb]):
    """Where a ball straddles a join, the result encloses every branch that may apply."""

    functions: ClassVar = {
        "phi": density,
        "Phi": tail,
        "Abs": abs,
        "Min": lambda *args: reduce(arb.min, args),
        "Max": lambda *args: reduce(arb.max, args),
        **{
            name: getattr(arb, name) for name in ("exp", "log", "sin", "cos", "tanh", "erf", "erfc")
        },
    }
    number, power, pi = staticmethod(ball), staticmethod(raised), staticmethod(arb.pi)

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool | None:
        return certainly(margin(self), strictly)

    def either(self, choice: Expr, x: arb, y: arb) -> arb:
        return x.union(y)
