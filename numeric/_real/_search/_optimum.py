"""The best whole reorder points, by branch and bound over r_w.

Raising any reorder point makes no unit arrive later relative to the demand that it serves. So
fill rates rise, and the retailers' backorders fall, with r_w and with each r_R. Nothing else is
assumed. A policy's `cost` is r_w + Σ r_R: its safety stock plus the mean demand in all lead times.

Units are conserved, so the stock on hand at all sites is the cost, plus the retailers' backorders,
plus a constant. It need not rise with r_w: one more unit can complete a batch that was waiting.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple, Protocol

from ..._workers import spread
from .._exact import KINDS_AT_ONCE, Outlook
from .._records import Layout
from ._splits import Points, Splits

DECIMALS = 9  # the evaluator's accuracy: closer values are tied
TIE = 10.0**-DECIMALS

_WIDE_CUT = 8  # parts to cut a gap into, where each round of the search builds its tables again

Policy = tuple[int, Points]  # r_w, and an r_R for each group
Needs = dict[int, dict[int, int]]  # for a group, its least r_R at each place that was tried


class Found(NamedTuple):
    r_w: int
    r_R: Points
    excess: int = 0  # the most by which its cost can exceed the least among the choices


class Measures(Protocol):
    """What a search needs to know of a layout. R is r_w, counted in the layout's steps."""

    layout: Layout
    is_costly_to_revisit: bool

    def outlook(self, group: int, R: int) -> Outlook: ...


class Search:
    """The policies whose r_w is one of `choices`. Within it, k is a place among them."""

    def __init__(self, measures: Measures, choices: range) -> None:
        self._measures, self._layout, self._choices = measures, measures.layout, choices
        self._counts = [group.count for group in self._layout.groups]
        self._last = len(choices) - 1

    def _outlook(self, group: int, k: int) -> Outlook:
        return self._measures.outlook(group, self._choices[k] // self._layout.step)

    def _outlooks(self, k: int) -> list[Outlook]:
        return [self._outlook(group, k) for group in range(len(self._counts))]

    def _total(self, r_R: Points) -> int:
        return sum(map(int.__mul__, self._counts, r_R))

    def _cost(self, k: int, r_R: Points) -> int:
        return self._choices[k] + self._total(r_R)

    def _affordable(self, total: int, cap: int) -> int:
        """The highest k that leaves this total for the retailers."""
        return (cap - total - self._choices.start) // self._choices.step

    def _backorders(self, k: int, r_R: Points) -> float:
        each = zip(self._counts, self._outlooks(k), r_R, strict=True)
        return sum(count * outlook.stock(r)[1] for count, outlook, r in each)

    def _on_hand(self, k: int, r_R: Points) -> float:
        """At all sites, but for a constant."""
        return round(self._cost(k, r_R) + self._backorders(k, r_R), DECIMALS)

    def for_targets(self, targets: Sequence[float], most_gaps: int | None = None) -> Found:
        """The least stock on hand among the cheapest policies that reach each group's target.

        Each round cuts every gap between the places tried that could hold such a policy. With
        `most_gaps`, it cuts only so many, beside the cheapest places, and the rest stay in doubt.
        """
        parts = _WIDE_CUT if most_gaps or self._measures.is_costly_to_revisit else 2
        # Groups of one kind with one target need the same r_R, so the first stands for them all.
        firsts: dict[tuple[int, float], int] = {}
        keys = zip(self._layout.kind_of, targets, strict=True)
        stand_ins = [firsts.setdefault(key, group) for group, key in enumerate(keys)]
        needs: Needs = {group: {} for group in sorted(firsts.values())}
        tried: dict[int, Points] = {}
        costs: dict[int, int] = {}
        gaps = [sorted({self._last * part // parts for part in range(parts + 1)})]
        in_doubt: list[int] = []  # the least that a policy can cost, in each gap that was left
        while gaps:
            self._try(needs, targets, gaps)
            for k in {k for places in gaps for k in places}.difference(tried):
                tried[k] = tuple(needs[group][k] for group in stand_ins)
                costs[k] = self._cost(k, tried[k])
            least = min(costs.values())
            pairs = (pair for places in gaps for pair in pairwise(places))
            gaps = [cut for pair in pairs if (cut := self._cut(tried, *pair, least, parts))]
            if most_gaps:
                gaps.sort(key=lambda places: min(costs[places[0]], costs[places[-1]]))
                in_doubt += [self._cost(x[0] + 1, tried[x[-1]]) for x in gaps[most_gaps:]]
                gaps = sorted(gaps[:most_gaps])
        cheapest = sorted(k for k, cost in costs.items() if cost == least)
        owed = dict.fromkeys(cheapest, 0.0)
        for group, count in enumerate(self._counts if len(cheapest) > 1 else ()):
            for k in cheapest:
                owed[k] += count * self._outlook(group, k).stock(tried[k][group])[1]
        best = min(cheapest, key=lambda k: round(owed[k], DECIMALS))
        return Found(self._choices[best], tried[best], least - min([least, *in_doubt]))

    def _try(self, needs: Needs, targets: Sequence[float], gaps: list[list[int]]) -> None:
        """Add what each group needs at these places, while that group's tables are in memory."""
        groups = list(needs)

        def fill(first: int, start: int, stop: int) -> None:
            for group in groups[first + start : first + stop]:
                for places in gaps:
                    self._fill_in(needs[group], group, targets[group], places)

        if not self._measures.is_costly_to_revisit:
            fill(0, 0, len(groups))
            return
        for first in range(0, len(groups), KINDS_AT_ONCE):
            spread(partial(fill, first), KINDS_AT_ONCE, 1)

    def _fill_in(self, known: dict[int, int], group: int, target: float, places: list[int]) -> None:
        """Add the least r_R that reaches a target at some rising places. It falls as they rise."""

        def needed(k: int, among: range | None) -> int:
            if not target:
                return -self._layout.groups[group].Q_R
            return self._outlook(group, k).needed(target, among)

        low, high = places[0], places[-1]
        known.update({k: needed(k, None) for k in (low, high) if k not in known})
        if known[low] == known[high]:
            known.update(dict.fromkeys(places, known[low]))
        elif len(places) > 2:
            half = len(places) // 2
            known[places[half]] = needed(places[half], range(known[high], known[low] + 1))
            self._fill_in(known, group, target, places[: half + 1])
            self._fill_in(known, group, target, places[half:])

    def _cut(
        self, tried: dict[int, Points], low: int, high: int, cap: int, parts: int
    ) -> list[int] | None:
        """A gap's ends, with places to try between; or None if all there cost more than `cap`."""
        last = min(self._affordable(self._total(tried[high]), cap), high - 1)
        if last <= low:
            return None
        inner = (min(low + (high - low) * part // parts, last) for part in range(1, parts))
        return sorted({low, *inner, high})

    def for_cost(self, cap: int) -> Found:
        """The least stock on hand among the affordable policies tied for the highest fill rate."""
        most = cap - self._choices[0]
        splits = lru_cache(16)(lambda k: Splits(self._layout, self._outlooks(k), most))
        fill_rate, best = self._fullest(splits, cap)
        if fill_rate > TIE:
            return Found(*self._least_stock(splits, fill_rate - TIE, best, cap))
        # No policy gives any service. This one has no free stock, and then the least backorders.
        each = zip(self._layout.groups, self._outlooks(0), strict=True)
        empty = tuple(max(outlook.points.start, -group.Q_R) for group, outlook in each)
        lower = min((cap - self._cost(0, empty)) // self._layout.N, 0)
        return Found(self._choices[0], tuple(r + lower for r in empty))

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

    def _least_stock(
        self, splits: Callable[[int], Splits], level: float, best: Policy, cap: int
    ) -> Policy:
        """Improve on `best`, a place and its r_R, among the affordable policies that reach `level`.

        Ties in stock on hand go to the lower cost, and then to the lower r_w.
        """
        record = self._on_hand(*best), self._cost(*best), best[0]
        needed: dict[int, Points | None] = {}

        def visit(k: int, least: Points | None = None, most: Points | None = None) -> None:
            nonlocal best, record
            among = range(least[0], most[0] + 1) if least and most else None
            needed[k] = r_R = splits(k).cheapest(level, among)
            if r_R is not None and (cost := self._cost(k, r_R)) <= cap:
                record, best = min((record, best), ((self._on_hand(k, r_R), cost, k), (k, r_R)))

        visit(0)
        visit(self._last)
        stack = [(0, self._last)]
        while stack:
            low, high = stack.pop()
            most, least = needed[low], needed[high]  # every place between needs a total between
            if least is None:
                continue
            last = min(self._affordable(self._total(least), cap), high - 1)
            if last <= low:
                continue
            # A split among several groups may favour any of them, so their backorders are open.
            owed = self._backorders(high, most) if most and len(most) == 1 else 0
            cost = self._cost(low + 1, least)
            if (round(cost + owed, DECIMALS), cost, low + 1) < record:
                middle = min((low + high) // 2, last)
                visit(middle, least, most)
                low_first = most is not None and self._cost(low, most) < self._cost(high, least)
                stack += _halves(low, middle, high, low_first)
        return self._choices[best[0]], best[1]


def _halves(low: int, middle: int, high: int, low_first: bool) -> list[tuple[int, int]]:
    """Both halves, in the order for a stack. Going depth first reuses the panels just built."""
    halves = [(low, middle), (middle, high)]
    return halves[::-1] if low_first else halves
