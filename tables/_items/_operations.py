"""Solving, evaluating and allocating a table. A bad row keeps its place, and has no results."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ..._messages import Message, Progress, Refusal, one_of
from ...numeric._inputs import SHIPMENTS
from ...numeric._planning import Columns, allocate_rows, evaluate_rows, sentences, solve_rows
from ...numeric._system import resolved
from .._write import Scalar
from ._answers import Answers, RowRemarks
from ._columns import Mask, indices_of
from ._messages import Caution, Fault
from ._reading import Items

if TYPE_CHECKING:  # importing it would load SymPy
    from ...symbolic import Model

_Results = dict[str, list[Scalar]]

# These results are copied to a warehouse's row.
_OF_THE_WAREHOUSE = ("best_r_w", "best_budget", "warehouse_on_hand", "warehouse_set_aside")
# These are moved there, since each stands only once for an item so that its column can be summed.
_OF_THE_ITEM = ("total_on_hand", "best_total_on_hand", "stock_saved", "best_investment")
# The names of the reorder points that are whole numbers end so, after any heuristic's prefix.
_WHOLE_POINTS = ("usable_r_w", "usable_r_R", "best_r_w", "best_r_R")


def _row_messages(items: Items, is_usable: Mask, computed: Columns) -> RowRemarks:
    """Each row's notes and error, from reading it and from computing it."""
    networks, is_from_file = items._source.networks, items._path is not None
    notes: list[tuple[Message, ...]] = [()] * len(items.names)
    errors, failed = list(items._source.errors), set[int]()
    lacks_deviation = np.isnan(items.values.get("sd", np.nan)) & (items.values["lam"] > 0)
    # A history that shows no deviation has a warning of its own.
    poisson = (Caution.POISSON(),) if is_from_file and not items._has_history else ()
    first_row = {row: rows[0] for rows in networks for row in rows}
    outcomes = zip(indices_of(is_usable), computed["note"], computed["error"], strict=True)
    for row, row_notes, error in outcomes:
        if error:
            place = first_row.get(row, row)
            errors[row] = items._table.fault(place, None, error) if is_from_file else error
            failed.add(row)
        else:
            notes[row] = (*row_notes, *poisson) if lacks_deviation[row] else row_notes
    for rows in networks:  # a network fails as a whole
        if failures := [errors[row] for row in rows if row in failed]:
            for row in rows:
                errors[row] = failures[0]
            failed.update(rows)
    return RowRemarks(notes, errors, frozenset(failed))


def _as_cell(value: float | str, is_whole: bool) -> Scalar:
    """`numeric` marks an absent number by NaN and an absent text by "", and a cell by None."""
    is_nan = value != value
    if is_nan or value == "":
        return None
    return int(value) if is_whole and float(value).is_integer() else value


def _on_all_rows(computed: Columns, is_usable: Mask) -> _Results:
    """The results of the usable rows, with None in the place of each other row."""
    results = {}
    for name, column in computed.items():
        if name not in ("note", "error"):
            values, is_whole = iter(column.tolist()), name.endswith(_WHOLE_POINTS)
            results[name] = [
                _as_cell(next(values), is_whole) if usable else None
                for usable in is_usable.tolist()
            ]
    return results


def _fill_warehouse_row(results: _Results, warehouse: int, first_usable: int) -> None:
    """`numeric` puts the results for a whole network in the first row that it was given."""
    for name in results.keys() & _OF_THE_WAREHOUSE:
        results[name][warehouse] = results[name][first_usable]
    for name in results.keys() & _OF_THE_ITEM:
        value, results[name][first_usable] = results[name][first_usable], None
        results[name][warehouse] = value


def _answers(items: Items, is_usable: Mask, computed: Columns) -> Answers:
    source, messages = items._source, _row_messages(items, is_usable, computed)
    results = _on_all_rows(computed, is_usable)
    for rows in source.networks:
        for row in rows:
            if row in source.warehouses and not messages.errors[row]:
                _fill_warehouse_row(results, row, next(k for k in rows if is_usable[k]))
    # Every answer also carries the warnings about the whole table. Many rows have the same notes.
    warnings = [note for note in source.notes if note.is_warning]
    as_text = cache(lambda notes: sentences([*notes, *warnings], source.audience) or None)
    results["note"] = [
        None if error else as_text(notes)
        for notes, error in zip(messages.notes, messages.errors, strict=True)
    ]
    results["error"] = [error.text(source.audience) if error else None for error in messages.errors]
    return Answers(items, results, _remarks=messages)


def _is_partial(shipments: str) -> bool:
    return one_of("shipments", shipments, SHIPMENTS) == "partial"


def solve_items(
    items: Items,
    *,
    model: "Model | str" = "printed",
    real: bool = True,
    shipments: str = "whole",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Answers:
    """Find each item's best policy for its own budget or target, beside the model's.

    Parameters
    ----------
    items : Items
        A table that was read with ``purpose="solve"``.
    model : str or Model, default "printed"
        The model whose optimum is reported: "printed", "untruncated", "repaired" or your own.
    real : bool, default True
        Whether to optimise the real system too. The model alone is far faster, but it takes demand
        as Poisson and lead times as constant, and nothing checks the fill rate that it promises.
    shipments : {"whole", "partial"}, default "whole"
        Whether the warehouse ships a retailer's batch only when it is complete, or ships units as
        they come.
    executor : concurrent.futures.Executor, optional
        Where the work runs. By default, a large job uses all cores.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.

    Returns
    -------
    Answers
        Its `results` have the policy to use in `best_r_w` and `best_r_R`, and what that delivers
        in `best_real_fill_rate`. The model's optimum is in `S_w`, `S_R` and `fill_rate`. A row
        that is bad or cannot be solved has a message in `error`.

    Raises
    ------
    InputError
        If the table was read for another purpose, or `model` or `shipments` is unknown.
    MachineError
        If the workers fail.

    Examples
    --------
    >>> from fillrate.tables import read_items, solve_items
    >>> answers = solve_items(read_items("examples/network.csv"))
    >>> answers.items.locations[:4]
    ['Warehouse', 'Harbour', 'Hill', 'Island']
    >>> answers.results["best_r_w"][:4], answers.results["best_r_R"][:4]
    ([21, 21, 21, 21], [None, 16, 6, 2])
    """
    is_usable, rows = items._usable_rows("solve")
    computed = solve_rows(rows, resolved(model), real, _is_partial(shipments), executor, progress)
    return _answers(items, is_usable, computed)


def evaluate_items(
    items: Items,
    *,
    model: "Model | str" = "printed",
    shipments: str = "whole",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Answers:
    """Find what each item's reorder points deliver and, given a target, what the best would save.

    Parameters
    ----------
    items : Items
        A table that was read with ``purpose="evaluate"``, and so has `r_w` and `r_R`.
    model : str or Model, default "printed"
        The model whose promise is reported: "printed", "untruncated", "repaired" or your own.
    shipments : {"whole", "partial"}, default "whole"
        Whether the warehouse ships a retailer's batch only when it is complete, or ships units as
        they come.
    executor : concurrent.futures.Executor, optional
        Where the work runs. By default, a large job uses all cores.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.

    Returns
    -------
    Answers
        Its `results` have `real_fill_rate`, `model_fill_rate`, and mean stocks in units, such as
        `total_on_hand`. If any row has a target, they also have `misses_target`, the policy that
        `solve_items` gives, and its `stock_saved`. A bad row has a message in `error`.

    Raises
    ------
    InputError
        If the table was read for another purpose, or `model` or `shipments` is unknown.
    MachineError
        If the workers fail.

    Examples
    --------
    >>> from fillrate.tables import evaluate_items, read_items
    >>> answers = evaluate_items(read_items("examples/stock.csv", purpose="evaluate"))
    >>> [round(rate, 3) for rate in answers.results["real_fill_rate"][:3]]
    [0.997, 0.985, 0.632]
    """
    is_usable, rows = items._usable_rows("evaluate")
    name, with_targets = resolved(model), not np.isnan(items.values["target"]).all()
    computed = evaluate_rows(rows, name, _is_partial(shipments), with_targets, executor, progress)
    return _answers(items, is_usable, computed)


def allocate_items(
    items: Items,
    investment: float | None = None,
    *,
    target: float | None = None,
    shipments: str = "whole",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Answers:
    """Plan all items together: the most fill rate for an investment, or the reverse.

    This is `fillrate.allocate` for a table. Give either `investment` or `target`.

    Parameters
    ----------
    items : Items
        A table that was read with ``purpose="allocate"``.
    investment : float, optional
        The most that the stock may be worth, from 0 to 1e30. That is the sum over all items of
        `cost` × the mean stock on hand.
    target : float, optional
        The share of all units demanded that must be met at once, strictly between 0 and 1. The
        plan then has the least investment that reaches it.
    shipments : {"whole", "partial"}, default "whole"
        Whether the warehouse ships a retailer's batch only when it is complete, or ships units as
        they come.
    executor : concurrent.futures.Executor, optional
        Where the work runs. By default, a large job uses all cores.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.

    Returns
    -------
    Answers
        Its `plan` has the totals. Its `results` have each row's `best_r_w`, `best_r_R`,
        `best_real_fill_rate` and `best_wait`, and each item's `best_total_on_hand` and
        `best_investment`. A bad row has a message in `error`, and counts in no total.

    Raises
    ------
    InputError
        If the table was read for another purpose, an argument is invalid, both goals or neither
        are given, the goal cannot be met, or no item can be planned.
    MachineError
        If the workers fail.

    Examples
    --------
    >>> from fillrate.tables import allocate_items, read_items
    >>> items = read_items("examples/items.csv", purpose="allocate")
    >>> answers = allocate_items(items, target=0.95)
    >>> round(answers.plan.fill_rate, 2)
    0.95
    >>> answers.results["best_r_R"][:3]
    [19, 48, 18]
    """
    is_usable, rows = items._usable_rows("allocate")
    is_partial = _is_partial(shipments)
    plan, computed = allocate_rows(rows, investment, target, is_partial, executor, progress)
    answers = _answers(items, is_usable, computed)
    if plan is None:
        cause = next(filter(None, answers._remarks.errors), Fault.NO_DEMAND())
        raise Refusal(Fault.NO_PLAN(cause=cause))
    # The plan knows each item by its position among the usable rows.
    names = [items.names[row] for row in indices_of(is_usable)]
    named = tuple(replace(allotment, item=names[allotment.item]) for allotment in plan.items)
    return replace(answers, plan=replace(plan, items=named))
