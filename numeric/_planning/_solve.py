"""Policies for a list of items: the optimum, the heuristics, and what each really delivers."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...symbolic._names import PARAMETERS, InputError, brief
from .._inputs import Floats, checked, floats
from .._real import RealSystem
from .._runtime import common_shape
from .._system import MESSAGES, Policy, System
from .._workers import Progress, run_all

Columns = dict[str, NDArray[Any]]
_Rounding = Callable[[Floats], Floats]
PREFIXES = ("", "midband_", "vertical_")
_BEST = ("best_r_w", "best_r_R", "best_real_fill_rate", "best_budget")
_SECONDS_EACH = 0.005  # in the real system; the model alone runs on threads instead
_NOTICEABLE = 0.01  # one point of fill rate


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


def _by_model(system: System, budget: Floats, target: Floats) -> Columns:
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


def _by_reality(item: Mapping[str, float]) -> tuple[dict[str, float], str]:
    """What three usable policies deliver, the real optimum, and why any of that is missing."""
    found = {}
    try:
        real = RealSystem(**{name: item[name] for name in PARAMETERS})
        evaluate = cache(real.evaluate)  # the three are often the same policy
        for prefix in PREFIXES:
            r_w, r_R = item[f"{prefix}usable_r_w"], item[f"{prefix}usable_r_R"]
            if np.isfinite(r_w):
                found[f"{prefix}real_fill_rate"] = evaluate(r_w, r_R).fill_rate
        aim = "target" if np.isnan(item["budget"]) else "budget"
        best = real.optimize(**{aim: item[aim]})
    except InputError as why:
        return found, f"No real optimum: {why}."
    found |= {"best_r_w": best.r_w, "best_r_R": best.r_R, "best_budget": best.budget}
    return found | {"best_real_fill_rate": best.fill_rate}, ""


def _piece(items: Columns, model: str, real: bool) -> Columns:
    """Solve columns of the six parameters, a budget and a target."""
    columns = _by_model(System._of(items, model), items["budget"], items["target"])
    notes = np.array(["" if s == "interior" else MESSAGES[s] for s in columns["status"]], object)
    if real:
        known = items | columns
        rows = ({name: x[k] for name, x in known.items()} for k in range(len(notes)))
        found, reasons = zip(*map(_by_reality, rows), strict=True)
        for name in (*(f"{prefix}real_fill_rate" for prefix in PREFIXES), *_BEST):
            columns[name] = np.array([one.get(name, np.nan) for one in found], float)
        rates = zip(columns["usable_fill_rate"], columns["real_fill_rate"], reasons, strict=True)
        for k, (promised, delivered, reason) in enumerate(rates):
            off = abs(promised - delivered) > _NOTICEABLE
            warning = (
                f"The model is off by {100 * abs(promised - delivered):.1f} points: it promises "
                f"{promised:.2%}, and the real system delivers {delivered:.2%}."
            )
            notes[k] = " ".join(filter(None, (warning * bool(off), notes[k], reason)))
    return columns | {"note": notes}


def column_names(real: bool) -> list[str]:
    """The columns of `solve`, in order."""
    each = ["usable_r_w", "usable_r_R", "usable_fill_rate", *(["real_fill_rate"] if real else [])]
    first = ["S_w", "S_R", "r_w", "r_R", "fill_rate", "status", "budget_used", *each]
    others = [
        prefix + name for prefix in PREFIXES[1:] for name in ("S_w", "S_R", "fill_rate", *each)
    ]
    return [*first, *(_BEST if real else ()), *others, "note"]


def solve(
    system: System,
    budget: ArrayLike | None = None,
    *,
    target: ArrayLike | None = None,
    real: bool = True,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Columns:
    """What `fillrate solve` reports, as flat columns with one entry for each system and goal.

    Each item has a budget or a target, and NaN for the other. With `real`, each policy is also
    evaluated in the real system, and the real optimum found, on `executor` or on all cores.

    >>> found = solve(System.problem(3), target=0.95)
    >>> found["fill_rate"].round(3), found["real_fill_rate"].round(3)
    (array([0.95]), array([0.701]))
    """
    if not isinstance(system, System):
        raise InputError(f"solve takes a System, such as System.problem(1), not {brief(system)}")
    goals = {"budget": budget, "target": target}
    arrays = [floats(name, np.nan if x is None else x) for name, x in goals.items()]
    for name, array in zip(goals, arrays, strict=True):
        checked(name, array[~np.isnan(array)] if array.ndim or np.isnan(array) else array)
    arrays = [*map(np.asarray, system.parameters.values()), *arrays]
    shape = common_shape((*PARAMETERS, *goals), arrays)
    items = {
        name: np.broadcast_to(array, shape).ravel()
        for name, array in zip((*PARAMETERS, *goals), arrays, strict=True)
    }
    if (np.isnan(items["budget"]) == np.isnan(items["target"])).any():
        raise InputError(
            "give each item either a budget or a target, such as budget=0 or target=0.95"
        )
    count, size = len(items["N"]), 16 if real else 32_768
    pieces = [
        {name: x[start : start + size] for name, x in items.items()}
        for start in range(0, count, size)
    ]
    work = partial(_piece, model=system.model, real=real)
    results = run_all(work, pieces, executor, progress, seconds=count * _SECONDS_EACH * real)
    return {
        name: np.concatenate([r[name] for r in results] or [np.empty(0)])
        for name in column_names(real)
    }
