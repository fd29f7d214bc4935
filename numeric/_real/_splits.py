"""How to split the stock that is left, once r_w is chosen, among the retailers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._inputs import Floats
from .._knapsack import Choice, Menu, cheapest, efficient, fullest
from ._layout import Layout
from ._limits import TooLarge
from ._outlook import Outlook

Points = tuple[int, ...]  # a reorder point for each group
_NUDGE = 1e-11  # the most fill rate that a split gives up to break a tie


class Splits:
    """A total is Σ r_R over all retailers. One group has no choice; several are a knapsack.

    With several, no r_R goes below −Q_R. There a retailer already holds nothing, and going lower
    would pay for the others' stock with its customers' backorders, without end.
    """

    def __init__(self, layout: Layout, outlooks: Sequence[Outlook]) -> None:
        self._layout, self._outlooks = layout, outlooks

    def fill_rate(self, r_R: Points) -> float:
        each = zip(self._layout.shares, self._outlooks, r_R, strict=True)
        return sum(share * outlook.fill_rate(r) for share, outlook, r in each)

    def fullest(self, total: int) -> Points | None:
        """The highest fill rate within a total, if any split fits. Of equals, the least stock."""
        if len(self._outlooks) == 1:
            return (total // self._layout.N,)
        return self._points(self._menus(_NUDGE), total)

    def cheapest(self, level: float, among: range | None) -> Points | None:
        """The fullest split of the least total that reaches a fill rate in (0, 1)."""
        if len(self._outlooks) == 1:
            return (self._outlooks[0].needed(level, among),)
        found = _sure(cheapest(self._menus(0), level))
        return found and self.fullest(round(found.bound))

    @cached_property
    def _options(self) -> list[Floats]:
        """For each group, rows of its Σ r_R, its part of the fill rate, and its stock."""
        options, layout = [], self._layout
        for group, share, outlook in zip(layout.groups, layout.shares, self._outlooks, strict=True):
            points = np.arange(outlook.points.start, outlook.points.stop)
            rows = np.array([points, *outlook.curves()])[:, points > -group.Q_R]
            rows = np.column_stack([(-group.Q_R, 0, 0), rows])
            options.append(rows * np.array([[group.count], [share], [group.count]]))
        return options

    def _menus(self, nudge: float) -> list[Menu]:
        most_stock = 1 + sum(rows[2, -1] for rows in self._options)
        menus = []
        for totals, fill_rates, stocks in self._options:
            gains = fill_rates - nudge * stocks / most_stock
            kept = efficient(totals, gains)
            menus.append(Menu(totals[kept], gains[kept]))
        return menus

    def _points(self, menus: Sequence[Menu], total: int) -> Points | None:
        found = _sure(fullest(menus, float(total)))
        if found is None:
            return None
        each = zip(self._layout.groups, menus, found.picks, strict=True)
        return tuple(int(menu.costs[pick]) // group.count for group, menu, pick in each)


def _sure(choice: Choice | None) -> Choice | None:
    if choice is not None and not choice.is_best:
        raise TooLarge(
            "too large to optimize exactly: too many ways to split the budget are nearly as good; "
            "give targets instead"
        )
    return choice
