"""How large each failure gets: the worst among a seeded sample of systems, by the kernels.

Each function below measures one failure for a column of systems. It gives the size at many
policies, a row for each system, and the inputs that locate them. NaN marks a policy that the claim
does not speak of.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from ...numeric import System
from ...numeric._inputs import TABLE_1, Floats, problem
from ...symbolic._names import PARAMETERS
from .._evidence import NEGLIGIBLE, Search, Size, Unit, floor

Sizes = tuple[Floats, dict[str, Floats]]  # the sizes, and the inputs that locate them

DRAWN = 1000
RANGES = {"N": (1, 20), "lam": (0.1, 1000), "L_R": (0.05, 2), "L_w": (0.05, 10), "Q_R": (2, 100)}
BATCHES = (1, 10)  # Q_w/Q_R
# The least demand in a lead time that counts as high: the least in Table 1, that of problem 1.
HIGH_DEMAND_AT_RETAILER, HIGH_DEMAND_AT_WAREHOUSE = 10, 20
# The slow movers of our witnesses, so that no size is less than its witness shows.
SLOW_MOVER = {"N": 10, "lam": 0.5, "L_R": 0.05, "L_w": 10, "Q_R": 40, "Q_w": 240}
# Its two peaks trade places as the budget rises, so at one budget they tie.
TIED = {"N": 5, "lam": 0.5, "L_R": 0.05, "L_w": 2, "Q_R": 20, "Q_w": 40}
# As printed, every failure far to the left grows without end as S_w → −∞, for every item. So we
# look this many times as far as r_w = −Q_w, where the warehouse already holds nothing.
REACH = 10
_TO_REACH = f", down to {REACH} times the S_w at which r_w = −Q_w"
_STUDIED = ", up to F_R* = 0.99"
_JUST_OFF = 1e-3  # of a unit: how far a budget "just" above or below S_c is from it
_HALVINGS = 30


def _barely_high_demand() -> list[dict[str, float]]:
    """A grid at the edge of high demand, where such items fail most and few draws fall."""
    lam, systems = 20, list[dict[str, float]]()
    counts, lots = (1, 2, 5, RANGES["N"][1]), (2, 30, 70, RANGES["Q_R"][1])
    for N, multiple, Q_R, batches in product(counts, (1, 2, 4), lots, BATCHES):
        L_R, L_w = multiple * HIGH_DEMAND_AT_RETAILER / lam, HIGH_DEMAND_AT_WAREHOUSE / (N * lam)
        systems.append(
            {"N": N, "lam": lam, "L_R": L_R, "L_w": L_w, "Q_R": Q_R, "Q_w": Q_R * batches}
        )
    return systems


@cache
def _sample() -> dict[str, Floats]:
    """In order: Table 1, the witnesses' systems, that grid, and log-uniform draws."""
    rng = np.random.default_rng(0)

    def draw(low: float, high: float) -> Floats:
        return np.array([float(f"{x:.2g}") for x in low * (high / low) ** rng.random(DRAWN)])

    drawn = {name: draw(*ends) for name, ends in RANGES.items()}
    drawn |= {name: drawn[name].round() for name in ("N", "Q_R")}
    drawn["Q_w"] = drawn["Q_R"] * draw(*BATCHES).round()
    known = [*map(problem, TABLE_1), problem(1) | {"lam": 10}, SLOW_MOVER, TIED]
    known += _barely_high_demand()
    return {name: np.append([x[name] for x in known], drawn[name])[:, None] for name in PARAMETERS}


def is_high_demand(s: System) -> NDArray[np.bool_]:
    return np.asarray(
        (s.lam * s.L_R >= HIGH_DEMAND_AT_RETAILER)
        & (s.N * s.lam * s.L_w >= HIGH_DEMAND_AT_WAREHOUSE)
    )


@cache
def _worst(sizes: Callable[[System], Sizes], measure: str, unit: Unit, model: str) -> Size:
    s = System(**_sample(), model=model)
    values, located = sizes(s)
    place = np.unravel_index(np.nanargmax(values), values.shape)
    at = {
        name: float(np.broadcast_to(x, values.shape)[place])
        for name, x in (s.parameters | located).items()
    }
    high_demand = float(np.nanmax(values[is_high_demand(s)[:, 0]], initial=0))
    table_1 = float(np.nanmax(values[: len(TABLE_1)], initial=0))
    matters = high_demand >= NEGLIGIBLE[unit]
    return Size(measure, unit, float(values[place]), at, high_demand, matters, table_1)


def _search_for(
    measure: str, unit: Unit, where: str = ""
) -> Callable[[Callable[[System], Sizes]], Callable[[str], Search]]:
    """Turn a function that gives sizes into one that gives the evidence for a model."""

    def wrap(sizes: Callable[[System], Sizes]) -> Callable[[str], Search]:
        among = f"{len(_sample()['N']):,} systems{where}"
        return lambda model: Search(partial(_worst, sizes, measure, unit, model), among)

    return wrap


def _far_left(s: System) -> Floats:
    """Values of S_w with r_w < −Q_w."""
    return np.asarray(floor(s) * np.geomspace(1.001, REACH, 12))


def _between(low: Floats, high: Floats, count: int) -> Floats:
    return low + (high - low) * np.linspace(0, 1, count)


def fill_rate_on_budget(s: System, S_w: Floats, budget: Floats) -> Floats:
    return np.asarray(s.fill_rate(S_w, (budget - S_w) / s.N))


def _where_r_R_is_not_negative(s: System, NS_R: Floats, values: Floats) -> Floats:
    """The values where r_R ≥ 0, which the paper asks of the region of (11)."""
    return np.where(NS_R >= -s.N * s.lam * s.L_R, values, np.nan)


def _along_budget_line(s: System, budget: Floats) -> Floats:
    """S_w along a budget line, from r_w = −Q_w to where r_R = −Q_R."""
    return _between(floor(s), np.maximum(budget + s.N * (s.lam * s.L_R + s.Q_R), floor(s)), 200)


def _studied_budgets(s: System) -> Floats:
    """Those of the paper's tests, from S_c to F_R* = 0.99. A slow mover may pass that at S_c."""
    last = np.maximum(s.optimize(target=0.99).budget, s.critical_budget + _JUST_OFF)
    return _between(s.critical_budget, last, 25)[:, 1:]


@_search_for("stationary points miss (11) by", Unit.STOCK, _TO_REACH)
def gap_to_line(s: System) -> Sizes:
    S_w = _far_left(s)
    NS_R = s.policy_line(S_w)
    return _where_r_R_is_not_negative(s, NS_R, np.abs(S_w + NS_R - s.critical_budget)), {"S_w": S_w}


def _over_half(s: System, budget: Floats) -> Sizes:
    """F_R − 1/2, far to the left and at the optimum."""
    S_w = np.hstack([_far_left(s), s.optimize(budget).S_w])
    S_w = np.where(np.isfinite(S_w), S_w, np.nan)
    return fill_rate_on_budget(s, S_w, budget) - 0.5, {"S_w": S_w, "S": budget}


@_search_for("F_R exceeds 0.5 by", Unit.FILL_RATE, _TO_REACH)
def over_half_at_critical(s: System) -> Sizes:
    return _over_half(s, s.critical_budget)


@_search_for("F_R exceeds 0.5 by", Unit.FILL_RATE, _TO_REACH)
def over_half_below_critical(s: System) -> Sizes:
    return _over_half(s, s.critical_budget - _JUST_OFF)


@_search_for("a policy with r_w < −Q_w beats all with r_w ≥ −Q_w by", Unit.FILL_RATE, _TO_REACH)
def advantage_far_left(s: System) -> Sizes:
    budgets = s.critical_budget + _JUST_OFF * np.geomspace(1, 1e5, 11)
    S_w, best = _far_left(s), s.optimize(budgets).fill_rate
    advantages = [
        fill_rate_on_budget(s, S_w, S[:, None]) - F[:, None]
        for S, F in zip(budgets.T, best.T, strict=True)
    ]
    inputs = {"S_w": np.tile(S_w, budgets.shape[1]), "S": budgets.repeat(S_w.shape[1], axis=1)}
    return np.hstack(advantages), inputs


@_search_for("their fill rates differ by", Unit.FILL_RATE, _TO_REACH)
def spread_at_critical(s: System) -> Sizes:
    S_w, budget = _far_left(s), s.critical_budget
    F = _where_r_R_is_not_negative(s, budget - S_w, fill_rate_on_budget(s, S_w, budget))
    return F - np.fmin.reduce(F, axis=1, keepdims=True), {"S_w": S_w, "S": budget}


@_search_for("more stock at the warehouse lowers F_R by", Unit.FILL_RATE)
def fall_with_warehouse_stock(s: System) -> Sizes:
    S_w, parts = _between(floor(s), -floor(s), 60), []
    for depth in (0.25, 0.5, 1, 2):  # of r_R below 0, in lots
        S_R = -s.lam * s.L_R - depth * s.Q_R
        F = s.fill_rate(S_w, S_R)
        parts.append(np.broadcast_arrays(np.maximum.accumulate(F, axis=1) - F, S_w, S_R))
    falls, S_w, S_R = np.concatenate(parts, axis=2)
    return falls, {"S_w": S_w, "S_R": S_R}


def _on_lines(s: System, offsets: tuple[float, ...], size: Callable[[Floats], Floats]) -> Sizes:
    """Sizes from F_R's values along budget lines. Each offset is S − S_c, over NQ_R."""
    parts = []
    for offset in offsets:
        budget = s.critical_budget + offset * s.N * s.Q_R
        S_w = _along_budget_line(s, budget)
        parts.append(np.broadcast_arrays(size(fill_rate_on_budget(s, S_w, budget)), S_w, budget))
    values, S_w, budget = np.concatenate(parts, axis=2)
    return values, {"S_w": S_w, "S": budget}


@_search_for("a less backordered warehouse raises F_R by", Unit.FILL_RATE)
def rise_below_critical(s: System) -> Sizes:
    return _on_lines(s, (-1e-4, -0.1, -0.3, -1), lambda F: F - np.minimum.accumulate(F, axis=1))


def _valleys(F: Floats) -> Floats:
    """How far each value lies below the lower of the highest peaks on its two sides."""
    slopes = np.diff(F, axis=1)
    is_peak = np.pad((slopes[:, :-1] > 0) & (slopes[:, 1:] < 0), ((0, 0), (1, 1)))
    is_peak[:, 0] = slopes[:, 0] < 0
    peaks = np.where(is_peak, F, 0.0)
    left, right = (np.maximum.accumulate(x, axis=1) for x in (peaks, peaks[:, ::-1]))
    return np.asarray(np.minimum(left, right[:, ::-1]) - F)


@_search_for("the valley between two peaks is", Unit.FILL_RATE)
def valley_between_peaks(s: System) -> Sizes:
    return _on_lines(s, (-0.3, -0.1, 0, 0.02, 0.1, 0.3), _valleys)


@_search_for("two best policies tie across a dip of", Unit.FILL_RATE, _STUDIED)
def dip_between_optima(s: System) -> Sizes:
    """Bisect the step of the budget in which S_w* moves most, to find where it jumps.

    The size is the dip in F_R between the two optima. The jump's width would mislead, since where
    F_R is flat, rounding alone can make a wide one.
    """
    budgets = _studied_budgets(s)
    steepest = np.abs(np.diff(s.optimize(budgets).S_w, axis=1)).argmax(axis=1, keepdims=True)
    low, high = (np.take_along_axis(budgets, steepest + k, axis=1) for k in (0, 1))
    at_low, at_high = s.optimize(low).S_w, s.optimize(high).S_w
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        at_middle = s.optimize(middle).S_w
        is_below = np.abs(at_middle - at_low) > np.abs(at_high - at_middle)
        high, at_high = np.where(is_below, middle, high), np.where(is_below, at_middle, at_high)
        low, at_low = np.where(is_below, low, middle), np.where(is_below, at_low, at_middle)
    S_w = _between(at_low, at_high, 50)
    dips = fill_rate_on_budget(s, at_low, low) - fill_rate_on_budget(s, S_w, low)
    return dips, {"S_w": S_w, "S": low}


def _above_hull(x: Floats, y: Floats) -> Floats:
    """How far each point of each row lies above the row's lower convex hull; x must rise."""
    heights = np.full_like(y, np.nan)
    for row, (xs, ys) in enumerate(zip(x, y, strict=True)):
        if (kept := np.isfinite(ys)).sum() > 2:
            steps, rises = np.diff(xs[kept]), np.diff(ys[kept])
            hull = isotonic_regression(rises / steps, weights=steps).x * steps
            heights[row, kept] = np.append(0, np.cumsum(rises - hull))
    return heights


@_search_for("the band bulges above a chord by", Unit.STOCK, _STUDIED)
def bulge_of_band(s: System) -> Sizes:
    S_w = _between(floor(s), np.maximum(s.optimize(target=0.99).S_w, floor(s) + _JUST_OFF), 100)
    return _above_hull(S_w, s.band(S_w)[1]), {"S_w": S_w}


@_search_for("the line bulges above a chord by", Unit.STOCK, _STUDIED)
def bulge_of_line(s: System) -> Sizes:
    """It is measured along budget lines. A height would magnify it where the line is steep."""
    budgets = _studied_budgets(s)
    best = s.optimize(budgets)
    NS_R = np.where(best.status == "interior", s.N * best.S_R, np.nan)
    return _above_hull(budgets, NS_R), {"S_w": best.S_w, "S": budgets}
