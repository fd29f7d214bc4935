"""What given reorder points deliver, and what the best ones for a target would save."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from ..._messages import InputError, Progress
from .._real import evaluate, promise
from ._item import Item, ReorderPoints, items_of, total_on_hand
from ._messages import RowNote, RowWarning
from ._rows import METHODS, Columns, blank_columns, in_pieces, without_unused_methods

MEASURES = (
    *("real_fill_rate", "model_fill_rate", "on_hand", "backorders", "warehouse_on_hand"),
    *("warehouse_set_aside", "total_on_hand", "method", "half_width"),
)
AGAINST_TARGETS = (
    *("misses_target", "best_r_w", "best_r_R", "best_real_fill_rate"),
    *("best_total_on_hand", "stock_saved", *METHODS),
)


def _note_rounding(item: Item, policy: ReorderPoints) -> None:
    """Note each given reorder point that acts as a lower one."""
    if policy.r_w != item.shared("r_w"):
        if item.layout.step > 1:
            item.note(RowNote.POINT_ON_A_STEP(step=item.layout.step, used=policy.r_w))
        else:
            item.note(RowNote.POINT_ROUNDED(name="r_w", used=policy.r_w))
    for row, used, given in zip(item.demand_rows, policy.r_R, item.each("r_R"), strict=True):
        if used != given:
            item.note(RowNote.POINT_ROUNDED(name="r_R", used=used), [row])


def _write_measures(item: Item, model: str) -> None:
    out, rows, policy = item.out, item.demand_rows, item.current_policy()
    performance = evaluate(item.layout, *policy)
    out["real_fill_rate"][rows] = [one.fill_rate for one in performance.retailers]
    out["on_hand"][rows] = [one.on_hand for one in performance.retailers]
    out["backorders"][rows] = [one.backorders for one in performance.retailers]
    out["model_fill_rate"][rows] = promise(item.layout, *policy, model)
    out["warehouse_on_hand"][item.rows] = performance.warehouse_on_hand
    out["warehouse_set_aside"][item.rows] = performance.warehouse_set_aside
    out["method"][rows] = performance.method
    item.write_total("total_on_hand", total_on_hand(performance))
    item.write_half_widths("half_width", performance)
    _note_rounding(item, policy)


def _write_against_targets(item: Item) -> None:
    out, targets = item.out, np.array(item.each("target"))
    for row, target in zip(item.demand_rows, targets, strict=True):
        if not np.isnan(target):
            out["misses_target"][row] = bool(out["real_fill_rate"][row] < target)
    if np.isnan(targets).all():
        return
    if np.isnan(targets).any():
        item.note(RowWarning.SOME_TARGETS())
    elif best := item.write_optimum():
        stock = total_on_hand(best.performance)
        item.write_total("best_total_on_hand", stock)
        item.write_total("stock_saved", out["total_on_hand"][item.rows[0]] - stock)


def _evaluate_piece(rows: Columns, model: str, partial: bool) -> Columns:
    out = blank_columns((*MEASURES, *AGAINST_TARGETS, "note", "error"), len(rows["N"]))
    for item in items_of(rows, out, partial):
        try:
            if item.demand_rows:
                _write_measures(item, model)
                _write_against_targets(item)
            else:
                item.write_empty_policy()
        except InputError as why:
            item.refuse(why)
        item.note_assumptions()
    return out


def evaluate_rows(
    rows: Columns,
    model: str,
    partial_shipments: bool,
    with_targets: bool,
    executor: Executor | None,
    progress: Progress | None,
) -> Columns:
    """The columns of `fillrate evaluate`."""
    names = (*MEASURES, *(AGAINST_TARGETS if with_targets else ()), "note", "error")
    work = partial(_evaluate_piece, model=model, partial=partial_shipments)
    found = in_pieces(work, rows, names, executor, progress)
    return without_unused_methods(found) if with_targets else found
