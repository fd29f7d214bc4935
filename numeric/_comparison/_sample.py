"""Seeded systems and policies, with what each really delivers. No model plays a part here."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from math import sqrt
from typing import Any

import numpy as np
from numpy.random import Generator

from ..._messages import InputError
from .._real import RealSystem, TooLarge, outlook_at

Values = dict[str, float]

_LAM = 100.0  # as in Table 1. The real fill rate depends on it only through λL_R and λL_w
_RANGES = {
    "N": (1, 50),
    "λL_R": (5, 300),
    "L_w/L_R": (0.25, 8),
    "Q_R/λL_R": (0.1, 4),
    "Q_w/Q_R": (1, 12),
}
RANGES_TOLD = ", ".join(f"{name} {low}–{high}" for name, (low, high) in _RANGES.items())
_DEVIATIONS = 2  # of the warehouse's orders, by which S_w may lie outside −Q_w to 0
_ATTEMPTS = 100  # at a policy whose fill rate is in range; reorder points are whole


def _drawn_system(rng: Generator) -> Values:
    """Log-uniform. Lots are whole, and lead times have three digits, so they are easy to quote."""
    N, demand, times, lot, batches = (a * (b / a) ** rng.random() for a, b in _RANGES.values())
    L_R, L_w = (float(f"{x * demand / _LAM:.3g}") for x in (1, times))
    Q_R = float(max(round(lot * demand), 1))
    lots = {"Q_R": Q_R, "Q_w": Q_R * round(batches)}
    return {"N": float(round(N)), "lam": _LAM, "L_R": L_R, "L_w": L_w, **lots}


def drawn_systems(count: int, seed: int) -> list[Values]:
    rng = np.random.default_rng(seed)
    return [_drawn_system(rng) for _ in range(count)]


def _drawn_policy(
    rng: Generator, real: RealSystem, rates: tuple[float, float], at: Callable[..., Any]
) -> Values | None:
    """r_w is the multiple of Q_R nearest a uniform S_w, and r_R the least for a uniform fill rate.

    If that r_R overshoots the range, the one below is taken. None if that is outside it too.
    """
    mu_w = real.N * real.lam * real.L_w
    margin = _DEVIATIONS * sqrt(mu_w + (real.N - 1) * (real.Q_R**2 - 1) / 6)
    S_w = rng.uniform(-real.Q_w - min(margin, mu_w), margin)
    r_w = max(round((S_w + mu_w) / real.Q_R), -(real.Q_w // real.Q_R)) * real.Q_R
    outlook = at(real._layout, r_w)
    least = outlook.needed(rng.uniform(*rates))
    for r_R in (least, least - 1):
        if rates[0] <= (delivered := outlook.fill_rate(r_R)) <= rates[1]:
            stocks = {"S_w": r_w - mu_w, "S_R": r_R - real.lam * real.L_R}
            return {**stocks, "r_w": r_w, "r_R": r_R, "real_fill_rate": delivered}
    return None


def policies(
    numbers: range, seed: int, system: Mapping[str, float] | None, rates: tuple[float, float]
) -> list[Values]:
    """Those with these numbers, for one system or each for its own. A number fixes its policy."""
    remembered = lru_cache(maxsize=64 if system else 0)(outlook_at)

    def numbered(number: int) -> Values:
        rng = np.random.default_rng([seed, number])
        for _ in range(_ATTEMPTS):
            chosen = system or _drawn_system(rng)
            try:
                if policy := _drawn_policy(rng, RealSystem(**chosen), rates, remembered):
                    return {**chosen, **policy}
            except TooLarge:
                if system:
                    raise
        raise InputError(
            f"no whole reorder points were found with a real fill rate from {rates[0]:g} to "
            f"{rates[1]:g}: widen that range"
        )

    return list(map(numbered, numbers))
