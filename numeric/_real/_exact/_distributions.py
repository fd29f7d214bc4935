"""Distributions of one retailer's demand, each kept only where it has mass, and their sums."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from ..._runtime import compiled
from .._records import CUT, Customers, Group
from ._ranges import demanded

Spectra = NDArray[np.complex128]
_MOST_PRODUCTS = 2**22  # in a direct convolution


class Distribution(NamedTuple):
    """`mass[..., k]` is the probability of `first + k`. A matrix holds one distribution a row."""

    first: int
    mass: Floats


def transform_size(needed: int) -> int:
    """A length at which Fourier transforms are fast."""
    lengths = []
    for factor in (2, 3, 5):  # each times the least power of two that makes it long enough
        doublings = ((needed - 1) // factor).bit_length()
        lengths.append(factor << doublings)
    return min(lengths)


@compiled
def _poisson_rows(means: Floats, first: int, rows: Floats) -> None:
    """Fill each row with the Poisson probabilities of `first`, `first` + 1, … for its mean.

    The recurrence runs outwards from the mode and is then normalised, since exp(-mean) would
    underflow.
    """
    for i in range(means.size):
        row, mean = rows[i], means[i]
        reach = sqrt(2 * CUT * mean)
        mode = int(mean) - first
        start = max(int(mean - reach) - first, 0)
        stop = min(int(mean + reach + CUT / 3) + 2 - first, row.size)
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


def _exponent(customers: Customers, size: int) -> Spectra:
    """ν (F − 1), where F transforms an order's size. Demand in a time t has exp(t ν (F − 1)).

    It is λ (z − 1) times the transform of `units_before`, which does not cancel near z = 1.
    """
    angles = np.arange(size // 2 + 1) * (-2j * np.pi / size)
    return np.asarray(customers.lam * np.expm1(angles) * np.fft.rfft(customers.units_before, size))


def _lumpy_rows(customers: Customers, times: Floats, first: int, width: int) -> Floats:
    """The compound Poisson demand in each time, by inverting its Fourier transform."""
    size = transform_size(max(width, customers.largest_order))
    exponents = np.outer(times, _exponent(customers, size))
    if customers.arrival_rate * times.max() < 1:  # keep the few customers apart from the mass at 0
        rows = np.fft.irfft(np.expm1(exponents), size)
        rows[:, 0] += 1
    else:
        rows = np.fft.irfft(np.exp(exponents), size)
    return rows.take(np.arange(first, first + width) % size, axis=1)


def demands(customers: Customers, times: Floats) -> Distribution:
    """The demand in each of some times, given in rising or falling order."""
    shortest, longest = sorted((float(times[0]), float(times[-1])))
    if longest == 0:
        return Distribution(0, np.ones((times.size, 1)))
    first, last = demanded(customers).support(shortest, longest)
    if customers.largest_order > 1:
        return Distribution(first, _lumpy_rows(customers, times, first, last - first + 1))
    rows = np.zeros((times.size, last - first + 1))
    _poisson_rows(customers.lam * times, first, rows)
    return Distribution(first, rows)


def demand(customers: Customers, time: float) -> Distribution:
    first, rows = demands(customers, np.array([time]))
    return Distribution(first, rows[0])


def variable_demand(group: Group) -> Distribution:
    """The demand in a retailer's `variable_time`: a gamma time, and a uniform share of a review.

    Its transform is the time's moment-generating function, at the demand's `_exponent`.
    """
    customers, transit = group.customers, group.transit_time
    first, last = demanded(customers).support(
        transit.shortest - group.fixed_time, group.variable_time
    )
    size = transform_size(max(last - first + 1, customers.largest_order))
    exponent = _exponent(customers, size)
    spectrum = np.ones_like(exponent)
    if transit.varies:
        z = -transit.scale * exponent  # NumPy's complex log1p loses a small argument
        log1p = np.log1p(2 * z.real + np.abs(z) ** 2) / 2 + 1j * np.arctan2(z.imag, 1 + z.real)
        spectrum *= np.exp(-transit.shape * log1p)
    z = group.review * exponent
    spectrum[z != 0] *= np.expm1(z[z != 0]) / z[z != 0]
    return Distribution(first, np.fft.irfft(spectrum, size).take(np.arange(first, last + 1) % size))


def convolve(x: Floats, y: Floats) -> Floats:
    """The convolution of each row of x with y.

    Short ones are summed directly, so that small tails keep their relative accuracy. The mean
    delay needs that: it is a tail sum divided by a demand rate that may be tiny.
    """
    if x.ndim == 1 and x.size * y.size <= _MOST_PRODUCTS:
        return np.convolve(x, y)
    length = x.shape[-1] + y.size - 1
    size = transform_size(length)
    product = np.fft.rfft(x, size) * np.fft.rfft(y, size)
    return np.ascontiguousarray(np.fft.irfft(product, size)[..., :length])


def add(x: Distribution, y: Distribution) -> Distribution:
    """The distribution of the sum of two independent counts."""
    return Distribution(x.first + y.first, convolve(x.mass, y.mass))


def mix(parts: Sequence[Distribution], shares: Sequence[float]) -> Distribution:
    """The distribution of a count that is drawn from each part with its share of probability."""
    if len(parts) == 1 and shares[0] == 1:
        return parts[0]
    first = min(part.first for part in parts)
    width = max(part.first + part.mass.shape[-1] for part in parts) - first
    mass = np.zeros((*parts[0].mass.shape[:-1], width))
    for part, share in zip(parts, shares, strict=True):
        mass[..., part.first - first :][..., : part.mass.shape[-1]] += share * part.mass
    return Distribution(first, mass)
