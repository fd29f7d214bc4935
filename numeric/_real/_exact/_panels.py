"""The integrals of `_shortfall` over one stretch of time, by Gauss–Legendre quadrature.

A panel's tables do not depend on the warehouse's position, so they serve every r_w.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from ..._runtime import compiled, inlined
from .._records import Group
from ._counts import Counts, convolve, demands, transform_size
from ._orders import Windows

# Each factor is a Poisson mixture of numbers in [0, 1], so at a complex mean v of customers it is
# at most exp(|v| − Re v). If no √v changes by more than STEP over a panel, the Bernstein-ellipse
# bound puts the error, summed over y, below 1e-16 of the panel's mean demand.
NODES, STEP = 32, 4.0

Integers = NDArray[np.int64]
# A panel takes `tail`, the y of its first entry, and `levels`. It adds its part of the integral to
# the tail, for each level k. A row (low, high, n) of `levels` counts each low < k ≤ high n times.
Panel = Callable[[Floats, int, Integers], None]


@cache
def _rule() -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    return (nodes + 1) / 2, weights / 2


@compiled
def _accumulate(rows: Floats, medians: Integers) -> None:
    """Turn masses into running sums over k of P(orders ≥ k) − [k ≤ median], in place.

    Taking out the step at the median keeps the sums small in both tails, where differences of
    plain running sums would cancel.
    """
    for i in range(rows.shape[0]):
        row = rows[i]
        median, below, total = 0, 0.0, 0.0
        while below + row[median] < 0.5:
            below += row[median]
            row[median] = total
            total -= below
            median += 1
        above = 0.0
        for k in range(row.size - 1, median, -1):
            above += row[k]
            row[k] = above
        row[median] = total
        for k in range(median + 1, row.size):
            total += row[k]
            row[k] = total
        medians[i] = median


@inlined
def _reached(sums: Floats, medians: Integers, i: int, levels: Integers, shift: int) -> float:
    """The sum of P(orders + shift ≥ k) over the levels, at node i."""
    total, last = 0.0, sums.shape[1] - 1
    for row in range(levels.shape[0]):
        low, high = levels[row, 0] - shift, levels[row, 1] - shift
        rest = sums[i, min(max(high, 0), last)] - sums[i, min(max(low, 0), last)]
        total += levels[row, 2] * (min(max(medians[i] - low, 0), high - low) + rest)
    return total


@compiled
def _add_earlier(
    tail: Floats, kernel: Floats, sums: Floats, medians: Integers, levels: Integers, shift: int
) -> None:
    # Four nodes at a time: the search spends most of its time here, waiting for memory.
    for i in range(0, NODES, 4):
        w0 = _reached(sums, medians, i, levels, shift)
        w1 = _reached(sums, medians, i + 1, levels, shift)
        w2 = _reached(sums, medians, i + 2, levels, shift)
        w3 = _reached(sums, medians, i + 3, levels, shift)
        if w0 + w1 + w2 + w3 > 1e-18:
            k0, k1, k2, k3 = kernel[i], kernel[i + 1], kernel[i + 2], kernel[i + 3]
            for y in range(k0.size):
                tail[y] += w0 * k0[y] + w1 * k1[y] + w2 * k2[y] + w3 * k3[y]


@compiled
def add_later(
    tail: Floats,
    kernel: Floats,
    sums: Floats,
    medians: Integers,
    levels: Integers,
    shift: int,
    first: int,
    Q: int,
    lots: int,
) -> None:
    count = 0
    for row in range(levels.shape[0]):
        count += levels[row, 2] * (levels[row, 1] - levels[row, 0])
    for i in range(NODES):
        own, rest = first // Q * lots, first % Q
        weight = count - _reached(sums, medians, i, levels, shift + own)
        for y in range(kernel.shape[1]):
            if rest == Q:
                own, rest = own + lots, 0
                weight = count - _reached(sums, medians, i, levels, shift + own)
            tail[y] += weight * kernel[i, y]
            rest += 1


@compiled
def _reached_at(
    sums: Floats, medians: Integers, levels: Integers, shifts: Integers, out: Floats
) -> None:
    for i in range(NODES):
        for n in range(shifts.size):
            same = n > 0 and shifts[n] == shifts[n - 1]
            out[i, n] = out[i, n - 1] if same else _reached(sums, medians, i, levels, shifts[n])


def _orders(
    windows: Windows, kind: Group, times: Floats, own: bool
) -> tuple[int, Floats, Integers]:
    """The fewest orders in these windows, and the tables that `_reached` reads."""
    (first, sums), medians = windows.orders(kind, times, own), np.empty(NODES, np.int64)
    _accumulate(sums, medians)
    return first, sums, medians


def earlier_panel(windows: Windows, kind: Group, start: float, stop: float) -> Panel:
    """The first integral, over windows that begin `start` to `stop` before the order."""
    (nodes, weights), span = _rule(), stop - start
    left = kind.L_R + (windows.layout.L_w - stop) + span * nodes[::-1]
    first, kernel = demands(kind.customers, left)
    kernel *= (span * weights)[:, None]
    build = _one_unit_each if kind.customers.largest == 1 else _any_sizes
    return build(windows, kind, start + span * nodes, Counts(first, kernel))


def _one_unit_each(windows: Windows, kind: Group, times: Floats, after: Counts) -> Panel:
    """Here w = e = 0, so the retailer's own orders are simply added to the others'."""
    (fewest, sums, medians), (first, kernel) = _orders(windows, kind, times, own=True), after
    kernel *= kind.customers.lam
    shift = fewest + kind.Q_R // windows.layout.lot - 1

    def add(tail: Floats, origin: int, levels: Integers) -> None:
        _add_earlier(tail[first - origin :], kernel, sums, medians, levels, shift)

    return add


def _any_sizes(windows: Windows, kind: Group, times: Floats, after: Counts) -> Panel:
    """The sums over D(s), over w and over e are two correlations and a convolution."""
    fewest, sums, medians = _orders(windows, kind, times, own=False)
    sizes, lots = kind.customers.largest, kind.Q_R // windows.layout.lot
    first, length = after.first, after.mass.shape[1] + sizes - 1
    least, before = demands(kind.customers, times)
    reach = before.shape[1] + sizes - 1
    shifts = fewest + lots * (np.arange(least, least + reach) // kind.Q_R + 1) - 1
    size = transform_size(max(reach, length, 2 * sizes))
    over_before, over_after = np.fft.rfft(before, size).conj(), np.fft.rfft(after.mass, size)
    over_sizes = np.fft.rfft(kind.customers.rates, size)

    def add(tail: Floats, origin: int, levels: Integers) -> None:
        waits = np.empty((NODES, reach))
        _reached_at(sums, medians, levels, shifts, waits)
        by_w = np.fft.irfft(np.fft.rfft(waits, size) * over_before, size)[:, :sizes]
        by_e = np.fft.irfft(np.fft.rfft(by_w, size).conj() * over_sizes, size)[:, :sizes]
        by_y = np.fft.irfft(np.einsum("ij,ij->j", np.fft.rfft(by_e, size), over_after), size)
        tail[first - origin :][:length] += by_y[:length]

    return add


def later_panel(windows: Windows, kind: Group, start: float, stop: float) -> Panel:
    """The second integral, over windows that end `start` to `stop` after the order."""
    (nodes, weights), span, customers = _rule(), stop - start, kind.customers
    times = start + span * nodes
    first, kernel = demands(customers, times)
    if customers.largest > 1:
        kernel = convolve(kernel, customers.place)
    kernel *= (customers.lam * span * weights)[:, None]
    fewest, sums, medians = _orders(windows, kind, times, own=False)
    Q, lots = kind.Q_R, kind.Q_R // windows.layout.lot

    def add(tail: Floats, origin: int, levels: Integers) -> None:
        part = tail[first - origin :]
        add_later(part, kernel, sums, medians, levels, fewest, first, Q, lots)

    return add
