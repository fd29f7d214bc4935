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
NO_PERIOD = -1  # in `Entries.periods`, for a row with no date


class Entries(NamedTuple):
    """What a table's history holds."""

    table: Table
    calendar: Calendar
    periods: Integers  # the index of each amount's period; it broadcasts against `amounts`
    amounts: Floats  # with a row for each of the table's, and a column for each column of amounts
    columns: Sequence[int]  # all that were read: any columns of dates, and then those of amounts
    faults: Mapping[int, Message]  # by the row's index
    is_long: bool


class Moments(NamedTuple):
    """Of the demand in one period, for each series."""

    means: Floats
    deviations: Floats  # NaN if there is only one period
    negative_periods: int = 0  # how many had a negative sum, which counted as 0


def read_amounts(table: Table, columns: Sequence[int]) -> tuple[Floats, dict[int, Message]]:
    """The numbers in these columns, and each bad row's first fault. A blank or a dash is 0."""
    amounts, faults = np.zeros((len(table.rows), len(columns))), {}
    value_of: dict[str, float] = {"-": 0, "–": 0}  # a history has few texts, so each is parsed once
    for k, row in enumerate(table.rows):
        if fault := table.row_faults.get(table.row_numbers[k]):
            faults[k] = fault
            continue
        for position, index in enumerate(columns):
            cell = row[index]
            try:
                if type(cell) is not str:
                    amounts[k, position] = table.number(k, index) or 0
                    continue
                if cell not in value_of:
                    value_of[cell] = 0 if is_blank(cell) else table.number(k, index) or 0
                amounts[k, position] = value_of[cell]
            except CellError as error:
                faults.setdefault(k, error.message)
    return amounts, faults


def moments_of(entries: Entries, series: Integers, count: int) -> Moments:
    """The mean and the sample deviation of each of `count` series, given each row's `series`.

    Most of the count × n pairs of a series and a period may have no entry, so only the others are
    stored. An empty period has a demand of 0, and so adds mean² to its series' sum of squares.
    """
    n = entries.calendar.length
    entry_series, entry_period = np.broadcast_arrays(series[:, None], entries.periods)
    used = (entry_period != NO_PERIOD) & (entries.amounts != 0)
    pairs, entry_pair = np.unique(entry_series[used] * n + entry_period[used], return_inverse=True)
    pair_series = pairs // n
    sums = np.bincount(entry_pair, entries.amounts[used], pairs.size)
    demands = np.maximum(sums, 0)
    means = np.bincount(pair_series, demands, count) / n
    stored_squares = np.bincount(pair_series, (demands - means[pair_series]) ** 2, count)
    empty_periods = n - np.bincount(pair_series, minlength=count)
    squares = stored_squares + empty_periods * means**2
    deviations = np.sqrt(squares / (n - 1)) if n > 1 else np.full(count, np.nan)
    return Moments(means, deviations, int((sums < 0).sum()))
