"""Rows of a table as items, and work on them in pieces.

Rows come as checked columns: the six parameters, and any of `OPTIONAL`, where NaN is a blank. Rows
that share a number in `item` are one network's retailers, and each repeats what they share. A row
whose `lam` is 0 may lack everything else.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import cached_property
from itertools import pairwise
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...symbolic._names import InputError
from .._real import (
    Customers,
    Group,
    Layout,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    arguments,
    optimize,
    with_deviation,
)
from .._workers import Progress, run_all

Columns = dict[str, NDArray[Any]]
OPTIONAL = ("sd", "budget", "target", "r_w", "r_R", "cost", "floor")
_WORDS = ("note", "status", "method", "best_method", "misses_target", "error")
_SECONDS_EACH, _HARDER = 0.005, 10  # for a row in the real system; lumps and networks take longer


def blank_columns(names: Sequence[str], count: int) -> Columns:
    return {
        name: np.full(count, "", object) if name in _WORDS else np.full(count, np.nan)
        for name in names
    }


class Item:
    """One row of identical retailers, or the rows of one network. `places` are its rows."""

    def __init__(self, rows: Columns, start: int, stop: int, partial: bool) -> None:
        self._rows, self._partial = rows, partial
        self.places = list(range(start, stop))
        self.active = [row for row in self.places if rows["lam"][row] > 0]
        self._remarks: dict[int, str] = {}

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
            N, lam, sd, L_R, Q_R = (
                float(self._rows[name][row]) for name in ("N", "lam", "sd", "L_R", "Q_R")
            )
            customers, remark = (Customers(lam), "") if isnan(sd) else with_deviation(lam, sd)
            if remark:
                self._remarks[row] = f"{remark}."
            groups.append(Group(customers, L_R, _lot("Q_R", Q_R), int(N)))
        Q_w = _lot("Q_w", self.shared("Q_w"))
        return Layout(tuple(groups), self.shared("L_w"), Q_w, self._partial)

    def optimum(self) -> NetworkPolicy:
        budget = self.shared("budget")
        return optimize(self.layout, self.each("target") if isnan(budget) else budget)

    def today(self) -> tuple[int, list[int]]:
        """The given reorder points, rounded down to the whole ones that order at the same times."""
        step = self.layout.step
        return int(self.shared("r_w") // step) * step, [int(r // 1) for r in self.each("r_R")]

    def empty_policy(self) -> tuple[float, NDArray[Any]]:
        """The highest reorder points that hold no stock: minus each batch, or −1."""
        Q_w, Q_R = self.shared("Q_w"), self._rows["Q_R"][self.places]
        return -np.ceil(np.fmax(Q_w, 1)), -np.ceil(np.fmax(Q_R, 1))

    def put_policy(
        self, out: Columns, r_w: float, r_R: Sequence[int] | None, found: NetworkPerformance | None
    ) -> None:
        """Write the policy to use. Rows without demand, or all if `r_R` is None, hold nothing."""
        out["best_r_w"][self.places], out["best_r_R"][self.places] = r_w, self.empty_policy()[1]
        if r_R is not None:
            out["best_r_R"][self.active] = r_R
        rates = [one.fill_rate for one in found.retailers] if found else 0
        out["best_real_fill_rate"][self.active] = rates

    def note(self, out: Columns, text: str, rows: Sequence[int] | None = None) -> None:
        for row in self.places if rows is None else rows:
            out["note"][row] = f"{out['note'][row]} {text}".lstrip()

    def explain(self, out: Columns) -> None:
        """Say where a row could not be taken at its word, or had no demand."""
        for row in self.places:
            if row not in self.active:
                self.note(out, "No demand, so nothing to hold.", [row])
            elif row in self._remarks:
                self.note(out, self._remarks[row], [row])


def _lot(name: str, value: float) -> int:
    if not value.is_integer():
        raise InputError(f"{name} must be a whole number of units, not {value:.15g}")
    return arguments.whole(name, int(value))


def simulated(
    item: Item, out: Columns, found: NetworkPerformance, column: str, search: str = "exact"
) -> None:
    """Label whatever was simulated, and put the half-widths of its fill rates in a column."""
    if search == "simulated":
        item.note(out, "Too large for an exact search, so r_w was chosen by simulation.")
    if isinstance(found, NetworkSimulation):
        out[column][item.active] = widths = [one.fill_rate for one in found.half_width.retailers]
        for row, width in zip(item.active, widths, strict=True):
            item.note(out, f"The fill rate is simulated, to ±{width:.2g} (95%).", [row])


def on_hand(found: NetworkPerformance) -> float:
    """At every site."""
    return found.on_hand + found.warehouse_on_hand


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
    harder = ~np.isnan(rows["sd"]) | (np.bincount(rows["item"])[rows["item"]] > 1)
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
