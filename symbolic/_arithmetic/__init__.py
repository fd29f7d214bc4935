"""Rigorous values of expressions, in Arb: balls at a point, and intervals over a box."""

from ._balls import STRADDLED, Balls, Node, Values
from ._intervals import Between, Both, Indefinite, Span, Spans
from ._precision import ball, precision

__all__ = [
    "STRADDLED",
    "Balls",
    "Between",
    "Both",
    "Indefinite",
    "Node",
    "Span",
    "Spans",
    "Values",
    "ball",
    "precision",
]
