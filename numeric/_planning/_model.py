"""The model's optimum and the two heuristics, with whole reorder points near each."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._scan import Outcome
from .._system import Policy, System
from ._rows import Columns

_Rounding = Callable[[Floats], Floats]
PREFIXES = ("", "midband_", "vertical_")
_LOWEST_BUDGET = -1e30
_LONGEST_STEP = 2.0**100  # past any budget


def _usable(system: System, policy: Policy, target: Floats, rounding: _Rounding) -> Columns:
    """Whole reorder points near a policy: r_w a multiple of Q_R, then r_R to meet the goal."""
    s = system
    mu_w, lead = s.N * s.lam * s.L_w, s.lam * s.L_R
    batches = np.maximum(
        rounding(np.round(policy.r_w / s.Q_R, 9)), np.ceil(np.round(-s.Q_w / s.Q_R, 9))
    )
    is_finite = np.isfinite(policy.r_w) & (policy.status != "unbounded")
    r_w = np.where(is_finite, batches * s.Q_R, np.nan) + 0.0
    r_R = np.floor(np.round((policy.budget - r_w + mu_w) / s.N + lead, 9))

    def short(r_R: Floats) -> NDArray[np.bool_]:
        return np.asarray(
            ~(s.fill_rate(r_w - mu_w, r_R - lead) >= target) & (target > 0) & is_finite
        )

    # The budget is the least that reaches the target, so r_R − 1 is too low. Gallop, then bisect.
    low, step = r_R - 1, np.ones_like(r_R)
    while (lacking := short(low + step) & (step < _LONGEST_STEP)).any():
        step = np.where(lacking, 2 * step, step)
    while (step > 1).any():
        step = np.ceil(step / 2)
        low = np.where(short(low + step), low + step, low)
    r_R = np.where(short(low + 1), np.nan, low + 1)
    fill_rate = np.where(np.isnan(r_w + r_R), np.nan, s.fill_rate(r_w - mu_w, r_R - lead))
    r_w, r_R = (np.where(np.isnan(fill_rate), np.nan, r) for r in (r_w, r_R))
    return {"r_w": r_w, "r_R": r_R, "fill_rate": fill_rate}


def usable_optimum(system: System, best: Policy, target: Floats) -> Columns:
    """The better of the two multiples of Q_R beside an optimum. For a budget, `target` is NaN."""

    def merit(usable: Columns) -> Floats:
        stock = usable["r_w"] + system.N * usable["r_R"]
        return np.nan_to_num(np.where(np.isnan(target), usable["fill_rate"], -stock), nan=-np.inf)

    down, up = (_usable(system, best, target, rounding) for rounding in (np.floor, np.ceil))
    return {name: np.where(merit(up) > merit(down), up[name], down[name]) for name in up}


def by_model(system: System, budget: Floats, target: Floats) -> Columns:
    """Each system has a budget or a target, and NaN for the other."""
    system, aimed, budget = system._lenient(), np.isnan(budget), budget.copy()
    if aimed.any():
        some = System._of({name: x[aimed] for name, x in system.parameters.items()}, system.model)
        budget[aimed] = some._lenient().optimize(target=target[aimed]).budget
    # A target that every budget reaches has no least budget; any very low one shows the supremum.
    amount, is_met = np.where(np.isfinite(budget), budget, _LOWEST_BUDGET), ~np.isnan(budget)
    best = system.optimize(amount)
    columns: Columns = {"status": np.where(is_met, best.status, Outcome.NO_LEAST_BUDGET.value)}
    columns["budget_used"] = budget
    columns |= {name: np.where(is_met, getattr(best, name), np.nan) for name in ("r_w", "r_R")}
    policies = {"": best, "vertical_": system.vertical(amount)}
    if system._defines("NS_R_L", "NS_R_U"):
        policies["midband_"] = system.midband(amount)
    for prefix, policy in policies.items():
        if prefix:
            usable, applies = _usable(system, policy, target, np.round), np.isfinite(budget)
        else:
            usable, applies = usable_optimum(system, policy, target), is_met
        found = {"S_w": policy.S_w, "S_R": policy.S_R, "fill_rate": policy.fill_rate}
        found |= {f"usable_{name}": values for name, values in usable.items()}
        columns |= {prefix + name: np.where(applies, x, np.nan) for name, x in found.items()}
    return columns
