"""Solving, evaluating and allocating a table. A bad row keeps its place, and has no results."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from ...numeric._inputs import SHIPMENTS
from ...numeric._planning import Columns, allocate_rows, evaluate_rows, solve_rows
from ...numeric._system import resolved
from ...numeric._workers import Progress
from ...symbolic._names import InputError, one_of
from .._write import Scalar
from ._answers import Answers
from ._columns import Mask
from ._reading import Items

_OF_THE_WAREHOUSE = ("best_r_w", "best_budget", "warehouse_on_hand")
# Given once for each item, so that their columns can be summed.
_OF_THE_ITEM = ("total_on_hand", "best_total_on_hand", "stock_saved", "best_investment")


def _cell(value: float | str, whole: bool) -> Scalar:
    if value != value or value == "":
        return None
    return int(value) if whole and float(value).is_integer() else value


def _over_all_rows(items: Items, used: Mask, found: Columns) -> dict[str, Sequence[Scalar]]:
    results: dict[str, list[Scalar]] = {}
    for name, column in found.items():
        values, whole = iter(column.tolist()), "usable_r_" in name or name.startswith("best_r_")
        results[name] = [
            _cell(next(values), whole) if is_used else None for is_used in used.tolist()
        ]
    later, errors = results.pop("error", None), list(items.errors)
    for row, why in enumerate(later or ()):
        if why:
            errors[row] = f"row {items._table.row_numbers[row]}: {why}" if items._path else str(why)
    for rows in items._networks:
        central = [row for row in rows if row in items._warehouses and not errors[row]]
        for row in central:
            retailer = next(row for row in rows if used[row])
            errors[row] = errors[retailer]
            for name in results.keys() & _OF_THE_WAREHOUSE:
                results[name][row] = results[name][retailer]
            for name in results.keys() & _OF_THE_ITEM:
                results[name][row], results[name][retailer] = results[name][retailer], None
    return {**results, "error": errors}


def _is_partial(shipments: str) -> bool:
    return one_of("shipments", shipments, SHIPMENTS) == "partial"


def solve_items(
    items: Items,
    *,
    model: str = "printed",
    real: bool = True,
    shipments: str = "whole",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Answers:
    """Each item's best policy for its own budget or target, beside the model's."""
    (used, rows), model = items._rows("solve"), resolved(model)
    found = solve_rows(rows, model, real, _is_partial(shipments), executor, progress)
    return Answers(items, _over_all_rows(items, used, found))


def evaluate_items(
    items: Items,
    *,
    model: str = "printed",
    shipments: str = "whole",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Answers:
    """What each item's reorder points deliver; and, given a target, what the best would save."""
    (used, rows), model = items._rows("evaluate"), resolved(model)
    with_targets = not np.isnan(items.values["target"]).all()
    found = evaluate_rows(rows, model, _is_partial(shipments), with_targets, executor, progress)
    return Answers(items, _over_all_rows(items, used, found))


def allocate_items(
    items: Items,
    investment: float | None = None,
    *,
    target: float | None = None,
    shipments: str = "whole",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Answers:
    """`allocate`, for a table. A bad row is left out of the plan, and counts in no total."""
    used, rows = items._rows("allocate")
    plan, found = allocate_rows(
        rows, investment, target, _is_partial(shipments), executor, progress
    )
    results = _over_all_rows(items, used, found)
    if plan is None:
        cause = next(filter(None, results["error"]), "none has any demand")
        raise InputError(f"no item can be planned: {cause}")
    names = [name for name, is_used in zip(items.names, used, strict=True) if is_used]
    named = tuple(replace(one, item=names[one.item]) for one in plan.items)
    return Answers(items, results, replace(plan, items=named))
