"""Sizes for what the paper says in loose words of its heuristics and its model, on Table 1.

A figure that follows "under" or "at most" has half of its last digit added, so that it rounds up.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ...numeric import RealSystem, System, reference
from ...numeric._inputs import TABLE_1
from .._evidence import Measurement, Outcome, Unit, sampling
from ._heuristics import HEURISTICS, VARIANTS, pooled, table_1
from ._reality import NearVertical, near_vertical

# The paper prints no formula for a retailer's backorders. This is the one that its model implies.
_BACKORDERS = "mu_R/Q_R*(beta(S_e/sigma_R) - beta((S_e + Q_R)/sigma_R))"


@cache
def _policies(model: str, S_w: float | None = None) -> list[tuple[System, NearVertical]]:
    """Each problem, with a usable policy near that S_w, or by default near −Q_w."""
    systems = (System.problem(number, model=model) for number in TABLE_1)
    return [(s, near_vertical(s, S_w=S_w)) for s in systems]


def _measurement_of(
    measure: str, unit: Unit
) -> Callable[[Callable[[str], Outcome]], Callable[[str], Measurement]]:
    """Turn a function that measures a model into one that gives the evidence for it."""

    def wrap(run: Callable[[str], Outcome]) -> Callable[[str], Measurement]:
        name = "Measure it on Table 1"
        return lambda model: Measurement(name, partial(run, model), measure, unit)

    return wrap


@_measurement_of("the stationary points' slope differs from −1 by", Unit.SHARE)
def left_slope(model: str) -> Outcome:
    slopes = []
    for s in (System.problem(number, model=model) for number in TABLE_1):
        S_w = sampling.floor(s) * np.array([2.0, 10.0])
        slopes.append(float(np.diff(s.policy_line(S_w))[0] / np.diff(S_w)[0]))
    text = (
        "On Table 1, from twice to ten times the S_w at which r_w = −Q_w, their slope is "
        f"{min(slopes):.6f} to {max(slopes):.6f}."
    )
    return Outcome(True, text, max(abs(slope + 1) for slope in slopes))


@_measurement_of("a heuristic loses", Unit.SHARE)
def other_systems(model: str) -> Outcome:
    variants = [table_1(model, **changes) for changes in VARIANTS]
    losses = {name: [pooled(studies, name) for studies in variants] for name in HEURISTICS}
    mean = max(x.mean() for each in losses.values() for x in each)
    midband, vertical = (max(x.max() for x in each) for each in losses.values())
    text = (
        f"The mean losses stay under {mean + 0.005:.2f}%. The worst grow, to {midband:.2f}% for "
        f"the midband heuristic and {vertical:.2f}% for the vertical one."
    )
    return Outcome(True, text, max(midband, vertical) / 100)


@_measurement_of("with a slope of 0, 1 or ∞ for its rising piece, it loses", Unit.SHARE)
def figure_2(model: str) -> Outcome:
    """The paper gives no slope for the rising piece, so try the two extremes and one between."""
    said, worst = [], 0.0
    # The warehouse gets this share of the budget above S_c, and the retailers get the rest.
    for slope, share in (("0", 1.0), ("1", 0.5), ("∞", 0.0)):
        parts = []
        for one in table_1(model):
            s = one.system
            S_w = -s.Q_w + share * (one.budgets - s.critical_budget)
            parts.append(100 * (1 - s.fill_rate(S_w, (one.budgets - S_w) / s.N) / one.best))
        losses = np.concatenate(parts)
        said.append(f"{losses.mean():.2f}% on average and {losses.max():.1f}% at worst for {slope}")
        worst = max(worst, losses.max() / 100)
    return Outcome(True, f"By the slope of its rising piece, it loses {'; '.join(said)}.", worst)


@_measurement_of("its mean stock over Q_w is", Unit.SHARE)
def clearing_house(model: str) -> Outcome:
    stocks, stock_outs, real = [], [], []
    for s, policy in _policies(model):
        stocks.append(float(sampling.on_hand(s, -s.Q_w)) / s.Q_w)
        stock_outs.append(sampling.sigma_w(s) * s.h(-s.Q_w) / s.Q_w)
        performance = RealSystem(**s.parameters).evaluate(policy.r_w, policy.r_R)
        real.append(performance.warehouse_on_hand / s.Q_w)
    text = (
        f"In the model the warehouse holds at most {max(stocks) + 5e-4:.1%} of Q_w on average, and "
        f"is out of stock {min(stock_outs):.0%} to {max(stock_outs):.0%} of the time. At the "
        f"nearest usable policy the real one holds at most {max(real) + 5e-4:.1%} of Q_w."
    )
    return Outcome(True, text, max(stocks))


@_measurement_of("near the vertical heuristic, the model overstates it by", Unit.FILL_RATE)
def fill_rates(model: str) -> Outcome:
    def overstated(S_w: float | None) -> list[float]:
        return [100 * (policy.promised - policy.delivered) for _, policy in _policies(model, S_w)]

    vertical, stocked = overstated(None), overstated(0.0)
    text = (
        f"Where the model promises 95%, it overstates the real fill rate by {min(vertical):.1f} to "
        f"{max(vertical):.1f} points near the vertical heuristic. Near S_w = 0, with a "
        f"well-stocked warehouse, it is off by at most {max(map(abs, stocked)) + 0.05:.1f} points."
    )
    return Outcome(True, text, max(vertical) / 100)


@_measurement_of("the model understates backorders by", Unit.SHARE)
def delay_and_backorders(model: str) -> Outcome:
    delays, backorders = [], []
    for s, policy in _policies(model):
        stocks = {"S_w": policy.r_w - s.N * s.lam * s.L_w, "S_R": policy.r_R - s.lam * s.L_R}
        real = RealSystem(**s.parameters).evaluate(policy.r_w, policy.r_R)
        delays.append(s.delay(stocks["S_w"]) / real.delay)
        implied = reference(_BACKORDERS, model=model, digits=6, **stocks, **s.parameters)
        backorders.append(float(implied) / real.backorders)
    text = (
        f"Near the vertical heuristic, T_w is {min(delays):.2f} to {max(delays):.2f} times the "
        "real mean delay. The retailers' backorders that the model implies are "
        f"{min(backorders):.2f} to {max(backorders):.2f} times the real ones."
    )
    return Outcome(True, text, 1 - min(backorders))


@_measurement_of("its advice costs", Unit.FILL_RATE)
def placement(model: str) -> Outcome:
    loss = max(policy.best - policy.delivered for _, policy in _policies(model))
    text = (
        "On the budget of that policy near the vertical heuristic, no real policy with the "
        "same lot sizes gains more than "
        f"{100 * loss + 0.005:.2f} points."
    )
    return Outcome(True, text, loss)
