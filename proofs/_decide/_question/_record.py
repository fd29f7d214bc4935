"""The `Question`, and what follows from its fields."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import sympy
from sympy import Expr, Symbol

from ....symbolic import _model as m
from ....symbolic._arithmetic import Arithmetic, AsWritten, Node, Walk
from ....symbolic._language import Sign, applicable_conditions, conditions, input_symbol
from ....symbolic._modelling import Model, as_model
from ....symbolic._names import PARAMETERS, defaults_of, paper_of
from .._boxes import Box, End, Point, Range
from ._coordinates import coordinates_of, symbol_names

_Value = TypeVar("_Value")


def expressions_of(signs: Sequence[Sign]) -> Expr:
    """All of them as one expression, so that they can be searched at once."""
    return sympy.Tuple(*(sign.expr for sign in signs))


def _feasibility(model: Model) -> tuple[Sign, ...]:
    """That the model's conditions have a value and hold, and that F_R has a value."""
    stated = model._conditions
    return (*conditions(expressions_of(stated)), *stated, *conditions(model._symbols["F_R"]))


@dataclass(frozen=True)
class Question:
    """Do `domain` and `claims` hold at each point of the box where all of `given` hold?

    The range of one of the paper's parameters leaves out an end at 0. A parameter of the model's
    own that has no range has its default.
    """

    claims: tuple[Sign, ...]
    domain: tuple[Sign, ...]  # what must hold for the claims to have a value
    given: tuple[Sign, ...]
    ranges: tuple[tuple[str, Range], ...]
    stocks: tuple[tuple[Symbol, Expr], ...]  # formulas for the safety stocks that are no coordinate
    model: str
    at_optimum: bool
    bounded: bool
    notes: tuple[str, ...] = ()  # what was assumed, and what was held fixed
    followed: tuple[str, ...] = ()  # what the derivatives along the optimum are taken by
    meant: str | None = None  # the claim that the user probably had in mind, if it is another

    @property
    def box(self) -> Box:
        return dict(self.ranges)

    @property
    def goals(self) -> list[Sign]:
        """All the signs to settle. Each has a value where those before it hold."""
        return list(dict.fromkeys((*self.domain, *self.claims)))

    @property
    def base_model(self) -> str:
        """The one of the paper's two models whose symbols this model keeps."""
        return paper_of(self.model)

    @property
    def defaults(self) -> dict[Symbol, Expr]:
        return {x: value for x, value in defaults_of(self.model).items() if x.name not in self.box}

    @property
    def fixed(self) -> dict[Symbol, Expr]:
        """The coordinates that have just one value."""
        return {
            input_symbol(name): sympy.Rational(low)
            for name, (low, high) in self.ranges
            if low == high
        }

    @property
    def follows_optimum(self) -> bool:
        """Whether it has a derivative along the optimum."""
        return bool(self.followed)

    @cached_property
    def has_papers_line(self) -> bool:
        """Whether F_R is the paper's on the whole of each budget line."""
        model = as_model(self.model)
        return model._keeps(m.F_R) and model._conditions == applicable_conditions(
            model._conditions, ()
        )

    @cached_property
    def fill_rate(self) -> Expr:
        return as_model(self.model)._symbols["F_R"]

    @cached_property
    def feasibility(self) -> tuple[Sign, ...]:
        """What a policy must meet to compete for the optimum."""
        return () if self.has_papers_line else _feasibility(as_model(self.model))

    @cached_property
    def as_written(self) -> AsWritten:
        """An evaluator of the user's text and the model's formulas, with no rewriting."""
        return AsWritten(self.model)

    def allows(self, name: str, x: End) -> bool:
        """Whether a coordinate may take this value."""
        low, high = self.box[name]
        if not isinstance(x, Fraction) or not low <= x <= high:
            return False
        if name == "N":
            return x.denominator == 1
        return x > 0 or name not in PARAMETERS

    def coordinates(self, *signs: Sign) -> set[str]:
        """Those that these signs depend on."""
        return coordinates_of(signs, dict(self.stocks)) - {x.name for x in self.defaults}

    def varying(self, *signs: Sign) -> list[str]:
        """The coordinates that these signs depend on, and that have more than one value."""
        used = self.coordinates(*signs)
        return [name for name, (low, high) in self.ranges if low < high and name in used]

    def has_parameter_near_zero(self, goal: Sign) -> bool:
        """Whether one comes arbitrarily near 0, where nothing can be enclosed."""
        names = self.box if self.at_optimum else self.varying(goal)
        return any(name in PARAMETERS and self.box[name][0] == 0 for name in names)

    @cached_property
    def _stock_nodes(self) -> dict[str, Node]:
        """The stocks that the box determines, as functions of its coordinates."""
        return {
            stock.name: Walk({}).node(formula)
            for stock, formula in self.stocks
            if symbol_names(formula) <= self.box.keys()
        }

    def add_stocks(self, at: Arithmetic[_Value]) -> Arithmetic[_Value]:
        """Give the stocks to an arithmetic that knows the coordinates, and return it."""
        for name, node in self._stock_nodes.items():
            at.known[name] = node(at)
        return at

    def with_stocks(self, point: Point) -> Point:
        """A point of the box, with its stocks worked out exactly."""
        values = {input_symbol(name): sympy.Rational(x) for name, x in point.items()}
        stocks = {
            stock.name: formula.xreplace(values)
            for stock, formula in self.stocks
            if stock.name in self._stock_nodes
        }
        return point | {name: Fraction(x.p, x.q) for name, x in stocks.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the fields go to a worker, since the cached properties hold closures."""
        return Question, tuple(getattr(self, field.name) for field in fields(self))
