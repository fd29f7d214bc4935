"""A history's entries, and each series' mean and deviation."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._messages import Message
from ...numeric._inputs import Floats
from .._cells import CellError, is_blank
from .._read import Table
from ._calendar import Calendar

Integers = NDArray[np.int64]
SKIPPED = -1  # the period of an entry that has none


class Entries(NamedTuple):
    """What a table's history holds. `periods` and `amounts` have a row for each of the table's.

    `columns` are those that it was read from, and `faults` go by the row's index.
    """

    table: Table
    calendar: Calendar
    periods: Integers
    amounts: Floats
    columns: Sequence[int]
    faults: Mapping[int, Message]
    is_long: bool


class Moments(NamedTuple):
    means: Floats
    deviations: Floats  # NaN if there is one period
    negatives: int


def amounts_in(table: Table, columns: Sequence[int], faults: dict[int, Message]) -> Floats:
    """A blank is 0, and so is a dash. A bad cell adds its row to `faults`."""
    amounts = np.zeros((len(table.rows), len(columns)))
    known: dict[str, float] = {"-": 0, "–": 0}  # a history has few different texts
    for k, row in enumerate(table.rows):
        if fault := table.faults.get(table.row_numbers[k]):
            faults[k] = fault
            continue
        for place, index in enumerate(columns):
            cell = row[index]
            try:
                if type(cell) is not str:
                    amounts[k, place] = table.number(k, index) or 0
                    continue
                if cell not in known:
                    known[cell] = 0 if is_blank(cell) else table.number(k, index) or 0
                amounts[k, place] = known[cell]
            except CellError as error:
                faults.setdefault(k, error.message)
    return amounts


def moments(entries: Entries, series: Integers, count: int) -> Moments:
    """Of `count` series, given each row's. Only periods that have entries are ever stored."""
    n = entries.calendar.length
    owners, periods = np.broadcast_arrays(series[:, None], entries.periods)
    used = (periods != SKIPPED) & (entries.amounts != 0)
    cells, inverse = np.unique(owners[used] * n + periods[used], return_inverse=True)
    sums, owner = np.bincount(inverse, entries.amounts[used], cells.size), cells // n
    demands = np.maximum(sums, 0)
    means = np.bincount(owner, demands, count) / n
    listed = np.bincount(owner, (demands - means[owner]) ** 2, count)
    squares = listed + (n - np.bincount(owner, minlength=count)) * means**2
    deviations = np.sqrt(squares / (n - 1)) if n > 1 else np.full(count, np.nan)
    return Moments(means, deviations, int((sums < 0).sum()))
