"""A formula at one point, rewritten by exact identities so that its tails do not cancel.

Φ(−300) is 1 but for 1e-19546, which only 65,000 bits would keep. Written as 1 − Φ(300), its 1 can
cancel by algebra. The kernels do the like for whole regions, by other code.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, ClassVar, TypeVar

import sympy
from sympy import Expr, Symbol

from ...symbolic._arithmetic import (
    Arithmetic,
    Balls,
    Node,
    Walk,
    is_above_zero,
    is_unwieldy,
    precision,
)
from ...symbolic._calculus import Local
from ...symbolic._language import applied, op
from ...symbolic._model import NORMAL, Phi, alpha, beta
from ._error_bounds import Unsettled

T = TypeVar("T")
_MOST_TERMS = 60  # in a product of sums that is multiplied out
_BITS = (128, 1024, 8192)  # the precisions at which a comparison is tried, in turn
_KINDS = {kind.__name__: kind for kind in (*op.ELEMENTARY, *NORMAL, op.off_whole)}

Call = Callable[[Any, Expr], Expr]
# Each function as a polynomial plus a small term, in its tails. `f(g, x)` stands for g(x).
_BELOW_MINUS_ONE: dict[Any, Callable[[Call, Expr], Expr]] = {
    Phi: lambda f, x: 1 - f(Phi, -x),
    alpha: lambda f, x: f(alpha, -x) - x,
    beta: lambda f, x: sympy.expand((1 + x**2) / 2) - f(beta, -x),
    op.erfc: lambda f, x: 2 - f(op.erfc, -x),
    op.erf: lambda f, x: f(op.erfc, -x) - 1,
    op.tanh: lambda f, x: -f(op.tanh, -x),
    op.expm1: lambda f, x: f(op.exp, x) - 1,
}
_ABOVE_ONE: dict[Any, Callable[[Call, Expr], Expr]] = {
    op.erf: lambda f, x: 1 - f(op.erfc, x),
    op.tanh: lambda f, x: 1 - 2 / (1 + f(op.exp, 2 * x)),
}


class _Terms(Arithmetic[Expr]):
    """Rational functions of `names`, each of which is a function of an earlier one."""

    functions: ClassVar = _KINDS

    def __init__(self, point: Mapping[str, Fraction]) -> None:
        super().__init__({name: self.number(x) for name, x in point.items()})
        self.names: dict[Symbol, Expr] = {}
        self.walk, self._symbols = Walk(self.names), dict[Expr, Symbol]()
        self._balls = {bits: Balls({}) for bits in _BITS}

    def _named(self, value: Expr) -> Expr:
        """A symbol for the value, so that later algebra does not expand it."""
        if value.is_Atom and not is_unwieldy(value):
            return value
        if value not in self._symbols:
            self._symbols[value] = Symbol(f"term{len(self.names)}", real=True)
            self.names[self._symbols[value]] = value
        return self._symbols[value]

    def number(self, x: Fraction) -> Expr:
        return sympy.Rational(x.numerator, x.denominator)

    def pi(self) -> Expr:
        return sympy.pi

    def add(self, x: Expr, y: Expr) -> Expr:
        """x + y. A sum such as 1 − 1/(1 + e) is put over one denominator, so that its 1 cancels."""
        total = x + y
        if len(total.args) == 2 and total.is_Add and total.args[0].is_Rational:
            top, bottom = total.args[1].as_numer_denom()
            merged = top + self.multiply(total.args[0], bottom)
            if bottom.is_Add and merged.as_coeff_Add()[0] == 0:
                return merged / bottom
        return total

    def multiply(self, x: Expr, y: Expr) -> Expr:
        left, right = sympy.Add.make_args(x), sympy.Add.make_args(y)
        if len(left) * len(right) > _MOST_TERMS:
            return self._named(x) * self._named(y)
        return sympy.Add(*(a * b for a in left for b in right))

    def power(self, x: Expr, n: Fraction) -> Expr:
        if n.denominator > 1:
            root = applied(op.power, (x, sympy.Rational(1, n.denominator)))
            return applied(op.power, (self._named(root), self.number(Fraction(n.numerator))))
        return self.multiply(x, x) if n == 2 else applied(op.power, (x, self.number(n)))

    def apply(self, name: str, *args: Expr) -> Expr:
        return self._function(_KINDS[name], *args)

    def _function(self, kind: Any, x: Expr) -> Expr:
        if kind in _BELOW_MINUS_ONE and self._exceeds_one(-x):
            return _BELOW_MINUS_ONE[kind](self._function, x)
        if kind in _ABOVE_ONE and self._exceeds_one(x):
            return _ABOVE_ONE[kind](self._function, x)
        if kind is op.log1p and self._exceeds_one(-2 * x):  # x < −1/2
            return self._function(op.log, self.add(sympy.S.One, x))
        if kind is op.log and x.as_coeff_Add()[0] == 1 and not self._exceeds_one(2 - 2 * x):
            kind, x = op.log1p, x - 1  # x is 1 plus something, and is at least 1/2
        return self._named(applied(kind, [x]))

    def _exceeds_one(self, x: Expr) -> bool:
        return bool(self.compare(x - 1, strictly=True))

    def compare(self, x: Expr, strictly: bool) -> bool | None:
        for bits, balls in self._balls.items():
            with precision(bits):
                if (answer := is_above_zero(self.walk.node(x)(balls), strictly)) is not None:
                    return answer
        return None

    def either(self, choice: Expr, yes: Node, no: Node) -> Expr:
        raise Unsettled

    def rounded(self, expr: Expr, x: Expr) -> Expr:
        return self._named(x) if isinstance(expr, Local) and is_unwieldy(x) else x


class Reflection:
    """Turns a node into one with the same value at this point, when that is first asked for."""

    def __init__(self, point: Mapping[str, Fraction]) -> None:
        self._terms = _Terms(point)

    def __call__(self, node: Node) -> Node:
        def reflected(at: Arithmetic[T], /) -> T:
            return self._terms.walk.node(node(self._terms))(at)

        return reflected
