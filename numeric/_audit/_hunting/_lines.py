"""Lines along one stock, with far more points on them than the reference could afford."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sympy import Expr

from ....symbolic._language import has_corners, keywords_of, op, order_of
from ....symbolic._names import STOCKS
from ..._inputs import Floats
from .._measured import Criterion
from .._points import Points, Ranges, direct_stocks, parts, placements, rows_of, varied, window_of

_NORMAL_REACH = 40  # a normal tail underflows before its argument is this large
_EXP_REACH = 1000  # and exp does before this, which is as far as samples go
_LINES_PER_STOCK = 3  # where other inputs matter too
_NUDGES = np.array([-0.03, -1e-6, 0, 1e-6, 0.03])  # from a round number or a join


@dataclass(frozen=True)
class Line:
    """`stock` takes the rising values `along`, with the other inputs held at `base`.

    It `is_direct` if the stock goes through no stage. Samples are drawn within `sampled`.
    """

    base: Points
    stock: str
    along: Floats
    is_direct: bool
    sampled: tuple[float, float]

    def at(self, values: Floats) -> Points:
        return varied(self.base, self.stock, values)


def _evenly_spaced(reach: float, count: float) -> Floats:
    """At most that many points, a power of 2 apart, so that round numbers are among them."""
    step = 2.0 ** np.ceil(np.log2(2 * reach / max(count, 1)))
    return np.asarray(np.arange(-(reach // step), reach // step + 1) * step)


def _arguments(count: int) -> Floats:
    """Values for a function's argument: evenly spread, at all scales, and beside round numbers."""
    scales = np.geomspace(1e-300, 1e300, min(count // 16, 2400) + 2)
    round_numbers = np.concatenate(
        [
            np.arange(1, _NORMAL_REACH),
            np.arange(_NORMAL_REACH, _EXP_REACH + 1, 10),
            2.0 ** np.arange(-6, 10),
            [0.01, 0.1],
        ]
    )
    beside = (round_numbers[:, None] + _NUDGES).ravel()[: count // 8]
    sizes = np.concatenate([scales, beside])
    return np.concatenate(
        [
            _evenly_spaced(_NORMAL_REACH, 0.45 * count),
            _evenly_spaced(_EXP_REACH, 0.35 * count),
            sizes,
            -sizes,
        ]
    )


def _direct_values(
    criterion: Criterion, base: Points, stock: str, count: int
) -> tuple[Floats, tuple[float, float]]:
    """Stocks that take each argument over its range, and the range in which samples are drawn."""
    maps = placements(criterion.expr, stock, base, criterion.model) or [(np.zeros(1), np.ones(1))]
    maps = list({(float(at_0[0]), float(slope[0])): (at_0, slope) for at_0, slope in maps}.values())
    with np.errstate(all="ignore"):
        arguments = _arguments(count // len(maps))
        values = np.concatenate([(arguments - at_0) / slope for at_0, slope in maps])
    reach = np.array([-_EXP_REACH, _EXP_REACH])
    ends = np.concatenate([(reach - at_0) / slope for at_0, slope in maps])
    return values, (float(ends.min()), float(ends.max()))


def _stage_values(criterion: Criterion, base: Points, stock: str, count: int) -> Floats:
    """Stocks across both ends of a stage's window, between them, and at each branch and join."""
    w, part = window_of(stock, base, criterion.model), count / 5
    z, shares = _evenly_spaced(_NORMAL_REACH, 1.5 * part) * w.sigma, _evenly_spaced(1, part) * w.Q
    joins = [join + _NUDGES * min(w.Q[0], 1) for join in (w.join, w.join - w.Q)]
    return np.concatenate(
        [w.mean + z, w.mean - w.Q + z, w.mean + shares, w.join - w.Q / 2 + shares, *joins]
    )


def _off_special_values(expr: Expr, stock: str, along: Floats) -> Floats:
    """Move the stocks off round numbers, if the expression is special there."""
    is_exponent = any(stock in keywords_of(x.args[1]) for x in parts(expr) if x.func is op.power)
    if is_exponent:  # below 0, a base has values only at whole exponents, which few codes give
        along = along[np.abs(along) < 2.0**20]
    if is_exponent or (order_of(expr) and has_corners(expr)):  # a slope may jump
        along = along[along != 0] * (1 + 2.0**-30)
    return along


def _line(criterion: Criterion, base: Points, stock: str, count: int, ranges: Ranges) -> Line:
    is_direct = stock in direct_stocks(criterion.expr)
    if is_direct:
        along, sampled = _direct_values(criterion, base, stock, count)
    else:
        along, sampled = _stage_values(criterion, base, stock, count), (-np.inf, np.inf)
    along = _off_special_values(criterion.expr, stock, along)
    if stock in ranges:
        low, high = sampled = ranges[stock]
        inside = along[(low <= along) & (along <= high)]
        along = np.append(inside, np.linspace(low, high, count // 2 + 2)[1:-1])
    return Line(base, stock, np.unique(along[np.isfinite(along)]), is_direct, sampled)


def lines(criterion: Criterion, points: Points, count: int, ranges: Ranges) -> Iterator[Line]:
    """Lines through the first few of some points, with about `count` points in all."""
    inputs = keywords_of(criterion.expr)
    stocks = [name for name in STOCKS if name in inputs]
    bases = min(_LINES_PER_STOCK if len(inputs) > 1 else 1, len(points["N"]))
    for k in range(bases):
        base = rows_of(points, [k])
        for stock in stocks:
            yield _line(criterion, base, stock, count // (bases * len(stocks)), ranges)
