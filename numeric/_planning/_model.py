"""The model's optimum and the two heuristics, with whole reorder points near each."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._system import Policy, System
from ._rows import Columns

_Rounding = Callable[[Floats], Floats]
PREFIXES = ("", "midband_", "vertical_")


def _usable(
    system: System, policy: Policy, target: Floats, rounding: _Rounding
) -> tuple[Floats, Floats]:
    """Whole reorder points near a policy: r_w a multiple of Q_R, then r_R to meet the goal."""
    s = system
    mu_w, lead = s.N * s.lam * s.L_w, s.lam * s.L_R
    batches = np.maximum(
        rounding(np.round(policy.r_w / s.Q_R, 9)), np.ceil(np.round(-s.Q_w / s.Q_R, 9))
    )
    r_w = np.where(np.isfinite(policy.r_w), batches * s.Q_R, np.nan) + 0.0
    r_R = np.floor(np.round((policy.budget - r_w + mu_w) / s.N + lead, 9))

    def short(r_R: Floats) -> NDArray[np.bool_]:
        return np.asarray(s.fill_rate(r_w - mu_w, r_R - lead) < target)

    # The budget is the least that reaches the target, so r_R − 1 is too low. Gallop, then bisect.
    low, step = r_R - 1, np.ones_like(r_R)
    while (lacking := short(low + step)).any():
        step = np.where(lacking, 2 * step, step)
    while (step > 1).any():
        step = np.ceil(step / 2)
        low = np.where(short(low + step), low + step, low)
    return r_w, low + 1


def by_model(system: System, budget: Floats, target: Floats) -> Columns:
    """Each system has a budget or a target, and NaN for the other."""
    aimed = np.isnan(budget)
    budget = budget.copy()
    if aimed.any():
        some = System._of({name: x[aimed] for name, x in system.parameters.items()}, system.model)
        budget[aimed] = some.optimize(target=target[aimed]).budget
    # A target that every budget reaches has no least budget; any very low one shows the supremum.
    amount = np.where(np.isfinite(budget), budget, -1e30)
    mu_w, lead = system.N * system.lam * system.L_w, system.lam * system.L_R

    def rounded(policy: Policy, rounding: _Rounding) -> Columns:
        r_w, r_R = _usable(system, policy, target, rounding)
        return {"r_w": r_w, "r_R": r_R, "fill_rate": system.fill_rate(r_w - mu_w, r_R - lead)}

    def merit(usable: Columns) -> Floats:
        return np.where(aimed, -(usable["r_w"] + system.N * usable["r_R"]), usable["fill_rate"])

    best = system.optimize(amount)
    columns: Columns = {"status": best.status, "budget_used": budget}
    columns |= {"r_w": best.r_w, "r_R": best.r_R}
    policies = best, system.midband(amount), system.vertical(amount)
    for prefix, policy in zip(PREFIXES, policies, strict=True):
        if prefix:
            usable = rounded(policy, np.round)
        else:  # the optimum takes the better of the two multiples beside it
            down, up = rounded(policy, np.floor), rounded(policy, np.ceil)
            usable = {name: np.where(merit(up) > merit(down), up[name], down[name]) for name in up}
        found = {"S_w": policy.S_w, "S_R": policy.S_R, "fill_rate": policy.fill_rate}
        found |= {f"usable_{name}": values for name, values in usable.items()}
        for name, values in found.items():
            columns[prefix + name] = np.where(np.isfinite(budget) | (not prefix), values, np.nan)
    return columns
