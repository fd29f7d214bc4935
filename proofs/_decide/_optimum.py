"""Where the best policies are, and whether each budget has only one, which then cannot jump."""

import math
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from itertools import islice, product

from flint import arb

from ...symbolic import _model as m
from ...symbolic._arithmetic import ball
from ...symbolic._names import PARAMETERS
from .._core import Rejected
from .._evidence import Line
from .._lemmas import theory
from ._parts import centre, halves, only, share
from ._question import HEIGHT, Box, End, Point, Question, Range, is_bounded
from ._scope import PLACES, scope_of, suggested

_MOST_STRETCHES, _MOST_PARTS_AT_A_POINT, _MOST_CORNERS = 1500, 1000, 16
_FAR = 1000  # times the optimum's height; by then a tail is beaten, if it ever is
_BESIDE = Fraction(1, 10**12)
_STEP = Fraction(1, 10**PLACES)


def _weight(low: End, high: End, near: Range) -> float:
    """Of a range of heights, against the shares of the other coordinates.

    The optimum crosses `near` as they cross their ranges. Farther off, a wider range will do.
    """
    if high == math.inf:
        return 2.0 if low < _FAR * (near[1] + 1) else 0.5
    return float((high - low) / max(low - near[0], near[1] - high, near[1] - near[0]))


class Locator:
    """For one box of systems and budgets. It examines at most `limit` parts in all."""

    def __init__(self, question: Question, box: Box, limit: int) -> None:
        self.question, self.scope, self.box = question, scope_of(question), box
        self.limit, self.examined = limit, 0
        self.moving = [name for name, (low, high) in box.items() if low < high]
        # The rest of the hypotheses speak of the policy, and must not hide a rival.
        self._given = [x for x in question.given if HEIGHT.name not in question.coordinates(x)]

    def _with_neighbours(self, box: Box) -> Box:
        """A derivative looks just past the box, where any F_R but the paper's may have jumped."""
        if self.question.has_papers_line:
            return box
        wider = dict(box)
        for name in box.keys() & self.question.followed:
            low, high = (Fraction(end) for end in box[name])
            wider[name] = low - (abs(low) or 1) * _BESIDE, high + (abs(high) or 1) * _BESIDE
        return wider

    def _everywhere(self, heights: Range, near: Range, holds: Callable[[Box], bool]) -> bool:
        whole = self.box | {HEIGHT.name: heights}
        waiting = deque([whole])
        while waiting and self.examined < self.limit:
            self.examined += 1
            box = waiting.popleft()
            if self.scope.met(self._given, box) is False or holds(self._with_neighbours(box)):
                continue
            weights = {n: share(box[n], whole[n]) for n in self.moving if box[n][0] < box[n][1]}
            if (low := box[HEIGHT.name][0]) < (high := box[HEIGHT.name][1]):
                weights[HEIGHT.name] = _weight(low, high, near)
            is_point = max(weights.values(), default=0) < _STEP  # such as an edge or a corner
            if is_point or not (parts := halves(box, whole, weights)):
                return False
            waiting += parts
        return not waiting

    def _guess(self) -> Range | None:
        """The kernels' optima at the box's corners and centre, with a margin."""
        others = {name: ends for name, ends in self.box.items() if name != HEIGHT.name}
        if not all(
            is_bounded(ends) and (ends[0] or n not in PARAMETERS) for n, ends in others.items()
        ):
            return None
        corners = islice(product(*map(dict.fromkeys, others.values())), _MOST_CORNERS)
        points = [
            centre(others),
            *({n: Fraction(x) for n, x in zip(others, ends, strict=True)} for ends in corners),
        ]
        if not (
            found := [x for x in (suggested(self.question, at) for at in points) if x is not None]
        ):
            return None
        low, high = min(found), max(found)
        margin = round((high - low) / 4 + high / 50, 2) + Fraction(1, 10)
        return max(round(low, 2) - margin, Fraction(0)), round(high, 2) + margin

    def heights(self) -> Range | None:
        """A range of r_w + Q_w that holds every best policy; None if none is shown to."""
        is_unseen = {*self.question.followed} & {x.name for x in self.question.defaults}
        if is_unseen or (guess := self._guess()) is None:
            return None
        (low, high), scope = guess, self.scope

        def leads_in(way: int) -> Callable[[Box], bool]:
            return lambda box: scope.sign_along_line(1, box) == way or scope.is_beaten(box)

        on_the_left = low == 0 or self._everywhere((Fraction(0), low), guess, leads_in(1))
        return (
            guess
            if on_the_left and self._everywhere((high, math.inf), guess, leads_in(-1))
            else None
        )

    def slope_at(self, height: Fraction) -> int:
        return self.scope.sign_along_line(1, self.box | {HEIGHT.name: (height, height)})

    def closer(self, low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
        """Around the only peak. A derivative of the optimum magnifies the width many times."""
        while high - low > _STEP**3 and (slope := self.slope_at(middle := (low + high) / 2)):
            low, high = (middle, high) if slope > 0 else (low, middle)
        return low, high

    def has_one_peak(self, heights: Range) -> bool:
        """Two would have a flat point between them, at which F_R does not bend down."""
        sign = self.scope.sign_along_line
        return self._everywhere(heights, heights, lambda box: sign(1, box) != 0 or sign(2, box) < 0)


def _on_the_papers_line(question: Question, point: Point) -> tuple[Fraction, Fraction] | None:
    """Its theorems bound a long stretch at once."""
    line = Line(theory(question.paper, m.PAPER), {name: point[name] for name in PARAMETERS})
    try:
        low, high = (Fraction(x) - line.floor for x in line.optima(point["S"], _MOST_STRETCHES))
    except (Rejected, ArithmeticError):
        return None
    return (low, high) if high - low <= _STEP else None  # else two peaks tie, or one is too flat


def _on_any_line(locator: Locator, height: Fraction) -> tuple[Fraction, Fraction] | None:
    """The only peak is on the boundary if F_R falls there, or else where its slope changes sign."""
    slope = locator.slope_at
    if (heights := locator.heights()) is None or not locator.has_one_peak(heights):
        return None
    if not height:
        return (height, height) if heights[0] == 0 and slope(height) < 0 else None
    low, high = height - _STEP, height + _STEP
    return (
        (low, high)
        if heights[0] <= low and high <= heights[1] and slope(low) > 0 > slope(high)
        else None
    )


def enclosed(question: Question, point: Point) -> tuple[arb, Fraction] | None:
    """A ball that holds r_w + Q_w of every best policy, and a round number near it, or None.

    If the question follows the optimum, there is just one best policy.
    """
    if (height := suggested(question, point)) is None:
        return None
    box = only(point) | {HEIGHT.name: (Fraction(0), math.inf)}
    locator = Locator(question, box, _MOST_PARTS_AT_A_POINT)
    ends = _on_the_papers_line(question, point) if question.has_papers_line else None
    if not ends or (question.follows_optimum and not locator.has_one_peak(ends)):
        ends = _on_any_line(locator, height)
    if ends and question.follows_optimum:
        ends = locator.closer(*ends)
    return ends and (ball(ends[0]).union(ball(ends[1])), round(sum(ends) / Fraction(2), PLACES))
