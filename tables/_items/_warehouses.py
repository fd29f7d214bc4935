"""In a table of locations, which rows form a network, and which is its warehouse."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ..._messages import Message, brief
from .._cells import CellError, as_text
from .._read import Table, normalise_title
from ._columns import Mask, indices_of
from ._messages import Note
from ._not_items import equals_sum

_WAREHOUSE = r"warehouse|depot|[cr]?dc|c?wh|cw|distribution cent(?:er|re)"
_MAX_NAMES_LISTED = 10


class _Strength(Enum):
    """When a sign makes a warehouse of a row with demand. For a row with none, any sign does."""

    ALWAYS = auto()
    IF_NEEDED = auto()  # a regional depot may be a retailer
    NEVER = auto()  # a store may be called Central


class _Sign(NamedTuple):
    """Words in a row's role or location that suggest a warehouse."""

    column: str
    matches: Callable[[str], object]
    strength: _Strength


# From the surest to the weakest. A network's search ends at the first that finds a warehouse.
_SIGNS = (
    _Sign("role", re.compile(rf"\b(?:{_WAREHOUSE}|hub|central)\b").search, _Strength.ALWAYS),
    _Sign(
        "location",
        re.compile(rf"(?:(?:the|main|central) )?(?:{_WAREHOUSE})").fullmatch,
        _Strength.IF_NEEDED,
    ),
    _Sign("location", re.compile(rf"\b(?:{_WAREHOUSE})(?![a-z])").search, _Strength.IF_NEEDED),
    _Sign("location", re.compile(r"\b(?:hub|central)\b").search, _Strength.NEVER),
)


def rows_by_item(table: Table, names: Sequence[str]) -> list[list[int]]:
    """The rows of each item. Without a column of items, all rows are of one."""
    rows: defaultdict[str, list[int]] = defaultdict(list)
    for index, name in enumerate(names):
        rows[name if "item" in table.columns else ""].append(index)
    return list(rows.values())


def _demand(table: Table, row: int) -> float:
    """0 if there is none. A bad cell is reported elsewhere."""
    try:
        return (table.number(row, "lam") or 0.0) if "lam" in table.columns else 0.0
    except CellError:
        return 0.0


def _is_warehouse(table: Table, row: int, sign: _Sign, total: float, is_expected: bool) -> bool:
    """For a row that shows a sign, in a network whose rows have this `total` demand."""
    demand = _demand(table, row)
    if sign.strength is _Strength.ALWAYS or not demand:
        return True
    lacks_lead_time = "L_R" in table.columns and not table.is_filled(row, "L_R")
    is_needed = is_expected or lacks_lead_time or bool(equals_sum(demand, total - demand))
    return sign.strength is _Strength.IF_NEEDED and is_needed


def _note_naming(kind: Note, table: Table, rows: Sequence[int]) -> Iterator[Message]:
    if names := dict.fromkeys(brief(as_text(table.cell(row, "location"))) for row in rows):
        yield kind(names=tuple(names)[:_MAX_NAMES_LISTED])


def find_warehouses(
    table: Table,
    networks: Sequence[Sequence[int]],
    supplied: Collection[str],
    *,
    may_have_demand: bool,
) -> tuple[Mask, list[Message]]:
    """The rows that are their item's warehouse, by role or by name; and notes that say which.

    `may_have_demand` is true if the user has said whose demand a warehouse's row holds.
    """
    lacks_columns = any(name not in (*table.columns, *supplied) for name in ("L_w", "Q_w"))
    is_expected = may_have_demand or lacks_columns
    signs = [sign for sign in _SIGNS if sign.column in table.columns]
    is_warehouse, candidates = np.zeros(len(table.rows), np.bool_), []
    for rows in networks:
        total = sum(_demand(table, row) for row in rows)
        for sign in signs:
            for row in rows:
                if sign.matches(normalise_title(as_text(table.cell(row, sign.column)))):
                    is_warehouse[row] = _is_warehouse(table, row, sign, total, is_expected)
                    candidates.append(row)
            if is_warehouse[rows].any():
                break
    rejected = [row for row in candidates if not is_warehouse[row]]
    notes = [
        *_note_naming(Note.WAREHOUSES, table, indices_of(is_warehouse)),
        *_note_naming(Note.RETAILERS, table, rejected),
    ]
    return is_warehouse, notes
