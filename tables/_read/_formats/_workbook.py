"""From a workbook to rows: choosing the sheet, and reading cells as they were meant."""

import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from io import BytesIO
from typing import NamedTuple
from zipfile import ZipFile

from ...._messages import InputError, Message, Refusal, brief, message_of
from ..._cells import (
    DETAIL_SHEET,
    MAX_EXACT_INTEGER,
    NOTES_SHEET,
    SUMMARY_SHEET,
    Cell,
    Grid,
    check_size,
)
from ..._options import option
from .._header import SEARCHED_ROWS, WantedColumns, find_header
from .._messages import Caution, Fault, Note
from .._qualifiers import period_named
from .._words import MAX_TITLE_LENGTH
from . import _sheets as _sheets
from ._xlsx_xml import Correction, XlsxPackage

# A million rows of items unpack to about 500 MB, at some 10 times the file's size.
MAX_UNPACKED, MAX_RATIO = 2_000_000_000, 200
_ALWAYS_ALLOWED = 20_000_000  # unpacked bytes that are harmless at any ratio
_MAX_SHEETS_LISTED = 8

_ZIP_SIGNATURE = b"PK\x03\x04"  # begins an xlsx, xlsb or ods file
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # begins an xls file, or an xlsx that has a password
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # the stream that a password puts an xlsx in
_ODS_MERGED_ROWS = re.compile(rb"""number-rows-spanned=["'](?!1["'])""")
_OPTION = option("sheet")

_Rows = list[tuple[Cell, ...]]


class _Workbook(NamedTuple):
    """An open workbook, of any format."""

    is_visible: Mapping[str, bool]  # for each sheet, by title and in order
    read_sheet: Callable[[str], _Rows]
    notes: tuple[Message, ...] = ()  # on what cannot be seen in its format


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE))


def read_workbook(data: bytes, wanted: WantedColumns, sheet: str | None) -> Grid:
    """The rows of the named sheet, or else of the one whose header fits best."""
    try:
        if data.startswith(_OLE_SIGNATURE):
            if _ENCRYPTED in data:
                raise Refusal(Fault.PASSWORD())
            return _choose_sheet(_open_in_subprocess(data, hides_merges=False), wanted, sheet)
        with ZipFile(BytesIO(data)) as archive:
            return _choose_sheet(_open_zipped(data, archive), wanted, sheet)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage surfaces as almost any type, a Rust panic included
        raise _unreadable(brief(error)) from None


def _unreadable(calamine_error: str) -> InputError:
    return Refusal(Fault.PASSWORD() if "password" in calamine_error.lower() else Fault.DAMAGED())


def _check_unpacked_size(archive: ZipFile, size: int) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes are a true bound.
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED, max(_ALWAYS_ALLOWED, MAX_RATIO * size)):
        raise InputError(
            f"the workbook unpacks to {unpacked / 1e6:,.0f} MB, past the limit of "
            f"{MAX_UNPACKED / 1e6:,.0f} MB or {MAX_RATIO} times its size: save the sheet as CSV"
        )


def _open_zipped(data: bytes, archive: ZipFile) -> _Workbook:
    _check_unpacked_size(archive, len(data))
    if "xl/workbook.bin" in archive.namelist():  # xlsb
        return _open_in_subprocess(data, hides_merges=True)
    if "content.xml" in archive.namelist():  # ods
        has_merges = bool(_ODS_MERGED_ROWS.search(archive.read("content.xml")))
        return _open_in_subprocess(data, hides_merges=has_merges)
    return _open_xlsx(data, XlsxPackage(archive))


def _open_xlsx(data: bytes, package: XlsxPackage) -> _Workbook:
    book, is_visible = _sheets.open_workbook(data)

    def read_sheet(title: str) -> _Rows:
        xml = package.sheet_xml(title)  # first, since it checks that the sheet will fit in memory
        return _rows_of(_sheets.load_sheet(book, title), package.corrections(xml))

    return _Workbook(is_visible, read_sheet)


def _open_in_subprocess(data: bytes, hides_merges: bool) -> _Workbook:
    """For xls, xlsb and ods, whose sizes cannot be checked before they are read."""
    command = [sys.executable, "-P", _sheets.__file__]
    run = subprocess.run(command, input=data, capture_output=True, check=False)
    stderr = run.stderr.decode(errors="replace")
    if "memory allocation" in stderr or "MemoryError" in stderr:  # from Rust, or from Python
        raise InputError("a sheet spans too many cells: save the table alone, as xlsx or CSV")
    if run.returncode:
        last_line = stderr.strip().rpartition("\n")[2]
        raise _unreadable(last_line)
    is_visible, sheets = pickle.loads(run.stdout)

    def read_sheet(title: str) -> _Rows:
        return _rows_of(_sheets.Sheet(*sheets[title]), corrections=())

    notes = (Note.NO_FORMATS(), Caution.MERGES_UNSEEN()) if hides_merges else (Note.NO_FORMATS(),)
    return _Workbook(is_visible, read_sheet, notes)


def _from_calamine(cell: Cell) -> Cell:
    """calamine gives every number as a float, and a blank as empty text."""
    if type(cell) is float:
        return int(cell) if cell.is_integer() and abs(cell) <= MAX_EXACT_INTEGER else cell
    return None if cell == "" else cell


def _rows_of(sheet: _sheets.Sheet, corrections: Iterable[Correction]) -> _Rows:
    check_size(rows=len(sheet.rows), cells=sum(map(len, sheet.rows)))
    rows = [list(map(_from_calamine, row)) for row in sheet.rows]
    for row, column, content in corrections:
        # The cell may lie beyond all that calamine saw.
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([None] * (column + 1 - len(rows[row])))
        rows[row][column] = content
    for (top, left), (bottom, right) in sheet.merged_ranges:
        if top < len(rows) and left < len(rows[top]):
            _fill_merged_range(rows[top : bottom + 1], left, right, rows[top][left])
    return list(map(tuple, rows))


def _fill_merged_range(rows: list[list[Cell]], left: int, right: int, value: Cell) -> None:
    """A merged value applies to each row that it spans; a unit of time, to each column too."""
    is_unit = isinstance(value, str) and period_named(value[:MAX_TITLE_LENGTH])
    for row in rows:
        stop = min(right + 1 if is_unit else left + 1, len(row))
        row[left:stop] = [value] * (stop - left)


def _list_sheets(titles: list[str]) -> str:
    listed = ", ".join(map(brief, titles[:_MAX_SHEETS_LISTED]))
    return f"{listed}, ..." if len(titles) > _MAX_SHEETS_LISTED else listed


def _choose_sheet(book: _Workbook, wanted: WantedColumns, sheet: str | None) -> Grid:
    """The user's sheet; or the full table in a workbook that we wrote; or the best fit."""
    titles = list(book.is_visible)
    if sheet is not None:
        return Grid(book.read_sheet(_named_sheet(titles, sheet)), None, book.notes)
    if [title for title in titles if title != NOTES_SHEET] == [SUMMARY_SHEET, DETAIL_SHEET]:
        rows = book.read_sheet(DETAIL_SHEET)
        if rows and wanted.earlier_results([str(cell) for cell in rows[0]]):
            return Grid(rows, None, book.notes)
    return _best_sheet(book, wanted)


def _named_sheet(titles: list[str], sheet: str) -> str:
    """The title of the sheet that the user gave, by its title or its position from 1."""
    known = {str(position): title for position, title in enumerate(titles, 1)}
    known |= {title.strip().casefold(): title for title in titles}
    if (key := sheet.strip().casefold()) not in known:
        listed = _list_sheets(titles)
        raise Refusal(Fault.NO_SHEET(title=brief(sheet), option=_OPTION, titles=listed))
    return known[key]


def _best_sheet(book: _Workbook, wanted: WantedColumns) -> Grid:
    """The visible sheet whose header names the most wanted columns. Refuses a tie."""
    titles, notes = list(book.is_visible), book.notes
    best_titles: list[str] = []
    best_score, best_rows = 0, []
    for title in [title for title in titles if book.is_visible[title]] or titles:
        try:
            rows = book.read_sheet(title)
        except InputError as error:
            kind = Fault.IN_ONE_SHEET if len(titles) > 1 else Fault.IN_SHEET
            fault = kind(title=brief(title), cause=message_of(error), option=_OPTION)
            raise Refusal(fault) from None
        score = find_header(rows[:SEARCHED_ROWS], wanted).score
        if not best_titles or score > best_score:
            best_titles, best_score, best_rows = [title], score, rows
        elif score == best_score:
            best_titles.append(title)
    if best_score > 0 and len(best_titles) > 1:
        raise Refusal(Fault.SEVERAL_SHEETS(titles=_list_sheets(best_titles), option=_OPTION))
    if len(titles) > 1:
        notes += (Note.SHEET(title=brief(best_titles[0]), option=_OPTION),)
    return Grid(best_rows, None, notes)
