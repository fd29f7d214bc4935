"""Service and stock at both levels, from the distributions of the retailers' shortfalls."""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from .._records import Layout, NetworkPerformance, RetailerPerformance
from ._counts import Counts, add, mix, variable_demand
from ._memory import remembering
from ._outlook import DirectOutlook, Outlook, chances_above, stock
from ._shortfall import Shortfalls
from ._supply import supply_of


class Kept(NamedTuple):
    """How many panels and how many distributions may stay in memory."""

    panels: int
    distributions: int
    all_panels: bool = True  # whether a search never has to build one again


class Warehouse(NamedTuple):
    """Mean units. Those that are `set_aside` for an incomplete batch are among those `waiting`."""

    free: float
    set_aside: float
    waiting: float


def _in_packs(X: Counts, window: int, pack: int) -> Counts:
    """X for a window of 1, when the position is only ever a whole number of packs above r_R.

    `_shortfall` takes every position as equally likely, which lowers this retailer's stock by a
    further amount that is uniform on 0 … pack − 1. So divide by that law's generating function.
    """
    length = X.mass.size + window
    mass = np.zeros(length + -length % pack)
    mass[: X.mass.size] = X.mass
    mass[window:length] -= X.mass
    # Each column sums to 0. Summing from the nearer end keeps rounding errors out of the tails.
    columns = mass.reshape(-1, pack)
    spread, median = columns.cumsum(axis=0), int(np.argmax(np.cumsum(X.mass) >= 0.5)) // pack
    spread[median:-1] = -columns[:median:-1].cumsum(axis=0)[::-1]
    return Counts(X.first + 1 - window, spread.ravel()[: max(length - pack, 1)] * (pack / window))


class Exact:
    """The exact measures of one layout. R stands for r_w, counted in the layout's steps."""

    def __init__(self, layout: Layout, kept: Kept) -> None:
        self.layout, self.is_costly_to_revisit = layout, not kept.all_panels
        self._supply = supply_of(layout)
        self._whole = lru_cache(kept.distributions)(Shortfalls(layout, self._supply, kept.panels))
        self._variable = cache(lambda kind: variable_demand(layout.kinds[kind]))
        self._outlook = remembering(self._look, kept.distributions)

    def _look(self, kind: int, R: int) -> Outlook:
        group, step = self.layout.kinds[kind], self.layout.step
        # A part of a batch leaves when the whole would, were r_w higher by the parts behind it.
        window = step if self.layout.partial else group.Q_R
        X = self._whole(kind, R + (group.Q_R - window) // step)
        for count, before in enumerate(range(window, group.Q_R, window), 2):
            first, mass = self._whole(kind, R + (group.Q_R - window - before) // step)
            X = mix([X, Counts(first - before, mass)], [1 - 1 / count, 1 / count])
        if group.pack > 1:
            X, window = _in_packs(X, window, group.pack), 1
        if group.variable_time:
            X = add(X, self._variable(kind))
        if group.is_direct:  # its batch of 1 makes the warehouse's step 1
            free = chances_above(self._orders, R, self.layout.Q_w, group.customers.largest)
            return DirectOutlook(X, group.customers, free)
        return Outlook(X, window, group.customers)

    def outlook(self, group: int, R: int) -> Outlook:
        return self._outlook(self.layout.kind_of[group], R)

    def outlooks(self, R: int) -> list[Outlook]:
        """One for each group."""
        return [self._outlook(kind, R) for kind in self.layout.kind_of]

    @cached_property
    def _orders(self) -> Counts:
        return self._supply.orders()

    def warehouse(self, R: int) -> Warehouse:
        layout, step = self.layout, self.layout.step
        free, short = stock(self._orders, R, layout.Q_w // step, layout.lot // step)
        if layout.partial or all(kind.Q_R == step for kind in layout.kinds):
            return Warehouse(step * free, 0.0, step * short)
        waiting = 0.0
        for index, kind in enumerate(layout.kinds):
            first, mass = self._whole(index, R)
            in_transit = kind.customers.lam * kind.fixed_time
            waiting += kind.count * float(
                np.sum(mass * (first + np.arange(mass.size) - in_transit))
            )
        return Warehouse(step * free, max(waiting - step * short, 0.0), max(waiting, 0.0))

    def performance(self, R: int, r_R: Sequence[int]) -> NetworkPerformance:
        """All measures, with an entry in `retailers` for each group."""
        layout, retailers = self.layout, []
        for outlook, r in zip(self.outlooks(R), r_R, strict=True):
            on_hand, backorders = outlook.stock(r)
            retailers.append(RetailerPerformance(outlook.fill_rate(r), backorders, on_hand))
        each = list(zip(layout.groups, layout.shares, retailers, strict=True))
        free, set_aside, waiting = self.warehouse(R)
        return NetworkPerformance(
            fill_rate=min(sum(share * one.fill_rate for _, share, one in each), 1.0),
            delay=waiting / layout.lam,  # Little's law
            backorders=sum(group.count * one.backorders for group, _, one in each),
            on_hand=sum(group.count * one.on_hand for group, _, one in each),
            warehouse_on_hand=free,
            warehouse_set_aside=set_aside,
            warehouse_backorders=waiting,
            retailers=tuple(retailers),
        )
