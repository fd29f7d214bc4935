"""The integrals of `_shortfall` over one stretch of time, by Gauss–Legendre quadrature.

A panel's tables do not depend on the warehouse's position, so they serve every r_w.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from ..._runtime import compiled, inlined, is_ready
from .._records import Group
from ._distributions import Distribution, convolve, demands, transform_size
from ._orders import WindowOrders
from ._quadrature import NODES, nodes

# Within these limits `_by_table` was measured to be quicker than `_by_transforms`.
_MOST_TABLE_SIZES, _MOST_TABLE_GROWTH = 400, 12
_TAPS = 8  # the terms of a convolution that one pass over a row adds
_NEGLIGIBLE = 1e-18  # a chance of waiting so small that its nodes are skipped

Integers = NDArray[np.int64]
# A panel is called as panel(tail, origin, levels). It adds its part of the integral to `tail`, in
# which entry n is for y = origin + n, once for each level k of the warehouse's position. A row
# (low, high, n) of `levels` counts each k with low < k ≤ high n times.
Panel = Callable[[Floats, int, Integers], None]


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
def _chance_reached(sums: Floats, medians: Integers, i: int, levels: Integers, shift: int) -> float:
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
    """Add each node's row of the first integral, weighted by the chance that the batch waits."""
    # A search spends most of its time here, waiting for memory, so take four nodes at a time.
    for i in range(0, NODES, 4):
        w0 = _chance_reached(sums, medians, i, levels, shift)
        w1 = _chance_reached(sums, medians, i + 1, levels, shift)
        w2 = _chance_reached(sums, medians, i + 2, levels, shift)
        w3 = _chance_reached(sums, medians, i + 3, levels, shift)
        if w0 + w1 + w2 + w3 > _NEGLIGIBLE:
            k0, k1, k2, k3 = kernel[i], kernel[i + 1], kernel[i + 2], kernel[i + 3]
            for y in range(k0.size):
                tail[y] += w0 * k0[y] + w1 * k1[y] + w2 * k2[y] + w3 * k3[y]


@compiled
def _add_later(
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
    """Add each node's row of the second integral, whose weight changes with each own batch."""
    count = 0
    for row in range(levels.shape[0]):
        count += levels[row, 2] * (levels[row, 1] - levels[row, 0])
    for i in range(NODES):
        own_lots, rest = first // Q * lots, first % Q
        weight = count - _chance_reached(sums, medians, i, levels, shift + own_lots)
        for y in range(kernel.shape[1]):
            if rest == Q:
                own_lots, rest = own_lots + lots, 0
                weight = count - _chance_reached(sums, medians, i, levels, shift + own_lots)
            tail[y] += weight * kernel[i, y]
            rest += 1


def is_compiled() -> bool:
    """Whether the evaluator's loops have been compiled, to judge by one of them."""
    return is_ready(_add_later)


@compiled
def _chances_reached(
    sums: Floats, medians: Integers, levels: Integers, shifts: Integers, out: Floats
) -> None:
    """Fill `out` with `_chance_reached`, for each node and each shift."""
    for i in range(NODES):
        for n in range(shifts.size):
            out[i, n] = _chance_reached(sums, medians, i, levels, shifts[n])


def _order_tables(
    windows: WindowOrders, kind: Group, times: Floats, with_own: bool
) -> tuple[int, Floats, Integers]:
    """The fewest orders in these windows, and the tables that `_chance_reached` reads."""
    (first, sums), medians = windows.orders(kind, times, with_own), np.empty(NODES, np.int64)
    _accumulate(sums, medians)
    return first, sums, medians


def earlier_panel(
    windows: WindowOrders, kind: Group, start: float, stop: float, after: Distribution
) -> Panel:
    """The first integral, over windows that begin `start` to `stop` before the order.

    `after` has the demand that follows the order, for each node.
    """
    times, weights = nodes(start, stop)
    build = _one_unit_each if kind.customers.largest_order == 1 else _any_sizes
    return build(windows, kind, times, Distribution(after.first, after.mass * weights[:, None]))


def _one_unit_each(windows: WindowOrders, kind: Group, times: Floats, after: Distribution) -> Panel:
    """A panel for customers who take one unit, so that w = e = 0.

    The retailer's own orders are then simply added to the others'.
    """
    (fewest, sums, medians), (first, kernel) = (
        _order_tables(windows, kind, times, with_own=True),
        after,
    )
    kernel *= kind.customers.lam
    shift = fewest + kind.Q_R // windows.layout.lot - 1

    def add(tail: Floats, origin: int, levels: Integers) -> None:
        _add_earlier(tail[first - origin :], kernel, sums, medians, levels, shift)

    return add


def fits_a_table(sizes: int, batches: float, units: float) -> bool:
    """Whether `_by_table` suits so many order sizes, and values of batches and of units."""
    return sizes <= _MOST_TABLE_SIZES and batches * sizes <= _MOST_TABLE_GROWTH * units


def _any_sizes(windows: WindowOrders, kind: Group, times: Floats, after: Distribution) -> Panel:
    """A panel for customers who take any number of units.

    The chance of waiting depends on w and D(s) only through the batches that they make up.
    """
    fewest, sums, medians = _order_tables(windows, kind, times, with_own=False)
    sizes, lots = kind.customers.largest_order, kind.Q_R // windows.layout.lot
    before = demands(kind.customers, times)
    batches = np.arange(before.first, before.first + before.mass.shape[1] + sizes - 1) // kind.Q_R
    shifts = fewest + lots * (np.arange(batches[0], batches[-1] + 1) + 1) - 1
    is_small = fits_a_table(sizes, shifts.size, batches.size)
    summed = (_by_table if is_small else _by_transforms)(kind, before, batches, after.mass)
    first = after.first

    def add(tail: Floats, origin: int, levels: Integers) -> None:
        waits = np.empty((NODES, shifts.size))
        _chances_reached(sums, medians, levels, shifts, waits)
        by_y = summed(waits)
        tail[first - origin :][: by_y.size] += by_y

    return add


def _over_w(kind: Group) -> Callable[[Floats], Floats]:
    """A function that sums values at each w with the weights ν(w + e + 1), for each e."""
    sizes, size = kind.customers.largest_order, transform_size(2 * kind.customers.largest_order)
    rates = np.fft.rfft(kind.customers.size_rates, size)
    return lambda by_w: np.fft.irfft(np.fft.rfft(by_w, size).conj() * rates, size)[..., :sizes]


def _by_transforms(
    kind: Group, before: Distribution, batches: Integers, after: Floats
) -> Callable[[Floats], Floats]:
    """The sums over D(s), over w and over e, as two correlations and a convolution."""
    sizes, over_w, columns = kind.customers.largest_order, _over_w(kind), batches - batches[0]
    length = after.shape[1] + sizes - 1
    size = transform_size(max(batches.size, length))
    over_before, over_after = np.fft.rfft(before.mass, size).conj(), np.fft.rfft(after, size)

    def summed(waits: Floats) -> Floats:
        by_w = np.fft.irfft(np.fft.rfft(waits[:, columns], size) * over_before, size)[:, :sizes]
        by_y = np.einsum("ij,ij->j", np.fft.rfft(over_w(by_w), size), over_after)
        return np.fft.irfft(by_y, size)[:length]

    return summed


@compiled
def _convolve_nodes(waits: Floats, table: Floats, padded: Floats, by_y: Floats) -> None:
    """Add each node's weights over e, convolved with its row of `padded`, eight taps at a time.

    A product of matrices is no quicker, and its threads would compete with our workers.
    """
    w = np.empty(table.shape[2])
    for i in range(NODES):
        if waits[i].max() < _NEGLIGIBLE:
            continue
        w[:] = 0
        for b in range(table.shape[1]):
            for e in range(w.size):
                w[e] += waits[i, b] * table[i, b, e]
        x = padded[i]
        for e in range(0, w.size, _TAPS):
            w0, w1, w2, w3, w4, w5, w6, w7 = w[e : e + _TAPS]
            out = by_y[e:]
            for y in range(x.size - _TAPS + 1):
                early = (w7 * x[y] + w6 * x[y + 1]) + (w5 * x[y + 2] + w4 * x[y + 3])
                late = (w3 * x[y + 4] + w2 * x[y + 5]) + (w1 * x[y + 6] + w0 * x[y + 7])
                out[y] += early + late


def _by_table(
    kind: Group, before: Distribution, batches: Integers, after: Floats
) -> Callable[[Floats], Floats]:
    """The same sums, but with those over D(s) and w tabulated for each number of batches."""
    below = np.cumsum(np.pad(before.mass, ((0, 0), (1, 0))), axis=1)
    starts = kind.Q_R * np.arange(batches[0], batches[-1] + 2) - before.first
    edges = np.clip(
        starts[:, None] - np.arange(kind.customers.largest_order), 0, below.shape[1] - 1
    )
    sizes, by_e = kind.customers.largest_order, _over_w(kind)(np.diff(below[:, edges], axis=1))
    table = np.zeros((*by_e.shape[:2], sizes + -sizes % _TAPS))
    table[..., :sizes] = by_e
    padded, length = np.pad(after, ((0, 0), (_TAPS - 1, _TAPS - 1))), after.shape[1] + sizes - 1

    def summed(waits: Floats) -> Floats:
        by_y = np.zeros(length + _TAPS)
        _convolve_nodes(waits, table, padded, by_y)
        return by_y[:length]

    return summed


def later_panel(windows: WindowOrders, kind: Group, start: float, stop: float) -> Panel:
    """The second integral, over windows that end `start` to `stop` after the order."""
    (times, weights), customers = nodes(start, stop), kind.customers
    first, kernel = demands(customers, times)
    if customers.largest_order > 1:
        kernel = convolve(kernel, customers.units_before)
    kernel *= (customers.lam * weights)[:, None]
    fewest, sums, medians = _order_tables(windows, kind, times, with_own=False)
    Q, lots = kind.Q_R, kind.Q_R // windows.layout.lot

    def add(tail: Floats, origin: int, levels: Integers) -> None:
        part = tail[first - origin :]
        _add_later(part, kernel, sums, medians, levels, fewest, first, Q, lots)

    return add
