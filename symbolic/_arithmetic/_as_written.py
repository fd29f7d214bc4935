"""Evaluate an expression as it was written, at one exact point, at a rising precision in Arb."""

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
from ._locks import precision
from ._walk import Node, Walk

_PRECISIONS = (128, 1024, 8192)  # These are tried in turn, in bits,
_ENOUGH_BITS = 60  # until the value has more correct bits than this.


class BallsAtPoint(AtPoint[arb], Balls):
    """Balls at a rational point, with exact arithmetic for a comparison that they cannot settle."""


class AsWritten:
    """Evaluates expressions by a model's own formulas, with nothing rewritten.

    A parameter that a point leaves out has its default. Use the nodes under `precision`.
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
        for bits in _PRECISIONS:
            with precision(bits):
                node, at = self.node(expr), BallsAtPoint(point)
                value = node(at)
                if value.is_finite() and value.rel_accuracy_bits() > _ENOUGH_BITS:
                    break
                if value.is_finite() and node(at.exact) == 0:
                    return arb(0)
        return value


@lru_cache(maxsize=256)
def _evaluator_for(expr: Expr, model: str, formulas: m.Formulas) -> AsWritten:
    """One for each expression, so that its nodes are freed when it leaves the cache."""
    return AsWritten(model, formulas)


def enclose(
    expr: Expr,
    point: Mapping[str, Fraction],
    model: str = "printed",
    formulas: m.Formulas = m.PAPER,
) -> arb:
    """`AsWritten.enclose`, for an expression on its own."""
    return _evaluator_for(expr, model, formulas).enclose(expr, point)
