"""The rows of a table, as columns of inputs and of results, and work on them in pieces.

Rows come as checked columns: the six parameters, and any of `OPTIONAL`, where NaN is a blank. Rows
that share a number in `item` are one network's retailers, and each repeats what they share. A row
whose `lam` is 0 may lack everything else. A row that is `direct` has the warehouse's own customers.

Among the results, a `note` is a tuple of messages, and an `error` is a message or None.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._messages import Progress
from .._workers import run_all

Columns = dict[str, NDArray[Any]]
VARIATION = ("sd", "L_R_sd", "L_w_sd", "review")  # all that the model leaves out
OPTIONAL = (
    *VARIATION,
    "budget",
    "target",
    "r_w",
    "r_R",
    "cost",
    "warehouse_cost",
    "floor",
    "direct",
)
METHODS = ("best_method", "best_half_width")
# An empty cell of a result is NaN, except in these columns.
_BLANKS = {
    "note": (),
    "error": None,
    "status": "",
    "method": "",
    "best_method": "",
    "misses_target": "",
}
# Effort is counted in rows of Poisson demand and constant lead times, in the real system.
_SECONDS_PER_EFFORT = 0.005  # roughly; it only decides whether worker processes are worth starting
_HARD_ROW_EFFORT = 10  # for a row of a network, or one with any `VARIATION`
_EFFORT_PER_PIECE = 16
_MODEL_ROWS_PER_PIECE = 32_768  # the model alone is far quicker, and runs on threads instead


def without_unused_methods(found: Columns) -> Columns:
    """The columns, but without `METHODS` if every search was exact."""
    if {*found["best_method"]} <= {"", "exact"}:
        return {name: column for name, column in found.items() if name not in METHODS}
    return found


def blank_columns(names: Sequence[str], count: int) -> Columns:
    columns: Columns = {}
    for name in names:
        columns[name] = np.empty(count, object if name in _BLANKS else float)
        columns[name].fill(_BLANKS.get(name, np.nan))
    return columns


def grouped_by_item(rows: Columns) -> tuple[Columns, NDArray[np.int64]]:
    """Every column, with each item's rows together, and the index at which each row was given."""
    count = len(rows["lam"])
    defaults = dict.fromkeys(OPTIONAL, np.full(count, np.nan)) | {"item": np.arange(count)}
    rows = defaults | rows
    given_at = np.argsort(rows["item"], kind="stable")
    return {name: column[given_at] for name, column in rows.items()}, given_at


def in_given_order(columns: Columns, given_at: NDArray[np.int64]) -> Columns:
    """Undo the order of `grouped_by_item`."""
    inverse = np.argsort(given_at)
    return {name: column[inverse] for name, column in columns.items()}


def in_a_network(rows: Columns) -> NDArray[np.bool_]:
    """Whether each of some grouped rows shares its item with another."""
    items = rows["item"] - rows["item"][:1]
    return np.asarray(np.bincount(items)[items] > 1)


def _pieces(rows: Columns, effort: NDArray[np.int64], size: int) -> list[Columns]:
    """Cut grouped rows into pieces of about `size` in effort, without splitting an item."""
    item_starts = np.flatnonzero(np.diff(rows["item"], prepend=-1))
    piece_of_item = (np.cumsum(effort)[item_starts] - 1) // size
    starts = item_starts[np.flatnonzero(np.diff(piece_of_item, prepend=-1))].tolist()
    return [
        {name: column[start:stop] for name, column in rows.items()}
        for start, stop in pairwise([*starts, effort.size])
    ]


def in_pieces(
    work: Callable[[Columns], Columns],
    rows: Columns,
    names: Sequence[str],
    executor: Executor | None,
    progress: Progress | None,
    real: bool = True,
) -> Columns:
    """The named columns that `work` gives, a piece at a time. `real` work is in the real system."""
    rows, given_at = grouped_by_item(rows)
    if real:
        varies = np.any([rows[name] > 0 for name in VARIATION], axis=0)
        effort = np.where(varies | in_a_network(rows), _HARD_ROW_EFFORT, 1)
        pieces = _pieces(rows, effort, _EFFORT_PER_PIECE)
        seconds = _SECONDS_PER_EFFORT * float(effort.sum())
    else:
        pieces, seconds = _pieces(rows, np.ones_like(given_at), _MODEL_ROWS_PER_PIECE), 0.0
    results = run_all(work, pieces, executor, progress, seconds=seconds)
    results = results or [blank_columns(names, 0)]
    joined = {name: np.concatenate([one[name] for one in results]) for name in names}
    return in_given_order(joined, given_at)
