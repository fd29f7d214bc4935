"""Rigorous values of expressions: one walk, with balls for a point and intervals for a box."""

from ._balls import Balls, ball, certainly, density, tail
from ._exact import AtPoint
from ._intervals import OVER_DENSITY, Between, Both, Indefinite, Span, Spans
from ._point import BallsAtPoint, as_written, enclose
from ._taylor import taylor_form
from ._turns import Turns, precision
from ._walk import Arithmetic, Node, Walk

__all__ = [
    "OVER_DENSITY",
    "Arithmetic",
    "AtPoint",
    "Balls",
    "BallsAtPoint",
    "Between",
    "Both",
    "Indefinite",
    "Node",
    "Span",
    "Spans",
    "Turns",
    "Walk",
    "as_written",
    "ball",
    "certainly",
    "density",
    "enclose",
    "precision",
    "tail",
    "taylor_form",
]
