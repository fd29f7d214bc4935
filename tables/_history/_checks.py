"""Histories whose sums may not be demand: rows of totals, unlike rows, returns and long gaps."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..._messages import Message, Refusal, brief
from .._cells import as_text
from .._numbers import is_number
from .._options import column_option
from .._read import Table, normalise_title
from ._calendar import Calendar
from ._entries import Entries, Integers
from ._messages import Caution, Fault, Note

# A whole cell that stands for all the others: "Total", "Overall result", "(All)".
_TOTAL_CELL = re.compile(
    r"\(?(?:(?:grand |sub-?|overall )?(?:total|result)s?|all|sum|summe|gesamt)\W*", re.IGNORECASE
)
# The title of a column that divides rows into kinds whose amounts cannot be added.
_RECORD_TYPE = "(?:(?:entry|transaction|movement|document|record|line|order) )?(?:type|status|kind)"
_WHAT_IS_MEASURED = "scenario|version|key figure|measure|metric|series|movement|mvt"
_UNIT_OF_MEASURE = "uom|unit|unit of measure"
_KIND_TITLE = re.compile(f"{_RECORD_TYPE}|{_WHAT_IS_MEASURED}|{_UNIT_OF_MEASURE}|year")
# A whole cell that marks its row as something other than demand.
_STOCK_LEVEL = "(?:stock|inventory)?(?: ?on hand)?"
_NOT_DEMAND_CELL = re.compile(
    rf"forecast\w*|budget\w*|plan(?:ned)?|receipts?|cancell?ed|{_STOCK_LEVEL}", re.IGNORECASE
)
# A gap gets a warning if it has this many periods, and is also one part in so many of the history.
_LONG_GAP_PERIODS, _LONG_GAP_ONE_IN = 3, 3
_MAX_RETURNS = 0.1  # as a share of the positive amounts; more gets a warning


def _distinct_texts(table: Table, index: int) -> set[str]:
    return {as_text(cell).strip() for cell in {row[index] for row in table.rows}} - {""}


def _total_rows_by(table: Table, index: int, date_columns: Sequence[int]) -> list[int]:
    """The rows that one column marks as totals.

    An item's row counts only if the item has others of that date, since "All" may be a season.
    """
    total_words = set(filter(_TOTAL_CELL.fullmatch, _distinct_texts(table, index)))
    if not total_words:
        return []
    items = table.labels("item")
    has_items = any(items)
    keys = [
        (item, *(row[k] for k in date_columns)) for item, row in zip(items, table.rows, strict=True)
    ]
    marked = {k for k, row in enumerate(table.rows) if as_text(row[index]).strip() in total_words}
    ordinary_keys = {key for k, key in enumerate(keys) if k not in marked}
    return [
        k
        for k in marked
        if keys[k] in ordinary_keys or items[k] in total_words or (has_items and not items[k])
    ]


def without_total_rows(table: Table, date_columns: Sequence[int] = ()) -> Table:
    """Drop the rows whose item, customer, store or the like is just "Total" or "All"."""
    columns = range(len(table.header))
    totals = {k for index in columns for k in _total_rows_by(table, index, date_columns)}
    if not totals or len(totals) == len(table.rows):
        return table
    return table.without_rows(totals).with_notes(Note.TOTALS(row=table.row_numbers[min(totals)]))


def _two_values_in_a_series(table: Table, index: int, series: Integers) -> tuple[str, str] | None:
    """Two different texts that one series has in a column, if any series has two."""
    first_text: dict[int, str] = {}
    for number, row in zip(series.tolist(), table.rows, strict=True):
        if text := as_text(row[index]).strip():
            first = first_text.setdefault(number, text)
            if first.casefold() != text.casefold():
                return brief(first), brief(text)
    return None


def check_rows_can_be_added(entries: Entries, series: Integers) -> Iterator[Message]:
    """Refuse to add up rows that an unread column shows to be unlike. Yields warnings."""
    table = entries.table
    read = {*entries.columns, *(k for name, k in table.columns.items() if name != "role")}
    seeks_item_column = "item" not in table.columns
    for index in sorted(set(range(len(table.header))) - read):
        title, texts = normalise_title(table.header[index]), _distinct_texts(table, index)
        is_part_of_date = title == "year" and entries.is_long
        names_kinds = _KIND_TITLE.fullmatch(title) and not is_part_of_date
        if names_kinds or any(map(_NOT_DEMAND_CELL.fullmatch, texts)):
            if values := _two_values_in_a_series(table, index, series):
                raise Refusal(Fault.KINDS(column=table.describe(index), values=values))
        elif (
            seeks_item_column
            and not any(map(is_number, texts))
            and _two_values_in_a_series(table, index, series)
        ):
            seeks_item_column = False  # one warning is enough
            yield Caution.ONE_ITEM(column=table.describe(index), option=column_option("item"))


def _warn_of_long_gap(calendar: Calendar) -> Iterator[Message]:
    """A long run of periods with no entry at all suggests a mistyped date."""
    text_of = {index: text for text, index in calendar.index_of.items()}
    indices = sorted(text_of)
    if len(indices) > 1:
        widest = int(np.argmax(np.diff(indices)))
        start, end = indices[widest], indices[widest + 1]
        count, length = end - start - 1, calendar.length
        if count >= max(_LONG_GAP_PERIODS, length / _LONG_GAP_ONE_IN):
            after, before = text_of[start], text_of[end]
            yield Caution.LONG_GAP(after=after, before=before, count=count, length=length)


def check_amounts_and_dates(entries: Entries) -> Iterator[Message]:
    """Refuse amounts that are all negative. Yields warnings of others that are unlike demand."""
    amounts, calendar = entries.amounts, entries.calendar
    demanded, returned = amounts[amounts > 0].sum(), -amounts[amounts < 0].sum()
    if returned and not demanded:
        raise Refusal(Fault.ALL_NEGATIVE())
    if returned > _MAX_RETURNS * demanded:
        yield Caution.NEGATIVE(share=float(returned / (demanded + returned)))
    yield from _warn_of_long_gap(calendar)
    if calendar.has_partial_period:
        yield Caution.PART_PERIOD(period=calendar.period)
