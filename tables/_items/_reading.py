"""A table of items as arrays of checked parameters, with a message for each bad row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..._messages import Audience, InputError, Message, Refusal, one_of
from ...numeric._inputs import Floats, single
from ...numeric._planning import Columns
from .._cells import Location
from .._dates import DATE_ORDERS
from .._history import Asked, entries_of, with_history, with_own_history
from .._options import for_all_rows
from .._read import LABELS, Period, Table, Wanted, in_file, read_table
from . import _doubts as doubts
from ._columns import MAY_BE_ZERO, Mask
from ._messages import Fault, Note
from ._networks import WAREHOUSE_DEMANDS, members, warehouses
from ._not_items import without_remarks, without_totals
from ._purposes import GOALS, PURPOSES, earlier_results
from ._rows import Reader
from ._units import given_periods

_OF_A_HISTORY = ("date", "lam")
_OF_ITS_FILE = {"history_item": "item", "history_location": "location", "lam": "lam"}


@dataclass(frozen=True)
class Source:
    """How a table was read. `extra` has the columns that only `numeric` needs."""

    notes: Sequence[Message] = ()
    errors: Sequence[Message | None] = (None,)
    networks: Sequence[Sequence[int]] = ()
    warehouses: frozenset[int] = frozenset()
    extra: Columns = field(default_factory=dict)
    units: Mapping[str, Period] = field(default_factory=dict)  # those that no header gives
    period: Period | None = None  # of `values`
    history: Location | None = None
    audience: Audience = Audience.LIBRARY


@dataclass(frozen=True)
class Items:
    """One entry for each row. `notes` say how the table was interpreted, and what may mislead.

    `values` are in one unit of time, for one retailer, and NaN where there is none. `locations`
    is empty unless rows that share an item form a network.
    """

    names: Sequence[str]
    values: dict[str, Floats] = field(repr=False)
    errors: Sequence[str | None] = field(repr=False)
    notes: Sequence[str]
    _table: Table = field(repr=False)
    _path: Location | None = field(repr=False)
    purpose: str = "solve"
    locations: Sequence[str] = field(default=(), repr=False)
    _source: Source = field(default_factory=Source, repr=False)

    def _for(self, audience: Audience) -> "Items":
        """With its messages, and those of its answers, in the words of this audience."""
        source = replace(self._source, audience=audience)
        errors = [error.text(audience) if error else None for error in source.errors]
        notes = tuple(note.text(audience) for note in source.notes)
        return replace(self, errors=errors, notes=notes, _source=source)

    @property
    def _has_history(self) -> bool:
        return self._table.added > 0

    @property
    def _is_single_location(self) -> bool:
        """Whether no row has a warehouse to speak of."""
        N, L_w, Q_w = (self.values[name] for name in ("N", "L_w", "Q_w"))
        return not self.locations and not np.any((N > 1) | (L_w > 0) | (Q_w > 1))

    def _rows(self, purpose: str) -> tuple[Mask, Columns]:
        """Which rows are good and have customers, and those rows as `numeric` takes them."""
        if purpose != self.purpose:
            raise InputError(f"to {purpose} a table, read it with purpose={purpose!r}")
        used, item = np.array([not error for error in self.errors]), np.arange(len(self.names))
        for row in self._source.warehouses:
            used[row] &= self._source.extra["direct"][row] == 1
        for rows in self._source.networks:
            item[rows] = rows[0]
        columns = self.values | self._source.extra | {"item": item}
        return used, {name: column[used] for name, column in columns.items()}


def checked(values: Mapping[str, float | None] | None, known: Sequence[str]) -> dict[str, float]:
    """Values that stand for a whole column, or for its blanks."""
    return {
        name: single(one_of("default", name, known), value, or_zero=name in MAY_BE_ZERO)
        for name, value in (values or {}).items()
        if value is not None
    }


def one_item(name: str, values: Mapping[str, float], purpose: str = "solve") -> Items:
    """One system, as a table of one row."""
    columns = {key: np.array([values.get(key, np.nan)]) for key in PURPOSES[purpose].numbers}
    table = Table(header=tuple(values), rows=[tuple(values.values())], row_numbers=[1], columns={})
    return Items([name], columns, [None], (), table, None, purpose)


def read_items(
    path: Location,
    defaults: Mapping[str, float | None] | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    purpose: str = "solve",
    columns: Mapping[str, str] | None = None,
    blanks: Mapping[str, float] | None = None,
    units: Mapping[str, str] | None = None,
    history: Location | None = None,
    date_order: str | None = None,
    warehouse_demand: str | None = None,
) -> Items:
    """Read a table of items, to "solve", "evaluate" or "allocate".

    `defaults` supply the columns that it lacks, and `blanks` say what a blank cell means. `columns`
    gives its own header for any name, and `units` the unit of time where a header has none.

    Demand may be a history, in the table or in the file `history`. `date_order` is "dmy", "mdy" or
    "ymd", for dates that do not show it. `warehouse_demand` says whether the demand in a
    warehouse's row is its "own" customers', or a "total" with its retailers'.
    """
    aim = PURPOSES[one_of("purpose", purpose, PURPOSES)]
    given, for_blanks = checked(defaults, aim.numbers), checked(blanks, aim.numbers)
    if all(goal in given for goal in GOALS):
        raise Refusal(Fault.BOTH_GOALS(options=tuple(map(for_all_rows, GOALS))))
    names, periods = (*LABELS, *aim.numbers), given_periods(units or {})
    chosen = {
        one_of("column name", x, dict.fromkeys((*names, "date", *_OF_ITS_FILE))): title
        for x, title in (columns or {}).items()
    }
    order = date_order and one_of("date order", date_order, DATE_ORDERS)
    whose = warehouse_demand and one_of("warehouse demand", warehouse_demand, WAREHOUSE_DEMANDS)
    asked = Asked(
        {x: chosen[x] for x in _OF_A_HISTORY if x in chosen},
        order,
        periods.get("lam"),
        "lam" in (*given, *for_blanks),
    )

    elsewhere = {"date", *_OF_ITS_FILE} - ({"lam"} if history is None else set())
    wanted = Wanted(
        names, {x: chosen[x] for x in chosen if x not in elsewhere}, earlier_results, True
    )
    table = without_remarks(
        read_table(path, wanted, encoding=encoding, decimal=decimal, sheet=sheet)
    )
    if history is None:
        table = with_own_history(table, asked)
    else:
        table = _joined(table, history, asked, chosen, encoding, decimal)
    doubts.check_chosen(table, periods)
    if table.added and (period := table.remarks["lam"].period):
        periods |= {"lam": period, "sd": period}

    reader = Reader(without_totals(table), purpose, given, for_blanks, whose)
    notes = [*doubts.check_measures(reader.table, chosen), *reader.read(periods)]
    source = Source(
        notes=tuple(dict.fromkeys([*reader.table.notes, *notes, *doubts.notes(reader.table, aim)])),
        errors=reader.errors,
        networks=reader.networks,
        warehouses=frozenset(np.flatnonzero(reader.warehouse).tolist()),
        extra=reader.extra,
        units=periods,
        period=reader.period,
        history=history,
    )
    locations = reader.locations if reader.networks else ()
    items = Items(
        reader.names, reader.values, (), (), reader.table, path, purpose, locations, source
    )
    return items._for(Audience.LIBRARY)


def _joined(
    table: Table,
    path: Location,
    asked: Asked,
    chosen: Mapping[str, str],
    encoding: str | None,
    decimal: str | None,
) -> Table:
    """The table, with the history in another file."""
    named = {name: chosen[x] for x, name in _OF_ITS_FILE.items() if x in chosen}
    wanted = Wanted(tuple(_OF_ITS_FILE.values()), named, history=True)
    other = read_table(path, wanted, encoding=encoding, decimal=decimal)
    shared = {x: chosen[x] for x in LABELS if chosen.get(x) in other.header and x not in named}
    columns = {**other.columns, **{x: other.header.index(title) for x, title in shared.items()}}
    try:
        entries = entries_of(without_remarks(replace(other, columns=columns)), asked)
    except InputError as error:
        raise in_file(path, error) from None
    central = np.zeros(len(table.rows), np.bool_)
    if "location" in table.columns:
        central = warehouses(table, members(table, table.labels("item")), (), True)[0]
    notes = (x if x.is_warning else Note.IN_HISTORY(note=x) for x in entries.table.notes)
    return with_history(table.noting(*notes), entries, central.tolist())
