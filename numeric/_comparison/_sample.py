"""Seeded systems and policies, with what each really delivers. No model plays a part here."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from math import sqrt
from typing import Any

import numpy as np
from numpy.random import Generator

from ..._messages import InputError
from .._real import RealSystem, TooLarge, service_curve_at

Values = dict[str, float]

_LAM = 100.0  # as in Table 1. The real fill rate depends on it only through λL_R and λL_w
_RANGES = {
    "N": (1, 50),
    "λL_R": (5, 300),
    "L_w/L_R": (0.25, 8),
    "Q_R/λL_R": (0.1, 4),
    "Q_w/Q_R": (1, 12),
}
RANGES_TEXT = ", ".join(f"{name} {low}–{high}" for name, (low, high) in _RANGES.items())
# S_w is drawn from −Q_w to 0, widened by this many deviations of the retailers' orders during L_w.
_DEVIATIONS = 2
_MOST_ATTEMPTS = 100  # reorder points are whole, so a draw can miss a narrow range of fill rates


def _drawn_system(rng: Generator) -> Values:
    """A log-uniform system. Its lots are whole and its lead times have three digits, to quote."""
    N, demand, L_w_per_L_R, Q_R_per_demand, Q_w_per_Q_R = (
        low * (high / low) ** rng.random() for low, high in _RANGES.values()
    )
    Q_R = float(max(round(Q_R_per_demand * demand), 1))
    return {
        "N": float(round(N)),
        "lam": _LAM,
        "L_R": float(f"{demand / _LAM:.3g}"),
        "L_w": float(f"{L_w_per_L_R * demand / _LAM:.3g}"),
        "Q_R": Q_R,
        "Q_w": Q_R * round(Q_w_per_Q_R),
    }


def drawn_systems(count: int, seed: int) -> list[Values]:
    rng = np.random.default_rng(seed)
    return [_drawn_system(rng) for _ in range(count)]


def _drawn_policy(
    rng: Generator, real: RealSystem, rates: tuple[float, float], at: Callable[..., Any]
) -> Values | None:
    """A policy whose real fill rate is within `rates`, or None if this draw has none.

    r_w is the multiple of Q_R nearest to a uniform S_w. r_R is the least that reaches a uniform
    fill rate, or one less if that overshoots the range.
    """
    mu_w = real.N * real.lam * real.L_w
    margin = _DEVIATIONS * sqrt(mu_w + (real.N - 1) * (real.Q_R**2 - 1) / 6)
    S_w = rng.uniform(-real.Q_w - min(margin, mu_w), margin)
    r_w = max(round((S_w + mu_w) / real.Q_R), -(real.Q_w // real.Q_R)) * real.Q_R
    curve = at(real._layout, r_w)
    least = curve.least_r_R(rng.uniform(*rates))
    for r_R in (least, least - 1):
        if rates[0] <= (delivered := curve.fill_rate(r_R)) <= rates[1]:
            stocks = {"S_w": r_w - mu_w, "S_R": r_R - real.lam * real.L_R}
            return {**stocks, "r_w": r_w, "r_R": r_R, "real_fill_rate": delivered}
    return None


def policies(
    numbers: range, seed: int, system: Mapping[str, float] | None, rates: tuple[float, float]
) -> list[Values]:
    """The policies with these numbers: all on `system`, or else each on a drawn system of its own.

    The seed and its number alone fix a policy, so it does not matter how the work is shared out.
    """
    evaluator_at = lru_cache(maxsize=64 if system else 0)(service_curve_at)

    def numbered(number: int) -> Values:
        rng = np.random.default_rng([seed, number])
        for _ in range(_MOST_ATTEMPTS):
            chosen = system or _drawn_system(rng)
            try:
                if policy := _drawn_policy(rng, RealSystem(**chosen), rates, evaluator_at):
                    return {**chosen, **policy}
            except TooLarge:
                if system:
                    raise
        raise InputError(
            f"no whole reorder points were found with a real fill rate from {rates[0]:g} to "
            f"{rates[1]:g}: widen that range"
        )

    return list(map(numbered, numbers))
