"""A table with named columns."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..._messages import Message, Refusal, brief
from ...symbolic._names import INPUTS
from .._cells import Cell, CellError, Dialect, Percent, as_text, is_blank
from .._numbers import UNKNOWN_NOTATION, NotANumber, Notation, infer_notation, parse_number
from .._options import SINGLE_LOCATION
from ._header import describe_column, option_to_read_as, refusal_listing_titles
from ._messages import Fault, Note, Place
from ._names import BARE_NAMES, LABELS, TIMES
from ._qualifiers import CURRENCY_SIGNS, Qualifiers

# 95% in one of these columns is a target in the wrong place, not 0.95 of a unit.
_NEVER_PERCENT = frozenset((*INPUTS, *TIMES, "budget", "sd", "r_w", "r_R", "cost"))
# The end of 12.50 or 12,5; but not of 12.00, nor of 1,234, which may be thousands.
_FRACTIONAL_PART = re.compile(r"[.,](?!0+$|[0-9]{3}$)[0-9]+$")


@dataclass(frozen=True)
class Table:
    """A user's table. Every row is as long as the header, which is "" over unnamed columns.

    A *title* is the text over a column, and a *name* is what we call its contents, such as "lam".
    A row's *index* counts the rows here from 0, and its *number* is what a spreadsheet shows.
    """

    header: tuple[str, ...]
    rows: Sequence[tuple[Cell, ...]] = field(repr=False)
    row_numbers: Sequence[int] = field(repr=False)
    # The index of each name's column. Until `without_bare_names`, a name may be bare, such as L.
    columns: Mapping[str, int]
    qualifiers: Mapping[str, Qualifiers] = field(default_factory=dict, repr=False)  # by name
    notes: tuple[Message, ...] = ()
    delimiter: str | None = ","  # None for a workbook
    notation: Notation = field(default=UNKNOWN_NOTATION, repr=False)
    # Faults that spoil a whole row, by its number.
    row_faults: Mapping[int, Message] = field(default_factory=dict, repr=False)
    # Unread columns that the notes already account for.
    explained: frozenset[int] = field(default=frozenset(), repr=False)
    # Columns that a history has used up, and that are left out of the results.
    hidden: frozenset[int] = field(default=frozenset(), repr=False)
    # How many columns a history has added, after the user's own.
    added_count: int = 0

    @property
    def dialect(self) -> Dialect:
        return Dialect(self.delimiter or ",", self.notation.decimal)

    @property
    def numeric(self) -> set[int]:
        """The indices of the named columns that hold numbers."""
        return {index for name, index in self.columns.items() if name not in LABELS}

    @property
    def has_history(self) -> bool:
        """Whether `lam` and `sd` were computed from a history."""
        return self.added_count > 0

    @property
    def _users_header(self) -> tuple[str, ...]:
        return self.header[: len(self.header) - self.added_count]

    def title(self, name: str) -> str:
        return self.header[self.columns[name]]

    def cell(self, row_index: int, name: str) -> Cell:
        return self.rows[row_index][self.columns[name]]

    def is_filled(self, row_index: int, name: str) -> bool:
        return not is_blank(self.cell(row_index, name))

    def labels(self, name: str) -> list[str]:
        """A column's texts, without the differences that nobody can see; blank if it is absent."""
        if name not in self.columns:
            return [""] * len(self.rows)
        texts = [as_text(row[self.columns[name]]) for row in self.rows]
        tidied = {
            text: unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip("\0").strip()
            for text in set(texts)
        }
        return [tidied[text] for text in texts]

    def number(
        self, row_index: int, column: str | int, *, non_finite: bool = False
    ) -> float | None:
        """The number in a column, given by its name or its index; None if the cell is blank.

        Raises CellError for any other cell. With `non_finite`, the texts nan and inf and a
        spreadsheet's errors give NaN or infinity instead.
        """
        if self.row_faults and (fault := self.row_faults.get(self.row_numbers[row_index])):
            raise CellError(fault)
        cell = self.rows[row_index][column if isinstance(column, int) else self.columns[column]]
        if column == "cost" and type(cell) is str:
            cell = cell.strip().strip(CURRENCY_SIGNS) or cell
        try:
            value = parse_number(cell, self.notation, non_finite)
        except NotANumber as error:
            cause = Fault.CELL(value=brief(as_text(cell)), cause=error.message)
            raise CellError(self.fault(row_index, column, cause)) from None
        if not isinstance(value, Percent):
            return value
        if isinstance(column, int) or column in _NEVER_PERCENT:
            name = column if isinstance(column, str) else "it"
            cause = Fault.PERCENTAGE(value=100 * value, name=name)
            raise CellError(self.fault(row_index, column, cause))
        return float(value)

    def typed_rows(self, more: Iterable[int] = ()) -> list[tuple[Cell, ...]]:
        """The rows for xlsx and JSON, with the numbers parsed in the named columns and `more`."""
        numeric, typed = {*self.numeric, *more}, []
        for number, row in zip(self.row_numbers, self.rows, strict=True):
            cells = list(row)
            if number not in self.row_faults:
                for index in numeric:
                    try:
                        cells[index] = parse_number(row[index], self.notation)
                    except NotANumber:
                        continue  # a bad cell stays as it was written
            typed.append(tuple(cells))
        return typed

    def could_count_units(self, index: int) -> bool:
        """Whether a column that may be money, such as sales, has no fractions and no currency."""
        texts = {as_text(row[index]).strip() for row in self.rows}
        return not any(
            _FRACTIONAL_PART.search(text) or any(sign in text for sign in CURRENCY_SIGNS)
            for text in texts
        )

    # Messages about the table.

    def describe(self, column: str | int) -> str:
        """The letter and title of a column, which is given by its name or its index."""
        if isinstance(column, int):
            return describe_column(self.header, column)
        if self.columns[column] >= len(self._users_header):
            return f"{column} of the history"
        return describe_column(self.header, self.columns[column])

    def fault(self, row_index: int, column: str | int | None, cause: Message) -> Message:
        """A cause with its place: the row's cell in `column`, or with None the whole row."""
        row = self.row_numbers[row_index]
        if column is None:
            return Fault.AT(place=Place.ROW(row=row), cause=cause)
        if isinstance(column, int):
            shown = brief(self.header[column].strip())
        else:
            title = self.title(column).strip()
            shown = column if title == column else f"{brief(title)} ({column})"
        return Fault.AT(place=Place.CELL(row=row, name=shown), cause=cause)

    def refusal(self, cause: Message) -> Refusal:
        """An error about the whole table, which goes on to list its titles."""
        return refusal_listing_titles(cause, self._users_header)

    # Changed copies of the table.

    def with_notes(self, *notes: Message) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def without_rows(self, row_indices: Iterable[int]) -> "Table":
        dropped = set(row_indices)
        kept = [k for k in range(len(self.rows)) if k not in dropped]
        rows, numbers = [self.rows[k] for k in kept], [self.row_numbers[k] for k in kept]
        return replace(self, rows=rows, row_numbers=numbers)

    def with_inferred_notation(
        self, more: Iterable[int] = (), decimal: str | None = None
    ) -> "Table":
        """With the `decimal` mark, or else the one that the named columns and `more` prove."""
        if self.notation.is_chosen_by_user:
            return self
        indices = {*self.numeric, *more}
        texts = {cell for row in self.rows for k in indices if isinstance(cell := row[k], str)}
        return replace(self, notation=infer_notation(texts, self.delimiter, decimal))

    def with_second_name(self, name: str, second: str, note: Note = Note.READ_AS) -> "Table":
        """With the column of `name` also read as `second`, and a note that says so."""
        return replace(
            self.with_notes(note(column=self.describe(name), name=second)),
            columns={**self.columns, second: self.columns[name]},
            qualifiers={**self.qualifiers, second: self.qualifiers[name]},
        )

    def without_bare_names(self, supplied: Collection[str]) -> "Table":
        """Leave unread each column, such as "lead time", that does not say which level it is for.

        Refuses the table if the column may be needed: if one of the two levels has no column of
        its own, and is not among the names that are `supplied` in some other way.
        """
        columns, notes, explained = dict(self.columns), list(self.notes), set(self.explained)
        for bare, levels in BARE_NAMES.items():
            index = columns.pop(bare, None)
            if index is None or index in columns.values():  # absent, or read under a second name
                continue
            missing = [name for name in levels if name not in columns]
            options = tuple(option_to_read_as(name, self.header, index) for name in missing)
            if any(name not in supplied for name in missing):
                cause = Fault.WHICH_LEVEL(column=self.describe(bare), options=options)
                if (
                    len(missing) > 1 and bare != "S"
                ):  # only an audit reads S, and has no such option
                    cause = Fault.OR_SINGLE_LOCATION(cause=cause, option=SINGLE_LOCATION)
                raise self.refusal(cause)
            kind = Note.NOT_USED_YET if options else Note.NOT_USED
            notes.append(kind(column=self.describe(bare), options=options))
            explained.add(index)
        return replace(self, columns=columns, notes=tuple(notes), explained=frozenset(explained))
