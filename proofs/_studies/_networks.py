"""The model's error and the vertical heuristic, as demand gets lumpier and retailers less alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...numeric import Network, Retailer
from ...numeric._inputs import problem
from ._reality import whole_lots

TARGET = 0.95
PROBLEMS = (1, 2, 8)  # Table 1's smallest, a middling one, and one with a long L_w/L_R
LUMPINESS = (1, 2, 5, 10)  # the variance of demand over its mean
SPREADS = (1, 4, 40)  # the larger retailer's demand over the smaller one's


@dataclass(frozen=True)
class Trial:
    """One network, with a 95% target at each retailer. The advice is the r_w nearest S_w = −Q_w."""

    error: float
    """Points of fill rate promised and not delivered, with the advice and the model's r_R."""
    best_S_w: float
    """The real optimum's S_w, in multiples of Q_w."""
    extra: float
    """The advice's further safety stock, with the r_R that it really needs, as a percentage of
    the real optimum's stock on hand."""


def _least_r_R(rates: Callable[[list[int]], Sequence[float]], lowest: int) -> list[int]:
    """Both retailers' least r_R for the target. Neither's fill rate depends on the other's."""
    low, step = np.full(2, lowest), 64

    def is_short(r_R: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.less(rates(r_R.tolist()), TARGET)

    while is_short(low + step).any():
        step *= 2
    while (step := step // 2) > 0:
        low += step * is_short(low + step)
    return [int(r) + 1 for r in low]


def trial(number: int, lumpiness: float, spread: float) -> Trial:
    """A problem of Table 1, with its total demand split unevenly and arriving in lumps."""
    s = problem(number)
    total, Q_R, Q_w = s["N"] * s["lam"], int(s["Q_R"]), int(s["Q_w"])
    rates = total * spread / (1 + spread), total / (1 + spread)
    sites = [Retailer(lam, s["L_R"], Q_R, sd=(lumpiness * lam) ** 0.5) for lam in rates]
    network = Network(sites, s["L_w"], Q_w)
    r_w = whole_lots(total * s["L_w"] - Q_w, Q_R)

    advised = _least_r_R(lambda r_R: network.promise(r_w, r_R), -Q_R)
    promised = np.average(network.promise(r_w, advised), weights=rates)
    needed = _least_r_R(
        lambda r: [one.fill_rate for one in network.evaluate(r_w, r).retailers], -Q_R
    )
    best = network.optimize(target=TARGET)
    stock = best.performance.on_hand + best.performance.warehouse_on_hand
    return Trial(
        error=100 * float(promised - network.evaluate(r_w, advised).fill_rate),
        best_S_w=best.S_w / Q_w,
        extra=100 * (r_w + sum(needed) - best.r_w - sum(best.r_R)) / stock,
    )


@cache
def trials() -> dict[tuple[int, int], list[Trial]]:
    """For each lumpiness and spread, a trial on each of the problems."""
    return {
        (lumpiness, spread): [trial(number, lumpiness, spread) for number in PROBLEMS]
        for spread in SPREADS
        for lumpiness in LUMPINESS
    }
