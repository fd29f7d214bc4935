"""A workbook's sheets, as calamine reads them. Run as a script, it pickles those on its input.

It imports nothing of ours, so that the script starts quickly.
"""

import pickle
import sys
from io import BytesIO
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

Merged = list[tuple[tuple[int, int], tuple[int, int]]]
_MOST_MEMORY = 8 * 2**30


class Sheet(NamedTuple):
    rows: list[list[Any]]
    merged: Merged


def opened(data: bytes) -> tuple[CalamineWorkbook, dict[str, bool]]:
    """The workbook, and whether each of its worksheets is visible."""
    book = CalamineWorkbook.from_filelike(BytesIO(data))
    sheets = (one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet)
    return book, {one.name: one.visible == SheetVisibleEnum.Visible for one in sheets}


def loaded(book: CalamineWorkbook, title: str) -> Sheet:
    sheet = book.get_sheet_by_name(title)
    return Sheet(sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or [])


def _dump() -> None:
    if sys.platform == "linux":
        import resource

        most = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY if most < 0 else most, most))
    book, visible = opened(sys.stdin.buffer.read())
    sheets = {title: tuple(loaded(book, title)) for title in visible}
    pickle.dump((visible, sheets), sys.stdout.buffer)


if __name__ == "__main__":
    _dump()
