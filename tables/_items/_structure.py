"""How a table describes its systems: one in each row, or networks with a row for each location."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._messages import Message, brief
from .._options import column_option
from .._read import BARE_NAMES, READ_AT_WAREHOUSE, Table
from ._columns import Mask, indices_of
from ._messages import Note
from ._purposes import PURPOSES, Request
from ._titles import check_nothing_missing
from ._warehouses import find_warehouses, rows_by_item


@dataclass(frozen=True)
class Structure:
    """What is settled about a table before its numbers are read."""

    table: Table
    names: Sequence[str]  # each row's item
    # Values for the names that have no column: the user's, and any that the structure implies.
    supplied: Mapping[str, float]
    is_warehouse: Mask
    networks: Sequence[Sequence[int]] = ()  # the rows of each; empty if each row is a system
    # Names, such as L_w, that share a column with the retailers' and stand in a warehouse's row.
    in_warehouse_row: frozenset[str] = frozenset()


def find_structure(table: Table, request: Request) -> Structure:
    """Settle which column holds what. Refuses a table that lacks one."""
    labels = table.labels("item")
    names = [label or str(number) for label, number in zip(labels, table.row_numbers, strict=True)]
    supplied = {**request.blanks, **request.defaults}
    structure = Structure(table, names, supplied, is_warehouse=np.zeros(len(names), np.bool_))
    if supplied.get("L_w") == 0 and "L_w" not in table.columns:
        structure = _as_single_location(structure)
    if "location" in table.columns and "N" not in (*table.columns, *supplied):
        structure = _as_networks(structure, labels, request)

    table = structure.table
    if "item" not in table.columns and len(names) > 1 and not structure.networks:
        table = table.with_notes(Note.NO_ITEMS(option=column_option("item")))
    table = table.without_bare_names([*structure.supplied, *PURPOSES[request.purpose].optional])
    check_nothing_missing(table, request.purpose, structure.supplied)
    return replace(structure, table=table)


def _as_single_location(structure: Structure) -> Structure:
    """The warehouse only passes orders on, so a bare lead time or batch is the location's own."""
    table = structure.table
    for bare, levels in BARE_NAMES.items():
        if bare in table.columns and levels.retailer not in table.columns:
            table = table.with_second_name(bare, levels.retailer)
    # With r_w = −1 the warehouse holds nothing, and orders only what has been ordered from it.
    return replace(structure, table=table, supplied={"r_w": -1, **structure.supplied})


def _as_networks(structure: Structure, labels: Sequence[str], request: Request) -> Structure:
    """Each row is one location, and the rows that share an item are a network."""
    table, names = structure.table, list(structure.names)
    if "item" not in table.columns:
        names = ["network"] * len(labels)
    elif not all(labels):  # as a pivot table leaves them
        for row in range(1, len(labels)):
            names[row] = labels[row] or names[row - 1]
        table = table.with_notes(Note.BLANK_ITEMS())
    supplied, networks = {**structure.supplied, "N": 1}, rows_by_item(table, names)
    may_have_demand = request.warehouse_demand is not None
    is_warehouse, notes = find_warehouses(
        table, networks, supplied, may_have_demand=may_have_demand
    )
    table = table.with_notes(*_note_similar_names(names), *notes)
    table, in_warehouse_row = _with_columns_for_both_levels(table, is_warehouse, supplied)
    return Structure(table, names, supplied, is_warehouse, networks, in_warehouse_row)


def _note_similar_names(names: Sequence[str]) -> Iterator[Message]:
    """A note on the first two items whose names differ only in case or spacing."""
    first_spelling: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if (first := first_spelling.setdefault("".join(name.casefold().split()), name)) != name:
            yield Note.TWO_SPELLINGS(first=brief(first), second=brief(name))
            return


def _with_columns_for_both_levels(
    table: Table, is_warehouse: Mask, supplied: Collection[str]
) -> tuple[Table, frozenset[str]]:
    """Read one column, such as "lead time", for both levels, where each row gives its own figure.

    Also returns the warehouse's names that are read in that way.
    """
    in_warehouse_row, warehouse_rows = set(), indices_of(is_warehouse)
    for bare, levels in BARE_NAMES.items():
        source = levels.retailer if levels.retailer in table.columns else bare
        if source not in table.columns:
            continue
        is_filled = any(table.is_filled(row, source) for row in warehouse_rows)
        if levels.warehouse not in table.columns and is_filled:
            table = table.with_second_name(source, levels.warehouse, READ_AT_WAREHOUSE)
            in_warehouse_row.add(levels.warehouse)
        # Once the warehouse's figure is accounted for, a bare column can only be the retailers'.
        is_accounted_for = levels.warehouse in (*table.columns, *supplied)
        follows_lead_time = bare == "L_sd" and "L_w" in in_warehouse_row
        if source == bare and (is_accounted_for or follows_lead_time):
            table = table.with_second_name(bare, levels.retailer)
    return table, frozenset(in_warehouse_row)
