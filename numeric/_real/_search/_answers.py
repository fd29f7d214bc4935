"""A layout's performance and its best policy: exactly, or past the limits in the next best way."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import floor

from .._exact import (
    OPTIMIZE_STEPS,
    Exact,
    Outlook,
    never_late,
    plan_evaluation,
    plan_search,
    split_steps,
)
from .._records import Layout, Limit, Method, NetworkPerformance, NetworkPolicy, TooLarge
from .._simulation import simulate
from ._observed import Observed, run_length
from ._optimum import Found, Search

Goal = float | Sequence[float]  # a budget, or a target for each group
_GRID = 16  # steps between the values of r_w that a simulated search may try, in each of two rounds
_NEAR_GAPS = 8  # that a bounded search cuts in each round: all those of the first


@contextmanager
def _failing(exactly: TooLarge) -> Iterator[None]:
    """If the second method is refused too, say why both were."""
    try:
        yield
    except TooLarge as also:
        if also.message == exactly.message:
            raise exactly from None
        both = Limit.BOTH_METHODS(exactly=exactly.message, by_simulation=also.message)
        raise TooLarge(both) from None


def _exact_at(layout: Layout, r_w: int) -> Exact:
    return Exact(layout, plan_evaluation(layout, r_w // layout.step))


def evaluate_exactly(layout: Layout, r_w: int, r_R: Sequence[int]) -> NetworkPerformance:
    return _exact_at(layout, r_w).performance(r_w // layout.step, r_R)


def outlook_at(layout: Layout, r_w: int) -> Outlook:
    """What the first group's retailers deliver, at every r_R."""
    return _exact_at(layout, r_w).outlook(0, r_w // layout.step)


def evaluate(layout: Layout, r_w: int, r_R: Sequence[int]) -> NetworkPerformance:
    try:
        return evaluate_exactly(layout, r_w, r_R)
    except TooLarge as exactly:
        with _failing(exactly):
            return simulate(layout, r_w, r_R, run_length(layout, r_w), seed=0)


def every_r_w(layout: Layout) -> range:
    """From where the warehouse never holds stock, to where more adds stock and no service."""
    return range(-layout.Q_w, never_late(layout) * layout.step + 1, layout.step)


def optimize_exactly(layout: Layout, goal: Goal) -> NetworkPolicy:
    exact = Exact(
        layout, plan_search(layout, "targets" if isinstance(goal, Sequence) else "budget")
    )
    return _exact_policy(exact, _best(Search(exact, every_r_w(layout)), layout, goal), "exact")


def optimize(layout: Layout, goal: Goal) -> NetworkPolicy:
    try:
        return optimize_exactly(layout, goal)
    except TooLarge as exactly:
        if isinstance(goal, Sequence):
            with suppress(TooLarge):
                return _optimize_nearly(layout, goal)
        with _failing(exactly):
            return _optimize_by_simulation(layout, goal)


def _optimize_nearly(layout: Layout, targets: Sequence[float]) -> NetworkPolicy:
    """Close in on the best r_w with exact values, and bound what the other r_w could save."""
    exact = Exact(layout, plan_search(layout, "near targets"))
    found = Search(exact, every_r_w(layout)).for_targets(targets, _NEAR_GAPS)
    return _exact_policy(exact, found, "bounded")


def _optimize_by_simulation(layout: Layout, goal: Goal) -> NetworkPolicy:
    """Search a coarse grid of r_w and then a finer one. The result is measured afresh."""
    if not isinstance(goal, Sequence) and 8 * _GRID * split_steps(layout) > OPTIMIZE_STEPS:
        raise TooLarge(Limit.SPLIT())
    observed, choices = Observed(layout, runs=2 * _GRID + 4), every_r_w(layout)
    for _ in range(2):
        stride = -(-len(choices) // _GRID)
        r_w, r_R, _ = _best(Search(observed, choices[::stride]), layout, goal)
        place = choices.index(r_w)
        choices = choices[max(place - stride, 0) : place + stride + 1]
    with suppress(TooLarge):  # one r_w may be within the limits, though a search is not
        exact = _exact_at(layout, r_w)
        found = _best(Search(exact, range(r_w, r_w + 1)), layout, goal)
        return replace(_exact_policy(exact, found, "simulated"), excess_budget=None)
    return _policy(layout, r_w, r_R, evaluate(layout, r_w, r_R), "simulated", None)


def _exact_policy(exact: Exact, found: Found, method: Method) -> NetworkPolicy:
    delivered = exact.performance(found.r_w // exact.layout.step, found.r_R)
    return _policy(exact.layout, found.r_w, found.r_R, delivered, method, found.excess)


@lru_cache(256)
def _as_written(value: float) -> Fraction:
    """The number that was meant: 0.07 is 7/100 and 7/365 is itself, not the nearest double."""
    simple = Fraction(value).limit_denominator(10**5)
    return simple if float(simple) == value else Fraction(repr(value))


def _mean_demands(layout: Layout) -> tuple[Fraction, list[Fraction], Fraction]:
    """In the warehouse's lead time, in that of a retailer of each group, and in all; exactly."""
    groups = [(group, _as_written(group.customers.lam)) for group in layout.groups]
    warehouse = sum(group.count * lam for group, lam in groups) * _as_written(layout.L_w)
    each = [lam * _as_written(group.L_R) for group, lam in groups]
    retail = sum(group.count * mean for group, mean in zip(layout.groups, each, strict=True))
    return warehouse, each, warehouse + retail


def _best(search: Search, layout: Layout, goal: Goal) -> Found:
    if isinstance(goal, Sequence):
        return search.for_targets(goal)
    pipeline = _mean_demands(layout)[2]
    cap = floor(_as_written(goal) + pipeline)
    if float(cap + 1 - pipeline) <= goal:  # a policy's own rounded budget must buy it
        cap += 1
    return search.for_cost(cap)


def _policy(
    layout: Layout,
    r_w: int,
    r_R: tuple[int, ...],
    delivered: NetworkPerformance,
    method: Method,
    excess: float | None,
) -> NetworkPolicy:
    warehouse, each, pipeline = _mean_demands(layout)
    cost = r_w + sum(group.count * r for group, r in zip(layout.groups, r_R, strict=True))
    return NetworkPolicy(
        r_w=r_w,
        r_R=r_R,
        S_w=float(r_w - warehouse),
        S_R=tuple(float(r - mean) for r, mean in zip(r_R, each, strict=True)),
        budget=float(cost - pipeline),
        fill_rate=delivered.fill_rate,
        status="boundary" if r_w == -layout.Q_w else "interior",
        performance=delivered,
        method=method,
        excess_budget=excess,
    )
