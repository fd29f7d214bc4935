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
from .._records import CUT, Fault, Layout, Limit, NetworkSimulation, TooLarge
from . import _events as events
from ._events import Integers
from ._intervals import REPLICATIONS, estimates

CHUNK = 1 << 15  # customers between returns to Python: their random numbers stay in cache
MOST_ORDERS = 2_000_000  # retailers plus outstanding orders, which sets the memory
_SHORTEST_REPLICATION = 100  # customers


class RunPlan(NamedTuple):
    """The sizes that a simulation needs."""

    longest: float  # the longest lead time, in the layout's unit of time
    least_demands: int  # the fewest customers to measure, over all replications
    warm_up: int  # the customers to discard in each replication
    ring: int  # a power of two above the orders that can be outstanding


def _customers_for(layout: Layout, units: int) -> float:
    """A number of customers who will almost surely take so many units.

    Each takes at least one. And n of them take at least n m − √(2 CUT n s), where m and s are the
    mean of an order's size and of its square, except with a probability below exp(−CUT).
    """
    mean = layout.lam / layout.arrival_rate
    variance = sum(group.count * group.customers.variance for group in layout.groups)
    half = sqrt(CUT / 2 * (variance / layout.arrival_rate)) / mean
    return min(units, (half + sqrt(half**2 + units / mean)) ** 2)


def plan_run(layout: Layout, r_w: int) -> RunPlan:
    """How long a run must be, at this r_w or a higher one. Refuses one that is too large."""
    groups, mean_size = layout.groups, layout.lam / layout.arrival_rate
    lead_time = max(group.fixed_time + group.variable_time for group in groups)
    lead_time += layout.supply_time.longest
    debt = max(-r_w, 0)  # the units that the warehouse owes before it orders
    lead_customers = layout.arrival_rate * lead_time + _customers_for(layout, debt)
    batches = sum(group.count * group.Q_R for group in groups)

    # A customer sets off at most one order, and an order is at least the smallest batch.
    customers_per_order = max(min(group.Q_R / group.customers.largest_order for group in groups), 1)
    orders = layout.N + lead_customers / customers_per_order
    if orders > MOST_ORDERS:
        raise TooLarge(Limit.ORDERS(limit=MOST_ORDERS, value=orders))

    # Each replication lasts for twice the lead time and the order cycles together.
    cycle_customers = (layout.Q_w + batches) / mean_size
    replication = max(ceil(2 * (lead_customers + cycle_customers)), _SHORTEST_REPLICATION)
    least_demands = REPLICATIONS * replication
    if least_demands > LARGEST:
        raise TooLarge(Limit.CYCLES(limit=LARGEST, value=least_demands))

    # The state depends only on the positions one lead time ago and on the demands since, so
    # after that long it is exactly stationary. The margins fail with probability below e⁻⁴⁰.
    warm_up = ceil(lead_customers + 9 * sqrt(lead_customers) + 27)
    if r_w < 0:
        warm_up += ceil(_customers_for(layout, batches))
    most_orders = ceil(orders + (18 * sqrt(lead_customers) + 108) / customers_per_order)
    ring = 1 << most_orders.bit_length()
    return RunPlan(lead_time + debt / layout.lam, least_demands, warm_up, ring)


def _customer_source(
    layout: Layout, rng: np.random.Generator
) -> Callable[[int], tuple[Integers, Integers]]:
    """A source of customers: the retailer that each visits, and the units that each takes."""
    rows, first = [], 0  # a row is a stream of customers: one group's, for one size of order
    for group in layout.groups:
        customers, theta = group.customers, 1 - 1 / group.customers.lumpiness
        for size, chance in customers.sizes:
            rows.append(
                (first, group.count, size, theta, group.count * customers.arrival_rate * chance)
            )
        first += group.count
    firsts, counts, sizes, thetas, rates = map(np.array, zip(*rows, strict=True))
    edges = np.cumsum(rates)[:-1] / rates.sum()
    same = np.full(CHUNK, sizes[0])

    def draw(count: int) -> tuple[Integers, Integers]:
        if len(rows) == 1:
            visited = rng.integers(layout.N, size=count)
            units = rng.logseries(thetas[0], count) if thetas[0] else same[:count]
            return visited, units
        row = np.searchsorted(edges, rng.random(count), side="right")
        visited, units = firsts[row], sizes[row]
        if counts.max() > 1:
            visited = visited + rng.integers(counts[row])
        if thetas.any():  # with θ = 0, the logarithmic law always gives 1
            units = units * rng.logseries(thetas[row])
        return visited, units

    return draw


class Chunk(NamedTuple):
    """Some customers of one replication: whom they visited, and the net stock that they found."""

    is_measured: bool
    visited: Integers
    net_stocks: Floats


def history(
    layout: Layout,
    policy: tuple[int, Sequence[int]],
    planned: RunPlan,
    demands: int,
    seed: int,
    tallies: Floats,
) -> Iterator[Chunk]:
    """Run every replication, and add what is measured in each to its tally."""
    rng = np.random.default_rng(seed)
    draw = _customer_source(layout, rng)
    discarded, net_stocks = np.zeros_like(tallies[0]), np.empty(CHUNK)
    varies = layout.supply_time.varies or any(group.transit_time.varies for group in layout.groups)
    lead_time_rng = rng if varies else None
    for k in range(REPLICATIONS):
        state = events.start(layout, *policy, planned.ring, CHUNK, rng)
        warm_up = False, planned.warm_up, discarded
        measured = True, (demands + k) // REPLICATIONS, tallies[k]
        for is_measured, length, tally in (warm_up, measured):
            for done in range(0, length, CHUNK):
                gaps = rng.standard_exponential(min(CHUNK, length - done))
                visited, sizes = draw(gaps.size)
                events.advance(state, gaps, visited, sizes, net_stocks, tally, lead_time_rng)
                yield Chunk(is_measured, visited, net_stocks[: gaps.size])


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
    planned = plan_run(layout, r_w)
    if demands < planned.least_demands:
        option = Option("--demands", "demands")
        raise Refusal(Fault.SHORT_RUN(option=option, needed=planned.least_demands, demands=demands))
    tallies, done, warm_up = new_tallies(layout), 0, REPLICATIONS * planned.warm_up
    for chunk in history(layout, (r_w, r_R), planned, demands, seed, tallies):
        done += chunk.visited.size
        if progress is not None:
            progress(done, demands + warm_up)
    means, half_widths = estimates(layout, tallies, planned.longest, demands)
    return NetworkSimulation(
        **vars(means), half_width=half_widths, demands=demands, warm_up=warm_up, seed=seed
    )
