"""The policy line: for a given S_w, the NS_R at which F_R is stationary along the budget line."""

import math

from ..._generated import band, delay, rise
from ..._inputs import Floats
from ..._runtime import compiled, inlined, piece
from ._roots import hump_climber, root_finder
from ._setting import Parameters, Setting, system_in_row

_STEPS_OVER_DIP = 64  # more would be slower, and would leave fewer dips to the golden section


@piece
def _rise_at(S_R: float, setting: Setting) -> float:
    S_w, system = setting
    return float(rise.point(S_w, S_R, *system))


@piece
def _fall_at(S_R: float, setting: Setting) -> float:
    return -_rise_at(S_R, setting)


_stationary_between = root_finder(_rise_at)
_falling_between = hump_climber(_fall_at)


@inlined
def _stationary_in_dip(low: float, zero_r_R: float, f_zero: float, setting: Setting) -> float:
    """The highest stationary S_R with r_R < 0, or NaN, given that `rise` is positive at r_R = 0.

    There `rise` is positive but for one dip, within σ_R of the band's lower bound, `low`.
    """
    S_w, system = setting
    _, lam, L_R, _, Q_R, _, _ = system
    sigma_R = math.sqrt(lam * (L_R + delay.point(S_w, 0.0, *system)))
    step = min(sigma_R, zero_r_R - low) / _STEPS_OVER_DIP
    lowest, f_lowest = low, math.inf
    for k in range(_STEPS_OVER_DIP + 1):
        x = low + k * step
        fx = _rise_at(x, setting)
        if not fx > 0:
            return _stationary_between(zero_r_R, f_zero, x, fx, Q_R, setting)
        if fx < f_lowest:
            lowest, f_lowest = x, fx
    # The dip can be below zero for less than a step.
    x, fall = _falling_between(lowest - step, min(lowest + step, zero_r_R), setting)
    if fall > 0:
        return _stationary_between(zero_r_R, f_zero, x, -fall, Q_R, setting)
    return math.nan


@piece
def _stationary(S_w: float, system: Parameters) -> float:
    """The highest stationary NS_R, or NaN if there is none. The band (9)–(10) brackets it."""
    N, lam, L_R, _, Q_R, _, is_printed = system
    setting = (S_w, system)
    lower, upper = band.point(S_w, 0.0, *system)
    if not lower < upper:  # the band is NaN, infinite, or narrower than rounding
        return float(upper)
    low, high, zero_r_R = lower / N, upper / N, -lam * L_R  # values of S_R
    if is_printed and low < zero_r_R:
        f_zero = _rise_at(zero_r_R, setting)
        if f_zero > 0:
            return N * _stationary_in_dip(low, zero_r_R, f_zero, setting)
        low = zero_r_R
    f_low, f_high = _rise_at(low, setting), _rise_at(high, setting)
    if f_low > 0 or not f_high > 0:  # the root is within rounding of an end
        return float(N * (low if f_low > 0 else high))
    return N * _stationary_between(high, f_high, low, f_low, Q_R, setting)


@compiled
def policy_line(table: Floats, out: Floats) -> None:
    """For each S_w, NS_R*."""
    for i in range(len(table)):
        out[i, 0] = _stationary(table[i, 0], system_in_row(table, i))
