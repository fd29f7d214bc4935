"""From a table's cells to each row's values, or to the first thing that is wrong with it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..._messages import Message, brief
from ...numeric._inputs import Floats
from ...numeric._planning import Columns
from .._options import column as column_option
from .._options import for_all_rows
from .._read import LEVELS, Period, Table
from . import _doubts as doubts
from . import _networks as networks
from ._columns import Column, Faults, Mask, blanks, out_of_range, read_column
from ._messages import Caution, Fault, Note
from ._not_items import unproved_totals
from ._purposes import GOALS, PURPOSES, SHARED
from ._units import to_one_period, to_one_retailer

# The warehouse's own customers are served from a reserve, which today holds nothing.
_RESERVE = {"L_R": 0, "L_R_sd": 0, "Q_R": 1, "r_R": -1}
_OF_CUSTOMERS = ("lam", "sd", "target", "floor", "cost", "review")  # read in a warehouse's row too


class Reader:
    """First settles which column holds what. Then `read` fills in `values` and `errors`."""

    def __init__(
        self,
        table: Table,
        purpose: str,
        given: Mapping[str, float],
        blanks: Mapping[str, float],
        whose: str | None,
    ) -> None:
        self._purpose, self._aim = purpose, PURPOSES[purpose]
        self._given, self._blanks, self._whose_demand = given, blanks, whose
        self._supplied, count = {**blanks, **given}, len(table.rows)
        self.locations, labels = table.labels("location"), table.labels("item")
        self.names = [name or str(n) for name, n in zip(labels, table.row_numbers, strict=True)]
        self.errors: list[Message | None] = [None] * count
        self.values: dict[str, Floats] = {}
        self.extra: Columns = {"direct": np.zeros(count)}
        self.period: Period | None = None
        self.networks: list[list[int]] = []
        self.warehouse, self._by_site = np.zeros(count, np.bool_), set[str]()

        if self._supplied.get("L_w") == 0 and "L_w" not in table.columns:
            table = self._as_one_location(table)
        if "location" in table.columns and "N" not in (*table.columns, *self._supplied):
            table = self._as_networks(table, labels)
        if "item" not in table.columns and count > 1 and not self.networks:
            table = table.noting(Note.NO_ITEMS(option=column_option("item")))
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
            table = table.noting(Note.BLANK_ITEMS())
        self._supplied["N"], self.networks = 1, networks.members(table, self.names)
        spellings: dict[str, str] = {}
        for name in dict.fromkeys(self.names):
            if (first := spellings.setdefault("".join(name.casefold().split()), name)) != name:
                table = table.noting(Note.TWO_SPELLINGS(first=brief(first), second=brief(name)))
                break
        self.warehouse, notes = networks.warehouses(
            table, self.networks, self._supplied, bool(self._whose_demand)
        )
        table, self._by_site = networks.by_site(
            table.noting(*notes), self.warehouse, self._supplied
        )
        return table

    def _record(self, faults: Faults) -> None:
        for row, message in faults:
            self.errors[row] = self.errors[row] or message

    def read(self, units: Mapping[str, Period]) -> Iterator[Message]:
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
        for name in self._by_site & {*self.values}:
            self.values[name][~self.warehouse] = np.nan
            for rows in self.networks:  # an item may have no row for its warehouse
                if np.isnan(self.values[name][rows]).all():
                    self.values[name][rows] = self._supplied.get(name, np.nan)
        self.period, notes = to_one_period(table, self.values, units)
        yield from notes
        yield from to_one_retailer(table, self.values, bool(self.networks), units)

        self._record(unproved_totals(table))
        stocked = ~self.warehouse & (self.values["lam"] != 0)  # the others may lack anything
        for name in (name for name in columns if name in table.columns):
            self._record(self._bad_cells(name, columns[name], stocked))
        if "lam" in table.columns:
            yield from self._own_customers()
        if "target" in self.values:
            goals = [columns[goal] for goal in GOALS if goal in columns]
            yield from self._settle_goals(stocked, goals)
        if self._purpose == "allocate":
            yield from self._for_allocating(stocked)
        if self.networks:
            self._leave_out_bad_networks()
        else:
            yield from self._repeated_items()
        for name in self._given:
            if name in table.columns and name not in (*GOALS, "floor", *self._by_site):
                yield Note.GIVEN_UNUSED(name=name)

    def _repeated_items(self) -> Iterator[Message]:
        """Warn of rows that may have been meant as one network, or as a history."""
        table = self.table
        if "location" in table.columns and len(networks.members(table, self.names)) < len(
            self.names
        ):
            yield Caution.LOCATIONS_APART(column=table.label("location"))
        elif repeated := [name for name, times in Counter(self.names).items() if times > 1]:
            options = {"dates": column_option("date"), "locations": column_option("location")}
            yield Caution.REPEATED_ITEMS(count=len(repeated), name=brief(repeated[0]), **options)

    def _own_customers(self) -> Iterator[Message]:
        """Make a retailer of each warehouse's own customers."""
        lam, direct = self.values["lam"], self.extra["direct"]
        for rows in self.networks:
            retailers = [row for row in rows if not self.warehouse[row]]
            for row in (row for row in rows if self.warehouse[row] and lam[row] > 0):
                self._record(
                    networks.own_customers(
                        self.table, self.values, row, retailers, self._whose_demand
                    )
                )
                direct[row] = lam[row] > 0
                if not direct[row]:
                    yield Note.WAREHOUSE_TOTAL()
        for name in _RESERVE.keys() & self.values.keys():
            self.values[name][direct == 1] = _RESERVE[name]
        for row in np.flatnonzero(self.warehouse & (self.values.get("review", 0) > 0)).tolist():
            self._record([(row, self.table.fault(row, "review", Fault.WAREHOUSE_REVIEW()))])

    def _bad_cells(self, name: str, column: Column, stocked: Mask) -> Faults:
        table, values = self.table, self.values[name]
        if name in self._by_site:
            read = self.warehouse
        else:
            read = np.ones_like(stocked) if name in (*SHARED, *_OF_CUSTOMERS) else ~self.warehouse
        yield from ((row, message) for row, message in column.unreadable.items() if read[row])
        yield from out_of_range(table, name, values, read & (stocked | self.warehouse))
        if name in SHARED:
            for rows in self.networks:
                yield from networks.share(table, name, values, rows)
        if name == "cost":
            central = self.extra["warehouse_cost"] = np.full_like(values, np.nan)
            for rows in self.networks:
                yield from networks.share_costs(table, rows, self.warehouse, values, central)
        if name in self._aim.needed or name == "cost":
            missing = stocked & np.isnan(values)
            for rows in self.networks if name in SHARED else ():  # one row speaks for them all
                if missing[rows].any():
                    missing[rows] = False
                    if not any(self.errors[row] for row in rows):
                        missing[max(rows, key=lambda row: self.warehouse[row])] = True
            yield from blanks(table, name, missing)

    def _settle_goals(self, stocked: Mask, columns: Sequence[Column]) -> Iterator[Message]:
        """Leave each row that is to be solved with a budget or a target, or with an error."""
        table, values = self.table, self.values
        goals = [goal for goal in GOALS if goal in values]
        given = sum(~np.isnan(values[goal]) for goal in goals)
        both = np.greater(given, 1)
        neither = np.equal(given, 0) & np.all([column.blank for column in columns], axis=0)
        for row in np.flatnonzero(both & stocked).tolist():
            self._record([(row, table.fault(row, "target", Fault.TWO_GOALS()))])
        supplied = [goal for goal in goals if goal in self._supplied]
        for goal in supplied[:1]:
            values[goal][neither] = self._supplied[goal]
            if goal in self._given and not neither.any():
                yield Note.GOAL_UNUSED(name=goal)
        if self._purpose == "solve" and not supplied:
            column = next(goal for goal in goals if goal in table.columns)
            cause = Fault.NO_GOAL(options=tuple(map(for_all_rows, GOALS)))
            rows = np.flatnonzero(neither & stocked).tolist()
            self._record((row, table.fault(row, column, cause)) for row in rows)
        direct, targets = self.extra["direct"] == 1, values["target"]
        if "target" in table.columns and (targets[self.warehouse & ~direct & ~neither] > 0).any():
            yield Note.WAREHOUSE_TARGET()
        for rows in self.networks:  # its own customers need no target, where its retailers have one
            if (targets[rows] >= 0).any():
                targets[rows] = np.where(direct[rows] & np.isnan(targets[rows]), 0, targets[rows])

    def _for_allocating(self, stocked: Mask) -> Iterator[Message]:
        if "cost" not in self.values:
            self.values["cost"] = np.ones(stocked.size)
            yield Note.NO_COST()
        if "floor" in self._given:  # as with a target, it serves the rows that have none
            floors = self.values["floor"]
            floors[np.isnan(floors)] = self._given["floor"]

    def _leave_out_bad_networks(self) -> None:
        """A network's rows depend on each other, so one bad row costs the item, but no other."""
        table, lam = self.table, self.values["lam"]
        for rows in self.networks:
            self._record(networks.faults(table, rows, self.locations, self.warehouse))
            if "budget" in self.values:  # an option gives it only to the rows with no target
                stocked = [row for row in rows if lam[row] and not self.warehouse[row]]
                if len({*np.isnan(self.values["budget"][stocked])}) > 1:
                    self._record([(stocked[0], table.fault(stocked[0], None, Fault.MIXED_GOALS()))])
            if first := next(filter(None, (self.errors[row] for row in rows)), None):
                for row in rows:
                    cause = self.errors[row] or first
                    self.errors[row] = Fault.OF_ITEM(cause=cause, item=brief(self.names[row]))
