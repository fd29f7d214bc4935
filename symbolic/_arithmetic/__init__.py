"""Rigorous values of expressions: one walk, with balls for a point and intervals for a box."""

from ._balls import Balls, ball, certainly, density, tail
from ._exact import AtPoint
from ._intervals import Between, Both, Indefinite, Span, Spans
from ._point import enclose
from ._turns import Turns, precision
from ._walk import Arithmetic, Node, Walk

__all__ = [
    "Arithmetic",
    "AtPoint",
    "Balls",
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
    "precision",
    "tail",
]
