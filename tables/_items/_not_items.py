"""Rows that are not items: footnotes, ruled lines, repeated headers and totals."""

import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._messages import Refusal, brief
from .._cells import Cell, as_text, is_blank
from .._numbers import is_number
from .._read import TOTAL_WORD, Table
from ._columns import Faults, Mask, read_column
from ._messages import Caution, Fault, Note

# A whole label that can hardly be an item's: "Grand total", "Sum:", "All stores".
_TOTAL_LABEL = re.compile(
    r"(?:grand |sub-?)?totals?:?|sum:?|average:?|all (?:stores|shops|sites|locations)",
    re.IGNORECASE,
)
# How a footnote begins: "* provisional", "Source: ERP", "Exported 3 May".
_FOOTNOTE_MARK = "[*†©]"
_FOOTNOTE_HEADING = r"(?:notes?|sources?|legend|remarks?|comments?)\b\W*[:.-]"
_REPORT_FOOTER = (
    r"(?:exported|generated|printed|prepared|created|updated|as of|as at|end of report|page \d)\b"
)
_FOOTNOTE = re.compile(f"{_FOOTNOTE_MARK}|{_FOOTNOTE_HEADING}|{_REPORT_FOOTER}", re.IGNORECASE)
_RULED_LINE = re.compile(r"[-=_–— ]*")
_MAX_FOOTNOTE_CELLS = 2
_MIN_SENTENCE_WORDS = 7  # more than an item's name is likely to have
_SUM_TOLERANCE = 0.01  # the share by which a total may differ from the sum of its rounded parts
_MAX_ROWS_LISTED = 10


def equals_sum(value: float, sums: ArrayLike) -> Mask:
    """Whether a value equals each of some sums, but for rounding."""
    return np.asarray(np.abs(np.subtract(value, sums)) <= np.multiply(_SUM_TOLERANCE, sums))


def _texts(row: Sequence[Cell]) -> list[str]:
    return [as_text(cell).strip() for cell in row if not is_blank(cell)]


def _drop_with_note(table: Table, dropped: Sequence[int]) -> Table:
    if not dropped:
        return table
    if len(dropped) == len(table.rows):
        raise Refusal(Fault.NO_ITEMS())
    shown = [
        f"{table.row_numbers[k]} ({brief(_texts(table.rows[k])[0])})"
        for k in dropped[:_MAX_ROWS_LISTED]
    ]
    if more := len(dropped) - len(shown):
        shown.append(f"and {more:,} more")
    return table.without_rows(dropped).with_notes(Note.NOT_ITEMS(rows=tuple(shown)))


def _has_figures(row: Sequence[Cell], numeric: Collection[int]) -> bool:
    if any(type(row[k]) in (int, float) or as_text(row[k])[:1].isdecimal() for k in numeric):
        return True
    texts = _texts(row)
    return len(texts) > _MAX_FOOTNOTE_CELLS and any(map(is_number, texts))


def _is_footnote(texts: Sequence[str]) -> bool:
    if len(texts) > _MAX_FOOTNOTE_CELLS:
        return False
    return bool(_FOOTNOTE.match(texts[0])) or len(texts[0].split()) >= _MIN_SENTENCE_WORDS


def _lone_cells_after_a_gap(table: Table, start: int) -> list[int]:
    """From row `start` on, the rows of one cell that come after an empty row."""
    numbers, end = table.row_numbers, len(table.rows)
    gap = next((k for k in range(start, end) if numbers[k] > numbers[k - 1] + 1), end)
    return [k for k in range(gap, end) if len(_texts(table.rows[k])) == 1]


def without_footnotes(table: Table) -> Table:
    """Drop footnotes, ruled lines and repeated headers.

    A name with nothing beside it may be an item that lacks its figures. So it stays, unless it
    reads as a footnote or stands apart at the end.
    """
    header, numeric = _texts(table.header), table.numeric
    # In a mere list of items, any row would pass for a footnote if its name were long.
    may_have_footnotes = bool(numeric) or len(header) > _MAX_FOOTNOTE_CELLS
    dropped, last_with_figures = set(), 0
    for k, row in enumerate(table.rows):
        if _has_figures(row, numeric):
            last_with_figures = k
            continue
        texts = _texts(row)
        is_layout = texts == header or all(map(_RULED_LINE.fullmatch, texts))
        if is_layout or (may_have_footnotes and _is_footnote(texts)):
            dropped.add(k)
    if numeric:
        dropped.update(_lone_cells_after_a_gap(table, last_with_figures + 1))
    return _drop_with_note(table, sorted(dropped))


def _rows_that_are_sums(table: Table, items: Sequence[str], suspects: Sequence[int]) -> list[int]:
    """Those of the `suspects` whose demand is the sum of the rows that they would total."""
    demand = np.nan_to_num(read_column(table, "lam").values)
    parts = demand.copy()
    parts[list(suspects)] = 0
    running_total, totals, start = np.cumsum(parts), [], 0
    for k in suspects:
        same_item = [j for j in range(start, k) if items[j] == items[k] or not items[j]]
        sums = [
            parts[start:k].sum(),  # the rows since the last total
            parts[same_item].sum(),  # those of them that are of its item
            running_total[k],  # all rows above it
            running_total[-1],  # all rows
        ]
        if demand[k] > 0 and equals_sum(demand[k], sums).any():
            totals.append(k)
        start = k + 1
    return totals


def without_totals(table: Table) -> Table:
    """Drop the rows of totals. A product may be called Total, so its demand must prove it one."""
    items = table.labels("item")
    labels = [" ".join(pair).strip() for pair in zip(items, table.labels("location"), strict=True)]
    suspects = [
        k
        for k, text in enumerate(labels)
        if TOTAL_WORD.search(text) or _TOTAL_LABEL.fullmatch(text)
    ]
    if not suspects or "lam" not in table.columns:
        return table
    totals = _rows_that_are_sums(table, items, suspects)
    # A suspect whose whole label says "total" gets a fault instead, from `unproved_totals`.
    kept = (labels[k] for k in sorted(set(suspects) - set(totals)))
    if doubtful := [text for text in kept if not _TOTAL_LABEL.fullmatch(text)]:
        table = table.with_notes(Caution.MAY_BE_A_TOTAL(name=brief(doubtful[0])))
    return _drop_with_note(table, totals)


def unproved_totals(table: Table) -> Faults:
    """Each row after the first that is plainly labelled a total, which could pass for an item."""
    for name in ("item", "location"):
        for row, text in enumerate(table.labels(name)):
            if row > 0 and _TOTAL_LABEL.fullmatch(text):
                yield row, table.fault(row, name, Fault.TOTALS(value=brief(text)))
