"""A column's cells as checked numbers, with a message for each that will not do."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...numeric._inputs import Floats, rule
from .._cells import CellError, as_text
from .._read import Table

Mask = NDArray[np.bool_]
MAY_BE_ZERO = ("lam", "L_R", "L_w", "target")
_RATES = ("target", "floor")


@dataclass(frozen=True)
class Column:
    """`values` is NaN where a cell is `blank` or `unreadable`."""

    values: Floats
    blank: Mask
    unreadable: dict[int, str]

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
            column.unreadable[index], value = str(error), np.nan
        if value is not None:
            column.values[index], column.blank[index] = value, False
    if name in _RATES and table.remarks[name].is_percent:
        # The header supplies the % sign. Shifting the digits rounds once, where / 100 rounds twice.
        percent = (column.values > 1) & (column.values < 100)
        column.values[percent] = [float(f"{x!r}e-2") for x in column.values[percent].tolist()]
    if not np.isnan(default):
        column.values[column.blank], column.blank[:] = default, False
    return column


def out_of_range(table: Table, name: str, values: Floats, rows: Mask) -> dict[int, str]:
    """A message for each of these rows whose value the name does not allow. It becomes NaN."""
    allows, allowed = rule(name, name in MAY_BE_ZERO)
    refused, messages = ~allows(values) & ~np.isnan(values), {}
    for index in np.flatnonzero(refused & rows).tolist():
        shown = as_text(values[index])
        hint = f"; for a percentage write {shown}%" * bool(
            name in _RATES and 1 < values[index] < 100
        )
        messages[index] = f"{table.where(index, name)}: must be {allowed}, not {shown}{hint}"
    values[refused] = np.nan
    return messages


def blanks(table: Table, name: str, rows: Mask) -> dict[int, str]:
    remedy = f"is blank; fill it in, or say what a blank means with --default {name}=VALUE"
    return {k: f"{table.where(k, name)}: {remedy}" for k in np.flatnonzero(rows).tolist()}
