"""Estimates and confidence intervals from independent replications.

Batches cut from one long run would be correlated: two retailers' order cycles drift apart only
over some Q_R² demands. Replications that each start in the steady state are independent.
"""

from collections.abc import Callable, Iterator
from math import ceil, hypot, sqrt

import numpy as np

from ...symbolic._names import InputError
from .._inputs import LARGEST, Floats
from . import _events as events
from ._records import Parameters, Performance, Simulation

REPLICATIONS = 32
STUDENT = 2.0395134463964077  # the 97.5% point of Student's t with 31 degrees of freedom
CHUNK = 1 << 15  # demands between returns to Python: their random numbers stay in cache
MOST_ORDERS = 2_000_000  # retailers plus outstanding orders, which sets the memory


def _chunks(demands: int) -> Iterator[int]:
    return (min(CHUNK, demands - done) for done in range(0, demands, CHUNK))


def _estimate(
    amounts: Floats, bases: Floats, seen: Floats, episode: float, unit: float = 1.0
) -> tuple[float, float]:
    """The ratio of two totals and its half-width, given each replication's share of both.

    Replications in which the measured event is never `seen` say nothing about its spread. As
    they come to dominate, the interval widens to three unseen episodes (the rule of three).
    """
    ratio = amounts.sum() / bases.sum()
    residuals = amounts - ratio * bases
    spread = np.std(residuals, ddof=1)
    error = spread / (bases.mean() * sqrt(REPLICATIONS))
    # Skewed replications make Student's interval too short. The Edgeworth expansion of its
    # coverage adds skewness² z (z⁴ + 2z² − 3)/(18 n) to the quantile, with z = 1.96.
    skewness = np.mean((residuals / spread) ** 3) if spread > 0 else 0.0
    quantile = STUDENT + 2.117 * skewness**2 / REPLICATIONS
    unseen = 3 * episode * np.mean(seen == 0) ** 2
    return float(ratio / unit), hypot(quantile * error, unseen) / unit


def _summary(system: Parameters, tallies: Floats, lead: float) -> list[tuple[float, float]]:
    """Estimates and half-widths, in the order of `Performance`."""
    total = tallies.T
    demands, served, time = total[events.DEMANDS], total[events.SERVED], total[events.TIME]
    # A rare episode lasts up to a lead time, and is about one standard deviation deep.
    share = (lead + system.Q_R) / demands.sum()
    retail, warehouse = share * (1 + sqrt(lead)), share * (system.Q_R + sqrt(lead))
    waited, rate = total[events.WAITED], system.N * system.lam

    def average(column: int, episode: float, places: int) -> tuple[float, float]:
        return _estimate(total[column], time, total[column], episode, places)

    return [
        _estimate(served, demands, np.minimum(served, demands - served), share),
        _estimate(waited, total[events.SHIPMENTS], waited, warehouse, rate),
        average(events.BACKORDERS, retail, system.N),
        average(events.ON_HAND, retail, system.N),
        average(events.STORED, warehouse, 1),
        average(events.UNSHIPPED, warehouse, 1),
    ]


def simulate(
    system: Parameters,
    r_w: int,
    r_R: int,
    demands: int,
    seed: int,
    progress: Callable[[int, int], object] | None,
) -> Simulation:
    """Measure `demands` customer demands, shared among the replications."""
    N, Q_R, Q_w = system.N, system.Q_R, system.Q_w
    L_R, L_w = N * system.lam * system.L_R, N * system.lam * system.L_w
    lead = L_R + L_w + max(-r_w, 0)  # the system's demand during the longest mean lead time
    orders = N + lead / Q_R
    if orders > MOST_ORDERS:
        raise InputError(
            "too large to simulate: N + (N*lam*(L_R + L_w) + max(-r_w, 0))/Q_R must be at most "
            f"{MOST_ORDERS:g}, not {orders:.6g}"
        )
    needed = REPLICATIONS * max(ceil(2 * (lead + Q_w + N * Q_R)), 100)
    if needed > LARGEST:
        raise InputError(
            f"too large to simulate: N*Q_R and Q_w call for {needed:.6g} demands, "
            f"and a run has at most {LARGEST:g}"
        )
    if demands < needed:
        raise InputError(
            f"demands must be at least {needed} for an honest interval with these lead times "
            f"and order cycles, not {demands}"
        )
    # The state depends only on the positions one lead time ago and on the demands since, so
    # after that long it is exactly stationary. The margins fail with probability below e⁻⁴⁰.
    warm_up = ceil(lead + 9 * sqrt(lead) + 27) + (N * Q_R if r_w < 0 else 0)
    ring = 1 << ceil(orders + (18 * sqrt(lead) + 108) / Q_R).bit_length()

    rng = np.random.default_rng(seed)
    tallies, discarded = np.zeros((REPLICATIONS, events.TALLIES)), np.zeros(events.TALLIES)
    done, total = 0, demands + REPLICATIONS * warm_up
    for k in range(REPLICATIONS):
        state = events.start(system, r_w, r_R, ring, rng)
        for length, tally in ((warm_up, discarded), ((demands + k) // REPLICATIONS, tallies[k])):
            for size in _chunks(length):
                gaps, visited = rng.standard_exponential(size), rng.integers(N, size=size)
                events.advance(state, gaps, visited, L_R, L_w, Q_R, Q_w // Q_R, tally)
                done += size
                if progress is not None:
                    progress(done, total)

    estimates, half_widths = zip(*_summary(system, tallies, lead), strict=True)
    return Simulation(
        **vars(Performance(*estimates)),
        half_width=Performance(*half_widths),
        demands=demands,
        warm_up=total - demands,
        seed=seed,
    )
