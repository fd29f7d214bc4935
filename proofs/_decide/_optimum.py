"""Where the best policies are, for one system and budget."""

import math
from fractions import Fraction

from flint import arb

from ...numeric import System
from ...symbolic import _model as m
from ...symbolic._arithmetic import ball
from ...symbolic._names import PARAMETERS, InputError
from .._core import Rejected
from .._evidence import Line
from .._lemmas import theory
from ._question import Point, Question

PLACES = 8  # the decimals to which a witness gives an optimum
_MOST_STRETCHES = 1500


def suggested(question: Question, point: Point) -> Fraction | None:
    """r_w + Q_w at the kernels' optimum; None if they find none. Nothing is proved by it."""
    try:
        system = System(**{name: float(point[name]) for name in PARAMETERS}, model=question.paper)
        height = system.optimize(float(point["S"])).r_w + system.Q_w
    except (InputError, OverflowError):
        return None
    return None if not height < math.inf else round(Fraction(max(height, 0)), PLACES)


def enclosed(question: Question, point: Point) -> tuple[arb, Fraction] | None:
    """A ball that holds r_w + Q_w of every best policy, and its middle; None if none is found."""
    if suggested(question, point) is None:
        return None
    line = Line(theory(question.paper, m.PAPER), {name: point[name] for name in PARAMETERS})
    try:
        low, high = (Fraction(x) - line.floor for x in line.optima(point["S"], _MOST_STRETCHES))
    except (Rejected, ArithmeticError):
        return None
    if high - low > Fraction(1, 10**PLACES):  # two peaks that tie, or one that is too flat
        return None
    return ball(low).union(ball(high)), round(low, PLACES)
