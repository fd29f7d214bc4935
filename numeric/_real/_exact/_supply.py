"""The warehouse's lead time in panels, and a retailer's demand in what is left of it.

Where the lead time L varies, `_shortfall`'s integral is averaged over it. L enters only through
the demand after the order, so that becomes ∫₀^∞ f(s + u) P(D(L_R + u) = y) du, for L's density f.
"""

from bisect import bisect_left, bisect_right
from functools import lru_cache
from itertools import pairwise
from math import sqrt

import numpy as np

from ..._inputs import Floats
from .._records import Group, Layout
from ._distributions import Distribution, demand, demands, mix
from ._orders import WindowOrders, lead_time_orders
from ._quadrature import STEP, next_edge, nodes

_INSTANT = 1e-13  # a time, in mean gaps between customers, that no result can tell from 0
_GRADING = 8  # a panel's length over its distance from 0, where a gamma density is singular


class Supply:
    """A constant L_w, cut into panels at `edges`."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self.edges = layout, [0.0]
        while self.edges[-1] < layout.supply_time.longest:
            self.edges.append(min(self._next_edge(self.edges[-1]), layout.supply_time.longest))

    def _next_edge(self, s: float) -> float:
        """The end of a panel from s, short enough for the demand before and after the order."""
        layout = self._layout
        busiest = max(kind.customers.arrival_rate for kind in layout.kinds)
        left = sqrt(busiest * (min(kind.fixed_time for kind in layout.kinds) + (layout.L_w - s)))
        falling = s + STEP * (2 * left - STEP) / busiest if left > STEP else layout.L_w
        return min(next_edge(s, layout.arrival_rate), falling)

    def longest_after(self, kind: Group, edge: int) -> float:
        """The longest time from this edge until a shipment could be on the shelf."""
        return kind.fixed_time + (self.edges[-1] - self.edges[edge])

    def after_edge(self, kind: Group, edge: int) -> Distribution:
        """The demand from this edge until a shipment could be on the shelf."""
        return demand(kind.customers, self.longest_after(kind, edge))

    def after_nodes(self, kind: Group, panel: int) -> Distribution:
        """The same from each node of a panel, times the chance that the lead time lasts to it."""
        since_start = nodes(0, self.edges[panel + 1] - self.edges[panel])[0]
        return demands(kind.customers, self.longest_after(kind, panel + 1) + since_start[::-1])

    def orders(self) -> Distribution:
        """The lots that the warehouse is asked for in one lead time."""
        return lead_time_orders(self._layout)


class VariableSupply(Supply):
    """An L_w of the gamma law. The same panels serve for s and for u.

    Any mass that the quadrature leaves out is that of times too short to matter, and goes to 0.
    """

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self._panels = panels = [nodes(*ends) for ends in pairwise(self.edges)]
        self._demands = lru_cache(2 * len(panels))(
            lambda kind, k: demands(kind.customers, kind.fixed_time + panels[k][0])
        )

    def _next_edge(self, s: float) -> float:
        """The density has the form of a Poisson probability, for a rate of 1/scale."""
        law, rate = self._layout.supply_time, self._layout.arrival_rate
        soonest = max(s, law.shortest, _INSTANT / rate)  # of the times s + u that have any density
        length = min(next_edge(soonest, 1 / law.scale) - soonest, _GRADING * soonest)
        return min(next_edge(s, rate), s + length)

    def _after(self, kind: Group, times: Floats) -> Distribution:
        """The demand after an order at each of these times s, averaged over the time u left."""
        law, parts = self._layout.supply_time, []
        start = max(bisect_right(self.edges, law.shortest - times[-1]) - 1, 0)
        for k in range(start, max(bisect_left(self.edges, law.longest - times[0]), 1)):
            (u, weights), (first, rows) = self._panels[k], self._demands(kind, k)
            parts.append(Distribution(first, (law.density(times[:, None] + u) * weights) @ rows))
        return mix(parts, [1] * len(parts))

    def longest_after(self, kind: Group, edge: int) -> float:
        return kind.fixed_time + self.edges[-1]

    def after_edge(self, kind: Group, edge: int) -> Distribution:
        first, (later,) = self._after(kind, np.array(self.edges[edge : edge + 1]))
        at_once = demand(kind.customers, kind.fixed_time)
        return mix([Distribution(first, later), at_once], [1, 1 - later.sum()])

    def after_nodes(self, kind: Group, panel: int) -> Distribution:
        return self._after(kind, self._panels[panel][0])

    def orders(self) -> Distribution:
        law, windows, parts = self._layout.supply_time, WindowOrders(self._layout), []
        for times, weights in self._panels[bisect_right(self.edges, law.shortest) - 1 :]:
            first, rows = windows.all_orders(times)
            parts.append(Distribution(first, (law.density(times) * weights) @ rows))
        rest = 1 - sum(part.mass.sum() for part in parts)
        return mix([*parts, Distribution(0, np.array([rest]))], [1] * (len(parts) + 1))


def supply_of(layout: Layout) -> Supply:
    return VariableSupply(layout) if layout.supply_time.varies else Supply(layout)
