"""Tables with a row for each location: which rows form a network, and which is its warehouse."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from ..._messages import Message, brief
from ...numeric._inputs import Floats
from .._cells import CellError, as_text, is_blank
from .._options import option
from .._read import LEVELS, READ_AT_WAREHOUSE, Table, plain
from ._columns import Faults, Mask
from ._messages import Fault, Note
from ._not_items import is_sum

WAREHOUSE_DEMANDS = ("own", "total")
_WORDS = r"warehouse|depot|[cr]?dc|c?wh|cw|distribution cent(?:er|re)"
# From the surest sign to the weakest.
_SIGNS = (
    ("role", re.compile(rf"\b(?:{_WORDS}|hub|central)\b").search),
    ("location", re.compile(rf"(?:(?:the|main|central) )?(?:{_WORDS})").fullmatch),
    ("location", re.compile(rf"\b(?:{_WORDS})(?![a-z])").search),
    ("location", re.compile(r"\b(?:hub|central)\b").search),
)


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


def warehouses(
    table: Table, networks: Sequence[Sequence[int]], supplied: Collection[str], has_customers: bool
) -> tuple[Mask, list[Message]]:
    """The rows that are marked as their item's warehouse, by role or by name; and notes.

    A store may be called Central, or a regional depot be a retailer. So a name alone does not make
    a warehouse of a row with demand, unless the name is plain and the table needs it to be one,
    or the user has said that a warehouse `has_customers`.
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
                    is_needed = (
                        has_customers or lacks_columns or is_bare or is_sum(own, total - own)
                    )
                    found[row] = rank == 0 or not own or (rank < 3 and is_needed)
                    passed.append(row)
            if found[rows].any():
                break
    notes = []
    for kind, chosen in (
        (Note.WAREHOUSES, np.flatnonzero(found).tolist()),
        (Note.RETAILERS, [row for row in passed if not found[row]]),
    ):
        names = dict.fromkeys(
            brief(as_text(table.rows[k][table.columns["location"]])) for k in chosen
        )
        if names:
            notes.append(kind(names=tuple(names)[:10]))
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
            table = table.renamed(source, central, READ_AT_WAREHOUSE)
            own.add(central)
        follows_lead_time = bare == "L_sd" and "L_w" in own
        if source == bare and (central in (*table.columns, *supplied) or follows_lead_time):
            table = table.renamed(bare, retail)
    return table, own


def share(table: Table, name: str, values: Floats, rows: Sequence[int]) -> Faults:
    """Give a network's rows the value that any of them has, in place. Yields a row that differs."""
    given = [row for row in rows if not np.isnan(values[row])]
    for row in given:
        if values[row] != values[given[0]]:
            first, where = values[given[0]], table.row_numbers[given[0]]
            cause = Fault.DISAGREES(value=values[row], row=where, first=first, name=name)
            yield row, table.fault(row, name, cause)
            return
    values[rows] = values[given[0]] if given else np.nan


def share_costs(
    table: Table, rows: Sequence[int], warehouse: Mask, costs: Floats, central: Floats
) -> Faults:
    """Fill in a network's `costs`, and any of the warehouse's own in `central`, in place.

    A blank is the item's one cost, if it has only one.
    """
    given = {*costs[rows][~np.isnan(costs[rows])]}
    if len(given) == 1:
        costs[rows] = given.pop()
    own = [costs[row] for row in rows if warehouse[row] and not np.isnan(costs[row])]
    retail = {costs[row] for row in rows if not np.isnan(costs[row])}
    if not own and len(retail) > 1:
        yield rows[0], table.fault(rows[0], "cost", Fault.NO_WAREHOUSE_COST())
    central[rows] = own[0] if own else np.nan


def faults(table: Table, rows: Sequence[int], locations: Sequence[str], warehouse: Mask) -> Faults:
    """What is wrong with the make-up of one network."""
    central, seen = [row for row in rows if warehouse[row]], set()
    for row in rows:
        if row == 0 and "item" in table.columns and not _filled(table, row, "item"):
            yield row, table.fault(row, "item", Fault.NO_NETWORK())
        if locations[row] in seen:
            yield row, table.fault(row, "location", Fault.TWICE(value=brief(locations[row])))
        seen |= {locations[row]} - {""}
    if len(central) > 1:
        yield central[1], table.fault(central[1], "location", Fault.SECOND_WAREHOUSE())
    elif len(central) == len(rows):
        yield rows[0], table.fault(rows[0], "location", Fault.NO_RETAILERS())


def own_customers(
    table: Table, values: dict[str, Floats], row: int, retailers: Sequence[int], meaning: str | None
) -> Faults:
    """Leave in a warehouse's row the demand of its own customers alone, in place.

    Unless the user gave its `meaning`, that demand must be the sum of the retailers'.
    """
    lam, sd = values["lam"], values.get("sd")
    total = np.nansum(lam[retailers])
    if meaning != "own" and is_sum(lam[row], total):
        lam[row] = 0
    elif meaning is None:
        own, both = (option("warehouse_demand", x) for x in WAREHOUSE_DEMANDS)
        yield row, table.fault(row, "lam", Fault.WHOSE_DEMAND(own=own, total=both))
    elif meaning == "total" and lam[row] < total:
        yield row, table.fault(row, "lam", Fault.UNDER_THE_TOTAL(total=total))
    elif meaning == "total":
        lam[row] -= total
        if sd is not None:  # variances add, and none is under Poisson's
            theirs = np.nansum(np.fmax(sd[retailers] ** 2, lam[retailers]))
            sd[row] = np.sqrt(np.maximum(sd[row] ** 2 - theirs, lam[row]))
