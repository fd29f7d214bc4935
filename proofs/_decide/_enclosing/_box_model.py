"""A user's expression and its derivatives, as functions that enclose them over a box."""

from collections import ChainMap

import sympy
from sympy import Expr, Symbol

from ....symbolic import _model as m
from ....symbolic._arithmetic import IntervalArithmetic, Node, Walk
from ....symbolic._calculus import PARTIALS, Direction, MeansCalculus, at_join, complemented
from ....symbolic._language import input_symbol
from .._boxes import Point
from .._question import Question
from ._forms import enclosing_form, with_bounded_means, with_every_form


class SharedNames:
    """The names under all of a question's expressions, so that each is enclosed once for a box."""

    def __init__(self, question: Question) -> None:
        self.question, self.calculus = question, MeansCalculus()
        self.continuous_choices: set[Expr] = set()  # those whose branches meet at each join
        self._names: dict[Symbol, Expr] = {}
        self._walk = Walk(ChainMap(self._names, question.defaults))

    def node(self, expr: Expr) -> Node:
        """A function of intervals that encloses the expression. Its names are added as needed."""
        model = self.question.base_model
        expr = with_every_form(expr, model)
        needed = self.calculus.needed([expr, m.sigma_w, m.r_w, m.S_e, m.sigma_R, m.r_R])
        new = {x: with_bounded_means(value) for x, value in needed.items() if x not in self._names}
        self._names |= new
        used = expr.free_symbols.union(*(value.free_symbols for value in new.values()))
        for symbol, partial in PARTIALS.among(used - self._names.keys()).items():
            self._names[symbol] = enclosing_form(partial, model)
            if all(left == right for left, right in (at_join(partial, k) for k in (0, 1))):
                self.continuous_choices.add(self._names[symbol])
        return self._walk.node(expr)


class BoxModel:
    """An expression and its derivatives by the box's coordinates."""

    def __init__(self, expr: Expr, shared: SharedNames) -> None:
        self._shared = shared
        self._expr = complemented(shared.calculus.resolve(expr))
        self._derivatives: dict[tuple[str, int], Expr] = {}
        self._nodes: dict[tuple[str, int], Node] = {}
        self.value = shared.node(self._expr)

    def _differentiate(self, expr: Expr, by: Symbol) -> Expr:
        """A coordinate moves the input of its name, and the stocks that depend on it."""
        rates = {stock: formula.diff(by) for stock, formula in self._shared.question.stocks}
        if by not in m.QUANTITIES.values():
            rates[by] = sympy.S.One
        differentiate = self._shared.calculus.differentiate
        terms = (rate * differentiate(expr, Direction(x)) for x, rate in rates.items() if rate != 0)
        return sympy.Add(*terms)

    def _derivative(self, name: str, order: int) -> Expr:
        if order == 0:
            return self._expr
        if (name, order) not in self._derivatives:
            lower = self._derivative(name, order - 1)
            self._derivatives[name, order] = self._differentiate(lower, input_symbol(name))
        return self._derivatives[name, order]

    def derivative(self, name: str, order: int = 1) -> Node:
        if (name, order) not in self._nodes:
            self._nodes[name, order] = self._shared.node(self._derivative(name, order))
        return self._nodes[name, order]

    def is_zero_at(self, name: str, order: int, point: Point) -> bool:
        """Whether a derivative is surely 0. One that uses the model's own names is never sure."""
        expr = self._derivative(name, order)
        is_in_inputs = all(symbol.name in point for symbol in expr.free_symbols)
        return is_in_inputs and bool(self._shared.question.as_written.enclose(expr, point) == 0)

    def is_continuous(self, spans: IntervalArithmetic) -> bool:
        """Whether all that was enclosed so far has no jump in the box, so that slopes bound it."""
        return spans.straddled <= self._shared.continuous_choices
