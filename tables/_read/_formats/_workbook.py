"""From a workbook to rows: choosing the sheet, and reading cells as they were meant."""

import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from io import BytesIO
from zipfile import ZipFile

from ...._messages import InputError, Message, Refusal, brief, message_of
from ..._cells import DETAIL_SHEET, NOTES_SHEET, SUMMARY_SHEET, Cell, Grid, check_size
from ..._options import option
from .._header import SEARCHED_ROWS, Wanted, find_header
from .._messages import Caution, Fault, Note
from .._remarks import period_named
from . import _sheets as _sheets
from ._unseen import Package

# A million rows of items unpack to about 500 MB, at some 10 times the file's size.
MAX_UNPACKED, MAX_RATIO, _ALWAYS_ALLOWED = 2_000_000_000, 200, 20_000_000

_Rows = list[tuple[Cell, ...]]
_OPTION = option("sheet")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # the stream that a password puts an xlsx in
_MERGED_ROWS = re.compile(rb"""number-rows-spanned=["'](?!1["'])""").search


def read_workbook(data: bytes, wanted: Wanted, sheet: str | None) -> Grid:
    """The rows of the named sheet, or else of the one whose header fits best."""
    try:
        if not data.startswith(b"PK"):
            if _ENCRYPTED in data:
                raise Refusal(Fault.PASSWORD())
            return _read_apart(data, wanted, sheet, hides_merges=False)
        with ZipFile(BytesIO(data)) as archive:
            _check_archive(archive, len(data))
            if "xl/workbook.bin" in archive.namelist():
                return _read_apart(data, wanted, sheet, hides_merges=True)
            if "content.xml" in archive.namelist():
                has_merges = bool(_MERGED_ROWS(archive.read("content.xml")))
                return _read_apart(data, wanted, sheet, hides_merges=has_merges)
            return _read_xlsx(data, Package(archive), wanted, sheet)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage surfaces as almost any type, a Rust panic included
        raise _unreadable(brief(error)) from None


def _unreadable(said: str) -> InputError:
    return Refusal(Fault.PASSWORD() if "password" in said.lower() else Fault.DAMAGED())


def _check_archive(archive: ZipFile, size: int) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes are a true bound.
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED, max(_ALWAYS_ALLOWED, MAX_RATIO * size)):
        raise InputError(
            f"the workbook unpacks to {unpacked / 1e6:,.0f} MB, past the limit of "
            f"{MAX_UNPACKED / 1e6:,.0f} MB or {MAX_RATIO} times its size: save the sheet as CSV"
        )


def _read_xlsx(data: bytes, package: Package, wanted: Wanted, sheet: str | None) -> Grid:
    book, visible = _sheets.opened(data)

    def rows(title: str) -> _Rows:
        xml = package.sheet(title)
        return _cells(_sheets.loaded(book, title), package.corrections(xml))

    return _choose(visible, rows, wanted, sheet, ())


def _read_apart(data: bytes, wanted: Wanted, sheet: str | None, hides_merges: bool) -> Grid:
    """In another process, since these formats' sizes cannot be checked before they are read."""
    command = [sys.executable, "-P", _sheets.__file__]
    run = subprocess.run(command, input=data, capture_output=True, check=False)
    said = run.stderr.decode(errors="replace")
    if re.search("memory allocation|MemoryError", said):
        raise InputError("a sheet spans too many cells: save the table alone, as xlsx or CSV")
    if run.returncode:
        raise _unreadable(said.strip().rpartition("\n")[2])
    visible, sheets = pickle.loads(run.stdout)

    def rows(title: str) -> _Rows:
        return _cells(_sheets.Sheet(*sheets[title]), ())

    notes = (Note.NO_FORMATS(), Caution.MERGES_UNSEEN()) if hides_merges else (Note.NO_FORMATS(),)
    return _choose(visible, rows, wanted, sheet, notes)


def _as_typed(cell: Cell) -> Cell:
    """calamine gives every number as a float, and a blank as empty text."""
    if type(cell) is float:
        return int(cell) if cell.is_integer() and abs(cell) <= 2**53 else cell
    return None if cell == "" else cell


def _cells(sheet: _sheets.Sheet, corrections: Iterable[tuple[int, int, Cell]]) -> _Rows:
    check_size(len(sheet.rows), sum(map(len, sheet.rows)))
    rows = [list(map(_as_typed, row)) for row in sheet.rows]
    for row, column, cell in corrections:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([None] * (column + 1 - len(rows[row])))
        rows[row][column] = cell
    for (top, left), (bottom, right) in sheet.merged:
        if top < len(rows) and left < len(rows[top]):
            # Its value applies to each row that it spans; a unit of time, to each column too.
            value = rows[top][left]
            is_unit = isinstance(value, str) and period_named(value[:200])
            for row_cells in rows[top : bottom + 1]:
                stop = min(right + 1 if is_unit else left + 1, len(row_cells))
                row_cells[left:stop] = [value] * (stop - left)
    return list(map(tuple, rows))


def _titles(titles: list[str]) -> str:
    return ", ".join(map(brief, titles[:8])) + ", ..." * (len(titles) > 8)


def _choose(
    visible: Mapping[str, bool],
    read: Callable[[str], _Rows],
    wanted: Wanted,
    sheet: str | None,
    notes: tuple[Message, ...],
) -> Grid:
    titles = list(visible)
    if sheet is not None:
        known = {str(position): title for position, title in enumerate(titles, 1)}
        known |= {title.strip().casefold(): title for title in titles}
        if (key := sheet.strip().casefold()) not in known:
            raise Refusal(
                Fault.NO_SHEET(title=brief(sheet), option=_OPTION, titles=_titles(titles))
            )
        return Grid(read(known[key]), None, notes)
    if [title for title in titles if title != NOTES_SHEET] == [SUMMARY_SHEET, DETAIL_SHEET]:
        rows = read(DETAIL_SHEET)
        if rows and wanted.results([str(cell) for cell in rows[0]]):  # we wrote this workbook
            return Grid(rows, None, notes)

    best: list[str] = []
    most, rows = -1, []
    for title in [title for title in titles if visible[title]] or titles:
        try:
            found = read(title)
        except InputError as why:
            kind = Fault.IN_ONE_SHEET if len(titles) > 1 else Fault.IN_SHEET
            raise Refusal(kind(title=brief(title), cause=message_of(why), option=_OPTION)) from None
        score = find_header(found[:SEARCHED_ROWS], wanted)[1]
        if score > most:
            best, most, rows = [], score, found
        if score == most:
            best.append(title)
    if most > 0 and len(best) > 1:
        raise Refusal(Fault.SEVERAL_SHEETS(titles=_titles(best), option=_OPTION))
    if len(titles) > 1:
        notes += (Note.SHEET(title=brief(best[0]), option=_OPTION),)
    return Grid(rows, None, notes)
