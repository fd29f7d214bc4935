"""From a point that misses the bar, outward along a stock, to where the misses end."""

from collections.abc import Callable

import numpy as np

from ....symbolic._language import keywords_of
from ....symbolic._names import STOCKS
from ..._inputs import Floats
from .._measured import Mask, Measured
from .._points import Points, Ranges, direct_stocks, rows_of, varied, window_of
from .._report import Stretch
from .._subjects import arguments

_FIRST_STEP, _GROWTH, _STEPS, _HALVINGS = 1e-5, 4, 13, 9
_FAR, _LEAST = 4, 1e-300

Misses = Callable[[Points], Mask]


def _middle(a: Floats, b: Floats) -> tuple[Floats, Mask]:
    """Halfway; or halfway in their exponents, where they are far apart. And where that is."""
    small, large = np.minimum(abs(a), abs(b)), np.maximum(abs(a), abs(b))
    is_far = (large > _FAR * small) & (large > _LEAST * _FAR)
    between = np.sign(a + b) * np.sqrt(np.maximum(small, _LEAST)) * np.sqrt(large)
    is_across = np.sign(a) * np.sign(b) < 0
    return np.where(is_across, 0.0, np.where(is_far, between, a / 2 + b / 2)), is_across | is_far


def _by_known_points(known: Measured, stock: str, start: float, side: int) -> tuple[float, float]:
    """Beyond `start`: the last miss before any point that did not miss, and that point or ±∞."""
    x = side * known.points[stock]
    first_pass = x[(x > side * start) & ~known.missed].min(initial=np.inf)
    return side * x[known.missed & (x < first_pass)].max(initial=side * start), side * first_pass


def _ends(
    known: Measured, base: Points, stock: str, scale: float, ranges: Ranges, misses: Misses
) -> tuple[Floats, Floats]:
    """The last miss found on each side, and the next point: one that did not miss, or else ±∞."""

    def probe(values: Floats) -> Mask:
        return misses(varied(base, stock, values))

    inner = np.repeat(base[stock], 2)
    outer, is_edge = inner.copy(), np.zeros(2, bool)
    for k in range(_STEPS):
        step = np.array([-1, 1]) * scale * _FIRST_STEP * _GROWTH**k
        trial = np.clip(base[stock] + step, *ranges.get(stock, (-1e307, 1e307)))
        if (going := ~is_edge & (trial != inner)).any():
            outer[going], is_edge[going] = trial[going], ~probe(trial[going])
            inner = np.where(going & ~is_edge, trial, inner)
    if len(keywords_of(known.bar.expr)) == 1:  # then every point so far lies on this line
        for end, side in enumerate((-1, 1)):
            last, beyond = _by_known_points(known, stock, base[stock][0], side)
            if side * beyond < side * outer[end] or (np.isfinite(beyond) and not is_edge[end]):
                inner[end], outer[end], is_edge[end] = last, beyond, True
            elif not is_edge[end] and side * last > side * inner[end]:
                inner[end] = outer[end] = last
    halvings = np.where(is_edge, _HALVINGS, 0)
    while (going := halvings > 0).any():
        (middle, is_far), is_miss = _middle(inner, outer), np.zeros(2, bool)
        is_miss[going] = probe(middle[going])
        inner, outer = np.where(is_miss, middle, inner), np.where(going & ~is_miss, middle, outer)
        halvings -= ~is_far
    return inner, np.where(is_edge, outer, [-np.inf, np.inf])


def stretches(measured: Measured, misses: Misses, ranges: Ranges, most: int) -> tuple[Stretch, ...]:
    """Through the worst miss, along each stock; then through the worst that those leave out."""
    bar, left, found = measured.bar, measured.missed.copy(), []
    stocks = [name for name in STOCKS if name in keywords_of(bar.expr)]
    for _ in range(max(most // len(stocks), 1) if stocks else 0):
        if not left.any():
            break
        base, covered = rows_of(measured.points, [measured.worst(left)]), left.copy()
        at = {name: float(base[name][0]) for name in arguments(bar.expr)}
        for stock in stocks:
            is_direct = stock in direct_stocks(bar.expr)
            scale = abs(at[stock]) or 1 if is_direct else window_of(stock, base, bar.model).sigma[0]
            (low, high), beyond = _ends(measured, base, stock, float(scale), ranges, misses)
            has_low, has_high = np.isfinite(beyond).tolist()
            found.append(Stretch(stock, float(low), float(high), has_low, has_high, at))
            covered &= (beyond[0] <= measured.points[stock]) & (measured.points[stock] <= beyond[1])
        left &= ~covered
    return tuple(found)
