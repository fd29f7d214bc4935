"""In which of a model's own lines our kernel loses its digits."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
from sympy import Expr

from ....symbolic._language import Derivative, Free, Quantity, op, quantities, redefined
from ....symbolic._modelling import as_model
from ..._inputs import Floats
from ..._runtime import code_for
from .._measured import CONTRACT, DERIVATIVE_CONTRACT, UNDERFLOW, Criterion, Mask, Measured
from .._report import Loss
from .._subjects import Outcomes
from .._truths import truths

_MOST_POINTS = 20
_SHARE = 1 / 8  # of the result's error, which a line's error must be able to cause
_ERROR = Free.called("(error)")


def _followed(measured: Measured) -> Measured:
    """Some of the misses, spread evenly over them by size."""
    (missed,) = np.nonzero(measured.missed)
    worst_first = missed[np.argsort(-measured.errors.scaled[missed], kind="stable")]
    chosen = worst_first[:: math.ceil(len(missed) / _MOST_POINTS)]
    return measured.only(np.isin(np.arange(len(measured.missed)), chosen))


def _measured(misses: Measured, exprs: list[Expr], tolerance: float) -> list[Measured]:
    """Our kernel's value of each expression at those points."""
    model, points = misses.criterion.model, misses.points
    code = code_for({str(k): x for k, x in enumerate(exprs)}, as_model(model), anywhere=True)
    return [
        Measured(
            Criterion("", expr, model, tolerance, UNDERFLOW),
            points,
            truths(expr, model, points, None, None),
            Outcomes.of(values),
        )
        for expr, values in zip(exprs, code.run(points, model), strict=True)
    ]


def _surely_missed(line: Measured) -> Mask:
    """Where it missed, and the reference found both the value and κ."""
    return np.asarray(line.missed & ~np.isnan(line.truths.nearest + line.truths.absolute_condition))


@np.errstate(all="ignore")
def _matters(misses: Measured, name: Quantity, error: Floats) -> Mask:
    """Whether that error in one line would show in the result, if all else were exact."""
    is_finite = np.isfinite(error)
    points = misses.points | {str(_ERROR): np.where(is_finite, error, 0.0)}
    shifted = redefined(misses.criterion.expr, name, op.plus(name.formula, _ERROR))
    result = truths(shifted, misses.criterion.model, points, None, None).nearest
    effect = replace(misses, outcomes=replace(misses.outcomes, values=result)).absolute_errors
    return np.asarray(~is_finite | (effect >= _SHARE * misses.absolute_errors))


def _blame_counts(misses: Measured, names: list[Quantity]) -> Counter[Quantity]:
    """For each line, at how many misses it is the first whose error accounts for the miss.

    `names` must list each line after those that it uses.
    """
    expr = misses.criterion.expr
    by = expr.variables if isinstance(expr, Derivative) else ()
    values = _measured(misses, names, DERIVATIVE_CONTRACT if by else CONTRACT)
    slopes: dict[Quantity, Measured] = {}
    if by:
        derivatives = [Derivative(name, by, expr.along, expr.model) for name in names]
        slopes = dict(zip(names, _measured(misses, derivatives, DERIVATIVE_CONTRACT), strict=True))
    explained, counts = dict[Quantity, Mask](), Counter[Quantity]()
    for name, value in zip(names, values, strict=True):
        earlier = np.zeros_like(misses.missed)
        for used in name.uses:
            earlier |= explained[used]
        if (here := _surely_missed(value) & ~earlier).any():
            error = value.outcomes.values - value.truths.nearest - value.truths.rest
            here &= _matters(misses, name, error)
        if name in slopes:
            here |= _surely_missed(slopes[name]) & ~earlier
        explained[name], counts[name] = earlier | here, int(here.sum())
    return counts


def losses(measured: Measured) -> tuple[Loss, ...]:
    """The lines to blame for some of the misses, the commonest first."""
    names = quantities(measured.criterion.expr)
    if not names or not measured.missed.any():
        return ()
    misses = _followed(measured)
    lines = as_model(misses.criterion.model)._lines
    found = []
    for name, count in _blame_counts(misses, names).most_common():
        if count:
            line = lines[name.label]
            found.append(Loss(name.label, line.model, line.number, count, len(misses.missed)))
    return tuple(found)
