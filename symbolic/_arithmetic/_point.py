"""An expression as it was written, at one exact point, in Arb, until its sign is certain."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from flint import arb
from sympy import Expr

from .. import _model as m
from .._calculus import Calculus
from ._balls import Balls
from ._exact import AtPoint
from ._turns import precision
from ._walk import Node, Walk


class BallsAtPoint(AtPoint[arb], Balls):
    """Balls at a rational point, with exact arithmetic for a tie."""


@lru_cache(maxsize=256)
def as_written(expr: Expr, model: str, formulas: m.Formulas = m.PAPER) -> Node:
    """The expression on the printed formulas, with nothing rewritten."""
    calculus = Calculus(m.definitions(model, formulas))
    return Walk(calculus.names).node(calculus.as_written(expr))


def enclose(
    expr: Expr,
    point: Mapping[str, Fraction],
    model: str = "printed",
    formulas: m.Formulas = m.PAPER,
) -> arb:
    """A ball around the value: narrow, and clear of zero if any precision tried can show that.

    It means nothing unless the point meets the expression's `conditions`.
    """
    for bits in (128, 1024, 8192):
        with precision(bits):
            node, at = as_written(expr, model, formulas), BallsAtPoint(point)
            value = node(at)
            if value.is_finite() and value.rel_accuracy_bits() > 60:
                break
            if value.is_finite() and node(at.exact) == 0:
                return arb(0)
    return value
