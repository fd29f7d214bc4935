"""The best option from each menu, with a bound that no choice can beat.

Buying the steps of the menus' concave hulls in order of benefit per cost gives the Lagrangian
bound, and a greedy choice. The menus nearest the last step bought are then merged into it one at a
time, keeping the efficient combinations that could still win. This is Pisinger's (1995) expanding
core.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._inputs import Floats
from ._menus import Indices, Menu, Steps, efficient, hull_steps

MOST_AT_ONCE, MOST_IN_ALL = 2_000_000, 40_000_000  # combinations to try
_SHARES = 16  # one merge may try only one of this many shares of the combinations that are left


class Choice(NamedTuple):
    """An option from each menu, and bounds on what any choice can achieve."""

    picks: Indices
    bound: float  # the choice's own total, if it `is_optimal`
    is_optimal: bool
    lagrangian_bound: float  # this also holds for any further options under the menus' hulls


class _Merge(NamedTuple):
    """The combinations that survived one merge: each is an earlier one, with an option added."""

    menu: int
    parents: Indices
    options: Indices


class _Core:
    """The combinations of options, in the menus merged so far, that could beat the best so far.

    A combination's cost and benefit are changes from the greedy choice, which the other menus keep.
    `spare` is the cost that the greedy choice left unspent, and `price` is the benefit per cost of
    the first step that it could not buy.
    """

    def __init__(self, greedy: Indices, spare: float, price: float) -> None:
        self._greedy, self._spare, self._price = greedy, spare, price
        self._costs = self._benefits = np.zeros(1)
        self._bounds = np.array([price * spare])  # the most benefit that each could lead to
        self._allowance = MOST_IN_ALL
        self._merges: list[_Merge] = []
        self._best_at: tuple[int, int, int] | None = None  # its merge, its parent and its option
        self.best = 0.0  # the most benefit of any affordable combination
        self.dropped = 0.0  # the highest bound of any that was dropped for lack of room

    @property
    def is_empty(self) -> bool:
        return not self._costs.size

    def _parents(self, options: int) -> Indices:
        """The combinations to extend by so many options: all, or the most promising that fit."""
        room = max(min(MOST_AT_ONCE, self._allowance // _SHARES) // options, 1)
        if room >= self._costs.size:
            return np.arange(self._costs.size)
        ranked = np.argsort(-self._bounds, kind="stable")
        self.dropped = max(self.dropped, self._bounds[ranked[room]])
        return ranked[:room]

    def merge(self, index: int, menu: Menu, rise: float, fall: float) -> None:
        """Extend the combinations by each promising option of a menu.

        In the menus still to come, spending a unit adds at most `rise` to the benefit, and saving
        one takes away at least `fall`.
        """
        spare, pick = self._spare, self._greedy[index]
        more_cost, more_benefit = menu.costs - menu.costs[pick], menu.benefits - menu.benefits[pick]
        options = np.flatnonzero(more_benefit + self._price * (spare - more_cost) > self.best)
        if np.array_equal(options, [pick]):
            return
        options = np.union1d(options, [pick])
        parents = self._parents(options.size)
        self._allowance -= parents.size * options.size
        costs = np.add.outer(self._costs[parents], more_cost[options]).ravel()
        benefits = np.add.outer(self._benefits[parents], more_benefit[options]).ravel()

        affordable = costs <= spare
        top = int(np.argmax(np.where(affordable, benefits, -np.inf)))
        if affordable[top] and benefits[top] > self.best:
            row, column = divmod(top, options.size)
            self.best = benefits[top]
            self._best_at = len(self._merges), parents[row], options[column]

        bounds = benefits + (spare - costs) * np.where(affordable, rise, fall)
        kept = np.flatnonzero(bounds > self.best)
        kept = kept[efficient(costs[kept], benefits[kept])]
        self._costs, self._benefits, self._bounds = costs[kept], benefits[kept], bounds[kept]
        rows, columns = np.divmod(kept, options.size)
        self._merges.append(_Merge(index, parents[rows], options[columns]))

    def best_picks(self) -> Indices:
        """The best combination's options, traced back through the merges."""
        picks = self._greedy.copy()
        if self._best_at is not None:
            last, parent, option = self._best_at
            picks[self._merges[last].menu] = option
            for merge in reversed(self._merges[:last]):
                picks[merge.menu], parent = merge.options[parent], merge.parents[parent]
        return picks


def _totals(menus: Sequence[Menu], picks: Indices) -> tuple[float, float]:
    chosen = [(menu.costs[k], menu.benefits[k]) for menu, k in zip(menus, picks, strict=True)]
    cost, benefit = np.sum(chosen, axis=0)
    return float(cost), float(benefit)


def _extreme_of_later(slopes: Floats, extreme: np.ufunc, after_last: float) -> Floats:
    """For each slope, the greatest or the least of those that follow it."""
    return np.asarray(extreme.accumulate(np.append(slopes[1:], after_last)[::-1])[::-1])


def _merge_order(hull: Steps, bought: int, count: int) -> Iterator[tuple[int, float, float]]:
    """Each of `count` menus with its `rise` and `fall`, the nearest in slope to the price first."""
    slopes = hull.benefits / hull.costs
    # These are the slopes of each menu's first step not bought, and of its last step bought.
    up, down = np.zeros(count), np.full(count, np.inf)
    np.maximum.at(up, hull.menus[bought:], slopes[bought:])
    np.minimum.at(down, hull.menus[:bought], slopes[:bought])
    price = slopes[bought]
    order = np.argsort(np.minimum(price - up, down - price), kind="stable")
    rises = _extreme_of_later(up[order], np.maximum, 0)
    falls = _extreme_of_later(down[order], np.minimum, np.inf)
    return zip(order.tolist(), rises, falls, strict=True)


def maximize_benefit(menus: Sequence[Menu], cap: float) -> Choice | None:
    """The choice with the most benefit at a cost of at most `cap`, if any costs so little."""
    greedy = np.zeros(len(menus), np.int64)
    least_cost, _ = _totals(menus, greedy)
    if least_cost > cap:
        return None
    hull = hull_steps(menus)
    bought = int(np.searchsorted(np.cumsum(hull.costs), cap - least_cost, side="right"))
    np.maximum.at(greedy, hull.menus[:bought], hull.options[:bought])
    cost, benefit = _totals(menus, greedy)
    if bought == hull.costs.size:
        return Choice(greedy, bound=benefit, is_optimal=True, lagrangian_bound=benefit)

    spare, price = max(cap - cost, 0.0), hull.benefits[bought] / hull.costs[bought]
    core = _Core(greedy, spare, price)
    for index, rise, fall in _merge_order(hull, bought, len(menus)):
        if core.is_empty:
            break
        core.merge(index, menus[index], rise, fall)
    return Choice(
        core.best_picks(),
        bound=benefit + float(max(core.best, core.dropped)),
        is_optimal=bool(core.dropped <= core.best),
        lagrangian_bound=benefit + float(price * spare),
    )


def minimize_cost(menus: Sequence[Menu], level: float) -> Choice | None:
    """The choice with the least cost for a benefit of at least `level`, if any has so much.

    It is the same problem, with costs and benefits exchanged and negated.
    """
    mirrored = [Menu(-menu.benefits[::-1], -menu.costs[::-1]) for menu in menus]
    choice = maximize_benefit(mirrored, -level)
    if choice is None:
        return None
    last = np.array([menu.costs.size - 1 for menu in menus])
    return Choice(last - choice.picks, -choice.bound, choice.is_optimal, -choice.lagrangian_bound)
