"""What a retailer delivers at each of its reorder points, once r_w is chosen.

Its net stock is k − X, where k is uniform on r + 1 … r + `window` and independent of X. So the
stock on hand is E(k − X)⁺ and the backorders are E(X − k)⁺. A unit is met at once if k − X
exceeds the number of units before it in its customer's order.
"""

from bisect import bisect_left

import numpy as np

from ..._inputs import Floats
from ..._runtime import compiled
from .._records import Customers
from ._counts import Counts, add


@compiled
def _fill_rate(mass: Floats, r: float, Q: float) -> float:
    served = missed = 0.0
    for x in range(mass.size):
        late = min(max(x - r, 0.0), Q)
        served += mass[x] * (Q - late)
        missed += mass[x] * late
    # The smaller sum is the accurate one, and gives exactly 0 or 1 beyond the support.
    return max(served, 0.0) / Q if served < missed else 1 - max(missed, 0.0) / Q


@compiled
def _stock(mass: Floats, spacing: float, r: float, Q: float) -> tuple[float, float]:
    on_hand = backorders = 0.0
    for index in range(mass.size):
        x = index * spacing
        late = min(max(x - r, 0.0), Q)  # the positions k ≤ x
        on_hand += mass[index] * (Q - late) * (r - x + (Q + late + 1) / 2)
        backorders += mass[index] * late * (x - r - (late + 1) / 2)
    return max(on_hand, 0.0) / Q, max(backorders, 0.0) / Q


def stock(X: Counts, r: int, window: int, spacing: int = 1) -> tuple[float, float]:
    """The mean stock on hand and backorders, against a shortfall of `spacing` times X."""
    return _stock(X.mass, float(spacing), float(r - spacing * X.first), float(window))


def _below(X: Counts, window: int, length: int) -> Floats:
    """P(X < k), for `length` reorder points from the last at which it is 0."""
    mass = np.zeros(length)
    mass[1 : X.mass.size + 1] = X.mass[: length - 1]
    mass[window:] -= mass[: max(length - window, 0)].copy()
    return np.cumsum(np.cumsum(mass)) / window


class Outlook:
    """One retailer under one r_w."""

    def __init__(self, X: Counts, window: int, customers: Customers) -> None:
        self.X, self.window = X, window
        self._ahead = X if customers.largest == 1 else add(X, Counts(0, customers.place))
        # From a reorder point that holds no stock to one that meets all demand.
        self.points = range(X.first - window, X.first + self._ahead.mass.size)

    def fill_rate(self, r: int) -> float:
        return _fill_rate(self._ahead.mass, float(r - self.X.first), float(self.window))

    def stock(self, r: int) -> tuple[float, float]:
        """The mean stock on hand and backorders."""
        return stock(self.X, r, self.window)

    def needed(self, level: float, among: range | None = None) -> int:
        """The least reorder point that reaches a fill rate in (0, 1]; in `among` if one does."""
        among = among or self.points
        index = bisect_left(among, level, key=self.fill_rate)
        return among[index] if index < len(among) else self.needed(level)

    def curves(self) -> tuple[Floats, Floats]:
        """The fill rate and the stock on hand at each of `points`."""
        length = len(self.points)
        fill_rates = np.clip(_below(self._ahead, self.window, length), 0, 1)
        return fill_rates, np.maximum(np.cumsum(_below(self.X, self.window, length)), 0)
