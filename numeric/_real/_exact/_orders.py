"""Distributions of what the retailers order from the warehouse, counted in lots."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp

import numpy as np

from ..._inputs import Floats
from ..._runtime import compiled
from .._records import CUT, Group, Layout
from ._counts import Counts, Spectra, add, demand, demands, transform_size
from ._memory import remembering
from ._ranges import Flow, demanded, ordered


@compiled
def _round_rows(units: Floats, first: int, Q: int, shifted: bool, lots: int, rows: Floats) -> None:
    """⌊(units + phase)/Q⌋ batches of `lots` each, from `first // Q` batches on.

    The phase is uniform if `shifted`, and otherwise 0.
    """
    step = 1 / Q if shifted else 0.0
    for i in range(units.shape[0]):
        column, rest = 0, first % Q
        for k in range(units.shape[1]):
            up = units[i, k] * rest * step
            rows[i, column] += units[i, k] - up
            rows[i, column + lots] += up
            rest += 1
            if rest == Q:
                column, rest = column + lots, 0


def _rounded(units: Counts, Q: int, lot: int, width: int, shifted: bool = True) -> Counts:
    """The lots that one retailer orders, for each row of its demand."""
    rows = np.zeros((units.mass.shape[0], width))
    _round_rows(units.mass, units.first, Q, shifted, Q // lot, rows)
    return Counts(units.first // Q * (Q // lot), rows)


def _room(units: int, Q: int, lot: int) -> int:
    """The columns that `_rounded` needs for a demand of this width."""
    return (units // Q + 3) * (Q // lot)


def _power(spectrum: Spectra, count: int) -> Spectra:
    """By repeated squaring, for a count of at least 1."""
    if count > 8:  # powers that will vanish are the slow ones to take
        spectrum = spectrum * (np.abs(spectrum) > exp(-2 * CUT / count))
    result = spectrum
    for bit in f"{count:b}"[1:]:
        result = result * result
        if bit == "1":
            result *= spectrum
    return result


class Windows:
    """The orders within windows of time, from all retailers but one.

    The sum over retailers is a product of discrete Fourier transforms, long enough that only the
    cut tails wrap around. Unlike retailers share one product, and each divides its own factor out.
    It keeps `kept` products.
    """

    def __init__(self, layout: Layout, kept: int = 0) -> None:
        self.layout, self.flow = layout, ordered(layout.kinds)
        self._product = remembering(self._multiply, kept)

    def _size(self, shortest: float, longest: float) -> int:
        lot = self.layout.lot
        own = (
            _room(demanded(kind.customers).width(shortest, longest), kind.Q_R, lot)
            for kind in self.layout.kinds
        )
        return transform_size(max(self.flow.width(shortest, longest, lot) + 2, *own))

    def _factor(
        self, units: Counts, Q: int, size: int, shifted: bool = True
    ) -> tuple[int, Spectra]:
        first, rows = _rounded(units, Q, self.layout.lot, size, shifted)
        spectrum = np.fft.rfft(rows)
        if len(self.layout.kinds) > 1:  # it will be a divisor; this is within its rounding error
            spectrum[spectrum == 0] = exp(-2 * CUT)
        return first, spectrum

    def _multiply(self, times: tuple[float, ...]) -> tuple[int, int, Spectra]:
        size, start = self._size(times[0], times[-1]), 0
        product = np.ones((len(times), size // 2 + 1), complex)
        for kind in self.layout.kinds:
            first, factor = self._factor(demands(kind.customers, np.array(times)), kind.Q_R, size)
            start += kind.count * first
            product *= _power(factor, kind.count)
        return size, start, product

    def orders(self, kind: Group, times: Floats, own: bool) -> Counts:
        """The others' orders in each of some rising times, at uniform phases.

        With `own`, add those of a retailer of this kind that has just ordered.
        """
        alike, Q = len(self.layout.kinds) == 1, kind.Q_R
        if alike and (Q == 1 or kind.count - 1 + own == 0):
            return demands(kind.customers, (kind.count - 1 + own) * times)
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
        if own:
            start, spectrum = start + first, spectrum * self._factor(units, Q, size, False)[1]
        flow = self.flow if own else self.flow.without(kind.customers)
        return self._inverse(flow, times, size, start, spectrum)

    def all_orders(self, times: Floats) -> Counts:
        """Every retailer's orders in each of some rising times, at uniform phases."""
        return self._inverse(self.flow, times, *self._multiply(tuple(times)))

    def _inverse(
        self, flow: Flow, times: Floats, size: int, start: int, spectrum: Spectra
    ) -> Counts:
        least, most = flow.support(times[0], times[-1], self.layout.lot)
        columns = (np.arange(least, most + 1) - start) % size
        return Counts(least, np.fft.irfft(spectrum, size).take(columns, axis=1))


def _trimmed(total: Counts, groups: Sequence[Group], layout: Layout) -> Counts:
    first, last = ordered(groups).support(layout.L_w, layout.L_w, layout.lot)
    first = max(first, total.first)
    mass = total.mass[first - total.first : last + 1 - total.first]
    return Counts(first, mass / mass.sum())


def _from_kind(kind: Group, layout: Layout) -> Counts:
    """What all retailers of one kind order during L_w, by repeated doubling."""
    if kind.Q_R == 1:
        return demand(kind.customers, kind.count * layout.L_w)
    units = demands(kind.customers, np.array([layout.L_w]))
    width = _room(units.mass.size, kind.Q_R, layout.lot)
    first, rows = _rounded(units, kind.Q_R, layout.lot, width)
    total = one = Counts(first, rows[0])
    count = 1
    for bit in f"{kind.count:b}"[1:]:
        total, count = add(total, total), 2 * count
        if bit == "1":
            total, count = add(total, one), count + 1
        total = _trimmed(total, [replace(kind, count=count)], layout)
    return total


def warehouse_demand(layout: Layout) -> Counts:
    """The lots that the warehouse is asked for during a constant L_w."""

    def from_kinds(kinds: Sequence[Group]) -> Counts:
        if len(kinds) == 1:
            return _from_kind(kinds[0], layout)
        half = len(kinds) // 2
        return _trimmed(add(from_kinds(kinds[:half]), from_kinds(kinds[half:])), kinds, layout)

    return from_kinds(layout.kinds) if layout.L_w else Counts(0, np.ones(1))
