"""The one walk over an expression's tree. What each operation does is left to an arithmetic."""

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Generic, Protocol, TypeVar, cast

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._language import MOST_EXPONENT, Free, in_order, op

T = TypeVar("T")
_PAPERS = frozenset(m.QUANTITIES.values())
_DEEPEST = 60  # levels of operations, through names, that one Python call may go down


class Node(Protocol):
    """A compiled expression: it gives its value in any arithmetic."""

    def __call__(self, at: "Arithmetic[T]", /) -> T: ...


class Arithmetic(Generic[T]):
    """One point or box, the values found there so far, and how to find more."""

    # By name. A function that is not here is computed from its definition.
    functions: ClassVar[Mapping[str, Callable[..., Any]]]

    def __init__(self, given: Mapping[str, T]) -> None:
        self.known: dict[object, T] = dict(given.items())
        self.is_descending = False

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

    def call(self, name: str, parts: Sequence[Node]) -> T:
        return self.apply(name, *(part(self) for part in parts))

    def compare(self, x: T, strictly: bool) -> bool | None:
        """Whether x > 0, or x ≥ 0; None where that is not certain."""
        raise NotImplementedError

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool | None:
        return self.compare(margin(self), strictly)

    def either(self, choice: Expr, yes: Node, no: Node) -> T:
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
        self._depths: dict[Expr, int] = {}

    def node(self, expr: Expr) -> Node:
        if expr not in self._nodes:
            compute = self._named(expr) if expr in self.names else self._build(expr)
            # An input, a parameter or one of the paper's quantities may be given by its name.
            may_be_given = expr not in self.names or isinstance(expr, Free) or expr in _PAPERS
            key = expr.name if expr.is_Symbol and may_be_given else compute

            def once(at: Arithmetic[T]) -> T:
                value = at.known.get(key)
                if value is None:
                    value = at.known[key] = at.rounded(expr, compute(at))
                return value

            self._nodes[expr] = once
        return self._nodes[expr]

    def _named(self, symbol: Symbol) -> Node:
        """A long chain of names is compiled from its far end, and evaluated in stretches."""

        def uncompiled(name: Symbol) -> list[Symbol]:
            used = self.names[name].free_symbols
            return [x for x in used if x in self.names and x not in self._nodes]

        for used in in_order([symbol], uncompiled)[:-1]:
            self.node(used)
        node, depth = self.node(self.names[symbol]), self._depth(self.names[symbol])
        self._depths[symbol] = depth if depth < _DEEPEST else 0
        return node if depth < _DEEPEST else _postponable(node)

    def _depth(self, expr: Expr) -> int:
        return self._depths.get(expr, 0) + 1 + max(map(self._depth, expr.args), default=0)

    def _build(self, expr: Expr) -> Node:
        if expr.is_Symbol:
            return lambda at: at.known[expr.name]
        if expr.is_Rational:
            exact = Fraction(expr.p, expr.q)
            return lambda at: at.number(exact)
        if expr == sympy.pi:
            return lambda at: at.pi()
        if expr.is_Atom:  # NaN, or what SymPy makes of 1/0
            return self.node(op.power(0, -1))
        if isinstance(expr, sympy.Piecewise):  # the model's own, which end with a default
            tests = [(x, test) for x, any_of in expr.args for test in sympy.Or.make_args(any_of)]
            node = self.node(tests.pop()[0])
            for x, test in reversed(tests):
                gap, strictly = self.node(test.gts - test.lts), "=" not in test.rel_op
                node = _choice(expr, gap, strictly, self.node(x), node)
            return node
        if isinstance(expr, op.when):
            gap, yes, no = map(self.node, expr.args)
            return _choice(expr, gap, False, yes, no)
        if expr.is_Pow or expr.func is op.power:
            x, k = expr.args
            if k.is_Rational and abs(k.p) <= MOST_EXPONENT:
                base, n = self.node(x), Fraction(k.p, k.q)
                return lambda at: at.power(base(at), n) if n else at.number(Fraction(1))
            return self._call(op.power(x, k))
        if expr.func in (sympy.Add, sympy.Mul, op.plus, op.times):
            return self._fold(expr)
        return self._call(expr)

    def _fold(self, expr: Expr) -> Node:
        (first, *rest), is_sum = map(self.node, expr.args), expr.func in (sympy.Add, op.plus)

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
            return at.call(name, parts)

        return call


class _Postponed(Exception):
    """This node must be evaluated first, from the top of the stack."""

    def __init__(self, node: Node, at: Arithmetic[Any]) -> None:
        self.node, self.at = node, at


def _postponable(node: Node) -> Node:
    """The first such node that is entered evaluates each that it meets, and then starts again."""

    def evaluate(at: Arithmetic[T]) -> T:
        if (value := at.known.get(node)) is not None:
            return value
        if at.is_descending:
            raise _Postponed(node, at)
        at.is_descending, waiting = True, [node]
        try:
            while waiting:
                try:
                    at.known[waiting[-1]] = waiting[-1](at)
                    waiting.pop()
                except _Postponed as deeper:
                    if deeper.at is not at:
                        raise
                    waiting.append(deeper.node)
        finally:
            at.is_descending = False
        return at.known[node]

    return evaluate


def _choice(choice: Expr, gap: Node, strictly: bool, yes: Node, no: Node) -> Node:
    def choose(at: Arithmetic[T]) -> T:
        answer = at.exceeds_zero(gap, strictly)
        if answer is None:
            return at.either(choice, yes, no)
        return yes(at) if answer else no(at)

    return choose
