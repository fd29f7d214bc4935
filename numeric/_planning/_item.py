"""One item of a table: reading its rows as a real system, and writing its results."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from math import floor, isnan
from typing import NamedTuple

import numpy as np

from ..._messages import InputError, Message, message_of
from .._inputs import Floats
from .._real import (
    Customers,
    Group,
    Layout,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    optimize,
)
from ._messages import RowNote, RowWarning
from ._rows import Columns

_NOTICEABLE_UNITS = 0.05  # the least that shows to one decimal


class ReorderPoints(NamedTuple):
    """A policy, with an r_R for each group of retailers."""

    r_w: int
    r_R: list[int]


def or_zero(value: float) -> float:
    return 0.0 if isnan(value) else float(value)


def total_on_hand(performance: NetworkPerformance) -> float:
    """The mean units at every site, with those that are set aside at the warehouse."""
    return performance.on_hand + performance.warehouse_on_hand + performance.warehouse_set_aside


class Item:
    """One row of identical retailers, or the rows of one network. Its results go into `out`."""

    def __init__(self, columns: Columns, rows: range, out: Columns, partial: bool) -> None:
        self._columns, self.out, self._partial = columns, out, partial
        self.rows = list(rows)
        self.demand_rows = [row for row in rows if columns["lam"][row] > 0]
        self._assumptions: list[tuple[int, Message]] = []  # each with its row

    def _cell(self, name: str, row: int) -> float:
        return float(self._columns[name][row])

    def shared(self, name: str) -> float:
        """A value that all the item's rows repeat."""
        return self._cell(name, (self.demand_rows or self.rows)[0])

    def each(self, name: str) -> list[float]:
        """A value for each row that has demand."""
        return [self._cell(name, row) for row in self.demand_rows]

    @property
    def holds_nothing(self) -> bool:
        """Whether every row has no demand, or a target of 0."""
        return all(target == 0 for target in self.each("target"))

    @property
    def is_network(self) -> bool:
        """Whether it has several rows. The paper's model then has no optimum for it."""
        return len(self.rows) > 1

    @cached_property
    def layout(self) -> Layout:
        """The real system of the rows that have demand. Raises if they do not define one."""
        groups = tuple(map(self._group, self.demand_rows))
        Q_w, L_w_sd = self._whole_lot("Q_w", self.demand_rows[0]), or_zero(self.shared("L_w_sd"))
        return Layout(groups, self.shared("L_w"), Q_w, self._partial, L_w_sd)

    def _group(self, row: int) -> Group:
        lam, sd = self._cell("lam", row), self._cell("sd", row)
        customers, note = (Customers(lam), None) if isnan(sd) else Customers.with_deviation(lam, sd)
        if note:
            self._assumptions.append((row, note))
        return Group(
            customers,
            L_R=self._cell("L_R", row),
            Q_R=self._whole_lot("Q_R", row),
            count=int(self._cell("N", row)),
            L_R_sd=or_zero(self._cell("L_R_sd", row)),
            review=or_zero(self._cell("review", row)),
            is_direct=self._cell("direct", row) == 1,
        )

    def _whole_lot(self, name: str, row: int) -> int:
        given = self._cell(name, row)
        used = max(floor(given + 0.5), 1)
        if used != given:
            self._assumptions.append((row, RowNote.LOT_ROUNDED(name=name, given=given, used=used)))
        return used

    def current_policy(self) -> ReorderPoints:
        """The given reorder points, rounded down to the whole ones that order at the same times."""
        step = self.layout.step
        r_w = int(self.shared("r_w") // step) * step
        self.layout.check_r_w(r_w)
        return ReorderPoints(r_w, [floor(r) for r in self.each("r_R")])

    def empty_policy(self) -> tuple[float, Floats]:
        """The highest r_w, and r_R for each row, that hold no free stock: −Q, or −1 without a Q."""
        Q_w, Q_R = self.shared("Q_w"), self._columns["Q_R"][self.rows]
        return -np.ceil(np.fmax(Q_w, 1)), -np.ceil(np.fmax(Q_R, 1))

    def write_empty_policy(self) -> None:
        self.out["best_r_w"][self.rows], self.out["best_r_R"][self.rows] = self.empty_policy()
        self.out["best_real_fill_rate"][self.demand_rows] = 0.0

    def write_policy(self, r_w: int, r_R: Sequence[int], performance: NetworkPerformance) -> None:
        """Write the policy to use, in which the rows without demand hold nothing."""
        self.write_empty_policy()
        fill_rates = [retailer.fill_rate for retailer in performance.retailers]
        self.out["best_r_w"][self.rows] = r_w
        self.out["best_r_R"][self.demand_rows] = r_R
        self.out["best_real_fill_rate"][self.demand_rows] = fill_rates
        for row in self.demand_rows:
            if self._cell("direct", row) == 1:
                self.note(RowNote.RESERVE(), [row])
        if not any(fill_rates) and performance.warehouse_set_aside > _NOTICEABLE_UNITS:
            self.note(RowNote.SET_ASIDE(units=performance.warehouse_set_aside), self.rows[:1])

    def write_optimum(self) -> NetworkPolicy | None:
        """Find and write the best policy for the item's goal, or else note why there is none."""
        budget = self.shared("budget")
        try:
            best = optimize(self.layout, self.each("target") if isnan(budget) else budget)
        except InputError as why:
            self.note(RowWarning.NO_OPTIMUM(why=message_of(why)))
            return None
        self.write_policy(best.r_w, best.r_R, best.performance)
        self.out["best_method"][self.rows] = best.method
        if best.method == "bounded":
            self.note(RowWarning.BOUNDED_SEARCH(excess=best.excess_budget))
        elif best.method == "simulated":
            self.note(RowWarning.SIMULATED_SEARCH())
        self.write_half_widths("best_half_width", best.performance)
        return best

    def write_total(self, column: str, value: float) -> None:
        """Write an item's total on its first row only, so that the column can be summed."""
        self.out[column][self.rows[0]] = value

    def write_half_widths(self, column: str, performance: NetworkPerformance) -> None:
        """If the fill rates were simulated, write their half-widths, with a warning."""
        if isinstance(performance, NetworkSimulation):
            for row, width in zip(self.demand_rows, performance.half_width.retailers, strict=True):
                self.out[column][row] = width.fill_rate
                self.note(RowWarning.SIMULATED(half_width=width.fill_rate), [row])

    def note(self, message: Message, rows: Sequence[int] | None = None) -> None:
        """Add a message to some of the item's rows, or by default to all."""
        for row in self.rows if rows is None else rows:
            self.out["note"][row] += (message,)

    def note_assumptions(self) -> None:
        """Note the rows that have no demand, and those whose input had to be adjusted."""
        self.note(RowNote.NO_DEMAND(), sorted({*self.rows} - {*self.demand_rows}))
        for row, message in dict.fromkeys(self._assumptions):
            self.note(message, [row])

    def refuse(self, why: InputError) -> None:
        for row in self.rows:
            self.out["error"][row] = message_of(why)


def items_of(columns: Columns, out: Columns, partial: bool) -> Iterator[Item]:
    """The items in rows that `grouped_by_item` has arranged."""
    edges = np.flatnonzero(np.diff(columns["item"], prepend=-1, append=-1)).tolist()
    return (Item(columns, range(start, stop), out, partial) for start, stop in pairwise(edges))
