"""One choice from each item's frontier, and the curves of fill rate against investment."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._messages import InputError
from .._inputs import Floats
from .._knapsack import Menu, cheapest, fullest, steps

_ROUNDING = 1e-13  # by which two sums of the same terms may differ
_LEVELS = np.concatenate([np.arange(1, 100) / 100, [0.995, 0.998, 0.999, 0.9999]])


@dataclass(frozen=True)
class Point:
    """The investment and the fill rate of some plan: a point on an exchange curve.

    Attributes
    ----------
    investment : float
        Each item's cost times its mean stock on hand at every site, summed over the items.
    fill_rate : float
        The share of all units demanded that is met at once from stock.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> point = plan.equal_targets[0.95]
    >>> round(point.investment), round(point.fill_rate, 3)
    (828, 0.951)
    """

    investment: float
    fill_rate: float


@dataclass(frozen=True)
class EqualTarget(Point):
    """The plan that gives every item the same target, each at its own least investment.

    Attributes
    ----------
    investment, fill_rate : float
        The totals over all items, as in `Point`.
    target : float
        The fill rate that every item reaches, to 0.0001.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> plan.one_target.target, round(plan.one_target.investment), round(plan.investment)
    (0.9504, 828, 529)
    """

    target: float


def choose(
    menus: Sequence[Menu], complete: bool, investment: float | None, target: float | None
) -> tuple[NDArray[np.int64], float]:
    """Each item's option, and the bound. A menu's gains are its part of the overall fill rate.

    If a menu is not `complete`, only the Lagrangian bound is known to cover what it lacks.
    """
    if investment is not None:
        found = fullest(menus, investment * (1 + _ROUNDING))
        if found is None:
            least = sum(menu.costs[0] for menu in menus)
            raise InputError(
                f"the floors alone need an investment of {least:,.2f}, counting any units that "
                f"wait for their batch, and only {investment:,.2f} is given: raise the investment, "
                "or lower a floor"
            )
    elif target is None or (found := cheapest(menus, target * (1 - _ROUNDING))) is None:
        raise InputError("the target must be below 1 - 1e-9, the accuracy of a fill rate")
    return found.picks, found.bound if complete else found.relaxed


def exchange_curve(menus: Sequence[Menu], plan: Point) -> tuple[Point, ...]:
    """Plans that no other beats, at about each percent of fill rate, with `plan` among them."""
    hull = steps(menus)
    costs = np.cumsum([sum(menu.costs[0] for menu in menus), *hull.costs])
    gains = np.cumsum([sum(menu.gains[0] for menu in menus), *hull.gains])
    places = np.unique(np.minimum([0, *np.searchsorted(gains, _LEVELS)], gains.size - 1))
    points = (Point(float(costs[k]), min(float(gains[k]), 1.0)) for k in places)
    apart = [p for p in points if abs(p.investment - plan.investment) > 1e-9 * plan.investment]
    return tuple(sorted([*apart, plan], key=lambda point: point.investment))


def _at_levels(menus: Sequence[Menu], shares: Sequence[float], levels: Floats) -> list[EqualTarget]:
    """Each plan's `target` is the least fill rate that an item gets, to a hundredth of a point."""
    totals, least = np.zeros((2, levels.size)), np.ones(levels.size)
    for (costs, gains), share in zip(menus, shares, strict=True):
        places = np.minimum(np.searchsorted(gains, share * levels), gains.size - 1)
        totals += costs[places], gains[places]
        least = np.minimum(least, gains[places] / share)
    targets = np.maximum(np.floor(10_000 * least) / 10_000, levels)
    rows = zip(*totals.tolist(), targets.tolist(), strict=True)
    return [EqualTarget(cost, min(gain, 1.0), target) for cost, gain, target in rows]


def equal_targets(menus: Sequence[Menu], shares: Sequence[float]) -> dict[float, Point]:
    """For each of some targets, the least investment that gives it to every item."""
    plans = zip(_LEVELS.tolist(), _at_levels(menus, shares, _LEVELS), strict=True)
    return {level: Point(plan.investment, plan.fill_rate) for level, plan in plans}


def like_for_like(
    menus: Sequence[Menu], shares: Sequence[float], investment: float | None, target: float | None
) -> EqualTarget | None:
    """The best plan with equal targets for the same goal, to a hundredth of a point; if any."""

    def is_past(plan: EqualTarget) -> bool:
        if investment is not None:
            return plan.investment > investment * (1 + _ROUNDING)
        return target is not None and plan.fill_rate >= target * (1 - _ROUNDING)

    past = bisect_left(_at_levels(menus, shares, np.arange(100) / 100), True, key=is_past)
    hundredths = np.arange(100 * max(past - 1, 0), min(100 * past + 1, 10_000))
    plans = _at_levels(menus, shares, hundredths / 10_000)
    place = bisect_left(plans, True, key=is_past) - (investment is not None)
    return plans[place] if 0 <= place < len(plans) else None
