"""Independent replications of a network's history.

Batches cut from one long run would be correlated: two retailers' order cycles drift apart only
over some Q_R² demands. Replications that each start in the steady state are independent.
"""

from collections.abc import Callable, Iterator, Sequence
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from ...._messages import Option, Refusal
from ..._inputs import LARGEST, Floats
from .._records import Fault, Layout, Limit, NetworkSimulation, TooLarge
from . import _events as events
from ._events import Integers
from ._intervals import REPLICATIONS, estimates

CHUNK = 1 << 15  # customers between returns to Python: their random numbers stay in cache
MOST_ORDERS = 2_000_000  # retailers plus outstanding orders, which sets the memory


class Plan(NamedTuple):
    """Each count is of customers."""

    longest: float  # the longest lead time, in the layout's unit of time
    needed: int  # to measure, over all replications
    warm_up: int  # of each replication
    ring: int  # a power of two above the orders that can be outstanding


def plan(layout: Layout, r_w: int) -> Plan:
    """How long a run must be, at this r_w or a higher one. Refuses one that is too large."""
    groups, size = layout.groups, layout.lam / layout.arrivals
    transit = max(group.fixed_time + group.variable_time for group in groups)
    transit, debt = transit + layout.supply.longest, max(-r_w, 0)
    squares = sum(group.count * group.customers.variance for group in groups) / layout.arrivals

    def customers_for(units: int) -> float:
        """So many surely take these units: each takes one or more, and they near their mean."""
        half = sqrt(20 * squares) / size
        return min(units, (half + sqrt(half**2 + units / size)) ** 2)

    lead = layout.arrivals * transit + customers_for(debt)
    batches = sum(group.count * group.Q_R for group in groups)
    # A customer sets off at most one order, and an order is at least the smallest batch.
    smallest = min(group.Q_R / group.customers.largest for group in groups)
    orders = layout.N + lead / max(smallest, 1)
    if orders > MOST_ORDERS:
        raise TooLarge(Limit.ORDERS(limit=MOST_ORDERS, value=orders))
    needed = REPLICATIONS * max(ceil(2 * (lead + (layout.Q_w + batches) / size)), 100)
    if needed > LARGEST:
        raise TooLarge(Limit.CYCLES(limit=LARGEST, value=needed))
    # The state depends only on the positions one lead time ago and on the demands since, so
    # after that long it is exactly stationary. The margins fail with probability below e⁻⁴⁰.
    warm_up = ceil(lead + 9 * sqrt(lead) + 27) + (ceil(customers_for(batches)) if r_w < 0 else 0)
    ring = 1 << ceil(orders + (18 * sqrt(lead) + 108) / max(smallest, 1)).bit_length()
    return Plan(transit + debt / layout.lam, needed, warm_up, ring)


def _drawing(
    layout: Layout, rng: np.random.Generator
) -> Callable[[int], tuple[Integers, Integers]]:
    """A source of customers: the retailer that each visits, and the units that each takes."""
    rows, first = [], 0
    for group in layout.groups:
        customers, theta = group.customers, 1 - 1 / group.customers.lumpiness
        for size, chance in customers.sizes:
            rows.append(
                (first, group.count, size, theta, group.count * customers.arrivals * chance)
            )
        first += group.count
    firsts, counts, sizes, thetas, rates = map(np.array, zip(*rows, strict=True))
    edges = np.cumsum(rates)[:-1] / rates.sum()
    same = np.full(CHUNK, sizes[0])

    def draw(count: int) -> tuple[Integers, Integers]:
        if len(rows) == 1:
            visited = rng.integers(layout.N, size=count)
            return visited, rng.logseries(thetas[0], count) if thetas[0] else same[:count]
        row = np.searchsorted(edges, rng.random(count), side="right")
        visited = firsts[row] + rng.integers(counts[row]) if counts.max() > 1 else firsts[row]
        return visited, sizes[row] * rng.logseries(thetas[row]) if thetas.any() else sizes[row]

    return draw


class Stretch(NamedTuple):
    """Some customers of one replication: whom they visited, and the net stock that they found."""

    is_measured: bool
    visited: Integers
    found: Floats


def history(
    layout: Layout,
    policy: tuple[int, Sequence[int]],
    planned: Plan,
    demands: int,
    seed: int,
    tallies: Floats,
) -> Iterator[Stretch]:
    """Run every replication, and add what is measured in each to its tally."""
    rng = np.random.default_rng(seed)
    draw, discarded, found = _drawing(layout, rng), np.zeros_like(tallies[0]), np.empty(CHUNK)
    varies = layout.supply.varies or any(group.transit.varies for group in layout.groups)
    for k in range(REPLICATIONS):
        state = events.start(layout, *policy, planned.ring, CHUNK, rng)
        for is_measured in (False, True):
            length = (demands + k) // REPLICATIONS if is_measured else planned.warm_up
            for done in range(0, length, CHUNK):
                gaps = rng.standard_exponential(min(CHUNK, length - done))
                visited, sizes = draw(gaps.size)
                tally = tallies[k] if is_measured else discarded
                events.advance(state, gaps, visited, sizes, found, tally, rng if varies else None)
                yield Stretch(is_measured, visited, found[: gaps.size])


def new_tallies(layout: Layout) -> Floats:
    return np.zeros((REPLICATIONS, len(layout.groups) + 1, events.TALLIES))


def simulate(
    layout: Layout,
    r_w: int,
    r_R: Sequence[int],
    demands: int,
    seed: int,
    progress: Callable[[int, int], object] | None = None,
) -> NetworkSimulation:
    """Measure `demands` customers, shared among the replications."""
    planned = plan(layout, r_w)
    if demands < planned.needed:
        option = Option("--demands", "demands")
        raise Refusal(Fault.SHORT_RUN(option=option, needed=planned.needed, demands=demands))
    tallies, done, warm_up = new_tallies(layout), 0, REPLICATIONS * planned.warm_up
    for stretch in history(layout, (r_w, r_R), planned, demands, seed, tallies):
        done += stretch.visited.size
        if progress is not None:
            progress(done, demands + warm_up)
    means, half_widths = estimates(layout, tallies, planned.longest, demands)
    return NetworkSimulation(
        **vars(means), half_width=half_widths, demands=demands, warm_up=warm_up, seed=seed
    )
