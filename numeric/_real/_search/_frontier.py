"""Every policy of a layout that no other beats on both investment and fill rate."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from ..._knapsack import Menu, efficient, steps
from .._exact import Exact, Outlook, plan_search
from .._records import Group, Layout
from ._answers import every_r_w
from ._optimum import TIE

_NEGLIGIBLE = 1e-12  # a fill rate, or a chance of waiting
_MOST_AT_ONCE, _MOST_IN_ALL = 200_000, 5_000_000  # combinations of the retailers' reorder points


class Costs(NamedTuple):
    """The value of a unit at the warehouse, and at each group's retailers."""

    warehouse: float
    groups: Sequence[float]


class Frontier(NamedTuple):
    """Policies by the rising value of their `stocks`. A row of `points` is r_w, and each r_R.

    Unless it `is_complete`, it lacks some policies that lie under its concave hull.
    """

    stocks: Floats
    fill_rates: Floats
    points: NDArray[np.int32]
    is_complete: bool = True

    def only(self, places: NDArray[np.int64]) -> "Frontier":
        stocks, fill_rates, points, is_complete = self
        return Frontier(stocks[places], fill_rates[places], points[places], is_complete)

    def pruned(self) -> "Frontier":
        return self.only(efficient(self.stocks, self.fill_rates))


def _joined(parts: Sequence[Frontier]) -> Frontier:
    stocks, fill_rates, points, complete = zip(*parts, strict=True)
    return Frontier(
        np.concatenate(stocks), np.concatenate(fill_rates), np.concatenate(points), all(complete)
    ).pruned()


def _of_group(group: Group, share: float, outlook: Outlook, floor: float, cost: float) -> Frontier:
    """Its part of the fill rate and of the stock, at each r_R that is worth considering."""
    fill_rates, stocks = outlook.curves()
    first = outlook.needed(max(floor, _NEGLIGIBLE)) - outlook.points.start
    last = max(int(np.argmax(fill_rates >= min(1 - _NEGLIGIBLE, fill_rates.max()))), first)
    places = np.arange(first - (floor == 0), last + 1)
    stocks, fill_rates, points = stocks[places], fill_rates[places], outlook.points.start + places
    if floor == 0:
        stocks[0], fill_rates[0], points[0] = 0, outlook.fill_rate(-group.Q_R), -group.Q_R
    return Frontier(
        group.count * cost * stocks, share * fill_rates, points[:, None].astype(np.int32)
    )


def _sum(x: Frontier, y: Frontier) -> Frontier:
    stocks = np.add.outer(x.stocks, y.stocks).ravel()
    fill_rates = np.add.outer(x.fill_rates, y.fill_rates).ravel()
    kept = efficient(stocks, fill_rates)
    points = np.hstack([x.points[kept // y.stocks.size], y.points[kept % y.stocks.size]])
    return Frontier(stocks[kept], fill_rates[kept], points)


def _hull_of_sum(each: Sequence[Frontier]) -> Frontier:
    each = [one.pruned() for one in each]
    hull = steps([Menu(one.stocks, one.fill_rates) for one in each])
    picks = np.zeros((hull.menus.size + 1, len(each)), np.int64)
    picks[np.arange(hull.menus.size) + 1, hull.menus] = hull.options
    chosen = [one.only(k) for one, k in zip(each, np.maximum.accumulate(picks).T, strict=True)]
    stocks, fill_rates, points, _ = zip(*chosen, strict=True)
    return Frontier(np.sum(stocks, 0), np.sum(fill_rates, 0), np.hstack(points), False)


def _at_each_r_w(layout: Layout, floors: Sequence[float], costs: Costs) -> Iterator[Frontier]:
    exact, allowance = Exact(layout, plan_search(layout, "frontier")), _MOST_IN_ALL
    for r_w in every_r_w(layout):
        R = r_w // layout.step
        groups = zip(
            layout.groups, layout.shares, exact.outlooks(R), floors, costs.groups, strict=True
        )
        total, *others = each = [_of_group(*group) for group in groups]
        for one in others:
            work = total.stocks.size * one.stocks.size
            allowance = allowance - work if work <= _MOST_AT_ONCE else -1
            if allowance < 0:
                total = _hull_of_sum(each)
                break
            total = _sum(total, one)
        free, set_aside, waiting = exact.warehouse(R)
        stored = costs.warehouse * (free + set_aside)
        points = np.hstack([np.full((total.stocks.size, 1), r_w, np.int32), total.points])
        yield Frontier(total.stocks + stored, total.fill_rates, points, total.is_complete)
        if waiting - set_aside < _NEGLIGIBLE:  # it bounds the chance that anything waits
            return


def frontier(layout: Layout, floors: Sequence[float], costs: Costs) -> Frontier:
    """Over r_w ≥ −Q_w and each group's least fill rate, up to a fill rate of 1 − 1e-9."""
    parts: list[Frontier] = []
    size = 0
    for part in _at_each_r_w(layout, floors, costs):
        parts.append(part)
        if (size := size + part.stocks.size) > _MOST_AT_ONCE:
            parts, size = [_joined(parts)], 0
    found = _joined(parts)
    return found.only(
        np.arange(found.stocks.size)[: np.searchsorted(found.fill_rates, 1 - TIE) + 1]
    )
