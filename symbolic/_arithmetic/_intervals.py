"""Enclosures over boxes: intervals whose two ends are each computed in Arb and rounded outward.

A ball around [1e-50, 1] contains zero, which loses the sign. An interval keeps it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy
from flint import arb

from .._model import Abs, Phi, alpha, beta, phi
from ._balls import FUNCTIONS, Balls
from ._precision import ball

_ZERO = arb(0)


class Indefinite(ArithmeticError):
    """The box may hold a point where the expression has no value, so nothing is enclosed."""


@dataclass(frozen=True, slots=True)
class Span:
    """The reals from `low` to `high`. A comparison with a number is true only if it is certain."""

    low: arb
    high: arb

    @staticmethod
    def around(*balls: arb) -> "Span":
        if any(x.is_nan() for x in balls):
            raise Indefinite
        return Span(min(x.lower() for x in balls), max(x.upper() for x in balls))

    @staticmethod
    def between(low: Fraction, high: Fraction) -> "Span":
        return Span.around(ball(low), ball(high))

    def __add__(self, other: "Span") -> "Span":
        return Span.around(self.low + other.low, self.high + other.high)

    def __mul__(self, other: "Span") -> "Span":
        if self.low >= 0 and other.low >= 0:
            return Span.around(self.low * other.low, self.high * other.high)
        return Span.around(*(x * y for x in (self.low, self.high) for y in (other.low, other.high)))

    def __abs__(self) -> "Span":
        ends = Span.around(abs(self.low), abs(self.high))
        return ends if self > 0 or self < 0 else Span(_ZERO, ends.high)

    def __gt__(self, x: float) -> bool:
        return bool(self.low > x)

    def __ge__(self, x: float) -> bool:
        return bool(self.low >= x)

    def __lt__(self, x: float) -> bool:
        return bool(self.high < x)

    def __le__(self, x: float) -> bool:
        return bool(self.high <= x)

    def through(self, monotone: Callable[[arb], arb]) -> "Span":
        return Span.around(monotone(self.low), monotone(self.high))

    def hull(self, other: "Span") -> "Span":
        return Span(min(self.low, other.low), max(self.high, other.high))

    def overlap(self, other: "Span") -> "Span":
        """Two enclosures of one value, disjoint only on a branch that does not apply."""
        low, high = max(self.low, other.low), min(self.high, other.high)
        return Span(low, high) if low <= high else self


def _by_definition(kind: Any) -> Callable[[arb], arb]:
    x = sympy.Symbol("x")
    value = Balls({}).node(kind(x))
    return lambda point: value({"x": point})


def _monotone(function: Callable[[arb], arb]) -> Callable[[Span], Span]:
    return lambda x: x.through(function)


def _positive(function: Callable[[Span], Span]) -> Callable[[Span], Span]:
    """Far enough out Arb gives only a ball around 0; the lower end is still no less than 0."""
    return lambda x: Span(max((found := function(x)).low, _ZERO), found.high)


def _wave(function: Callable[[arb], arb]) -> Callable[[Span], Span]:
    return lambda x: Span.around(function(x.low.union(x.high))).overlap(Span(arb(-1), arb(1)))


# Between(a, b) is some value between a and b; Both(a, b) is a value that each of them encloses.
Between, Both = sympy.Function("Between"), sympy.Function("Both")

_FUNCTIONS: dict[Any, Callable[..., Span]] = {
    **{kind: _monotone(FUNCTIONS[kind]) for kind in (sympy.exp, sympy.log, sympy.tanh, Phi)},
    **{kind: _monotone(FUNCTIONS[kind]) for kind in (sympy.erf, sympy.erfc)},
    **{kind: _monotone(_by_definition(kind)) for kind in (alpha, beta)},
    **{kind: _wave(FUNCTIONS[kind]) for kind in (sympy.sin, sympy.cos)},
    phi: lambda x: abs(x).through(FUNCTIONS[phi]),
    Abs: abs,
    sympy.Min: lambda x, y: Span(min(x.low, y.low), min(x.high, y.high)),
    sympy.Max: lambda x, y: Span(max(x.low, y.low), max(x.high, y.high)),
    Between: Span.hull,
    Both: Span.overlap,
}
_FUNCTIONS |= {kind: _positive(_FUNCTIONS[kind]) for kind in (phi, Phi, alpha, beta, sympy.exp)}


class Spans(Balls):
    """The same evaluator, over intervals. Whoever calls it must know that roots are of x ≥ 0."""

    def constant(self, x: arb) -> Span:
        return Span.around(x)

    def power(self, x: Span, n: Fraction) -> Span:
        if n.denominator > 1:
            if x < 0:
                raise Indefinite
            x = Span(max(x.low, _ZERO), x.high)
        elif n % 2 == 0:
            x = abs(x)
        if n < 0 and not (x > 0 or x < 0):
            raise Indefinite
        return x.through(lambda end: _ZERO if end == 0 else Balls.power(self, end, n))

    def function(self, kind: Any) -> Callable[..., Span]:
        return _FUNCTIONS[kind]

    def hull(self, x: Span, y: Span) -> Span:
        return x.hull(y)
