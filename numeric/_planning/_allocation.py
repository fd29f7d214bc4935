"""The steps of an allocation: survey each item's policies, choose among them, evaluate the plan."""

from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Executor
from functools import partial
from math import fsum
from typing import NamedTuple, TypeVar

from ..._messages import InputError, Progress
from .._knapsack import Menu, efficient
from .._real import Frontier, Layout, NetworkPerformance, evaluate, frontier
from .._workers import run_all
from ._exchange import Goal, Target, best_equal_target, choose, equal_targets, exchange_curve
from ._item import ReorderPoints, total_on_hand
from ._plan import Allotment, Plan, Point

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

# These rough times only decide whether worker processes are worth starting.
_SURVEY_SECONDS = 0.03  # times the square of the number of an item's kinds of retailer
_EVALUATION_SECONDS = 0.001
_PIECES, _LARGEST_PIECE = 64, 16  # the work goes out in about 64 pieces, of at most 16 items


class CostedItem(NamedTuple):
    """An item to allocate to. `costs` and `floors` have an entry for each group of retailers."""

    name: Hashable
    layout: Layout
    warehouse_cost: float
    costs: list[float]
    floors: list[float]
    current: ReorderPoints | None = None

    def investment(self, performance: NetworkPerformance) -> float:
        """Every unit at the warehouse's cost, plus the extra value of those at the retailers."""
        each = zip(self.layout.groups, self.costs, performance.retailers, strict=True)
        base = self.warehouse_cost
        extra = sum(group.count * (cost - base) * one.on_hand for group, cost, one in each)
        return base * total_on_hand(performance) + extra


class Survey(NamedTuple):
    """An item's efficient policies, and what its current policy delivers if it has one."""

    frontier: Frontier
    current: NetworkPerformance | None


def _attempt_each(
    work: Callable[[_Task], _Result], tasks: list[_Task]
) -> list[_Result | InputError]:
    results: list[_Result | InputError] = []
    for task in tasks:
        try:
            results.append(work(task))
        except InputError as why:
            results.append(why.with_traceback(None))
    return results


def _results_or_errors(
    work: Callable[[_Task], _Result],
    tasks: list[_Task],
    seconds: float,
    executor: Executor | None,
    progress: Progress | None,
) -> list[_Result | InputError]:
    """Run the tasks on workers. One that is refused gives its error, and the others go on."""
    size = min(len(tasks) // _PIECES + 1, _LARGEST_PIECE)
    pieces = [tasks[start : start + size] for start in range(0, len(tasks), size)]
    results = run_all(partial(_attempt_each, work), pieces, executor, progress, seconds=seconds)
    return [result for piece in results for result in piece]


def _survey(item: CostedItem) -> Survey:
    policies = frontier(item.layout, item.floors, item.warehouse_cost, item.costs)
    return Survey(policies, evaluate(item.layout, *item.current) if item.current else None)


def survey_all(
    items: list[CostedItem], executor: Executor | None, progress: Progress | None
) -> list[Survey | InputError]:
    seconds = sum(_SURVEY_SECONDS * len(item.layout.kinds) ** 2 for item in items)
    return _results_or_errors(_survey, items, seconds, executor, progress)


def _evaluate(task: tuple[Layout, ReorderPoints]) -> NetworkPerformance:
    layout, policy = task
    return evaluate(layout, *policy)


def _evaluate_all(
    items: list[CostedItem], policies: list[ReorderPoints], executor: Executor | None
) -> list[NetworkPerformance]:
    tasks = [(item.layout, policy) for item, policy in zip(items, policies, strict=True)]
    seconds, performances = _EVALUATION_SECONDS * len(tasks), []
    for result in _results_or_errors(_evaluate, tasks, seconds, executor, progress=None):
        if isinstance(result, InputError):
            raise result
        performances.append(result)
    return performances


def _weighted(policies: Frontier, share: float) -> Frontier:
    """The frontier, with each fill rate as the item's part of the overall one."""
    weighted = policies._replace(fill_rates=share * policies.fill_rates)
    kept = efficient(weighted.investments, weighted.fill_rates)  # rounding may have tied two
    return weighted if kept.size == weighted.size else weighted.only(kept)


def _policy_at(policies: Frontier, index: int) -> ReorderPoints:
    r_w, *r_R = policies.points[index].tolist()
    return ReorderPoints(r_w, r_R)


def _allotment(
    item: CostedItem, policy: ReorderPoints, performance: NetworkPerformance
) -> Allotment:
    return Allotment(
        item=item.name,
        r_w=policy.r_w,
        r_R=tuple(policy.r_R),
        fill_rate=performance.fill_rate,
        on_hand=total_on_hand(performance),
        investment=item.investment(performance),
        wait=performance.backorders / item.layout.lam,  # Little's law
    )


def _total(
    items: list[CostedItem], shares: list[float], performances: list[NetworkPerformance]
) -> Point:
    each = list(zip(items, shares, performances, strict=True))
    investment = fsum(item.investment(one) for item, _, one in each)
    return Point(investment, min(fsum(share * one.fill_rate for _, share, one in each), 1.0))


def _consistent(bound: float, reached: Point, goal: Goal) -> float:
    """The bound, moved if rounding has put it on the wrong side of what the plan reaches."""
    if isinstance(goal, Target):
        return min(bound, reached.investment)
    return min(max(bound, reached.fill_rate), 1.0)


def best_plan(
    items: list[CostedItem], surveys: Sequence[Survey], goal: Goal, executor: Executor | None
) -> tuple[Plan, list[NetworkPerformance]]:
    """The best plan for a goal, and what each item delivers under it."""
    demand = fsum(item.layout.lam for item in items)
    shares = [item.layout.lam / demand for item in items]
    frontiers = list(map(_weighted, (survey.frontier for survey in surveys), shares))
    menus = [Menu(one.investments, one.fill_rates) for one in frontiers]
    choice = choose(menus, goal)
    # Only the Lagrangian bound is known to cover the policies that a frontier lacks.
    bound = choice.bound if all(one.is_complete for one in frontiers) else choice.lagrangian_bound

    policies = list(map(_policy_at, frontiers, choice.picks))
    performances = _evaluate_all(items, policies, executor)
    reached = _total(items, shares, performances)
    current = [survey.current for survey in surveys if survey.current]
    plan = Plan(
        fill_rate=reached.fill_rate,
        investment=reached.investment,
        bound=_consistent(bound, reached, goal),
        items=tuple(map(_allotment, items, policies, performances)),
        curve=exchange_curve(menus, reached),
        equal_targets=equal_targets(menus, shares),
        today=_total(items, shares, current) if len(current) == len(items) else None,
        one_target=best_equal_target(menus, shares, goal),
    )
    return plan, performances
