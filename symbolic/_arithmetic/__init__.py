"""Rigorous values of expressions.

`Walk` compiles an expression into a `Node`, which gives its value in any `Arithmetic`: Arb's balls
at a point, intervals or Taylor series over a box, or exact formulas.
"""

from ._as_written import AsWritten, BallsAtPoint, enclose
from ._balls import Balls, ball, certainly, density, tail
from ._exact import AtPoint, is_unwieldy
from ._intervals import OVER_DENSITY, Between, Both, Indefinite, Span, Spans
from ._locks import Turns, precision
from ._taylor import taylor_form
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
