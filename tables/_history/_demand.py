"""A table with a history, as a table with `lam` and `sd`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._messages import Message, brief
from .._cells import Cell, CellError, as_text, is_blank
from .._read import (
    LABELS,
    RATES,
    Remarks,
    Table,
    label,
    remarks_of,
)
from . import _doubts as doubts
from ._entries import Entries, Integers, Moments, moments
from ._finding import PERIOD, Asked, find
from ._keys import Key, keys_of, numbered
from ._messages import Caution, Fault, Note

_FOUND = (PERIOD, "lam", "sd")  # the columns that a history adds


def described(entries: Entries, found: Moments) -> list[Message]:
    header, calendar = entries.table.header, entries.calendar
    source = f"column {label(header, entries.columns[-1])}" if entries.is_long else "its columns"
    (first, last), period = calendar.ends, calendar.period
    length = f"a {period}" if period.count == 1 else str(period)
    notes = [
        Note.FOUND(source=source, count=calendar.length, period=length, first=first, last=last)
    ]
    if found.negatives:
        notes.append(Note.NEGATIVE(count=found.negatives))
    if calendar.length == 1:
        notes.append(Caution.ONE_PERIOD())
    return [*notes, *doubts.warnings(entries)]


def amount_remarks(entries: Entries) -> Remarks:
    """What the history's titles say of its amounts. There a total is one over a period."""
    said = remarks_of(entries.table.header[entries.columns[-1]].lower().replace("total", ""), "lam")
    return Remarks(entries.calendar.period, said.measure, said.is_total, said.is_each)


def with_demand(table: Table, said: Remarks, found: Moments, spent: Sequence[int] = ()) -> Table:
    """With three more columns, in place of any that an earlier run wrote and of those `spent`."""
    replaced = (
        {table.columns[name] for name in RATES if name in table.columns}
        - table.explained
        - {*spent}
    )
    earlier = {k for k, title in enumerate(table.header) if title == _FOUND[0]}
    hidden = {*spent, *earlier, *(replaced if earlier else ())}
    notes = (Note.IN_PLACE_OF(column=label(table.header, k)) for k in sorted(replaced - hidden))
    titles = [
        f"{title} (not used)" if title in _FOUND and k not in hidden else title
        for k, title in enumerate(table.header)
    ]
    deviations = [None if np.isnan(x) else x for x in found.deviations.tolist()]
    added, width = zip(table.rows, found.means.tolist(), deviations, strict=True), len(titles)
    return replace(
        table.noting(*notes),
        header=(*titles, *_FOUND),
        rows=[(*row, str(said.period), mean, sd) for row, mean, sd in added],
        columns={**table.columns, "lam": width + 1, "sd": width + 2},
        remarks={**table.remarks, "lam": said, "sd": replace(said, period=None)},
        explained=table.explained | replaced | hidden | {width},
        hidden=frozenset(hidden),
        added=len(_FOUND),
    )


def _agree(table: Table, rows: tuple[int, int], name: str) -> bool:
    try:
        return table.number(rows[0], name) == table.number(rows[1], name)
    except CellError:
        return False


def _one_row_each(entries: Entries, keys: Sequence[Key], series: Integers) -> Table:
    """A series' row has each value that its rows agree on. A number that is read must be one."""
    table, firsts = entries.table, np.unique(series, return_index=True)[1].tolist()
    rows: list[list[Cell]] = [list(table.rows[k]) for k in firsts]
    faults: dict[int, Message] = {}
    for k, fault in entries.faults.items():
        faults.setdefault(series[k], fault)
    named = {index: name for name, index in table.columns.items() if name not in (*LABELS, *RATES)}
    for index in {*range(len(table.header))} - {*entries.columns}:
        sources, mixed = list(firsts), set()
        for k, (row, place) in enumerate(zip(table.rows, series.tolist(), strict=True)):
            cell, first = row[index], rows[place][index]
            if cell == first or is_blank(cell):
                continue
            if is_blank(first):
                rows[place][index], sources[place] = cell, k
            elif index not in named:
                mixed.add(place)
            elif place not in faults and not _agree(table, (sources[place], k), named[index]):
                value, other = brief(as_text(cell)), brief(as_text(first))
                row_number = table.row_numbers[sources[place]]
                cause = Fault.DISAGREES(value=value, row=row_number, first=other, name=named[index])
                faults[place] = table.fault(k, named[index], cause)
        for place in mixed if index not in table.columns.values() else ():
            rows[place][index] = None
    for place, k in enumerate(firsts if "item" in table.columns else ()):
        if not keys[k][0]:
            faults[place] = table.fault(k, "item", Fault.NO_ITEM())
        elif is_blank(rows[place][table.columns["item"]]):
            rows[place][table.columns["item"]] = rows[place - 1][table.columns["item"]]
    numbers = [table.row_numbers[k] for k in firsts]
    by_number = {numbers[place]: fault for place, fault in faults.items()}
    return replace(table, rows=list(map(tuple, rows)), row_numbers=numbers, faults=by_number)


def with_own_history(table: Table, asked: Asked) -> Table:
    """The table, with `lam` and `sd` from its history if it has one."""
    if isinstance(entries := find(table, asked, is_certain=False), Table):
        return entries
    if entries.is_long:
        keys, notes = keys_of(entries.table)
        series = numbered(keys)[1]
        notes.extend(doubts.check_summed(entries, series))
        table, spent = _one_row_each(entries, keys, series).noting(*notes), entries.columns
    else:
        faults = {entries.table.row_numbers[k]: fault for k, fault in entries.faults.items()}
        table, spent = replace(entries.table, faults=faults), ()
        series = np.arange(len(table.rows))
    found = moments(entries, series, len(table.rows))
    return with_demand(
        table.noting(*described(entries, found)), amount_remarks(entries), found, spent
    )
