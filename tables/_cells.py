"""What a cell may hold, and how large a table may be."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from os import PathLike

from .._messages import InputError, Message, Refusal

Cell = str | int | float | date | time | timedelta | None
Rows = Iterable[Sequence[Cell]]
Location = str | PathLike[str]  # the path of a file

# A spreadsheet's own limits on rows and columns, so that any sheet's length is allowed.
MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
# A table is held in memory whole, and these bound how much memory that takes.
MAX_CELLS = 50_000_000
MAX_BYTES = 500_000_000
# Up to this size, a double holds every integer exactly.
MAX_EXACT_INTEGER = 2**53
# The titles of the sheets in a workbook that we write.
SUMMARY_SHEET, DETAIL_SHEET, NOTES_SHEET = "policy", "items", "notes"


class CellError(Refusal):
    """One unusable cell. The message names its row, its column and its value."""


class Percent(float):
    """A fraction that was shown as a percentage: 0.95 for 95%."""


class Duration(float):
    """A number whose format shows a unit of time after it, as in 3 days."""

    unit: str


class Formula(str):
    """The text of a formula that was saved without its result."""


@dataclass(frozen=True)
class Dialect:
    """A table's separator and decimal mark, so that numbers added to it can be spelt alike."""

    delimiter: str = ","
    decimal: str = "."


@dataclass(frozen=True)
class Grid:
    """A file's rows, before any is taken as the header. A workbook has no delimiter."""

    rows: list[tuple[Cell, ...]]
    delimiter: str | None
    notes: tuple[Message, ...] = ()


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def all_blank(cells: Iterable[Cell]) -> bool:
    return all(map(is_blank, cells))


def as_text(cell: Cell) -> str:
    """A cell much as a spreadsheet shows it: 7 for 7.0, and a date without its midnight."""
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    return str(cell).removesuffix(" 00:00:00")


def column_letters(index: int) -> str:
    """A for the first column, AA for the 27th."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def check_size(*, rows: int = 0, cells: int = 0) -> None:
    """Refuse a table that is past the limits."""
    if rows > MAX_ROWS:
        raise InputError(f"the table has more than {MAX_ROWS:,} rows: split it")
    if cells > MAX_CELLS:
        raise InputError(
            f"the table has more than {MAX_CELLS:,} cells: split it, or delete unused columns"
        )
