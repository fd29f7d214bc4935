"""Reading a file as a table with named columns."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...symbolic._names import INPUTS, InputError, brief
from .._cells import (
    MAX_BYTES,
    Cell,
    CellError,
    Dialect,
    Grid,
    Location,
    Percent,
    all_blank,
    as_text,
    check_size,
    is_blank,
)
from .._numbers import Marks, Unreadable, is_number, parse, settle
from ._delimited import read_delimited
from ._header import (
    SEARCHED_ROWS,
    Wanted,
    choosing,
    find_header,
    label,
    listed,
    match_columns,
    remarks_of,
)
from ._names import LABELS, LEVELS
from ._remarks import CURRENCIES, Remarks
from ._units import row_of_units, units_in_formats, with_units
from ._workbook import read_workbook

# 95% in one of these columns is a target in the wrong place, not 0.95 of a unit.
_NEVER_PERCENT = frozenset((*INPUTS, "budget", "sd", "r_w", "r_R", "cost"))
_DECIMALS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class Table:
    """A user's table. Every row is as long as the header, which is "" over unnamed columns.

    Until `levelled`, `columns` may hold bare names such as L, for a lead time of either level.
    """

    header: tuple[str, ...]
    rows: Sequence[tuple[Cell, ...]] = field(repr=False)
    row_numbers: Sequence[int] = field(repr=False)
    columns: Mapping[str, int]
    remarks: Mapping[str, Remarks] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = ()
    dialect: Dialect = field(default_factory=Dialect)
    marks: Marks = field(default=settle(set(), None, None), repr=False)
    shifted: frozenset[int] = field(default=frozenset(), repr=False)

    def where(self, row_index: int, name: str) -> str:
        """A cell's place, as a message gives it."""
        text = self.header[self.columns[name]].strip()
        column = name if text == name else f"{brief(text)} ({name})"
        return f"row {self.row_numbers[row_index]}, column {column}"

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{cause}; the headers are {listed(self.header)}")

    def label(self, name: str) -> str:
        """A named column's letter and title."""
        return label(self.header, self.columns[name])

    def noting(self, *notes: str) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def renamed(self, old: str, new: str, where: str = "") -> "Table":
        """With a column read under a further name."""
        return replace(
            self.noting(f"column {self.label(old)} was read as {new}{where}"),
            columns={**self.columns, new: self.columns[old]},
            remarks={**self.remarks, new: self.remarks[old]},
        )

    def levelled(self, supplied: Collection[str]) -> "Table":
        """Without bare names. Refuses one that may be needed, not being `supplied` otherwise."""
        columns, notes = dict(self.columns), list(self.notes)
        for bare in (name for name in LEVELS if name in self.columns):
            index = columns.pop(bare)
            if index in columns.values():
                continue
            missing = [name for name in LEVELS[bare] if name not in columns]
            options = " or ".join(choosing(name, self.header, index) for name in missing)
            if any(name not in supplied for name in missing):
                raise self.refusal(
                    f"column {self.label(bare)} does not say whether it is the retailer's or the "
                    f"warehouse's: add {options}"
                    + ". For a single location, give --N 1 --L-w 0 --Q-w 1"
                    * (len(missing) > 1 and bare != "S")
                )
            notes.append(
                f"column {self.label(bare)} was not used"
                + f"; to use it, add {options}" * bool(options)
            )
        return replace(self, columns=columns, notes=tuple(notes))

    def number(self, row_index: int, name: str, *, non_finite: bool = False) -> float | None:
        """A cell's number, or None if it is blank; anything else raises CellError.

        With `non_finite`, nan, inf and spreadsheet errors give NaN or infinity instead.
        """
        if row_index in self.shifted:
            raise CellError(
                f"row {self.row_numbers[row_index]} has more cells than the header, so a comma "
                "may have split a number: put it in quotes, or give the extra column a name"
            )
        cell = self.rows[row_index][self.columns[name]]
        if name == "cost" and type(cell) is str:
            cell = cell.strip().strip(CURRENCIES) or cell
        try:
            value = parse(cell, self.marks, non_finite)
        except Unreadable as reason:
            place = self.where(row_index, name)
            raise CellError(f"{place}: {brief(as_text(cell))} {reason}") from None
        if not isinstance(value, Percent):
            return value
        if name in _NEVER_PERCENT:
            place = self.where(row_index, name)
            raise CellError(f"{place}: {100 * value:g}% is a percentage, which {name} cannot be")
        return float(value)

    def typed_rows(self) -> list[tuple[Cell, ...]]:
        """The rows with the named columns' numbers as numbers, for xlsx and JSON."""
        numeric = [index for name, index in self.columns.items() if name not in LABELS]
        typed = []
        for row_index, row in enumerate(self.rows):
            cells = list(row)
            for index in () if row_index in self.shifted else numeric:
                try:
                    cells[index] = parse(row[index], self.marks)
                except Unreadable:
                    continue
            typed.append(tuple(cells))
        return typed


def read_table(
    path: Location,
    wanted: Wanted | Collection[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a text table or a workbook, and find those of the `wanted` columns that it has."""
    if decimal is not None and decimal.lower() not in _DECIMALS:
        raise InputError(f"--decimal must be '.' or ',', not {brief(decimal)}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a table is read from a file's path, not from a {type(path).__name__}")
    wanted = wanted if isinstance(wanted, Wanted) else Wanted(wanted)
    try:
        grid = _read_grid(Path(path), wanted, encoding, sheet)
        return _tabulate(grid, wanted, decimal and _DECIMALS[decimal.lower()])
    except InputError as error:
        raise InputError(f"{brief(Path(path).name or os.fspath(path))}: {error}") from None


def _read_grid(path: Path, wanted: Wanted, encoding: str | None, sheet: str | None) -> Grid:
    data = _read_bytes(path)
    # The content decides, because exports often carry the wrong suffix.
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(data, wanted, sheet)
    if path.suffix.lower() == ".json":
        raise InputError("JSON is written but not read: give a CSV, TSV or xlsx file")
    if sheet is not None:
        raise InputError("--sheet is for workbooks, and this is not one")
    return read_delimited(data, wanted, encoding)


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder: give a CSV, TSV or xlsx file")
        # A pipe reports no size, so the read is bounded too.
        if path.stat().st_size <= MAX_BYTES:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
            if len(data) <= MAX_BYTES:
                return data
    except FileNotFoundError:
        raise InputError(f"there is no such file in {brief(str(path.parent))}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    raise InputError(f"the file is larger than {MAX_BYTES / 1e6:,.0f} MB: split it")


def _tabulate(grid: Grid, wanted: Wanted, decimal: str | None) -> Table:
    numbers = [number for number, row in enumerate(grid.rows, 1) if not all_blank(row)]
    rows = [grid.rows[number - 1] for number in numbers]
    if not rows:
        raise InputError("the table is empty")
    top, found = find_header(rows[:SEARCHED_ROWS], wanted)
    if not found and not wanted.chosen:
        raise InputError(
            f"no row names any of the columns {', '.join(wanted.names)}: say which is which with "
            f"--column NAME=HEADER; the first row is {listed(rows[0])}"
        )
    original = titles = tuple(map(as_text, rows[top]))
    start = top + 1
    columns, said, notes = match_columns(titles, wanted)
    numeric = sorted({index for name, index in columns.items() if name not in LABELS})
    first = top
    if (k := row_of_units(rows, top, numeric)) is not None:
        titles, first, start = with_units(titles, rows[k], numeric), min(top, k), max(start, k + 1)
        notes.append(f"row {numbers[k]} gives units, and was joined to the header")
    if first:
        notes.insert(0, f"row {numbers[top]} is the header; the rows above it were left out")
    rows, numbers = rows[start:], numbers[start:]
    if not rows:
        raise InputError("the table has a header but no rows")
    if grid.delimiter is None:
        titles = with_units(titles, units_in_formats(rows, titles, numeric), numeric)
    said |= {
        name: remarks_of(titles[index], name)
        for name, index in columns.items()
        if titles[index] != original[index]
    }

    shifted = frozenset(
        index
        for index, row in enumerate(rows if grid.delimiter == "," and numeric else ())
        if len(row) > len(titles) and _looks_shifted(row, len(titles), numeric)
    )
    width = _width([titles, *rows])
    check_size(len(rows), len(rows) * width)
    blank = None if grid.delimiter is None else ""
    rows = [row[:width] + (blank,) * (width - len(row)) for row in rows]
    texts = {cell for row in rows for index in numeric if isinstance(cell := row[index], str)}
    marks = settle(texts, grid.delimiter, decimal)
    return Table(
        header=titles[:width] + ("",) * (width - len(titles)),
        rows=rows,
        row_numbers=numbers,
        columns=columns,
        remarks=said,
        notes=(*grid.notes, *notes),
        dialect=Dialect(grid.delimiter or ",", marks.decimal),
        marks=marks,
        shifted=shifted,
    )


def _width(rows: Sequence[Sequence[Cell]]) -> int:
    """The number of columns up to the last that holds anything."""
    width = 0
    for row in rows:
        for end in range(len(row), width, -1):
            if not is_blank(row[end - 1]):
                width = end
                break
    return width


def _looks_shifted(row: Sequence[Cell], width: int, numeric: Collection[int]) -> bool:
    """Whether an over-long row may hold an unquoted 1,234 or 0,5 and not just a remark.

    A shift pushes a number over the header's end, or else into a last column of words.
    """
    if all_blank(row[width:]):
        return False
    last, extra = as_text(row[width - 1]), as_text(row[width])
    return is_number(extra) or (width - 1 not in numeric and is_number(last))
