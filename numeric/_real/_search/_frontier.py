"""Every policy of a layout that no other beats on both investment and fill rate."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from ..._knapsack import Menu, efficient, hull_steps
from .._exact import Aim, Evaluator, ServiceCurve, plan_search
from .._records import Group, Layout
from ._answers import every_r_w
from ._candidates import TIE

_NEGLIGIBLE = 1e-12  # a fill rate, or a chance of waiting
_MOST_AT_ONCE, _MOST_IN_ALL = 200_000, 5_000_000  # combinations of the retailers' reorder points


class Frontier(NamedTuple):
    """Policies, by rising investment. A row of `points` has r_w, and then each group's r_R.

    Unless it `is_complete`, it lacks some policies that lie under its concave hull.
    """

    investments: Floats
    fill_rates: Floats
    points: NDArray[np.int32]
    is_complete: bool = True

    @property
    def size(self) -> int:
        return self.investments.size

    def only(self, indices: NDArray[np.int64]) -> "Frontier":
        investments, fill_rates, points, is_complete = self
        return Frontier(investments[indices], fill_rates[indices], points[indices], is_complete)

    def pruned(self) -> "Frontier":
        return self.only(efficient(self.investments, self.fill_rates))


def _union(parts: Sequence[Frontier]) -> Frontier:
    investments, fill_rates, points, complete = zip(*parts, strict=True)
    return Frontier(
        np.concatenate(investments),
        np.concatenate(fill_rates),
        np.concatenate(points),
        all(complete),
    ).pruned()


def _of_group(
    group: Group, share: float, curve: ServiceCurve, floor: float, cost: float
) -> Frontier:
    """A group's part of the investment and of the fill rate, at each r_R worth considering."""
    fill_rates, stocks = curve.tabulate()
    first = curve.least_r_R(max(floor, _NEGLIGIBLE)) - curve.points.start
    last = max(int(np.argmax(fill_rates >= min(1 - _NEGLIGIBLE, fill_rates.max()))), first)
    useful = np.arange(first, last + 1)
    stocks, fill_rates, points = stocks[useful], fill_rates[useful], curve.points.start + useful
    if floor == 0:  # the group may also hold nothing
        stocks = np.append(0, stocks)
        fill_rates = np.append(curve.fill_rate(-group.Q_R), fill_rates)
        points = np.append(-group.Q_R, points)
    return Frontier(
        group.count * cost * stocks, share * fill_rates, points[:, None].astype(np.int32)
    )


def _sum(x: Frontier, y: Frontier) -> Frontier:
    """The efficient combinations of a policy from each."""
    investments = np.add.outer(x.investments, y.investments).ravel()
    fill_rates = np.add.outer(x.fill_rates, y.fill_rates).ravel()
    kept = efficient(investments, fill_rates)
    points = np.hstack([x.points[kept // y.size], y.points[kept % y.size]])
    return Frontier(investments[kept], fill_rates[kept], points)


def _hull_of_sum(each: Sequence[Frontier]) -> Frontier:
    """Only the combinations on the concave hull, each one step on from the last."""
    each = [one.pruned() for one in each]
    hull = hull_steps([Menu(one.investments, one.fill_rates) for one in each])
    picks = np.zeros((hull.menus.size + 1, len(each)), np.int64)
    picks[np.arange(hull.menus.size) + 1, hull.menus] = hull.options
    chosen = [one.only(k) for one, k in zip(each, np.maximum.accumulate(picks).T, strict=True)]
    investments, fill_rates, points, _ = zip(*chosen, strict=True)
    return Frontier(
        np.sum(investments, 0), np.sum(fill_rates, 0), np.hstack(points), is_complete=False
    )


def _combined(each: Sequence[Frontier], allowance: int) -> tuple[Frontier, int]:
    """The frontier of all groups together, and what is left of an allowance of combinations.

    Once a limit is passed the allowance is spent, and only hulls are listed from then on.
    """
    total = each[0]
    for one in each[1:]:
        combinations = total.size * one.size
        if combinations > min(_MOST_AT_ONCE, allowance):
            return _hull_of_sum(each), 0
        total, allowance = _sum(total, one), allowance - combinations
    return total, allowance


def _at_each_r_w(
    layout: Layout, floors: Sequence[float], warehouse_cost: float, costs: Sequence[float]
) -> Iterator[Frontier]:
    evaluator, allowance = Evaluator(layout, plan_search(layout, Aim.FRONTIER)), _MOST_IN_ALL
    for r_w in every_r_w(layout):
        R = r_w // layout.step
        groups = zip(layout.groups, layout.shares, evaluator.curves(R), floors, costs, strict=True)
        retail, allowance = _combined([_of_group(*group) for group in groups], allowance)
        free, set_aside, waiting = evaluator.warehouse(R)
        yield retail._replace(
            investments=retail.investments + warehouse_cost * (free + set_aside),
            points=np.hstack([np.full((retail.size, 1), r_w, np.int32), retail.points]),
        )
        if waiting - set_aside < _NEGLIGIBLE:  # this bounds the chance that anything waits
            return


def frontier(
    layout: Layout, floors: Sequence[float], warehouse_cost: float, costs: Sequence[float]
) -> Frontier:
    """The frontier over r_w ≥ −Q_w, as far as a fill rate of 1 − 1e-9.

    Each group has a least fill rate in `floors`, and the value of one of its units in `costs`.
    """
    parts: list[Frontier] = []
    unpruned = 0
    for part in _at_each_r_w(layout, floors, warehouse_cost, costs):
        parts.append(part)
        unpruned += part.size
        if unpruned > _MOST_AT_ONCE:
            parts, unpruned = [_union(parts)], 0
    policies = _union(parts)
    first_full = int(np.searchsorted(policies.fill_rates, 1 - TIE))
    return policies.only(np.arange(min(first_full + 1, policies.size)))
