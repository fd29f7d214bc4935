"""Simulated stand-ins for the exact measures, where those are too large to compute."""

import numpy as np

from .._exact import MOST_ENTRIES, Distribution, ServiceCurve, cached_method
from .._records import Layout, Limit, TooLarge
from .._simulation import REPLICATIONS, history, new_tallies, plan_run

MOST_CUSTOMERS = 4e8  # in all the runs of one answer, which is some tens of seconds
_USUAL_CUSTOMERS = 2_000_000  # in a run
_LEAST_AT_A_GROUP = 2000
_MOST_ENTRIES_IN_ALL = 20 * MOST_ENTRIES  # in the distributions of all the runs


def run_length(layout: Layout, r_w: int, runs: int = 1) -> int:
    """Customers for a useful run: many in all, and some at the quietest group of retailers."""
    quietest = min(group.count * group.customers.arrival_rate for group in layout.groups)
    planned = plan_run(layout, r_w)
    length = max(
        _USUAL_CUSTOMERS,
        4 * planned.least_demands,
        _LEAST_AT_A_GROUP * layout.arrival_rate / quietest,
    )
    if (total := runs * (length + REPLICATIONS * planned.warm_up)) > MOST_CUSTOMERS:
        raise TooLarge(Limit.CUSTOMERS(value=total, limit=MOST_CUSTOMERS))
    return int(length)


class ObservedCurves:
    """What customers find, in one run for each r_w. All runs share their random numbers.

    Customers arrive at random, so they find a retailer's stock in its long-run distribution.
    That moves with r_R and is otherwise the same for every r_R, so one run serves for all.
    """

    rebuilds_tables = False

    def __init__(self, layout: Layout, runs: int) -> None:
        self.layout, self._plan = layout, plan_run(layout, -layout.Q_w)
        self._demands = run_length(layout, -layout.Q_w, runs)
        widest = max(group.customers.largest_order + group.Q_R for group in layout.groups)
        if widest * len(layout.groups) * runs > _MOST_ENTRIES_IN_ALL:
            raise TooLarge(Limit.SIMULATED_SEARCH())
        self._run = cached_method(self._observe, None)

    def _observe(self, R: int) -> list[ServiceCurve]:
        """Each group's curve, from a run in which every r_R is 0."""
        layout, groups = self.layout, self.layout.groups
        policy, tallies = (R * layout.step, [0] * len(groups)), new_tallies(layout)
        group_of = np.repeat(np.arange(len(groups)), [group.count for group in groups])
        visits, net_stocks = [], []
        for chunk in history(layout, policy, self._plan, self._demands, seed=1, tallies=tallies):
            if chunk.is_measured:
                visits.append(group_of[chunk.visited].astype(np.int32))
                net_stocks.append(chunk.net_stocks.astype(np.int32))
        # With r_R = 0 and a window of 1, the net stock is 1 − X.
        visited, X = np.concatenate(visits), 1 - np.concatenate(net_stocks)
        by_group = np.split(X[np.argsort(visited)], np.cumsum(np.bincount(visited))[:-1])
        curves = []
        for group, sample in zip(groups, by_group, strict=True):
            first = int(sample.min())
            shortfall = Distribution(first, np.bincount(sample - first) / sample.size)
            curves.append(ServiceCurve(shortfall, 1, group.customers))
        return curves

    def curve(self, group: int, R: int) -> ServiceCurve:
        return self._run(R)[group]
