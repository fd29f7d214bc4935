"""From a file's rows to a table: which of them make the header, and which hold the data."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ..._messages import InputError, Message, Refusal, brief
from .._cells import Cell, Grid, all_blank, as_text, check_size, is_blank
from .._numbers import is_number
from .._options import column_option, unit_option
from ._header import SEARCHED_ROWS, WantedColumns, find_header, list_titles, match_columns
from ._meaning import qualifiers_of
from ._messages import Caution, Fault, Note
from ._names import LABELS
from ._periods import says_rate
from ._table import Table
from ._two_row_header import find_two_row_header
from ._unit_rows import find_row_of_units, titles_with_units, units_in_formats
from ._words import normalise_title

_Rows = Sequence[Sequence[Cell]]


class _Header(NamedTuple):
    """A header's titles, and the indices of the rows that they come from."""

    titles: tuple[str, ...]
    main_row: int  # the one that names the most columns
    first_row: int
    last_row: int
    notes: tuple[Message, ...] = ()


def table_from_grid(grid: Grid, wanted: WantedColumns, decimal: str | None) -> Table:
    """Find the header and the wanted columns. Drop empty rows, and those above the header."""
    row_numbers = [number for number, row in enumerate(grid.rows, 1) if not all_blank(row)]
    rows = [grid.rows[number - 1] for number in row_numbers]
    header = _locate_header(rows, row_numbers, wanted)
    bare_titles, matched = header.titles, match_columns(header.titles, wanted)
    numeric = sorted({index for name, index in matched.columns.items() if name not in LABELS})
    header, unit_notes = _with_row_of_units(header, rows, row_numbers, numeric)

    notes = [*grid.notes]
    if header.first_row > 0:
        notes.append(Note.HEADER_ROW(row=row_numbers[header.main_row]))
    notes += [*header.notes, *matched.notes, *unit_notes]
    captions = rows[: header.main_row]
    rows, row_numbers = rows[header.last_row + 1 :], row_numbers[header.last_row + 1 :]
    if not rows:
        raise InputError("the table has a header but no rows")

    titles, is_workbook = header.titles, grid.delimiter is None
    if is_workbook:
        titles = titles_with_units(titles, units_in_formats(rows, titles, numeric), numeric)
    qualifiers = matched.qualifiers | {
        name: qualifiers_of(titles[index], name)
        for name, index in matched.columns.items()
        if titles[index] != bare_titles[index]
    }
    if wanted.may_be_history and "lam" in qualifiers and not qualifiers["lam"].period:
        notes.extend(_warn_of_units_in_captions(captions))
    faults = {}
    if grid.delimiter == "," and (numeric or wanted.may_be_history):
        faults = _shifted_rows(rows, row_numbers, len(titles), numeric)

    width = _used_width([titles, *rows])
    check_size(rows=len(rows), cells=len(rows) * width)
    blank = None if is_workbook else ""
    table = Table(
        header=titles[:width] + ("",) * (width - len(titles)),
        rows=[row[:width] + (blank,) * (width - len(row)) for row in rows],
        row_numbers=row_numbers,
        columns=matched.columns,
        qualifiers=qualifiers,
        notes=tuple(notes),
        delimiter=grid.delimiter,
        row_faults=faults,
        explained=frozenset(matched.passed_over),
    )
    return table.with_inferred_notation(decimal=decimal)


def _locate_header(rows: _Rows, row_numbers: Sequence[int], wanted: WantedColumns) -> _Header:
    """The row that names the most wanted columns, joined to its other half if it has one."""
    if not rows:
        raise InputError("the table is empty")
    main_row, score = find_header(rows[:SEARCHED_ROWS], wanted)
    if not score and not wanted.chosen:
        names, first = tuple(wanted.names), list_titles(rows[0])
        raise Refusal(Fault.NO_HEADER(names=names, option=column_option(), first=first))
    if joined := find_two_row_header(rows, main_row):
        upper, lower = joined.upper_row, joined.upper_row + 1
        note = Note.GROUPS_ROW(upper=row_numbers[upper], lower=row_numbers[lower])
        return _Header(joined.titles, main_row, first_row=upper, last_row=lower, notes=(note,))
    titles = tuple(map(as_text, rows[main_row]))
    return _Header(titles, main_row, first_row=main_row, last_row=main_row)


def _with_row_of_units(
    header: _Header, rows: _Rows, row_numbers: Sequence[int], numeric: Collection[int]
) -> tuple[_Header, list[Message]]:
    """The header, joined to any row of units next to it; and a note if there is one."""
    unit_row = find_row_of_units(rows, header.last_row, numeric)
    if unit_row is None or header.first_row <= unit_row <= header.last_row:
        return header, []
    joined = header._replace(
        titles=titles_with_units(header.titles, rows[unit_row], numeric),
        first_row=min(header.first_row, unit_row),
        last_row=max(header.last_row, unit_row),
    )
    return joined, [Note.UNITS_ROW(row=row_numbers[unit_row])]


def _warn_of_units_in_captions(captions: _Rows) -> Iterator[Message]:
    """A caption such as "Monthly figures" may be all that gives the demand's unit of time."""
    for text in (as_text(cell) for row in captions for cell in row):
        if says_rate(normalise_title(text)):
            yield Caution.UNIT_ABOVE(text=brief(text), option=unit_option("lam"))


def _used_width(rows: _Rows) -> int:
    """The number of columns up to the last that holds anything."""
    width = 0
    for row in rows:
        for end in range(len(row), width, -1):
            if not is_blank(row[end - 1]):
                width = end
                break
    return width


def _shifted_rows(
    rows: _Rows, row_numbers: Sequence[int], width: int, numeric: Collection[int]
) -> dict[int, Message]:
    """A fault, by row number, for each row in which a comma seems to have split a number."""
    return {
        number: Fault.SHIFTED(row=number)
        for number, row in zip(row_numbers, rows, strict=True)
        if len(row) > width and _looks_shifted(row, width, numeric)
    }


def _looks_shifted(row: Sequence[Cell], width: int, numeric: Collection[int]) -> bool:
    """Whether a row that is longer than the header may hold an unquoted 1,234 or 0,5.

    That would push a number past the header's end, or else into a last column of words. Otherwise
    the extra cell is just a remark.
    """
    if all_blank(row[width:]):
        return False
    last, extra = as_text(row[width - 1]), as_text(row[width])
    return is_number(extra) or (width - 1 not in numeric and is_number(last))
