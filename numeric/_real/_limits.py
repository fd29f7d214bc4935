"""What exact work would cost, and the refusal when that is too much.

Work is counted from the sizes of the tables, in steps of roughly a nanosecond on one core. The
count depends on the inputs alone, so every machine accepts the same systems.
"""

from math import sqrt
from typing import NamedTuple

from ...symbolic._names import InputError
from ._counts import demand_range, order_range, order_times
from ._demand import NODES, STEP, never_late
from ._records import Parameters

MOST_RETAILERS = 100_000  # the Fourier power multiplies rounding errors by N
MOST_UNITS = 1e8  # the largest Poisson mean
MOST_ENTRIES = 5e6  # in a distribution of lead-time demand
EVALUATE_STEPS, OPTIMIZE_STEPS = 5e9, 4e10
KEPT_PANEL_ENTRIES, KEPT_DEMAND_ENTRIES = 4e7, 4e6


class _Work(NamedTuple):
    """The cost of one distribution of lead-time demand."""

    panels: float
    entries: float  # in the largest panel
    build: float  # steps to build the panels
    use: float  # steps to sum them
    width: float  # of the result


def _length(support: tuple[int, int]) -> int:
    return support[1] - support[0] + 1


def _panels(
    system: Parameters, count: float, time: float, mean: float, steps_per_entry: float
) -> tuple[float, float, float, float]:
    """The first four costs of `count` panels, up to this time and this mean of the kernel."""
    N, Q = system.N, system.Q_R
    span = (2 * STEP * sqrt(N * time) + STEP**2) / N
    kernel = _length(demand_range(mean, mean + min(span, 2 * STEP * sqrt(mean) + STEP**2)))
    orders = _length(order_range(N, Q, time, time + span))
    own = _length(demand_range(time, time + span))
    # Where rounding to batches sets the support, most frequencies survive and need their power.
    fourier = 8 * own + 35 * orders + 70 * min(orders, 9 * sqrt(N))
    build = 1e5 + NODES * (4 * kernel + (8 * orders if Q == 1 else fourier))
    use = 4e3 + NODES * kernel * steps_per_entry
    return count, NODES * (kernel + orders), count * build, count * use


def _work(system: Parameters, low: int, high: int) -> _Work:
    """The cost when the warehouse's position, in batches, is uniform on `low` … `high`."""
    N, Q = system.N, system.Q_R
    a, b = system.lam * system.L_R, system.lam * system.L_w
    parts, least, most, convolution = [], a + b, a, 0.0
    if high >= 0:
        start, stop = (min(time, b) for time in order_times(N, Q, max(low, 0), high))
        least, most = a + (b - stop), a + (b - start)
        count = max(sqrt(N * stop) - sqrt(N * start), sqrt(most) - sqrt(least)) / STEP + 1.5
        parts.append(_panels(system, count, stop, most, 0.2))
    if low < 0:
        start, stop = order_times(N, Q, max(-high, 1), -low)
        least, most = min(least, a + b + start), a + b + stop
        count = (sqrt(N * stop) - sqrt(N * start)) / STEP + 1
        parts.append(_panels(system, count, stop, stop, 1 + 2 / Q))
        convolution = 0.3 * _length(demand_range(start, stop)) * _length(demand_range(a + b, a + b))
    counts, entries, builds, uses = zip(*parts, strict=True)
    width = _length(demand_range(least, most))
    return _Work(sum(counts), max(entries), sum(builds), sum(uses) + convolution + 6 * width, width)


def _refuse_above(limit: float, value: float, name: str) -> None:
    if value > limit:
        raise InputError(
            f"too large to compute exactly: {name} must be at most {limit:g}, not {value:.6g}"
        )


def _warehouse_width(system: Parameters) -> int:
    """The support of the warehouse's lead-time demand, once the system's size is accepted."""
    b = system.lam * system.L_w
    _refuse_above(MOST_RETAILERS, system.N, "N")
    _refuse_above(MOST_UNITS, system.N * b, "N*lam*L_w")
    _refuse_above(MOST_UNITS, system.lam * system.L_R, "lam*L_R")
    return _length(order_range(system.N, system.Q_R, b, b))


def _warehouse_steps(system: Parameters, width: int) -> float:
    return 0.4 * width**2 if system.Q_R > 1 and system.N > 1 else 0.0


def _refuse_work(verb: str, share: float, remedy: str) -> None:
    if share > 1:
        raise InputError(
            f"too large to {verb} exactly: the work is {share:.3g} times the limit; "
            f"it falls with {remedy}"
        )


def check_evaluation(system: Parameters, R: int) -> None:
    """Refuse to evaluate r_w = R Q_R if that would take more than some seconds."""
    steps = _warehouse_steps(system, _warehouse_width(system))
    _refuse_above(MOST_UNITS, -R * system.Q_R, "-r_w")
    R = min(R, never_late(system))
    work = _work(system, R + 1, R + system.Q_w // system.Q_R)
    share = max((steps + work.build + work.use) / EVALUATE_STEPS, work.width / MOST_ENTRIES)
    _refuse_work("evaluate", share, "smaller N, lam*L_w, lam*L_R, Q_R and Q_w, or a higher r_w")


def plan_search(system: Parameters) -> tuple[int, int]:
    """How many panels and distributions a search may keep. Refuses one that could take too long.

    The count is for a fill rate that is flat along the budget line, so that no bound prunes.
    """
    N, Q, batches = system.N, system.Q_R, system.Q_w // system.Q_R
    orders = _warehouse_width(system)
    _refuse_above(MOST_UNITS, system.Q_w, "Q_w")
    top = never_late(system)
    whole = _work(system, 1 - batches, top + batches)
    kept = int(KEPT_PANEL_ENTRIES / whole.entries)
    use = build = panels = width = 0.0
    for low, high in ((-batches, 0), (0, top)):
        samples = {low + (high - low) * k // 4 for k in range(5)}
        works = [_work(system, R + 1, R + batches) for R in samples]
        panels = max(panels, *(work.panels for work in works))
        width = max(width, *(work.width for work in works))
        # Each of two passes tries every r_w, or else a few for each value of r_R.
        tried = 2 * min(high - low, 4 * (high - low) * Q / N + 50) / len(works)
        use += tried * sum(4e4 + orders / 2 + work.use + 4 * work.width for work in works)
        build += tried * sum(work.build for work in works)
    if whole.panels <= kept:
        build = min(build, whole.build)
    elif panels < kept:  # each pass sweeps the panels, with a jump whenever it bisects widely
        build = min(build, 2 * whole.build * (1 + panels / (kept - panels)))
    steps = _warehouse_steps(system, orders) + build + use
    share = max(steps / OPTIMIZE_STEPS, 10 * width / MOST_ENTRIES)
    _refuse_work("optimize", share, "smaller N, lam*L_w, lam*L_R and Q_w")
    return kept, int(KEPT_DEMAND_ENTRIES / width)
