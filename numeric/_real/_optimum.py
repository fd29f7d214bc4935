"""The best whole reorder points, by branch and bound over R = r_w/Q_R.

Raising either reorder point makes no unit arrive later relative to the demand that it serves. So
the fill rate and the stock on hand both rise with r_w and with r_R, and nothing else is assumed.
A policy's `cost` is r_w + N r_R: its safety stock plus the constant N λ (L_w + L_R).
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from math import floor

from ._counts import Counts
from ._demand import lead_time_demand, never_late
from ._exact import fill_rate, performance, stock, warehouse_demand
from ._limits import plan_search
from ._records import Parameters, RealPolicy

DECIMALS = 9  # the evaluator's accuracy: closer values are tied
TIE = 10.0**-DECIMALS

_Point = tuple[int, int]  # R and r_R


@dataclass(frozen=True)
class _Search:
    system: Parameters
    orders: Counts
    demand: Callable[[int], Counts]
    lowest: int
    highest: int  # a higher R adds stock and no service

    def cost(self, R: int, r_R: int) -> int:
        return R * self.system.Q_R + self.system.N * r_R

    def affordable_r_R(self, R: int, cap: int) -> int:
        return (cap - R * self.system.Q_R) // self.system.N

    def affordable_R(self, r_R: int, cap: int) -> int:
        return (cap - self.system.N * r_R) // self.system.Q_R

    def fill_rate(self, R: int, r_R: int) -> float:
        return fill_rate(self.demand(R), r_R, self.system.Q_R)

    def on_hand(self, R: int, r_R: int) -> float:
        N, Q_R, Q_w = self.system.N, self.system.Q_R, self.system.Q_w
        total = Q_R * stock(self.orders, R, Q_w // Q_R)[0] + N * stock(self.demand(R), r_R, Q_R)[0]
        return round(total, DECIMALS)

    def needed_r_R(self, R: int, level: float, options: range | None = None) -> int:
        """The least r_R whose fill rate reaches a level in (0, 1]; among `options` if one does."""
        demand, Q = self.demand(R), self.system.Q_R
        options = options or range(demand.first - Q, demand.first + demand.mass.size)
        index = bisect_left(options, level, key=lambda r: fill_rate(demand, r, Q))
        return options[index] if index < len(options) else self.needed_r_R(R, level)


def _search(system: Parameters) -> _Search:
    panels, distributions = plan_search(system)
    demand = lru_cache(distributions)(lead_time_demand(system, panels))
    lowest = -system.Q_w // system.Q_R
    return _Search(system, warehouse_demand(system), demand, lowest, never_late(system))


def _halves(low: int, middle: int, high: int, low_first: bool) -> list[tuple[int, int]]:
    """Both halves, in the order for a stack. Going depth first reuses the panels just built."""
    halves = [(low, middle), (middle, high)]
    return halves[::-1] if low_first else halves


def _fullest(search: _Search, cap: int) -> _Point:
    """A policy of the highest fill rate among those that cost at most `cap`."""

    @cache
    def value(R: int) -> float:
        return search.fill_rate(R, search.affordable_r_R(R, cap))

    best = max(search.lowest, search.highest, key=value)
    stack = [(search.lowest, search.highest)]
    while stack:
        low, high = stack.pop()
        # Past `last`, a lower R than `high` buys no higher r_R.
        last = min(search.affordable_R(search.affordable_r_R(high, cap) + 1, cap), high - 1)
        if last <= low or search.fill_rate(high, search.affordable_r_R(low + 1, cap)) <= value(
            best
        ):
            continue
        middle = min((low + high) // 2, last)
        best = max(best, middle, key=value)
        stack += _halves(low, middle, high, value(low) > value(high))
    return best, search.affordable_r_R(best, cap)


def _leanest(search: _Search, level: float, best: _Point, cap: int | None) -> _Point:
    """Improve on `best` among policies whose fill rate reaches `level`.

    With a cap on the cost, the least stock on hand wins. Without one, the least cost wins, and
    then the least stock. Remaining ties go to the lower cost and then to the lower r_w.
    """

    def rank(cost: int, on_hand: float, R: int) -> tuple[float, ...]:
        return (cost, on_hand, R) if cap is None else (on_hand, cost, R)

    record = rank(search.cost(*best), search.on_hand(*best), best[0])

    def allowance() -> int:
        return search.cost(*best) if cap is None else cap

    needed: dict[int, int] = {}

    def visit(R: int, options: range | None = None) -> None:
        nonlocal best, record
        needed[R] = r_R = search.needed_r_R(R, level, options)
        if (cost := search.cost(R, r_R)) <= allowance():
            record, best = min((record, best), (rank(cost, search.on_hand(R, r_R), R), (R, r_R)))

    visit(search.lowest)
    visit(search.highest)
    stack = [(search.lowest, search.highest)]
    while stack:
        low, high = stack.pop()
        most, least = needed[low], needed[high]  # every R between needs an r_R between
        last = min(search.affordable_R(least, allowance()), high - 1)
        if most <= least or last <= low:
            continue
        cost = search.cost(low + 1, least)
        cheaper = cap is None and cost < allowance()
        if cheaper or rank(cost, search.on_hand(low, least), low + 1) < record:
            middle = min((low + high) // 2, last)
            visit(middle, range(least, most + 1))
            stack += _halves(low, middle, high, search.cost(low, most) < search.cost(high, least))
    return best


def _as_written(value: float) -> Fraction:
    """The number that was meant: 0.07 is 7/100 and 7/365 is itself, not the nearest double."""
    simple = Fraction(value).limit_denominator(10**5)
    return simple if float(simple) == value else Fraction(repr(value))


def _mean_demands(system: Parameters) -> tuple[Fraction, Fraction]:
    """N λ L_w and λ L_R, exactly."""
    lam = _as_written(system.lam)
    return system.N * lam * _as_written(system.L_w), lam * _as_written(system.L_R)


def _policy(search: _Search, R: int, r_R: int) -> RealPolicy:
    system = search.system
    warehouse, retailer = _mean_demands(system)
    S_w, S_R = R * system.Q_R - warehouse, r_R - retailer
    delivered = performance(system, search.orders, search.demand(R), R, r_R)
    return RealPolicy(
        r_w=R * system.Q_R,
        r_R=r_R,
        S_w=float(S_w),
        S_R=float(S_R),
        budget=float(S_w + system.N * S_R),
        fill_rate=delivered.fill_rate,
        status="boundary" if search.lowest == R else "interior",
        performance=delivered,
    )


def best_for_budget(system: Parameters, budget: float) -> RealPolicy:
    """The least stock on hand among the affordable policies tied for the highest fill rate."""
    search = _search(system)
    warehouse, retailer = _mean_demands(system)
    pipeline = warehouse + system.N * retailer
    cap = floor(_as_written(budget) + pipeline)
    if float(cap + 1 - pipeline) <= budget:  # a policy's own rounded budget must buy it
        cap += 1
    best = _fullest(search, cap)
    level = search.fill_rate(*best) - TIE
    if level > 0:
        return _policy(search, *_leanest(search, level, best, cap))
    # Every policy ties at no service. Of those that hold no stock, this one backorders least.
    empty = search.demand(search.lowest).first - system.Q_R
    return _policy(search, search.lowest, min(empty, search.affordable_r_R(search.lowest, cap)))


def best_for_target(system: Parameters, target: float) -> RealPolicy:
    """The least stock on hand among the cheapest policies that reach the target."""
    search = _search(system)
    start = search.highest, search.needed_r_R(search.highest, target)
    return _policy(search, *_leanest(search, target, start, None))
