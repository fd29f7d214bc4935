"""Distributions of what the retailers order from the warehouse, counted in lots."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp

import numpy as np

from ..._inputs import Floats
from ..._runtime import compiled
from .._records import CUT, Group, Layout
from ._cached_method import cached_method
from ._distributions import Distribution, Spectra, add, demand, demands, transform_size
from ._ranges import Flow, demanded, ordered


@compiled
def _round_rows(
    units: Floats, first: int, Q: int, random_phase: bool, lots: int, rows: Floats
) -> None:
    """Round each row of demand to ⌊(units + phase)/Q⌋ batches, each of `lots` lots.

    The first column of `rows` stands for `first // Q` batches. The phase is how far the retailer is
    through its order cycle: uniform on 0 … Q − 1 with `random_phase`, and otherwise 0.
    """
    step = 1 / Q if random_phase else 0.0
    for i in range(units.shape[0]):
        column, rest = 0, first % Q
        for k in range(units.shape[1]):
            up = units[i, k] * rest * step
            rows[i, column] += units[i, k] - up
            rows[i, column + lots] += up
            rest += 1
            if rest == Q:
                column, rest = column + lots, 0


def _rounded(
    units: Distribution, Q: int, lot: int, width: int, random_phase: bool = True
) -> Distribution:
    """The lots that one retailer orders, for each row of its demand."""
    rows = np.zeros((units.mass.shape[0], width))
    _round_rows(units.mass, units.first, Q, random_phase, Q // lot, rows)
    return Distribution(units.first // Q * (Q // lot), rows)


def _rounded_width(units: int, Q: int, lot: int) -> int:
    """The columns that `_rounded` needs for a demand of this width."""
    return (units // Q + 3) * (Q // lot)


def _power(spectrum: Spectra, count: int) -> Spectra:
    """A spectrum to the power `count` ≥ 1, by repeated squaring."""
    if count > 8:  # powers that will vanish are the slow ones to take
        spectrum = spectrum * (np.abs(spectrum) > exp(-2 * CUT / count))
    result = spectrum
    for bit in f"{count:b}"[1:]:
        result = result * result
        if bit == "1":
            result *= spectrum
    return result


class WindowOrders:
    """The orders within windows of time, from all retailers but one.

    The sum over retailers is a product of discrete Fourier transforms, long enough that only the
    cut tails wrap around. Unlike retailers share one product, and each divides its own factor out.
    The last `cache_size` products stay in memory.
    """

    def __init__(self, layout: Layout, cache_size: int = 0) -> None:
        self.layout, self.flow = layout, ordered(layout.kinds)
        self._product = cached_method(self._multiply, cache_size)

    def _size(self, shortest: float, longest: float) -> int:
        """A length of transform that holds the orders in any time between these two."""
        lot = self.layout.lot
        widths = (
            _rounded_width(demanded(kind.customers).width(shortest, longest), kind.Q_R, lot)
            for kind in self.layout.kinds
        )
        return transform_size(max(self.flow.width(shortest, longest, lot) + 2, *widths))

    def _factor(
        self, units: Distribution, Q: int, size: int, random_phase: bool = True
    ) -> tuple[int, Spectra]:
        """The fewest lots that one retailer orders, and the transform of its orders."""
        first, rows = _rounded(units, Q, self.layout.lot, size, random_phase)
        spectrum = np.fft.rfft(rows)
        if len(self.layout.kinds) > 1:
            # The factor will be divided out, so replace each 0 by less than its rounding error.
            spectrum[spectrum == 0] = exp(-2 * CUT)
        return first, spectrum

    def _multiply(self, times: tuple[float, ...]) -> tuple[int, int, Spectra]:
        """The length of transform, the fewest lots, and the transform of all retailers' orders."""
        size, start = self._size(times[0], times[-1]), 0
        product = np.ones((len(times), size // 2 + 1), complex)
        for kind in self.layout.kinds:
            first, factor = self._factor(demands(kind.customers, np.array(times)), kind.Q_R, size)
            start += kind.count * first
            product *= _power(factor, kind.count)
        return size, start, product

    def orders(self, kind: Group, times: Floats, with_own: bool) -> Distribution:
        """The others' orders in each of some rising times, at uniform phases.

        With `with_own`, add those of a retailer of this kind that has just ordered.
        """
        alike, Q = len(self.layout.kinds) == 1, kind.Q_R
        ordering = kind.count if with_own else kind.count - 1
        if alike and (Q == 1 or ordering == 0):  # no demand is rounded to batches
            return demands(kind.customers, ordering * times)
        units = demands(kind.customers, times)
        if alike:
            size = self._size(times[0], times[-1])
            first, factor = self._factor(units, Q, size)
            start = (kind.count - 1) * first
            spectrum = _power(factor, kind.count - 1) if kind.count > 1 else np.ones_like(factor)
        else:
            size, start, product = self._product(tuple(times))
            first, factor = self._factor(units, Q, size)
            start, spectrum = start - first, product / factor
        if with_own:
            _, own_factor = self._factor(units, Q, size, random_phase=False)
            start, spectrum = start + first, spectrum * own_factor
        flow = self.flow if with_own else self.flow.without(kind.customers)
        return self._inverse(flow, times, size, start, spectrum)

    def all_orders(self, times: Floats) -> Distribution:
        """Every retailer's orders in each of some rising times, at uniform phases."""
        return self._inverse(self.flow, times, *self._multiply(tuple(times)))

    def _inverse(
        self, flow: Flow, times: Floats, size: int, start: int, spectrum: Spectra
    ) -> Distribution:
        least, most = flow.support(times[0], times[-1], self.layout.lot)
        columns = (np.arange(least, most + 1) - start) % size
        return Distribution(least, np.fft.irfft(spectrum, size).take(columns, axis=1))


def _trimmed(total: Distribution, groups: Sequence[Group], layout: Layout) -> Distribution:
    """The orders of these groups during L_w, without the tails that have no mass."""
    first, last = ordered(groups).support(layout.L_w, layout.L_w, layout.lot)
    first = max(first, total.first)
    mass = total.mass[first - total.first : last + 1 - total.first]
    return Distribution(first, mass / mass.sum())


def _from_kind(kind: Group, layout: Layout) -> Distribution:
    """What all retailers of one kind order during L_w, by repeated doubling."""
    if kind.Q_R == 1:
        return demand(kind.customers, kind.count * layout.L_w)
    units = demands(kind.customers, np.array([layout.L_w]))
    width = _rounded_width(units.mass.size, kind.Q_R, layout.lot)
    first, rows = _rounded(units, kind.Q_R, layout.lot, width)
    total = one = Distribution(first, rows[0])
    count = 1
    for bit in f"{kind.count:b}"[1:]:
        total, count = add(total, total), 2 * count
        if bit == "1":
            total, count = add(total, one), count + 1
        total = _trimmed(total, [replace(kind, count=count)], layout)
    return total


def lead_time_orders(layout: Layout) -> Distribution:
    """The lots that the warehouse is asked for during a constant L_w."""

    def from_kinds(kinds: Sequence[Group]) -> Distribution:
        if len(kinds) == 1:
            return _from_kind(kinds[0], layout)
        half = len(kinds) // 2
        return _trimmed(add(from_kinds(kinds[:half]), from_kinds(kinds[half:])), kinds, layout)

    return from_kinds(layout.kinds) if layout.L_w else Distribution(0, np.ones(1))
