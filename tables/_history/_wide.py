"""A history with a column for each period."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._messages import Message, Refusal, brief
from .._cells import is_blank
from .._dates import ParsedDate
from .._read import AMOUNT_WORDS, RATES, SALES, Period, Table, date_text_in, normalise
from ._calendar import calendar_of, may_be_days, parse_dates, renumber_if_wrapped
from ._entries import Entries, read_amounts
from ._messages import Caution, Fault

DatedColumns = dict[int, ParsedDate]  # the date in each column's title, by the column's index

# Titles such as Q1, P2 or 2024 may head anything, so it takes several to make a history.
_TERSE_DATE = re.compile(r"[a-z]\W*\d+|\d+")
_MIN_TERSE_DATES = 3


class _Group(NamedTuple):
    """Dated columns that have the same word for their amounts, and the same unit of time."""

    word_rank: int  # in AMOUNT_WORDS, so that 0 is the surest to be demand
    columns: DatedColumns


def _word_rank(title: str) -> int:
    """The rank of a title's word for its amounts. A date with no such word ranks first."""
    text = normalise(title)
    ranks = (k for k, words in enumerate(AMOUNT_WORDS) if re.search(rf"\b(?:{words})", text))
    return next(ranks, 0)


def _dated_groups(table: Table, order: str | None) -> list[_Group]:
    texts = list(map(date_text_in, table.header))
    dates = parse_dates([text for text in texts if text], order)
    groups: defaultdict[tuple[int, str], DatedColumns] = defaultdict(dict)
    for index, text in enumerate(texts):
        if parsed := dates.get(text):
            groups[_word_rank(table.header[index]), parsed.unit][index] = parsed
    return [_Group(word_rank, columns) for (word_rank, _), columns in groups.items()]


def _may_be_demand(table: Table, group: _Group) -> bool:
    if any(index in group.columns for name, index in table.columns.items() if name not in RATES):
        return False  # one of its columns is already read as something else
    is_terse = any(_TERSE_DATE.fullmatch(normalise(table.header[k])) for k in group.columns)
    if is_terse and len(group.columns) < _MIN_TERSE_DATES:
        return False
    may_be_money = AMOUNT_WORDS[group.word_rank] == SALES
    return not may_be_money or all(map(table.could_count_units, group.columns))


def find_period_columns(table: Table, order: str | None) -> DatedColumns:
    """The dated columns that are surest to be demand, in the shortest period; empty if none is."""
    groups = [group for group in _dated_groups(table, order) if _may_be_demand(table, group)]
    if not groups:
        return {}
    # A group with at most half the columns of another has its totals, as quarters beside months do.
    most_columns = max(len(group.columns) for group in groups)
    finest = [group for group in groups if 2 * len(group.columns) > most_columns]
    return min(finest, key=lambda x: (x.word_rank, -len(x.columns), min(x.columns))).columns


def _check_all_or_none_have_years(table: Table, columns: DatedColumns) -> None:
    with_year = [table.header[k] for k, parsed in columns.items() if parsed.has_year]
    without_year = [table.header[k] for k, parsed in columns.items() if not parsed.has_year]
    if with_year and without_year:
        titles = {"first": brief(without_year[-1]), "other": brief(with_year[-1])}
        raise Refusal(Fault.MIXED_PERIODS(**titles))


def _warn_of_empty_end(table: Table, columns: Collection[int]) -> Iterator[Message]:
    """An empty column at either end may be for a period that has not happened."""
    for index in (max(columns), min(columns)):
        if all(is_blank(row[index]) for row in table.rows):
            yield Caution.EMPTY_END(column=table.describe(index))
            return


def wide_entries(table: Table, columns: DatedColumns, stated: Period | None) -> Entries:
    """The entries in these columns. Refuses dates too far apart to have been read correctly."""
    _check_all_or_none_have_years(table, columns)
    names = [table.describe(index) for index in columns]
    dates = renumber_if_wrapped(list(columns.values()))
    calendar = calendar_of(dict(zip(names, dates, strict=True)), stated)
    is_sparse = calendar.length > 2 * len(columns) + 1
    if is_sparse or may_be_days(calendar, [date_text_in(table.header[k]) for k in columns]):
        raise Refusal(Fault.IRREGULAR(first=calendar.first, last=calendar.last))
    periods = np.array([[calendar.index_of[name] for name in names]])
    table = table.with_inferred_notation(columns).with_notes(*_warn_of_empty_end(table, columns))
    amounts, faults = read_amounts(table, list(columns))
    table = replace(table, explained=table.explained | set(columns))
    return Entries(table, calendar, periods, amounts, list(columns), faults, is_long=False)
