"""A workbook's sheets, as calamine reads them.

Run as a script, it reads a workbook from standard input and pickles its sheets to standard output.
It imports nothing of ours, so that the script starts quickly.
"""

import pickle
import sys
from io import BytesIO
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MAX_MEMORY = 8 * 2**30  # bytes for the script, so that a vast sheet cannot exhaust the machine


class Sheet(NamedTuple):
    rows: list[list[Any]]
    # The row and column of the top left cell of each merged range, and those of its bottom right.
    merged_ranges: list[tuple[tuple[int, int], tuple[int, int]]]


def open_workbook(data: bytes) -> tuple[CalamineWorkbook, dict[str, bool]]:
    """The workbook, and whether each of its worksheets is visible, by title."""
    book = CalamineWorkbook.from_filelike(BytesIO(data))
    sheets = (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    return book, {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}


def load_sheet(book: CalamineWorkbook, title: str) -> Sheet:
    sheet = book.get_sheet_by_name(title)
    return Sheet(sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or [])


def _main() -> None:
    if sys.platform == "linux":
        import resource

        _, hard_limit = resource.getrlimit(resource.RLIMIT_AS)
        is_unlimited = hard_limit < 0
        limit = _MAX_MEMORY if is_unlimited else hard_limit
        resource.setrlimit(resource.RLIMIT_AS, (limit, hard_limit))
    book, is_visible = open_workbook(sys.stdin.buffer.read())
    # Plain tuples, since the parent process could not unpickle a class of this `__main__`.
    sheets = {title: tuple(load_sheet(book, title)) for title in is_visible}
    pickle.dump((is_visible, sheets), sys.stdout.buffer)


if __name__ == "__main__":
    _main()
