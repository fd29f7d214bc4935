"""What a retailer delivers at each of its reorder points, once r_w is chosen.

Its net stock is k − X, where X is the shortfall of `_shortfall`, and its inventory position k is
uniform on r + 1 … r + `window` and independent of X. So the stock on hand is E(k − X)⁺ and the
backorders are E(X − k)⁺. A unit is met at once if k − X exceeds the number of units before it in
its customer's order.
"""

from bisect import bisect_left

import numpy as np

from ..._inputs import Floats
from ..._runtime import compiled
from .._records import Customers
from ._distributions import Distribution, add, convolve


@compiled
def _fill_rate(mass: Floats, r: float, Q: float) -> float:
    """P(X < k), where X starts at 0 and k is uniform on r + 1 … r + Q."""
    served = missed = 0.0
    for x in range(mass.size):
        empty = min(max(x - r, 0.0), Q)  # the positions k ≤ x
        served += mass[x] * (Q - empty)
        missed += mass[x] * empty
    # The smaller sum is the accurate one, and gives exactly 0 or 1 beyond the support.
    return max(served, 0.0) / Q if served < missed else 1 - max(missed, 0.0) / Q


@compiled
def _stock(mass: Floats, spacing: float, r: float, Q: float) -> tuple[float, float]:
    on_hand = backorders = 0.0
    for index in range(mass.size):
        x = index * spacing
        empty = min(max(x - r, 0.0), Q)  # the positions k ≤ x
        on_hand += mass[index] * (Q - empty) * (r - x + (Q + empty + 1) / 2)
        backorders += mass[index] * empty * (x - r - (empty + 1) / 2)
    return max(on_hand, 0.0) / Q, max(backorders, 0.0) / Q


def stock(X: Distribution, r: int, window: int, spacing: int = 1) -> tuple[float, float]:
    """The mean stock on hand and backorders, against a shortfall of `spacing` times X."""
    return _stock(X.mass, float(spacing), float(r - spacing * X.first), float(window))


def _chances_below(X: Distribution, window: int, length: int) -> Floats:
    """P(X < k) at `length` rising reorder points, starting with the last at which it is 0."""
    mass = np.zeros(length)
    mass[1 : X.mass.size + 1] = X.mass[: length - 1]
    mass[window:] -= mass[: max(length - window, 0)].copy()
    return np.cumsum(np.cumsum(mass)) / window


class ServiceCurve:
    """One retailer's fill rate and stock as functions of its reorder point r, at a fixed r_w."""

    def __init__(self, X: Distribution, window: int, customers: Customers) -> None:
        self.X, self.window = X, window
        self._X_at_unit = X
        if customers.largest_order > 1:  # a unit also comes after some others in its own order
            self._X_at_unit = add(X, Distribution(0, customers.units_before))
        # These reorder points run from one that holds no stock to one that meets all demand.
        self.points = range(X.first - window, X.first + self._X_at_unit.mass.size)

    def fill_rate(self, r: int) -> float:
        return _fill_rate(self._X_at_unit.mass, float(r - self.X.first), float(self.window))

    def stock(self, r: int) -> tuple[float, float]:
        """The mean stock on hand and backorders."""
        return stock(self.X, r, self.window)

    def backorders(self, r: int) -> float:
        return self.stock(r)[1]

    def least_r_R(self, level: float, among: range | None = None) -> int:
        """The least reorder point that reaches a fill rate in (0, 1].

        It looks first `among` some reorder points, and at all of them if none of those does.
        """
        among = among or self.points
        index = bisect_left(among, level, key=self.fill_rate)
        return among[index] if index < len(among) else self.least_r_R(level)

    def tabulate(self) -> tuple[Floats, Floats]:
        """The fill rate and the stock on hand at each of `points`."""
        length = len(self.points)
        fill_rates = np.clip(_chances_below(self._X_at_unit, self.window, length), 0, 1)
        return fill_rates, np.maximum(np.cumsum(_chances_below(self.X, self.window, length)), 0)


class ReserveCurve(ServiceCurve):
    """The curve of the reserve for the warehouse's own customers, who also take its free stock.

    While the warehouse has free stock no order waits, so a reserve with r ≥ −1 then holds all of
    its r + 1 units.
    """

    def __init__(self, X: Distribution, customers: Customers, more_than: Floats) -> None:
        """`more_than[m]` is the chance of more than m units of free stock."""
        super().__init__(X, 1, customers)
        # This is the share of units that only the free stock meets, for r = −1, 0, …
        self._from_free_stock = convolve(customers.units_before, more_than[::-1])[
            more_than.size - 1 :
        ]

    def _free_stock_share(self, r: int) -> float:
        return float(self._from_free_stock[r + 1]) if 0 <= r + 1 < self._from_free_stock.size else 0

    def fill_rate(self, r: int) -> float:
        return min(max(super().fill_rate(r) + self._free_stock_share(r), 0.0), 1.0)

    def tabulate(self) -> tuple[Floats, Floats]:
        fill_rates, stocks = super().tabulate()
        return np.clip(fill_rates + [self._free_stock_share(r) for r in self.points], 0, 1), stocks


def free_stock_tail(X: Distribution, r: int, window: int, count: int) -> Floats:
    """P(k − X > m), for each m below `count`."""
    at_most = np.cumsum(X.mass)
    sums = np.append(0, np.cumsum(at_most))  # sums[n] is Σ P(X < j), over j ≤ X.first + n
    low = np.clip(float(r - X.first) - np.arange(count), -window, at_most.size)

    def summed(ends: Floats) -> Floats:
        within: Floats = np.interp(ends, np.arange(sums.size), sums)
        return within + np.maximum(ends - at_most.size, 0)

    return (summed(low + window) - summed(low)) / window
