"""What given reorder points deliver, and what the best ones for a target would save."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from ..._messages import InputError, Progress
from .._real import evaluate, promise
from ._messages import RowNote, RowWarning
from ._rows import (
    METHODS,
    Columns,
    Item,
    blank_columns,
    in_pieces,
    items_of,
    on_hand,
    without_unused_methods,
)

MEASURES = (
    *("real_fill_rate", "model_fill_rate", "on_hand", "backorders", "warehouse_on_hand"),
    *("warehouse_set_aside", "total_on_hand", "method", "half_width"),
)
AGAINST_TARGETS = (
    *("misses_target", "best_r_w", "best_r_R", "best_real_fill_rate"),
    *("best_total_on_hand", "stock_saved", *METHODS),
)


def _measure(item: Item, out: Columns, model: str) -> None:
    layout, rows, (r_w, r_R) = item.layout, item.active, item.today()
    found = evaluate(layout, r_w, r_R)
    out["real_fill_rate"][rows] = [one.fill_rate for one in found.retailers]
    out["on_hand"][rows] = [one.on_hand for one in found.retailers]
    out["backorders"][rows] = [one.backorders for one in found.retailers]
    out["model_fill_rate"][rows] = promise(layout, r_w, r_R, model)
    out["warehouse_on_hand"][item.places] = found.warehouse_on_hand
    out["warehouse_set_aside"][item.places] = found.warehouse_set_aside
    out["total_on_hand"][item.places[0]] = on_hand(found)  # once, so that the column can be summed
    out["method"][rows] = found.method
    item.label_simulated(out, found, "half_width")
    if r_w != item.shared("r_w") and layout.step > 1:
        item.note(out, RowNote.POINT_ON_A_STEP(step=layout.step, used=r_w))
    elif r_w != item.shared("r_w"):
        item.note(out, RowNote.POINT_ROUNDED(name="r_w", used=r_w))
    for row, r, given in zip(rows, r_R, item.each("r_R"), strict=True):
        if r != given:
            item.note(out, RowNote.POINT_ROUNDED(name="r_R", used=r), [row])


def _against_targets(item: Item, out: Columns) -> None:
    first, targets = item.places[0], np.array(item.each("target"))
    for row, target in zip(item.active, targets, strict=True):
        if not np.isnan(target):
            out["misses_target"][row] = bool(out["real_fill_rate"][row] < target)
    if np.isnan(targets).any():
        if not np.isnan(targets).all():
            item.note(out, RowWarning.SOME_TARGETS())
    elif best := item.put_optimum(out):
        out["best_total_on_hand"][first] = on_hand(best.performance)
        out["stock_saved"][first] = out["total_on_hand"][first] - on_hand(best.performance)


def _piece(rows: Columns, model: str, partial: bool) -> Columns:
    out = blank_columns((*MEASURES, *AGAINST_TARGETS, "note", "error"), len(rows["N"]))
    for item in items_of(rows, partial):
        try:
            if item.active:
                _measure(item, out, model)
                _against_targets(item, out)
            else:
                item.put_policy(out, item.empty_policy()[0], None, None)
        except InputError as why:
            item.refuse(out, why)
        item.explain(out)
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
    work = partial(_piece, model=model, partial=partial_shipments)
    found = in_pieces(work, rows, names, executor, progress)
    return without_unused_methods(found) if with_targets else found
