"""From text to rows: finding the separator, and splitting at it."""

import csv
import re
from itertools import islice
from typing import NamedTuple

from ...._messages import InputError
from ..._cells import MAX_ROWS, Cell, Grid, check_size
from .._header import SEARCHED_ROWS, WantedColumns, find_header
from ._decode import decode

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")  # with its ending, if it has one
# A first line such as `sep=;`, which tells Excel the separator.
_SEP_LINE = re.compile(r'"?sep=(?P<delimiter>[^\r\n"])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
# The start of XML or of a web page, which some programs export under a spreadsheet's suffix.
_MARKUP = re.compile(
    r"\s*(?:<(?P<xml>\?xml)|<(?:!doctype|html|head|meta|body|table)\b|mime-version:)", re.IGNORECASE
)
_DELIMITERS = ",;\t|"
_MAX_LINES_PER_ROW = 4  # on average; a quoted cell may span several lines
_CODE_FENCE = "```"  # around a table that was copied from Markdown


def read_delimited(data: bytes, wanted: WantedColumns, encoding: str | None) -> Grid:
    """The rows of a CSV or TSV file, one for each row that a spreadsheet would show."""
    text, notes = decode(data, encoding)
    if markup := _MARKUP.match(text):
        kind = "an XML file" if markup["xml"] else "a web page (HTML)"
        raise InputError(
            f"this is {kind}, whatever its name says: open it in a spreadsheet, and save it as "
            "xlsx or CSV"
        )
    # Excel hides a `sep=` line, so it does not count as a row.
    sep_line = _SEP_LINE.match(text)
    lines = _lines(text, start=sep_line.end() if sep_line else 0)
    delimiter = (
        sep_line["delimiter"] if sep_line else _best_delimiter(lines[:SEARCHED_ROWS], wanted)
    )
    # In a lone column a comma is part of the cell: 12,5 must not be read as 12.
    split_at = delimiter or "\t"
    check_size(cells=text.count(split_at))
    rows = _split(lines, split_at, skip_spaces=f'{split_at} "' in text)
    return Grid(rows, delimiter or ",", notes)


def _lines(text: str, start: int) -> list[str]:
    matches = _LINE.finditer(text, start)
    lines = [line[0] for line in islice(matches, _MAX_LINES_PER_ROW * MAX_ROWS)]
    if next(matches, None):  # so many lines are taken to be too many rows
        check_size(rows=MAX_ROWS + 1)
    if text.startswith(_CODE_FENCE) and lines[-1].strip() == _CODE_FENCE:
        lines.pop()
    return lines


class _Fit(NamedTuple):
    """How well a delimiter splits the header. The greater is the better."""

    names_found: int
    width: int


def _fit(lines: list[str], delimiter: str, wanted: WantedColumns) -> _Fit:
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        # Line by line as well, in case a stray quote in a caption hides the header.
        rows += [next(csv.reader([line], delimiter=delimiter)) for line in lines]
    except csv.Error:
        return _Fit(names_found=0, width=0)
    header = find_header(rows, wanted)
    return _Fit(header.score, len(rows[header.row_index]) if rows else 0)


def _best_delimiter(lines: list[str], wanted: WantedColumns) -> str | None:
    """The separator that reveals the most wanted names; None for a table of one column."""
    fits = {delimiter: _fit(lines, delimiter, wanted) for delimiter in _DELIMITERS}
    best = max(fits, key=lambda delimiter: fits[delimiter])
    return None if fits[best].width == 1 else best


def _split(lines: list[str], delimiter: str, skip_spaces: bool) -> list[tuple[Cell, ...]]:
    """Split strictly, because an unclosed quote would otherwise swallow the rows after it."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=skip_spaces, strict=True)
    rows: list[tuple[Cell, ...]] = []
    start = 0
    while start < len(lines):
        try:
            row = next(reader)
        except csv.Error:
            is_one_line = reader.line_num == start + 1
            lenient = (
                _split_leniently(lines[start], delimiter, skip_spaces) if is_one_line else None
            )
            if not lenient:
                raise InputError(
                    f'row {len(rows) + 1} has a quote (") that is never closed, '
                    f"or a cell of more than {csv.field_size_limit():,} characters"
                ) from None
            row = lenient
        rows.append(tuple(row))
        start = reader.line_num
        if len(rows) > MAX_ROWS:
            check_size(rows=len(rows))
    return rows


def _split_leniently(line: str, delimiter: str, skip_spaces: bool) -> list[str] | None:
    """Allow text after a closing quote, which is harmless. None if a quote stays open."""
    ended = line.rstrip("\r\n") + "\n"
    try:
        row = next(csv.reader([ended], delimiter=delimiter, skipinitialspace=skip_spaces))
    except csv.Error:
        return None
    # An open quote takes the line's ending into the last cell.
    return None if row[-1].endswith("\n") else row
