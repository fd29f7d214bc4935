"""Rigorous values of expressions.

`Walk` compiles an expression into a `Node`, which gives its value in any `Arithmetic`: Arb's balls
at a point, intervals or Taylor series over a box, or exact formulas.
"""

from ._as_written import AsWritten, BallsAtPoint, enclose
from ._balls import Balls, ball, density, is_above_zero, tail
from ._exact import AtPoint, is_unwieldy
from ._intervals import OVER_DENSITY, ArbInterval, Between, Both, Indefinite, IntervalArithmetic
from ._locks import ForkSafeLock, precision
from ._taylor import taylor_form
from ._walk import Arithmetic, Node, Walk

__all__ = [
    "OVER_DENSITY",
    "ArbInterval",
    "Arithmetic",
    "AsWritten",
    "AtPoint",
    "Balls",
    "BallsAtPoint",
    "Between",
    "Both",
    "ForkSafeLock",
    "Indefinite",
    "IntervalArithmetic",
    "Node",
    "Walk",
    "ball",
    "density",
    "enclose",
    "is_above_zero",
    "is_unwieldy",
    "precision",
    "tail",
    "taylor_form",
]
