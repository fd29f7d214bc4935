"""Values at a point as exact formulas. They show a zero that no enclosure of 0.1 or √2 can."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import sympy
from sympy import Expr

from .._calculus import Local
from .._language import applied, has_more_parts_than, op
from .._model import NORMAL
from ._walk import Arithmetic, Node

T = TypeVar("T")
_MOST_PARTS, _MOST_BITS = 300, 100_000


def is_unwieldy(value: Expr) -> bool:
    """Whether a name's exact value is too large to build on: each line of a model can double it."""
    if has_more_parts_than(value, _MOST_PARTS):
        return True
    return any(
        x.p.bit_length() + x.q.bit_length() > _MOST_BITS for x in value.atoms(sympy.Rational)
    )


class Exact(Arithmetic[Expr]):
    """Rational numbers, and inert operations on them. `enclosing` says which branches apply.

    A value that is unknown, or too large to keep, becomes a new symbol.
    """

    functions: ClassVar = {
        kind.__name__: lambda *args, kind=kind: applied(kind, args)
        for kind in (*op.ELEMENTARY, *NORMAL, op.power, op.off_whole)
    }

    def __init__(self, point: Mapping[str, Fraction], enclosing: Arithmetic[Any]) -> None:
        super().__init__({name: self.number(x) for name, x in point.items()})
        self._enclosing = enclosing

    def number(self, x: Fraction) -> Expr:
        return sympy.Rational(x.numerator, x.denominator)

    def pi(self) -> Expr:
        return sympy.pi

    def power(self, x: Expr, n: Fraction) -> Expr:
        return applied(op.power, (x, self.number(n)))

    def compare(self, x: Expr, strictly: bool) -> bool | None:
        return bool(x > 0 if strictly else x >= 0) if x.is_Rational else None

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool | None:
        answer = self._enclosing.compare(margin(self._enclosing), strictly)
        return self.compare(margin(self), strictly) if answer is None else answer

    def either(self, choice: Expr, yes: Node, no: Node) -> Expr:
        return sympy.Dummy(real=True)

    def rounded(self, expr: Expr, x: Expr) -> Expr:
        return sympy.Dummy(real=True) if isinstance(expr, Local) and is_unwieldy(x) else x


class AtPoint(Arithmetic[T]):
    """An arithmetic of enclosures at a rational point. `Exact` decides a sign that they cannot."""

    def __init__(self, point: Mapping[str, Fraction]) -> None:
        super().__init__({name: self.number(x) for name, x in point.items()})
        self._point = point

    @cached_property
    def exact(self) -> Exact:
        return Exact(self._point, self)

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool | None:
        answer = self.compare(margin(self), strictly)
        return self.exact.compare(margin(self.exact), strictly) if answer is None else answer
