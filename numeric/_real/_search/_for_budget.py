"""The policy with the highest fill rate, at a cost of at most `cap`.

One pass over r_w finds that fill rate. A second finds the least stock on hand among the policies
that are tied for it. Both go depth first, which reuses the panels that were just built.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from math import inf
from typing import NamedTuple

from ._candidates import DECIMALS, TIE, Candidates, Optimum, ReorderPoints
from ._splits import Splits

_KEPT_SPLITS = 16

SplitsAt = Callable[[int], Splits]  # of k


class _Ranked(NamedTuple):
    """A policy, with its fields in the order in which they break a tie in the fill rate."""

    relative_stock: float  # the stock on hand at all sites, less a constant
    cost: int
    k: int
    r_R: ReorderPoints


def _ranked(candidates: Candidates, k: int, r_R: ReorderPoints) -> _Ranked:
    cost = candidates.cost(k, r_R)
    return _Ranked(round(cost + candidates.backorders(k, r_R), DECIMALS), cost, k, r_R)


def _halves(low: int, middle: int, high: int, low_first: bool) -> list[tuple[int, int]]:
    """Both halves of a gap, in the order to push them on a stack."""
    halves = [(low, middle), (middle, high)]
    return halves[::-1] if low_first else halves


def _highest_fill_rate(
    candidates: Candidates, splits: SplitsAt, cap: int
) -> tuple[float, int, ReorderPoints | None]:
    """The highest fill rate, with a k and r_R that give it. There is no r_R if none is in reach."""
    grain = min(candidates.counts)  # the least by which the retailers' total can change

    @cache
    def best_split(k: int, paid: int) -> tuple[float, ReorderPoints | None]:
        """The best that the retailers can do with the service of r_w[k], if r_w[paid] is spent."""
        r_R = splits(k).best_within(cap - candidates.r_w[paid])
        return -inf if r_R is None else splits(k).fill_rate(r_R), r_R

    def fill_rate(k: int) -> float:
        return best_split(k, k)[0]

    best = max(0, candidates.last, key=fill_rate)
    stack = [(0, candidates.last)]
    while stack:
        low, high = stack.pop()
        # Above `last`, the retailers can afford no more than at `high`, and get worse service.
        next_total = ((cap - candidates.r_w[high]) // grain + 1) * grain
        last = min(candidates.last_affordable(next_total, cap), high - 1)
        # No k in the gap beats the service of `high` at the price of `low + 1`.
        if last <= low or best_split(high, low + 1)[0] <= fill_rate(best):
            continue
        middle = min((low + high) // 2, last)
        best = max(best, middle, key=fill_rate)
        stack += _halves(low, middle, high, low_first=fill_rate(low) > fill_rate(high))
    return fill_rate(best), best, best_split(best, best)[1]


def _least_stock(
    candidates: Candidates, splits: SplitsAt, cap: int, level: float, best: _Ranked
) -> _Ranked:
    """Improve on `best`, among the affordable policies whose fill rate reaches `level`."""
    required: dict[int, ReorderPoints | None] = {}

    def visit(k: int, among: range | None = None) -> None:
        nonlocal best
        required[k] = r_R = splits(k).cheapest_reaching(level, among)
        if r_R is not None and candidates.cost(k, r_R) <= cap:
            best = min(best, _ranked(candidates, k, r_R))

    visit(0)
    visit(candidates.last)
    stack = [(0, candidates.last)]
    while stack:
        low, high = stack.pop()
        most, least = required[low], required[high]  # each k between needs a total between these
        if least is None:
            continue
        last = min(candidates.last_affordable(candidates.total(least), cap), high - 1)
        if last <= low:
            continue
        # Bound the rank of any policy in the gap. A split among several groups may favour any of
        # them, so then the only bound on their backorders is 0.
        cost = candidates.cost(low + 1, least)
        backorders = candidates.backorders(high, most) if most and len(most) == 1 else 0
        bound = round(cost + backorders, DECIMALS), cost, low + 1
        if bound < (best.relative_stock, best.cost, best.k):
            middle = min((low + high) // 2, last)
            visit(middle, range(least[0], most[0] + 1) if most else None)
            cost_at_low = candidates.cost(low, most) if most else inf
            stack += _halves(low, middle, high, cost_at_low < candidates.cost(high, least))
    return best


def _without_service(candidates: Candidates, cap: int) -> Optimum:
    """The policy with no free stock and the fewest backorders, for when none can serve anyone."""
    each = zip(candidates.layout.groups, candidates.curves(0), strict=True)
    empty = tuple(max(curve.points.start, -group.Q_R) for group, curve in each)
    shift = min((cap - candidates.cost(0, empty)) // candidates.layout.N, 0)
    return Optimum(candidates.r_w[0], tuple(r + shift for r in empty))


def best_for_cost(candidates: Candidates, cap: int) -> Optimum:
    """The least stock on hand among the affordable policies tied for the highest fill rate."""

    @lru_cache(_KEPT_SPLITS)
    def splits(k: int) -> Splits:
        return Splits(candidates.layout, candidates.curves(k), cap - candidates.r_w[0])

    fill_rate, k, r_R = _highest_fill_rate(candidates, splits, cap)
    if r_R is None or fill_rate <= TIE:
        return _without_service(candidates, cap)
    best = _least_stock(candidates, splits, cap, fill_rate - TIE, _ranked(candidates, k, r_R))
    return Optimum(candidates.r_w[best.k], best.r_R)
