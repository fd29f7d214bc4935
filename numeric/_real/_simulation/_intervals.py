"""Estimates and 95% confidence intervals, from the tallies of independent replications."""

from collections.abc import Sequence
from dataclasses import fields
from math import exp, hypot, sqrt

import numpy as np

from ..._inputs import Floats
from .._records import Group, Layout, NetworkPerformance, Performance, RetailerPerformance
from . import _events as events

REPLICATIONS = 32
STUDENT = 2.0395134463964077  # the 97.5% point of Student's t with 31 degrees of freedom

_Estimate = tuple[float, float]  # a value and its half-width


def _ratio(amounts: Floats, bases: Floats, seen: Floats, episode: float) -> _Estimate:
    """The ratio of two totals, given each replication's share of both.

    Replications in which the measured event is never `seen` say nothing about its spread. As
    they come to dominate, the interval widens to three unseen episodes (the rule of three).
    """
    unseen = 3 * episode * float(np.mean(seen == 0)) ** 2
    if not bases.any():
        return 0.0, np.inf
    ratio = amounts.sum() / bases.sum()
    residuals = amounts - ratio * bases
    spread = np.std(residuals, ddof=1)
    error = spread / (bases.mean() * sqrt(REPLICATIONS))
    # Skewed replications make Student's interval too short. The Edgeworth expansion of its
    # coverage adds skewness² z (z⁴ + 2z² − 3)/(18 n) to the quantile, with z = 1.96.
    skewness = np.mean((residuals / spread) ** 3) if spread > 0 else 0.0
    quantile = STUDENT + 2.117 * skewness**2 / REPLICATIONS
    return float(ratio), hypot(quantile * error, unseen)


def _average(areas: Floats, times: Floats, episode: float) -> _Estimate:
    """A stock's mean over time. One that never moved, at 0 or at any level, showed no episode."""
    levels = areas / times
    still = (areas == 0) | np.isclose(levels, np.median(levels), rtol=1e-9, atol=0)
    return _ratio(areas, times, np.where(still, 0.0, 1.0), episode)


def _episode(groups: Sequence[Group], longest: float, run: float) -> tuple[float, float]:
    """A rare episode's share of a run, and how far it goes beyond one batch or one unit.

    It lasts up to a lead time, and is one standard deviation or one large order deep.
    """
    lam = sum(group.count * group.customers.lam for group in groups)
    variance = sum(group.count * group.customers.variance for group in groups)
    lump = max(min(group.customers.largest, 3 * group.customers.scale) for group in groups) - 1
    batch = max(group.Q_R for group in groups)
    return (longest + (batch + lump) / lam) / run, lump + sqrt(variance * longest)


def _rarity(groups: Sequence[Group], run: float, with_batches: bool) -> float:
    """The rule of three's factor for the largest orders, which a run may have seen too few of.

    Ordinary stock-outs would hide that. The orders that make up most of the variance come at the
    rate κ₂²/κ₄, in the cumulants of demand; a batch counts as an order of its size.
    """
    second = fourth = 0.0
    for group in groups:
        customers, Q = group.customers, float(group.Q_R if with_batches else 1)
        second += group.count * max(customers.variance, customers.lam * Q)
        fourth += group.count * max(customers.fourth_cumulant, customers.lam * Q**3)
    is_even = all(group.customers.largest == 1 for group in groups) and not with_batches
    return 0.0 if is_even else 3 * exp(-run / REPLICATIONS * second**2 / fourth) ** 2


def _widened(estimate: _Estimate, by: float) -> _Estimate:
    return estimate[0], hypot(estimate[1], by)


def estimates(
    layout: Layout, tallies: Floats, longest: float, demands: int
) -> tuple[NetworkPerformance, NetworkPerformance]:
    """The estimates, and their half-widths. `longest` is the longest lead time."""
    run, warehouse = demands / layout.arrivals, tallies[:, -1].T
    time, waited = warehouse[events.TIME], warehouse[events.WAITED]
    anywhere = _rarity(layout.kinds, run, with_batches=len(layout.kinds) > 1)

    def retail(groups: Sequence[Group], rows: Floats, places: int) -> list[_Estimate]:
        share, depth = _episode(groups, longest, run)
        wanted, served = rows[events.DEMANDED], rows[events.SERVED]
        # A large order, here or elsewhere, can hold back all that is demanded in a lead time.
        rare = share * max(anywhere, _rarity(groups, run, with_batches=False))
        starved = depth + longest * sum(group.count * group.customers.lam for group in groups)
        fill_rate = _ratio(served, wanted, np.minimum(served, wanted - served), share)
        found = [(fill_rate[0], min(_widened(fill_rate, rare)[1], 1.0))]
        for column in (events.BACKORDERS, events.ON_HAND):
            stock = _average(rows[column] / places, time, share * (1 + depth) / places)
            found.append(_widened(stock, rare * (1 + starved) / places))
        return found

    each = [retail([group], tallies[:, k].T, group.count) for k, group in enumerate(layout.groups)]
    fill_rate, *stocks = retail(layout.groups, tallies[:, :-1].sum(axis=1).T, 1)
    share, depth = _episode(layout.groups, longest, run)
    episode = share * (max(group.Q_R for group in layout.groups) + depth)
    rare = anywhere * (episode + share * longest * layout.lam)
    delay = _ratio(
        waited / layout.arrivals, warehouse[events.SHIPPED], waited, episode / layout.lam
    )
    tick = 2.0**-52 * run / REPLICATIONS  # of the clock, at the end of a replication
    held = (
        _widened(_average(x, time, episode), rare)
        for x in warehouse[[events.STORED, events.UNSHIPPED, events.SET_ASIDE]]
    )
    totals = [fill_rate, _widened(delay, rare / layout.lam + tick), *stocks, *held]

    def record(k: int) -> NetworkPerformance:
        names = (measure.name for measure in fields(Performance))
        retailers = tuple(RetailerPerformance(*(pair[k] for pair in one)) for one in each)
        values = {name: pair[k] for name, pair in zip(names, totals, strict=True)}
        return NetworkPerformance(**values, retailers=retailers)

    return record(0), record(1)
