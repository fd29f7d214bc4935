"""An expression as it was written, at one exact point, in Arb, until its sign is certain."""

from collections import ChainMap
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from flint import arb
from sympy import Expr

from .. import _model as m
from .._calculus import Calculus
from .._names import defaults_of, paper_of
from ._balls import Balls
from ._exact import AtPoint
from ._turns import precision
from ._walk import Node, Walk


class BallsAtPoint(AtPoint[arb], Balls):
    """Balls at a rational point, with exact arithmetic for a tie."""


class AsWritten:
    """Expressions on a model's own formulas, with nothing rewritten. Use it under `precision`.

    A parameter that a point leaves out has its default.
    """

    def __init__(self, model: str, formulas: m.Formulas = m.PAPER) -> None:
        self._calculus = Calculus(m.definitions(paper_of(model), formulas))
        self._walk = Walk(ChainMap(self._calculus.names, defaults_of(model)))
        self._nodes: dict[Expr, Node] = {}

    def node(self, expr: Expr) -> Node:
        if expr not in self._nodes:
            self._nodes[expr] = self._walk.node(self._calculus.as_written(expr))
        return self._nodes[expr]

    def enclose(self, expr: Expr, point: Mapping[str, Fraction]) -> arb:
        """A ball around the value: narrow, and clear of zero if any precision tried can show that.

        It means nothing unless the point meets the expression's `conditions`.
        """
        for bits in (128, 1024, 8192):
            with precision(bits):
                node, at = self.node(expr), BallsAtPoint(point)
                value = node(at)
                if value.is_finite() and value.rel_accuracy_bits() > 60:
                    break
                if value.is_finite() and node(at.exact) == 0:
                    return arb(0)
        return value


@lru_cache(maxsize=256)
def _for_one(expr: Expr, model: str, formulas: m.Formulas) -> AsWritten:
    return AsWritten(model, formulas)


def enclose(
    expr: Expr,
    point: Mapping[str, Fraction],
    model: str = "printed",
    formulas: m.Formulas = m.PAPER,
) -> arb:
    """`AsWritten.enclose`, for an expression on its own."""
    return _for_one(expr, model, formulas).enclose(expr, point)
