"""Distributions of demands and of orders, each kept only where it has mass."""

from math import ceil, exp, sqrt
from typing import NamedTuple

import numpy as np

from .._inputs import Floats
from .._runtime import compiled

# Every tail that is cut off has a mass below exp(-CUT), about 4e-18.
CUT = 40.0


class Counts(NamedTuple):
    """`mass[..., k]` is the probability of `first + k`. A matrix holds one distribution a row."""

    first: int
    mass: Floats


def demand_range(low: float, high: float) -> tuple[int, int]:
    """The support of every Poisson law with a mean in [low, high], by Bernstein's inequality."""
    return max(int(low - sqrt(2 * CUT * low)), 0), ceil(high + sqrt(2 * CUT * high) + 2 * CUT / 3)


def _slack(retailers: int, Q: int) -> float:
    """How far the units ordered can be from the units demanded.

    Each retailer rounds by less than Q. All but one do so independently and without bias, so
    Hoeffding's inequality bounds their sum.
    """
    return min(retailers * (Q - 1), Q * (1 + sqrt(retailers * CUT / 2)))


def order_range(retailers: int, Q: int, low: float, high: float) -> tuple[int, int]:
    """The support of the orders placed while each retailer's mean demand is in [low, high]."""
    least, most = demand_range(retailers * low, retailers * high)
    slack = _slack(retailers, Q)
    return max(int((least - slack) / Q), 0), int((most + slack) / Q)


def order_times(retailers: int, Q: int, low: int, high: int) -> tuple[float, float]:
    """When orders number `low` to `high` can be placed, in mean demands at one retailer."""
    slack, half = _slack(retailers, Q), sqrt(CUT / 2)
    # Solve v ± 2 half √v = units for the system's mean demand v.
    early = sqrt(max(Q * low - slack - 2 * CUT / 3, 0) + half**2) - half
    late = sqrt(Q * high + slack + half**2) + half
    return early**2 / retailers, late**2 / retailers


@compiled
def _poisson_rows(means: Floats, first: int, width: int) -> Floats:
    """Recur outwards from the mode and then normalise, since exp(-mean) would underflow."""
    rows = np.zeros((means.size, width))
    for i in range(means.size):
        row, mean = rows[i], means[i]
        reach = sqrt(2 * CUT * mean)
        mode = int(mean) - first
        start = max(int(mean - reach) - first, 0)
        stop = min(int(mean + reach + 2 * CUT / 3) + 2 - first, width)
        row[mode] = term = total = 1.0
        for k in range(mode + 1, stop):
            term *= mean / (first + k)
            row[k] = term
            total += term
        term = 1.0
        for k in range(mode, start, -1):
            term *= (first + k) / mean
            row[k - 1] = term
            total += term
        scale = 1 / total
        for k in range(start, stop):
            row[k] *= scale
    return rows


def poissons(means: Floats) -> Counts:
    """A Poisson distribution for each of some means, given in rising or falling order."""
    first, last = demand_range(*sorted((float(means[0]), float(means[-1]))))
    return Counts(first, _poisson_rows(means, first, last - first + 1))


def poisson(mean: float) -> Counts:
    """One Poisson distribution."""
    first, rows = poissons(np.array([mean]))
    return Counts(first, rows[0])


@compiled
def _round_rows(demand: Floats, first: int, Q: int, shifted: bool, width: int) -> Floats:
    """⌊(demand + phase)/Q⌋, from `first // Q` on. The phase is uniform if `shifted`, else 0."""
    rows = np.zeros((demand.shape[0], width))
    step = 1 / Q if shifted else 0.0
    for i in range(demand.shape[0]):
        orders, rest = 0, first % Q
        for k in range(demand.shape[1]):
            up = demand[i, k] * rest * step
            rows[i, orders] += demand[i, k] - up
            rows[i, orders + 1] += up
            rest += 1
            if rest == Q:
                orders, rest = orders + 1, 0
    return rows


def orders_in_windows(others: int, own: bool, Q: int, means: Floats) -> Counts:
    """Orders from `others` retailers at uniform phases, and if `own` from one that just ordered.

    There is a row for each mean demand at one retailer. The sum over retailers is a power of a
    discrete Fourier transform, long enough that only the cut tails wrap around.
    """
    if Q == 1 or others + own == 0:
        return poissons((others + own) * means)
    start, demand = poissons(means)
    first, last = order_range(others + own, Q, means[0], means[-1])
    needed = max(last - first + 1, demand.shape[1] // Q + 3)
    size = min(factor << (-(-needed // factor) - 1).bit_length() for factor in (2, 3))
    spectrum = np.fft.rfft(_round_rows(demand, start, Q, True, size))
    if others > 2:  # powers that will vanish are the slow ones to take
        spectrum[np.abs(spectrum) < exp(-2 * CUT / others)] = 0
    spectrum **= others
    if own:
        spectrum *= np.fft.rfft(_round_rows(demand, start, Q, False, size))
    columns = (np.arange(first, last + 1) - (others + own) * (start // Q)) % size
    return Counts(first, np.fft.irfft(spectrum, size).take(columns, axis=1))


@compiled
def _convolve(short: Floats, long: Floats) -> Floats:
    total = np.zeros(short.size + long.size - 1)
    for i in range(short.size):
        shifted, weight = total[i:], short[i]
        for k in range(long.size):
            shifted[k] += weight * long[k]
    return total


def add(x: Counts, y: Counts) -> Counts:
    """The distribution of the sum of two independent counts."""
    return Counts(x.first + y.first, _convolve(*sorted((x.mass, y.mass), key=len)))


def orders_in_steady_state(N: int, Q: int, mean: float) -> Counts:
    """Orders from N retailers at uniform phases, each with this mean demand.

    Direct convolution adds only positive terms, so small tails keep their relative accuracy.
    The mean delay needs that: it is a tail sum divided by a demand rate that may be tiny.
    """
    if Q == 1:
        return poisson(N * mean)
    start, demand = poissons(np.array([mean]))
    one = Counts(start // Q, _round_rows(demand, start, Q, True, demand.size // Q + 3)[0])
    total, retailers = one, 1
    for bit in f"{N:b}"[1:]:
        total, retailers = add(total, total), 2 * retailers
        if bit == "1":
            total, retailers = add(total, one), retailers + 1
        first, last = order_range(retailers, Q, mean, mean)
        first = max(first, total.first)
        mass = total.mass[first - total.first : last + 1 - total.first]
        total = Counts(first, mass / mass.sum())
    return total
