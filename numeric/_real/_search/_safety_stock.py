"""Between safety stocks and whole reorder points: the paper's (3) and (4), in exact fractions.

In doubles, a lead-time demand such as 100 × 0.07 is not quite 7, and a budget could lose a unit.
"""

from fractions import Fraction
from functools import lru_cache
from math import floor
from typing import NamedTuple

from .._records import Layout


class MeanDemands(NamedTuple):
    """The mean demand in each lead time, by which a reorder point exceeds its safety stock."""

    warehouse: Fraction
    retailers: list[Fraction]  # at one retailer of each group
    total: Fraction  # over all sites


@lru_cache(256)
def _as_written(value: float) -> Fraction:
    """The number that was meant: 0.07 is 7/100 and 7/365 is itself, not the nearest double."""
    simple = Fraction(value).limit_denominator(10**5)
    return simple if float(simple) == value else Fraction(repr(value))


def mean_demands(layout: Layout) -> MeanDemands:
    groups = [(group, _as_written(group.customers.lam)) for group in layout.groups]
    warehouse = sum(group.count * lam for group, lam in groups) * _as_written(layout.L_w)
    each = [lam * _as_written(group.L_R) for group, lam in groups]
    retail = sum(group.count * mean for group, mean in zip(layout.groups, each, strict=True))
    return MeanDemands(warehouse, each, warehouse + retail)


def cost_cap(layout: Layout, budget: float) -> int:
    """The largest r_w + Σ r_R whose safety stock is within a budget."""
    demand = mean_demands(layout).total
    cap = floor(_as_written(budget) + demand)
    # A policy reports its budget rounded to a double, and that figure must be enough to buy it.
    return cap + 1 if float(cap + 1 - demand) <= budget else cap
