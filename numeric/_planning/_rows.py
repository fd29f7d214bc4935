"""Rows of a table as items, and work on them in pieces.

Rows come as checked columns: the six parameters, and any of `OPTIONAL`, where NaN is a blank. Rows
that share a number in `item` are one network's retailers, and each repeats what they share. A row
whose `lam` is 0 may lack everything else. A row that is `direct` has the warehouse's own customers.

Among the results, a `note` is a tuple of messages, and an `error` is a message or None.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cached_property
from itertools import pairwise
from math import floor, isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._messages import InputError, Message, Progress, message_of
from .._real import (
    Customers,
    Group,
    Layout,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    optimize,
    warehouse_point,
    with_deviation,
)
from .._workers import run_all
from ._messages import RowNote, RowWarning

Columns = dict[str, NDArray[Any]]
VARIATION = ("sd", "L_R_sd", "L_w_sd", "review")  # all that the model leaves out
OPTIONAL = (
    *VARIATION,
    "budget",
    "target",
    "r_w",
    "r_R",
    "cost",
    "warehouse_cost",
    "floor",
    "direct",
)
METHODS = ("best_method", "best_half_width")
_BLANKS = {"note": (), "error": None} | dict.fromkeys(
    ("status", "method", "best_method", "misses_target"), ""
)
_SOME_UNITS = 0.05  # the least that shows to one decimal
_SECONDS_EACH, _HARDER = 0.005, 10  # for a row in the real system; lumps and networks take longer


def without_unused_methods(found: Columns) -> Columns:
    """`METHODS` are left out if every search was exact."""
    if {*found["best_method"]} <= {"", "exact"}:
        return {name: column for name, column in found.items() if name not in METHODS}
    return found


def blank_columns(names: Sequence[str], count: int) -> Columns:
    columns: Columns = {}
    for name in names:
        columns[name] = np.empty(count, object if name in _BLANKS else float)
        columns[name].fill(_BLANKS.get(name, np.nan))
    return columns


class Item:
    """One row of identical retailers, or the rows of one network. `places` are its rows."""

    def __init__(self, rows: Columns, start: int, stop: int, partial: bool) -> None:
        self._rows, self._partial = rows, partial
        self.places = list(range(start, stop))
        self.active = [row for row in self.places if rows["lam"][row] > 0]
        self._remarks: list[tuple[int, Message]] = []

    def shared(self, name: str) -> float:
        return float(self._rows[name][(self.active or self.places)[0]])

    def each(self, name: str) -> list[float]:
        """A value for each row that has demand."""
        return [float(self._rows[name][row]) for row in self.active]

    @property
    def holds_nothing(self) -> bool:
        return not any(self.each("target"))

    @property
    def is_modelled(self) -> bool:
        """Whether the paper's model has an optimum for it."""
        return len(self.places) == 1 and not self.holds_nothing

    @cached_property
    def layout(self) -> Layout:
        """Of the rows that have demand. Raises if the real system is not defined for them."""
        groups = []
        for row in self.active:
            N, lam, sd, L_R = (float(self._rows[name][row]) for name in ("N", "lam", "sd", "L_R"))
            L_R_sd, review = (or_zero(self._rows[name][row]) for name in ("L_R_sd", "review"))
            customers, remark = (Customers(lam), None) if isnan(sd) else with_deviation(lam, sd)
            if remark:
                self._remarks.append((row, remark))
            Q_R, is_direct = self._lot("Q_R", row), bool(self._rows["direct"][row] == 1)
            groups.append(Group(customers, L_R, Q_R, int(N), L_R_sd, review, is_direct))
        Q_w, L_w_sd = self._lot("Q_w", self.active[0]), or_zero(self.shared("L_w_sd"))
        return Layout(tuple(groups), self.shared("L_w"), Q_w, self._partial, L_w_sd)

    def _lot(self, name: str, row: int) -> int:
        given = float(self._rows[name][row])
        if (used := max(floor(given + 0.5), 1)) != given:
            self._remarks.append((row, RowNote.LOT_ROUNDED(name=name, given=given, used=used)))
        return used

    def put_optimum(self, out: Columns) -> NetworkPolicy | None:
        """Write the best policy for the item's goal, or else why there is none."""
        budget = self.shared("budget")
        try:
            best = optimize(self.layout, self.each("target") if isnan(budget) else budget)
        except InputError as why:
            self.note(out, RowWarning.NO_OPTIMUM(why=message_of(why)))
            return None
        self.put_policy(out, best.r_w, best.r_R, best.performance)
        out["best_method"][self.places] = best.method
        if best.method == "bounded":
            self.note(out, RowWarning.BOUNDED_SEARCH(excess=best.excess_budget))
        elif best.method == "simulated":
            self.note(out, RowWarning.SIMULATED_SEARCH())
        self.label_simulated(out, best.performance, "best_half_width")
        return best

    def today(self) -> tuple[int, list[int]]:
        """The given reorder points, rounded down to the whole ones that order at the same times."""
        step = self.layout.step
        r_w = warehouse_point(self.layout, int(self.shared("r_w") // step) * step)
        return r_w, [int(r // 1) for r in self.each("r_R")]

    def empty_policy(self) -> tuple[float, NDArray[Any]]:
        """The highest reorder points that hold no free stock: minus each batch, or −1."""
        Q_w, Q_R = self.shared("Q_w"), self._rows["Q_R"][self.places]
        return -np.ceil(np.fmax(Q_w, 1)), -np.ceil(np.fmax(Q_R, 1))

    def put_policy(
        self, out: Columns, r_w: float, r_R: Sequence[int] | None, found: NetworkPerformance | None
    ) -> None:
        """Write the policy to use. Rows without demand, or all if `r_R` is None, hold nothing."""
        out["best_r_w"][self.places], out["best_r_R"][self.places] = r_w, self.empty_policy()[1]
        if r_R is not None:
            out["best_r_R"][self.active] = r_R
        rates = [one.fill_rate for one in found.retailers] if found else [0.0]
        out["best_real_fill_rate"][self.active] = rates
        for row in self.active if r_R is not None else ():
            if self._rows["direct"][row] == 1:
                self.note(out, RowNote.RESERVE(), [row])
        if found and not any(rates) and (units := found.warehouse_set_aside) > _SOME_UNITS:
            self.note(out, RowNote.SET_ASIDE(units=units), self.places[:1])

    def note(self, out: Columns, message: Message, rows: Sequence[int] | None = None) -> None:
        for row in self.places if rows is None else rows:
            out["note"][row] += (message,)

    def refuse(self, out: Columns, why: InputError) -> None:
        for row in self.places:
            out["error"][row] = message_of(why)

    def label_simulated(self, out: Columns, found: NetworkPerformance, column: str) -> None:
        """If it was simulated, say so, and put the half-widths of its fill rates in a column."""
        if isinstance(found, NetworkSimulation):
            for row, width in zip(self.active, found.half_width.retailers, strict=True):
                out[column][row] = width.fill_rate
                self.note(out, RowWarning.SIMULATED(half_width=width.fill_rate), [row])

    def explain(self, out: Columns) -> None:
        """Say where a row could not be taken at its word, or had no demand."""
        self.note(out, RowNote.NO_DEMAND(), sorted({*self.places} - {*self.active}))
        for row, remark in dict.fromkeys(self._remarks):
            self.note(out, remark, [row])


def or_zero(value: float) -> float:
    return 0.0 if isnan(value) else float(value)


def on_hand(found: NetworkPerformance) -> float:
    """Every unit on a shelf, at every site."""
    return found.on_hand + found.warehouse_on_hand + found.warehouse_set_aside


def items_of(rows: Columns, partial: bool) -> Iterator[Item]:
    """For rows that `in_order` has arranged."""
    edges = np.flatnonzero(np.diff(rows["item"], prepend=-1, append=-1)).tolist()
    return (Item(rows, start, stop, partial) for start, stop in pairwise(edges))


def in_order(rows: Columns) -> tuple[Columns, NDArray[np.int64]]:
    """Every column, with each item's rows together; and the order that undoes this."""
    count = len(rows["lam"])
    rows = dict.fromkeys(OPTIONAL, np.full(count, np.nan)) | {"item": np.arange(count)} | rows
    order = np.argsort(rows["item"], kind="stable")
    return {name: column[order] for name, column in rows.items()}, np.argsort(order)


def in_pieces(
    work: Callable[[Columns], Columns],
    rows: Columns,
    names: Sequence[str],
    executor: Executor | None,
    progress: Progress | None,
    real: bool = True,
) -> Columns:
    """The named columns that `work` gives, a piece at a time. No piece splits an item."""
    rows, back = in_order(rows)
    starts = np.flatnonzero(np.diff(rows["item"], prepend=-1))
    varies = np.any([rows[name] > 0 for name in VARIATION], axis=0)
    harder = varies | (np.bincount(rows["item"])[rows["item"]] > 1)
    effort = np.cumsum(np.where(harder & real, _HARDER, 1))
    size = 16 if real else 32_768  # the model alone runs on threads instead
    edges = starts[np.flatnonzero(np.diff((effort[starts] - 1) // size, prepend=-1))].tolist()
    pieces = [
        {name: column[start:stop] for name, column in rows.items()}
        for start, stop in pairwise([*edges, back.size])
    ]
    seconds = _SECONDS_EACH * real * float(effort.max(initial=0))
    results = run_all(work, pieces, executor, progress, seconds=seconds)
    results = results or [blank_columns(names, 0)]
    return {name: np.concatenate([one[name] for one in results])[back] for name in names}
