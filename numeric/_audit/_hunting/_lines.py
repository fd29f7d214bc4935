"""Lines along one stock, with far more points on them than the reference could afford."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....symbolic._language import has_corners, keywords_of, op, order_of
from ....symbolic._names import STOCKS
from ..._inputs import Floats
from .._measured import Bar
from .._points import Points, Ranges, direct_stocks, parts, placements, rows_of, varied, window_of

BODY, SAMPLED = 40, 1000  # a normal tail underflows within the first, and exp within the second
_BASES = 3  # lines along each stock, where other inputs matter too
_NUDGES = np.array([-0.03, -1e-6, 0, 1e-6, 0.03])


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


def _even(reach: float, count: float) -> Floats:
    """At most that many points, a power of 2 apart, so that round numbers are among them."""
    step = 2.0 ** np.ceil(np.log2(2 * reach / max(count, 1)))
    return np.asarray(np.arange(-(reach // step), reach // step + 1) * step)


def _arguments(count: int) -> Floats:
    """Values for a function's argument: evenly spread, at all scales, and beside round numbers."""
    scales = np.geomspace(1e-300, 1e300, min(count // 16, 2400) + 2)
    round_numbers = np.concatenate(
        [
            np.arange(1, BODY),
            np.arange(BODY, SAMPLED + 1, 10),
            2.0 ** np.arange(-6, 10),
            [0.01, 0.1],
        ]
    )
    beside = (round_numbers[:, None] + _NUDGES).ravel()[: count // 8]
    sizes = np.concatenate([scales, beside])
    return np.concatenate([_even(BODY, 0.45 * count), _even(SAMPLED, 0.35 * count), sizes, -sizes])


def _direct(bar: Bar, base: Points, stock: str, count: int) -> tuple[Floats, tuple[float, float]]:
    places = placements(bar.expr, stock, base, bar.model) or [(np.zeros(1), np.ones(1))]
    places = list({(float(a[0]), float(b[0])): (a, b) for a, b in places}.values())
    with np.errstate(all="ignore"):
        values = np.concatenate([(_arguments(count // len(places)) - a) / b for a, b in places])
    ends = np.concatenate([(np.array([-SAMPLED, SAMPLED]) - a) / b for a, b in places])
    return values, (float(ends.min()), float(ends.max()))


def _through_a_stage(bar: Bar, base: Points, stock: str, count: int) -> Floats:
    """Across both ends of the window, between them, and over and beside each branch."""
    w, part = window_of(stock, base, bar.model), count / 5
    z, shares = _even(BODY, 1.5 * part) * w.sigma, _even(1, part) * w.Q
    joins = [join + _NUDGES * min(w.Q[0], 1) for join in (w.join, w.join - w.Q)]
    return np.concatenate(
        [w.mean + z, w.mean - w.Q + z, w.mean + shares, w.join - w.Q / 2 + shares, *joins]
    )


def lines(bar: Bar, points: Points, count: int, ranges: Ranges) -> Iterator[Line]:
    """Through the first few of some points, with about `count` points in all."""
    inputs, direct = keywords_of(bar.expr), direct_stocks(bar.expr)
    stocks = [name for name in STOCKS if name in inputs]
    powers = [x for x in parts(bar.expr) if x.func is op.power]
    bases = min(_BASES if len(inputs) > 1 else 1, len(points["N"]))
    for base, stock in ((rows_of(points, [k]), name) for k in range(bases) for name in stocks):
        share, sampled = count // (bases * len(stocks)), (-np.inf, np.inf)
        if stock in direct:
            along, sampled = _direct(bar, base, stock, share)
        else:
            along = _through_a_stage(bar, base, stock, share)
        is_exponent = any(stock in keywords_of(x.args[1]) for x in powers)
        if is_exponent:  # below 0, a base has values only at whole exponents, which few codes give
            along = along[np.abs(along) < 2.0**20]
        if is_exponent or (order_of(bar.expr) and has_corners(bar.expr)):  # a slope may jump
            along = along[along != 0] * (1 + 2.0**-30)
        if stock in ranges:
            low, high = ranges[stock]
            inside = along[(low <= along) & (along <= high)]
            along = np.append(inside, np.linspace(low, high, share // 2 + 2)[1:-1])
            sampled = (low, high)
        yield Line(base, stock, np.unique(along[np.isfinite(along)]), stock in direct, sampled)
