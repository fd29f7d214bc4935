"""From a point that misses, outward along a stock, to where the misses end."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....symbolic._language import keywords_of
from ....symbolic._names import STOCKS
from ..._inputs import Floats
from .._measured import Mask, Measured
from .._points import LARGEST_INPUT, Points, Ranges, direct_stocks, rows_of, varied, window_of
from .._report import Stretch
from .._subjects import arguments

# The walk outward: its first step as a share of the stock's scale, and how the steps grow.
_FIRST_STEP = 1e-5
_GROWTH = 4
_STEPS = 13
_HALVINGS = 9  # of the bracket around an edge, once its ends are of one size
_FAR_RATIO = 4  # ends that differ by more than this factor are not of one size
_LEAST = 1e-300  # stands for 0 among exponents

Misses = Callable[[Points], Mask]


@dataclass
class _Brackets:
    """The two ends of a stretch, low and then high.

    `inner` is the last miss found. Where `is_edge`, `outer` is a point beyond it that did not miss.
    """

    inner: Floats
    outer: Floats
    is_edge: Mask


def _middle(a: Floats, b: Floats) -> tuple[Floats, Mask]:
    """A point between each a and b, and whether they are far apart.

    If they are, it is 0 where their signs differ, and otherwise their geometric mean.
    """
    small, large = np.minimum(abs(a), abs(b)), np.maximum(abs(a), abs(b))
    is_far = (large > _FAR_RATIO * small) & (large > _LEAST * _FAR_RATIO)
    between = np.sign(a + b) * np.sqrt(np.maximum(small, _LEAST)) * np.sqrt(large)
    is_across = np.sign(a) * np.sign(b) < 0
    return np.where(is_across, 0.0, np.where(is_far, between, a / 2 + b / 2)), is_across | is_far


def _by_known_points(known: Measured, stock: str, start: float, side: int) -> tuple[float, float]:
    """Beyond `start`: the last miss before any point that did not miss, and that point or ±∞."""
    x = side * known.points[stock]
    first_pass = x[(x > side * start) & ~known.missed].min(initial=np.inf)
    return side * x[known.missed & (x < first_pass)].max(initial=side * start), side * first_pass


def _walk_outward(
    start: Floats, scale: float, limits: tuple[float, float], probe: Callable[[Floats], Mask]
) -> _Brackets:
    """Take growing steps to both sides, until a point does not miss."""
    inner = np.repeat(start, 2)
    outer, is_edge = inner.copy(), np.zeros(2, bool)
    for k in range(_STEPS):
        step = np.array([-1, 1]) * scale * _FIRST_STEP * _GROWTH**k
        trial = np.clip(start + step, *limits)
        if (going := ~is_edge & (trial != inner)).any():
            outer[going], is_edge[going] = trial[going], ~probe(trial[going])
            inner = np.where(going & ~is_edge, trial, inner)
    return _Brackets(inner, outer, is_edge)


def _use_known_points(ends: _Brackets, known: Measured, stock: str, start: float) -> None:
    """Correct the brackets by points that were measured already, which must all be on this line."""
    for end, side in enumerate((-1, 1)):
        last, beyond = _by_known_points(known, stock, start, side)
        is_nearer = side * beyond < side * ends.outer[end]
        if is_nearer or (np.isfinite(beyond) and not ends.is_edge[end]):
            ends.inner[end], ends.outer[end], ends.is_edge[end] = last, beyond, True
        elif not ends.is_edge[end] and side * last > side * ends.inner[end]:
            ends.inner[end] = ends.outer[end] = last


def _bisect(ends: _Brackets, probe: Callable[[Floats], Mask]) -> None:
    halvings = np.where(ends.is_edge, _HALVINGS, 0)
    while (going := halvings > 0).any():
        middle, is_far = _middle(ends.inner, ends.outer)
        is_miss = np.zeros(2, bool)
        is_miss[going] = probe(middle[going])
        ends.inner = np.where(is_miss, middle, ends.inner)
        ends.outer = np.where(going & ~is_miss, middle, ends.outer)
        halvings[~is_far] -= 1


def _ends(
    known: Measured, base: Points, stock: str, ranges: Ranges, misses: Misses
) -> tuple[Floats, Floats]:
    """The last miss found on each side, and the next point: one that did not miss, or else ±∞."""

    def probe(values: Floats) -> Mask:
        return misses(varied(base, stock, values))

    criterion, start = known.criterion, base[stock]
    if stock in direct_stocks(criterion.expr):
        scale = abs(start[0]) or 1
    else:
        scale = window_of(stock, base, criterion.model).sigma[0]
    limits = ranges.get(stock, (-LARGEST_INPUT, LARGEST_INPUT))
    ends = _walk_outward(start, float(scale), limits, probe)
    if len(keywords_of(criterion.expr)) == 1:
        _use_known_points(ends, known, stock, start[0])
    _bisect(ends, probe)
    return ends.inner, np.where(ends.is_edge, ends.outer, [-np.inf, np.inf])


def stretches(measured: Measured, misses: Misses, ranges: Ranges, most: int) -> tuple[Stretch, ...]:
    """Stretches along each stock through the worst miss, then through the worst outside those."""
    criterion, left, found = measured.criterion, measured.missed.copy(), []
    stocks = [name for name in STOCKS if name in keywords_of(criterion.expr)]
    if not stocks:
        return ()
    for _ in range(max(most // len(stocks), 1)):
        if not left.any():
            break
        base, covered = rows_of(measured.points, [measured.worst(left)]), left.copy()
        at = {name: float(base[name][0]) for name in arguments(criterion.expr)}
        for stock in stocks:
            (low, high), beyond = _ends(measured, base, stock, ranges, misses)
            has_low, has_high = np.isfinite(beyond).tolist()
            found.append(Stretch(stock, float(low), float(high), has_low, has_high, at))
            covered &= (beyond[0] <= measured.points[stock]) & (measured.points[stock] <= beyond[1])
        left &= ~covered
    return tuple(found)
