"""One choice from each item's menu, and the curves of fill rate against investment.

An option's cost is its investment, and its benefit is its part of the overall fill rate.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._messages import InputError
from .._inputs import Floats, single
from .._knapsack import Choice, Menu, hull_steps, maximize_benefit, minimize_cost
from ._plan import EqualTarget, Point

_ROUNDING = 1e-13  # by which two sums of the same terms may differ, in proportion
_SAME_INVESTMENT = 1e-9  # a point of the curve this near the plan, in proportion, is the plan
_LEVELS = np.concatenate([np.arange(1, 100) / 100, [0.995, 0.998, 0.999, 0.9999]])


@dataclass(frozen=True)
class Investment:
    """The goal of the highest fill rate for at most this investment."""

    amount: float

    @property
    def cap(self) -> float:
        return self.amount * (1 + _ROUNDING)


@dataclass(frozen=True)
class Target:
    """The goal of the least investment for at least this overall fill rate."""

    fill_rate: float

    @property
    def level(self) -> float:
        return self.fill_rate * (1 - _ROUNDING)


Goal = Investment | Target


def checked_goal(investment: float | None, target: float | None) -> Goal:
    if (investment is None) == (target is None):
        raise InputError("give either an investment or a target, such as 5000 or 0.95")
    if target is None:
        return Investment(single("investment", investment))
    return Target(single("target", target, or_zero=True))


def choose(menus: Sequence[Menu], goal: Goal) -> Choice:
    """The best option for each item. Refuses a goal that no choice meets."""
    if isinstance(goal, Target):
        if choice := minimize_cost(menus, goal.level):
            return choice
        raise InputError("the target must be below 1 - 1e-9, the accuracy of a fill rate")
    if choice := maximize_benefit(menus, goal.cap):
        return choice
    least = sum(menu.costs[0] for menu in menus)
    raise InputError(
        f"the floors alone need an investment of {least:,.2f}, counting any units that "
        f"wait for their batch, and only {goal.amount:,.2f} is given: raise the investment, "
        "or lower a floor"
    )


def exchange_curve(menus: Sequence[Menu], plan: Point) -> tuple[Point, ...]:
    """Plans that no other beats, at about each percent of fill rate, with `plan` among them."""
    hull = hull_steps(menus)
    investments = np.cumsum([sum(menu.costs[0] for menu in menus), *hull.costs])
    fill_rates = np.cumsum([sum(menu.benefits[0] for menu in menus), *hull.benefits])
    corners = np.unique(np.minimum([0, *np.searchsorted(fill_rates, _LEVELS)], fill_rates.size - 1))
    points = [Point(float(investments[k]), min(float(fill_rates[k]), 1.0)) for k in corners]
    tolerance = _SAME_INVESTMENT * plan.investment
    others = [point for point in points if abs(point.investment - plan.investment) > tolerance]
    return tuple(sorted([*others, plan], key=lambda point: point.investment))


def _at_levels(menus: Sequence[Menu], shares: Sequence[float], levels: Floats) -> list[EqualTarget]:
    """For each level, the cheapest plan in which every item reaches it.

    Items overshoot, so a plan's `target` is raised to the least fill rate of any item, to 0.0001.
    """
    investments, fill_rates = np.zeros(levels.size), np.zeros(levels.size)
    least = np.ones(levels.size)
    for (costs, benefits), share in zip(menus, shares, strict=True):
        picks = np.minimum(np.searchsorted(benefits, share * levels), benefits.size - 1)
        investments += costs[picks]
        fill_rates += benefits[picks]
        least = np.minimum(least, benefits[picks] / share)
    targets = np.maximum(np.floor(10_000 * least) / 10_000, levels)
    rows = zip(
        investments.tolist(), np.minimum(fill_rates, 1).tolist(), targets.tolist(), strict=True
    )
    return [EqualTarget(*row) for row in rows]


def equal_targets(menus: Sequence[Menu], shares: Sequence[float]) -> dict[float, Point]:
    """For each of some targets, the least investment that gives it to every item."""
    plans = zip(_LEVELS.tolist(), _at_levels(menus, shares, _LEVELS), strict=True)
    return {level: Point(plan.investment, plan.fill_rate) for level, plan in plans}


def best_equal_target(
    menus: Sequence[Menu], shares: Sequence[float], goal: Goal
) -> EqualTarget | None:
    """The best plan that meets a goal with one target for every item, to 0.0001, if any does."""

    def first_past_goal(plans: list[EqualTarget]) -> int:
        """The index of the first plan that reaches the target, or that exceeds the investment."""
        if isinstance(goal, Target):
            return bisect_left(plans, goal.level, key=lambda plan: plan.fill_rate)
        return bisect_right(plans, goal.cap, key=lambda plan: plan.investment)

    # Find the percent first, and then the hundredth of a percent.
    percent = first_past_goal(_at_levels(menus, shares, np.arange(100) / 100))
    hundredths = np.arange(100 * max(percent - 1, 0), min(100 * percent + 1, 10_000))
    plans = _at_levels(menus, shares, hundredths / 10_000)
    index = first_past_goal(plans)
    if isinstance(goal, Investment):
        index -= 1  # the last plan that is affordable
    return plans[index] if 0 <= index < len(plans) else None
