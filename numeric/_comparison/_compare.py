"""`compare`."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..._messages import InputError, Progress, brief
from ...symbolic._names import INPUTS, MODELS, text_of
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
_TOGETHER, _SECONDS_EACH = 100, 0.002


def _range(fill_rates: object) -> tuple[float, float]:
    ends = checked("target", fill_rates, label="each end of fill_rates")
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise InputError(
            f"fill_rates must be a low and a high end, such as (0.8, 0.99), not {brief(fill_rates)}"
        )
    return float(ends[0]), float(ends[1])


def _regions(points: Mapping[str, Floats], errors: Floats) -> Iterator[RegionError]:
    for name, regions in REGIONS.items():
        values = regions.of(points)
        for low, high in pairwise((-np.inf, *regions.edges, np.inf)):
            if (inside := errors[(low <= values) & (values < high)]).size:
                sizes = np.abs(inside).mean(), np.abs(inside).max(), inside.mean()
                yield RegionError(name, low, high, inside.size, *map(float, sizes))


def _delivery(model: str, number: int | None, given: dict[str, float], target: float) -> Delivery:
    if unmet_conditions(model, {name: np.array(x) for name, x in given.items()}) != "":
        return Delivery(number, "not modelled")
    system = System._of(given, model)._lenient()
    best = system.optimize(target=target)
    usable = usable_optimum(system, best, np.array(target))
    if np.isnan(usable["fill_rate"]):
        return Delivery(number, best.status)
    r_w, r_R = int(usable["r_w"]), int(usable["r_R"])
    real = RealSystem(**given).evaluate(r_w, r_R).fill_rate
    return Delivery(number, best.status, r_w, r_R, float(usable["fill_rate"]), real)


def _modelled(model: str, points: dict[str, Floats]) -> tuple[dict[str, Floats], int]:
    """The points at which the model has a value, with it; and how many meet its conditions."""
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
    model
        A `Model` or a shipped name. By default that of `system`, or else "printed".
    system
        The one system on which to draw policies. Without it, each policy has a system of its own.
    samples, seed
        How many policies to draw. A seed gives the same ones for every model.
    target
        The fill rate for which the model's own optimum is tried: on `system`, or else on Table 1.
    fill_rates
        The least and the most that a policy of the sample really delivers.
    executor, progress
        Where to run, if not on this machine's cores; and a function to call as `(done, total)`.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If the real system cannot be evaluated exactly, or the model has no value in the sample.

    Examples
    --------
    >>> found = compare("printed", System.problem(3), samples=100)
    >>> round(found.optima[0].usable_fill_rate, 3), round(found.optima[0].real_fill_rate, 3)
    (0.955, 0.701)
    """
    count, seed = whole("samples", samples, 1, _MOST_SAMPLES), whole("seed", seed, 0, 2**63)
    target, rates = single("target", target), _range(fill_rates)
    given = None if system is None else single_system(system, "compare").parameters
    name = resolved(model if model is not None else system.model if system else MODELS[0])
    if given:
        System._of(given, name), RealSystem(**given)  # each refuses what it cannot take
    systems: dict[int | None, dict[str, float]]
    systems = {None: given} if given else {number: problem(number) for number in TABLE_1}
    optima = tuple(_delivery(name, number, one, target) for number, one in systems.items())

    draw = partial(policies, seed=seed, system=given, rates=rates)
    pieces = [range(count)[start : start + _TOGETHER] for start in range(0, count, _TOGETHER)]
    seconds = 0 if given else count * _SECONDS_EACH  # one system has few distributions to find
    rows = [row for x in run_all(draw, pieces, executor, progress, seconds=seconds) for row in x]
    points, applies = _modelled(
        name, {key: np.array([x[key] for x in rows], float) for key in rows[0]}
    )
    errors = points["model_fill_rate"] - points["real_fill_rate"]
    worst = np.abs(errors).argmax()
    return Comparison(
        model=name,
        system=given,
        samples=count,
        seed=seed,
        fill_rates=rates,
        outside=count - applies,
        no_value=applies - len(errors),
        mean_error=float(np.abs(errors).mean()),
        error_95=float(np.quantile(np.abs(errors), 0.95)),
        worst_error=float(abs(errors[worst])),
        worst_at={key: float(x[worst]) for key, x in points.items()},
        bias=float(errors.mean()),
        regions=tuple(_regions(points, errors)),
        target=target,
        optima=optima,
        points=points,
        model_text=text_of(name),
    )
