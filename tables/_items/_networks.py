"""Tables with a row for each location: which rows form a network, and which is its warehouse."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ...numeric._inputs import Floats
from ...symbolic._names import brief
from .._cells import CellError, as_text, is_blank
from .._read import LEVELS, Table, plain
from ._columns import Mask

_WORDS = r"warehouse|depot|[cr]?dc|c?wh|cw|distribution cent(?:er|re)"
# From the surest sign to the weakest.
_SIGNS = (
    ("role", re.compile(rf"\b(?:{_WORDS}|hub|central)\b").search),
    ("location", re.compile(rf"(?:(?:the|main|central) )?(?:{_WORDS})").fullmatch),
    ("location", re.compile(rf"\b(?:{_WORDS})(?![a-z])").search),
    ("location", re.compile(r"\b(?:hub|central)\b").search),
)
_NOTICEABLE = 0.01  # by which a total may differ from the sum of its rounded parts


def members(table: Table, names: Sequence[str]) -> list[list[int]]:
    """The rows of each item. Without a column of items, all rows are one."""
    rows: defaultdict[str, list[int]] = defaultdict(list)
    for index, name in enumerate(names):
        rows[name if "item" in table.columns else ""].append(index)
    return list(rows.values())


def _filled(table: Table, row: int, *names: str) -> bool:
    return any(not is_blank(table.rows[row][table.columns[x]]) for x in names if x in table.columns)


def _demand(table: Table, row: int) -> float:
    try:
        return ("lam" in table.columns and table.number(row, "lam")) or 0.0
    except CellError:  # it gets its own message
        return 0.0


def _is_total(own: float, total: float) -> bool:
    return abs(own - total) <= _NOTICEABLE * total


def warehouses(
    table: Table, networks: Sequence[Sequence[int]], supplied: Collection[str]
) -> tuple[Mask, list[str]]:
    """The rows that are marked as their item's warehouse, by role or by name; and notes.

    A store may be called Central, or a regional depot be a retailer. So a name alone does not make
    a warehouse of a row with demand, unless the name is plain and the table needs it to be one.
    """
    lacks_columns = not all(name in table.columns or name in supplied for name in ("L_w", "Q_w"))
    found, passed = np.zeros(len(table.rows), np.bool_), []
    for rows in networks:
        total = sum(_demand(table, row) for row in rows)
        for rank, (column, test) in enumerate(_SIGNS):
            for row in rows if column in table.columns else ():
                if test(plain(as_text(table.rows[row][table.columns[column]])[:200])):
                    own = _demand(table, row)
                    is_bare = "L_R" in table.columns and not _filled(table, row, "L_R")
                    is_needed = lacks_columns or is_bare or _is_total(own, total - own)
                    found[row] = rank == 0 or not own or (rank < 3 and is_needed)
                    passed.append(row)
            if found[rows].any():
                break
    notes = []
    for words, chosen in (
        ("its item's warehouse", np.flatnonzero(found).tolist()),
        ("a retailer, since it has demand", [row for row in passed if not found[row]]),
    ):
        names = dict.fromkeys(
            brief(as_text(table.rows[k][table.columns["location"]])) for k in chosen
        )
        notes += [f"taken as {words}: {', '.join(list(names)[:10])}"] * bool(names)
    return found, notes


def by_site(table: Table, warehouse: Mask, supplied: Collection[str]) -> tuple[Table, set[str]]:
    """Read one column for both levels, where each row gives its own site's figure.

    Returns the warehouse's names that are read so, which only its row then holds.
    """
    own = set()
    for bare, (retail, central) in LEVELS.items():
        source = retail if retail in table.columns else bare
        if source not in table.columns:
            continue
        at_warehouse = any(
            _filled(table, row, source) for row in np.flatnonzero(warehouse).tolist()
        )
        if central not in table.columns and at_warehouse:
            table = table.renamed(source, central, " in a warehouse's row")
            own.add(central)
        if source == bare and (central in table.columns or central in supplied):
            table = table.renamed(bare, retail)
    return table, own


def share(
    table: Table, name: str, values: Floats, rows: Sequence[int]
) -> Iterator[tuple[int, str]]:
    """Give a network's rows the value that any of them has, in place. Yields a row that differs."""
    given = [row for row in rows if not np.isnan(values[row])]
    for row in given:
        if values[row] != values[given[0]]:
            first = f"row {table.row_numbers[given[0]]} has {values[given[0]]:g}"
            cause = f"is {values[row]:g}, but {first}, and an item's rows must agree on {name}"
            yield row, f"{table.where(row, name)}: {cause}"
            return
    values[rows] = values[given[0]] if given else np.nan


def faults(
    table: Table, rows: Sequence[int], locations: Sequence[str], warehouse: Mask, lam: Floats
) -> Iterator[tuple[int, str]]:
    """What is wrong with the make-up of one network."""
    central, seen = [row for row in rows if warehouse[row]], set()
    for row in rows:
        where = table.where(row, "location")
        if row == 0 and "item" in table.columns and not _filled(table, row, "item"):
            yield row, f"{table.where(row, 'item')}: is blank, so the row's network is not known"
        if locations[row] in seen:
            yield row, f"{where}: {brief(locations[row])} appears twice for one item"
        seen |= {locations[row]} - {""}
    if len(central) > 1:
        yield central[1], f"{table.where(central[1], 'location')}: is a second warehouse"
    elif len(central) == len(rows):
        yield rows[0], f"{table.where(rows[0], 'location')}: is a warehouse with no retailers"
    elif central and "lam" in table.columns and (own := lam[central[0]]) > 0:
        total = np.nansum(lam[[row for row in rows if not warehouse[row]]])
        if not _is_total(own, total):
            cause = (
                "the warehouse has a demand that is not the sum of its retailers'. If it has "
                "customers of its own, give them a further row, with L_R 0, Q_R 1 and target 0"
            )
            yield central[0], f"{table.where(central[0], 'lam')}: {cause}"
