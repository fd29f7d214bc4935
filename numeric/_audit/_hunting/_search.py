"""After sampling: search near the worst errors, hunt for narrow faults, and find their edges."""

import time
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ....symbolic._language import order_of
from .._measured import UNDERFLOW, Bar, Mask, Measured
from .._points import Points, Ranges, around, off_the_joins, rows_of
from .._report import Stretch
from .._subjects import Outcomes, Subject
from .._truths import Truths, truths
from ._edges import stretches
from ._hunt import hunt

_ROUNDS, _WORST = 2, 4
_SAMPLES_A_STRETCH, _MOST_STRETCHES = 300, 4
_FINELY, _COARSELY, _SPARSELY = 200, 8, 2  # points scanned, for each sample
_FAST, _SLOW = 25e-6, 250e-6  # seconds that the code takes for a point
_FEW, _MANY = 50, 1000  # points that it is timed on


def usable(bar: Bar, points: Points) -> Points:
    return off_the_joins(points) if order_of(bar.expr) else points


@dataclass(frozen=True)
class Search:
    """For one implementation. Its effort is in proportion to the number of `samples`."""

    bar: Bar
    subject: Subject
    samples: int
    seed: int
    ranges: Ranges
    executor: Executor | None

    def _compared(self, points: Points) -> tuple[Bar, Points, Truths, Outcomes]:
        points = usable(self.bar, points)
        found = truths(self.bar.expr, self.bar.model, points, self.executor, None)
        outcomes = self.subject(points) if len(points["N"]) else Outcomes(np.empty(0), [])
        return self.bar, points, found, outcomes

    def _measure(self, points: Points) -> Measured:
        return Measured.of(*self._compared(points))

    def near_the_worst(self, measured: Measured) -> Measured:
        each = min(max(self.samples // 100, 2), 100)
        for seed in range(self.seed + 1, self.seed + 1 + _ROUNDS):
            scaled = measured.errors[1]
            worst = np.argsort(np.where(np.isfinite(scaled), -scaled, 0), kind="stable")[:_WORST]
            centres = rows_of(measured.points, worst)
            near = around(self.bar.expr, centres, each, seed, self.bar.model, self.ranges)
            measured = measured.joined(self._measure(near))
        return measured

    def _seconds(self, sampled: Points, count: int) -> float:
        """For each point, in the second of two calls, since the first may compile."""
        points = {name: np.resize(x, count) for name, x in sampled.items()}
        self.subject(points)
        start = time.perf_counter()
        self.subject(points)
        return (time.perf_counter() - start) / count

    def _scanned(self, sampled: Points, takes_arrays: bool) -> int:
        seconds = self._seconds(sampled, _FEW)
        if takes_arrays and _FAST < seconds < 100 * _FAST:  # it may be the call that is slow
            seconds = self._seconds(sampled, _MANY)
        if takes_arrays and seconds <= _FAST:
            return _FINELY
        return _COARSELY if seconds <= _SLOW else _SPARSELY

    def narrow_faults(
        self, measured: Measured, sampled: Points, stable: Subject | None
    ) -> Measured:
        """Beyond where samples are drawn, a point counts only if a double can hold its value."""
        scanned = self._scanned(sampled, measured.outcomes.takes_arrays)
        suspects, is_far = hunt(self.bar, sampled, self.subject, stable, scanned, self.ranges)
        near, far = (self._measure(rows_of(suspects, rows)) for rows in (~is_far, is_far))
        sizes = np.abs(far.truths.nearest)
        return measured.joined(near).joined(far.only((UNDERFLOW < sizes) & (sizes < 1 / UNDERFLOW)))

    def _misses(self, points: Points) -> Mask:
        every = Measured(*self._compared(points))
        return every.missed & ~np.isnan(every.truths.spread)

    def edges(self, measured: Measured) -> tuple[Stretch, ...]:
        most = min(1 + self.samples // _SAMPLES_A_STRETCH, _MOST_STRETCHES)
        return stretches(measured, self._misses, self.ranges, most)
