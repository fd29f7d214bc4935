"""The highest point of each budget line, for a model that may have peaks, corners and holes.

A cell is the stretch between two samples. It is cut finer if the model has a value at only one end,
or if the slopes at its ends do not explain its change in height and it could hold the best policy.
In any other, a slope that turns from up to down brackets a peak.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._workers import spread
from ._lines import TINY, Lines, Profile, Rows, roots

_SHARES = np.linspace(0, 1, 9)  # where a cell is cut
_NARROWEST = 2.0**-50  # relative to the stocks
_POINTS_TOGETHER = 1 << 17  # enough to hide the Python around them
_SPARE_POINTS = 8192  # on one line; each jump or edge takes about 150
_CORNER = 1e-4  # of a cell's fall in slope. Across a smooth peak, only rounding is left of it


class Outcome(StrEnum):
    """What a search found. Of policies that tie to rounding, the kind listed first is chosen."""

    BOUNDARY = "boundary"
    UNBOUNDED = "unbounded"
    INTERIOR = "interior"
    EDGE = "edge"
    CORNER = "corner"
    FLAT = "flat"
    UNSETTLED = "unsettled"
    UNDEFINED = "undefined"
    NO_LEAST_BUDGET = "no least budget"


_OUTCOMES = np.array([outcome.value for outcome in Outcome])
_RANK = {outcome: rank for rank, outcome in enumerate(Outcome)}


class Optima(NamedTuple):
    """One for each line, which was sampled at `points` values of S_w, from `low` to `high`."""

    S_w: Floats
    fill_rate: Floats
    shortfall: Floats
    height: Floats
    outcome: NDArray[np.str_]
    low: Floats
    high: Floats
    points: Rows


class _Cells(NamedTuple):
    rows: Rows
    low: Floats
    high: Floats

    def where(self, chosen: NDArray[np.bool_]) -> "_Cells":
        return _Cells(self.rows[chosen], self.low[chosen], self.high[chosen])


def _cells(rows: Rows, S_w: Floats, chosen: NDArray[np.bool_]) -> _Cells:
    i, j = np.nonzero(chosen)
    return _Cells(rows[i], S_w[i, j], S_w[i, j + 1])


def _is_unexplained(at: Profile, S_w: Floats, best: Floats) -> NDArray[np.bool_]:
    """For each cell, whether something in it may be higher than its ends suggest, and than `best`.

    The trapezoid rule on the slopes should give the change in height. If it is out by a third, the
    cubic through the two ends may turn between them.
    """
    width, change = np.diff(S_w), np.diff(at.height)
    left, right = at.slope[:, :-1] * width, at.slope[:, 1:] * width
    allowed = (np.abs(left) + np.abs(right)) / 6 + at.doubt[:, :-1] + at.doubt[:, 1:]
    reach = np.maximum(at.height[:, :-1] + np.abs(left), at.height[:, 1:] + np.abs(right))
    is_explained = np.abs(change - (left + right) / 2) <= allowed
    return np.asarray((reach >= best[:, None]) & ~is_explained)


class _Search:
    """Some budget lines, and the candidates for their optima so far."""

    def __init__(self, lines: Lines, budget: Floats) -> None:
        self.lines, self.budget = lines, budget
        self.best = np.full(len(budget), -np.inf)
        self.points = np.zeros(len(budget), np.intp)
        self.is_unsettled = np.zeros(len(budget), bool)
        self.candidates: list[tuple[Rows, Floats, Rows]] = []

    def _at(self, rows: Rows, S_w: Floats) -> Profile:
        return self.lines.of(rows).along(self.budget[rows], S_w)

    def _count(self, rows: Rows, each: int) -> Rows:
        return each * np.bincount(rows, minlength=len(self.budget))

    def propose(self, rows: Rows, S_w: Floats, outcome: Outcome) -> None:
        self.candidates.append((rows, S_w, np.full(len(rows), _RANK[outcome])))

    def _look(self, rows: Rows, S_w: Floats) -> tuple[_Cells, _Cells]:
        """Sample rows of S_w. The cells that bracket a peak, and those to cut finer."""
        at = self._at(rows, S_w)
        self.points += self._count(rows, S_w.shape[1])
        has_value = ~np.isnan(at.height)
        heights = np.where(has_value, at.height, -np.inf)
        top = np.arange(len(rows)), heights.argmax(axis=1)
        np.maximum.at(self.best, rows, heights[top])
        self.propose(rows, S_w[top], Outcome.FLAT)

        is_edge = has_value[:, :-1] != has_value[:, 1:]
        is_open = is_edge | _is_unexplained(at, S_w, self.best[rows])
        is_peak = (at.slope[:, :-1] > 0) & (at.slope[:, 1:] <= 0) & ~is_open
        cells, at_edge = _cells(rows, S_w, is_open), is_edge[is_open]
        size = np.abs(cells.low) + np.abs(cells.high) + self.lines.spread[cells.rows]
        is_narrow = cells.high - cells.low <= _NARROWEST * size
        for outcome, kind in ((Outcome.EDGE, at_edge), (Outcome.CORNER, ~at_edge)):
            ended = cells.where(is_narrow & kind)
            self.propose(ended.rows, ended.low, outcome)
            self.propose(ended.rows, ended.high, outcome)
        return _cells(rows, S_w, is_peak), cells.where(~is_narrow)

    def bracket(self, rows: Rows, S_w: Floats) -> _Cells:
        """The peaks among rows of S_w. A line that would take too many points is left unsettled."""
        found = []
        while len(rows):
            peaks, cells = self._look(rows, S_w)
            found.append(peaks)
            needed = self.points + self._count(cells.rows, len(_SHARES))
            self.is_unsettled |= needed > self.lines.cells + _SPARE_POINTS
            rows, low, high = cells.where(~self.is_unsettled[cells.rows])
            S_w = np.outer(low, 1 - _SHARES) + np.outer(high, _SHARES)
        return _Cells(*map(np.concatenate, zip(*found, strict=True)))

    def climb(self, peaks: _Cells) -> tuple[Rows, Floats]:
        """Find each peak. Where the model has no value instead, give the points to search again."""
        rows, low, high = peaks
        top = roots(lambda some, S_w: self._at(rows[some], S_w[:, None]).slope[:, 0], low, high)
        S_w = np.column_stack([low, top.x, high])
        at = self._at(rows, S_w)
        is_corner = top.step > _CORNER * (at.slope[:, 0] - at.slope[:, 2])
        self.propose(rows[is_corner], top.x[is_corner], Outcome.CORNER)
        self.propose(rows[~is_corner], top.x[~is_corner], Outcome.INTERIOR)
        is_hole = np.isnan(at.height[:, 1]) & ~self.is_unsettled[rows]
        return rows[is_hole], S_w[is_hole]

    def choose(self) -> tuple[Floats, Profile, NDArray[np.str_]]:
        """Each line's best candidate: its S_w, F_R there, and what kind of point it is."""
        rows, S_w, rank = map(np.concatenate, zip(*self.candidates, strict=True))
        at = Profile(*(x[:, 0] for x in self._at(rows, S_w[:, None])))
        surely = np.full(len(self.budget), -np.inf)
        np.fmax.at(surely, rows, at.height - at.error)
        is_beaten = ~(at.height + at.error >= surely[rows])
        order = np.lexsort((S_w, rank, is_beaten, rows))
        first = order[np.searchsorted(rows[order], np.arange(len(self.budget)))]
        at, rank = Profile(*(x[first] for x in at)), rank[first]
        has_underflowed = np.minimum(np.abs(at.fill_rate), np.abs(at.shortfall)) <= TINY
        rank[has_underflowed & (at.slope == 0)] = _RANK[Outcome.FLAT]
        rank[self.is_unsettled] = _RANK[Outcome.UNSETTLED]
        rank[is_beaten[first]] = _RANK[Outcome.UNDEFINED]
        return np.where(is_beaten[first], np.nan, S_w[first]), at, _OUTCOMES[rank]


def _optima(lines: Lines, budget: Floats) -> Optima:
    search, rows, S_w = _Search(lines, budget), np.arange(len(budget)), lines.grid(budget)
    low, high = S_w[:, 0].copy(), S_w[:, -1].copy()
    search.propose(rows, low, Outcome.BOUNDARY)
    search.propose(rows, high, Outcome.UNBOUNDED)
    while len(rows):
        rows, S_w = search.climb(search.bracket(rows, S_w))
    best, at, outcome = search.choose()
    return Optima(best, at.fill_rate, at.shortfall, at.height, outcome, low, high, search.points)


def optima(lines: Lines, budget: Floats) -> Optima:
    """The best policy with r_w ≥ −Q_w that a scan of each budget line finds."""
    parts: dict[int, Optima] = {}

    def work(start: int, stop: int) -> None:
        with np.errstate(all="ignore"):
            parts[start] = _optima(lines.of(slice(start, stop)), budget[start:stop])

    spread(work, max(len(budget), 1), _POINTS_TOGETHER // lines.cells)
    return Optima(*map(np.concatenate, zip(*(parts[k] for k in sorted(parts)), strict=True)))
