"""How to split the stock that is left, once r_w is chosen, among the retailers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..._inputs import Floats
from ..._runtime import compiled
from .._exact import ServiceCurve
from .._records import Layout
from ._candidates import ReorderPoints

_TIE_BREAK = 1e-11  # the most fill rate that a split gives up to break a tie
_FULL = 1 - 1e-14  # a fill rate that only rounding could raise


@compiled
def _add_retailer(before: Floats, benefits: Floats, start: int, after: Floats) -> None:
    """Extend the best benefit of each total by a retailer who takes `start` + k units."""
    for total in range(min(before.size, after.size - start)):
        if total == 0 or before[total] > before[total - 1]:
            reached, had = after[total + start :], before[total]
            for k in range(min(benefits.size, reached.size)):
                value = had + benefits[k]
                reached[k] = value if value > reached[k] else reached[k]


class Splits:
    """The ways to share a total, Σ r_R ≤ `largest_total`, among the retailers at one r_w.

    A single group has no choice. Several groups, each of one retailer, are a knapsack problem,
    which dynamic programming solves for every total at once. Then no r_R goes below −Q_R, where a
    retailer already holds nothing. Going lower would pay for the others' stock with its customers'
    backorders, without end.
    """

    def __init__(self, layout: Layout, curves: Sequence[ServiceCurve], largest_total: int) -> None:
        self._layout, self._curves = layout, curves
        self._least_total = -sum(group.Q_R for group in layout.groups)
        self._spare = largest_total - self._least_total

    def fill_rate(self, r_R: ReorderPoints) -> float:
        each = zip(self._layout.shares, self._curves, r_R, strict=True)
        return sum(share * curve.fill_rate(r) for share, curve, r in each)

    def best_within(self, total: int) -> ReorderPoints | None:
        """The split with the highest fill rate, and then the least stock, if any fits a total."""
        if len(self._curves) == 1:
            return (total // self._layout.N,)
        if total < self._least_total:
            return None
        return self._split(total - self._least_total)

    def cheapest_reaching(self, level: float, among: range | None) -> ReorderPoints | None:
        """The best split of the least total that reaches a fill rate in (0, 1), if any does.

        For a single group, `among` says where to look first for its r_R.
        """
        if len(self._curves) == 1:
            return (self._curves[0].least_r_R(level, among),)
        if self._spare < 0:
            return None
        best = self._tables[-1]
        first, last = np.searchsorted(best, [level - _TIE_BREAK, level]).tolist()
        for units in range(first, min(last + 1, best.size)):
            if self.fill_rate(r_R := self._split(units)) >= level:
                return r_R
        return None

    @cached_property
    def _options(self) -> list[tuple[int, Floats]]:
        """For each retailer, its first useful number of units above −Q_R, and a benefit for each.

        A benefit is the retailer's part of the overall fill rate, less a tiny penalty for its stock
        on hand, which breaks ties.
        """
        useful, layout = [], self._layout
        for group, share, curve in zip(layout.groups, layout.shares, self._curves, strict=True):
            fill_rates, stocks = curve.tabulate()
            first = max(-group.Q_R - curve.points.start, 0)
            full = int(np.argmax(fill_rates >= min(_FULL, fill_rates.max())))
            kept = slice(first, max(full, first) + 1)
            useful.append((curve.points[first] + group.Q_R, share * fill_rates[kept], stocks[kept]))
        penalty = _TIE_BREAK / (1 + sum(stocks[-1] for _, _, stocks in useful))
        return [(start, parts - penalty * stocks) for start, parts, stocks in useful]

    @cached_property
    def _tables(self) -> list[Floats]:
        """The best benefit of the first 0, 1, … retailers, within each number of units."""
        tables = [np.zeros(1)]
        for start, benefits in self._options:
            before = tables[-1]
            after = np.zeros(min(before.size + start + benefits.size - 1, self._spare + 1))
            after[: before.size] = before
            _add_retailer(before, benefits, start, after)
            tables.append(np.maximum.accumulate(after))
        return tables

    def _split(self, units: int) -> ReorderPoints:
        """The best split of so many units above the least total, traced back through `_tables`."""
        points = []
        for k in reversed(range(len(self._curves))):
            start, benefits = self._options[k]
            before, after = self._tables[k], self._tables[k + 1]
            # Give up any units that add nothing, and then find this retailer's part of the rest.
            units = int(np.searchsorted(after, after[min(units, after.size - 1)]))
            taken = np.append(0, np.arange(start, min(start + benefits.size, units + 1)))
            left = before[np.minimum(units - taken, before.size - 1)]
            own = int(taken[np.argmax(left + np.append(0, benefits[: taken.size - 1]))])
            points.append(own - self._layout.groups[k].Q_R)
            units -= own
        return tuple(reversed(points))
