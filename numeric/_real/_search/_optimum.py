"""The best whole reorder points, by branch and bound over r_w.

Raising any reorder point makes no unit arrive later relative to the demand that it serves. So
fill rates and the stock on hand rise with r_w and with each r_R, and nothing else is assumed.
A policy's `cost` is r_w + Σ r_R: its safety stock plus the mean demand in all lead times.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Protocol

from .._exact import Outlook
from .._records import Layout
from ._splits import Points, Splits

DECIMALS = 9  # the evaluator's accuracy: closer values are tied
TIE = 10.0**-DECIMALS

Policy = tuple[int, Points]  # r_w, and an r_R for each group


class Measures(Protocol):
    """What a search needs to know of a layout. R is r_w, counted in the layout's steps."""

    layout: Layout

    def outlooks(self, R: int) -> list[Outlook]: ...

    def warehouse(self, R: int) -> tuple[float, float]: ...


class Search:
    """The policies whose r_w is one of `choices`. Within it, k is a place among them."""

    def __init__(self, measures: Measures, choices: range) -> None:
        self._measures, self._layout, self._choices = measures, measures.layout, choices
        self._counts = [group.count for group in self._layout.groups]
        self._last = len(choices) - 1

    def _outlooks(self, k: int) -> list[Outlook]:
        return self._measures.outlooks(self._choices[k] // self._layout.step)

    def _total(self, r_R: Points) -> int:
        return sum(map(int.__mul__, self._counts, r_R))

    def _cost(self, k: int, r_R: Points) -> int:
        return self._choices[k] + self._total(r_R)

    def _affordable(self, total: int, cap: int) -> int:
        """The highest k that leaves this total for the retailers."""
        return (cap - total - self._choices.start) // self._choices.step

    def _on_hand(self, k: int, r_R: Points, net: bool = False) -> float:
        """At all sites. With `net`, less the retailers' backorders, which no split changes."""
        total = self._measures.warehouse(self._choices[k] // self._layout.step)[0]
        for count, outlook, r in zip(self._counts, self._outlooks(k), r_R, strict=True):
            on_hand, backorders = outlook.stock(r)
            total += count * (on_hand - net * backorders)
        return round(total, DECIMALS)

    def for_targets(self, targets: Sequence[float]) -> Policy:
        """The least stock on hand among the cheapest policies that reach each group's target."""

        def needed(k: int, least: Points | None, most: Points | None) -> Points:
            return tuple(
                outlook.needed(target, _between(least, most, i)) if target else -group.Q_R
                for i, (group, outlook, target) in enumerate(
                    zip(self._layout.groups, self._outlooks(k), targets, strict=True)
                )
            )

        start = self._last, needed(self._last, None, None)
        return self._leanest(needed, start, None)

    def for_cost(self, cap: int) -> Policy:
        """The least stock on hand among the affordable policies tied for the highest fill rate."""
        most = cap - self._choices[0]
        splits = lru_cache(16)(lambda k: Splits(self._layout, self._outlooks(k), most))
        fill_rate, best = self._fullest(splits, cap)
        if fill_rate > TIE:

            def needed(k: int, least: Points | None, most: Points | None) -> Points | None:
                return splits(k).cheapest(fill_rate - TIE, _between(least, most, 0))

            return self._leanest(needed, best, cap)
        # Every policy ties at no service. Of those that hold no stock, this one backorders least.
        each = zip(self._layout.groups, self._outlooks(0), strict=True)
        empty = tuple(max(outlook.points.start, -group.Q_R) for group, outlook in each)
        lower = min((cap - self._cost(0, empty)) // self._layout.N, 0)
        return self._choices[0], tuple(r + lower for r in empty)

    def _fullest(self, splits: Callable[[int], Splits], cap: int) -> tuple[float, Policy]:
        """The highest fill rate at a cost of at most `cap`, and a place and r_R that give it."""
        least = min(self._counts)  # by which a total can change

        @cache
        def fullest(k: int, paid: int) -> tuple[float, Points]:
            """With the service of place k, at the cost of place `paid`."""
            r_R = splits(k).fullest(cap - self._choices[paid])
            return (-1.0, ()) if r_R is None else (splits(k).fill_rate(r_R), r_R)

        def value(k: int) -> float:
            return fullest(k, k)[0]

        best = max(0, self._last, key=value)
        stack = [(0, self._last)]
        while stack:
            low, high = stack.pop()
            # Past `last`, a lower r_w than at `high` buys the retailers nothing.
            more = ((cap - self._choices[high]) // least + 1) * least
            last = min(self._affordable(more, cap), high - 1)
            if last <= low or fullest(high, low + 1)[0] <= value(best):
                continue
            middle = min((low + high) // 2, last)
            best = max(best, middle, key=value)
            stack += _halves(low, middle, high, value(low) > value(high))
        return value(best), (best, fullest(best, best)[1])

    def _leanest(
        self,
        needs: Callable[[int, Points | None, Points | None], Points | None],
        best: Policy,
        cap: int | None,
    ) -> Policy:
        """Improve on `best`, a place and its r_R, among the policies that `needs` gives.

        With a cap on the cost, the least stock on hand wins. Without one, the least cost wins, and
        then the least stock. Remaining ties go to the lower cost and then to the lower r_w.
        """
        # A budget's split may favour one retailer at one r_w, and another at the next.
        shifting = cap is not None and len(self._counts) > 1

        def rank(cost: int, on_hand: float, k: int) -> tuple[float, ...]:
            return (cost, on_hand, k) if cap is None else (on_hand, cost, k)

        record = rank(self._cost(*best), self._on_hand(*best), best[0])
        needed: dict[int, Points | None] = {}

        def allowance() -> int:
            return self._cost(*best) if cap is None else cap

        def visit(k: int, least: Points | None = None, most: Points | None = None) -> None:
            nonlocal best, record
            needed[k] = r_R = needs(k, least, most)
            if r_R is not None and (cost := self._cost(k, r_R)) <= allowance():
                record, best = min((record, best), (rank(cost, self._on_hand(k, r_R), k), (k, r_R)))

        visit(0)
        visit(self._last)
        stack = [(0, self._last)]
        while stack:
            low, high = stack.pop()
            most, least = needed[low], needed[high]  # every place between needs a total between
            if least is None or (most == least and not shifting):
                continue
            last = min(self._affordable(self._total(least), allowance()), high - 1)
            if last <= low:
                continue
            cost = self._cost(low + 1, least)
            cheaper = cap is None and cost < allowance()
            if cheaper or rank(cost, self._on_hand(low, least, shifting), low + 1) < record:
                middle = min((low + high) // 2, last)
                visit(middle, least, most)
                low_first = most is not None and self._cost(low, most) < self._cost(high, least)
                stack += _halves(low, middle, high, low_first)
        return self._choices[best[0]], best[1]


def _between(least: Points | None, most: Points | None, group: int) -> range | None:
    return range(least[group], most[group] + 1) if least and most else None


def _halves(low: int, middle: int, high: int, low_first: bool) -> list[tuple[int, int]]:
    """Both halves, in the order for a stack. Going depth first reuses the panels just built."""
    halves = [(low, middle), (middle, high)]
    return halves[::-1] if low_first else halves
