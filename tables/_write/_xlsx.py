"""Writing a workbook of values.

The XML is written directly: openpyxl rounds numbers to 16 digits, and is slow on long tables.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from html import escape
from typing import IO, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from ..._messages import InputError
from .._cells import MAX_COLUMNS, MAX_ROWS, Cell, Percent, as_text, column_letters

_MAX_TEXT = 32_767
# Past 2 GiB a member needs ZIP64, which some spreadsheets reject.
_MAX_XML = 2_000_000_000
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_PROLOGUE = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

# Number format, font and quote prefix. The prefix keeps text as text when it is edited.
_STYLES = (
    (0, 0, 0),
    (0, 1, 1),
    (0, 0, 1),
    (10, 0, 0),
    (14, 0, 0),
    (22, 0, 0),
    (21, 0, 0),
    (46, 0, 0),
)
_GENERAL, _HEADER, _TEXT, _PERCENT, _DATE, _DATETIME, _TIME, _DURATION = range(len(_STYLES))

# What XML cannot hold is spelt _xHHHH_, and so is a _ that would be mistaken for the start of that.
# The _ that would close it may be the text's own, or open the spelling of the next character.
_NOT_IN_XML = "\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_UNSAFE = re.compile(f"[{_NOT_IN_XML}]|_(?=x[0-9A-Fa-f]{{4}}[_{_NOT_IN_XML}])")


def _relationships(links: Iterable[tuple[str, str]]) -> str:
    """Each link is a kind and a target, and goes by its number."""
    entries = "".join(
        f'<Relationship Id="rId{k}" Type="{_RELATION}/{kind}" Target="{target}"/>'
        for k, (kind, target) in enumerate(links, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>'


def _contents(titles: Sequence[str]) -> dict[str, str]:
    """The parts that list the sheets."""
    paths = [f"worksheets/sheet{k}.xml" for k in range(1, len(titles) + 1)]
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.worksheet+xml"/>' for path in paths
    )
    sheets = "".join(
        f'<sheet name="{title}" sheetId="{k}" r:id="rId{k}"/>' for k, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>{types}'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/></Types>',
        "xl/_rels/workbook.xml.rels": _relationships(
            [*(("worksheet", path) for path in paths), ("styles", "styles.xml")]
        ),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>",
    }


_PARTS = {
    "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
    "xl/styles.xml": f'<styleSheet {_MAIN}><fonts count="2">'
    '<font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    f'<cellXfs count="{len(_STYLES)}">'
    + "".join(
        f'<xf numFmtId="{shape}" fontId="{font}" fillId="0" borderId="0" xfId="0" '
        f'quotePrefix="{prefix}" applyNumberFormat="1" applyFont="1"/>'
        for shape, font, prefix in _STYLES
    )
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>",
}
_TOO_LARGE = "the table is too large for xlsx: write it as CSV"
_LAYOUT = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>'
    '</sheetViews><sheetFormatPr defaultColWidth="16" defaultRowHeight="15"/>'
)


def write_xlsx(file: BinaryIO, sheets: Mapping[str, Iterable[Sequence[Cell]]]) -> None:
    """Write sheets that begin with a header, and hold values only: no text becomes a formula."""
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for name, xml in (_contents(list(sheets)) | _PARTS).items():
            archive.writestr(name, _PROLOGUE + xml)
        for k, rows in enumerate(sheets.values(), 1):
            with archive.open(f"xl/worksheets/sheet{k}.xml", "w") as sheet:
                _write_sheet(sheet, list(rows))


def _write_sheet(sheet: IO[bytes], grid: list[Sequence[Cell]]) -> None:
    width = max(1, *map(len, grid))
    if len(grid) > MAX_ROWS or width > MAX_COLUMNS:
        raise InputError(_TOO_LARGE)
    letters = [column_letters(index) for index in range(width)]
    widths = "".join(
        f'<col min="{k}" max="{k}" width="{min(len(as_text(title)) + 3, 40)}" customWidth="1"/>'
        for k, title in enumerate(grid[0], 1)
        if len(as_text(title)) > 13
    )
    # Without the dimension, a reader has to parse the sheet twice.
    start = f'<worksheet {_MAIN}><dimension ref="A1:{letters[-1]}{len(grid)}"/>{_LAYOUT}'
    size = sheet.write(
        f"{_PROLOGUE}{start}{widths and f'<cols>{widths}</cols>'}<sheetData>".encode()
    )
    for number, row in enumerate(grid, 1):
        style = _HEADER if number == 1 else _TEXT
        cells = "".join(
            _cell(f"{column}{number}", cell, style)
            for column, cell in zip(letters, row, strict=False)
            if cell is not None and cell != ""
        )
        size += sheet.write(f'<row r="{number}">{cells}</row>'.encode(errors="replace"))
        if size > _MAX_XML:
            raise InputError(_TOO_LARGE)
    sheet.write(b"</sheetData></worksheet>")


def _cell(place: str, cell: Cell | np.generic, text_style: int) -> str:
    value: Cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(value, float) and math.isfinite(value):
        style = f' s="{_PERCENT}"' if isinstance(value, Percent) else ""
        return f'<c r="{place}"{style}><v>{value!r}</v></c>'
    if isinstance(value, bool):
        return f'<c r="{place}" t="b"><v>{value:d}</v></c>'
    # A longer integer would lose digits as a number, so it goes as text.
    if isinstance(value, int) and abs(value) <= 2**53:
        return f'<c r="{place}"><v>{value}</v></c>'
    if isinstance(value, date | time | timedelta) and not getattr(value, "tzinfo", None):
        return _moment(place, value)
    text = as_text(value)
    if len(text) > _MAX_TEXT:
        raise InputError(
            f"cell {place} has more than the {_MAX_TEXT:,} characters that xlsx allows: "
            "write the table as CSV"
        )
    text = _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text, quote=False))
    # An XML parser would turn a bare carriage return into a line feed.
    text = text.replace("\r", "&#13;")
    return (
        f'<c r="{place}" s="{text_style}" t="inlineStr">'
        f'<is><t xml:space="preserve">{text}</t></is></c>'
    )


def _moment(place: str, value: date | time | timedelta) -> str:
    """As a number of days. Spreadsheets count a 29 February 1900, which did not exist."""
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        style = _DATE if moment.time() == time() else _DATETIME
        span = moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)
    elif isinstance(value, time):
        style, span = _TIME, datetime.combine(date.min, value) - datetime.min
    else:
        style, span = _DURATION, value
    return f'<c r="{place}" s="{style}"><v>{span / timedelta(days=1)!r}</v></c>'
