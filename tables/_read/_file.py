"""Reading a file as a table: its bytes, and which format they are in."""

import os
from collections.abc import Collection
from pathlib import Path

from ..._messages import InputError, Refusal, brief, message_of
from .._cells import MAX_BYTES, Grid, Location
from .._options import option
from ._formats import is_workbook, read_delimited, read_workbook
from ._header import WantedColumns
from ._layout import table_from_grid
from ._messages import Fault
from ._table import Table

_DECIMAL_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


def read_table(
    path: Location,
    wanted: WantedColumns | Collection[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a text table or a workbook, and find those of the `wanted` columns that it has."""
    if decimal is not None and decimal.lower() not in _DECIMAL_MARKS:
        raise Refusal(Fault.BAD_DECIMAL(option=option("decimal"), value=brief(decimal)))
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a table is read from a file's path, not from a {type(path).__name__}")
    wanted = wanted if isinstance(wanted, WantedColumns) else WantedColumns(wanted)
    try:
        grid = _read_grid(Path(path), wanted, encoding, sheet)
        return table_from_grid(grid, wanted, _DECIMAL_MARKS[decimal.lower()] if decimal else None)
    except InputError as error:
        raise with_file_name(path, error) from None


def with_file_name(path: Location, error: InputError) -> Refusal:
    """An error about a file's contents, with the file's name before it."""
    name = brief(Path(path).name or os.fspath(path))
    return Refusal(Fault.IN_FILE(file=name, cause=message_of(error)))


def _read_grid(path: Path, wanted: WantedColumns, encoding: str | None, sheet: str | None) -> Grid:
    data = _read_bytes(path)
    if is_workbook(data):  # the content decides, because exports often carry the wrong suffix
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
