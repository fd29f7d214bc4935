"""What given reorder points deliver, and what the best ones for a target would save."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from ...symbolic._names import InputError
from .._real import evaluate, promise
from .._workers import Progress
from ._rows import Columns, Item, blank_columns, in_pieces, items_of, on_hand, simulated

MEASURES = (
    *("real_fill_rate", "model_fill_rate", "on_hand", "backorders", "warehouse_on_hand"),
    *("total_on_hand", "method", "half_width"),
)
AGAINST_TARGETS = (
    *("misses_target", "best_r_w", "best_r_R", "best_real_fill_rate"),
    *("best_total_on_hand", "stock_saved"),
)


def _measure(item: Item, out: Columns, model: str) -> None:
    layout, rows, (r_w, r_R) = item.layout, item.active, item.today()
    found = evaluate(layout, r_w, r_R)
    out["real_fill_rate"][rows] = [one.fill_rate for one in found.retailers]
    out["on_hand"][rows] = [one.on_hand for one in found.retailers]
    out["backorders"][rows] = [one.backorders for one in found.retailers]
    out["model_fill_rate"][rows] = promise(layout, r_w, r_R, model)
    out["warehouse_on_hand"][item.places] = found.warehouse_on_hand
    out["total_on_hand"][item.places[0]] = on_hand(found)  # once, so that the column can be summed
    out["method"][rows] = found.method
    simulated(item, out, found, "half_width")
    if r_w != item.shared("r_w"):
        step = f"multiples of {layout.step}" if layout.step > 1 else "whole units"
        item.note(out, f"The warehouse's stock moves in {step}, so r_w acts as {r_w}.")
    for row, r, given in zip(rows, r_R, item.each("r_R"), strict=True):
        if r != given:
            item.note(out, f"Stock moves in whole units, so r_R acts as {r}.", [row])


def _against_targets(item: Item, out: Columns) -> None:
    first, targets = item.places[0], np.array(item.each("target"))
    for row, target in zip(item.active, targets, strict=True):
        if not np.isnan(target):
            out["misses_target"][row] = bool(out["real_fill_rate"][row] < target)
    if np.isnan(targets).any():
        if not np.isnan(targets).all():
            item.note(out, "No real optimum: some of the item's rows have no target.")
        return
    try:
        best = item.optimum()
    except InputError as why:
        item.note(out, f"No real optimum: {why}.")
        return
    item.put_policy(out, best.r_w, best.r_R, best.performance)
    out["best_total_on_hand"][first] = on_hand(best.performance)
    out["stock_saved"][first] = out["total_on_hand"][first] - on_hand(best.performance)
    if best.method == "simulated":
        item.note(out, "Too large for an exact search, so best_r_w was chosen by simulation.")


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
            out["error"][item.places] = str(why)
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
    return in_pieces(work, rows, names, executor, progress)
