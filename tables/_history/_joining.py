"""A table of items, with the demand from a history in another file."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._messages import Message, brief
from .._cells import as_text
from .._options import column
from .._read import (
    Table,
)
from . import _doubts as doubts
from ._demand import amount_remarks, described, with_demand
from ._entries import Entries, Moments, moments
from ._keys import Key, folded, keys_of, numbered
from ._messages import Caution, Fault

_KEYS = ("item", "location")


def _keys(table: Table) -> list[Key]:
    """Of a table of items, where a location's blank item is that of the row above."""
    items, sites = ([*map(folded, table.labels(name))] for name in ("item", "location"))
    for k in range(1, len(items) if "location" in table.columns else 0):
        items[k] = items[k] or items[k - 1]
    return list(zip(items, sites, strict=True))


def _shared_labels(
    table: Table, history: Table, retail: Sequence[Key], theirs: Sequence[Key]
) -> list[bool]:
    """Whether both name items, and both locations. Refuses if rows could not be told apart."""
    shared = [name in table.columns and name in history.columns for name in _KEYS]
    if not shared[0] and len({item for item, _ in theirs}) > 1:
        raise table.refusal(Fault.TABLE_HAS_NO_KEY())
    if len({*_cut(retail, shared)}) < len({*retail}):
        name = "location" if shared[0] or len({item for item, _ in retail}) == 1 else "item"
        raise history.refusal(Fault.NO_KEY(name=name, option=column(f"history_{name}")))
    return shared


def _cut(keys: Sequence[Key], shared: Sequence[bool]) -> list[Key]:
    return [(item if shared[0] else "", site if shared[1] else "") for item, site in keys]


def _unknown(table: Table, row: int, key: Key, known: Sequence[set[str]]) -> Message | None:
    """An item or a location that the history never names may be misspelt."""
    for name, text, names in zip(_KEYS, key, known, strict=True):
        if text not in names:
            value = brief(as_text(table.rows[row][table.columns[name]]))
            return table.fault(row, name, Fault.NOT_IN_HISTORY(value=value))
    return None


def with_history(table: Table, entries: Entries, warehouses: Sequence[bool]) -> Table:
    """The table, with `lam` and `sd` from another's entries, joined on item and location."""
    history, ours, said = entries.table, _keys(table), amount_remarks(entries)
    theirs, notes = keys_of(history)
    retail = [key for key, is_central in zip(ours, warehouses, strict=True) if not is_central]
    shared = _shared_labels(table, history, retail, theirs)
    notes.extend(doubts.check_summed(entries, numbered(theirs)[1]))
    if not shared[1] and len(sites := dict.fromkeys(history.labels("location"))) > 1:
        notes.append(Caution.SUMMED_OVER_LOCATIONS(names=tuple(map(brief, sites))[:5]))
        said = replace(said, is_total=True)

    (places, series), ours = numbered(_cut(theirs, shared)), _cut(ours, shared)
    no_entries = len(places)  # a further series
    found = moments(entries, series, no_entries + 1)
    bad = {
        series[k]: Fault.IN_HISTORY(cause=x)
        for k, x in sorted(entries.faults.items(), reverse=True)
    }
    known, faults, picks = [{*names} for names in zip(*places, strict=True)], dict(table.faults), []
    for row, (key, is_central) in enumerate(zip(ours, warehouses, strict=True)):
        picks.append(no_entries if is_central and not shared[1] else places.get(key, no_entries))
        if fault := bad.get(picks[-1]) or (not is_central and _unknown(table, row, key, known)):
            faults.setdefault(table.row_numbers[row], fault)
    if unmatched := places.keys() - {*ours}:
        first = int(np.argmax(series == min(places[key] for key in unmatched)))
        name = " at ".join(filter(None, (history.labels(name)[first] for name in _KEYS)))
        notes.append(Caution.UNMATCHED(count=len(unmatched), name=brief(name)))
    table = replace(table, faults=faults).noting(*described(entries, found), *notes)
    return with_demand(table, said, Moments(found.means[picks], found.deviations[picks], 0))
