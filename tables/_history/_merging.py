"""Merging the rows of each series in a long history into one, which keeps what they agree on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._messages import Message, brief
from .._cells import Cell, CellError, as_text, is_blank
from .._read import LABELS, RATES, Table
from ._entries import Entries, Integers
from ._keys import Key
from ._messages import Fault

# Labels may differ in spelling, and the history replaces any mean or deviation of demand.
_MAY_DIFFER = (*LABELS, *RATES)


def _disagreement(table: Table, name: str, row: int, earlier_row: int) -> Message | None:
    """A fault, unless two rows' cells are spellings of one number."""
    try:
        if table.number(earlier_row, name) == table.number(row, name):
            return None
    except CellError:
        pass
    value, first = (brief(as_text(table.cell(k, name))) for k in (row, earlier_row))
    cause = Fault.DISAGREES(value=value, row=table.row_numbers[earlier_row], first=first, name=name)
    return table.fault(row, name, cause)


class _Merger:
    """Builds one row for each series, and records each series' first fault."""

    def __init__(self, entries: Entries, series: Integers) -> None:
        self._table, self._series = entries.table, series.tolist()
        self._first_rows = np.unique(series, return_index=True)[1].tolist()
        self._rows: list[list[Cell]] = [list(self._table.rows[k]) for k in self._first_rows]
        self._faults: dict[int, Message] = {}
        for row, fault in entries.faults.items():
            self._faults.setdefault(self._series[row], fault)

    def merge_column(self, index: int) -> None:
        """Give each series its first cell that is not blank.

        Where its cells differ, a number that is read is a fault, and an unread cell is left blank.
        """
        table, merged = self._table, self._rows
        must_agree = {k: name for name, k in table.columns.items() if name not in _MAY_DIFFER}
        source_rows, mixed = list(self._first_rows), set()
        for k, (row, series) in enumerate(zip(table.rows, self._series, strict=True)):
            cell, kept = row[index], merged[series][index]
            if cell == kept or is_blank(cell):
                continue
            if is_blank(kept):
                merged[series][index], source_rows[series] = cell, k
            elif index not in must_agree:
                mixed.add(series)
            elif series not in self._faults and (
                fault := _disagreement(table, must_agree[index], k, source_rows[series])
            ):
                self._faults[series] = fault
        if index not in table.columns.values():
            for series in mixed:
                merged[series][index] = None

    def name_items(self, keys: Sequence[Key]) -> None:
        """Fill in the items that a pivot table left blank. Any other blank is a fault."""
        index = self._table.columns["item"]
        for series, row in enumerate(self._first_rows):
            item, _ = keys[row]
            if not item:
                self._faults[series] = self._table.fault(row, "item", Fault.NO_ITEM())
            elif is_blank(self._rows[series][index]):
                self._rows[series][index] = self._rows[series - 1][index]

    def table(self) -> Table:
        numbers = [self._table.row_numbers[k] for k in self._first_rows]
        faults = {numbers[series]: fault for series, fault in self._faults.items()}
        rows = list(map(tuple, self._rows))
        return replace(self._table, rows=rows, row_numbers=numbers, row_faults=faults)


def one_row_per_series(entries: Entries, keys: Sequence[Key], series: Integers) -> Table:
    """The entries' table, with a merged row in the place of each series' first."""
    merger = _Merger(entries, series)
    for index in set(range(len(entries.table.header))) - set(entries.columns):
        merger.merge_column(index)
    if "item" in entries.table.columns:
        merger.name_items(keys)
    return merger.table()
