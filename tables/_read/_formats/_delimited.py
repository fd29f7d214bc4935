"""From text to rows: finding the separator, and splitting at it."""

import csv
import re
from itertools import islice

from ...._messages import InputError
from ..._cells import MAX_ROWS, Cell, Grid, check_size
from .._header import SEARCHED_ROWS, Wanted, find_header
from ._decode import decode

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_MARKUP = re.compile(
    r"\s*(?:<(\?xml)|<(?:!doctype|html|head|meta|body|table)\b|mime-version:)", re.I
)
_DELIMITERS = ",;\t|"


def read_delimited(data: bytes, wanted: Wanted, encoding: str | None) -> Grid:
    """The rows of a CSV or TSV file, one for each row that a spreadsheet would show."""
    text, notes = decode(data, encoding)
    if markup := _MARKUP.match(text):
        kind = "an XML file" if markup[1] else "a web page (HTML)"
        raise InputError(
            f"this is {kind}, whatever its name says: open it in a spreadsheet, and save it as "
            "xlsx or CSV"
        )
    # Excel hides a `sep=` line, so it does not count as a row.
    declared = _SEP_LINE.match(text)
    lines = _LINE.finditer(text, declared.end() if declared else 0)
    kept = [line[0] for line in islice(lines, 4 * MAX_ROWS)]
    if next(lines, None):
        check_size(MAX_ROWS + 1, 0)
    if text.startswith("```") and kept[-1].strip() == "```":
        kept.pop()
    delimiter = declared[1] if declared else _delimiter(kept[:SEARCHED_ROWS], wanted)
    # In a lone column a comma is part of the cell: 12,5 must not be read as 12.
    split_at = delimiter or "\t"
    check_size(0, text.count(split_at))
    rows = _split(kept, split_at, spaced=f'{split_at} "' in text)
    return Grid(rows, delimiter or ",", notes)


def _delimiter(lines: list[str], wanted: Wanted) -> str | None:
    """The separator that reveals the most wanted names; None for a table of one column."""

    def merit(delimiter: str) -> tuple[int, int]:
        # Line by line as well, in case a stray quote in a title hides the header.
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
            rows += [next(csv.reader([line], delimiter=delimiter)) for line in lines]
        except csv.Error:
            return 0, 0
        index, names = find_header(rows, wanted)
        return names, len(rows[index]) if rows else 0

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    return None if merits[best][1] == 1 else best


def _split(lines: list[str], delimiter: str, spaced: bool) -> list[tuple[Cell, ...]]:
    """Split strictly, because an unclosed quote would otherwise swallow the rows after it."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=spaced, strict=True)
    rows: list[tuple[Cell, ...]] = []
    start = 0
    while start < len(lines):
        try:
            row = next(reader)
        except csv.Error:
            lenient = reader.line_num == start + 1 and _one_line(lines[start], delimiter, spaced)
            if not lenient:
                raise InputError(
                    f'row {len(rows) + 1} has a quote (") that is never closed, '
                    f"or a cell of more than {csv.field_size_limit():,} characters"
                ) from None
            row = lenient
        rows.append(tuple(row))
        start = reader.line_num
        if len(rows) > MAX_ROWS:
            check_size(len(rows), 0)
    return rows


def _one_line(line: str, delimiter: str, spaced: bool) -> list[str] | None:
    """A line with text after a closing quote, which is harmless unless a quote stays open."""
    ended = line.rstrip("\r\n") + "\n"
    try:
        row = next(csv.reader([ended], delimiter=delimiter, skipinitialspace=spaced))
    except csv.Error:
        return None
    return None if row[-1].endswith("\n") else row
