"""Writing a table as CSV, TSV or xlsx, or as records for JSON."""

import codecs
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, zip_longest
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .._cells import Cell, Dialect, Location, as_text, column_letters, is_blank
from .._numbers import is_number
from ._atomic import check_output, write_atomically
from ._xlsx import write_xlsx

Rows = Iterable[Sequence[Cell]]
Scalar = str | int | float | None

SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx")
_FORMULA_START = re.compile(r"[\t\r]|\s*[-=+@]").match
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}").fullmatch


def write_table(
    path: Location,
    header: Sequence[str],
    rows: Rows,
    *,
    never_over: Iterable[Location] = (),
    dialect: Dialect | None = None,
) -> None:
    """Write atomically, in the format that the suffix names.

    Given a table's `dialect`, CSV and TSV spell numbers as that table's own cells do.
    """
    sources = tuple(never_over)
    check_output(path, sources, SHEET_SUFFIXES)
    suffix = Path(path).suffix.lower()

    def write(file: BinaryIO) -> None:
        if suffix == ".xlsx":
            write_xlsx(file, header, rows)
        else:
            lines = list(_lines(header, rows, dialect, tabs=suffix == ".tsv"))
            # Excel needs the mark to see UTF-8; other programs are happier without one.
            if not all(map(str.isascii, lines)):
                file.write(codecs.BOM_UTF8)
            file.writelines(line.encode(errors="replace") + b"\r\n" for line in lines)

    write_atomically(path, write, sources)


def _lines(header: Sequence[str], rows: Rows, dialect: Dialect | None, tabs: bool) -> Iterator[str]:
    dialect = dialect or Dialect()
    decimal = dialect.decimal
    delimiter = "\t" if tabs else ";" if dialect.delimiter == ";" or decimal == "," else ","
    # Any separator is quoted, since a spreadsheet splits at its own and not at ours.
    needs_quotes = re.compile(f'[{delimiter};\t"\r\n]').search

    def spell(cell: Cell) -> str:
        if isinstance(cell, float):
            text = repr(float(cell)).removesuffix(".0")
            # Outside a comma-separated file, 1.234 could be read back as 1234, but not 1.2340.
            if delimiter != "," and _LIKE_THOUSANDS(text):
                text += "0"
            return text.replace(".", decimal)
        text = as_text(cell)
        if isinstance(cell, str) and _FORMULA_START(text) and not is_number(text):
            text = "'" + text
        return '"' + text.replace('"', '""') + '"' if needs_quotes(text) else text

    return (delimiter.join(map(spell, row)) for row in chain([header], rows))


def json_records(header: Sequence[str], rows: Rows) -> list[dict[str, Scalar]]:
    """A dictionary for each row, fit for strict JSON. A repeated header becomes "name (2)"."""
    return list(_records(header, rows))


def _records(header: Sequence[str], rows: Rows) -> Iterator[dict[str, Scalar]]:
    keys = _keys(header)
    unnamed = [key for key, text in zip(keys, header, strict=True) if not text.strip()]
    for row in rows:
        names = keys if len(row) <= len(keys) else _keys([*header, *[""] * (len(row) - len(keys))])
        record = dict(zip_longest(names, map(_scalar, row)))
        for key in unnamed:
            if is_blank(record[key]):
                del record[key]
        yield record


def _keys(header: Sequence[str]) -> list[str]:
    named = [
        text if text.strip() else f"column {column_letters(index)}"
        for index, text in enumerate(header)
    ]
    taken = set(named)
    copies: dict[str, int] = {}
    keys = []
    for text in named:
        key = text
        while text in copies and key in taken:
            copies[text] += 1
            key = f"{text} ({copies[text]})"
        copies.setdefault(text, 1)
        taken.add(key)
        keys.append(key)
    return keys


def _scalar(cell: Cell | np.generic) -> Scalar:
    value: Cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else as_text(value)
