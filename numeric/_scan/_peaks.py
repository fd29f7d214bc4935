"""The highest point of each budget line, for a model that may have peaks, corners and holes.

A cell is the stretch between two samples. It is cut finer if the model has a value at only one end,
or if the slopes at its ends do not explain its change in value and it could hold the best policy.
In any other cell, a slope that turns from up to down brackets a peak.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._workers import run_on_threads
from ._lines import TINY, Lines, Profile, Rows, roots

_CUTS = np.linspace(0, 1, 9)  # where a cell is cut, as shares of its width
_NARROWEST = 2.0**-50  # a cell this narrow, relative to the stocks, is not cut again
_POINTS_PER_TASK = 1 << 17  # enough to hide the Python around them
_MOST_EXTRA_POINTS = 8192  # on one line; each jump or edge takes about 150
# A peak is a corner if the slope jumps there by this share of its fall over the whole cell. At a
# smooth peak it jumps only by rounding.
_CORNER_SHARE = 1e-4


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
    """The optimum of each line, from a scan of `points` values of S_w from `low` to `high`."""

    S_w: Floats
    fill_rate: Floats
    shortfall: Floats
    log_odds: Floats
    outcome: NDArray[np.str_]
    low: Floats
    high: Floats
    points: Rows


class _Cells(NamedTuple):
    """Stretches of S_w from `low` to `high`, and the line that each is on."""

    rows: Rows
    low: Floats
    high: Floats

    def where(self, chosen: NDArray[np.bool_]) -> "_Cells":
        return _Cells(self.rows[chosen], self.low[chosen], self.high[chosen])


def _cells(rows: Rows, S_w: Floats, chosen: NDArray[np.bool_]) -> _Cells:
    """The chosen ones of the cells between neighbouring samples."""
    i, j = np.nonzero(chosen)
    return _Cells(rows[i], S_w[i, j], S_w[i, j + 1])


def _is_unexplained(at: Profile, S_w: Floats, best: Floats) -> NDArray[np.bool_]:
    """For each cell, whether something in it may be higher than its ends suggest, and than `best`.

    The trapezoid rule on the slopes should give the change in the log odds. If it is out by a
    third, the cubic through the two ends may turn between them.
    """
    width, change = np.diff(S_w), np.diff(at.log_odds)
    left, right = at.slope[:, :-1] * width, at.slope[:, 1:] * width
    allowed = (np.abs(left) + np.abs(right)) / 6 + at.loose_error[:, :-1] + at.loose_error[:, 1:]
    reach = np.maximum(at.log_odds[:, :-1] + np.abs(left), at.log_odds[:, 1:] + np.abs(right))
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
        """For every line, `each` times how often it occurs in `rows`."""
        return each * np.bincount(rows, minlength=len(self.budget))

    def propose(self, rows: Rows, S_w: Floats, outcome: Outcome) -> None:
        self.candidates.append((rows, S_w, np.full(len(rows), _RANK[outcome])))

    def _sample(self, rows: Rows, S_w: Floats) -> tuple[_Cells, _Cells]:
        """Sample rows of S_w. Return the cells that bracket a peak, and those to cut finer."""
        at = self._at(rows, S_w)
        self.points += self._count(rows, S_w.shape[1])
        has_value = ~np.isnan(at.log_odds)
        values = np.where(has_value, at.log_odds, -np.inf)
        top = np.arange(len(rows)), values.argmax(axis=1)
        np.maximum.at(self.best, rows, values[top])
        self.propose(rows, S_w[top], Outcome.FLAT)

        is_edge = has_value[:, :-1] != has_value[:, 1:]
        needs_cutting = is_edge | _is_unexplained(at, S_w, self.best[rows])
        is_peak = (at.slope[:, :-1] > 0) & (at.slope[:, 1:] <= 0) & ~needs_cutting
        to_cut = self._settle_narrow(_cells(rows, S_w, needs_cutting), is_edge[needs_cutting])
        return _cells(rows, S_w, is_peak), to_cut

    def _settle_narrow(self, cells: _Cells, is_edge: NDArray[np.bool_]) -> _Cells:
        """Propose the ends of the cells that are too narrow to cut, and return the other cells."""
        size = np.abs(cells.low) + np.abs(cells.high) + self.lines.orders_sd[cells.rows]
        is_narrow = cells.high - cells.low <= _NARROWEST * size
        for outcome, is_kind in ((Outcome.EDGE, is_edge), (Outcome.CORNER, ~is_edge)):
            narrow = cells.where(is_narrow & is_kind)
            self.propose(narrow.rows, narrow.low, outcome)
            self.propose(narrow.rows, narrow.high, outcome)
        return cells.where(~is_narrow)

    def bracket(self, rows: Rows, S_w: Floats) -> _Cells:
        """The cells that hold a peak. A line that would take too many points is left unsettled."""
        found = []
        while len(rows):
            peaks, cells = self._sample(rows, S_w)
            found.append(peaks)
            needed = self.points + self._count(cells.rows, len(_CUTS))
            self.is_unsettled |= needed > self.lines.cells + _MOST_EXTRA_POINTS
            rows, low, high = cells.where(~self.is_unsettled[cells.rows])
            S_w = np.outer(low, 1 - _CUTS) + np.outer(high, _CUTS)
        return _Cells(*map(np.concatenate, zip(*found, strict=True)))

    def climb(self, peaks: _Cells) -> tuple[Rows, Floats]:
        """Propose each peak. Where the model has no value there, return points to search again."""
        rows, low, high = peaks
        top = roots(lambda some, S_w: self._at(rows[some], S_w[:, None]).slope[:, 0], low, high)
        S_w = np.column_stack([low, top.x, high])
        at = self._at(rows, S_w)
        is_corner = top.jump > _CORNER_SHARE * (at.slope[:, 0] - at.slope[:, 2])
        self.propose(rows[is_corner], top.x[is_corner], Outcome.CORNER)
        self.propose(rows[~is_corner], top.x[~is_corner], Outcome.INTERIOR)
        is_hole = np.isnan(at.log_odds[:, 1]) & ~self.is_unsettled[rows]
        return rows[is_hole], S_w[is_hole]

    def choose(self) -> tuple[Floats, Profile, NDArray[np.str_]]:
        """Each line's best candidate: its S_w, F_R there, and what kind of point it is."""
        rows, S_w, rank = map(np.concatenate, zip(*self.candidates, strict=True))
        at = Profile(*(x[:, 0] for x in self._at(rows, S_w[:, None])))
        # A candidate is beaten if another is higher by more than the rounding of both.
        assured = np.full(len(self.budget), -np.inf)
        np.fmax.at(assured, rows, at.log_odds - at.error)
        is_beaten = ~(at.log_odds + at.error >= assured[rows])
        # On each line take the first of the unbeaten, by kind and then by S_w.
        order = np.lexsort((S_w, rank, is_beaten, rows))
        first = order[np.searchsorted(rows[order], np.arange(len(self.budget)))]
        at, rank = Profile(*(x[first] for x in at)), rank[first]
        has_underflowed = np.minimum(np.abs(at.fill_rate), np.abs(at.shortfall)) <= TINY
        rank[has_underflowed & (at.slope == 0)] = _RANK[Outcome.FLAT]
        rank[self.is_unsettled] = _RANK[Outcome.UNSETTLED]
        rank[is_beaten[first]] = _RANK[Outcome.UNDEFINED]
        return np.where(is_beaten[first], np.nan, S_w[first]), at, _OUTCOMES[rank]


def _optima(lines: Lines, budget: Floats) -> Optima:
    search = _Search(lines, budget)
    rows, S_w = np.arange(len(budget)), lines.grid(budget)
    low, high = S_w[:, 0].copy(), S_w[:, -1].copy()
    search.propose(rows, low, Outcome.BOUNDARY)
    search.propose(rows, high, Outcome.UNBOUNDED)
    while len(rows):
        rows, S_w = search.climb(search.bracket(rows, S_w))
    best, at, outcome = search.choose()
    return Optima(best, at.fill_rate, at.shortfall, at.log_odds, outcome, low, high, search.points)


def optima(lines: Lines, budget: Floats) -> Optima:
    """The best policy with r_w ≥ −Q_w that a scan of each budget line finds."""
    parts: dict[int, Optima] = {}

    def work(start: int, stop: int) -> None:
        with np.errstate(all="ignore"):
            parts[start] = _optima(lines.of(slice(start, stop)), budget[start:stop])

    run_on_threads(work, max(len(budget), 1), _POINTS_PER_TASK // lines.cells)
    return Optima(*map(np.concatenate, zip(*(parts[k] for k in sorted(parts)), strict=True)))
