"""Compiled searches for the optimum, the policy line and the midband policy.

They steer by `rise`, the logarithm of what one more unit at the warehouse gains over what it costs
the retailers. It has the sign of F_R's slope along the budget line, and unlike that slope it
neither underflows nor flattens where F_R rounds to 0 or 1.
"""

import math

from .._generated import band, critical_budget, delay, fill_rate, log_odds, rise
from .._inputs import Floats
from .._runtime import compiled, inlined, piece
from ._roots import climber, solver

INTERIOR, BOUNDARY, SUPREMUM, HEURISTIC = range(4)

# The six parameters, then 1 for the printed model or 0 for the untruncated.
Parameters = tuple[float, float, float, float, float, float, float]
# One number that is held fixed, and the system.
Setting = tuple[float, Parameters]


@piece
def _rise_on_budget(S_w: float, setting: Setting) -> float:
    budget, system = setting
    return float(rise.point(S_w, (budget - S_w) / system[0], *system))


@piece
def _score(S_w: float, S_R: float, system: Parameters) -> float:
    return float(log_odds.point(S_w, S_R, *system))


_peak_between = solver(_rise_on_budget)
_rising_between = climber(_rise_on_budget)


@inlined
def _warehouse(system: Parameters) -> tuple[float, float, float]:
    """The least S_w that is searched (r_w = −Q_w), Q_w, and σ_w."""
    N, lam, _, L_w, _, Q_w, _ = system
    mu_w = L_w * N * lam
    return -mu_w - Q_w, Q_w, math.sqrt(mu_w)


@inlined
def _stride(S_w: float, system: Parameters) -> float:
    """A step over which p is smooth. It bends, on the scale of σ_w, at three values of S_w."""
    floor, Q_w, sigma_w = _warehouse(system)
    distance = min(abs(S_w - floor), abs(S_w + Q_w), abs(S_w))
    return 0.3 * max(sigma_w, distance, 1e-12 * abs(S_w))


@piece
def _best(budget: float, system: Parameters) -> tuple[float, int, float]:
    """The best S_w on a budget line with r_w ≥ −Q_w, its status, and the log odds of F_R there."""
    N, lam, L_R, _, Q_R, _, printed = system
    floor, Q_w, sigma_w = _warehouse(system)
    setting = (budget, system)
    edge = budget + N * lam * L_R if printed else math.inf  # where r_R = 0

    # While r_R ≥ 0, a line that starts by rising has one peak. That is proved for the untruncated
    # model (the claim `unimodal`), and tested against fine scans for the printed one.
    best, status = floor, BOUNDARY
    x, fx = floor, _rise_on_budget(floor, setting)
    if fx > 0:
        probe = -Q_w
        while x < edge and status == BOUNDARY:
            y = min(probe, edge)
            fy = _rise_on_budget(y, setting)
            if not fy > 0:
                best, status = _peak_between(x, fx, y, fy, sigma_w, setting), INTERIOR
            x, fx, probe = y, fy, 0.0 if probe < 0 else 2 * (probe + sigma_w)
    score = _score(best, (budget - best) / N, system)
    if not printed:
        return best, status, score

    # Past a peak, or once the window's middle is below the mean, F_R falls until r_R = 0.
    if x < edge and (status == INTERIOR or fx == -math.inf):
        x, fx = edge, math.nan
    # From there to r_R = −Q_R there can be more peaks, so walk it, until even the shortest delay
    # on that stretch could not make up for the retailers' lost stock.
    end, steps = edge + N * Q_R, 0
    finest = 0.1 * N * min(lam * L_R, math.sqrt(lam * L_R))
    before, f_before = x, -math.inf
    while x < end:
        if steps % 4 == 0 and _score(end, (budget - before) / N, system) <= score:
            break
        if math.isnan(fx):
            fx = _rise_on_budget(x, setting)
        step = min(_stride(x, system), max(0.3 * (end - x), finest), max(N * Q_R / 16, edge - x))
        y = x + max(step, 1e-12 * abs(x))
        y = min(y, edge) if x < edge else y
        fy = _rise_on_budget(y, setting)
        # F_R can rise for less than a step, so climb each hump of `rise` that the steps show below
        # zero. `rise` has a corner at r_R = 0, where a hump can start whatever came before.
        if x == edge:
            before, f_before = x, -math.inf
        top, f_top = x, fx
        if f_before < fx <= 0 and fy <= fx:
            top, f_top = _rising_between(before, y, setting)
        if f_top > 0 and not fy > 0:
            peak = _peak_between(top, f_top, y, fy, sigma_w, setting)
            height = _score(peak, (budget - peak) / N, system)
            if height > score:
                best, status, score = peak, INTERIOR, height
        before, f_before, x, fx, steps = x, fx, y, fy, steps + 1

    # With r_R ≤ −Q_R, F_R = Φ(√μ_R), which rises with S_w for ever.
    limit = _score(math.inf, -math.inf, system)
    if limit > score or end <= floor:
        return math.inf, SUPREMUM, limit
    return best, status, score


@piece
def _surplus(budget: float, setting: Setting) -> float:
    return _best(budget, setting[1])[2] - setting[0]


_budget_between = solver(_surplus)


@piece
def _least_budget(target: float, system: Parameters) -> float:
    """F_R* never falls as the budget grows, so bracket the target from S_c and close in."""
    N, lam, L_R, _, Q_R, Q_w, printed = system
    setting = (math.log(target) - math.log1p(-target), system)
    if printed and _score(math.inf, -math.inf, system) >= setting[0]:
        return -math.inf
    scale = N * math.sqrt(lam * L_R + Q_w / N) + _warehouse(system)[2]
    x = critical_budget.point(0.0, 0.0, *system)
    fx = _surplus(x, setting)
    step = (scale + N * Q_R / 2) * (-1 if fx > 0 else 1)
    y, fy = x, fx
    while (fy > 0) == (fx > 0) and abs(step) < 1e40:
        x, fx, y, step = y, fy, y + step, 2 * step
        fy = _surplus(y, setting)
    if fy > 0:
        x, fx, y, fy = y, fy, x, fx
    budget = _budget_between(x, fx, y, fy, scale, setting)
    # The reported F_R is rounded apart from the log odds; it too must reach the target.
    step = 2.0**-52 * (abs(budget) + scale)
    for _ in range(60):
        S_w = _best(budget, system)[0]
        if fill_rate.point(S_w, (budget - S_w) / N, *system) >= target:
            break
        budget, step = budget + step, 2 * step
    return budget


@piece
def _rise_at_warehouse_stock(S_R: float, setting: Setting) -> float:
    return float(rise.point(setting[0], S_R, *setting[1]))


@piece
def _fall_at_warehouse_stock(S_R: float, setting: Setting) -> float:
    return -_rise_at_warehouse_stock(S_R, setting)


_stationary_between = solver(_rise_at_warehouse_stock)
_falling_between = climber(_fall_at_warehouse_stock)


@piece
def _stationary(S_w: float, system: Parameters) -> float:
    """The highest NS_R at which F_R is stationary along the budget line; NaN if there is none."""
    N, lam, L_R, _, Q_R, _, printed = system
    setting = (S_w, system)
    lower, upper = band.point(S_w, 0.0, *system)
    if not lower < upper:
        return float(upper)
    low, high, edge = lower / N, upper / N, -lam * L_R
    if printed and low < edge:
        f_edge = _rise_at_warehouse_stock(edge, setting)
        if f_edge > 0:
            # With r_R < 0, `rise` is positive but for one dip, within σ_R of the band's foot.
            reach = min(math.sqrt(lam * (L_R + delay.point(S_w, 0.0, *system))), edge - low)
            step, lowest, f_lowest = reach / 64, low, math.inf
            for k in range(65):
                x = low + k * step
                fx = _rise_at_warehouse_stock(x, setting)
                if not fx > 0:
                    return N * _stationary_between(edge, f_edge, x, fx, Q_R, setting)
                if fx < f_lowest:
                    lowest, f_lowest = x, fx
            # The dip can be below zero for less than a step.
            x, fall = _falling_between(lowest - step, min(lowest + step, edge), setting)
            if fall > 0:
                return N * _stationary_between(edge, f_edge, x, -fall, Q_R, setting)
            return math.nan
        low = edge
    f_low, f_high = _rise_at_warehouse_stock(low, setting), _rise_at_warehouse_stock(high, setting)
    if f_low > 0 or not f_high > 0:  # the root is within rounding of an end
        return float(N * (low if f_low > 0 else high))
    return N * _stationary_between(high, f_high, low, f_low, Q_R, setting)


@piece
def _above_midband(S_w: float, setting: Setting) -> float:
    lower, upper = band.point(S_w, 0.0, *setting[1])
    return float(setting[0] - S_w - (lower + upper) / 2)


_crossing_between = solver(_above_midband)
_above_between = climber(_above_midband)


@piece
def _midband(budget: float, system: Parameters) -> tuple[float, int]:
    """The rightmost crossing of the budget line and the band's middle, or else the boundary."""
    floor, _, sigma_w = _warehouse(system)
    setting = (budget, system)
    x, fx = floor, _above_midband(floor, setting)
    left, highest, f_highest = x, x, fx
    while x < 0 and not fx > 0:  # in the printed model the band can dip just right of the boundary
        before, x = x, x + _stride(x, system)
        fx = _above_midband(x, setting)
        if fx > f_highest:
            left, highest, f_highest = before, x, fx
    if not fx > 0:  # the dip can be below the budget line for less than a step
        x, fx = _above_between(left, highest + _stride(highest, system), setting)
    if not fx > 0:
        return floor, BOUNDARY
    y, fy = x, fx
    while fy > 0:
        x, fx, y = y, fy, 0.0 if y < 0 else 2 * (y + sigma_w)
        fy = _above_midband(y, setting)
    return _crossing_between(x, fx, y, fy, sigma_w, setting), HEURISTIC


# Each row of `table` is one number and a system. The first column of `out` answers it.


@inlined
def _system(table: Floats, i: int) -> Parameters:
    return table[i, 1], table[i, 2], table[i, 3], table[i, 4], table[i, 5], table[i, 6], table[i, 7]


@compiled
def optima(table: Floats, out: Floats) -> None:
    for i in range(len(table)):
        out[i, 0], out[i, 1], _ = _best(table[i, 0], _system(table, i))


@compiled
def least_budgets(table: Floats, out: Floats) -> None:
    for i in range(len(table)):
        out[i, 0] = _least_budget(table[i, 0], _system(table, i))


@compiled
def policy_line(table: Floats, out: Floats) -> None:
    for i in range(len(table)):
        out[i, 0] = _stationary(table[i, 0], _system(table, i))


@compiled
def midbands(table: Floats, out: Floats) -> None:
    for i in range(len(table)):
        out[i, 0], out[i, 1] = _midband(table[i, 0], _system(table, i))
