"""Where the best policies are, and whether each budget has only one, which then cannot jump.

A policy on a budget line is named by its height, r_w + Q_w.
"""

import math
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from flint import arb

from ....symbolic import _model as m
from ....symbolic._arithmetic import ball
from ....symbolic._names import PARAMETERS
from ..._core import Rejected
from ..._evidence import Line
from ..._lemmas import theory
from .._boxes import (
    Box,
    Point,
    Range,
    box_at,
    centre,
    halves,
    has_width,
    is_bounded,
    relative_width,
)
from .._question import HEIGHT, Question
from .._signs import KnownSign, Truth
from ._scope import scope_of
from ._suggestion import OPTIMUM_DECIMALS, suggested_height

_Bracket = tuple[Fraction, Fraction]

_MOST_STRETCHES = 1500  # of one budget line, where it is the paper's
_MOST_PARTS_AT_A_POINT = 1000  # of any other line
_MOST_CORNERS = 16  # of a box, at which the kernels are asked for the optimum
_FAR = 1000  # times the optimum's height; by then a tail is beaten, if it ever is
_NEIGHBOURHOOD = Fraction(1, 10**12)  # as a share of a coordinate's value
_STEP = Fraction(1, 10**OPTIMUM_DECIMALS)


def _height_weight(heights: Range, optima: Range) -> float:
    """How urgent it is to cut a range of heights, against the other coordinates' relative widths.

    The optimum crosses `optima` as they cross their ranges. Farther off, a wider range will do.
    """
    (low, high), (first, last) = heights, optima
    if high == math.inf:
        return 2.0 if low < _FAR * (last + 1) else 0.5
    return float((high - low) / max(low - first, last - high, last - first))


def _centre_and_corners(box: Box) -> list[Point]:
    corners = islice(product(*map(dict.fromkeys, box.values())), _MOST_CORNERS)
    points = ({name: Fraction(x) for name, x in zip(box, ends, strict=True)} for ends in corners)
    return [centre(box), *points]


class Locator:
    """Finds the optima of one box of systems and budgets, examining at most `limit` parts."""

    def __init__(self, question: Question, box: Box, limit: int) -> None:
        self.question, self.scope, self.box = question, scope_of(question), box
        self.limit, self.examined = limit, 0
        # The rest of the hypotheses speak of the policy, and must not hide a rival.
        self._given = [x for x in question.given if HEIGHT.name not in question.coordinates(x)]

    def _with_neighbours(self, box: Box) -> Box:
        """A derivative looks just past the box, where any F_R but the paper's may have jumped."""
        if self.question.has_papers_line:
            return box
        wider = dict(box)
        for name in box.keys() & self.question.followed:
            low, high = (Fraction(end) for end in box[name])
            below, above = ((abs(end) or 1) * _NEIGHBOURHOOD for end in (low, high))
            wider[name] = low - below, high + above
        return wider

    def _holds_throughout(
        self, heights: Range, optima: Range, holds: Callable[[Box], bool]
    ) -> bool:
        """Whether bisection shows it at those heights. `optima` only guides the cuts."""
        whole = self.box | {HEIGHT.name: heights}
        varying = [name for name, ends in self.box.items() if has_width(ends)]
        waiting = deque([whole])
        while waiting and self.examined < self.limit:
            self.examined += 1
            box = waiting.popleft()
            is_ruled_out = self.scope.all_hold(self._given, box) is Truth.NO
            if is_ruled_out or holds(self._with_neighbours(box)):
                continue
            weights = {n: relative_width(box[n], whole[n]) for n in varying if has_width(box[n])}
            if has_width(box[HEIGHT.name]):
                weights[HEIGHT.name] = _height_weight(box[HEIGHT.name], optima)
            # The cuts may close in on an edge or a corner of the model, which no part settles.
            is_tiny = max(weights.values(), default=0) < _STEP
            if is_tiny or (parts := halves(box, whole, weights)) is None:
                return False
            waiting += parts
        return not waiting

    def _guess(self) -> Range | None:
        """The heights of the kernels' optima at the box's corners and centre, with a margin."""
        systems = {name: ends for name, ends in self.box.items() if name != HEIGHT.name}
        for name, ends in systems.items():
            if not is_bounded(ends) or (name in PARAMETERS and ends[0] == 0):
                return None
        heights = (suggested_height(self.question, at) for at in _centre_and_corners(systems))
        if not (found := [height for height in heights if height is not None]):
            return None
        low, high = min(found), max(found)
        margin = round((high - low) / 4 + high / 50, 2) + Fraction(1, 10)
        return max(round(low, 2) - margin, Fraction(0)), round(high, 2) + margin

    def _has_slope_or_is_beaten(self, slope: KnownSign, box: Box) -> bool:
        return self.scope.slope(box) is slope or self.scope.is_beaten(box)

    def heights(self) -> Range | None:
        """A range that holds every best policy, if one can be shown to.

        On each side of it, F_R must rise towards it, or be beaten.
        """
        # A parameter that is no coordinate has no neighbouring values that could be examined.
        follows_a_default = {*self.question.followed} & {x.name for x in self.question.defaults}
        if follows_a_default or (guess := self._guess()) is None:
            return None
        low, high = guess
        rises = partial(self._has_slope_or_is_beaten, KnownSign.POSITIVE)
        falls = partial(self._has_slope_or_is_beaten, KnownSign.NEGATIVE)
        if low > 0 and not self._holds_throughout((Fraction(0), low), guess, rises):
            return None
        return guess if self._holds_throughout((high, math.inf), guess, falls) else None

    def slope_at(self, height: Fraction) -> KnownSign:
        return self.scope.slope(self.box | {HEIGHT.name: (height, height)})

    def tighten(self, low: Fraction, high: Fraction) -> _Bracket:
        """Bisect around the only peak, since a derivative of the optimum magnifies the width."""
        while high - low > _STEP**3:
            middle = (low + high) / 2
            if (slope := self.slope_at(middle)) is KnownSign.UNKNOWN:
                break
            low, high = (middle, high) if slope is KnownSign.POSITIVE else (low, middle)
        return low, high

    def has_one_peak(self, heights: Range) -> bool:
        """Two peaks would have a flat point between them, at which F_R does not bend down."""

        def has_no_valley(box: Box) -> bool:
            is_sloped = self.scope.slope(box) is not KnownSign.UNKNOWN
            return is_sloped or self.scope.curvature(box) is KnownSign.NEGATIVE

        return self._holds_throughout(heights, heights, has_no_valley)


def _on_the_papers_line(question: Question, point: Point) -> _Bracket | None:
    """Bracket the optima by the paper's theorems, which bound a long stretch at once."""
    line = Line(theory(question.base_model, m.PAPER), {name: point[name] for name in PARAMETERS})
    try:
        low, high = (Fraction(x) - line.floor for x in line.optima(point["S"], _MOST_STRETCHES))
    except (Rejected, ArithmeticError):
        return None
    return (low, high) if high - low <= _STEP else None  # else two peaks tie, or one is too flat


def _on_any_line(locator: Locator, suggested: Fraction) -> _Bracket | None:
    """The only peak is on the boundary if F_R falls there, or else where its slope changes sign."""
    if (heights := locator.heights()) is None or not locator.has_one_peak(heights):
        return None
    if suggested == 0:
        is_peak = heights[0] == 0 and locator.slope_at(suggested) is KnownSign.NEGATIVE
        return (suggested, suggested) if is_peak else None
    low, high = suggested - _STEP, suggested + _STEP
    has_peak = (
        heights[0] <= low
        and high <= heights[1]
        and locator.slope_at(low) is KnownSign.POSITIVE
        and locator.slope_at(high) is KnownSign.NEGATIVE
    )
    return (low, high) if has_peak else None


class Optimum(NamedTuple):
    height: arb  # it holds that of every best policy
    rounded: Fraction  # a short decimal near it, for a witness


def enclose_optimum(question: Question, point: Point) -> Optimum | None:
    """For one system and budget, if Arb can. One that the question follows must be the only one."""
    if (suggested := suggested_height(question, point)) is None:
        return None
    whole_line = box_at(point) | {HEIGHT.name: (Fraction(0), math.inf)}
    locator = Locator(question, whole_line, _MOST_PARTS_AT_A_POINT)
    bracket = _on_the_papers_line(question, point) if question.has_papers_line else None
    if bracket is None or (question.follows_optimum and not locator.has_one_peak(bracket)):
        bracket = _on_any_line(locator, suggested)
    if bracket is None:
        return None
    low, high = locator.tighten(*bracket) if question.follows_optimum else bracket
    return Optimum(ball(low).union(ball(high)), round((low + high) / 2, OPTIMUM_DECIMALS))
