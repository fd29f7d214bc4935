"""A history with a row for each date or order line."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ..._messages import Message, Refusal, brief
from .._cells import all_blank, as_text
from .._dates import names_a_period, without_clock
from .._read import (
    AMOUNTS,
    HARMLESS,
    IS_CALENDAR_PART,
    IS_DATE,
    TOTAL_IN,
    Period,
    Table,
    holds_units,
    label,
    period_in,
    plain,
    remarks_of,
    without_time,
    words,
)
from ._calendar import calendar, may_be_days, may_cross_a_year, stamps_of
from ._entries import SKIPPED, Entries, amounts_in
from ._messages import Fault, Note

_FINEST_FIRST = ("day", "week", "month", "period", "quarter", "year")
_ABOUT_AMOUNTS = re.compile("|".join((*AMOUNTS, "total|net|ordered|demanded|all|stores"))).fullmatch
_IS_ESTIMATE = re.compile(r"\b(?:avg|average|mean|rate|expected|forecast\w*|planned)\b").search
_NOT_AT_ITS_DATE = re.compile(r"\b(?:cumulative|cum|running|[ymq]td|to date)\b").search


class Dates(NamedTuple):
    """The columns that together date a row, the coarsest first; and the unit of a bare number."""

    columns: list[int]
    unit: str = ""

    def texts(self, table: Table) -> list[str]:
        """For each row. Equal texts are one object, and are cleaned once."""
        cleaned: dict[tuple[object, ...], str] = {}
        texts = []
        for row in table.rows:
            cells = tuple(row[k] for k in self.columns)
            if cells not in cleaned:
                *coarser, finest = (without_clock(as_text(cell)) for cell in cells)
                has_year = re.search(r"\d{4}", finest)
                cleaned[cells] = finest if has_year or not finest else " ".join((*coarser, finest))
            texts.append(cleaned[cells])
        return texts


def date_columns(table: Table, chosen: int | None) -> Dates | None:
    titles = {
        k: plain(title[:200])
        for k, title in enumerate(table.header)
        if k not in table.columns.values()
    }
    parts = {
        found[1]: k for k, text in reversed(titles.items()) if (found := IS_CALENDAR_PART(text))
    }
    dates = sorted(
        (k for k, text in titles.items() if IS_DATE(text)), key=lambda k: ("ship" in titles[k], k)
    )
    finest = next(
        (unit for unit in _FINEST_FIRST if unit in parts and chosen in (None, parts[unit])), ""
    )
    if chosen is not None and not finest:
        return Dates([chosen])
    if chosen is None and dates:
        return Dates(dates[:1])
    if not finest:
        return None
    coarser = {"day": ("year", "month"), "year": ()}.get(finest, ("year",))
    return Dates([parts[unit] for unit in (*coarser, finest) if unit in parts], finest)


def amount_column(table: Table) -> int | None:
    """The one that is surely the units demanded. Sales are, only if they are whole numbers."""
    if "lam" in table.columns and not _IS_ESTIMATE(plain(table.header[table.columns["lam"]])):
        return table.columns["lam"]
    titles = {
        k: [
            word
            for word in words(without_time(plain(title[:200])))
            if word not in HARMLESS or _ABOUT_AMOUNTS(word)
        ]
        for k, title in enumerate(table.header)
        if k not in table.columns.values() and not _IS_ESTIMATE(plain(title[:200]))
    }
    for pattern in AMOUNTS:
        found = [
            k
            for k, said in titles.items()
            if all(map(_ABOUT_AMOUNTS, said)) and any(re.fullmatch(pattern, word) for word in said)
            if pattern != AMOUNTS[-1] or holds_units(table, k)
        ]
        if found:
            return found[0] if len(found) == 1 else None
    return None


def long_entries(
    table: Table, dates: Dates, amount: int, order: str | None, stated: Period | None
) -> Entries:
    """Rows of totals are left out of its table."""
    texts, column = dates.texts(table), label(table.header, dates.columns[-1])
    stamps = stamps_of([*filter(None, dict.fromkeys(texts))], order, dates.unit)
    if not stamps:
        raise table.refusal(Fault.NO_DATES(column=column))
    usual = Counter(one[::2] for one in stamps.values()).most_common(1)[0][0]
    stamps = {text: one for text, one in stamps.items() if one[::2] == usual}
    if may_cross_a_year(stamps.values()):
        raise Refusal(Fault.NO_YEAR(column=column))
    if _NOT_AT_ITS_DATE(plain(title := table.header[amount])) or names_a_period(period_in(title)):
        raise table.refusal(Fault.NOT_AMOUNTS(column=label(table.header, amount)))
    said = remarks_of(title, "lam")
    found = calendar(stamps, stated or said.period)
    if may_be_days(found, stamps):
        raise Refusal(Fault.IRREGULAR(first=found.ends[0], last=found.ends[1]))

    undated = (k for k, text in enumerate(texts) if text not in stamps)
    if totals := {k for k in undated if any(TOTAL_IN(as_text(x)[:200]) for x in table.rows[k])}:
        kept = [k for k in range(len(texts)) if k not in totals]
        table = table.only(kept).noting(Note.TOTALS(row=table.row_numbers[min(totals)]))
        texts = [texts[k] for k in kept]
    table, faults = table.with_marks([amount]), dict[int, Message]()
    amounts = amounts_in(table, [amount], faults)
    periods = np.array([found.places.get(text, SKIPPED) for text in texts])
    for k in np.flatnonzero(periods == SKIPPED).tolist():
        if texts[k] or not all_blank([table.rows[k][amount]]):  # a row may give settings alone
            fault = table.fault(k, dates.columns[-1], Fault.NOT_A_DATE(value=brief(texts[k])))
            faults.setdefault(k, fault)
    return Entries(
        table, found, periods[:, None], amounts, [*dates.columns, amount], faults, is_long=True
    )
