"""The named regions by which an audit reports its errors."""

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from ....symbolic._language import keywords_of
from ....symbolic._names import PARAMETERS, STOCKS
from ._columns import Points
from ._direct_stocks import bands, direct_stocks
from ._samples import REALISTIC
from ._windows import is_near, window_of

_NEAR_JOIN = 2e-6  # relative; it takes in every sample that was drawn beside a join
_TAIL = 4  # deviations


def regions(expr: Expr, points: Points, model: str) -> dict[str, NDArray[np.bool_]]:
    """Which points lie in each region. The regions overlap."""
    found: dict[str, NDArray[np.bool_]] = {}
    inputs, direct = keywords_of(expr), direct_stocks(expr)
    for stage, name in zip(("warehouse", "retailer"), STOCKS, strict=True):
        if name in direct:
            found |= bands(expr, name, points, model)
        elif name in inputs:
            stocks, w = points[name], window_of(name, points, model)
            found |= {
                f"{stage} branch 1": stocks > w.join,
                f"{stage} branch 2": (stocks < w.join) & (stocks > w.join - w.Q),
                f"{stage} branch 3": stocks < w.join - w.Q,
                f"{stage} join r = 0": is_near(stocks, w.join, _NEAR_JOIN),
                f"{stage} join r = -Q": is_near(stocks, w.join - w.Q, _NEAR_JOIN),
                f"{stage} upper tail": stocks > w.mean + _TAIL * w.sigma,
                f"{stage} lower tail": stocks < w.mean - w.Q - _TAIL * w.sigma,
                f"{stage} narrow window": w.Q < w.sigma / 4,
            }
    if {*inputs} <= {*direct}:
        return found
    values = [points[name] for name in PARAMETERS[:-1]] + [points["Q_w"] / points["Q_R"]]
    inside = [(low <= x) & (x <= high) for x, (low, high) in zip(values, REALISTIC, strict=True)]
    return found | {"realistic systems": np.logical_and.reduce(inside)}
