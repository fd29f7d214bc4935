"""Where demands and orders have any mass, by Bernstein's and Hoeffding's inequalities."""

from collections.abc import Iterable
from math import ceil, sqrt
from typing import NamedTuple

from .._records import CUT, Customers, Group


class Flow(NamedTuple):
    """The units demanded or ordered as time goes by.

    `rate` and `variance` are for a unit of time, and `scale` is Bernstein's c. `slack` is how far
    the units ordered can be from the units demanded.
    """

    rate: float
    variance: float
    scale: float
    slack: float = 0.0

    def support(self, shortest: float, longest: float, lot: int = 1) -> tuple[int, int]:
        """The fewest and the most lots, in any time between these two."""
        spread = 2 * CUT * self.variance
        least = self.rate * shortest - sqrt(spread * shortest) - self.slack
        most = self.rate * longest + sqrt(spread * longest) + CUT * self.scale + self.slack
        return max(int(least / lot), 0), ceil(most / lot)

    def width(self, shortest: float, longest: float, lot: int = 1) -> int:
        first, last = self.support(shortest, longest, lot)
        return last - first + 1

    def times(self, least: float, most: float) -> tuple[float, float]:
        """The soonest time at which `least` units can be reached, and the latest for `most`."""
        # Solve v ± 2 half √v = units for the mean demand v.
        half = sqrt(CUT / 2 * self.variance / self.rate)
        early = sqrt(max(least - self.slack - CUT * self.scale, 0) + half**2) - half
        late = sqrt(max(most, 0) + self.slack + half**2) + half
        return early**2 / self.rate, late**2 / self.rate

    def without(self, customers: Customers) -> "Flow":
        """The orders of all retailers but one that has these customers."""
        rate, variance = self.rate - customers.lam, self.variance - customers.variance
        return Flow(max(rate, 0), max(variance, 0), self.scale, self.slack)


def demanded(customers: Customers) -> Flow:
    return Flow(customers.lam, customers.variance, customers.bernstein_scale)


def ordered(groups: Iterable[Group]) -> Flow:
    """What these retailers order together.

    Each rounds its demand by less than its Q_R. All but one do so independently and without
    bias, so Hoeffding's inequality bounds the sum.
    """
    rate = variance = scale = rounding = squares = largest = 0.0
    for group in groups:
        customers, count, Q = group.customers, group.count, group.Q_R
        rate += count * customers.lam
        variance += count * customers.variance
        scale, largest = max(scale, customers.bernstein_scale), max(largest, Q)
        rounding += count * (Q - 1)
        squares += count * Q**2
    return Flow(rate, variance, scale, min(rounding, largest + sqrt(squares * CUT / 2)))
