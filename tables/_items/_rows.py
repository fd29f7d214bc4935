"""From a table's cells to each row's values, or to the first thing that is wrong with it."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._messages import Message, brief
from ...numeric._inputs import Floats
from ...numeric._planning import Columns
from .._options import column_option, value_option
from .._read import Period
from ._columns import (
    Column,
    Faults,
    Mask,
    blank_faults,
    clear_out_of_range,
    faults_in,
    read_column,
)
from ._messages import Caution, Fault, Note
from ._networks import keep_direct_demand, share_costs, share_value, structural_faults
from ._not_items import unproved_totals
from ._purposes import GOALS, PURPOSES, Request
from ._structure import Structure
from ._units import Periods, convert_to_one_period, convert_to_one_retailer
from ._warehouses import rows_by_item

# These belong to a whole network, so any of its rows may give them.
_OF_THE_NETWORK = ("L_w", "L_w_sd", "Q_w", "r_w", "budget")
# These are read in a warehouse's row too, since it may have customers of its own.
_OF_CUSTOMERS = ("lam", "sd", "target", "floor", "cost", "review")
# Those customers count as one more retailer, with no lead time and, today, no stock of its own.
_DIRECT_RETAILER = {"L_R": 0, "L_R_sd": 0, "Q_R": 1, "r_R": -1}


class RowValues(NamedTuple):
    """A table's numbers, with an entry for each row."""

    values: dict[str, Floats]
    extra: Columns  # what only `numeric` needs: "direct", and perhaps "warehouse_cost"
    errors: list[Message | None]
    period: Period | None  # the unit of time of `values`, if it is known
    notes: list[Message]


def read_rows(structure: Structure, request: Request, units: Periods) -> RowValues:
    """Read, convert and check a table's numbers. `units` are those that the user gave."""
    return _RowReader(structure, request).read(units)


class _RowReader:
    """Its steps change the values in place, record each row's first fault, and yield notes."""

    def __init__(self, structure: Structure, request: Request) -> None:
        self._structure, self._request = structure, request
        self._table, self._networks = structure.table, structure.networks
        self._is_warehouse, self._purpose = structure.is_warehouse, PURPOSES[request.purpose]
        self._count = len(structure.names)
        self._columns = self._read_columns()
        self._values = {name: column.values for name, column in self._columns.items()}
        self._extra: Columns = {"direct": np.zeros(self._count)}
        self._errors: list[Message | None] = [None] * self._count

    def read(self, units: Periods) -> RowValues:
        table, values, is_network = self._table, self._values, bool(self._networks)
        self._keep_only_in_warehouse_rows()
        period, notes = convert_to_one_period(table, values, units)
        notes += convert_to_one_retailer(table, values, units, is_network=is_network)

        self._record(unproved_totals(table))
        # Only a retailer with demand needs every value; any other row may leave blanks.
        is_active = ~self._is_warehouse & (values["lam"] != 0)
        for name in self._columns:
            if name in table.columns:
                self._record(self._check_column(name, is_active))
        if "lam" in table.columns:
            notes += self._separate_direct_demand()
        if "target" in values:
            notes += self._settle_goals(is_active)
        if self._request.purpose == "allocate":
            notes += self._fill_costs_and_floors()
        if is_network:
            self._reject_bad_networks()
        else:
            notes += self._warn_of_repeated_items()
        notes += self._note_unused_defaults()
        return RowValues(values, self._extra, self._errors, period, notes)

    def _record(self, faults: Faults) -> None:
        for row, message in faults:
            self._errors[row] = self._errors[row] or message

    def _read_columns(self) -> dict[str, Column]:
        columns, supplied = {}, self._structure.supplied
        for name in self._purpose.numbers:
            if name in self._table.columns:
                columns[name] = read_column(self._table, name, self._request.blanks.get(name))
            elif name in GOALS:  # a supplied goal is only for the rows that turn out to have none
                columns[name] = Column.constant(self._count, np.nan)
            elif name in supplied:
                columns[name] = Column.constant(self._count, supplied[name])
        return columns

    def _keep_only_in_warehouse_rows(self) -> None:
        """In a column for both levels, a retailer's figure is not the warehouse's."""
        for name in self._structure.in_warehouse_row.intersection(self._values):
            values = self._values[name]
            values[~self._is_warehouse] = np.nan
            for rows in self._networks:
                if np.isnan(values[rows]).all():  # the item may have no row for its warehouse
                    values[rows] = self._structure.supplied.get(name, np.nan)

    def _rows_that_give(self, name: str) -> Mask:
        if name in self._structure.in_warehouse_row:
            return self._is_warehouse
        if name in (*_OF_THE_NETWORK, *_OF_CUSTOMERS):
            return np.ones(self._count, np.bool_)
        return ~self._is_warehouse

    def _check_column(self, name: str, is_active: Mask) -> Faults:
        """Yield a column's faults, and spread its values over each network."""
        table, values, is_read = self._table, self._values[name], self._rows_that_give(name)
        yield from ((k, fault) for k, fault in self._columns[name].unreadable.items() if is_read[k])
        yield from clear_out_of_range(
            table, name, values, is_read & (is_active | self._is_warehouse)
        )
        if name in _OF_THE_NETWORK:
            for rows in self._networks:
                yield from share_value(table, name, values, rows)
        if name == "cost":
            warehouse_costs = self._extra["warehouse_cost"] = np.full_like(values, np.nan)
            for rows in self._networks:
                yield from share_costs(table, rows, self._is_warehouse, values, warehouse_costs)
        if name in self._purpose.needed or name == "cost":
            is_missing = is_active & np.isnan(values)
            if name in _OF_THE_NETWORK:
                self._keep_one_per_network(is_missing)
            yield from blank_faults(table, name, is_missing)

    def _keep_one_per_network(self, is_missing: Mask) -> None:
        """Report a network's blank once, at any warehouse, unless it already has a fault."""
        for rows in self._networks:
            if is_missing[rows].any():
                is_missing[rows] = False
                if not any(self._errors[row] for row in rows):
                    is_missing[next((k for k in rows if self._is_warehouse[k]), rows[0])] = True

    def _separate_direct_demand(self) -> Iterator[Message]:
        """Make a retailer of each warehouse's own customers."""
        table, values, is_warehouse = self._table, self._values, self._is_warehouse
        lam, direct, whose = values["lam"], self._extra["direct"], self._request.warehouse_demand
        for rows in self._networks:
            retailers = [row for row in rows if not is_warehouse[row]]
            for row in rows:
                if is_warehouse[row] and lam[row] > 0:
                    self._record(keep_direct_demand(table, values, row, retailers, whose))
                    direct[row] = lam[row] > 0
                    if not direct[row]:
                        yield Note.WAREHOUSE_TOTAL()
        for name in _DIRECT_RETAILER.keys() & values.keys():
            values[name][direct == 1] = _DIRECT_RETAILER[name]
        is_reviewed = is_warehouse & (values.get("review", 0) > 0)
        self._record(faults_in(table, "review", is_reviewed, Fault.WAREHOUSE_REVIEW()))

    def _settle_goals(self, is_active: Mask) -> Iterator[Message]:
        """Leave each row that is to be solved with a budget or a target, or with a fault."""
        table, values, supplied = self._table, self._values, self._structure.supplied
        goals = [goal for goal in GOALS if goal in values]
        goal_count = np.sum([~np.isnan(values[goal]) for goal in goals], axis=0)
        is_blank = np.all([self._columns[goal].is_blank for goal in goals], axis=0)
        has_no_goal = (goal_count == 0) & is_blank
        self._record(faults_in(table, "target", is_active & (goal_count > 1), Fault.TWO_GOALS()))
        if supplied_goal := next((goal for goal in goals if goal in supplied), None):
            values[supplied_goal][has_no_goal] = supplied[supplied_goal]
            if supplied_goal in self._request.defaults and not has_no_goal.any():
                yield Note.GOAL_UNUSED(name=supplied_goal)
        elif self._request.purpose == "solve":
            name = next(goal for goal in goals if goal in table.columns)
            cause = Fault.NO_GOAL(options=tuple(map(value_option, GOALS)))
            self._record(faults_in(table, name, is_active & has_no_goal, cause))
        yield from self._settle_warehouse_targets(has_no_goal)

    def _settle_warehouse_targets(self, has_no_goal: Mask) -> Iterator[Message]:
        """A warehouse's target is for its own customers, who get 0 if only retailers have one."""
        is_direct, targets = self._extra["direct"] == 1, self._values["target"]
        is_unused = self._is_warehouse & ~is_direct & ~has_no_goal & (targets > 0)
        if "target" in self._table.columns and is_unused.any():
            yield Note.WAREHOUSE_TARGET()
        for rows in self._networks:
            if (targets[rows] >= 0).any():
                lacks_target = is_direct[rows] & np.isnan(targets[rows])
                targets[rows] = np.where(lacks_target, 0, targets[rows])

    def _fill_costs_and_floors(self) -> Iterator[Message]:
        if "cost" not in self._values:
            self._values["cost"] = np.ones(self._count)
            yield Note.NO_COST()
        if "floor" in self._request.defaults:  # as with a target, it serves the rows that have none
            floors = self._values["floor"]
            floors[np.isnan(floors)] = self._request.defaults["floor"]

    def _reject_bad_networks(self) -> None:
        """A network's rows depend on each other, so one bad row spoils its item, but no other."""
        table, lam, errors = self._table, self._values["lam"], self._errors
        locations, names = table.labels("location"), self._structure.names
        for rows in self._networks:
            self._record(structural_faults(table, rows, locations, self._is_warehouse))
            if "budget" in self._values:  # a supplied budget went only to the rows with no target
                active = [row for row in rows if lam[row] and not self._is_warehouse[row]]
                if len(set(np.isnan(self._values["budget"][active]))) > 1:
                    self._record([(active[0], table.fault(active[0], None, Fault.MIXED_GOALS()))])
            if first := next(filter(None, (errors[row] for row in rows)), None):
                for row in rows:
                    errors[row] = Fault.OF_ITEM(cause=errors[row] or first, item=brief(names[row]))

    def _warn_of_repeated_items(self) -> Iterator[Message]:
        """Rows that share an item may have been meant as one network, or as a history."""
        table, names = self._table, self._structure.names
        if "location" in table.columns and len(rows_by_item(table, names)) < len(names):
            yield Caution.LOCATIONS_APART(column=table.describe("location"))
        elif repeated := [name for name, count in Counter(names).items() if count > 1]:
            options = {"dates": column_option("date"), "locations": column_option("location")}
            yield Caution.REPEATED_ITEMS(count=len(repeated), name=brief(repeated[0]), **options)

    def _note_unused_defaults(self) -> Iterator[Message]:
        also_fill_blanks = (*GOALS, "floor", *self._structure.in_warehouse_row)
        for name in self._request.defaults:
            if name in self._table.columns and name not in also_fill_blanks:
                yield Note.GIVEN_UNUSED(name=name)
