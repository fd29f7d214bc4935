"""The best policy on a budget line, and the least budget that reaches a target.

Along a budget line, S_w rises as the retailers' reorder point r_R falls. In the printed model that
cuts the line into three parts, one for each branch of (A1):

- while r_R ≥ 0, F_R has at most one peak;
- from r_R = 0 to r_R = −Q_R it can have several;
- beyond that, F_R = Φ(√μ_R), which rises with S_w for ever.

In the untruncated model the first part is the whole line.
"""

import math
from typing import NamedTuple

from ..._generated import critical_budget, fill_rate, log_odds, rise
from ..._inputs import Floats
from ..._runtime import compiled, inlined, piece
from ._roots import EPSILON, hump_climber, root_finder
from ._setting import (
    LEAST_RELATIVE_STEP,
    STEP_SHARE,
    Parameters,
    Setting,
    Status,
    smooth_step,
    system_in_row,
    warehouse_of,
)

# The walk from r_R = 0 to −Q_R. These trade speed against the narrowest peak that it can see.
_LEAST_STEPS = 16
_FINEST_SHARE = 0.1  # of the mean or the deviation of demand in L_R, whichever is less
_STEPS_BETWEEN_BOUNDS = 4  # the bound that ends the walk early costs as much as a step

_LARGEST_BUDGET_STEP = 1e40  # ends the bracketing of a target that no budget reaches
_MOST_BUDGET_NUDGES = 60


class _Candidate(NamedTuple):
    S_w: float
    status: Status
    log_odds: float


@piece
def _rise_on_budget_line(S_w: float, setting: Setting) -> float:
    budget, system = setting
    N = system[0]
    return float(rise.point(S_w, (budget - S_w) / N, *system))


@piece
def _log_odds(S_w: float, S_R: float, system: Parameters) -> float:
    return float(log_odds.point(S_w, S_R, *system))


_peak_between = root_finder(_rise_on_budget_line)
_rising_between = hump_climber(_rise_on_budget_line)


@inlined
def _first_peak(zero_r_R: float, setting: Setting) -> tuple[_Candidate, float, float]:
    """The peak with r_R ≥ 0, or else the boundary; then the last S_w tried, and `rise` there.

    `zero_r_R` is the S_w at which r_R = 0. Up to there, a line that starts by rising has one peak.
    That is proved for the untruncated model (the claim `unimodal`), and tested against fine scans
    for the printed one.
    """
    budget, system = setting
    N = system[0]
    boundary, Q_w, sigma_w = warehouse_of(system)
    S_w, status = boundary, Status.BOUNDARY
    x, fx = boundary, _rise_on_budget_line(boundary, setting)
    if fx > 0:
        probe = -Q_w  # then 0, and then ever larger stocks
        while x < zero_r_R and status == Status.BOUNDARY:
            y = min(probe, zero_r_R)
            fy = _rise_on_budget_line(y, setting)
            if not fy > 0:
                S_w, status = _peak_between(x, fx, y, fy, sigma_w, setting), Status.INTERIOR
            x, fx = y, fy
            probe = 0.0 if probe < 0 else 2 * (probe + sigma_w)
    return _Candidate(S_w, status, _log_odds(S_w, (budget - S_w) / N, system)), x, fx


@inlined
def _next_in_walk(x: float, zero_r_R: float, end: float, system: Parameters) -> float:
    """The S_w after `x`. Steps shrink towards `end`, and one of them lands on r_R = 0."""
    N, lam, L_R, _, Q_R, _, _ = system
    finest = _FINEST_SHARE * N * min(lam * L_R, math.sqrt(lam * L_R))
    step = min(
        smooth_step(x, system),
        max(STEP_SHARE * (end - x), finest),
        max(N * Q_R / _LEAST_STEPS, zero_r_R - x),
    )
    y = x + max(step, LEAST_RELATIVE_STEP * abs(x))
    return min(y, zero_r_R) if x < zero_r_R else y


@inlined
def _best_of_later_peaks(
    best: _Candidate, x: float, fx: float, zero_r_R: float, end: float, setting: Setting
) -> _Candidate:
    """The best of `best` and the peaks from S_w = `x` to `end`, where r_R = −Q_R.

    `fx` is `rise` at `x`, or NaN if that is yet to be computed.
    """
    budget, system = setting
    N, sigma_w = system[0], warehouse_of(system).sigma_w
    before, f_before = x, -math.inf
    steps = 0
    while x < end:
        # Stop once even the shortest delay ahead could not make up for the retailers' lost stock.
        if (
            steps % _STEPS_BETWEEN_BOUNDS == 0
            and _log_odds(end, (budget - before) / N, system) <= best.log_odds
        ):
            break
        if math.isnan(fx):
            fx = _rise_on_budget_line(x, setting)
        y = _next_in_walk(x, zero_r_R, end, system)
        fy = _rise_on_budget_line(y, setting)
        if x == zero_r_R:  # `rise` has a corner here, so a hump can start whatever came before
            before, f_before = x, -math.inf
        # F_R can rise for less than a step, so climb each hump of `rise` that is seen below zero.
        top, f_top = x, fx
        if f_before < fx <= 0 and fy <= fx:
            top, f_top = _rising_between(before, y, setting)
        if f_top > 0 and not fy > 0:
            peak = _peak_between(top, f_top, y, fy, sigma_w, setting)
            at_peak = _log_odds(peak, (budget - peak) / N, system)
            if at_peak > best.log_odds:
                best = _Candidate(peak, Status.INTERIOR, at_peak)
        before, f_before, x, fx = x, fx, y, fy
        steps += 1
    return best


@piece
def _optimum(budget: float, system: Parameters) -> _Candidate:
    """The best policy on a budget line with r_w ≥ −Q_w."""
    N, lam, L_R, _, Q_R, _, is_printed = system
    setting = (budget, system)
    zero_r_R = budget + N * lam * L_R if is_printed else math.inf
    best, x, fx = _first_peak(zero_r_R, setting)
    if not is_printed:
        return best

    # Past a peak, F_R falls until r_R = 0. So it does once `rise` is −∞, which is where the middle
    # of the retailer's window of positions is below its mean demand.
    if x < zero_r_R and (best.status == Status.INTERIOR or fx == -math.inf):
        x, fx = zero_r_R, math.nan
    end = zero_r_R + N * Q_R
    best = _best_of_later_peaks(best, x, fx, zero_r_R, end, setting)

    limit = _log_odds(math.inf, -math.inf, system)
    if limit > best.log_odds or end <= warehouse_of(system).boundary:
        return _Candidate(math.inf, Status.SUPREMUM, limit)
    return best


@piece
def _log_odds_over_target(budget: float, setting: Setting) -> float:
    target_log_odds, system = setting
    return _optimum(budget, system).log_odds - target_log_odds


_budget_between = root_finder(_log_odds_over_target)


@inlined
def _raised_to_target(budget: float, scale: float, target: float, system: Parameters) -> float:
    """Raise a budget by a few roundings until the reported F_R reaches the target.

    The search ranks by log odds, and F_R is rounded apart from those.
    """
    N = system[0]
    step = EPSILON * (abs(budget) + scale)
    for _ in range(_MOST_BUDGET_NUDGES):
        S_w = _optimum(budget, system).S_w
        if fill_rate.point(S_w, (budget - S_w) / N, *system) >= target:
            break
        budget, step = budget + step, 2 * step
    return budget


@piece
def _least_budget(target: float, system: Parameters) -> float:
    """The best F_R never falls as the budget grows, so bracket the target from S_c and close in."""
    N, lam, L_R, _, Q_R, Q_w, is_printed = system
    target_log_odds = math.log(target) - math.log1p(-target)
    if is_printed and _log_odds(math.inf, -math.inf, system) >= target_log_odds:
        return -math.inf  # the supremum reaches the target on any budget
    setting = (target_log_odds, system)
    scale = N * math.sqrt(lam * L_R + Q_w / N) + warehouse_of(system).sigma_w
    x = critical_budget.point(0.0, 0.0, *system)
    fx = _log_odds_over_target(x, setting)
    step = (scale + N * Q_R / 2) * (-1 if fx > 0 else 1)
    y, fy = x, fx
    while (fy > 0) == (fx > 0) and abs(step) < _LARGEST_BUDGET_STEP:
        x, fx, y, step = y, fy, y + step, 2 * step
        fy = _log_odds_over_target(y, setting)
    if fy > 0:
        x, fx, y, fy = y, fy, x, fx
    return _raised_to_target(_budget_between(x, fx, y, fy, scale, setting), scale, target, system)


@compiled
def optima(table: Floats, out: Floats) -> None:
    """For each budget, the best S_w and its status."""
    for i in range(len(table)):
        S_w, status, _ = _optimum(table[i, 0], system_in_row(table, i))
        out[i, 0], out[i, 1] = S_w, status.value


@compiled
def least_budgets(table: Floats, out: Floats) -> None:
    """For each target, the least budget whose optimum reaches it."""
    for i in range(len(table)):
        out[i, 0] = _least_budget(table[i, 0], system_in_row(table, i))
