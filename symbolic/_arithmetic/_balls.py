"""Evaluate SymPy expressions as they are written, in Arb's rigorous ball arithmetic."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import flint
import sympy
from flint import arb
from sympy import Expr, Symbol

from .._model import Abs, Phi, alpha, beta, phi
from ._precision import ball

# Inputs by name, and then whatever has been computed from them.
Values = dict[Any, Any]
Node = Callable[[Values], Any]
STRADDLED = "straddled"  # the key of the piecewise expressions whose branch was not certain


def _density(x: arb) -> arb:
    return (-x * x / 2).exp() / (2 * arb.pi()).sqrt()


def _tail(x: arb) -> arb:
    return (x / arb(2).sqrt()).erfc() / 2


FUNCTIONS: dict[Any, Callable[..., arb]] = {
    phi: _density,
    Phi: _tail,
    Abs: abs,
    sympy.Min: arb.min,
    sympy.Max: arb.max,
    **{
        getattr(sympy, name): getattr(arb, name)
        for name in ["exp", "log", "sin", "cos", "tanh", "erf", "erfc"]
    },
}


class Balls:
    """Turns expressions over `names` into functions of `Values`. Subclasses change the arithmetic.

    A comparison of balls is true only if it is certain. Where a ball straddles a join, the result
    encloses every branch that may apply.
    """

    def __init__(self, names: Mapping[Symbol, Expr]) -> None:
        self.names = names
        self._nodes: dict[Expr, Node] = {}

    def constant(self, x: arb) -> Any:
        return x

    def rounded(self, expr: Expr, x: Any) -> Any:
        """A hook on the value of every subexpression."""
        return x

    def power(self, x: Any, n: Fraction) -> Any:
        if n.denominator > 2:
            return x ** ball(n)
        base = x.sqrt() if n.denominator == 2 else x
        product = reduce(arb.__mul__, [base] * abs(n.numerator))  # Arb's ** fails across zero
        return product if n > 0 else 1 / product

    def function(self, kind: Any) -> Callable[..., Any] | None:
        """How to apply a function; None to go through its definition."""
        return None if kind in (alpha, beta) else FUNCTIONS[kind]

    def hull(self, x: Any, y: Any) -> Any:
        return x.union(y)

    def node(self, expr: Expr) -> Node:
        if expr not in self._nodes:
            compute, rounded = self._build(expr), self.rounded
            key = expr.name if expr.is_Symbol else len(self._nodes)

            def once(values: Values) -> Any:
                value = values.get(key)
                if value is None:
                    value = values[key] = rounded(expr, compute(values))
                return value

            self._nodes[expr] = once
        return self._nodes[expr]

    def _build(self, expr: Expr) -> Node:
        if expr.is_Symbol:
            return self.node(self.names[expr]) if expr in self.names else lambda v: v[expr.name]
        if expr.is_Rational:
            exact = flint.fmpq(expr.p, expr.q)
            return lambda _: self.constant(arb(exact))
        if expr in (sympy.pi, sympy.E):
            return lambda _: self.constant(arb.pi() if expr == sympy.pi else arb(1).exp())
        if isinstance(expr, sympy.Piecewise):
            return self._branches(expr)
        if expr.is_Pow:
            if not expr.exp.is_Rational:
                return self.node(sympy.exp(expr.exp * sympy.log(expr.base), evaluate=False))
            base, n = self.node(expr.base), Fraction(expr.exp.p, expr.exp.q)
            return lambda values: self.power(base(values), n)
        first, *rest = map(self.node, expr.args)
        if expr.is_Add:
            return lambda values: reduce(lambda x, part: x + part(values), rest, first(values))
        if expr.is_Mul:
            return lambda values: reduce(lambda x, part: x * part(values), rest, first(values))
        function = self.function(expr.func)
        if function is None:
            return self.node(expr.definition(expr.args[0]))
        if not rest:
            return lambda values: function(first(values))
        return lambda values: reduce(function, (part(values) for part in rest), first(values))

    def _branches(self, expr: Expr) -> Node:
        pieces = [(self.node(value), self.condition(when)) for value, when in expr.args]

        def choose(values: Values) -> Any:
            possible = []
            for value, condition in pieces:
                holds = condition(values)
                if holds is not False:
                    possible.append(value(values))
                if holds:
                    break
            if len(possible) > 1:
                values.setdefault(STRADDLED, set()).add(expr)
            return reduce(self.hull, possible)

        return choose

    def condition(self, condition: Any) -> Callable[[Values], bool | None]:
        """A test that gives True or False where that is certain, and None otherwise."""
        if condition is sympy.true:
            return lambda _: True
        if isinstance(condition, sympy.And | sympy.Or):
            parts, decisive = list(map(self.condition, condition.args)), condition.func == sympy.Or

            def combined(values: Values) -> bool | None:
                found = {part(values) for part in parts}
                return decisive if decisive in found else None if None in found else not decisive

            return combined
        margin, strict = self.node(condition.gts - condition.lts), "=" not in condition.rel_op

        def compare(values: Values) -> bool | None:
            x = margin(values)
            return (
                True
                if (x > 0 if strict else x >= 0)
                else False
                if (x <= 0 if strict else x < 0)
                else None
            )

        return compare
