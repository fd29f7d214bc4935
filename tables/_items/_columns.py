"""A column's cells as checked numbers, with a message for each that will not do."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._messages import Message
from ...numeric._inputs import Floats, rule
from .._cells import CellError, as_text
from .._options import for_blanks
from .._read import Table
from ._messages import Advice, Fault

Mask = NDArray[np.bool_]
Faults = Iterable[tuple[int, Message]]  # each with the index of its row
MAY_BE_ZERO = ("lam", "L_R", "L_w", "target")
_RATES = ("target", "floor")


@dataclass(frozen=True)
class Column:
    """`values` is NaN where a cell is `blank` or `unreadable`."""

    values: Floats
    blank: Mask
    unreadable: dict[int, Message]

    @classmethod
    def constant(cls, count: int, value: float) -> "Column":
        return cls(np.full(count, value), np.full(count, np.isnan(value)), {})


def read_column(table: Table, name: str, default: float) -> Column:
    """`default` stands for each blank cell, unless it is NaN."""
    column = Column.constant(len(table.rows), np.nan)
    for index in range(len(table.rows)):
        try:
            value = table.number(index, name)
        except CellError as error:
            column.unreadable[index], value = error.message, np.nan
        if value is not None:
            column.values[index], column.blank[index] = value, False
    if name in _RATES and table.remarks[name].is_percent:
        # The header supplies the % sign. Shifting the digits rounds once, where / 100 rounds twice.
        percent = (column.values > 1) & (column.values < 100)
        column.values[percent] = [float(f"{x!r}e-2") for x in column.values[percent].tolist()]
    if not np.isnan(default):
        column.values[column.blank], column.blank[:] = default, False
    return column


def out_of_range(table: Table, name: str, values: Floats, rows: Mask) -> Faults:
    """A message for each of these rows whose value the name does not allow. It becomes NaN."""
    allows, allowed = rule(name, name in MAY_BE_ZERO)
    refused, faults = ~allows(values) & ~np.isnan(values), []
    for index in np.flatnonzero(refused & rows).tolist():
        cause = Fault.OUT_OF_RANGE(allowed=allowed, value=as_text(values[index]))
        if name in _RATES and 1 < values[index] < 100:
            cause = Advice.PERCENTAGE(cause=cause, value=as_text(values[index]))
        faults.append((index, table.fault(index, name, cause)))
    values[refused] = np.nan
    return faults


def blanks(table: Table, name: str, rows: Mask) -> Faults:
    cause = Fault.BLANK(option=for_blanks(name))
    return [(k, table.fault(k, name, cause)) for k in np.flatnonzero(rows).tolist()]
