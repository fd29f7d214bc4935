"""Menus of options, and their concave hulls."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._runtime import compiled

Indices = NDArray[np.int64]


class Menu(NamedTuple):
    """Options whose costs and benefits both rise strictly."""

    costs: Floats
    benefits: Floats


class Steps(NamedTuple):
    """Steps between the corners of concave hulls, with what each adds to the cost and benefit."""

    menus: Indices  # the menu that each step is in
    options: Indices  # the option at which it ends
    costs: Floats
    benefits: Floats


def efficient(costs: Floats, benefits: Floats) -> Indices:
    """The options that no other beats on both cost and benefit, cheapest first."""
    order = np.lexsort((-benefits, costs))
    ranked = benefits[order]
    better = np.ones(order.size, np.bool_)
    better[1:] = ranked[1:] > np.maximum.accumulate(ranked)[:-1]
    return order[better]


@compiled
def _hull(costs: Floats, benefits: Floats, corners: Indices) -> int:
    """Fill in the corners of the concave hull, and count them.

    It compares slopes as quotients, so they still fall when others compute them with rounding.
    """
    count = 0
    for k in range(costs.size):
        while count > 1:
            a, b = corners[count - 2], corners[count - 1]
            before = (benefits[b] - benefits[a]) / (costs[b] - costs[a])
            if before >= (benefits[k] - benefits[b]) / (costs[k] - costs[b]):
                break
            count -= 1
        corners[count] = k
        count += 1
    return count


def _steps_of(index: int, menu: Menu) -> Steps:
    corners = np.empty(menu.costs.size, np.int64)
    corners = corners[: _hull(menu.costs, menu.benefits, corners)]
    ends = corners[1:]
    return Steps(
        np.full(ends.size, index),
        ends,
        np.diff(menu.costs[corners]),
        np.diff(menu.benefits[corners]),
    )


def hull_steps(menus: Sequence[Menu]) -> Steps:
    """The steps of all the menus' hulls, from the most benefit per cost to the least."""
    each = [_steps_of(index, menu) for index, menu in enumerate(menus)]
    steps = Steps(*map(np.concatenate, zip(*each, strict=True)))
    order = np.argsort(-steps.benefits / steps.costs, kind="stable")
    return Steps(
        steps.menus[order], steps.options[order], steps.costs[order], steps.benefits[order]
    )
