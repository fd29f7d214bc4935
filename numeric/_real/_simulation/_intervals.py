"""Estimates and 95% confidence intervals, from the tallies of independent replications.

An interval is Student's, widened for rare events that the run may have missed. Such an event, a
stock-out for instance, comes as an *episode* that can last for a whole lead time. By the rule of
three, a run that saw no episode is consistent with a mean of three.
"""

from collections.abc import Callable, Sequence
from math import exp, hypot, sqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..._inputs import Floats
from .._records import Group, Layout, NetworkPerformance, RetailerPerformance
from . import _events as events

REPLICATIONS = 32
STUDENT = 2.0395134463964077  # the 97.5% point of Student's t with 31 degrees of freedom
# Skewed replications make Student's interval too short. The Edgeworth expansion of its coverage
# adds skewness² z (z⁴ + 2z² − 3)/(18 n) to the quantile. This is that factor of z, for z = 1.96.
_EDGEWORTH = 2.117


class _Estimate(NamedTuple):
    value: float
    half_width: float

    def widened(self, by: float) -> "_Estimate":
        return _Estimate(self.value, hypot(self.half_width, by))


_Estimates = dict[str, _Estimate]  # by the name of the measure


def _ratio(amounts: Floats, bases: Floats, seen: Floats, episode: float) -> _Estimate:
    """The ratio of two totals, given each replication's share of both.

    Replications in which the measured event is never `seen` say nothing about its spread. As
    they come to dominate, the interval widens to three unseen episodes (the rule of three).
    """
    unseen = 3 * episode * float(np.mean(seen == 0)) ** 2
    if not bases.any():
        return _Estimate(0.0, np.inf)
    ratio = amounts.sum() / bases.sum()
    residuals = amounts - ratio * bases
    spread = np.std(residuals, ddof=1)
    error = spread / (bases.mean() * sqrt(REPLICATIONS))
    skewness = np.mean((residuals / spread) ** 3) if spread > 0 else 0.0
    quantile = STUDENT + _EDGEWORTH * skewness**2 / REPLICATIONS
    return _Estimate(float(ratio), hypot(quantile * error, unseen))


def _average(areas: Floats, times: Floats, episode: float) -> _Estimate:
    """A stock's mean over time. A replication in which it never moved saw no episode."""
    levels = areas / times
    still = (areas == 0) | np.isclose(levels, np.median(levels), rtol=1e-9, atol=0)
    return _ratio(areas, times, np.where(still, 0.0, 1.0), episode)


def _episode(groups: Sequence[Group], longest: float, run: float) -> tuple[float, float]:
    """A rare episode's share of a run, and how far it goes beyond one batch or one unit.

    It lasts up to a lead time, and is one standard deviation or one large order deep.
    """
    lam = sum(group.count * group.customers.lam for group in groups)
    variance = sum(group.count * group.customers.variance for group in groups)
    lump = (
        max(
            min(group.customers.largest_order, 3 * group.customers.bernstein_scale)
            for group in groups
        )
        - 1
    )
    batch = max(group.Q_R for group in groups)
    return (longest + (batch + lump) / lam) / run, lump + sqrt(variance * longest)


def _large_order_factor(groups: Sequence[Group], run: float, with_batches: bool) -> float:
    """The rule of three's factor for the largest orders, which a run may have seen too few of.

    Ordinary stock-outs would hide that. The orders that make up most of the variance come at the
    rate κ₂²/κ₄, in the cumulants of demand; a batch counts as an order of its size.
    """
    second = fourth = 0.0
    for group in groups:
        customers, Q = group.customers, float(group.Q_R if with_batches else 1)
        second += group.count * max(customers.variance, customers.lam * Q)
        fourth += group.count * max(customers.fourth_cumulant, customers.lam * Q**3)
    if not with_batches and all(group.customers.largest_order == 1 for group in groups):
        return 0.0
    return 3 * exp(-run / REPLICATIONS * second**2 / fourth) ** 2


class _Run(NamedTuple):
    """What all the estimates from one simulation share."""

    duration: float  # of all replications together, in the layout's unit of time
    longest: float  # lead time
    times: Floats  # each replication's duration, on the simulation's clock
    large_order_factor: float  # of the whole network


def _at_retailers(run: _Run, groups: Sequence[Group], tally: Floats, divisor: int) -> _Estimates:
    """The measures of some groups, with their stocks divided among `divisor` retailers."""
    share, depth = _episode(groups, run.longest, run.duration)
    # A large order, here or elsewhere, can hold back all that is demanded in a lead time.
    own_factor = _large_order_factor(groups, run.duration, with_batches=False)
    unseen = share * max(run.large_order_factor, own_factor)
    held_back = depth + run.longest * sum(group.count * group.customers.lam for group in groups)

    def stock(column: int) -> _Estimate:
        mean = _average(tally[column] / divisor, run.times, share * (1 + depth) / divisor)
        return mean.widened(unseen * (1 + held_back) / divisor)

    demanded, served = tally[events.DEMANDED], tally[events.SERVED]
    rarer_outcome = np.minimum(served, demanded - served)
    fill_rate = _ratio(served, demanded, rarer_outcome, share).widened(unseen)
    return {
        "fill_rate": _Estimate(fill_rate.value, min(fill_rate.half_width, 1.0)),
        "backorders": stock(events.BACKORDERS),
        "on_hand": stock(events.ON_HAND),
    }


def _at_warehouse(run: _Run, layout: Layout, tally: Floats) -> _Estimates:
    share, depth = _episode(layout.groups, run.longest, run.duration)
    episode = share * (max(group.Q_R for group in layout.groups) + depth)
    unseen = run.large_order_factor * (episode + share * run.longest * layout.lam)

    def stock(column: int) -> _Estimate:
        return _average(tally[column], run.times, episode).widened(unseen)

    waited, shipped = tally[events.WAITED], tally[events.SHIPPED]
    delay = _ratio(waited / layout.arrival_rate, shipped, waited, episode / layout.lam)
    # No delay is known more finely than the clock's resolution at the end of a replication.
    resolution = 2.0**-52 * run.duration / REPLICATIONS
    return {
        "delay": delay.widened(unseen / layout.lam + resolution),
        "warehouse_on_hand": stock(events.STORED),
        "warehouse_backorders": stock(events.UNSHIPPED),
        "warehouse_set_aside": stock(events.SET_ASIDE),
    }


def estimates(
    layout: Layout, tallies: Floats, longest: float, demands: int
) -> tuple[NetworkPerformance, NetworkPerformance]:
    """The estimates, and their half-widths. `longest` is the longest lead time."""
    duration, warehouse = demands / layout.arrival_rate, tallies[:, -1].T
    factor = _large_order_factor(layout.kinds, duration, with_batches=len(layout.kinds) > 1)
    run = _Run(duration, longest, warehouse[events.TIME], factor)
    each = [
        _at_retailers(run, [group], tallies[:, k].T, divisor=group.count)
        for k, group in enumerate(layout.groups)
    ]
    totals = _at_retailers(run, layout.groups, tallies[:, :-1].sum(axis=1).T, divisor=1)
    totals |= _at_warehouse(run, layout, warehouse)

    def record(part: Callable[[_Estimate], float]) -> NetworkPerformance:
        def parts(measures: _Estimates) -> dict[str, float]:
            return {name: part(estimate) for name, estimate in measures.items()}

        retailers = tuple(RetailerPerformance(**parts(one)) for one in each)
        return NetworkPerformance(**parts(totals), retailers=retailers)

    return record(attrgetter("value")), record(attrgetter("half_width"))
