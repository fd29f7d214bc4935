"""Reading a file as a table: its format, its header and its rows."""

import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from ..._messages import InputError, Message, Refusal, brief, message_of
from .._cells import MAX_BYTES, Cell, Grid, Location, all_blank, as_text, check_size, is_blank
from .._numbers import is_number
from .._options import column, option, unit
from ._formats import read_delimited, read_workbook
from ._groups import two_rows
from ._header import SEARCHED_ROWS, Wanted, find_header, listed, match_columns, remarks_of
from ._messages import Caution, Fault, Note
from ._names import LABELS
from ._remarks import plain, says_rate
from ._table import Table
from ._units import row_of_units, units_in_formats, with_units

_DECIMALS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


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
        raise Refusal(Fault.BAD_DECIMAL(option=option("decimal"), value=brief(decimal)))
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a table is read from a file's path, not from a {type(path).__name__}")
    wanted = wanted if isinstance(wanted, Wanted) else Wanted(wanted)
    try:
        grid = _read_grid(Path(path), wanted, encoding, sheet)
        return _tabulate(grid, wanted, decimal and _DECIMALS[decimal.lower()])
    except InputError as error:
        raise in_file(path, error) from None


def in_file(path: Location, error: InputError) -> Refusal:
    name = brief(Path(path).name or os.fspath(path))
    return Refusal(Fault.IN_FILE(file=name, cause=message_of(error)))


def _read_grid(path: Path, wanted: Wanted, encoding: str | None, sheet: str | None) -> Grid:
    data = _read_bytes(path)
    # The content decides, because exports often carry the wrong suffix.
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(data, wanted, sheet)
    if path.suffix.lower() == ".json":
        raise InputError("JSON is written but not read: give a CSV, TSV or xlsx file")
    if sheet is not None:
        raise Refusal(Fault.NOT_A_WORKBOOK(option=option("sheet")))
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
        names = tuple(wanted.names)
        raise Refusal(Fault.NO_HEADER(names=names, option=column(), first=listed(rows[0])))
    first, last, titles, layout = top, top, tuple(map(as_text, rows[top])), []
    if both := two_rows(rows, top):
        first, last, titles = both.upper, both.upper + 1, both.titles
        layout.append(Note.GROUPS_ROW(upper=numbers[first], lower=numbers[last]))
    original, (columns, said, notes, rivals) = titles, match_columns(titles, wanted)
    numeric = sorted({index for name, index in columns.items() if name not in LABELS})
    if (k := row_of_units(rows, last, numeric)) is not None and not first <= k <= last:
        titles, first, last = with_units(titles, rows[k], numeric), min(first, k), max(last, k)
        notes.append(Note.UNITS_ROW(row=numbers[k]))
    if first:
        layout.insert(0, Note.HEADER_ROW(row=numbers[top]))
    above, rows, numbers = rows[: min(top, last)], rows[last + 1 :], numbers[last + 1 :]
    if not rows:
        raise InputError("the table has a header but no rows")
    if grid.delimiter is None:
        titles = with_units(titles, units_in_formats(rows, titles, numeric), numeric)
    said |= {
        name: remarks_of(titles[index], name)
        for name, index in columns.items()
        if titles[index] != original[index]
    }
    if wanted.history and "lam" in said and not said["lam"].period:
        notes.extend(_units_above(above))

    shifted = {
        number: Fault.SHIFTED(row=number)
        for number, row in zip(numbers, rows if grid.delimiter == "," else (), strict=False)
        if len(row) > len(titles)
        and (numeric or wanted.history)
        and _looks_shifted(row, len(titles), numeric)
    }
    width = _width([titles, *rows])
    check_size(len(rows), len(rows) * width)
    blank = None if grid.delimiter is None else ""
    return Table(
        header=titles[:width] + ("",) * (width - len(titles)),
        rows=[row[:width] + (blank,) * (width - len(row)) for row in rows],
        row_numbers=numbers,
        columns=columns,
        remarks=said,
        notes=(*grid.notes, *layout, *notes),
        delimiter=grid.delimiter,
        faults=shifted,
        explained=frozenset(rivals),
    ).with_marks(decimal=decimal)


def _units_above(rows: Sequence[Sequence[Cell]]) -> Iterator[Message]:
    """A title such as "Monthly figures" may be all that says what the demand is for."""
    for text in (as_text(cell) for row in rows for cell in row):
        if says_rate(plain(text[:200])):
            yield Caution.UNIT_ABOVE(text=brief(text), option=unit("lam"))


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
