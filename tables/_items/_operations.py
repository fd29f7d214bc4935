"""Solving, evaluating and allocating a table. A bad row keeps its place, and has no results."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import cache

import numpy as np

from ..._messages import Message, Progress, Refusal, one_of
from ...numeric._inputs import SHIPMENTS
from ...numeric._planning import Columns, allocate_rows, evaluate_rows, sentences, solve_rows
from ...numeric._system import resolved
from .._write import Scalar
from ._answers import Answers, Remarks
from ._columns import Mask
from ._messages import Caution, Fault
from ._reading import Items

_OF_THE_WAREHOUSE = ("best_r_w", "best_budget", "warehouse_on_hand", "warehouse_set_aside")
# Given once for each item, so that their columns can be summed.
_OF_THE_ITEM = ("total_on_hand", "best_total_on_hand", "stock_saved", "best_investment")


def _cell(value: float | str, whole: bool) -> Scalar:
    if value != value or value == "":
        return None
    return int(value) if whole and float(value).is_integer() else value


def _remarks(items: Items, used: Mask, found: Columns) -> Remarks:
    """Each row's messages. One that has an answer also gets the warnings that bear on it."""
    table, count = items._table, len(items.names)
    notes: list[tuple[Message, ...]] = [()] * count
    errors, failed = list(items._source.errors), set[int]()
    is_poisson = np.isnan(items.values.get("sd", np.nan)) & (items.values["lam"] > 0)
    poisson = (Caution.POISSON(),) if items._path and not items._has_history else ()
    firsts = {row: rows[0] for rows in items._source.networks for row in rows}
    for row, own, why in zip(
        np.flatnonzero(used).tolist(), found["note"], found["error"], strict=True
    ):
        if why:
            errors[row] = table.fault(firsts.get(row, row), None, why) if items._path else why
            failed.add(row)
        else:
            notes[row] = (*own, *poisson) if is_poisson[row] else own
    for rows in items._source.networks:
        if (culprit := next((row for row in rows if row in failed), None)) is not None:
            for row in rows:
                errors[row] = errors[culprit]
            failed.update(rows)
    return Remarks(notes, errors, frozenset(failed))


def _answers(items: Items, used: Mask, found: Columns) -> Answers:
    remarks, audience = _remarks(items, used, found), items._source.audience
    results: dict[str, list[Scalar]] = {}
    for name in (name for name in found if name not in ("note", "error")):
        values, whole = (
            iter(found[name].tolist()),
            "usable_r_" in name or name.startswith("best_r_"),
        )
        results[name] = [
            _cell(next(values), whole) if is_used else None for is_used in used.tolist()
        ]
    for rows in items._source.networks:
        for row in (
            row for row in rows if row in items._source.warehouses and not remarks.errors[row]
        ):
            first = next(row for row in rows if used[row])
            for name in results.keys() & _OF_THE_WAREHOUSE:
                results[name][row] = results[name][first]
            for name in results.keys() & _OF_THE_ITEM:
                results[name][first], results[name][row] = None, results[name][first]
    warnings = [note for note in items._source.notes if note.is_warning]
    worded = cache(lambda notes: sentences([*notes, *warnings], audience) or None)
    results["note"] = [
        None if error else worded(notes)
        for notes, error in zip(remarks.notes, remarks.errors, strict=True)
    ]
    results["error"] = [error.text(audience) if error else None for error in remarks.errors]
    return Answers(items, results, _remarks=remarks)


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
    return _answers(items, used, found)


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
    return _answers(items, used, found)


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
    answers = _answers(items, used, found)
    if plan is None:
        raise Refusal(
            Fault.NO_PLAN(cause=next(filter(None, answers._remarks.errors), Fault.NO_DEMAND()))
        )
    names = [name for name, is_used in zip(items.names, used, strict=True) if is_used]
    named = tuple(replace(one, item=names[one.item]) for one in plan.items)
    return replace(answers, plan=replace(plan, items=named))
