"""One investment over many items in the real system: for Python's objects, and for a table."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from math import isnan
from typing import Any

import numpy as np

from ..._messages import InputError, Progress, brief
from .._inputs import single
from .._real import Network, NetworkPerformance, RealSystem
from ._allocation import CostedItem, best_plan, survey_all
from ._exchange import checked_goal
from ._item import Item, items_of, or_zero
from ._plan import Allotment, Name, Plan
from ._rows import Columns, blank_columns, grouped_by_item, in_given_order

ALLOTTED = (
    "best_r_w",
    "best_r_R",
    "best_real_fill_rate",
    "best_wait",
    "best_total_on_hand",
    "best_investment",
)


def _by_name(items: object) -> dict[Any, RealSystem | Network]:
    """The checked items, by their keys in a mapping or their indices in a list."""
    named = {}
    if isinstance(items, Mapping):
        named = dict(items)
    elif isinstance(items, Iterable):
        named = dict(enumerate(items))
    if not named or not all(isinstance(one, RealSystem | Network) for one in named.values()):
        raise InputError(
            f"items must be a list or dictionary of RealSystem or Network, not {brief(items)}; "
            "for a table, use fillrate.tables.allocate_items"
        )
    return named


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
    goal, systems = checked_goal(investment, target), _by_name(items)
    costs, floors = _per_item("cost", cost, systems), _per_item("floor", floor, systems)
    costed = []
    for (name, system), value, least in zip(systems.items(), costs, floors, strict=True):
        groups = len(system._layout.groups)
        costed.append(CostedItem(name, system._layout, value, [value] * groups, [least] * groups))
    surveys = []
    for name, survey in zip(systems, survey_all(costed, executor, progress), strict=True):
        if isinstance(survey, InputError):
            raise InputError(f"item {brief(name)}: {survey}")
        surveys.append(survey)
    plan, _ = best_plan(costed, surveys, goal, executor)
    return replace(plan, items=tuple(map(_shaped_for, systems.values(), plan.items)))


def _shaped_for(system: RealSystem | Network, allotment: Allotment) -> Allotment:
    """A `RealSystem` has one number for r_R, as in its `optimize`."""
    if isinstance(system, RealSystem):
        return replace(allotment, r_R=int(np.ravel(allotment.r_R)[0]))
    return allotment


def _costed(item: Item, name: int) -> CostedItem:
    lacks_a_point = any(map(isnan, [item.shared("r_w"), *item.each("r_R")]))
    current = None if lacks_a_point else item.current_policy()
    warehouse_cost = item.shared("warehouse_cost")
    if isnan(warehouse_cost):
        warehouse_cost = item.shared("cost")
    floors = [or_zero(floor) for floor in item.each("floor")]
    return CostedItem(name, item.layout, warehouse_cost, item.each("cost"), floors, current)


def _write_allotment(item: Item, allotment: Allotment, performance: NetworkPerformance) -> None:
    item.write_policy(allotment.r_w, np.ravel(allotment.r_R).tolist(), performance)
    backorders = [retailer.backorders for retailer in performance.retailers]
    item.out["best_wait"][item.demand_rows] = np.divide(backorders, item.each("lam"))
    item.write_total("best_total_on_hand", allotment.on_hand)
    item.write_total("best_investment", allotment.investment)


def allocate_rows(
    rows: Columns,
    investment: float | None,
    target: float | None,
    partial_shipments: bool,
    executor: Executor | None,
    progress: Progress | None,
) -> tuple[Plan | None, Columns]:
    """The plan for the items that can have one, if any can, and the columns of each row.

    In the plan, an item's name is the index of its first row.
    """
    goal = checked_goal(investment, target)
    rows, given_at = grouped_by_item(rows)
    out = blank_columns((*ALLOTTED, "note", "error"), given_at.size)
    costed: dict[Item, CostedItem] = {}
    for item in items_of(rows, out, partial_shipments):
        try:
            if item.demand_rows:
                costed[item] = _costed(item, int(given_at[item.rows[0]]))
            else:
                item.write_empty_policy()
                item.write_total("best_total_on_hand", 0)
                item.write_total("best_investment", 0)
        except InputError as why:
            item.refuse(why)
        item.note_assumptions()

    surveys = {}
    for item, survey in zip(
        costed, survey_all([*costed.values()], executor, progress), strict=True
    ):
        if isinstance(survey, InputError):
            item.refuse(survey)
        else:
            surveys[item] = survey
    plan = None
    if surveys:
        surveyed = [costed[item] for item in surveys]
        plan, performances = best_plan(surveyed, [*surveys.values()], goal, executor)
        for item, allotment, performance in zip(surveys, plan.items, performances, strict=True):
            _write_allotment(item, allotment, performance)
    return plan, in_given_order(out, given_at)
