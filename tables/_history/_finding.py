"""Whether a table holds a history, and in which shape."""

from collections.abc import Mapping
from typing import NamedTuple

from .._dates import best_readings
from .._options import column
from .._read import Period, Remarks, Table, chosen_column, label
from ._doubts import without_total_rows
from ._entries import Entries
from ._keys import keys_of
from ._long import Dates, amount_column, date_columns, long_entries
from ._messages import Because, Caution, Fault
from ._wide import period_columns, wide_entries

PERIOD = "period"  # the title by which results from a history are known


class Asked(NamedTuple):
    """What the user said: headers for `date` and `lam`, the order in dates, and the period.

    They may also have given one rate for a table that has none.
    """

    chosen: Mapping[str, str]
    order: str | None
    period: Period | None
    has_rate: bool


def _why_not(table: Table, dates: Dates, order: str | None, amount: int | None) -> Table | None:
    """The table, with any warning, if its demand is a rate in spite of its dates; or else None."""
    texts, keys = {*dates.texts(table)}, keys_of(table)[0]
    stamps, repeats = best_readings(texts, order, dates.unit)[0], len({*keys}) < len(keys)
    is_one_period = len(texts) == len(stamps) == 1 and stamps[min(texts)].unit != "day"
    if amount is not None and (repeats or is_one_period):
        return None
    if not stamps or (amount is None and not repeats):
        return table
    because = Because.AVERAGES() if amount is None else Because.NO_REPEATS()
    title = label(table.header, dates.columns[-1])
    return table.noting(
        Caution.DATES_UNUSED(column=title, because=because, demand=table.label("lam"))
    )


def find(table: Table, asked: Asked, is_certain: bool) -> Entries | Table:
    """The history in a table; or else the table, with a warning if it might have held one."""
    chosen = asked.chosen.get("date")
    if chosen is None and (columns := period_columns(table, asked.order)):
        said = table.remarks.get("lam", Remarks())
        is_rate = said.period and not said.is_total and table.columns["lam"] not in columns
        if "lam" not in asked.chosen and (is_certain or not is_rate or PERIOD in table.header):
            return wide_entries(
                without_total_rows(table) if is_certain else table, columns, asked.period
            )
        first, last = (label(table.header, end(columns)) for end in (min, max))
        return table.noting(
            Caution.HISTORY_UNUSED(first=first, last=last, column=table.label("lam"))
        )
    dates = date_columns(table, chosen_column(table.header, "date", chosen) if chosen else None)
    if dates is None:
        return table
    amount = table.columns["lam"] if "lam" in asked.chosen else amount_column(table)
    if not is_certain and chosen is None:
        if "lam" in table.columns and (as_it_is := _why_not(table, dates, asked.order, amount)):
            return as_it_is
        if "lam" not in table.columns and asked.has_rate:
            return table
    if amount is None:
        title = label(table.header, dates.columns[-1])
        raise table.refusal(Fault.NO_AMOUNTS(column=title, option=column("lam")))
    return long_entries(
        without_total_rows(table, dates.columns), dates, amount, asked.order, asked.period
    )


def entries_of(history: Table, asked: Asked) -> Entries:
    """Of a table that is given as a history."""
    if isinstance(entries := find(history, asked, is_certain=True), Table):
        raise history.refusal(Fault.NOT_A_HISTORY(options=(column("date"), column("lam"))))
    return entries
