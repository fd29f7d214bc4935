"""An audit from start to end: sample, measure, search, and judge."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sympy import Expr

from ..._messages import InputError, Progress, brief
from ...symbolic._derive import heading
from ...symbolic._language import Derivative, order_of
from ...symbolic._modelling import Bound, Model, bound
from ...symbolic._names import INPUTS, MODELS, STOCKS, parameters_of
from .._inputs import input_values, whole
from .._runtime import common_shape
from .._system import System, single_system
from . import _subjects
from ._diagnosis import losses, other
from ._hunting import Search, usable
from ._judge import judged
from ._measured import CONTRACT, DERIVATIVE_CONTRACT, UNDERFLOW, Bar, Measured
from ._points import Points, limits, sample
from ._report import Audit
from ._subjects import Outcomes
from ._truths import truths
from ._users_function import users

MAX_SAMPLES = 1_000_000
_LONGEST_LABEL = 80


def _bar(quantity: Any, model: Model | str | None, tolerance: object, absolute: object) -> Bar:
    given = bound(quantity, model)
    expr, name = given.expr, given.model.name
    if isinstance(expr, Derivative) and name in MODELS:  # drop it, so that the other can be tried
        expr = (
            Derivative(expr.source, expr.variables, expr.along, None)
            if expr.variables
            else expr.source
        )
    if tolerance is None:
        tolerance = DERIVATIVE_CONTRACT if order_of(expr) else CONTRACT
    for option, value in (("tolerance", tolerance), ("absolute", absolute)):
        if not isinstance(value, Real) or not 0 <= float(value) < 1:
            kind = "a relative error" if option == "tolerance" else "an error"
            raise InputError(f"{option} must be {kind} below 1, such as 1e-9, not {brief(value)}")
    label = heading(expr if isinstance(expr, Derivative) else Derivative(expr, (), None, None))
    if len(label) > _LONGEST_LABEL:
        label = label[: _LONGEST_LABEL - 3] + "..."
    expr = Bound(expr, given.model).conditional
    return Bar(label, expr, name, float(tolerance), float(absolute))  # type: ignore[arg-type]


def audit_points(
    quantity: Any, model: Model | str | None, samples: int, seed: int, ranges: Mapping[str, Any]
) -> Points:
    """The inputs that an audit would sample, for someone to evaluate elsewhere."""
    bar = _bar(quantity, model, None, 0.0)
    count = whole("samples", samples, 1, MAX_SAMPLES)
    points = sample(
        bar.expr, count, whole("seed", seed, 0, 2**63), bar.model, limits(None, ranges, bar.model)
    )
    points = usable(bar, points)
    return {name: points[name] for name in _subjects.arguments(bar.expr)}


def _table(expr: Expr, model: str, given: Mapping[str, ArrayLike]) -> tuple[Points, Outcomes]:
    values = {**parameters_of(model), **given}
    names = (*_subjects.arguments(expr), "value")
    if missing := [name for name in names if name not in values]:
        raise InputError(f"values must also have {', '.join(missing)}")
    columns = [input_values(n, values[n]) for n in names]
    shape = common_shape(names, columns)
    table = {n: np.broadcast_to(x, shape).ravel() for n, x in zip(names, columns, strict=True)}
    count = whole("the number of rows", len(table["value"]), 1, MAX_SAMPLES)
    points = {name: table.get(name, np.zeros(count)) for name in (*INPUTS, *parameters_of(model))}
    for name in (*STOCKS, *parameters_of(model)):
        if not np.isfinite(points[name]).all():
            raise InputError(f"{name} must be finite in every row of the values")
    return points, Outcomes(table["value"], [None] * count)


def _with_some_value(measured: Measured) -> Measured:
    if not len(measured.missed):
        lack = "could not be worked out" if measured.unsettled else "has no real value"
        raise InputError(f"{measured.bar.label} {lack} at any of the points")
    return measured


def audit(
    quantity: Any = "F_R",
    impl: Callable[..., Any] | None = None,
    *,
    arguments: Mapping[str | int, Any] | None = None,
    result: int | str | None = None,
    values: Mapping[str, ArrayLike] | None = None,
    model: Model | str | None = None,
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
    A `Model`'s parameters keep their defaults unless they have ranges, and are passed as keywords.
    References run on `executor`, or on all cores, and `progress(done, total)` follows them.

    >>> audit("T_w", samples=50).passed
    True
    """
    system = system if system is None else single_system(system, "an audit")
    bar = _bar(quantity, model or (system.model if system else None), tolerance, absolute)
    expr, bounds = bar.expr, limits(system, ranges, bar.model)
    if values is not None and (impl is not None or ranges):
        raise InputError(
            "a table of values brings its own inputs: give no function or ranges with it"
        )
    if impl is None and (arguments or result is not None):
        raise InputError("arguments and a result are those of a function: give one to audit")
    if values is not None:
        points, outcomes = _table(
            expr, bar.model, {**(system.parameters if system else {}), **values}
        )
        found = truths(expr, bar.model, points, executor, progress)
        return judged(_with_some_value(Measured.of(bar, points, found, outcomes)))

    if impl is None:
        subject = _subjects.ours(expr, bar.model)
    else:
        subject = users(impl, expr, bar.model, arguments, result, bounds)
    count, seed = whole("samples", samples, 1, MAX_SAMPLES), whole("seed", seed, 0, 2**63)
    points = usable(bar, sample(expr, count, seed, bar.model, bounds))
    found = truths(expr, bar.model, points, executor, progress)

    def sampled(search: Search) -> Measured:
        measured = Measured.of(bar, points, found, search.subject(points))
        return search.near_the_worst(_with_some_value(measured))

    search = Search(bar, subject, count, seed, bounds, executor)
    stable = None if impl is None else _subjects.exported(expr, bar.model)
    measured = search.narrow_faults(sampled(search), points, stable)
    in_other_model = None
    if impl is not None and arguments and measured.missed.any() and bar.model in MODELS:
        rival = users(impl, expr, other(bar.model), arguments, result)
        in_other_model = rival(measured.points).values
    report = judged(
        measured,
        search.edges(measured),
        in_other_model,
        losses=losses(measured) if impl is None else (),
    )
    if impl is not None:
        return report
    plain = replace(search, subject=_subjects.lambdified(expr, bar.model))
    return replace(report, baseline=judged(sampled(plain), advising=False))
