"""Rigorous values of expressions: one walk, with balls for a point and intervals for a box."""

from ._balls import Balls, ball, certainly, density, tail
from ._exact import AtPoint, is_unwieldy
from ._intervals import OVER_DENSITY, Between, Both, Indefinite, Span, Spans
from ._point import AsWritten, BallsAtPoint, enclose
from ._taylor import taylor_form
from ._turns import Turns, precision
from ._walk import Arithmetic, Node, Walk

__all__ = [
    "OVER_DENSITY",
    "Arithmetic",
    "AsWritten",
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
    "ball",
    "certainly",
    "density",
    "enclose",
    "is_unwieldy",
    "precision",
    "tail",
    "taylor_form",
]
