"""The distribution of X, by which a retailer's stock falls short of its inventory position.

Follow the batch whose order was set off by the unit demanded y units ago: X > y if that batch
has not arrived. Let the customer who set it off take w units before that one and e after it, as
customers do at the rate ν(w + e + 1). Count orders in lots, the greatest common divisor of the
batches, with q lots in this retailer's batch. The warehouse's position, one L_w before shipping,
is uniform and independent of the demand; let it hold k whole lots.

Write D(s) for the retailer's demand in a time s, and O(s) for the other retailers' orders. If
k ≥ 0, a batch ordered s after that moment waits when earlier orders leave too little for it:

    P(X > y) = P(D(L_R) > y) + ∫₀^L_w Σ ν(w + e + 1) P(e + D(L_R + L_w − s) = y)
                                      · P(q ⌊(w + D(s))/Q_R⌋ + O(s) + q > k) ds.

If k < 0, the last −k lots ordered before that moment wait too. Then X = Z + D(L_R + L_w), where

    P(Z > y) = ∫₀^∞ Σ ν(w + e + 1) P(e + D(s) = y) · P(q ⌊y/Q_R⌋ + O(s) < −k) ds.

Where the second factor is 0 or 1, an integral is a tail of D. Panels cover the rest.
The code calls the first integral `earlier` and the second `later`, since the first has the orders
placed earlier than the batch, and the second has those placed later.

Here L_R is a retailer's `fixed_time`. The demand in any more of it is independent, and is added.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import lru_cache
from math import ceil, sqrt

import numpy as np

from .._records import Group, Layout
from ._cached_method import cached_method
from ._distributions import Distribution, add, demand, mix
from ._orders import WindowOrders
from ._panels import Integers, Panel, earlier_panel, later_panel
from ._quadrature import STEP
from ._ranges import demanded, ordered
from ._supply import Supply

# How many of `WindowOrders`' products stay in memory. Each is no larger than a panel.
_LEAST_PRODUCTS, _MOST_PRODUCTS = 64, 512
_DEMANDS_PER_KIND = 8  # that stay in memory


def least_R_without_delay(layout: Layout) -> int:
    """An r_w, in steps, from which on the chance of any delay is negligible."""
    if layout.L_w == 0:
        return -1
    return ordered(layout.kinds).support(0, layout.supply_time.longest, layout.step)[1]


def _levels(low: int, high: int, steps: int) -> Integers:
    """The values of ⌊j/steps⌋ for j in `low` … `high`, as rows of a panel's `levels`."""
    first, last = low // steps, high // steps
    if steps == 1 or first == last:
        return np.array([[first - 1, last, (high - low + 1) // (last - first + 1)]])
    head, end = (first + 1) * steps - low, high + 1 - last * steps
    return np.array([[first - 1, first, head], [first, last - 1, steps], [last - 1, last, end]])


class Shortfalls:
    """X under whole shipments, for each kind of retailer and r_w."""

    def __init__(self, layout: Layout, supply: Supply, cache_size: int) -> None:
        self._layout, self._supply, self._R_without_delay = (
            layout,
            supply,
            least_R_without_delay(layout),
        )
        self._windows = WindowOrders(layout, max(_LEAST_PRODUCTS, min(cache_size, _MOST_PRODUCTS)))
        self._panel = cached_method(self._build, cache_size)
        memory = lru_cache(_DEMANDS_PER_KIND * len(layout.kinds) if cache_size else 0)
        self._demand = memory(lambda kind, time: demand(layout.kinds[kind].customers, time))
        self._after = memory(lambda kind, edge: supply.after_edge(layout.kinds[kind], edge))

    def __call__(self, kind: int, R: int) -> Distribution:
        """X at a retailer of `layout.kinds[kind]`, when r_w is R steps."""
        layout, group = self._layout, self._layout.kinds[kind]
        if self._R_without_delay <= R:
            return self._demand(kind, group.fixed_time)
        steps, positions = layout.lot // layout.step, layout.Q_w // layout.step
        low, high = R + 1, R + positions
        parts, shares = [], []
        if high >= 0:
            parts.append(self._ordered_earlier(kind, _levels(max(low, 0), high, steps)))
            shares.append((high + 1 - max(low, 0)) / positions)
        if low < 0:  # −⌊j/steps⌋ = ⌊(steps − 1 − j)/steps⌋
            levels = _levels(steps - 1 - min(high, -1), steps - 1 - low, steps)
            parts.append(self._ordered_later(kind, levels))
            shares.append((min(high, -1) + 1 - low) / positions)
        return mix(parts, shares)

    def _later_edge(self, k: int) -> float:
        return (STEP * k) ** 2 / self._layout.arrival_rate

    def _build(self, kind: int, k: int, earlier: bool) -> Panel:
        group = self._layout.kinds[kind]
        if earlier:
            start, stop = self._supply.edges[k : k + 2]
            after = self._supply.after_nodes(group, k)
            return earlier_panel(self._windows, group, start, stop, after)
        return later_panel(self._windows, group, self._later_edge(k), self._later_edge(k + 1))

    def _uncertain_times(self, group: Group, levels: Integers) -> tuple[float, float]:
        """The times between which the orders may or may not have reached these levels."""
        lot = self._layout.lot
        least = lot * (int(levels[0, 0]) + 2) - group.Q_R - (group.customers.largest_order - 1)
        return self._windows.flow.times(least, lot * int(levels[-1, 1]))

    def _ordered_earlier(self, kind: int, levels: Integers) -> Distribution:
        """X by the first integral, for levels k ≥ 0."""
        group, edges = self._layout.kinds[kind], self._supply.edges
        soonest, latest = self._uncertain_times(group, levels)
        start = bisect_right(edges, soonest) - 1
        stop = min(bisect_left(edges, latest), len(edges) - 1)
        longest = self._supply.longest_after(group, start)
        panels = (self._panel(kind, k, earlier=True) for k in range(start, stop))
        return _integrate(group, self._after(kind, stop), longest, panels, levels)

    def _ordered_later(self, kind: int, levels: Integers) -> Distribution:
        """X by the second integral. The levels are those of −k, for k < 0."""
        group, rate = self._layout.kinds[kind], self._layout.arrival_rate
        soonest, latest = self._uncertain_times(group, levels)
        start, stop = int(sqrt(rate * soonest) / STEP), ceil(sqrt(rate * latest) / STEP)
        panels = (self._panel(kind, k, earlier=False) for k in range(start, stop))
        base = self._demand(kind, self._later_edge(start))
        Z = _integrate(group, base, self._later_edge(stop), panels, levels)
        return add(Z, self._after(kind, 0))


def _integrate(
    group: Group, base: Distribution, longest: float, panels: Iterable[Panel], levels: Integers
) -> Distribution:
    """The distribution whose P(· > y) is that of `base`, plus the panels' mean integral."""
    last = demanded(group.customers).support(longest, longest)[1] + group.customers.largest_order
    origin = base.first - 1  # a spare entry at each end
    tail = np.zeros(last + 1 - origin)
    for panel in panels:
        panel(tail, origin, levels)
    tail /= sum(n * (high - low) for low, high, n in levels.tolist())
    mass = np.zeros(tail.size + 1)
    mass[1:] = tail
    mass[:-1] -= tail
    mass[1 : base.mass.size + 1] += base.mass
    return Distribution(origin, mass)
