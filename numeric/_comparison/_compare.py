"""`compare`: draw policies, and set a model's F_R beside the real fill rate at each."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..._messages import InputError, Progress, brief
from ...symbolic._names import INPUTS, text_of
from .._inputs import TABLE_1, Floats, checked, problem, single, whole
from .._planning import usable_optimum
from .._real import RealSystem
from .._system import System, resolved, single_system, unmet_conditions
from .._workers import run_all
from ._records import REGIONS, Comparison, Delivery, RegionError
from ._sample import policies

if TYPE_CHECKING:
    from ...symbolic import Model

_MOST_SAMPLES = 10**6
_POLICIES_PER_TASK = 100
_SECONDS_PER_SYSTEM = 0.002  # roughly; it decides only whether to start workers


def _checked_range(fill_rates: object) -> tuple[float, float]:
    ends = checked("target", fill_rates, label="each end of fill_rates")
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise InputError(
            f"fill_rates must be a low and a high end, such as (0.8, 0.99), not {brief(fill_rates)}"
        )
    return float(ends[0]), float(ends[1])


def _errors_by_region(points: Mapping[str, Floats], errors: Floats) -> Iterator[RegionError]:
    for name, regions in REGIONS.items():
        values = regions.of(points)
        for low, high in pairwise((-np.inf, *regions.edges, np.inf)):
            if (inside := errors[(low <= values) & (values < high)]).size:
                yield RegionError(
                    by=name,
                    low=low,
                    high=high,
                    count=inside.size,
                    mean_error=float(np.abs(inside).mean()),
                    worst_error=float(np.abs(inside).max()),
                    bias=float(inside.mean()),
                )


def _delivery(model: str, number: int | None, given: dict[str, float], target: float) -> Delivery:
    """Try the model's optimum for a target on one real system."""
    if unmet_conditions(model, {name: np.array(x) for name, x in given.items()}) != "":
        return Delivery(number, "not modelled")
    system: System[float] = System._of(given, model)._lenient()
    best = system.optimize(target=target)
    usable = usable_optimum(system, best, np.array(target))
    if np.isnan(usable["fill_rate"]):
        return Delivery(number, best.status)
    r_w, r_R = int(usable["r_w"]), int(usable["r_R"])
    real = RealSystem(**given).evaluate(r_w, r_R).fill_rate
    return Delivery(number, best.status, r_w, r_R, float(usable["fill_rate"]), real)


def _deliveries(model: str, given: dict[str, float] | None, target: float) -> tuple[Delivery, ...]:
    if given is None:
        return tuple(_delivery(model, number, problem(number), target) for number in TABLE_1)
    # Each of these refuses a system that it cannot take.
    System._of(given, model)
    RealSystem(**given)
    return (_delivery(model, None, given, target),)


def _drawn_points(
    given: dict[str, float] | None,
    count: int,
    seed: int,
    rates: tuple[float, float],
    executor: Executor | None,
    progress: Progress | None,
) -> dict[str, Floats]:
    """The sample, as a column for each input and for the real fill rate."""
    draw = partial(policies, seed=seed, system=given, rates=rates)
    starts = range(0, count, _POLICIES_PER_TASK)
    tasks = [range(start, min(start + _POLICIES_PER_TASK, count)) for start in starts]
    seconds = 0 if given else count * _SECONDS_PER_SYSTEM  # one system's policies share their work
    batches = run_all(draw, tasks, executor, progress, seconds=seconds)
    rows = [row for batch in batches for row in batch]
    return {key: np.array([row[key] for row in rows], float) for key in rows[0]}


def _with_model_values(model: str, points: dict[str, Floats]) -> tuple[dict[str, Floats], int]:
    """The points at which the model has an F_R, with that F_R; and how many meet its conditions."""
    unmet = unmet_conditions(model, {name: points[name] for name in INPUTS})
    if (unmet != "").all():
        raise InputError(f"no policy of the sample meets the {model} model's condition {unmet[0]}")
    points = {name: x[unmet == ""] for name, x in points.items()}
    promised = System._of(points, model).fill_rate(points["S_w"], points["S_R"])
    if not (has_value := np.isfinite(promised)).any():
        raise InputError(f"the {model} model's F_R has no value at any policy of the sample")
    points["model_fill_rate"] = promised
    return {name: x[has_value] for name, x in points.items()}, len(promised)


def compare(
    model: "Model | str | None" = None,
    system: System | None = None,
    samples: int = 2000,
    seed: int = 0,
    target: float = 0.95,
    *,
    fill_rates: tuple[float, float] = (0.8, 0.99),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Measure a model's F_R against the exact fill rate of the real system.

    Parameters
    ----------
    model : Model or str, optional
        A `Model` or a shipped name. By default that of `system`, or else "printed".
    system : System, optional
        The one system on which to draw policies. Without it each policy has its own, log-uniform
        over N 1–50, λ_R L_R 5–300, L_w/L_R 0.25–8, Q_R/(λ_R L_R) 0.1–4 and Q_w/Q_R 1–12.
    samples : int, default 2000
        How many policies to draw, from 1 to 1,000,000. Their reorder points are whole.
    seed : int, default 0
        From 0 to 2**63. A seed gives the same policies for every model.
    target : float, default 0.95
        The fill rate for which the model's own optimum is tried: on `system`, or else on Table 1.
        It is strictly between 0 and 1.
    fill_rates : tuple of float, default (0.8, 0.99)
        The least and the most that a policy of the sample really delivers.
    executor : concurrent.futures.Executor, optional
        Where to evaluate the real system, if not on this machine's cores.
    progress : callable, optional
        Called as `progress(done, total)` as the work advances.

    Returns
    -------
    Comparison
        The errors, overall and by region, and what the model's optima really deliver.

    Raises
    ------
    InputError
        If an argument is out of range, the real system cannot be evaluated exactly, no policy is
        found within `fill_rates`, or the model has no value in the sample.
    MachineError
        If the workers fail.

    Examples
    --------
    On problem 3, the policy for which the paper promises 95.5% delivers 70.1%.

    >>> from fillrate import System, compare
    >>> found = compare("printed", System.problem(3), samples=100)
    >>> round(found.optima[0].usable_fill_rate, 3), round(found.optima[0].real_fill_rate, 3)
    (0.955, 0.701)
    """
    count, seed = whole("samples", samples, 1, _MOST_SAMPLES), whole("seed", seed, 0, 2**63)
    target, rates = single("target", target), _checked_range(fill_rates)
    given = None if system is None else single_system(system, "compare").parameters
    if model is None:
        model = system.model if system else "printed"
    name = resolved(model)
    optima = _deliveries(name, given, target)
    drawn = _drawn_points(given, count, seed, rates, executor, progress)
    points, within_conditions = _with_model_values(name, drawn)
    errors = points["model_fill_rate"] - points["real_fill_rate"]
    worst = np.abs(errors).argmax()
    return Comparison(
        model=name,
        system=given,
        samples=count,
        seed=seed,
        fill_rates=rates,
        outside=count - within_conditions,
        no_value=within_conditions - len(errors),
        mean_error=float(np.abs(errors).mean()),
        error_95=float(np.quantile(np.abs(errors), 0.95)),
        worst_error=float(abs(errors[worst])),
        worst_at={key: float(x[worst]) for key, x in points.items()},
        bias=float(errors.mean()),
        regions=tuple(_errors_by_region(points, errors)),
        target=target,
        optima=optima,
        points=points,
        model_text=text_of(name),
    )
