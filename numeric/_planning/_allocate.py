"""One investment over many items, in the real system."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from math import fsum, isnan, nan
from typing import Any, Generic, NamedTuple

import numpy as np
from typing_extensions import TypeVar

from ..._messages import InputError, Progress, brief
from ..._views import Shown, View
from .._inputs import single
from .._knapsack import Menu, efficient
from .._real import (
    Costs,
    Frontier,
    Layout,
    Network,
    NetworkPerformance,
    RealSystem,
    evaluate,
    frontier,
)
from .._workers import run_all
from ._exchange import EqualTarget, Point, choose, equal_targets, exchange_curve, like_for_like
from ._rows import Columns, Item, blank_columns, in_order, items_of, on_hand, or_zero

ALLOTTED = (
    "best_r_w",
    "best_r_R",
    "best_real_fill_rate",
    "best_wait",
    "best_total_on_hand",
    "best_investment",
)
Name = TypeVar("Name", default=Any)  # of an item: any key of a mapping
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Allotment(Generic[Name]):
    """One item's part of a `Plan`.

    Attributes
    ----------
    item : hashable
        The item's name: its key in a mapping, its index in a list, or its name in a table.
    r_w : int
        The warehouse's reorder point, in units.
    r_R : int or tuple of int
        The retailers' reorder points. It is one number if the item is a `RealSystem`.
    fill_rate : float
        The share of the item's demand that is met at once from stock.
    on_hand : float
        The mean units in stock at every site, with those set aside at the warehouse.
    investment : float
        The value of that stock.
    wait : float
        The mean time that customers wait for a unit. A unit that is met at once counts as 0.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> allotment = plan.items[1]
    >>> allotment.item, allotment.r_w, allotment.r_R, round(allotment.fill_rate, 2)
    ('motors', 5, 4, 0.84)
    """

    item: Name
    r_w: int
    r_R: int | tuple[int, ...]
    fill_rate: float
    on_hand: float
    investment: float
    wait: float = nan


@dataclass(frozen=True, repr=False)
class Plan(Shown, Generic[Name]):
    """Reorder points for many items, chosen together by `allocate`.

    Attributes
    ----------
    fill_rate : float
        The share of all units demanded that is met at once from stock.
    investment : float
        Each item's cost times its mean stock on hand at every site, summed over the items.
    bound : float
        For a given investment, a fill rate that no plan exceeds. For a target, an investment below
        which no plan reaches it. It covers the policies with r_w ≥ −Q_w and r_R ≥ −Q_R, and it is
        this plan's own figure if the search proved the plan the best.
    items : tuple of Allotment
        Each item's policy, and what that delivers.
    curve : tuple of Point
        The exchange curve: the best plans at other investments, with this one among them.
    equal_targets : mapping of float to Point
        For each of the targets from 0.01 to 0.9999, the plan that gives it to every item.
    today : Point or None
        What the reorder points in use deliver, if a table gave them for every item.
    one_target : EqualTarget or None
        The best that one target for every item can do, for the same investment or overall target.
        It is None if no such plan meets that goal.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> round(plan.fill_rate, 3), round(plan.investment, 2), round(plan.bound, 2)
    (0.952, 528.73, 528.73)
    """

    fill_rate: float
    investment: float
    bound: float
    items: tuple[Allotment[Name], ...]
    curve: tuple[Point, ...]
    equal_targets: Mapping[float, Point]
    today: Point | None = None
    one_target: EqualTarget | None = None

    def _view(self) -> View:
        title = f"A plan that meets {self.fill_rate:.2%} of demand, on {self.investment:,.2f}"
        return View.of_rows(
            title, list(map(vars, self.items)), [f"For r_w ≥ −Q_w, its bound is {self.bound:,.9g}."]
        )


class _Stock(NamedTuple):
    name: Any
    layout: Layout
    costs: Costs
    floors: list[float]
    today: tuple[int, list[int]] | None = None

    def investment(self, found: NetworkPerformance) -> float:
        """Every unit at the warehouse's cost, and then what it gains at a retailer."""
        base, each = (
            self.costs.warehouse,
            zip(self.layout.groups, self.costs.groups, found.retailers, strict=True),
        )
        added = sum(group.count * (cost - base) * one.on_hand for group, cost, one in each)
        return base * on_hand(found) + added


def _attempts(work: Callable[[_Task], _Result], tasks: list[_Task]) -> list[_Result | InputError]:
    results: list[_Result | InputError] = []
    for task in tasks:
        try:
            results.append(work(task))
        except InputError as why:
            results.append(why.with_traceback(None))
    return results


def _for_each(
    work: Callable[[_Task], _Result],
    tasks: list[_Task],
    seconds: float,
    executor: Executor | None,
    progress: Progress | None,
) -> list[_Result | InputError]:
    size = min(len(tasks) // 64 + 1, 16)
    pieces = [tasks[start : start + size] for start in range(0, len(tasks), size)]
    results = run_all(partial(_attempts, work), pieces, executor, progress, seconds=seconds)
    return [result for piece in results for result in piece]


def _survey(stock: _Stock) -> tuple[Frontier, NetworkPerformance | None]:
    options = frontier(stock.layout, stock.floors, stock.costs)
    return options, evaluate(stock.layout, *stock.today) if stock.today else None


def _deliver(policy: tuple[Layout, int, list[int]]) -> NetworkPerformance:
    return evaluate(*policy)


def _surveys(
    stocks: list[_Stock], executor: Executor | None, progress: Progress | None
) -> list[tuple[Frontier, NetworkPerformance | None] | InputError]:
    seconds = sum(0.03 * len(stock.layout.kinds) ** 2 for stock in stocks)
    return _for_each(_survey, stocks, seconds, executor, progress)


def _goal(investment: float | None, target: float | None) -> tuple[float | None, float | None]:
    if (investment is None) == (target is None):
        raise InputError("give either an investment or a target, such as 5000 or 0.95")
    if target is None:
        return single("investment", investment), None
    return None, single("target", target, or_zero=True)


def _plan(
    stocks: list[_Stock],
    surveys: Sequence[tuple[Frontier, NetworkPerformance | None]],
    goal: tuple[float | None, float | None],
    executor: Executor | None,
) -> tuple[Plan, list[NetworkPerformance]]:
    demand = fsum(stock.layout.lam for stock in stocks)
    shares = [stock.layout.lam / demand for stock in stocks]

    def total(found: Iterable[NetworkPerformance]) -> Point:
        each = list(zip(stocks, shares, found, strict=True))
        fill_rate = min(fsum(share * one.fill_rate for _, share, one in each), 1.0)
        return Point(fsum(stock.investment(one) for stock, _, one in each), fill_rate)

    menus, points = [], []
    for share, (options, _) in zip(shares, surveys, strict=True):
        costs, gains = options.stocks, share * options.fill_rates
        kept = efficient(costs, gains)  # scaling may have rounded two options into one
        menus.append(Menu(costs[kept], gains[kept]))
        points.append(options.points if kept.size == costs.size else options.points[kept])
    picks, bound = choose(menus, all(options.is_complete for options, _ in surveys), *goal)
    chosen = [table[pick].tolist() for table, pick in zip(points, picks, strict=True)]

    policies = [(stock.layout, r_w, r_R) for stock, (r_w, *r_R) in zip(stocks, chosen, strict=True)]
    delivered, items = [], []
    results = _for_each(_deliver, policies, 0.001 * len(stocks), executor, None)
    for stock, (_, r_w, r_R), one in zip(stocks, policies, results, strict=True):
        if isinstance(one, InputError):
            raise one
        wait = one.backorders / stock.layout.lam  # Little's law
        held = on_hand(one), stock.investment(one)
        items.append(Allotment(stock.name, r_w, (*r_R,), one.fill_rate, *held, wait))
        delivered.append(one)
    reached, todays = total(delivered), [today for _, today in surveys if today]
    for_target = goal[0] is None
    plan = Plan(
        fill_rate=reached.fill_rate,
        investment=reached.investment,
        bound=min(bound, reached.investment)
        if for_target
        else min(max(bound, reached.fill_rate), 1.0),
        items=tuple(items),
        curve=exchange_curve(menus, reached),
        equal_targets=equal_targets(menus, shares),
        today=total(todays) if len(todays) == len(stocks) else None,
        one_target=like_for_like(menus, shares, *goal),
    )
    return plan, delivered


def _per_item(name: str, values: Any, items: Mapping[Any, object]) -> list[float]:
    """One checked number for each item: from one for all, a list, or a mapping by name."""
    if hasattr(values, "keys"):
        if missing := [key for key in items if key not in values]:
            raise InputError(f"item {brief(missing[0])} has no {name}")
        values = [values[key] for key in items]
    elif isinstance(values, str) or not isinstance(values, Iterable):
        return [single(name, values)] * len(items)
    if len(listed := list(values)) != len(items):
        raise InputError(f"{name} must be one number, or one for each of the {len(items)} items")
    pairs = zip(items, listed, strict=True)
    return [single(name, x, label=f"the {name} of item {brief(key)}") for key, x in pairs]


def allocate(
    items: Iterable[RealSystem | Network] | Mapping[Name, RealSystem | Network],
    investment: float | None = None,
    *,
    target: float | None = None,
    cost: float | Iterable[float] | Mapping[Name, float] = 1,
    floor: float | Iterable[float] | Mapping[Name, float] = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Plan[Name]:
    """Choose many items' reorder points together, for an investment or for an overall target.

    The plan has the highest fill rate for the investment, or the least investment for the target.
    It is found in the real system, among the policies with r_w ≥ −Q_w and r_R ≥ −Q_R.

    Parameters
    ----------
    items : iterable or mapping of RealSystem or Network
        The items, all in the same unit of time. A mapping gives them names.
    investment : float, optional
        The most that the mean stock on hand at all sites may be worth, from 0 to 1e30.
    target : float, optional
        The least share of all units demanded to meet at once, from 0 to below 1 − 1e-9.
    cost : float, iterable or mapping, default 1
        The value of one unit, from 1e-12 to 1e12. Give one for all items, or one for each, in order
        or by name.
    floor : float, iterable or mapping, default 0
        The least fill rate at each of an item's retailers, from 0 to below 1. It is given as `cost`
        is.
    executor : concurrent.futures.Executor, optional
        Where to run the work. By default a long job uses all cores.
    progress : callable, optional
        Called as ``progress(done, total)``.

    Returns
    -------
    Plan
        Each item's reorder points, the totals, a bound, and the exchange curve.

    Raises
    ------
    InputError
        Unless exactly one of `investment` and `target` is given; if an argument is out of range;
        if the floors alone need more than the investment; or if an item is too large to search
        exactly.

    Examples
    --------
    >>> from fillrate import RealSystem, allocate
    >>> bolts, motors = RealSystem(2, 50, 1, 2, 20, 100), RealSystem(2, 2, 1, 2, 1, 4)
    >>> plan = allocate({"bolts": bolts, "motors": motors}, target=0.95, cost=[1, 80], floor=0.8)
    >>> [(one.item, one.r_w, one.r_R) for one in plan.items]
    [('bolts', 140, 72), ('motors', 5, 4)]
    """
    goal = _goal(investment, target)
    listed = enumerate(items) if isinstance(items, Iterable) else ()
    named: dict[Any, Any] = dict(items.items() if isinstance(items, Mapping) else listed)
    if not named or not all(isinstance(one, RealSystem | Network) for one in named.values()):
        raise InputError(
            f"items must be a list or dictionary of RealSystem or Network, not {brief(items)}; "
            "for a table, use fillrate.tables.allocate_items"
        )
    costs, floors = _per_item("cost", cost, named), _per_item("floor", floor, named)
    stocks = [
        _Stock(name, one._layout, Costs(value, [value] * groups), [least] * groups)
        for (name, one), value, least in zip(named.items(), costs, floors, strict=True)
        for groups in [len(one._layout.groups)]
    ]
    surveys = []
    for name, survey in zip(named, _surveys(stocks, executor, progress), strict=True):
        if isinstance(survey, InputError):
            raise InputError(f"item {brief(name)}: {survey}")
        surveys.append(survey)
    plan = _plan(stocks, surveys, goal, executor)[0]
    allotments = (
        replace(one, r_R=int(np.ravel(one.r_R)[0]))
        if isinstance(named[one.item], RealSystem)
        else one
        for one in plan.items
    )
    return replace(plan, items=tuple(allotments))


def _stock_of(item: Item, name: int) -> _Stock:
    today = None if isnan(sum(item.each("r_R"), item.shared("r_w"))) else item.today()
    central = "cost" if isnan(item.shared("warehouse_cost")) else "warehouse_cost"
    costs = Costs(item.shared(central), item.each("cost"))
    return _Stock(name, item.layout, costs, list(map(or_zero, item.each("floor"))), today)


def allocate_rows(
    rows: Columns,
    investment: float | None,
    target: float | None,
    partial_shipments: bool,
    executor: Executor | None,
    progress: Progress | None,
) -> tuple[Plan | None, Columns]:
    """The plan for the items that can have one, if any can, and the columns of each row.

    In the plan, an item goes by the place of its first row.
    """
    goal, (rows, back) = _goal(investment, target), in_order(rows)
    out, firsts = blank_columns((*ALLOTTED, "note", "error"), back.size), np.argsort(back)
    items, stocks = [], []
    for item in items_of(rows, partial_shipments):
        try:
            if item.active:
                stocks.append(_stock_of(item, int(firsts[item.places[0]])))
                items.append(item)
            else:
                item.put_policy(out, item.empty_policy()[0], None, None)
                out["best_total_on_hand"][item.places[0]] = 0
                out["best_investment"][item.places[0]] = 0
        except InputError as why:
            item.refuse(out, why)
        item.explain(out)

    kept, surveys = [], []
    for k, survey in enumerate(_surveys(stocks, executor, progress)):
        if isinstance(survey, InputError):
            items[k].refuse(out, survey)
        else:
            kept.append(k)
            surveys.append(survey)
    plan = None
    if kept:
        plan, delivered = _plan([stocks[k] for k in kept], surveys, goal, executor)
        for k, one, found in zip(kept, plan.items, delivered, strict=True):
            items[k].put_policy(out, one.r_w, np.ravel(one.r_R).tolist(), found)
            owed = [retailer.backorders for retailer in found.retailers]
            out["best_wait"][items[k].active] = np.divide(owed, items[k].each("lam"))
            out["best_total_on_hand"][items[k].places[0]] = one.on_hand
            out["best_investment"][items[k].places[0]] = one.investment
    return plan, {name: column[back] for name, column in out.items()}
