"""An audit from start to end: sample, measure, search around the worst, and judge."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sympy import Expr

from ...symbolic._derive import heading
from ...symbolic._language import Derivative, model_of, named, order_of
from ...symbolic._names import INPUTS, STOCKS, InputError, brief
from .._inputs import Floats, checked, floats
from .._runtime import common_shape
from .._system import System, single_system
from .._workers import Progress
from . import _subjects
from ._judge import judged
from ._measured import CONTRACT, DERIVATIVE_CONTRACT, UNDERFLOW, Bar, Mask, Measured
from ._plain import Points
from ._report import Audit
from ._samples import around, limits, off_the_joins, sample
from ._subjects import Outcomes, Subject
from ._truths import truths
from ._users_function import users

MAX_SAMPLES = 1_000_000
_ROUNDS, _WORST = 2, 4


def _whole(name: str, value: object, least: int, most: int) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(
            f"{name} must be a whole number from {least} to {most:,}, not {brief(value)}"
        )
    return int(value)


def _bar(quantity: Any, model: str | None, tolerance: object, absolute: object) -> Bar:
    expr = named(quantity)
    model = model_of(expr, model)
    if isinstance(expr, Derivative):  # drop its model, so that the other can be tried
        expr = (
            Derivative(expr.source, expr.variables, expr.along, None)
            if expr.variables
            else expr.source
        )
    if tolerance is None:
        tolerance = DERIVATIVE_CONTRACT if order_of(expr) else CONTRACT
    for name, value in (("tolerance", tolerance), ("absolute", absolute)):
        if not isinstance(value, Real) or not 0 <= float(value) < 1:
            kind = "a relative error" if name == "tolerance" else "an error"
            raise InputError(f"{name} must be {kind} below 1, such as 1e-9, not {brief(value)}")
    label = heading(expr if isinstance(expr, Derivative) else Derivative(expr, (), None, None))
    return Bar(label, expr, model, float(tolerance), float(absolute))  # type: ignore[arg-type]


def _usable(expr: Expr, points: Points) -> Points:
    return off_the_joins(points) if order_of(expr) else points


def audit_points(
    quantity: Any, model: str | None, samples: int, seed: int, ranges: Mapping[str, Any]
) -> Points:
    """The inputs that an audit would sample, for someone to evaluate elsewhere."""
    bar = _bar(quantity, model, None, 0.0)
    count = _whole("samples", samples, 1, MAX_SAMPLES)
    points = sample(
        bar.expr, count, _whole("seed", seed, 0, 2**63), bar.model, limits(None, ranges)
    )
    return {name: _usable(bar.expr, points)[name] for name in _subjects.arguments(bar.expr)}


def _table(expr: Expr, values: Mapping[str, ArrayLike]) -> tuple[Points, Outcomes]:
    names = (*_subjects.arguments(expr), "value")
    if missing := [name for name in names if name not in values]:
        raise InputError(f"values must also have {', '.join(missing)}")
    columns = [(floats if n in (*STOCKS, "value") else checked)(n, values[n]) for n in names]
    shape = common_shape(names, columns)
    table = {n: np.broadcast_to(x, shape).ravel() for n, x in zip(names, columns, strict=True)}
    count = _whole("the number of rows", len(table["value"]), 1, MAX_SAMPLES)
    points = {name: table.get(name, np.zeros(count)) for name in INPUTS}
    for name in STOCKS:
        if not np.isfinite(points[name]).all():
            raise InputError(f"{name} must be finite in every row of the values")
    return points, Outcomes(table["value"], [None] * count)


def _defined(points: Points, truth: Floats) -> tuple[Points, Floats, Mask]:
    """Without the points at which the expression itself has no value."""
    keep = ~np.isnan(truth[0])
    return {name: x[keep] for name, x in points.items()}, truth[:, keep], keep


def audit(
    quantity: Any = "F_R",
    impl: Callable[..., Any] | None = None,
    *,
    arguments: Mapping[str | int, Any] | None = None,
    result: int | str | None = None,
    values: Mapping[str, ArrayLike] | None = None,
    model: str | None = None,
    system: System | None = None,
    ranges: Mapping[str, Any] | None = None,
    samples: int = 1000,
    seed: int = 0,
    tolerance: float | None = None,
    absolute: float = UNDERFLOW,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Measure an implementation of a quantity, an expression or a derivative against the reference.

    The subject is `impl`, called with the quantity's stocks and the six parameters as keywords; or
    `values`, a table of those columns and "value"; or else our own kernel. `system` and `ranges`,
    such as {"S_w": (-60, 0)}, limit the samples. A point passes if its relative error is within
    `tolerance`·(1 + κ), by default our accuracy contract, or its error is within `absolute`.
    For a function with its own names, `arguments` says what each is, as in {"z": "S_w/sigma_w"},
    and `result` picks one of several results by its place or name.
    References run on `executor`, or on all cores, and `progress(done, total)` follows them.

    >>> audit("T_w", samples=50).passed
    True
    """
    system = system if system is None else single_system(system, "an audit")
    bar = _bar(quantity, model or (system.model if system else None), tolerance, absolute)
    expr, bounds = bar.expr, limits(system, ranges)
    if values is not None and (impl is not None or ranges):
        raise InputError(
            "a table of values brings its own inputs: give no function or ranges with it"
        )
    if impl is None and (arguments or result is not None):
        raise InputError("arguments and a result are those of a function: give one to audit")
    subject = (
        _subjects.ours(expr, bar.model)
        if impl is None
        else users(impl, expr, bar.model, arguments, result)
    )
    if values is not None:
        points, outcomes = _table(expr, {**(system.parameters if system else {}), **values})
    else:
        count, seed = _whole("samples", samples, 1, MAX_SAMPLES), _whole("seed", seed, 0, 2**63)
        points = _usable(expr, sample(expr, count, seed, bar.model, bounds))
    points, truth, kept = _defined(points, truths(expr, bar.model, points, executor, progress))
    if not kept.any():
        raise InputError(f"{bar.label} has no real value at any of the points")
    left_out = int((~kept).sum())
    if values is not None:
        given = outcomes.values[kept]
        return judged(Measured(bar, points, truth, Outcomes(given, [None] * len(given))), left_out)

    def searched(subject: Subject) -> Audit:
        measured = Measured(bar, points, truth, subject(points))
        for turn in range(_ROUNDS):
            scaled = measured.errors[1]
            worst = np.argsort(np.where(np.isfinite(scaled), -scaled, 0), kind="stable")[:_WORST]
            centres = {name: x[worst] for name, x in measured.points.items()}
            each = min(max(samples // 100, 2), 100)
            near = _usable(expr, around(expr, centres, each, seed + turn + 1, bar.model, bounds))
            near, found, some = _defined(near, truths(expr, bar.model, near, executor, None))
            if some.any():
                measured = measured.joined(Measured(bar, near, found, subject(near)))
        return judged(measured, left_out)

    report = searched(subject)
    if impl is None:
        return replace(report, baseline=searched(_subjects.lambdified(expr, bar.model)))
    return report
