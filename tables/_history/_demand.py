"""A table with a history, as a table with `lam` and `sd`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._messages import Message
from .._read import RATES, Qualifiers, Table, qualifiers_of
from ._checks import check_amounts_and_dates, check_rows_can_be_added
from ._entries import Entries, Moments, moments_of
from ._finding import PERIOD_TITLE, HistoryOptions, NoHistory, find_history
from ._keys import keys_of, number_series
from ._merging import one_row_per_series
from ._messages import Caution, Note

_ADDED_TITLES = (PERIOD_TITLE, "lam", "sd")


def describe_history(entries: Entries, moments: Moments) -> Iterator[Message]:
    """Notes on how a history was read, and warnings of what is unlike demand in it."""
    calendar, period = entries.calendar, entries.calendar.period
    amounts = entries.table.describe(entries.columns[-1])
    yield Note.FOUND(
        source=f"column {amounts}" if entries.is_long else "its columns",
        count=calendar.length,
        period=f"a {period}" if period.count == 1 else str(period),
        first=calendar.first,
        last=calendar.last,
    )
    if moments.negative_periods:
        yield Note.NEGATIVE(count=moments.negative_periods)
    if calendar.length == 1:
        yield Caution.ONE_PERIOD()
    yield from check_amounts_and_dates(entries)


def demand_qualifiers(entries: Entries) -> Qualifiers:
    """What the title of a history's amounts says of them."""
    # In a history, "total" means over a period, and not over retailers.
    title = entries.table.header[entries.columns[-1]].lower().replace("total", "")
    stated = qualifiers_of(title, "lam")
    return replace(stated, period=entries.calendar.period, is_percent=False, unknown_words="")


def with_demand(
    table: Table, qualifiers: Qualifiers, moments: Moments, used_up: Sequence[int] = ()
) -> Table:
    """With columns of the period, `lam` and `sd` at its end.

    The results hide the columns that are `used_up`, and any such three that an earlier run wrote.
    """
    rate_columns = {table.columns[name] for name in RATES if name in table.columns}
    replaced = rate_columns - table.explained - set(used_up)
    hidden = set(used_up)
    if earlier_periods := {k for k, title in enumerate(table.header) if title == PERIOD_TITLE}:
        hidden |= earlier_periods | replaced
    notes = (Note.IN_PLACE_OF(column=table.describe(k)) for k in sorted(replaced - hidden))
    titles = [
        f"{title} (not used)" if title in _ADDED_TITLES and k not in hidden else title
        for k, title in enumerate(table.header)
    ]
    period_column, lam_column, sd_column = range(len(titles), len(titles) + len(_ADDED_TITLES))
    deviations = [None if np.isnan(sd) else sd for sd in moments.deviations.tolist()]
    rows = zip(table.rows, moments.means.tolist(), deviations, strict=True)
    return replace(
        table.with_notes(*notes),
        header=(*titles, *_ADDED_TITLES),
        rows=[(*row, str(qualifiers.period), mean, sd) for row, mean, sd in rows],
        columns={**table.columns, "lam": lam_column, "sd": sd_column},
        qualifiers={**table.qualifiers, "lam": qualifiers, "sd": replace(qualifiers, period=None)},
        explained=table.explained | replaced | hidden | {period_column},
        hidden=frozenset(hidden),
        added_count=len(_ADDED_TITLES),
    )


def with_own_history(table: Table, options: HistoryOptions) -> Table:
    """The table, with `lam` and `sd` from its history if it has one."""
    entries = find_history(table, options)
    if isinstance(entries, NoHistory):
        return table.with_notes(*entries.warnings)
    if entries.is_long:
        keys, notes = keys_of(entries.table)
        _, series = number_series(keys)
        notes.extend(check_rows_can_be_added(entries, series))
        table = one_row_per_series(entries, keys, series).with_notes(*notes)
    else:  # each row is a series
        faults = {entries.table.row_numbers[k]: fault for k, fault in entries.faults.items()}
        table = replace(entries.table, row_faults=faults)
        series = np.arange(len(table.rows))
    moments = moments_of(entries, series, len(table.rows))
    table = table.with_notes(*describe_history(entries, moments))
    used_up = entries.columns if entries.is_long else ()
    return with_demand(table, demand_qualifiers(entries), moments, used_up)
