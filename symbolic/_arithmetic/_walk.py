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
_PAPERS_QUANTITIES = frozenset(m.QUANTITIES.values())
# Evaluation recurses through about this many levels of operations, and postpones any that are
# deeper. That keeps a long chain of names within Python's limit on recursion.
_DEEPEST = 60


class Node(Protocol):
    """A compiled expression: it gives its value in any arithmetic."""

    def __call__(self, at: "Arithmetic[T]", /) -> T: ...


class Arithmetic(Generic[T]):
    """A kind of number and its operations, together with the values at one point or box.

    `known` starts with the inputs, by name, and gains the value of each node that is evaluated.
    """

    # The functions, by name. One that is not here is computed from its definition.
    functions: ClassVar[Mapping[str, Callable[..., Any]]]

    def __init__(self, given: Mapping[str, T]) -> None:
        self.known: dict[object, T] = dict(given.items())
        self.can_postpone = False  # See `_postponable`.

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
        """A function of values."""
        value: T = self.functions[name](*args)
        return value

    def call(self, name: str, parts: Sequence[Node]) -> T:
        """A function of nodes, which an arithmetic may choose how to evaluate."""
        return self.apply(name, *(part(self) for part in parts))

    def compare(self, x: T, strictly: bool) -> bool | None:
        """Whether x > 0, or unless `strictly` x ≥ 0. It is None where that is not certain."""
        raise NotImplementedError

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool | None:
        """`compare` for a node, which an arithmetic may also evaluate in another way."""
        return self.compare(margin(self), strictly)

    def either(self, choice: Expr, yes: Node, no: Node) -> T:
        """A value that stands for both branches of a choice that is not certain."""
        raise NotImplementedError

    def rounded(self, expr: Expr, x: T) -> T:
        """The value to keep for a subexpression that came out as x."""
        return x


class Walk:
    """Compiles expressions into nodes. `names` gives the formulas of symbols that are not inputs.

    Equal subexpressions share a node, and so are evaluated only once at a point.
    """

    def __init__(self, names: Mapping[Symbol, Expr]) -> None:
        self.names = names
        self._nodes: dict[Expr, Node] = {}
        self._depths: dict[Expr, int] = {}

    def node(self, expr: Expr) -> Node:
        if expr not in self._nodes:
            compute = self._build_name(expr) if expr in self.names else self._build(expr)
            # An input, a parameter or one of the paper's quantities may be given by its name.
            may_be_given = (
                expr not in self.names or isinstance(expr, Free) or expr in _PAPERS_QUANTITIES
            )
            key = expr.name if expr.is_Symbol and may_be_given else compute

            def once(at: Arithmetic[T]) -> T:
                value = at.known.get(key)
                if value is None:
                    value = at.known[key] = at.rounded(expr, compute(at))
                return value

            self._nodes[expr] = once
        return self._nodes[expr]

    def _build_name(self, symbol: Symbol) -> Node:
        """The names that it uses are compiled first, so that a long chain needs no recursion."""

        def uncompiled(name: Symbol) -> list[Symbol]:
            used = self.names[name].free_symbols
            return [x for x in used if x in self.names and x not in self._nodes]

        for used in in_order([symbol], uncompiled)[:-1]:
            self.node(used)
        node, depth = self.node(self.names[symbol]), self._depth(self.names[symbol])
        if depth < _DEEPEST:
            self._depths[symbol] = depth
            return node
        self._depths[symbol] = 0
        return _postponable(node)

    def _depth(self, expr: Expr) -> int:
        """How deep its evaluation recurses before it meets a node that can be postponed."""
        return self._depths.get(expr, 0) + 1 + max(map(self._depth, expr.args), default=0)

    def _build(self, expr: Expr) -> Node:
        if expr.is_Symbol:
            return lambda at: at.known[expr.name]
        if expr.is_Rational:
            exact = Fraction(expr.p, expr.q)
            return lambda at: at.number(exact)
        if expr == sympy.pi:
            return lambda at: at.pi()
        if expr.is_Atom:  # It is NaN, or what SymPy makes of 1/0.
            return self.node(op.power(0, -1))
        if isinstance(expr, sympy.Piecewise):
            return self._build_piecewise(expr)
        if isinstance(expr, op.when):
            gap, yes, no = map(self.node, expr.args)
            return _choice(expr, gap, yes, no, strictly=False)
        if expr.is_Pow or expr.func is op.power:
            return self._build_power(*expr.args)
        if expr.func in (sympy.Add, sympy.Mul, op.plus, op.times):
            return self._build_sum_or_product(expr)
        return self._build_call(expr)

    def _build_piecewise(self, expr: Expr) -> Node:
        """It is one of the model's own, whose tests are inequalities and end with a default."""
        cases = [(x, test) for x, any_of in expr.args for test in sympy.Or.make_args(any_of)]
        default, _ = cases.pop()
        node = self.node(default)
        for value, test in reversed(cases):
            gap, strictly = self.node(test.gts - test.lts), test.rel_op in ("<", ">")
            node = _choice(expr, gap, self.node(value), node, strictly=strictly)
        return node

    def _build_power(self, x: Expr, k: Expr) -> Node:
        if not (k.is_Rational and abs(k.p) <= MOST_EXPONENT):
            return self._build_call(op.power(x, k))
        base, n = self.node(x), Fraction(k.p, k.q)
        if n == 0:
            return lambda at: at.number(Fraction(1))
        return lambda at: at.power(base(at), n)

    def _build_sum_or_product(self, expr: Expr) -> Node:
        first, *rest = map(self.node, expr.args)
        is_sum = expr.func in (sympy.Add, op.plus)

        def fold(at: Arithmetic[T]) -> T:
            value, combine = first(at), at.add if is_sum else at.multiply
            for part in rest:
                value = combine(value, part(at))
            return value

        return fold

    def _build_call(self, expr: Expr) -> Node:
        name, parts = expr.func.__name__, list(map(self.node, expr.args))
        defined = self.node(expr.definition(*expr.args)) if hasattr(expr, "definition") else None

        def call(at: Arithmetic[T]) -> T:
            if defined is not None and name not in at.functions:
                return defined(at)
            return at.call(name, parts)

        return call


class _Postponed(Exception):
    """Unwinds the stack, so that this node can be evaluated first from a shallow one."""

    def __init__(self, node: Node, at: Arithmetic[Any]) -> None:
        self.node, self.at = node, at


def _postponable(node: Node) -> Node:
    """The same node, made to keep the stack shallow.

    The outermost such node runs a loop. Any other that has no value yet raises `_Postponed`. The
    loop then evaluates that one, and tries again the one that needed it.
    """

    def evaluate(at: Arithmetic[T]) -> T:
        if (value := at.known.get(node)) is not None:
            return value
        if at.can_postpone:
            raise _Postponed(node, at)
        at.can_postpone, waiting = True, [node]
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
            at.can_postpone = False
        return at.known[node]

    return evaluate


def _choice(choice: Expr, gap: Node, yes: Node, no: Node, *, strictly: bool) -> Node:
    """A node that evaluates only the branch that applies, if it is certain which does."""

    def choose(at: Arithmetic[T]) -> T:
        answer = at.exceeds_zero(gap, strictly)
        if answer is None:
            return at.either(choice, yes, no)
        return yes(at) if answer else no(at)

    return choose
