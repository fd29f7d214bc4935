"""The model's optimum and the two heuristics, with *usable* reorder points near each.

Usable reorder points are whole numbers, and r_w is a multiple of Q_R. Each system has a budget or
a target, and NaN for the other.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._scan import Outcome
from .._system import Policy, System
from ._rows import Columns

_Mask = NDArray[np.bool_]
_Rounding = Callable[[Floats], Floats]

# Each policy's columns have a prefix in their names.
_OPTIMUM, _MIDBAND, _VERTICAL = "", "midband_", "vertical_"
HEURISTICS = (_MIDBAND, _VERTICAL)
PREFIXES = (_OPTIMUM, *HEURISTICS)

_LOWEST_BUDGET = -1e30
_LONGEST_STEP = 2.0**100  # past any budget
_DECIMALS = 9  # a number is first rounded to these, so that its last bits cannot cost a whole unit


def _least_sufficient(start: Floats, falls_short: Callable[[Floats], _Mask]) -> Floats:
    """The least r_R from `start` on that does not fall short, or NaN if all do.

    The step doubles until it is long enough, and bisection follows.
    """
    low, step = start - 1, np.ones_like(start)
    while (too_short := falls_short(low + step) & (step < _LONGEST_STEP)).any():
        step = np.where(too_short, 2 * step, step)
    while (step > 1).any():
        step = np.ceil(step / 2)
        low = np.where(falls_short(low + step), low + step, low)
    return np.where(falls_short(low + 1), np.nan, low + 1)


def _usable(system: System, policy: Policy, target: Floats, rounding: _Rounding) -> Columns:
    """Round a policy's r_w to a multiple of Q_R, and then choose r_R to meet the goal."""
    mu_w, mu_R = system.N * system.lam * system.L_w, system.lam * system.L_R
    batches = rounding(np.round(policy.r_w / system.Q_R, _DECIMALS))
    fewest_batches = np.ceil(np.round(-system.Q_w / system.Q_R, _DECIMALS))
    is_finite = np.isfinite(policy.r_w) & (policy.status != "unbounded")
    r_w = np.where(is_finite, np.maximum(batches, fewest_batches) * system.Q_R, np.nan)
    r_w += 0.0  # this turns −0.0 into 0.0

    def falls_short(r_R: Floats) -> _Mask:
        reaches = system.fill_rate(r_w - mu_w, r_R - mu_R) >= target
        return np.asarray(~reaches & (target > 0) & is_finite)

    # For a target, the policy's budget is the least that reaches it, so no lower r_R will do.
    within_budget = np.floor(np.round((policy.budget - r_w + mu_w) / system.N + mu_R, _DECIMALS))
    r_R = _least_sufficient(within_budget, falls_short)
    fill_rate = np.where(np.isnan(r_w + r_R), np.nan, system.fill_rate(r_w - mu_w, r_R - mu_R))
    r_w, r_R = (np.where(np.isnan(fill_rate), np.nan, r) for r in (r_w, r_R))
    return {"r_w": r_w, "r_R": r_R, "fill_rate": fill_rate}


def usable_optimum(system: System, best: Policy, target: Floats) -> Columns:
    """The better of the two multiples of Q_R beside an optimum. For a budget, `target` is NaN."""

    def merit(usable: Columns) -> Floats:
        stock = usable["r_w"] + system.N * usable["r_R"]
        return np.nan_to_num(np.where(np.isnan(target), usable["fill_rate"], -stock), nan=-np.inf)

    down, up = (_usable(system, best, target, rounding) for rounding in (np.floor, np.ceil))
    return {name: np.where(merit(up) > merit(down), up[name], down[name]) for name in up}


def _budgets(system: System, budget: Floats, target: Floats) -> Floats:
    """Each given budget, or else the least that reaches the target.

    That is infinite if every budget reaches it, and NaN if the search finds no least one.
    """
    budget, has_target = budget.copy(), np.isnan(budget)
    if has_target.any():
        parameters = {name: x[has_target] for name, x in system.parameters.items()}
        some = System._of(parameters, system.model)._lenient()
        budget[has_target] = some.optimize(target=target[has_target]).budget
    return budget


def _policy_columns(prefix: str, policy: Policy, usable: Columns, applies: _Mask) -> Columns:
    columns = {"S_w": policy.S_w, "S_R": policy.S_R, "fill_rate": policy.fill_rate}
    columns |= {f"usable_{name}": values for name, values in usable.items()}
    return {prefix + name: np.where(applies, x, np.nan) for name, x in columns.items()}


def model_columns(system: System, budget: Floats, target: Floats) -> Columns:
    """The columns of `solve` that need only the model."""
    system, budget = system._lenient(), _budgets(system, budget, target)
    has_budget, is_finite = ~np.isnan(budget), np.isfinite(budget)
    # If every budget reaches a target, any very low one shows the fill rate's supremum.
    amount = np.where(is_finite, budget, _LOWEST_BUDGET)
    best = system.optimize(amount)
    columns: Columns = {
        "status": np.where(has_budget, best.status, Outcome.NO_LEAST_BUDGET.value),
        "budget_used": budget,
        "r_w": np.where(has_budget, best.r_w, np.nan),
        "r_R": np.where(has_budget, best.r_R, np.nan),
    }
    columns |= _policy_columns(_OPTIMUM, best, usable_optimum(system, best, target), has_budget)
    heuristics = {_VERTICAL: system.vertical(amount)}
    if system._defines("NS_R_L", "NS_R_U"):
        heuristics[_MIDBAND] = system.midband(amount)
    for prefix, policy in heuristics.items():
        usable = _usable(system, policy, target, np.round)
        columns |= _policy_columns(prefix, policy, usable, is_finite)
    return columns
