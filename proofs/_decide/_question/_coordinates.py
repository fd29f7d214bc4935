"""The coordinates of a question's box, and the safety stocks in terms of them."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from ....symbolic import _model as m
from ....symbolic._language import (
    Free,
    Quantity,
    Sign,
    input_symbol,
    inputs_of,
    order_of,
    simplified,
)
from .._boxes import Range, has_width

# At an optimum the warehouse's coordinate is r_w + Q_w: its height above the boundary r_w = −Q_w.
HEIGHT = input_symbol(Free.MARK + "(r_w + Q_w)")
# Equations (2), (3), (4) and (6), which every model shares, in terms of the inputs.
_SHARED_FORMULAS = m.written_out(
    {x: m.definitions("printed")[x] for x in (m.mu_w, m.r_w, m.r_R, m.S)}
)
# Any two of these that belong to different stages fix a policy.
_STAGE_OF = {
    m.S_w: "warehouse",
    m.r_w: "warehouse",
    m.S_R: "retailer",
    m.r_R: "retailer",
    m.S: "both",
}


def symbol_names(expr: Expr) -> set[str]:
    return {symbol.name for symbol in expr.free_symbols}


def coordinates_of(signs: Sequence[Sign], stocks: Mapping[Symbol, Expr]) -> set[str]:
    """The inputs that the signs depend on, with each of `stocks` replaced by its formula's."""
    inputs = inputs_of(sympy.Tuple(*(sign.expr + sign.proviso for sign in signs)))
    return symbol_names(sympy.Tuple(*map(input_symbol, inputs)).xreplace(stocks))


def stock_formulas(ranges: Mapping[Symbol, Range], at_optimum: bool) -> dict[Symbol, Expr]:
    """Choose two coordinates for the policy, and give S_w and S_R a formula if they are not chosen.

    At an optimum they are the height and the budget. Otherwise names that were given one value are
    preferred, and then those that were given a range.
    """
    if at_optimum:
        S_w = HEIGHT - m.Q_w - _SHARED_FORMULAS[m.mu_w]
        return {m.S_w: S_w, m.S_R: (m.S - S_w) / m.N}
    named = sorted((x for x in _STAGE_OF if x in ranges), key=lambda x: has_width(ranges[x]))
    pairs = combinations([*named, m.S_w, m.S_R], 2)
    chosen = next((x, y) for x, y in pairs if _STAGE_OF[x] != _STAGE_OF[y])
    equations = [x - _SHARED_FORMULAS[x] for x in chosen if x in _SHARED_FORMULAS]
    unknown = [x for x in (m.S_w, m.S_R) if x not in chosen]
    return dict(sympy.solve(equations, unknown, dict=True)[0]) if unknown else {}


class Linear(NamedTuple):
    slope: Expr
    intercept: Expr

    @property
    def root(self) -> Expr:
        return -self.intercept / self.slope


def linear_in(sign: Sign, symbol: Symbol, stocks: Mapping[Symbol, Expr]) -> Linear | None:
    """A sign's expression as a line in one coordinate, if it is one and its slope is not 0."""
    expr = simplified(sign.expr)
    if expr.has(sympy.Function, Quantity) or order_of(expr):
        return None
    expr = expr.xreplace(_SHARED_FORMULAS).xreplace(stocks)
    slope, numbers = expr.diff(symbol), expr.atoms() - expr.free_symbols
    if slope == 0 or slope.has(symbol) or not all(x.is_Rational for x in numbers):
        return None
    return Linear(slope, expr.xreplace({symbol: sympy.S.Zero}))
