"""A table with named columns."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..._messages import Message, Refusal, brief
from ...symbolic._names import INPUTS
from .._cells import Cell, CellError, Dialect, Percent, as_text
from .._numbers import Marks, Unreadable, parse, settle
from .._options import SINGLE_LOCATION
from ._header import choosing, label, with_headers
from ._messages import Fault, Note, Place
from ._names import LABELS, LEVELS, TIMES
from ._remarks import CURRENCIES, Remarks

# 95% in one of these columns is a target in the wrong place, not 0.95 of a unit.
_NEVER_PERCENT = frozenset((*INPUTS, *TIMES, "budget", "sd", "r_w", "r_R", "cost"))
_CENTS = re.compile(r"[.,](?!0+$|[0-9]{3}$)[0-9]+$").search


@dataclass(frozen=True)
class Table:
    """A user's table. Every row is as long as the header, which is "" over unnamed columns.

    Until `levelled`, `columns` may hold bare names such as L, for a lead time of either level.
    `faults` are those of whole rows, by row number. The notes account for the `explained` columns.
    A workbook has no `delimiter`. A history has `added` the last columns, and those that it has
    used up are `hidden` from the results.
    """

    header: tuple[str, ...]
    rows: Sequence[tuple[Cell, ...]] = field(repr=False)
    row_numbers: Sequence[int] = field(repr=False)
    columns: Mapping[str, int]
    remarks: Mapping[str, Remarks] = field(default_factory=dict, repr=False)
    notes: tuple[Message, ...] = ()
    delimiter: str | None = ","
    marks: Marks = field(default=settle(set(), None, None), repr=False)
    faults: Mapping[int, Message] = field(default_factory=dict, repr=False)
    explained: frozenset[int] = field(default=frozenset(), repr=False)
    hidden: frozenset[int] = field(default=frozenset(), repr=False)
    added: int = 0

    @property
    def dialect(self) -> Dialect:
        return Dialect(self.delimiter or ",", self.marks.decimal)

    @property
    def numeric(self) -> set[int]:
        """The named columns that hold numbers."""
        return {index for name, index in self.columns.items() if name not in LABELS}

    def fault(self, row_index: int, name: str | int | None, cause: Message) -> Message:
        """With its place: a named column's cell, one by its index, or else the whole row."""
        row = self.row_numbers[row_index]
        if name is None:
            return Fault.AT(place=Place.ROW(row=row), cause=cause)
        text = self.header[name if isinstance(name, int) else self.columns[name]].strip()
        shown = (
            brief(text)
            if isinstance(name, int)
            else name
            if text == name
            else f"{brief(text)} ({name})"
        )
        return Fault.AT(place=Place.CELL(row=row, name=shown), cause=cause)

    def refusal(self, cause: Message) -> Refusal:
        return with_headers(cause, self.header[: len(self.header) - self.added])

    def label(self, name: str) -> str:
        """A named column's letter and title."""
        if self.columns[name] >= len(self.header) - self.added:
            return f"{name} of the history"
        return label(self.header, self.columns[name])

    def labels(self, name: str) -> list[str]:
        """A column's texts, without the differences that nobody can see; blank if it is absent."""
        if name not in self.columns:
            return [""] * len(self.rows)
        texts = [as_text(row[self.columns[name]]) for row in self.rows]
        tidied = {
            x: unicodedata.normalize("NFC", x).replace("\u00a0", " ").strip("\0").strip()
            for x in {*texts}
        }
        return [tidied[text] for text in texts]

    def noting(self, *notes: Message) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def only(self, row_indices: Sequence[int]) -> "Table":
        rows, numbers = ([x[k] for k in row_indices] for x in (self.rows, self.row_numbers))
        return replace(self, rows=rows, row_numbers=numbers)  # type: ignore[arg-type]

    def with_marks(self, more: Iterable[int] = (), decimal: str | None = None) -> "Table":
        """With the decimal mark that its numbers prove, counting these further columns."""
        if self.marks.forced:
            return self
        indices = {*self.numeric, *more}
        texts = {cell for row in self.rows for k in indices if isinstance(cell := row[k], str)}
        return replace(self, marks=settle(texts, self.delimiter, decimal))

    def renamed(self, old: str, new: str, note: Note = Note.READ_AS) -> "Table":
        """With a column read under a further name."""
        return replace(
            self.noting(note(column=self.label(old), name=new)),
            columns={**self.columns, new: self.columns[old]},
            remarks={**self.remarks, new: self.remarks[old]},
        )

    def levelled(self, supplied: Collection[str]) -> "Table":
        """Without bare names. Refuses one that may be needed, not being `supplied` otherwise."""
        columns, notes, explained = dict(self.columns), list(self.notes), set(self.explained)
        for bare in (name for name in LEVELS if name in self.columns):
            index = columns.pop(bare)
            if index in columns.values():
                continue
            missing = [name for name in LEVELS[bare] if name not in columns]
            options = tuple(choosing(name, self.header, index) for name in missing)
            if any(name not in supplied for name in missing):
                cause = Fault.WHICH_LEVEL(column=self.label(bare), options=options)
                if len(missing) > 1 and bare != "S":
                    cause = Fault.OR_SINGLE_LOCATION(cause=cause, option=SINGLE_LOCATION)
                raise self.refusal(cause)
            kind = Note.NOT_USED_YET if options else Note.NOT_USED
            notes.append(kind(column=self.label(bare), options=options))
            explained.add(index)
        return replace(self, columns=columns, notes=tuple(notes), explained=frozenset(explained))

    def number(self, row_index: int, name: str | int, *, non_finite: bool = False) -> float | None:
        """The number in a column, by its name or index; None if it is blank; or else CellError.

        With `non_finite`, nan, inf and spreadsheet errors give NaN or infinity instead.
        """
        if self.faults and (fault := self.faults.get(self.row_numbers[row_index])):
            raise CellError(fault)
        cell = self.rows[row_index][name if isinstance(name, int) else self.columns[name]]
        if name == "cost" and type(cell) is str:
            cell = cell.strip().strip(CURRENCIES) or cell
        try:
            value = parse(cell, self.marks, non_finite)
        except Unreadable as why:
            cause = Fault.CELL(value=brief(as_text(cell)), cause=why.message)
            raise CellError(self.fault(row_index, name, cause)) from None
        if not isinstance(value, Percent):
            return value
        if isinstance(name, int) or name in _NEVER_PERCENT:
            cause = Fault.PERCENTAGE(
                value=100 * value, name=name if isinstance(name, str) else "it"
            )
            raise CellError(self.fault(row_index, name, cause))
        return float(value)

    def typed_rows(self, more: Iterable[int] = ()) -> list[tuple[Cell, ...]]:
        """The rows with numbers as numbers, in the named columns and these, for xlsx and JSON."""
        numeric, typed = {*self.numeric, *more}, []
        for number, row in zip(self.row_numbers, self.rows, strict=True):
            cells = list(row)
            for index in () if number in self.faults else numeric:
                try:
                    cells[index] = parse(row[index], self.marks)
                except Unreadable:
                    continue
            typed.append(tuple(cells))
        return typed


def holds_units(table: Table, index: int) -> bool:
    """Whether a column that may be money, such as sales, has only whole numbers and no currency."""
    texts = {as_text(row[index]).strip() for row in table.rows}
    return not any(_CENTS(text) or {*text} & {*CURRENCIES} for text in texts)
