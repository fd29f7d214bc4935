"""The multiple-choice knapsack problem, with a bound that no choice can beat.

Buying the steps of the menus' concave hulls in order of gain per cost gives the Lagrangian bound,
and a first choice. The menus nearest the last step bought are then merged into it one at a time,
keeping the efficient combinations that could still win. This is Pisinger's (1995) expanding core.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._runtime import compiled

Places = NDArray[np.int64]
MOST_AT_ONCE, MOST_IN_ALL = 2_000_000, 40_000_000  # combinations to try


class Menu(NamedTuple):
    """Options that cost more and more, and gain more and more."""

    costs: Floats
    gains: Floats


class Choice(NamedTuple):
    """An option from each menu. `bound` is its own total if it is known to be the best.

    `relaxed` is the Lagrangian bound. It holds for any further options under the menus' hulls too.
    """

    picks: Places
    bound: float
    is_best: bool
    relaxed: float


class Steps(NamedTuple):
    """The steps along all menus' concave hulls, from the most gain per cost to the least."""

    menus: Places
    options: Places  # where each step ends
    costs: Floats
    gains: Floats


def efficient(costs: Floats, gains: Floats) -> Places:
    """The options that gain more than every one that costs no more, cheapest first."""
    order = np.lexsort((-gains, costs))
    ranked = gains[order]
    better = np.ones(order.size, np.bool_)
    better[1:] = ranked[1:] > np.maximum.accumulate(ranked)[:-1]
    return order[better]


@compiled
def _hull(costs: Floats, gains: Floats, corners: Places) -> int:
    """Fill in the corners of the concave hull, and count them. Its slopes fall as computed."""
    count = 0
    for k in range(costs.size):
        while count > 1:
            a, b = corners[count - 2], corners[count - 1]
            before = (gains[b] - gains[a]) / (costs[b] - costs[a])
            if before >= (gains[k] - gains[b]) / (costs[k] - costs[b]):
                break
            count -= 1
        corners[count] = k
        count += 1
    return count


def steps(menus: Sequence[Menu]) -> Steps:
    parts: list[tuple[NDArray[Any], ...]] = []
    for index, (costs, gains) in enumerate(menus):
        corners = np.empty(costs.size, np.int64)
        corners = corners[: _hull(costs, gains, corners)]
        ends = corners[1:]
        parts.append(
            (np.full(ends.size, index), ends, np.diff(costs[corners]), np.diff(gains[corners]))
        )
    found = Steps(*map(np.concatenate, zip(*parts, strict=True)))
    order = np.argsort(-found.gains / found.costs, kind="stable")
    return Steps(found.menus[order], found.options[order], found.costs[order], found.gains[order])


def _totals(menus: Sequence[Menu], picks: Places) -> tuple[float, float]:
    chosen = [(menu.costs[k], menu.gains[k]) for menu, k in zip(menus, picks, strict=True)]
    cost, gain = np.sum(chosen, axis=0)
    return float(cost), float(gain)


def _onwards(slopes: Floats, extreme: np.ufunc, none: float) -> Floats:
    """The extreme of the slopes after each."""
    return np.asarray(extreme.accumulate(np.append(slopes[1:], none)[::-1])[::-1])


def fullest(menus: Sequence[Menu], cap: float) -> Choice | None:
    """The most gain at a cost of at most `cap`; None if even the cheapest options cost more."""
    picks = np.zeros(len(menus), np.int64)
    spare = cap - _totals(menus, picks)[0]
    if spare < 0:
        return None
    hull = steps(menus)
    bought = int(np.searchsorted(np.cumsum(hull.costs), spare, side="right"))
    np.maximum.at(picks, hull.menus[:bought], hull.options[:bought])
    cost, gain = _totals(menus, picks)
    if bought == hull.costs.size:
        return Choice(picks, gain, True, gain)

    # From its pick, a menu gains at most `up` for each unit spent, and loses at least `down`.
    slopes = hull.gains / hull.costs
    up, down = np.zeros(len(menus)), np.full(len(menus), np.inf)
    np.maximum.at(up, hull.menus[bought:], slopes[bought:])
    np.minimum.at(down, hull.menus[:bought], slopes[:bought])
    price, spare = slopes[bought], max(cap - cost, 0.0)
    order = np.argsort(np.minimum(price - up, down - price), kind="stable")
    ups, downs = _onwards(up[order], np.maximum, 0), _onwards(down[order], np.minimum, np.inf)

    # A combination is a change in cost and in gain, with the menus not yet merged left as picked.
    costs = gains = np.zeros(1)
    hopes = np.array([price * spare])
    best, best_at, abandoned, allowance = 0.0, (-1, 0, 0), 0.0, MOST_IN_ALL
    history: list[tuple[int, Places, Places]] = []
    for index, rise, fall in zip(order.tolist(), ups, downs, strict=True):
        if not costs.size:
            break
        more_cost, more_gain = (column - column[picks[index]] for column in menus[index])
        options = np.flatnonzero(more_gain + price * (spare - more_cost) > best)
        if np.array_equal(options, picks[index : index + 1]):
            continue
        options = np.union1d(options, picks[index : index + 1])
        room = max(min(MOST_AT_ONCE, allowance // 16) // options.size, 1)
        kept = np.arange(costs.size)
        if room < costs.size:
            ranked = np.argsort(-hopes, kind="stable")
            kept, abandoned = ranked[:room], max(abandoned, hopes[ranked[room]])
        allowance -= kept.size * options.size
        costs = np.add.outer(costs[kept], more_cost[options]).ravel()
        gains = np.add.outer(gains[kept], more_gain[options]).ravel()

        top = int(np.argmax(np.where(costs <= spare, gains, -np.inf)))
        if costs[top] <= spare and gains[top] > best:
            best = gains[top]
            best_at = len(history), kept[top // options.size], options[top % options.size]
        hopes = gains + (spare - costs) * np.where(costs <= spare, rise, fall)
        alive = np.flatnonzero(hopes > best)
        alive = alive[efficient(costs[alive], gains[alive])]
        costs, gains, hopes = costs[alive], gains[alive], hopes[alive]
        history.append((index, kept[alive // options.size], options[alive % options.size]))

    stage, parent, option = best_at
    if stage >= 0:
        picks[history[stage][0]] = option
        for index, parents, options in reversed(history[:stage]):
            picks[index], parent = options[parent], parents[parent]
    bound, relaxed = gain + float(max(best, abandoned)), gain + float(price * spare)
    return Choice(picks, bound, bool(abandoned <= best), relaxed)


def cheapest(menus: Sequence[Menu], level: float) -> Choice | None:
    """The least cost for a gain of at least `level`: the same problem, with the roles exchanged."""
    found = fullest([Menu(-menu.gains[::-1], -menu.costs[::-1]) for menu in menus], -level)
    if found is None:
        return None
    last = np.array([menu.costs.size - 1 for menu in menus])
    return Choice(last - found.picks, -found.bound, found.is_best, -found.relaxed)
