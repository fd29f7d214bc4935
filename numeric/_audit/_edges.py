"""From a point that misses the bar, outward along a stock, to where the misses end."""

from collections.abc import Callable

import numpy as np

from ...symbolic._language import inputs_of
from ...symbolic._names import STOCKS
from .._inputs import Floats
from ._measured import Mask, Measured
from ._own_ranges import direct_stocks
from ._plain import Points, rows_of
from ._report import Stretch
from ._samples import Ranges, window_of
from ._subjects import arguments

_FIRST_STEP, _GROWTH, _STEPS, _HALVINGS = 1e-5, 4, 13, 9

Misses = Callable[[Points], Mask]


def _ends(
    base: Points, stock: str, scale: float, bounds: tuple[float, float], misses: Misses
) -> tuple[Floats, Floats]:
    """The last miss found on each side, and the next point: one that did not miss, or else ±∞."""

    def probe(values: Floats) -> Mask:
        return misses(
            {name: np.repeat(x, len(values)) for name, x in base.items()} | {stock: values}
        )

    inner = np.repeat(base[stock], 2)
    outer, is_edge = inner.copy(), np.zeros(2, bool)
    for k in range(_STEPS):
        step = np.array([-1, 1]) * scale * _FIRST_STEP * _GROWTH**k
        trial = np.clip(base[stock] + step, *bounds)
        if (going := ~is_edge & (trial != inner)).any():
            outer[going], is_edge[going] = trial[going], ~probe(trial[going])
            inner = np.where(going & ~is_edge, trial, inner)
    for _ in range(_HALVINGS if is_edge.any() else 0):
        middle, is_miss = inner / 2 + outer / 2, np.zeros(2, bool)
        is_miss[is_edge] = probe(middle[is_edge])
        inner, outer = np.where(is_miss, middle, inner), np.where(is_miss, outer, middle)
    return inner, np.where(is_edge, outer, [-np.inf, np.inf])


def stretches(measured: Measured, misses: Misses, ranges: Ranges, most: int) -> tuple[Stretch, ...]:
    """Through the worst miss, along each stock; then through the worst that those leave out."""
    bar, left, found = measured.bar, measured.missed.copy(), []
    stocks = [name for name in STOCKS if name in inputs_of(bar.expr)]
    for _ in range(max(most // len(stocks), 1) if stocks else 0):
        if not left.any():
            break
        base, covered = rows_of(measured.points, [measured.worst(left)]), left.copy()
        at = {name: float(base[name][0]) for name in arguments(bar.expr)}
        for stock in stocks:
            is_direct = stock in direct_stocks(bar.expr)
            scale = abs(at[stock]) or 1 if is_direct else window_of(stock, base, bar.model).sigma[0]
            bounds = ranges.get(stock, (-1e307, 1e307))
            (low, high), beyond = _ends(base, stock, float(scale), bounds, misses)
            has_low, has_high = np.isfinite(beyond).tolist()
            found.append(Stretch(stock, float(low), float(high), has_low, has_high, at))
            covered &= (beyond[0] <= measured.points[stock]) & (measured.points[stock] <= beyond[1])
        left &= ~covered
    return tuple(found)
