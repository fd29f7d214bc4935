"""Finding policies: by the compiled searches where the paper's theorems hold, or else by a scan."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._messages import InputError
from ...symbolic._names import PARAMETERS, STOCKS, parameters_of
from .. import _scan
from .._generated import band, reorder_points, sensitivity
from .._inputs import Floats
from .._workers import run_on_threads
from . import _search
from ._evaluator import Evaluator
from ._numbers import scalar_if_single
from ._policy import MESSAGES, Policy, Searched, Sensitivity
from ._search import Status

if TYPE_CHECKING:
    from ._own_model import BoundKernel, OwnModel

_SEARCHES_PER_TASK = 512  # enough to hide the Python around them, and few enough to share out
_STATUS_NAMES = np.array([Status(code).name.lower() for code in range(len(Status))])
_DIFFERENTIABLE_STATUSES = ("interior", "boundary", "supremum")


class Split(NamedTuple):
    """A budget, the warehouse's part of it, and a `Status` as a number. They broadcast together."""

    budget: Floats
    S_w: Floats
    status: Floats


def status_names(codes: Floats) -> NDArray[np.str_]:
    names: NDArray[np.str_] = _STATUS_NAMES[codes.astype(int)]
    return names


def _run_search(
    evaluator: Evaluator, search: Callable[[Floats, Floats], None], name: str, given: Floats
) -> tuple[Floats, Floats]:
    """Run a compiled search for each system. It returns the answers and their statuses."""
    shape = evaluator.shape_with(name, given)
    columns = (given, *evaluator.arrays)
    table = np.empty((*shape, len(columns)))
    for k, column in enumerate(columns):
        table[..., k] = column
    table = table.reshape(-1, len(columns))
    out = np.zeros((len(table), 2))

    def work(start: int, stop: int) -> None:
        search(table[start:stop], out[start:stop])

    run_on_threads(work, len(table), _SEARCHES_PER_TASK)
    answers, statuses = out.T.reshape(2, *shape).copy()
    return answers, statuses


def _flattened(
    evaluator: Evaluator, own: "OwnModel", kernel: "BoundKernel", name: str, given: Floats
) -> tuple[_scan.Lines, Floats, tuple[int, ...]]:
    """The systems and the number given for each, flat as a scan takes them; and their shape."""
    shape = evaluator.shape_with(name, given)
    *parameters, is_printed = evaluator.arrays
    given, N, lam, L_R, L_w, Q_R, Q_w = (
        np.broadcast_to(array, shape).ravel() for array in (given, *parameters)
    )
    constants = float(is_printed), *kernel.constants
    lines = _scan.Lines(N, lam, L_R, L_w, Q_R, Q_w, kernel.module, constants, own.cells)
    return lines, given, shape


def policy_line(evaluator: Evaluator, S_w: Floats) -> Floats:
    if own := evaluator.model_to_scan("F_R"):
        lines, flat, shape = _flattened(evaluator, own, own.scan_kernel, "S_w", S_w)
        return _scan.policy_line(lines, flat).reshape(shape)
    NS_R, _ = _run_search(evaluator, _search.policy_line, "S_w", S_w)
    return NS_R


def optimal_split(evaluator: Evaluator, goal_name: str, goals: Floats) -> Split:
    """The optimum for the paper's F_R. `goal_name` is "budget" or "target"."""
    budget = goals
    if goal_name == "target":
        budget, _ = _run_search(evaluator, _search.least_budgets, goal_name, goals)
    return Split(budget, *_run_search(evaluator, _search.optima, goal_name, np.asarray(budget)))


def midband_split(evaluator: Evaluator, budget: Floats) -> Split:
    own = evaluator.model_to_scan("NS_R_L", "NS_R_U")
    if own is None:
        return Split(budget, *_run_search(evaluator, _search.midbands, "budget", budget))
    lines, flat, shape = _flattened(evaluator, own, own.kernel(band, ("S_w",)), "budget", budget)
    crossing = _scan.midbands(lines, flat)
    status = np.where(np.isnan(crossing), Status.BOUNDARY, Status.HEURISTIC)
    S_w = np.where(np.isnan(crossing), lines.boundary, crossing)
    return Split(budget, S_w.reshape(shape), status.reshape(shape))


def vertical_split(evaluator: Evaluator, budget: Floats) -> Split:
    evaluator.shape_with("budget", budget)  # refuses shapes that do not broadcast
    return Split(budget, -evaluator.parameters["Q_w"], np.array(Status.HEURISTIC))


def with_reorder_points(
    evaluator: Evaluator,
    S_w: Floats,
    S_R: Floats,
    fill_rate: ArrayLike,
    shortfall: ArrayLike,
    budget: Floats,
    status: NDArray[np.str_],
) -> Policy:
    r_w, r_R = evaluator.outputs(reorder_points, np.asarray(S_w), np.asarray(S_R))
    # On the boundary r_w is exactly −Q_w, which S_w + μ_w may miss by a rounding.
    r_w = np.where(status == "boundary", -evaluator.parameters["Q_w"], r_w)
    fields = S_w, S_R, r_w, r_R, fill_rate, shortfall, budget, status
    return Policy(*map(scalar_if_single, fields))


def scanned_optimum(evaluator: Evaluator, own: "OwnModel", goal_name: str, goals: Floats) -> Policy:
    """The optimum for a model with an F_R of its own. `goal_name` is "budget" or "target"."""
    lines, goals, shape = _flattened(evaluator, own, own.scan_kernel, goal_name, goals)
    budget = _scan.least_budgets(lines, goals) if goal_name == "target" else goals.copy()
    best = _scan.optima(lines, budget)
    best.outcome[np.isnan(budget)] = _scan.Outcome.NO_LEAST_BUDGET
    for values in (best.S_w, best.fill_rate, best.shortfall):  # a formula may ignore a NaN
        values[np.isnan(budget + best.S_w)] = np.nan
    if not evaluator.is_lenient and (has_none := np.isnan(best.S_w)).any():
        first = int(np.argmax(has_none))
        where = f" (at position {first})" if shape else ""
        raise InputError(
            f"the {evaluator.model} model has no optimum for the {goal_name} "
            f"{goals[first]:.15g}{where}. {MESSAGES[best.outcome[first]]}"
        )
    policy = with_reorder_points(
        evaluator,
        S_w=best.S_w.reshape(shape),
        S_R=((budget - best.S_w) / lines.N).reshape(shape),
        fill_rate=best.fill_rate.reshape(shape),
        shortfall=best.shortfall.reshape(shape),
        budget=budget.reshape(shape),
        status=best.outcome.reshape(shape),
    )
    extent = (scalar_if_single(x.reshape(shape)) for x in (best.low, best.high, best.points))
    return replace(policy, searched=Searched(*extent))


def sensitivity_of(evaluator: Evaluator, optimum: Policy) -> Sensitivity:
    """Differentiate an optimum by the budget and by each parameter.

    For each such x, the kernel has three outputs: "S_w x" is how a stationary S_w moves, "floor x"
    is how the boundary moves, and "F_R x" is F_R's derivative with S_w held. "F_R S_w" is F_R's
    slope along the budget line.
    """
    kernel = evaluator.own.kernel(sensitivity, STOCKS).module if evaluator.own else sensitivity
    values = evaluator.run(sensitivity, optimum.S_w, optimum.S_R)
    outputs = dict(zip(kernel.OUTPUTS, values, strict=True))
    is_differentiable = np.isin(optimum.status, _DIFFERENTIABLE_STATUSES)
    is_interior = np.equal(optimum.status, "interior")
    is_boundary = np.equal(optimum.status, "boundary")
    S_w, F_R = {}, {}
    for name in ("budget", *PARAMETERS, *parameters_of(evaluator.model)):
        forced = np.where(is_boundary, outputs[f"floor {name}"], 0.0)
        unless_interior = np.where(is_boundary, forced, np.nan)
        S_w[name] = scalar_if_single(np.where(is_interior, outputs[f"S_w {name}"], unless_interior))
        # The envelope theorem: a move in S_w changes F_R only where the boundary forces it.
        total = outputs[f"F_R {name}"] + forced * outputs["F_R S_w"]
        F_R[name] = scalar_if_single(np.where(is_differentiable, total, np.nan))
    slope = scalar_if_single(np.where(is_interior, outputs["slope"], np.nan))
    return Sensitivity(optimum, S_w, F_R, slope)
