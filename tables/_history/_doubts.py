"""Histories whose sums may not be demand: each is refused, or warned of."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..._messages import Message, Refusal, brief
from .._cells import as_text
from .._numbers import is_number
from .._options import column
from .._read import Table, label, plain
from ._entries import Entries, Integers
from ._messages import Caution, Fault, Note

_ALL = re.compile(
    r"\(?(?:(?:grand |sub-?|overall )?(?:total|result)s?|all|sum|summe|gesamt)\W*", re.I
)
_OF_KINDS = re.compile(
    r"(?:(?:entry|transaction|movement|document|record|line|order) )?(?:type|status|kind)|"
    r"scenario|version|key figure|measure|metric|series|movement|mvt|year|uom|unit|unit of measure"
).fullmatch
_NO_DEMAND = re.compile(
    r"forecast\w*|budget\w*|plan(?:ned)?|receipts?|cancell?ed|(?:stock|inventory)?(?: ?on hand)?",
    re.I,
).fullmatch
_LONG_SILENCE = 3  # periods, and also a share of one in so many of all periods
_MUCH_NEGATIVE = 0.1  # of all that is positive


def _texts(table: Table, index: int) -> set[str]:
    return {as_text(cell).strip() for cell in {row[index] for row in table.rows}} - {""}


def without_total_rows(table: Table, dates: Sequence[int] = ()) -> Table:
    """Rows whose item, customer, store or the like is just "Total" or "All".

    An item's row goes only if it has others of the same date, since "All" may be just a season.
    """
    totals: set[int] = set()
    for index in range(len(table.header)):
        if not (words := set(filter(_ALL.fullmatch, _texts(table, index)))):
            continue
        marked = [as_text(row[index]).strip() in words for row in table.rows]
        items = table.labels("item")
        keys = [
            (item, *(row[k] for k in dates)) for item, row in zip(items, table.rows, strict=True)
        ]
        parts = {key for key, is_marked in zip(keys, marked, strict=True) if not is_marked}
        for k in np.flatnonzero(marked).tolist():
            if keys[k] in parts or items[k] in words or (not items[k] and any(items)):
                totals.add(k)
    if not totals or len(totals) == len(table.rows):
        return table
    kept = [k for k in range(len(table.rows)) if k not in totals]
    return table.only(kept).noting(Note.TOTALS(row=table.row_numbers[min(totals)]))


def _differing(table: Table, index: int, series: Integers) -> tuple[str, ...]:
    """Two values that one series has in a column, if any has two."""
    firsts: dict[int, str] = {}
    for place, row in zip(series.tolist(), table.rows, strict=True):
        if (text := as_text(row[index]).strip()) and firsts.setdefault(
            place, text
        ).casefold() != text.casefold():
            return brief(firsts[place]), brief(text)
    return ()


def check_summed(entries: Entries, series: Integers) -> Iterator[Message]:
    """Refuse to add up rows that an unread column shows to be unlike. Yields warnings."""
    table, has_items = entries.table, "item" in entries.table.columns
    read = {*entries.columns, *(k for name, k in table.columns.items() if name != "role")}
    for index in sorted({*range(len(table.header))} - read):
        title, texts = plain(table.header[index][:200]), _texts(table, index)
        is_kind = _OF_KINDS(title) and not (title == "year" and entries.is_long)
        if is_kind or any(map(_NO_DEMAND, texts)):
            if values := _differing(table, index, series):
                raise Refusal(Fault.KINDS(column=label(table.header, index), values=values))
        elif not has_items and not any(map(is_number, texts)) and _differing(table, index, series):
            has_items = True  # one warning is enough
            yield Caution.ONE_ITEM(column=label(table.header, index), option=column("item"))


def warnings(entries: Entries) -> Iterator[Message]:
    """Of amounts and dates that are unlike those of a demand."""
    amounts, places = entries.amounts, entries.calendar.places
    taken, returned = amounts[amounts > 0].sum(), -amounts[amounts < 0].sum()
    if returned and not taken:
        raise Refusal(Fault.ALL_NEGATIVE())
    if returned > _MUCH_NEGATIVE * taken:
        yield Caution.NEGATIVE(share=float(returned / (taken + returned)))
    names = {place: text for text, place in places.items()}
    numbers = sorted(names)
    if len(numbers) > 1:
        k = int(np.argmax(np.diff(numbers)))
        silent, length = numbers[k + 1] - numbers[k] - 1, entries.calendar.length
        if silent >= max(_LONG_SILENCE, length / _LONG_SILENCE):
            after, before = names[numbers[k]], names[numbers[k + 1]]
            yield Caution.SILENCE(after=after, before=before, count=silent, length=length)
    if entries.calendar.has_part_periods:
        yield Caution.PART_PERIOD(period=entries.calendar.period)
