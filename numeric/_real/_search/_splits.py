"""How to split the stock that is left, once r_w is chosen, among the retailers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..._inputs import Floats
from ..._runtime import compiled
from .._exact import Outlook
from .._records import Layout

Points = tuple[int, ...]  # a reorder point for each group
_NUDGE = 1e-11  # the most fill rate that a split gives up to break a tie
_FULL = 1 - 1e-14  # a fill rate that only rounding could raise


@compiled
def _spend(before: Floats, gains: Floats, start: int, after: Floats) -> None:
    """Let one more retailer take `start` + k units for `gains[k]`, from each total."""
    for total in range(min(before.size, after.size - start)):
        if total == 0 or before[total] > before[total - 1]:
            reached, had = after[total + start :], before[total]
            for k in range(min(gains.size, reached.size)):
                value = had + gains[k]
                reached[k] = value if value > reached[k] else reached[k]


class Splits:
    """A total is Σ r_R over all retailers, and is at most `most`.

    One group has no choice. Several, each of one retailer, are a knapsack, solved for every total
    at once. Then no r_R goes below −Q_R. There a retailer already holds nothing, and going lower
    would pay for the others' stock with its customers' backorders, without end.
    """

    def __init__(self, layout: Layout, outlooks: Sequence[Outlook], most: int) -> None:
        self._layout, self._outlooks = layout, outlooks
        self._least = -sum(group.Q_R for group in layout.groups)
        self._spare = most - self._least

    def fill_rate(self, r_R: Points) -> float:
        each = zip(self._layout.shares, self._outlooks, r_R, strict=True)
        return sum(share * outlook.fill_rate(r) for share, outlook, r in each)

    def fullest(self, total: int) -> Points | None:
        """The highest fill rate within a total, if any split fits. Of equals, the least stock."""
        if len(self._outlooks) == 1:
            return (total // self._layout.N,)
        return None if total < self._least else self._split(total - self._least)

    def cheapest(self, level: float, among: range | None) -> Points | None:
        """The fullest split of the least total that reaches a fill rate in (0, 1), if one does."""
        if len(self._outlooks) == 1:
            return (self._outlooks[0].needed(level, among),)
        if self._spare < 0:
            return None
        best = self._tables[-1]
        first, last = np.searchsorted(best, [level - _NUDGE, level]).tolist()
        for units in range(first, min(last + 1, best.size)):
            if self.fill_rate(r_R := self._split(units)) >= level:
                return r_R
        return None

    @cached_property
    def _gains(self) -> list[tuple[int, Floats]]:
        """For each retailer, a number of units above −Q_R, and what it and each one more gains."""
        curves, layout = [], self._layout
        for group, share, outlook in zip(layout.groups, layout.shares, self._outlooks, strict=True):
            fill_rates, stocks = outlook.curves()
            first = max(-group.Q_R - outlook.points.start, 0)
            useful = slice(
                first, max(int(np.argmax(fill_rates >= min(_FULL, fill_rates.max()))), first) + 1
            )
            curves.append(
                (outlook.points[first] + group.Q_R, share * fill_rates[useful], stocks[useful])
            )
        nudge = _NUDGE / (1 + sum(stocks[-1] for *_, stocks in curves))
        return [(start, rates - nudge * stocks) for start, rates, stocks in curves]

    @cached_property
    def _tables(self) -> list[Floats]:
        """The most that the first 0, 1, … retailers can gain from at most each number of units."""
        tables = [np.zeros(1)]
        for start, gains in self._gains:
            before = tables[-1]
            after = np.zeros(min(before.size + start + gains.size - 1, self._spare + 1))
            after[: before.size] = before
            _spend(before, gains, start, after)
            tables.append(np.maximum.accumulate(after))
        return tables

    def _split(self, units: int) -> Points:
        points = []
        for k in reversed(range(len(self._outlooks))):
            (start, gains), before, after = self._gains[k], self._tables[k], self._tables[k + 1]
            units = int(np.searchsorted(after, after[min(units, after.size - 1)]))
            taken = np.append(0, np.arange(start, min(start + gains.size, units + 1)))
            left = before[np.minimum(units - taken, before.size - 1)]
            own = int(taken[np.argmax(left + np.append(0, gains[: taken.size - 1]))])
            points.append(own - self._layout.groups[k].Q_R)
            units -= own
        return tuple(reversed(points))
