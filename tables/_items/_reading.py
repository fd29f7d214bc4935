"""A table of items as arrays of checked parameters, with a message for each bad row."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...numeric._inputs import Floats, single
from ...numeric._planning import Columns
from ...symbolic._names import InputError, brief, one_of
from .._cells import Location, as_text
from .._read import LABELS, LEVELS, Table, Wanted, read_table
from . import _doubts as doubts
from . import _networks as networks
from ._columns import MAY_BE_ZERO, Column, Mask, blanks, out_of_range, read_column
from ._purposes import GOALS, PURPOSES, SHARED, earlier_results
from ._units import to_one_period, to_one_retailer

_TOTAL = re.compile(
    r"(?:grand |sub-?)?totals?:?|sum:?|average:?|all (?:stores|shops|sites|locations)",
    re.IGNORECASE,
).fullmatch
_Faults = Iterable[tuple[int, str]]


@dataclass(frozen=True)
class Items:
    """One entry for each row. `notes` say how the table was interpreted.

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
    _networks: Sequence[Sequence[int]] = field(default=(), repr=False)
    _warehouses: frozenset[int] = field(default=frozenset(), repr=False)
    _units: Mapping[str, str] = field(default_factory=dict, repr=False)

    def _rows(self, purpose: str) -> tuple[Mask, Columns]:
        """Which rows are good retailers, and those rows as `numeric` takes them."""
        if purpose != self.purpose:
            raise InputError(f"to {purpose} a table, read it with purpose={purpose!r}")
        used, item = np.array([not error for error in self.errors]), np.arange(len(self.names))
        used[list(self._warehouses)] = False
        for rows in self._networks:
            item[rows] = rows[0]
        return used, {name: x[used] for name, x in (self.values | {"item": item}).items()}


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
) -> Items:
    """Read a table of items, to "solve", "evaluate" or "allocate".

    `defaults` supply the columns that it lacks, and `blanks` say what a blank cell means. `columns`
    gives its own header for any name, and `units` the unit of time where a header has none.
    """
    aim = PURPOSES[one_of("purpose", purpose, PURPOSES)]
    given, for_blanks = checked(defaults, aim.numbers), checked(blanks, aim.numbers)
    if all(goal in given for goal in GOALS):
        raise InputError("give either --budget or --target, not both")
    names = (*LABELS, *aim.numbers)
    chosen = {one_of("column name", name, names): title for name, title in (columns or {}).items()}
    wanted = Wanted(names, chosen, earlier_results)
    table = read_table(path, wanted, encoding=encoding, decimal=decimal, sheet=sheet)

    reader = _Reader(table, purpose, given, for_blanks)
    notes = [*doubts.check_measures(reader.table, chosen), *reader.read(units or {})]
    notes = [*reader.table.notes, *notes, *doubts.notes(reader.table, aim)]
    return Items(
        names=reader.names,
        values=reader.values,
        errors=reader.errors,
        notes=tuple(dict.fromkeys(notes)),
        _table=reader.table,
        _units=dict(units or {}),
        _path=path,
        purpose=purpose,
        locations=reader.locations if reader.networks else (),
        _networks=reader.networks,
        _warehouses=frozenset(np.flatnonzero(reader.warehouse).tolist()),
    )


def _labels(table: Table, name: str) -> list[str]:
    """Without the differences that nobody can see, so that a search for a name finds it."""
    if name not in table.columns:
        return [""] * len(table.rows)
    texts = (as_text(row[table.columns[name]]) for row in table.rows)
    return [
        unicodedata.normalize("NFC", x).replace("\u00a0", " ").strip("\0").strip() for x in texts
    ]


class _Reader:
    """First settles which column holds what. Then `read` fills in `values` and `errors`."""

    def __init__(
        self, table: Table, purpose: str, given: Mapping[str, float], blanks: Mapping[str, float]
    ) -> None:
        self._purpose, self._aim = purpose, PURPOSES[purpose]
        self._given, self._blanks = given, blanks
        self._supplied, count = {**blanks, **given}, len(table.rows)
        self.locations, labels = _labels(table, "location"), _labels(table, "item")
        self.names = [name or str(n) for name, n in zip(labels, table.row_numbers, strict=True)]
        self.errors: list[str | None] = [None] * count
        self.values: dict[str, Floats] = {}
        self.networks: list[list[int]] = []
        self.warehouse, self._by_site = np.zeros(count, np.bool_), set[str]()

        if self._supplied.get("L_w") == 0 and "L_w" not in table.columns:
            table = self._as_one_location(table)
        if "location" in table.columns and "N" not in (*table.columns, *self._supplied):
            table = self._as_networks(table, labels)
        self.table = table.levelled([*self._supplied, *self._aim.optional])
        have = {*self.table.columns, *self._supplied}
        doubts.check_present(self.table, self._aim, have, needs_goal=purpose == "solve")

    def _as_one_location(self, table: Table) -> Table:
        """The warehouse only passes orders on, so a bare lead time or batch is the location's."""
        self._supplied.setdefault("r_w", -1)
        for bare, (own, _) in LEVELS.items():
            if bare in table.columns and own not in table.columns:
                table = table.renamed(bare, own)
        return table

    def _as_networks(self, table: Table, labels: Sequence[str]) -> Table:
        if "item" not in table.columns:
            self.names = ["network"] * len(labels)
        elif not all(labels):  # as a pivot table leaves them
            for row in range(1, len(labels)):
                self.names[row] = labels[row] or self.names[row - 1]
            table = table.noting("a blank item is that of the row above")
        self._supplied["N"], self.networks = 1, networks.members(table, self.names)
        spellings: dict[str, str] = {}
        for name in dict.fromkeys(self.names):
            if (first := spellings.setdefault("".join(name.casefold().split()), name)) != name:
                table = table.noting(f"{brief(first)} and {brief(name)} were taken as two items")
                break
        self.warehouse, notes = networks.warehouses(table, self.networks, self._supplied)
        table, self._by_site = networks.by_site(
            table.noting(*notes), self.warehouse, self._supplied
        )
        return table

    def _record(self, faults: _Faults) -> None:
        for row, message in faults:
            self.errors[row] = self.errors[row] or message

    def read(self, units: Mapping[str, str]) -> Iterator[str]:
        """Yields notes."""
        table, count = self.table, len(self.names)
        columns = {}
        for name in self._aim.numbers:
            if name in table.columns:
                columns[name] = read_column(table, name, self._blanks.get(name, np.nan))
            elif name in GOALS or name in self._supplied:
                columns[name] = Column.constant(
                    count, np.nan if name in GOALS else self._supplied[name]
                )
        self.values = {name: column.values for name, column in columns.items()}
        for name in self._by_site:
            if name in self.values:
                self.values[name][~self.warehouse] = np.nan
        yield from to_one_period(table, self.values, units)
        yield from to_one_retailer(table, self.values, bool(self.networks))

        self._record(self._totals())
        stocked = ~self.warehouse & (self.values["lam"] != 0)  # the others may lack anything
        for name in (name for name in columns if name in table.columns):
            self._record(self._bad_cells(name, columns[name], stocked))
        if "target" in self.values:
            yield from self._settle_goals(
                stocked, [columns[goal] for goal in GOALS if goal in columns]
            )
        if self._purpose == "allocate":
            yield from self._for_allocating(stocked)
        if self.networks:
            self._leave_out_bad_networks()
        else:
            yield from self._repeated_items()
        for name in self._given:
            if name in table.columns and name not in (*GOALS, "floor"):
                yield f"the given {name} was not used, because the table gives {name}"

    def _repeated_items(self) -> Iterator[str]:
        """Warn of rows that may have been meant as one network."""
        table, alone = self.table, "each row was taken as a system of its own"
        if "location" in table.columns and len(networks.members(table, self.names)) < len(
            self.names
        ):
            yield (
                f"rows that share an item have different locations, in column "
                f"{table.label('location')}. Since N is given, {alone}, with its own warehouse. "
                "Leave N out to treat them as one network"
            )
        elif repeated := [name for name, times in Counter(self.names).items() if times > 1]:
            yield (
                f"{len(repeated):,} of the items, such as {brief(repeated[0])}, have several rows, "
                f"and {alone}. For a network, give --column location=HEADER, and no N"
            )

    def _totals(self) -> _Faults:
        """Rows of totals, which can pass for a valid system."""
        for name, labels in (("item", self.names), ("location", self.locations)):
            for row, text in enumerate(labels):
                if row and name in self.table.columns and _TOTAL(text):
                    cause = "looks like a row of totals; delete it, or rename it if it is not"
                    yield row, f"{self.table.where(row, name)}: {brief(text)} {cause}"

    def _bad_cells(self, name: str, column: Column, stocked: Mask) -> _Faults:
        table, values = self.table, self.values[name]
        if name in self._by_site:
            read = self.warehouse
        else:
            read = np.ones_like(stocked) if name in SHARED else ~self.warehouse
        yield from ((row, message) for row, message in column.unreadable.items() if read[row])
        yield from out_of_range(table, name, values, read & (stocked | self.warehouse)).items()
        if name in SHARED:
            for rows in self.networks:
                yield from networks.share(table, name, values, rows)
        if name in self._aim.needed or name == "cost":
            missing = stocked & np.isnan(values)
            for rows in self.networks if name in SHARED else ():  # one row speaks for them all
                if missing[rows].any():
                    missing[rows] = False
                    if not any(self.errors[row] for row in rows):
                        missing[max(rows, key=lambda row: self.warehouse[row])] = True
            yield from blanks(table, name, missing).items()

    def _settle_goals(self, stocked: Mask, columns: Sequence[Column]) -> Iterator[str]:
        """Leave each row that is to be solved with a budget or a target, or with an error."""
        table, values = self.table, self.values
        goals = [goal for goal in GOALS if goal in values]
        given = sum(~np.isnan(values[goal]) for goal in goals)
        both = np.greater(given, 1)
        neither = np.equal(given, 0) & np.all([column.blank for column in columns], axis=0)
        for row in np.flatnonzero(both & stocked).tolist():
            cause = "columns budget and target: both are filled in; clear one"
            self._record([(row, f"row {table.row_numbers[row]}, {cause}")])
        supplied = [goal for goal in goals if goal in self._supplied]
        for goal in supplied[:1]:
            values[goal][neither] = self._supplied[goal]
            if goal in self._given and not neither.any():
                yield f"the given {goal} was not used, because each row has its own goal"
        if self._purpose == "solve" and not supplied:
            column = next(goal for goal in goals if goal in table.columns)
            cause = "is blank; give the row a budget or a target, or use --budget or --target"
            rows = np.flatnonzero(neither & stocked).tolist()
            self._record((row, f"{table.where(row, column)}: {cause}") for row in rows)
        if "target" in table.columns and (values["target"][self.warehouse & ~neither] > 0).any():
            yield "a warehouse's own target was not used: targets are for its retailers"

    def _for_allocating(self, stocked: Mask) -> Iterator[str]:
        if "cost" not in self.values:
            self.values["cost"] = np.ones(stocked.size)
            yield "the table has no cost, so every unit counts as 1"
        if "floor" in self._given:  # as with a target, it serves the rows that have none
            floors = self.values["floor"]
            floors[np.isnan(floors)] = self._given["floor"]

    def _leave_out_bad_networks(self) -> None:
        """A network's rows depend on each other, so one bad row costs the item, but no other."""
        table, lam = self.table, self.values["lam"]
        for rows in self.networks:
            self._record(networks.faults(table, rows, self.locations, self.warehouse, lam))
            if "budget" in self.values:  # an option gives it only to the rows with no target
                stocked = [row for row in rows if lam[row] and not self.warehouse[row]]
                if len({*np.isnan(self.values["budget"][stocked])}) > 1:
                    cause = "some of the item's rows have a target, and others only a budget"
                    self._record([(stocked[0], f"row {table.row_numbers[stocked[0]]}: {cause}")])
            if first := next(filter(None, (self.errors[row] for row in rows)), None):
                for row in rows:
                    self.errors[row] = (
                        f"{self.errors[row] or first} (item {brief(self.names[row])})"
                    )
