"""Service and stock at both levels, from the distributions of the retailers' shortfalls."""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from .._records import Layout, NetworkPerformance, RetailerPerformance
from ._cached_method import cached_method
from ._distributions import Distribution, add, mix, variable_demand
from ._service_curve import ReserveCurve, ServiceCurve, free_stock_tail, stock
from ._shortfall import Shortfalls
from ._supply import supply_of


class CacheSizes(NamedTuple):
    """How many panels and how many distributions may stay in memory."""

    panels: int
    distributions: int
    holds_all_panels: bool = True  # if so, a search never builds a panel twice


class WarehouseStock(NamedTuple):
    """The warehouse's mean units. Those `set_aside` for a batch count as `waiting` too."""

    free: float
    set_aside: float
    waiting: float


def _in_packs(X: Distribution, window: int, pack: int) -> Distribution:
    """The shortfall for a window of 1, if the position is always whole packs above r_R.

    `_shortfall` takes every position as equally likely. That lowers such a retailer's stock by a
    further amount, uniform on 0 … pack − 1. Dividing by its generating function takes it out again.
    """
    length = X.mass.size + window
    mass = np.zeros(length + -length % pack)
    mass[: X.mass.size] = X.mass
    mass[window:length] -= X.mass
    # Each column sums to 0. Summing from the nearer end keeps rounding errors out of the tails.
    columns = mass.reshape(-1, pack)
    spread, median = columns.cumsum(axis=0), int(np.argmax(np.cumsum(X.mass) >= 0.5)) // pack
    spread[median:-1] = -columns[:median:-1].cumsum(axis=0)[::-1]
    return Distribution(
        X.first + 1 - window, spread.ravel()[: max(length - pack, 1)] * (pack / window)
    )


class Evaluator:
    """The exact measures of one layout. R stands for r_w, counted in the layout's steps."""

    def __init__(self, layout: Layout, cache_sizes: CacheSizes) -> None:
        self.layout, self.rebuilds_tables = layout, not cache_sizes.holds_all_panels
        self._supply = supply_of(layout)
        self._shortfall = lru_cache(cache_sizes.distributions)(
            Shortfalls(layout, self._supply, cache_sizes.panels)
        )
        self._variable_demand = cache(lambda kind: variable_demand(layout.kinds[kind]))
        self._curve = cached_method(self._build_curve, cache_sizes.distributions)

    def _mixed_shortfall(self, kind: int, R: int, part: int) -> Distribution:
        """The shortfall, averaged over the parts of this size in which a batch may be shipped.

        A part leaves when a whole batch would, if r_w were higher by the parts that follow it.
        """
        Q_R, step = self.layout.kinds[kind].Q_R, self.layout.step
        X = self._shortfall(kind, R + (Q_R - part) // step)
        for count, before in enumerate(range(part, Q_R, part), 2):
            first, mass = self._shortfall(kind, R + (Q_R - part - before) // step)
            X = mix([X, Distribution(first - before, mass)], [1 - 1 / count, 1 / count])
        return X

    def _build_curve(self, kind: int, R: int) -> ServiceCurve:
        group = self.layout.kinds[kind]
        window = self.layout.step if self.layout.partial else group.Q_R
        X = self._mixed_shortfall(kind, R, window)
        if group.pack > 1:
            X, window = _in_packs(X, window, group.pack), 1
        if group.variable_time:
            X = add(X, self._variable_demand(kind))
        if group.is_direct:  # its batch of 1 makes the warehouse's step 1
            free = free_stock_tail(self._orders, R, self.layout.Q_w, group.customers.largest_order)
            return ReserveCurve(X, group.customers, free)
        return ServiceCurve(X, window, group.customers)

    def curve(self, group: int, R: int) -> ServiceCurve:
        return self._curve(self.layout.kind_of[group], R)

    def curves(self, R: int) -> list[ServiceCurve]:
        """A curve for each group."""
        return [self._curve(kind, R) for kind in self.layout.kind_of]

    @cached_property
    def _orders(self) -> Distribution:
        return self._supply.orders()

    def warehouse(self, R: int) -> WarehouseStock:
        layout, step = self.layout, self.layout.step
        free, short = stock(self._orders, R, layout.Q_w // step, layout.lot // step)
        if layout.partial or all(kind.Q_R == step for kind in layout.kinds):
            return WarehouseStock(step * free, 0.0, step * short)
        # A retailer's mean shortfall is what is in transit to it, plus what waits to be shipped.
        waiting = 0.0
        for index, kind in enumerate(layout.kinds):
            first, mass = self._shortfall(index, R)
            in_transit = kind.customers.lam * kind.fixed_time
            waiting += kind.count * float(
                np.sum(mass * (first + np.arange(mass.size) - in_transit))
            )
        return WarehouseStock(step * free, max(waiting - step * short, 0.0), max(waiting, 0.0))

    def performance(self, R: int, r_R: Sequence[int]) -> NetworkPerformance:
        """All measures, with an entry in `retailers` for each group."""
        layout, retailers = self.layout, []
        for curve, r in zip(self.curves(R), r_R, strict=True):
            on_hand, backorders = curve.stock(r)
            retailers.append(RetailerPerformance(curve.fill_rate(r), backorders, on_hand))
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
