"""Whether a table holds a history, and in which shape."""

from dataclasses import dataclass

from ..._messages import Message
from .._dates import best_parses
from .._options import column_option
from .._read import Period, Qualifiers, Table, chosen_column
from ._checks import without_total_rows
from ._entries import Entries
from ._keys import keys_of
from ._long import DateColumns, find_amount_column, find_date_columns, long_entries
from ._messages import Because, Caution, Fault
from ._wide import DatedColumns, find_period_columns, wide_entries

PERIOD_TITLE = "period"  # heads a column that we add, so it marks results that came from a history


@dataclass(frozen=True)
class HistoryOptions:
    """What the user has said that bears on a history."""

    date_title: str | None  # the title or the letter of the column of dates
    is_demand_chosen: bool  # they have said which column is `lam`
    is_demand_supplied: bool  # they have given one value of `lam`, for a table that has none
    date_order: str | None
    period: Period | None


@dataclass(frozen=True)
class NoHistory:
    """A table's demand is a rate. There is a warning if the table looked like a history."""

    warnings: tuple[Message, ...] = ()


def _period_columns(table: Table, options: HistoryOptions) -> DatedColumns:
    """Those of a wide history. A history whose column of dates was chosen is long, and has none."""
    return find_period_columns(table, options.date_order) if options.date_title is None else {}


def _date_columns(table: Table, options: HistoryOptions) -> DateColumns | None:
    title = options.date_title
    return find_date_columns(table, chosen_column(table.header, "date", title) if title else None)


def _amount_column(table: Table, options: HistoryOptions) -> int | None:
    return table.columns["lam"] if options.is_demand_chosen else find_amount_column(table)


def _read_long(
    table: Table, dates: DateColumns, amount: int | None, options: HistoryOptions
) -> Entries:
    if amount is None:
        column = table.describe(dates.finest)
        raise table.refusal(Fault.NO_AMOUNTS(column=column, option=column_option("lam")))
    table = without_total_rows(table, dates.indices)
    return long_entries(table, dates, amount, options.date_order, options.period)


def read_history(history: Table, options: HistoryOptions) -> Entries:
    """The entries of a table that was given as a history. Refuses it if it is not one."""
    if columns := _period_columns(history, options):
        if not options.is_demand_chosen:
            return wide_entries(without_total_rows(history), columns, options.period)
    elif dates := _date_columns(history, options):
        return _read_long(history, dates, _amount_column(history, options), options)
    remedies = (column_option("date"), column_option("lam"))
    raise history.refusal(Fault.NOT_A_HISTORY(options=remedies))


def _has_stated_rate(table: Table, period_columns: DatedColumns) -> bool:
    """Whether the user has a column such as "daily demand", which a history does not replace."""
    qualifiers = table.qualifiers.get("lam", Qualifiers())
    if not qualifiers.period or qualifiers.is_total:
        return False
    return table.columns["lam"] not in period_columns and PERIOD_TITLE not in table.header


def _rule_out_long_history(
    table: Table, dates: DateColumns, amount: int | None, order: str | None
) -> NoHistory | None:
    """For a table with both dates and `lam`. Returns None if it may well be a history."""
    texts, (keys, _) = set(dates.texts(table)), keys_of(table)
    parsed = best_parses(texts, order, dates.unit)[0]
    has_repeats = len(set(keys)) < len(keys)
    is_one_period = len(texts) == len(parsed) == 1 and parsed[min(texts)].unit != "day"
    if amount is not None and (has_repeats or is_one_period):
        return None
    if not parsed or (amount is None and not has_repeats):
        return NoHistory()
    because = Because.AVERAGES() if amount is None else Because.NO_REPEATS()
    column, demand = table.describe(dates.finest), table.describe("lam")
    return NoHistory((Caution.DATES_UNUSED(column=column, because=because, demand=demand),))


def find_history(table: Table, options: HistoryOptions) -> Entries | NoHistory:
    """The history in a table of items, if its demand is given as one."""
    if columns := _period_columns(table, options):
        if not options.is_demand_chosen and not _has_stated_rate(table, columns):
            return wide_entries(table, columns, options.period)
        first, last = table.describe(min(columns)), table.describe(max(columns))
        warning = Caution.HISTORY_UNUSED(first=first, last=last, column=table.describe("lam"))
        return NoHistory((warning,))
    dates = _date_columns(table, options)
    if dates is None:
        return NoHistory()
    amount = _amount_column(table, options)
    if options.date_title is None:  # the dates may be something else, such as a last update
        if "lam" in table.columns:
            if ruled_out := _rule_out_long_history(table, dates, amount, options.date_order):
                return ruled_out
        elif options.is_demand_supplied:
            return NoHistory()
    return _read_long(table, dates, amount, options)
