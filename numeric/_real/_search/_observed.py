"""Simulated stand-ins for the exact measures, where those are too large to compute."""

import numpy as np

from .._exact import MOST_ENTRIES, Counts, Outlook, remembering
from .._records import Layout, Limit, TooLarge
from .._simulation import REPLICATIONS, history, new_tallies, plan

MOST_CUSTOMERS = 4e8  # in all the runs of one answer, which is some tens of seconds
_USUAL, _LEAST_EACH = 2_000_000, 2000


def run_length(layout: Layout, r_w: int, runs: int = 1) -> int:
    """Customers for a useful run: many in all, and some at the quietest group of retailers."""
    quietest = min(group.count * group.customers.arrivals for group in layout.groups)
    planned = plan(layout, r_w)
    length = max(_USUAL, 4 * planned.needed, _LEAST_EACH * layout.arrivals / quietest)
    if (total := runs * (length + REPLICATIONS * planned.warm_up)) > MOST_CUSTOMERS:
        raise TooLarge(Limit.CUSTOMERS(value=total, limit=MOST_CUSTOMERS))
    return int(length)


class Observed:
    """What customers find, in one run for each r_w. All runs share their random numbers.

    Customers arrive at random, so they find a retailer's stock in its long-run distribution.
    That moves with r_R and is otherwise the same for every r_R, so one run serves for all.
    """

    is_costly_to_revisit = False

    def __init__(self, layout: Layout, runs: int) -> None:
        self.layout, self._plan = layout, plan(layout, -layout.Q_w)
        self._demands = run_length(layout, -layout.Q_w, runs)
        widest = max(group.customers.largest + group.Q_R for group in layout.groups)
        if widest * len(layout.groups) * runs > 20 * MOST_ENTRIES:
            raise TooLarge(Limit.SIMULATED_SEARCH())
        self._run = remembering(self._observe, None)

    def _observe(self, R: int) -> list[Outlook]:
        layout, tallies = self.layout, new_tallies(self.layout)
        groups, policy = layout.groups, (R * layout.step, [0] * len(layout.groups))
        places = np.repeat(np.arange(len(groups)), [group.count for group in groups])
        visited, found = [], []
        for stretch in history(layout, policy, self._plan, self._demands, 1, tallies):
            if stretch.is_measured:
                visited.append(places[stretch.visited].astype(np.int32))
                found.append(stretch.found.astype(np.int32))
        at, short = np.concatenate(visited), 1 - np.concatenate(found)
        by_group = np.split(short[np.argsort(at)], np.cumsum(np.bincount(at))[:-1])
        return [
            Outlook(Counts(int(x.min()), np.bincount(x - x.min()) / x.size), 1, group.customers)
            for group, x in zip(groups, by_group, strict=True)
        ]

    def outlook(self, group: int, R: int) -> Outlook:
        return self._run(R)[group]
