"""A layout's performance and its best policy: exactly, or past the limits in the next best way."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from math import ceil

from .._exact import (
    Aim,
    Evaluator,
    ServiceCurve,
    check_splits,
    least_R_without_delay,
    plan_evaluation,
    plan_search,
)
from .._records import Layout, Limit, Method, NetworkPerformance, NetworkPolicy, TooLarge
from .._simulation import simulate
from ._candidates import Candidates, Optimum
from ._for_budget import best_for_cost
from ._for_targets import best_for_targets
from ._observed import ObservedCurves, run_length
from ._safety_stock import cost_cap, mean_demands

Goal = float | Sequence[float]  # a budget, or a target for each group
_BOUNDED_GAPS = 8  # a bounded search cuts this many gaps a round, which is all of the first round's
_GRID = 16  # a simulated search cuts the range of r_w into this many parts, and then does so again
_MOST_RUNS = 2 * _GRID + 4  # in a simulated search
_MOST_SPLITS = 8 * _GRID  # of a budget, in a simulated search


@contextmanager
def _as_fallback(exactly: TooLarge) -> Iterator[None]:
    """The exact method was refused. If the one in this block is refused too, give both reasons."""
    try:
        yield
    except TooLarge as also:
        if also.message == exactly.message:
            raise exactly from None
        both = Limit.BOTH_METHODS(exactly=exactly.message, by_simulation=also.message)
        raise TooLarge(both) from None


def _evaluator_at(layout: Layout, r_w: int) -> Evaluator:
    return Evaluator(layout, plan_evaluation(layout, r_w // layout.step))


def evaluate_exactly(layout: Layout, r_w: int, r_R: Sequence[int]) -> NetworkPerformance:
    return _evaluator_at(layout, r_w).performance(r_w // layout.step, r_R)


def service_curve_at(layout: Layout, r_w: int) -> ServiceCurve:
    """What the first group's retailers deliver, at every r_R."""
    return _evaluator_at(layout, r_w).curve(0, r_w // layout.step)


def evaluate(layout: Layout, r_w: int, r_R: Sequence[int]) -> NetworkPerformance:
    """Evaluate exactly if that is within the limits, and otherwise by simulation."""
    try:
        return evaluate_exactly(layout, r_w, r_R)
    except TooLarge as exactly:
        with _as_fallback(exactly):
            return simulate(layout, r_w, r_R, run_length(layout, r_w), seed=0)


def every_r_w(layout: Layout) -> range:
    """Each r_w from −Q_w, which holds no stock, up to where more adds stock and no service."""
    return range(-layout.Q_w, least_R_without_delay(layout) * layout.step + 1, layout.step)


def optimize_exactly(layout: Layout, goal: Goal) -> NetworkPolicy:
    aim = Aim.TARGETS if isinstance(goal, Sequence) else Aim.BUDGET
    evaluator = Evaluator(layout, plan_search(layout, aim))
    return _evaluated(evaluator, _best(Candidates(evaluator, every_r_w(layout)), goal), "exact")


def optimize(layout: Layout, goal: Goal) -> NetworkPolicy:
    """Search exactly if that is within the limits, and otherwise in the next best way."""
    try:
        return optimize_exactly(layout, goal)
    except TooLarge as exactly:
        if isinstance(goal, Sequence):
            with suppress(TooLarge):
                return _optimize_bounded(layout, goal)
        with _as_fallback(exactly):
            return _optimize_by_simulation(layout, goal)


def _optimize_bounded(layout: Layout, targets: Sequence[float]) -> NetworkPolicy:
    """Close in on the best r_w with exact values, and bound what the other r_w could save."""
    evaluator = Evaluator(layout, plan_search(layout, Aim.NEAR_TARGETS))
    best = best_for_targets(Candidates(evaluator, every_r_w(layout)), targets, _BOUNDED_GAPS)
    return _evaluated(evaluator, best, "bounded")


def _optimize_by_simulation(layout: Layout, goal: Goal) -> NetworkPolicy:
    """Search a coarse grid of r_w and then a finer one. The result is measured afresh."""
    if not isinstance(goal, Sequence):
        check_splits(layout, _MOST_SPLITS)
    observed, choices = ObservedCurves(layout, _MOST_RUNS), every_r_w(layout)
    for _ in range(2):
        stride = ceil(len(choices) / _GRID)
        best = _best(Candidates(observed, choices[::stride]), goal)
        index = choices.index(best.r_w)
        choices = choices[max(index - stride, 0) : index + stride + 1]
    with suppress(TooLarge):  # one r_w may be within the limits, though a search is not
        evaluator = _evaluator_at(layout, best.r_w)
        refined = _best(Candidates(evaluator, range(best.r_w, best.r_w + 1)), goal)
        return _evaluated(evaluator, refined, "simulated")
    return _policy(layout, best, evaluate(layout, best.r_w, best.r_R), "simulated")


def _best(candidates: Candidates, goal: Goal) -> Optimum:
    if isinstance(goal, Sequence):
        return best_for_targets(candidates, goal)
    return best_for_cost(candidates, cost_cap(candidates.layout, goal))


def _evaluated(evaluator: Evaluator, best: Optimum, method: Method) -> NetworkPolicy:
    performance = evaluator.performance(best.r_w // evaluator.layout.step, best.r_R)
    return _policy(evaluator.layout, best, performance, method)


def _policy(
    layout: Layout, best: Optimum, performance: NetworkPerformance, method: Method
) -> NetworkPolicy:
    r_w, r_R, means = best.r_w, best.r_R, mean_demands(layout)
    cost = r_w + sum(group.count * r for group, r in zip(layout.groups, r_R, strict=True))
    return NetworkPolicy(
        r_w=r_w,
        r_R=r_R,
        S_w=float(r_w - means.warehouse),
        S_R=tuple(float(r - mean) for r, mean in zip(r_R, means.retailers, strict=True)),
        budget=float(cost - means.total),
        fill_rate=performance.fill_rate,
        status="boundary" if r_w == -layout.Q_w else "interior",
        performance=performance,
        method=method,
        excess_budget=None if method == "simulated" else best.excess,
    )
