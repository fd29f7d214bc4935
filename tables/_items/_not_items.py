"""Rows that are not items: footnotes, rules, repeated headers and totals."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._messages import Refusal, brief
from .._cells import Cell, as_text, is_blank
from .._numbers import is_number
from .._read import TOTAL_IN, Table
from ._columns import Faults, Mask, read_column
from ._messages import Caution, Fault, Note

_IS_TOTAL = re.compile(
    r"(?:grand |sub-?)?totals?:?|sum:?|average:?|all (?:stores|shops|sites|locations)",
    re.IGNORECASE,
).fullmatch
_REMARK = re.compile(
    r"[*†©]|(?:notes?|sources?|legend|remarks?|comments?)\b\W*[:.-]|"
    r"(?:exported|generated|printed|prepared|created|updated|as of|as at|end of report|page \d)\b",
    re.IGNORECASE,
).match
_RULE = re.compile(r"[-=_–— ]*").fullmatch
_SENTENCE = 7  # words that no item's name is likely to have
_ROUNDING = 0.01  # by which a total may differ from the sum of its rounded parts
_MOST_LISTED = 10


def is_sum(own: float, totals: ArrayLike) -> Mask:
    return np.asarray(np.abs(np.subtract(own, totals)) <= np.multiply(_ROUNDING, totals))


def _texts(row: Sequence[Cell]) -> list[str]:
    return [as_text(cell).strip() for cell in row if not is_blank(cell)]


def _without(table: Table, dropped: Sequence[int]) -> Table:
    if not dropped:
        return table
    if len(dropped) == len(table.rows):
        raise Refusal(Fault.NO_ITEMS())
    shown = [
        f"{table.row_numbers[k]} ({brief(_texts(table.rows[k])[0])})"
        for k in dropped[:_MOST_LISTED]
    ]
    if more := len(dropped) - len(shown):
        shown.append(f"and {more:,} more")
    kept = sorted({*range(len(table.rows))} - {*dropped})
    return table.only(kept).noting(Note.NOT_ITEMS(rows=tuple(shown)))


def without_remarks(table: Table) -> Table:
    """A name with nothing beside it may be an item that lacks its figures, so it stays.

    But not if it reads as a remark, or stands apart at the end.
    """
    dropped, header, numeric = [], _texts(table.header), table.numeric
    last_with_figures = 0
    for k, row in enumerate(table.rows):
        if any(type(row[i]) in (int, float) or as_text(row[i])[:1].isdecimal() for i in numeric):
            last_with_figures = k
            continue
        texts = _texts(row)
        if len(texts) > 2 and any(map(is_number, texts)):
            last_with_figures = k
        elif texts == header or all(map(_RULE, texts)):
            dropped.append(k)
        elif len(texts) <= 2 and (_REMARK(texts[0]) or len(texts[0].split()) >= _SENTENCE):
            dropped.extend([k] if numeric or len(header) > 2 else [])
    after, numbers = last_with_figures + 1, table.row_numbers
    apart = (k for k in range(after, len(numbers)) if numbers[k] > numbers[k - 1] + 1)
    tail = range(next(apart, len(numbers)), len(numbers)) if numeric else ()
    return _without(
        table, sorted({*dropped, *(k for k in tail if len(_texts(table.rows[k])) == 1)})
    )


def without_totals(table: Table) -> Table:
    """A product may be called Total, so a row goes only if its demand is the sum of others'.

    Those are the rows since the last total, or its item's among them; all above it; or all.
    """
    items = table.labels("item")
    labels = [" ".join(pair) for pair in zip(items, table.labels("location"), strict=True)]
    named = [k for k, text in enumerate(labels) if TOTAL_IN(text) or _IS_TOTAL(text.strip())]
    if not named or "lam" not in table.columns:
        return table
    demand = np.nan_to_num(read_column(table, "lam", np.nan).values)
    parts = np.where(np.isin(np.arange(demand.size), named), 0, demand)
    above, dropped, start = np.cumsum(parts), [], 0
    for k in named:
        same = [j for j in range(start, k) if items[j] == items[k] or not items[j]]
        sums = [parts[start:k].sum(), parts[same].sum(), above[k], above[-1]]
        if demand[k] > 0 and is_sum(demand[k], sums).any():
            dropped.append(k)
        start = k + 1
    doubtful = [labels[k].strip() for k in sorted({*named} - {*dropped})]
    doubtful = [text for text in doubtful if not _IS_TOTAL(text)]
    table = table.noting(*(Caution.MAY_BE_A_TOTAL(name=brief(x)) for x in doubtful[:1]))
    return _without(table, dropped)


def unproved_totals(table: Table) -> Faults:
    """Rows that are plainly named as totals, which can pass for a valid system."""
    for name in ("item", "location"):
        for row, text in enumerate(table.labels(name)):
            if row and _IS_TOTAL(text):
                yield row, table.fault(row, name, Fault.TOTALS(value=brief(text)))
