"""A history with a row for each date or order line."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ..._messages import Refusal, brief
from .._cells import Cell, as_text, is_blank
from .._dates import ParsedDate, is_date, without_time_of_day
from .._read import (
    AMOUNT_WORDS,
    ANY_AMOUNT_WORD,
    DATE_PART_TITLE,
    DATE_TITLE,
    HARMLESS_WORDS,
    MAX_TITLE_LENGTH,
    SALES,
    TOTAL_WORD,
    Period,
    Table,
    date_text_in,
    normalise,
    normalise_title,
    qualifiers_of,
    without_time_phrases,
    words,
)
from ._calendar import calendar_of, may_be_days, may_cross_a_year, parse_dates
from ._entries import NO_PERIOD, Entries, read_amounts
from ._messages import Fault, Note

_UNITS_FINEST_FIRST = ("day", "week", "month", "period", "quarter", "year")
_FOUR_DIGIT_YEAR = re.compile(r"\d{4}")
# The title of a column of amounts has only these words, and harmless ones.
_WORD_OF_AMOUNT_TITLE = re.compile(f"{ANY_AMOUNT_WORD}|total|net|ordered|demanded|all|stores")
_ESTIMATE = re.compile(r"\b(?:avg|average|mean|rate|expected|forecast\w*|planned)\b")
_RUNNING_TOTAL = re.compile(r"\b(?:cumulative|cum|running|[ymq]td|to date)\b")


def _date_text(cells: Sequence[Cell]) -> str:
    """The parts of a date as one text. If the finest is blank or has a year, it stands alone."""
    *coarser, finest = (without_time_of_day(as_text(cell)) for cell in cells)
    if not finest or _FOUR_DIGIT_YEAR.search(finest):
        return finest
    return " ".join((*coarser, finest))


class DateColumns(NamedTuple):
    """The columns that together date a row, such as Year and Week."""

    indices: list[int]  # the coarsest first
    unit: str = ""  # of a bare number in the finest; empty for a column of whole dates

    @property
    def finest(self) -> int:
        return self.indices[-1]

    def texts(self, table: Table) -> list[str]:
        """Each row's date. Dates repeat, so each is made only once."""
        text_of: dict[tuple[Cell, ...], str] = {}
        texts = []
        for row in table.rows:
            cells = tuple(row[k] for k in self.indices)
            if cells not in text_of:
                text_of[cells] = _date_text(cells)
            texts.append(text_of[cells])
        return texts


def _unnamed_titles(table: Table) -> dict[int, str]:
    """The normalised title of each column that is not yet read under a name."""
    named = set(table.columns.values())
    return {k: normalise_title(title) for k, title in enumerate(table.header) if k not in named}


def find_date_columns(table: Table, chosen: int | None) -> DateColumns | None:
    """The user's `chosen` column, or else one of whole dates, or else the parts of a date."""
    titles = _unnamed_titles(table)
    if chosen is None and (
        whole := [k for k, text in titles.items() if DATE_TITLE.fullmatch(text)]
    ):
        # Demand arises when it is ordered, so any other date is preferred to that of shipping.
        return DateColumns([min(whole, key=lambda k: "ship" in titles[k])])
    parts: dict[str, int] = {}
    for index, text in titles.items():
        if match := DATE_PART_TITLE.fullmatch(text):
            parts.setdefault(match["unit"], index)
    for unit in _UNITS_FINEST_FIRST:
        if unit in parts and chosen in (None, parts[unit]):
            coarser = {"day": ("year", "month"), "year": ()}.get(unit, ("year",))
            return DateColumns([parts[each] for each in (*coarser, unit) if each in parts], unit)
    return None if chosen is None else DateColumns([chosen])


def _amount_words(title: str) -> list[str]:
    """A title's words about amounts; none if it is an estimate's, or has a word of another kind."""
    is_about_amounts = _WORD_OF_AMOUNT_TITLE.fullmatch
    all_words = words(without_time_phrases(title))
    is_plain = all(is_about_amounts(word) or word in HARMLESS_WORDS for word in all_words)
    return (
        list(filter(is_about_amounts, all_words))
        if is_plain and not _ESTIMATE.search(title)
        else []
    )


def find_amount_column(table: Table) -> int | None:
    """The one column that is surely the units demanded. Sales are, only if they are whole."""
    if "lam" in table.columns and not _ESTIMATE.search(normalise(table.title("lam"))):
        return table.columns["lam"]
    words_of = {k: _amount_words(title) for k, title in _unnamed_titles(table).items()}
    for pattern in AMOUNT_WORDS:
        columns = [k for k in words_of if any(re.fullmatch(pattern, x) for x in words_of[k])]
        if pattern == SALES:
            columns = list(filter(table.could_count_units, columns))
        if columns:
            return columns[0] if len(columns) == 1 else None
    return None


def _dates_of_one_kind(
    table: Table, columns: DateColumns, texts: Sequence[str], order: str | None
) -> dict[str, ParsedDate]:
    """The dates of the commonest kind, by their texts. Refuses a column with no usable ones."""
    column = table.describe(columns.finest)
    dates = parse_dates([text for text in dict.fromkeys(texts) if text], order, columns.unit)
    if not dates:
        raise table.refusal(Fault.NO_DATES(column=column))
    kinds = {text: (parsed.unit, parsed.has_year) for text, parsed in dates.items()}
    [(commonest, _)] = Counter(kinds.values()).most_common(1)
    dates = {text: parsed for text, parsed in dates.items() if kinds[text] == commonest}
    if may_cross_a_year(dates.values()):
        raise Refusal(Fault.NO_YEAR(column=column))
    return dates


def _without_undated_totals(
    table: Table, texts: list[str], dated: Collection[str]
) -> tuple[Table, list[str]]:
    """The table and its rows' date `texts`, less the rows that have no date and say "total"."""
    totals = {
        k
        for k, text in enumerate(texts)
        if text not in dated
        and any(TOTAL_WORD.search(as_text(cell)[:MAX_TITLE_LENGTH]) for cell in table.rows[k])
    }
    if not totals:
        return table, texts
    note = Note.TOTALS(row=table.row_numbers[min(totals)])
    kept_texts = [text for k, text in enumerate(texts) if k not in totals]
    return table.without_rows(totals).with_notes(note), kept_texts


def long_entries(
    table: Table, columns: DateColumns, amount: int, order: str | None, stated: Period | None
) -> Entries:
    """The entries in the column `amount`, each at its row's date."""
    texts, title = columns.texts(table), table.header[amount]
    dates = _dates_of_one_kind(table, columns, texts, order)
    if _RUNNING_TOTAL.search(normalise(title)) or is_date(date_text_in(title)):
        raise table.refusal(Fault.NOT_AMOUNTS(column=table.describe(amount)))
    calendar = calendar_of(dates, stated or qualifiers_of(title, "lam").period)
    if may_be_days(calendar, dates):
        raise Refusal(Fault.IRREGULAR(first=calendar.first, last=calendar.last))

    table, texts = _without_undated_totals(table, texts, dates)
    table = table.with_inferred_notation([amount])
    amounts, faults = read_amounts(table, [amount])
    periods = np.array([calendar.index_of.get(text, NO_PERIOD) for text in texts])
    for k in np.flatnonzero(periods == NO_PERIOD).tolist():
        # A row with neither a date nor an amount is no fault: it may give the item's other values.
        if texts[k] or not is_blank(table.rows[k][amount]):
            cause = Fault.NOT_A_DATE(value=brief(texts[k]))
            faults.setdefault(k, table.fault(k, columns.finest, cause))
    read = [*columns.indices, amount]
    return Entries(table, calendar, periods[:, None], amounts, read, faults, is_long=True)
