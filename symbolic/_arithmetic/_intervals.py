"""Enclosures over boxes: intervals whose two ends are each computed in Arb and rounded outward.

A ball around [1e-50, 1] contains zero, which loses the sign. An interval keeps it.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import inf
from typing import ClassVar

import sympy
from flint import arb
from sympy import Expr

from .._model import Phi, alpha, beta, phi
from ._balls import Balls, ball, density, is_above_zero, rational_power
from ._walk import Arithmetic, Node, Walk

_ZERO, _INFINITY = arb(0), arb.pos_inf()
_X = sympy.Symbol("x")
Limits = tuple[float, float]  # A function's limits at −∞ and at ∞.


class Indefinite(ArithmeticError):
    """The box may hold a point where the expression has no value, so nothing is enclosed."""


def _product(x: arb, y: arb) -> arb:
    """The product of two ends. An infinite end is never reached, so 0 times it is 0."""
    if x.is_finite() and y.is_finite():
        return x * y
    if x == 0 or y == 0:
        return _ZERO
    return _INFINITY if (x > 0) == (y > 0) else -_INFINITY


@dataclass(frozen=True, slots=True)
class ArbInterval:
    """The reals from `low` to `high`, either of which may be infinite.

    A comparison with a number is true only if it is certain.
    """

    low: arb
    high: arb

    @staticmethod
    def around(*balls: arb) -> "ArbInterval":
        """The smallest interval that holds these finite balls."""
        if not all(map(arb.is_finite, balls)):
            raise Indefinite
        return ArbInterval._outward(*balls)

    @staticmethod
    def _outward(*ends: arb) -> "ArbInterval":
        return ArbInterval(min(map(arb.lower, ends)), max(map(arb.upper, ends)))

    @staticmethod
    def between(low: Fraction | float, high: Fraction | float) -> "ArbInterval":
        """An interval that holds these two numbers, which may be infinite."""
        return ArbInterval._outward(
            *(arb(x) if isinstance(x, float) else ball(x) for x in (low, high))
        )

    @property
    def bounded(self) -> bool:
        return bool(self.low.is_finite() and self.high.is_finite())

    def __add__(self, other: "ArbInterval") -> "ArbInterval":
        return ArbInterval((self.low + other.low).lower(), (self.high + other.high).upper())

    def __mul__(self, other: "ArbInterval") -> "ArbInterval":
        if self.low >= 0 and other.low >= 0:
            return ArbInterval._outward(self.low * other.low, _product(self.high, other.high))
        ends = self.low, self.high
        return ArbInterval._outward(
            *(_product(x, y) for x in ends for y in (other.low, other.high))
        )

    def __abs__(self) -> "ArbInterval":
        ends = ArbInterval._outward(abs(self.low), abs(self.high))
        return ends if self > 0 or self < 0 else ArbInterval(_ZERO, ends.high)

    def __gt__(self, x: float) -> bool:
        return bool(self.low > x)

    def __ge__(self, x: float) -> bool:
        return bool(self.low >= x)

    def __lt__(self, x: float) -> bool:
        return bool(self.high < x)

    def __le__(self, x: float) -> bool:
        return bool(self.high <= x)

    def image(self, monotone: Callable[[arb], arb], limits: Limits) -> "ArbInterval":
        """The values that a monotone function takes on this interval."""
        if self.bounded:
            return ArbInterval.around(monotone(self.low), monotone(self.high))

        def at(end: arb, limit: float) -> "ArbInterval":
            return (
                ArbInterval.around(monotone(end))
                if end.is_finite()
                else ArbInterval(arb(limit), arb(limit))
            )

        return at(self.low, limits[0]).hull(at(self.high, limits[1]))

    def hull(self, other: "ArbInterval") -> "ArbInterval":
        """The smallest interval that holds both."""
        return ArbInterval(min(self.low, other.low), max(self.high, other.high))

    def overlap(self, other: "ArbInterval") -> "ArbInterval":
        """The intersection of two enclosures of one value.

        They are disjoint only on a branch that does not apply, where either will do.
        """
        low, high = max(self.low, other.low), min(self.high, other.high)
        return ArbInterval(low, high) if low <= high else self


def _on_balls(formula: Expr) -> Callable[[arb], arb]:
    """A formula in `_X`, as a function of a ball."""
    node = Walk({}).node(formula)
    return lambda x: node(Balls({_X.name: x}))


def _monotone(
    function: Callable[[arb], arb], limits: Limits
) -> Callable[[ArbInterval], ArbInterval]:
    return lambda x: x.image(function, limits)


def _nonnegative(
    function: Callable[[ArbInterval], ArbInterval],
) -> Callable[[ArbInterval], ArbInterval]:
    """For a positive function. Far enough out in a tail, Arb gives only a ball around 0."""
    return lambda x: _clipped_at_zero(function(x))


def _clipped_at_zero(x: ArbInterval) -> ArbInterval:
    return ArbInterval(max(x.low, _ZERO), x.high)


def _oscillating(function: Callable[[arb], arb]) -> Callable[[ArbInterval], ArbInterval]:
    """For a function that is not monotone, and stays within ±1. Arb encloses it over a ball."""
    unit = ArbInterval(arb(-1), arb(1))
    return lambda x: (
        ArbInterval.around(function(x.low.union(x.high))).overlap(unit) if x.bounded else unit
    )


# Between(a, b) is some value between a and b; Both(a, b) is a value that each of them encloses.
Between, Both = sympy.Function("Between"), sympy.Function("Both")
# Each of Φ, α and β over φ. They fall, and have no Gaussian factor to swamp an enclosure.
OVER_DENSITY = {kind: sympy.Function(f"{kind.__name__}_over_phi") for kind in (Phi, alpha, beta)}


def _power(x: ArbInterval, k: ArbInterval) -> ArbInterval:
    """xᵏ where it has a value. Its size is monotone in |x| and in k, so their ends bound it."""

    def size(base: arb, n: arb) -> arb:
        if base > 0:
            return base**n
        if not n >= 0:
            raise Indefinite
        return arb(1 if n == 0 else 0)

    if not (x.bounded and k.bounded):
        raise Indefinite
    base = abs(x)
    extremes = (size(a, n) for a in (base.low, base.high) for n in (k.low, k.high))
    sizes = _clipped_at_zero(ArbInterval.around(*extremes))
    is_one_integer = k.low == k.high and k.low.is_integer()
    if x >= 0 or (is_one_integer and (k.low / 2).is_integer()):
        return sizes
    negated = ArbInterval(-sizes.high, -sizes.low)
    return negated if is_one_integer and x <= 0 else negated.hull(sizes)


_MONOTONE: dict[str, Limits] = {"exp": (0, inf), "expm1": (-1, inf), "erfc": (2, 0), "Phi": (1, 0)}
_MONOTONE |= {"log": (-inf, inf), "log1p": (-inf, inf), "tanh": (-1, 1), "erf": (-1, 1)}
_FUNCTIONS: dict[str, Callable[..., ArbInterval]] = {
    **{name: _monotone(Balls.functions[name], ends) for name, ends in _MONOTONE.items()},
    **{kind.__name__: _monotone(_on_balls(kind(_X)), (inf, 0)) for kind in (alpha, beta)},
    **{
        ratio.__name__: _nonnegative(_monotone(_on_balls(kind(_X) / phi(_X)), (inf, 0)))
        for kind, ratio in OVER_DENSITY.items()
    },
    **{name: _oscillating(Balls.functions[name]) for name in ("sin", "cos", "off_whole")},
    "phi": lambda x: abs(x).image(density, (0, 0)),
    "sech": lambda x: abs(x).image(arb.sech, (0, 0)),
    "power": _power,
    "Abs": abs,
    "Min": lambda x, y: ArbInterval(min(x.low, y.low), min(x.high, y.high)),
    "Max": lambda x, y: ArbInterval(max(x.low, y.low), max(x.high, y.high)),
    "Between": ArbInterval.hull,
}
_FUNCTIONS |= {
    name: _nonnegative(_FUNCTIONS[name]) for name in ("phi", "Phi", "alpha", "beta", "exp")
}


class IntervalArithmetic(Arithmetic[ArbInterval]):
    """Values over one box. A root ignores x < 0, so the caller must know that x ≥ 0."""

    functions: ClassVar = _FUNCTIONS

    def __init__(self, given: Mapping[str, ArbInterval]) -> None:
        super().__init__(given)
        self.straddled: set[Expr] = set()  # The choices whose branch was not certain.

    def number(self, x: Fraction) -> ArbInterval:
        return ArbInterval.around(ball(x))

    def pi(self) -> ArbInterval:
        return ArbInterval.around(arb.pi())

    def power(self, x: ArbInterval, n: Fraction) -> ArbInterval:
        if n.denominator > 1:
            if x < 0:
                raise Indefinite
            x = _clipped_at_zero(x)
        elif n % 2 == 0:
            x = abs(x)
        if n < 0 and not (x > 0 or x < 0):
            raise Indefinite
        limits = (-inf, inf) if n > 0 else (0, 0)
        return x.image(lambda end: _ZERO if end == 0 else rational_power(end, n), limits)

    def call(self, name: str, parts: Sequence[Node]) -> ArbInterval:
        if name != Both.__name__:
            return super().call(name, parts)
        found = []
        for part in parts:  # It is enough that one of them has an enclosure.
            with suppress(Indefinite):
                found.append(part(self))
        if not found:
            raise Indefinite
        return reduce(ArbInterval.overlap, found)

    def compare(self, x: ArbInterval, strictly: bool) -> bool | None:
        return is_above_zero(x, strictly)

    def either(self, choice: Expr, yes: Node, no: Node) -> ArbInterval:
        self.straddled.add(choice)
        return yes(self).hull(no(self))
