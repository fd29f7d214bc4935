"""Writing a table as CSV, TSV or xlsx."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from .._cells import (
    DETAIL_SHEET,
    NOTES_SHEET,
    SUMMARY_SHEET,
    Cell,
    Dialect,
    Location,
    Rows,
    as_text,
)
from .._numbers import is_number
from ._atomic import check_output, write_atomically
from ._xlsx import write_xlsx

SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx")
# A spreadsheet would run text that begins so as a formula, unless an apostrophe comes first.
_FORMULA_START = re.compile(r"[\t\r]|\s*[-=+@]")
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")  # such as 1.234


def write_table(
    path: Location,
    header: Sequence[str],
    rows: Rows,
    *,
    never_over: Iterable[Location] = (),
    dialect: Dialect | None = None,
    summary: Rows | None = None,
    notes: Sequence[str] = (),
) -> None:
    """Write atomically, in the format that the suffix names.

    Given a table's `dialect`, CSV and TSV spell numbers as that table's own cells do. A workbook
    has the `summary`, with its own header, as its first sheet, and any `notes` as its last.
    """
    sources = tuple(never_over)
    check_output(path, sources, SHEET_SUFFIXES)
    suffix = Path(path).suffix.lower()

    def write(file: BinaryIO) -> None:
        if suffix == ".xlsx":
            write_xlsx(file, _sheets(header, rows, summary, notes))
        else:
            _write_lines(file, list(_lines(header, rows, dialect, tabs=suffix == ".tsv")))

    write_atomically(path, write, sources)


def _sheets(
    header: Sequence[str], rows: Rows, summary: Rows | None, notes: Sequence[str]
) -> dict[str, Rows]:
    sheets = {} if summary is None else {SUMMARY_SHEET: summary}
    sheets[DETAIL_SHEET] = chain([header], rows)
    if notes:
        sheets[NOTES_SHEET] = [[line] for line in ("how the table was read", *notes)]
    return sheets


def _write_lines(file: BinaryIO, lines: Sequence[str]) -> None:
    # Excel needs a byte-order mark to see UTF-8, but other programs are happier without one.
    if not all(map(str.isascii, lines)):
        file.write(codecs.BOM_UTF8)
    file.writelines(line.encode(errors="replace") + b"\r\n" for line in lines)


def _lines(header: Sequence[str], rows: Rows, dialect: Dialect | None, tabs: bool) -> Iterator[str]:
    """The lines of a CSV file, or with `tabs` of a TSV file, without their endings."""
    dialect = dialect or Dialect()
    decimal = dialect.decimal
    delimiter = ";" if dialect.delimiter == ";" or decimal == "," else ","
    if tabs:
        delimiter = "\t"
    # Any separator is quoted, since a spreadsheet splits at its own and not at ours.
    needs_quotes = re.compile(f'[{delimiter};\t"\r\n]').search

    def spell(cell: Cell) -> str:
        if isinstance(cell, float):
            text = repr(float(cell)).removesuffix(".0")
            # Outside a comma-separated file, 1.234 could be read back as 1234, but not 1.2340.
            if delimiter != "," and _LIKE_THOUSANDS.fullmatch(text):
                text += "0"
            return text.replace(".", decimal)
        text = as_text(cell)
        if isinstance(cell, str) and _FORMULA_START.match(text) and not is_number(text):
            text = "'" + text
        return '"' + text.replace('"', '""') + '"' if needs_quotes(text) else text

    return (delimiter.join(map(spell, row)) for row in chain([header], rows))
