"""Where each stage's formula changes: its window of positions, and the joins of its branches."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ....symbolic._names import STOCKS, paper_of
from ..._inputs import Floats
from ..._system import System
from ._columns import LARGEST_INPUT, Points

_AT_JOIN = 2.0**-46  # a stock this near a join, relatively, may be rounded to either side of it
_OFF_JOIN = 2.0**-44


@dataclass(frozen=True)
class Window:
    """The landmarks along one stage's safety stock."""

    mean: Floats  # the stock at which the reorder point equals the mean demand in the lead time
    sigma: Floats  # that demand's standard deviation
    Q: Floats
    join: Floats  # the stock at which r = 0; the next join is Q lower


def _warehouse(points: Points) -> Window:
    mu = points["N"] * points["lam"] * points["L_w"]
    return Window(np.zeros_like(mu), np.sqrt(mu), points["Q_w"], -mu)


def _retailer(points: Points, model: str) -> Window:
    """It uses the paper's delay, which is near enough to place samples for any model."""
    system = System._of(points, paper_of(model))
    lead = points["lam"] * points["L_R"]
    with np.errstate(over="ignore"):
        delayed = np.minimum(points["lam"] * system.delay(points["S_w"]), LARGEST_INPUT)
    return Window(delayed, np.sqrt(lead + delayed), points["Q_R"], -lead)


def window_of(stock: str, points: Points, model: str) -> Window:
    return _warehouse(points) if stock == "S_w" else _retailer(points, model)


def is_near(stocks: Floats, join: Floats, closeness: float) -> NDArray[np.bool_]:
    return np.asarray(np.abs(stocks - join) <= closeness * np.abs(join))


def clipped(points: Points, inputs: tuple[str, ...]) -> NDArray[np.bool_]:
    """Where one of those stocks has a negative reorder point, so that the two models differ."""
    joins = {"S_w": _warehouse(points).join, "S_R": -points["lam"] * points["L_R"]}
    at_warehouse, at_retailer = ((points[n] < joins[n]) & (n in inputs) for n in STOCKS)
    return np.asarray(at_warehouse | at_retailer)


def off_the_joins(points: Points) -> Points:
    """Move each stock that is within rounding of a join off it: a derivative may jump there."""
    moved = dict(points)
    first = _warehouse(points)
    windows = first, replace(first, Q=points["Q_R"], join=-points["lam"] * points["L_R"])
    for name, window in zip(STOCKS, windows, strict=True):
        for join in (window.join, window.join - window.Q):
            clear = join * np.where(moved[name] < join, 1 + _OFF_JOIN, 1 - _OFF_JOIN)
            moved[name] = np.where(is_near(moved[name], join, _AT_JOIN), clear, moved[name])
    return moved
