"""The one walk over an expression's tree. What each operation does is left to an arithmetic."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, ClassVar, Generic, Protocol, TypeVar, cast

import sympy
from sympy import Expr, Symbol

T = TypeVar("T")


class Node(Protocol):
    """A compiled expression: it gives its value in any arithmetic."""

    def __call__(self, at: "Arithmetic[T]", /) -> T: ...


class Arithmetic(Generic[T]):
    """One point or box, the values found there so far, and how to find more."""

    # By name. A function that is not here is computed from its definition.
    functions: ClassVar[Mapping[str, Callable[..., Any]]]

    def __init__(self, given: Mapping[str, T]) -> None:
        self.known: dict[object, T] = dict(given.items())

    def number(self, x: Fraction) -> T:
        raise NotImplementedError

    def pi(self) -> T:
        raise NotImplementedError

    def add(self, x: T, y: T) -> T:
        return cast(T, operator.add(x, y))

    def multiply(self, x: T, y: T) -> T:
        return cast(T, operator.mul(x, y))

    def power(self, x: T, n: Fraction) -> T:
        raise NotImplementedError

    def apply(self, name: str, *args: T) -> T:
        value: T = self.functions[name](*args)
        return value

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool | None:
        """Whether margin > 0, or ≥ 0; None where that is not certain."""
        raise NotImplementedError

    def either(self, choice: Expr, x: T, y: T) -> T:
        """A value that stands for both branches of a choice that is not certain."""
        raise NotImplementedError

    def rounded(self, expr: Expr, x: T) -> T:
        """A hook on the value of every subexpression."""
        return x


class Walk:
    """Compiles expressions over `names` into nodes, which share what the expressions share."""

    def __init__(self, names: Mapping[Symbol, Expr]) -> None:
        self.names = names
        self._nodes: dict[Expr, Node] = {}

    def node(self, expr: Expr) -> Node:
        if expr not in self._nodes:
            compute = self._build(expr)
            key = expr.name if expr.is_Symbol else compute

            def once(at: Arithmetic[T]) -> T:
                value = at.known.get(key)
                if value is None:
                    value = at.known[key] = at.rounded(expr, compute(at))
                return value

            self._nodes[expr] = once
        return self._nodes[expr]

    def _build(self, expr: Expr) -> Node:
        if expr.is_Symbol:
            return (
                self.node(self.names[expr])
                if expr in self.names
                else lambda at: at.known[expr.name]
            )
        if expr.is_Rational:
            exact = Fraction(expr.p, expr.q)
            return lambda at: at.number(exact)
        if expr == sympy.pi:
            return lambda at: at.pi()
        if expr == sympy.E:
            return self.node(sympy.exp(1, evaluate=False))
        if isinstance(expr, sympy.Piecewise):
            return self._branches(expr, expr.args)
        if expr.is_Pow:
            if not expr.exp.is_Rational:
                return self.node(sympy.exp(expr.exp * sympy.log(expr.base), evaluate=False))
            base, n = self.node(expr.base), Fraction(expr.exp.p, expr.exp.q)
            return lambda at: at.power(base(at), n)
        if expr.is_Add or expr.is_Mul:
            return self._fold(expr)
        return self._call(expr)

    def _fold(self, expr: Expr) -> Node:
        (first, *rest), is_sum = map(self.node, expr.args), expr.is_Add

        def fold(at: Arithmetic[T]) -> T:
            value, combine = first(at), at.add if is_sum else at.multiply
            for part in rest:
                value = combine(value, part(at))
            return value

        return fold

    def _call(self, expr: Expr) -> Node:
        name, parts = expr.func.__name__, list(map(self.node, expr.args))
        defined = self.node(expr.definition(*expr.args)) if hasattr(expr, "definition") else None

        def call(at: Arithmetic[T]) -> T:
            if defined is not None and name not in at.functions:
                return defined(at)
            return at.apply(name, *(part(at) for part in parts))

        return call

    def _branches(self, expr: Expr, pieces: tuple[Any, ...]) -> Node:
        if not pieces:
            return self.node(sympy.Pow(0, -1, evaluate=False))
        (value, condition), *later = pieces
        if condition is sympy.true:
            return self.node(value)
        holds, yes, no = self._test(condition), self.node(value), self._branches(expr, tuple(later))

        def choose(at: Arithmetic[T]) -> T:
            answer = holds(at)
            if answer is None:
                return at.either(expr, yes(at), no(at))
            return yes(at) if answer else no(at)

        return choose

    def _test(self, condition: Any) -> Callable[[Arithmetic[Any]], bool | None]:
        if isinstance(condition, sympy.And | sympy.Or):
            parts, decisive = list(map(self._test, condition.args)), condition.func == sympy.Or

            def combined(at: Arithmetic[Any]) -> bool | None:
                found = {part(at) for part in parts}
                if decisive in found:
                    return bool(decisive)
                return None if None in found else not decisive

            return combined
        margin, strictly = self.node(condition.gts - condition.lts), "=" not in condition.rel_op
        return lambda at: at.exceeds_zero(margin, strictly)
