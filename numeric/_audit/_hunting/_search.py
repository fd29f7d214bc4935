"""After sampling: search near the worst errors, hunt for narrow faults, and find their edges."""

import time
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ....symbolic._language import order_of
from .._measured import UNDERFLOW, Criterion, Mask, Measured
from .._points import Points, Ranges, around, off_the_joins, rows_of
from .._report import Stretch
from .._subjects import Outcomes, Subject
from .._truths import Truths, truths
from ._edges import stretches
from ._hunt import hunt

_ROUNDS_NEAR_WORST = 2
_CENTRES_PER_ROUND = 4
_SAMPLES_PER_STRETCH = 300
_MOST_STRETCHES = 4
# How many points are scanned for each sample, which depends on the code's seconds for a point.
_FINELY, _COARSELY, _SPARSELY = 200, 8, 2
_FAST_SECONDS, _SLOW_SECONDS = 25e-6, 250e-6
_FEW_TIMED, _MANY_TIMED = 50, 1000  # the points on which it is timed


def usable_points(criterion: Criterion, points: Points) -> Points:
    """A derivative may jump at a join of two branches, so it is judged only beside one."""
    return off_the_joins(points) if order_of(criterion.expr) else points


@dataclass(frozen=True)
class Search:
    """The searches on one subject. Their effort is in proportion to the number of `samples`."""

    criterion: Criterion
    subject: Subject
    samples: int
    seed: int
    ranges: Ranges
    executor: Executor | None

    def _compared(self, points: Points) -> tuple[Criterion, Points, Truths, Outcomes]:
        points = usable_points(self.criterion, points)
        found = truths(self.criterion.expr, self.criterion.model, points, self.executor, None)
        outcomes = self.subject(points) if len(points["N"]) else Outcomes(np.empty(0), [])
        return self.criterion, points, found, outcomes

    def _measure(self, points: Points) -> Measured:
        return Measured.of(*self._compared(points))

    def near_the_worst(self, measured: Measured) -> Measured:
        """Add the neighbours of the points with the worst finite errors."""
        each = min(max(self.samples // 100, 2), 100)
        for seed in range(self.seed + 1, self.seed + 1 + _ROUNDS_NEAR_WORST):
            scaled = measured.errors.scaled
            worst_first = np.argsort(np.where(np.isfinite(scaled), -scaled, 0), kind="stable")
            centres = rows_of(measured.points, worst_first[:_CENTRES_PER_ROUND])
            near = around(
                self.criterion.expr, centres, each, seed, self.criterion.model, self.ranges
            )
            measured = measured.joined(self._measure(near))
        return measured

    def _seconds_per_point(self, sampled: Points, count: int) -> float:
        """The subject's time for a point. It is called twice, since the first call may compile."""
        points = {name: np.resize(x, count) for name, x in sampled.items()}
        self.subject(points)
        start = time.perf_counter()
        self.subject(points)
        return (time.perf_counter() - start) / count

    def _points_per_sample(self, sampled: Points, takes_arrays: bool) -> int:
        seconds = self._seconds_per_point(sampled, _FEW_TIMED)
        if (
            takes_arrays and _FAST_SECONDS < seconds < 100 * _FAST_SECONDS
        ):  # it may be the call that is slow
            seconds = self._seconds_per_point(sampled, _MANY_TIMED)
        if takes_arrays and seconds <= _FAST_SECONDS:
            return _FINELY
        return _COARSELY if seconds <= _SLOW_SECONDS else _SPARSELY

    def narrow_faults(
        self, measured: Measured, sampled: Points, stable: Subject | None
    ) -> Measured:
        """Add the suspects from a fine scan. `stable` is our own code, to compare with.

        Beyond where samples are drawn, a point counts only if a double can hold its value.
        """
        per_sample = self._points_per_sample(sampled, measured.outcomes.takes_arrays)
        suspects, is_far = hunt(
            self.criterion, sampled, self.subject, stable, per_sample, self.ranges
        )
        near, far = (self._measure(rows_of(suspects, rows)) for rows in (~is_far, is_far))
        sizes = np.abs(far.truths.nearest)
        return measured.joined(near).joined(far.only((UNDERFLOW < sizes) & (sizes < 1 / UNDERFLOW)))

    def _misses(self, points: Points) -> Mask:
        every = Measured(*self._compared(points))
        return every.missed & ~np.isnan(every.truths.absolute_condition)

    def edges(self, measured: Measured) -> tuple[Stretch, ...]:
        most = min(1 + self.samples // _SAMPLES_PER_STRETCH, _MOST_STRETCHES)
        return stretches(measured, self._misses, self.ranges, most)
