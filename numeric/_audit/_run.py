"""An audit from start to end: sample, measure, search, and judge."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from sympy import Expr

from ..._messages import InputError, Progress, brief
from ...symbolic._derive import heading
from ...symbolic._language import Derivative, order_of
from ...symbolic._modelling import Bound, Model, bind
from ...symbolic._names import INPUTS, MODELS, STOCKS, parameters_of
from .._inputs import input_values, whole
from .._runtime import common_shape
from .._system import System, single_system
from . import _subjects
from ._diagnosis import losses, other_model
from ._hunting import Search, usable_points
from ._judge import judged
from ._measured import CONTRACT, DERIVATIVE_CONTRACT, UNDERFLOW, Criterion, Measured
from ._points import Points, Ranges, limits, sample
from ._report import Audit
from ._subjects import Outcomes, Subject
from ._truths import Truths, truths
from ._users_function import users_subject

MAX_SAMPLES = 1_000_000
_LONGEST_LABEL = 80
_Key = TypeVar(
    "_Key", bound=str | int
)  # an argument's name or place; a mapping's keys are invariant


def _checked_error(name: str, value: object, kind: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) < 1:
        raise InputError(f"{name} must be {kind} below 1, such as 1e-9, not {brief(value)}")
    return float(value)


def _without_model(derivative: Derivative) -> Expr:
    if not derivative.variables:
        return derivative.source
    return Derivative(derivative.source, derivative.variables, derivative.along, None)


def _label(expr: Expr) -> str:
    label = heading(expr if isinstance(expr, Derivative) else Derivative(expr, (), None, None))
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - len("...")] + "..."


def _criterion(
    quantity: Expr | str, model: Model | str | None, tolerance: object, absolute: object
) -> Criterion:
    given = bind(quantity, model)
    expr, name = given.expr, given.model.name
    if isinstance(expr, Derivative) and name in MODELS:
        expr = _without_model(expr)  # so that the diagnosis can try the paper's other model
    if tolerance is None:
        tolerance = DERIVATIVE_CONTRACT if order_of(expr) else CONTRACT
    return Criterion(
        tolerance=_checked_error("tolerance", tolerance, "a relative error"),
        absolute=_checked_error("absolute", absolute, "an error"),
        label=_label(expr),
        expr=Bound(expr, given.model).conditional,
        model=name,
    )


def _checked_sampling(samples: object, seed: object) -> tuple[int, int]:
    return whole("samples", samples, 1, MAX_SAMPLES), whole("seed", seed, 0, 2**63)


def _sampled_points(criterion: Criterion, count: int, seed: int, ranges: Ranges) -> Points:
    return usable_points(criterion, sample(criterion.expr, count, seed, criterion.model, ranges))


def audit_points(
    quantity: Expr | str,
    model: Model | str | None,
    samples: int,
    seed: int,
    ranges: Mapping[str, object],
) -> Points:
    """The inputs that an audit would sample, for someone to evaluate elsewhere."""
    criterion = _criterion(quantity, model, None, 0.0)
    count, seed = _checked_sampling(samples, seed)
    points = _sampled_points(criterion, count, seed, limits(None, ranges, criterion.model))
    return {name: points[name] for name in _subjects.arguments(criterion.expr)}


def _table_of_values(
    expr: Expr, model: str, given: Mapping[str, ArrayLike]
) -> tuple[Points, Outcomes]:
    """A user's columns as points and outcomes. A stock that plays no part is set to 0."""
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
    return points, Outcomes.of(table["value"])


def _with_some_value(measured: Measured) -> Measured:
    if not len(measured.missed):
        lack = "could not be worked out" if measured.unsettled else "has no real value"
        raise InputError(f"{measured.criterion.label} {lack} at any of the points")
    return measured


def _measured_near_sample(search: Search, points: Points, right: Truths) -> Measured:
    """Measure the search's subject on the sample, and then around its worst errors."""
    measured = Measured.of(search.criterion, points, right, search.subject(points))
    return search.near_the_worst(_with_some_value(measured))


def _measured_and_hunted(
    search: Search, points: Points, right: Truths, stable: Subject | None
) -> Measured:
    """Measure on the sample and near it, and then hunt for narrow faults."""
    return search.narrow_faults(_measured_near_sample(search, points, right), points, stable)


def _audit_our_kernel(search: Search, points: Points, right: Truths) -> Audit:
    measured = _measured_and_hunted(search, points, right, stable=None)
    report = judged(measured, search.edges(measured), losses=losses(measured))
    plain = _subjects.lambdified(search.criterion.expr, search.criterion.model)
    baseline = _measured_near_sample(replace(search, subject=plain), points, right)
    return replace(report, baseline=judged(baseline, advising=False))


def audit(
    quantity: Expr | str = "F_R",
    impl: Callable[..., object] | None = None,
    *,
    arguments: Mapping[_Key, Expr | str | float] | None = None,
    result: int | str | None = None,
    values: Mapping[str, ArrayLike] | None = None,
    model: Model | str | None = None,
    system: System | None = None,
    ranges: Mapping[str, ArrayLike] | None = None,
    samples: int = 1000,
    seed: int = 0,
    tolerance: float | None = None,
    absolute: float = UNDERFLOW,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Measure an implementation of a quantity, an expression or a derivative against the reference.

    What is measured is your function `impl`, or your table `values`, or else our own kernel. Code
    is tried on a seeded sample that covers each branch, join and tail, and then searched for narrow
    faults. A point passes if its relative error is within `tolerance` times 1 + κ, where κ is the
    condition number, or if its error is within `absolute`. A pass is evidence, and no proof.

    Parameters
    ----------
    quantity : str or sympy.Expr, default "F_R"
        A quantity such as "T_w", an expression such as "diff(F_R, S_w)", or a result of `derive`.
    impl : callable, optional
        Your function. It is called with the quantity's stocks and the six parameters as keywords,
        and with a `Model`'s own parameters; it need not take those that play no part. It is tried
        on arrays, and then point by point. For an expression in one input, a function of one
        argument may call it anything.
    arguments : mapping, optional
        For a function with names of its own, the expression to pass for each argument, as in
        `{"z": "S_w/sigma_w"}`. A key is a name, or a place from 0. A value may be "inf" or "-inf".
    result : int or str, optional
        Which of several results of `impl` to audit: its place from 0, its key or its attribute.
    values : mapping of str to array_like, optional
        A table, in place of a function: a column for each input, and "value" for your results. The
        columns broadcast, and `system` may supply the parameters. Only its rows are judged.
    model : Model or str, optional
        A `Model` or a shipped name. By default that of `system` or `quantity`, or else "printed".
    system : System, optional
        One system, which fixes the six parameters.
    ranges : mapping, optional
        A number or a pair (low, high) for any input, as in `{"S_w": (-60, 0)}`. It overrules
        `system`. A `Model`'s own parameters keep their defaults unless they are given here.
    samples : int, default 1000
        How many points to sample, from 1 to 1,000,000. The search adds more, in proportion.
    seed : int, default 0
        The seed of the sample, from 0 to 2**63.
    tolerance : float, optional
        The relative error allowed, from 0 to below 1. By default it is our accuracy contract:
        16·2⁻⁵³ for a value, and 1e-12 for a derivative.
    absolute : float, default 1e-300
        The absolute error allowed, from 0 to below 1. Points that pass only by it are counted.
    executor : concurrent.futures.Executor, optional
        Where to compute the reference values, if not on this machine's cores.
    progress : callable, optional
        Called as `progress(done, total)` while the sample's reference values are computed.

    Returns
    -------
    Audit
        The verdict, the errors by region, their cause, and advice.

    Raises
    ------
    InputError
        If an argument is unusable; `values` comes with `impl` or `ranges`; `impl` does not take the
        arguments, or returns several results and none is picked; or no point has a reference value.
        An exception inside `impl` is not raised, but counts as a miss.
    MachineError
        If the workers fail.

    Examples
    --------
    Our own kernel for the delay:

    >>> from fillrate import audit
    >>> audit("T_w", samples=50).passed
    True

    The paper's Φ is the normal's upper tail. Computed as 1 − cdf, it loses its digits far out.

    >>> from scipy.special import ndtr
    >>> found = audit("Phi(S_w)", lambda z: 1 - ndtr(z), samples=50)
    >>> found.passed, found.diagnosis
    (False, 'rounding')
    >>> audit("Phi(S_w)", lambda z: 1 - ndtr(z), samples=50, absolute=1e-15).passed
    True
    """
    system = None if system is None else single_system(system, "an audit")
    model = model or (system.model if system else None)
    criterion = _criterion(quantity, model, tolerance, absolute)
    expr, name = criterion.expr, criterion.model
    bounds = limits(system, ranges, name)
    if values is not None and (impl is not None or ranges):
        raise InputError(
            "a table of values brings its own inputs: give no function or ranges with it"
        )
    if impl is None and (arguments or result is not None):
        raise InputError("arguments and a result are those of a function: give one to audit")

    if values is not None:
        fixed = system.parameters if system else {}
        points, outcomes = _table_of_values(expr, name, {**fixed, **values})
        right = truths(expr, name, points, executor, progress)
        return judged(_with_some_value(Measured.of(criterion, points, right, outcomes)))

    if impl is None:
        subject = _subjects.ours(expr, name)
    else:
        subject = users_subject(impl, expr, name, arguments, result, bounds)
    count, seed = _checked_sampling(samples, seed)
    points = _sampled_points(criterion, count, seed, bounds)
    right = truths(expr, name, points, executor, progress)
    search = Search(criterion, subject, count, seed, bounds, executor)
    if impl is None:
        return _audit_our_kernel(search, points, right)

    measured = _measured_and_hunted(search, points, right, stable=_subjects.exported(expr, name))
    in_other_model = None
    if arguments and measured.missed.any() and name in MODELS:
        rival = users_subject(impl, expr, other_model(name), arguments, result)
        in_other_model = rival(measured.points).values
    return judged(measured, search.edges(measured), in_other_model)
