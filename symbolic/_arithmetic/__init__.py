"""Rigorous values of expressions: one walk, with balls for a point and intervals for a box."""

from ._balls import Balls, ball, density, tail
from ._intervals import Between, Both, Indefinite, Span, Spans
from ._turns import Turns, precision
from ._walk import Arithmetic, Node, Walk

__all__ = [
    "Arithmetic",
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
    "density",
    "precision",
    "tail",
]
