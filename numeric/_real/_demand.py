"""The distribution of X, a retailer's own demand between placing an order and receiving it.

Time is measured in mean demands at one retailer, so the lead times are a = λ L_R and b = λ L_w.
The warehouse's position j, in batches, is uniform on r_w/Q_R + 1 … (r_w + Q_w)/Q_R. Write
p(y; s) for the Poisson mass, and W(s) for all retailers' orders within s of this one.

For j ≥ 0 the batch was ordered j orders earlier, so the delay exceeds b − s if W(s) ≥ j:

    P(X > y) = P(Poisson(a) > y) + ∫₀ᵇ p(y; a + b − s) P(W(s) ≥ j) ds.

For j < 0 it is ordered −j orders later. Then X = Z + Poisson(a + b), where Z is the retailer's
own demand until then. Its demand y + 1 comes at s with density p(y; s), so with O(s) for the
other retailers' orders,

    P(Z > y) = ∫₀^∞ p(y; s) P(⌊y/Q_R⌋ + O(s) < −j) ds.

Where the second factor is 0 or 1 the integrals are Poisson tails. Gauss–Legendre panels cover
the rest. A panel's tables do not depend on j, so they serve every r_w.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import cache, lru_cache, partial
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._runtime import compiled, inlined
from ._counts import (
    Counts,
    add,
    demand_range,
    order_range,
    order_times,
    orders_in_windows,
    poisson,
    poissons,
)
from ._records import Parameters

# Each factor is a Poisson mixture of numbers in [0, 1], so at a complex mean v it is at most
# exp(|v| − Re v). If no √v changes by more than STEP over a panel, the Bernstein-ellipse bound
# puts the error, summed over y, below 1e-16 of the panel's length.
NODES, STEP = 32, 4.0

Integers = NDArray[np.int64]


class _Panel(NamedTuple):
    """Tables with a row for each node."""

    first_demand: int
    kernel: Floats  # the node's weight times p(y; ·)
    first_order: int
    medians: Integers
    sums: Floats  # running sums over j of P(orders ≥ j) − [j ≤ median]


@cache
def _rule() -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    return (nodes + 1) / 2, weights / 2


@compiled
def _accumulate(rows: Floats, medians: Integers) -> None:
    """Turn masses into a panel's `sums`, in place.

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
def _reached(sums: Floats, i: int, median: int, low: int, high: int) -> float:
    """The sum of P(orders ≥ j) over low < j ≤ high, at node i."""
    last = sums.shape[1] - 1
    rest: float = sums[i, min(max(high, 0), last)] - sums[i, min(max(low, 0), last)]
    return min(max(median - low, 0), high - low) + rest


@compiled
def _add_earlier(
    tail: Floats, kernel: Floats, medians: Integers, sums: Floats, low: int, high: int
) -> None:
    # Four nodes at a time: the search spends most of its time here, waiting for memory.
    for i in range(0, NODES, 4):
        w0 = _reached(sums, i, medians[i], low, high)
        w1 = _reached(sums, i + 1, medians[i + 1], low, high)
        w2 = _reached(sums, i + 2, medians[i + 2], low, high)
        w3 = _reached(sums, i + 3, medians[i + 3], low, high)
        if w0 + w1 + w2 + w3 > 1e-18:
            k0, k1, k2, k3 = kernel[i], kernel[i + 1], kernel[i + 2], kernel[i + 3]
            for y in range(k0.size):
                tail[y] += w0 * k0[y] + w1 * k1[y] + w2 * k2[y] + w3 * k3[y]


@compiled
def _add_later(
    tail: Floats,
    kernel: Floats,
    medians: Integers,
    sums: Floats,
    low: int,
    high: int,
    first: int,
    Q: int,
) -> None:
    for i in range(kernel.shape[0]):
        own, rest = first // Q, first % Q
        weight = high - low - _reached(sums, i, medians[i], low - own, high - own)
        for y in range(kernel.shape[1]):
            if rest == Q:
                own, rest = own + 1, 0
                weight = high - low - _reached(sums, i, medians[i], low - own, high - own)
            tail[y] += weight * kernel[i, y]
            rest += 1


def _earlier_edges(system: Parameters) -> list[float]:
    """Panel edges on [0, b], fine enough for both the system's demand N s and a + b − s."""
    a, b = system.lam * system.L_R, system.lam * system.L_w
    edges = [0.0]
    while (s := edges[-1]) < b:
        rising = (sqrt(system.N * s) + STEP) ** 2 / system.N
        falling = a + b - (sqrt(a + b - s) - STEP) ** 2 if a + b - s > STEP**2 else b
        edges.append(min(rising, falling, b))
    return edges


def _later_edge(system: Parameters, k: int) -> float:
    return (STEP * k) ** 2 / system.N


def _panel(system: Parameters, start: float, stop: float, earlier: bool) -> _Panel:
    nodes, weights = _rule()
    times = start + (stop - start) * nodes
    a, b = system.lam * system.L_R, system.lam * system.L_w
    means = a + (b - stop) + (stop - start) * nodes[::-1] if earlier else times
    first_demand, kernel = poissons(means)
    kernel *= ((stop - start) * weights)[:, None]
    first_order, sums = orders_in_windows(system.N - 1, earlier, system.Q_R, times)
    medians = np.empty(NODES, np.int64)
    _accumulate(sums, medians)
    return _Panel(first_demand, kernel, first_order, medians, sums)


def _raised(base: Counts, tail: Floats) -> Counts:
    """The distribution whose P(· > y) exceeds that of `base` by `tail`, which came from `_room`."""
    mass = np.zeros(tail.size + 1)
    mass[1:] = tail
    mass[:-1] -= tail
    mass[1 : base.mass.size + 1] += base.mass
    return Counts(base.first - 1, mass)


def _room(base: Counts, mean: float) -> Floats:
    """Zeros over every Poisson law from `base` up to this mean, with one spare at each end."""
    return np.zeros(demand_range(mean, mean)[1] + 3 - base.first)


_Panels = Callable[[float, float, bool], _Panel]


def _ordered_earlier(
    system: Parameters, panels: _Panels, edges: list[float], low: int, high: int
) -> Counts:
    """X, when j is uniform on `low` … `high` and not negative."""
    a, b = system.lam * system.L_R, system.lam * system.L_w
    soonest, latest = order_times(system.N, system.Q_R, low, high)
    start = bisect_right(edges, soonest) - 1
    stop = min(bisect_left(edges, latest), len(edges) - 1)
    base = poisson(a + (b - edges[stop]))
    tail = _room(base, a + (b - edges[start]))
    for k in range(start, stop):
        first, kernel, orders, medians, sums = panels(edges[k], edges[k + 1], True)
        part = tail[first + 1 - base.first :]
        _add_earlier(part, kernel, medians, sums, low - 1 - orders, high - orders)
    return _raised(base, tail / (high - low + 1))


def _ordered_later(system: Parameters, panels: _Panels, low: int, high: int) -> Counts:
    """X, when −j is uniform on `low` … `high` and positive."""
    soonest, latest = order_times(system.N, system.Q_R, low, high)
    start, stop = int(sqrt(system.N * soonest) / STEP), ceil(sqrt(system.N * latest) / STEP)
    base = poisson(_later_edge(system, start))
    tail = _room(base, _later_edge(system, stop))
    for k in range(start, stop):
        window = _later_edge(system, k), _later_edge(system, k + 1)
        first, kernel, orders, medians, sums = panels(*window, False)
        part = tail[first + 1 - base.first :]
        _add_later(part, kernel, medians, sums, low - 1 - orders, high - orders, first, system.Q_R)
    in_transit = poisson(system.lam * system.L_R + system.lam * system.L_w)
    return add(_raised(base, tail / (high - low + 1)), in_transit)


def never_late(system: Parameters) -> int:
    """An r_w, in batches, from which on the chance of any delay is negligible."""
    b = system.lam * system.L_w
    return order_range(system.N, system.Q_R, b, b)[1]


def lead_time_demand(system: Parameters, kept: int = 0) -> Callable[[int], Counts]:
    """The distribution of X as a function of r_w/Q_R. It keeps the last `kept` panels."""
    panels = lru_cache(kept)(partial(_panel, system))
    edges, batches, top = _earlier_edges(system), system.Q_w // system.Q_R, never_late(system)

    def demand(R: int) -> Counts:
        if top <= R:
            return poisson(system.lam * system.L_R)
        low, high = R + 1, R + batches
        if low >= 0:
            return _ordered_earlier(system, panels, edges, low, high)
        if high < 0:
            return _ordered_later(system, panels, -high, -low)
        earlier = _ordered_earlier(system, panels, edges, 0, high)
        later = _ordered_later(system, panels, 1, -low)
        first = min(earlier.first, later.first)
        mass = np.zeros(max(part.first + part.mass.size for part in (earlier, later)) - first)
        for part, share in ((earlier, (high + 1) / batches), (later, -low / batches)):
            mass[part.first - first :][: part.mass.size] += share * part.mass
        return Counts(first, mass)

    return demand
