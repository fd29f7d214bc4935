"""A column's cells as checked numbers, with a message for each that will not do."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._messages import Message
from ...numeric._inputs import Floats, rule
from .._cells import CellError, as_text
from .._options import blank_option
from .._read import Table
from ._messages import Advice, Fault

Mask = NDArray[np.bool_]  # a choice of rows
Faults = Iterable[tuple[int, Message]]  # each with the index of its row
MAY_BE_ZERO = ("lam", "L_R", "L_w", "target")  # in a table, though not in the paper's model
_FILL_RATES = ("target", "floor")


@dataclass(frozen=True)
class Column:
    """A column of numbers."""

    values: Floats  # NaN where a cell is blank or unreadable
    is_blank: Mask
    unreadable: dict[int, Message]  # by the row's index

    @classmethod
    def constant(cls, count: int, value: float) -> "Column":
        """With NaN, every cell is blank."""
        return cls(np.full(count, value), np.full(count, np.isnan(value)), {})


def indices_of(rows: Mask) -> list[int]:
    return np.flatnonzero(rows).tolist()


def read_column(table: Table, name: str, for_blanks: float | None = None) -> Column:
    """A column's numbers. Its blank cells take the value `for_blanks`, if one is given."""
    column = Column.constant(len(table.rows), np.nan)
    for index in range(len(table.rows)):
        try:
            value = table.number(index, name)
        except CellError as error:
            column.unreadable[index], value = error.message, np.nan
        if value is not None:
            column.values[index], column.is_blank[index] = value, False
    if name in _FILL_RATES and table.qualifiers[name].is_percent:
        # The title supplies the % sign. Shifting the digits rounds once, where / 100 rounds twice.
        percent = (column.values > 1) & (column.values < 100)
        column.values[percent] = [float(f"{x!r}e-2") for x in column.values[percent].tolist()]
    if for_blanks is not None:
        column.values[column.is_blank] = for_blanks
        column.is_blank[:] = False
    return column


def clear_out_of_range(table: Table, name: str, values: Floats, rows: Mask) -> Faults:
    """Set to NaN each value that `name` cannot have. Returns a fault for those among `rows`."""
    allows, allowed = rule(name, name in MAY_BE_ZERO)
    refused, faults = ~allows(values) & ~np.isnan(values), []
    for index in indices_of(refused & rows):
        cause = Fault.OUT_OF_RANGE(allowed=allowed, value=as_text(values[index]))
        if name in _FILL_RATES and 1 < values[index] < 100:
            cause = Advice.PERCENTAGE(cause=cause, value=as_text(values[index]))
        faults.append((index, table.fault(index, name, cause)))
    values[refused] = np.nan
    return faults


def faults_in(table: Table, name: str, rows: Mask, cause: Message) -> Faults:
    """The same fault in one column of each of these rows."""
    return [(index, table.fault(index, name, cause)) for index in indices_of(rows)]


def blank_faults(table: Table, name: str, rows: Mask) -> Faults:
    return faults_in(table, name, rows, Fault.BLANK(option=blank_option(name)))
