"""From an xlsx workbook to rows: choosing the sheet, and reading cells as they were meant."""

import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import closing
from io import BytesIO
from itertools import islice
from typing import Any
from zipfile import ZipFile

from ...symbolic._names import InputError, brief
from .._cells import Cell, Formula, Grid, Percent, as_text, check_size
from ._header import SEARCHED_ROWS, find_header

# A million rows of items unpack to about 500 MB, at some 10 times the file's size.
MAX_UNPACKED, MAX_RATIO, _ALWAYS_ALLOWED = 2_000_000_000, 200, 20_000_000

_FORMULA_TAG = re.compile(rb"[<:]f[ >/]")
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F|FFF[EF])_", re.IGNORECASE)
_LITERAL = re.compile(r'"[^"]*"|\\.')


def read_workbook(data: bytes, wanted: Collection[str], sheet: str | None) -> Grid:
    """The rows of the named sheet, or else of the one whose header fits best."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; none affects a value.
            warnings.simplefilter("ignore")
            return _read(data, wanted, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # Damage surfaces from zipfile, zlib, the XML parser or openpyxl, as almost any type.
        raise InputError(
            f"this is not a readable xlsx workbook ({brief(error)}): save it again as xlsx or CSV"
        ) from None


def _read(data: bytes, wanted: Collection[str], sheet: str | None) -> Grid:
    with ZipFile(BytesIO(data)) as archive:
        _check_archive(archive, len(data))
        has_formulas = _has_formulas(archive)
        # Libraries that cannot calculate store 0 for each formula, and ask for a recalculation.
        stale = "xl/workbook.xml" in archive.namelist() and (
            b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        )
    with closing(_open(data, results=True)) as book:
        chosen = _best(book.worksheets, wanted) if sheet is None else _named(book.worksheets, sheet)
        rows = list(_rows(chosen))
        notes: tuple[str, ...] = ()
        if sheet is None and len(book.worksheets) > 1:
            notes = (f"read sheet {brief(chosen.title)}; choose another with --sheet",)
    if has_formulas:
        with closing(_open(data, results=False)) as book:
            _restore_formulas(rows, book[chosen.title], stale)
    return Grid(rows, None, notes)


def _check_archive(archive: ZipFile, size: int) -> None:
    names = archive.namelist()
    if "content.xml" in names or "xl/workbook.bin" in names:
        kind = "an OpenDocument (.ods)" if "content.xml" in names else "a binary (.xlsb)"
        raise InputError(f"this is {kind} workbook: save it as xlsx or CSV")
    # zipfile never unpacks more than a member declares, so the declared sizes are a true bound.
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED, max(_ALWAYS_ALLOWED, MAX_RATIO * size)):
        raise InputError(
            f"the workbook unpacks to {unpacked / 1e6:,.0f} MB, past the limit of "
            f"{MAX_UNPACKED / 1e6:,.0f} MB or {MAX_RATIO} times its size: save the sheet as CSV"
        )


def _has_formulas(archive: ZipFile) -> bool:
    """A quick scan that spares most workbooks a second parse."""
    for name in archive.namelist():
        if "worksheets/" in name:
            with archive.open(name) as member:
                tail = b""
                while block := member.read(1 << 20):
                    if _FORMULA_TAG.search(tail + block):
                        return True
                    tail = block[-2:]
    return False


def _open(data: bytes, results: bool) -> Any:
    from openpyxl import load_workbook

    book = load_workbook(BytesIO(data), read_only=True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        # Many exporters store a wrong size, and openpyxl would cut the table to it.
        sheet.reset_dimensions()
    return book


def _titles(sheets: list[Any]) -> str:
    return ", ".join(brief(sheet.title) for sheet in sheets[:8]) + ", ..." * (len(sheets) > 8)


def _named(sheets: list[Any], name: str) -> Any:
    by_position = {str(position): sheet for position, sheet in enumerate(sheets, 1)}
    known = by_position | {sheet.title.strip().casefold(): sheet for sheet in sheets}
    if (key := name.strip().casefold()) not in known:
        raise InputError(f"there is no sheet {brief(name)}: give --sheet one of {_titles(sheets)}")
    return known[key]


def _best(sheets: list[Any], wanted: Collection[str]) -> Any:
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    scores = [find_header(list(islice(_rows(sheet), SEARCHED_ROWS)), wanted)[1] for sheet in shown]
    top = max(scores)
    best = [sheet for sheet, score in zip(shown, scores, strict=True) if score == top]
    if top and len(best) > 1:
        raise InputError(f"several sheets hold a table ({_titles(best)}): choose one with --sheet")
    return best[0]


def _rows(sheet: Any) -> Iterator[tuple[Cell, ...]]:
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        check_size(number, cells)
        yield tuple(map(_value, row))


def _value(cell: Any) -> Cell:
    value: Cell = cell.value
    if value is None:
        # A formula whose result is empty text, as distinct from one with no result.
        return "" if cell.data_type == "str" else None
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    shape = cell.number_format
    if "%" in shape:
        # A quoted % is only a label: the cell holds 95, not 0.95.
        return Percent(value) if "%" in _LITERAL.sub("", shape) else as_text(value) + "%"
    if len(shape) > 1 and not shape.strip("0") and value >= 0 and value % 1 == 0:
        return str(int(value)).zfill(len(shape))
    return value


def _restore_formulas(rows: list[tuple[Cell, ...]], sheet: Any, stale: bool) -> None:
    """Put back each formula that has no result, so that it is not taken for a blank or a zero."""
    for index, cells in enumerate(sheet.iter_rows()):
        row = list(rows[index])
        for column, cell in enumerate(cells):
            if cell.data_type == "f" and (row[column] is None or (stale and row[column] == 0)):
                text = (
                    cell.value if isinstance(cell.value, str) else getattr(cell.value, "text", "")
                )
                row[column] = Formula(text or "=")
        rows[index] = tuple(row)
