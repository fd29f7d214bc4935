"""A table of items, with the demand from a history in another file."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..._messages import Message, brief
from .._cells import as_text
from .._options import column_option
from .._read import Table
from ._checks import check_rows_can_be_added
from ._demand import demand_qualifiers, describe_history, with_demand
from ._entries import Entries, Integers, Moments, moments_of
from ._keys import KEY_NAMES, Key, canonical, keys_of, number_series
from ._messages import Caution, Fault

_MAX_LOCATIONS_LISTED = 5


def _keys_of_items(table: Table) -> list[Key]:
    """Each row's key. In a table with locations, a blank item is that of the row above."""
    items, locations = (list(map(canonical, table.labels(name))) for name in KEY_NAMES)
    if "location" in table.columns:
        for k in range(1, len(items)):
            items[k] = items[k] or items[k - 1]
    return list(zip(items, locations, strict=True))


def _restricted(keys: Sequence[Key], join_on: Collection[str]) -> list[Key]:
    """The keys, with each part blank that the tables are not joined on."""
    by_item, by_location = "item" in join_on, "location" in join_on
    return [(item if by_item else "", site if by_location else "") for item, site in keys]


def _names_to_join_on(
    table: Table, history: Table, retailer_keys: Sequence[Key], history_keys: Sequence[Key]
) -> set[str]:
    """Those of item and location that both tables have. Refuses if they cannot tell rows apart."""
    join_on = {name for name in KEY_NAMES if name in table.columns and name in history.columns}
    if "item" not in join_on and len({item for item, _ in history_keys}) > 1:
        raise table.refusal(Fault.TABLE_HAS_NO_KEY())
    if len(set(_restricted(retailer_keys, join_on))) < len(set(retailer_keys)):
        needs_items = "item" not in join_on and len({item for item, _ in retailer_keys}) != 1
        name = "item" if needs_items else "location"
        raise history.refusal(Fault.NO_KEY(name=name, option=column_option(f"history_{name}")))
    return join_on


def _fault_if_unknown(
    table: Table, row: int, key: Key, known_labels: Sequence[set[str]]
) -> Message | None:
    """An item or a location that the history never names may be misspelt."""
    for name, label, known in zip(KEY_NAMES, key, known_labels, strict=True):
        if label not in known:
            value = brief(as_text(table.cell(row, name)))
            return table.fault(row, name, Fault.NOT_IN_HISTORY(value=value))
    return None


def _first_fault_of_each_series(entries: Entries, series: Integers) -> dict[int, Message]:
    faults: dict[int, Message] = {}
    for row, fault in sorted(entries.faults.items()):
        faults.setdefault(series[row], Fault.IN_HISTORY(cause=fault))
    return faults


def _warn_of_unmatched(
    history: Table, series: Integers, series_of: Mapping[Key, int], keys: Sequence[Key]
) -> Iterator[Message]:
    if unmatched := series_of.keys() - set(keys):
        first_row = int(np.argmax(series == min(series_of[key] for key in unmatched)))
        name = " at ".join(filter(None, (history.labels(name)[first_row] for name in KEY_NAMES)))
        yield Caution.UNMATCHED(count=len(unmatched), name=brief(name))


def with_history(table: Table, entries: Entries, is_warehouse: Sequence[bool]) -> Table:
    """The table, with `lam` and `sd` from another's entries, joined on item and location."""
    history, keys, qualifiers = entries.table, _keys_of_items(table), demand_qualifiers(entries)
    history_keys, notes = keys_of(history)
    retailer_keys = [key for row, key in enumerate(keys) if not is_warehouse[row]]
    join_on = _names_to_join_on(table, history, retailer_keys, history_keys)
    _, unjoined_series = number_series(history_keys)
    notes.extend(check_rows_can_be_added(entries, unjoined_series))
    if "location" not in join_on and len(sites := dict.fromkeys(history.labels("location"))) > 1:
        listed = tuple(map(brief, sites))[:_MAX_LOCATIONS_LISTED]
        notes.append(Caution.SUMMED_OVER_LOCATIONS(names=listed))
        qualifiers = replace(qualifiers, is_total=True)

    keys = _restricted(keys, join_on)
    series_of, series = number_series(_restricted(history_keys, join_on))
    empty_series = len(series_of)  # one more, for the rows that match none
    moments = moments_of(entries, series, empty_series + 1)
    series_faults = _first_fault_of_each_series(entries, series)
    known_labels = [set(labels) for labels in zip(*series_of, strict=True)]
    matches, faults = [], dict(table.row_faults)
    for row, key in enumerate(keys):
        # A history with no locations is that of the retailers, and not of their warehouse.
        may_match = "location" in join_on or not is_warehouse[row]
        match = series_of.get(key, empty_series) if may_match else empty_series
        matches.append(match)
        fault = series_faults.get(match)
        if not fault and not is_warehouse[row]:
            fault = _fault_if_unknown(table, row, key, known_labels)
        if fault:
            faults.setdefault(table.row_numbers[row], fault)
    notes.extend(_warn_of_unmatched(history, series, series_of, keys))

    table = replace(table, row_faults=faults).with_notes(
        *describe_history(entries, moments), *notes
    )
    matched = Moments(moments.means[matches], moments.deviations[matches])
    return with_demand(table, qualifiers, matched)
