"""In which of a model's own lines our kernel loses its digits."""

from collections import Counter
from dataclasses import replace

import numpy as np
from sympy import Expr

from ....symbolic._language import Derivative, Free, Quantity, op, quantities, redefined
from ....symbolic._modelling import as_model
from ..._inputs import Floats
from ..._runtime import code_for
from .._measured import CONTRACT, DERIVATIVE_CONTRACT, UNDERFLOW, Bar, Mask, Measured
from .._report import Loss
from .._subjects import Outcomes
from .._truths import truths

_MOST_POINTS = 20
_SHARE = 1 / 8  # of the result's error, which a line's error must be able to cause
_ERROR = Free.called("(error)")


def _followed(measured: Measured) -> Measured:
    """Some of the misses, spread evenly over them by size."""
    (missed,) = np.nonzero(measured.missed)
    worst_first = missed[np.argsort(-measured.errors[1][missed], kind="stable")]
    chosen = worst_first[:: -(-len(missed) // _MOST_POINTS)]
    return measured.only(np.isin(np.arange(len(measured.missed)), chosen))


def _measured(misses: Measured, exprs: list[Expr], tolerance: float) -> list[Measured]:
    """Our kernel's value of each expression at those points."""
    model, points = misses.bar.model, misses.points
    code = code_for({str(k): x for k, x in enumerate(exprs)}, as_model(model), anywhere=True)
    return [
        Measured(
            Bar("", expr, model, tolerance, UNDERFLOW),
            points,
            truths(expr, model, points, None, None),
            Outcomes(values, [None] * len(values)),
        )
        for expr, values in zip(exprs, code.run(points, model), strict=True)
    ]


def _surely_missed(line: Measured) -> Mask:
    return np.asarray(line.missed & ~np.isnan(line.truths.nearest + line.truths.spread))


@np.errstate(all="ignore")
def _matters(misses: Measured, name: Quantity, error: Floats) -> Mask:
    """Whether that error in one line would show in the result, if all else were exact."""
    is_finite = np.isfinite(error)
    points = misses.points | {str(_ERROR): np.where(is_finite, error, 0.0)}
    shifted = redefined(misses.bar.expr, name, op.plus(name.formula, _ERROR))
    result = truths(shifted, misses.bar.model, points, None, None).nearest
    effect = replace(misses, outcomes=replace(misses.outcomes, values=result)).gaps
    return np.asarray(~is_finite | (effect >= _SHARE * misses.gaps))


def losses(measured: Measured) -> tuple[Loss, ...]:
    """At each of some misses, the first lines whose errors account for it; commonest first."""
    node = measured.bar.expr
    if not (names := quantities(node)) or not measured.missed.any():
        return ()
    misses, by = _followed(measured), node.variables if isinstance(node, Derivative) else ()
    values = _measured(misses, names, DERIVATIVE_CONTRACT if by else CONTRACT)
    slopes: list[Measured | None] = [None] * len(names)
    if by:
        exprs = [Derivative(name, by, node.along, node.model) for name in names]
        slopes = [*_measured(misses, exprs, DERIVATIVE_CONTRACT)]
    explained, counts = dict[Quantity, Mask](), Counter[Quantity]()
    for name, value, slope in zip(names, values, slopes, strict=True):
        earlier = np.logical_or.reduce(
            [np.zeros_like(misses.missed), *map(explained.__getitem__, name.uses)]
        )
        if (here := _surely_missed(value) & ~earlier).any():
            error = value.outcomes.values - value.truths.nearest - value.truths.rest
            here &= _matters(misses, name, error)
        if slope is not None:
            here |= _surely_missed(slope) & ~earlier
        explained[name], counts[name] = earlier | here, int(here.sum())
    lines = as_model(misses.bar.model)._lines
    found = ((name.label, lines[name.label], count) for name, count in (+counts).most_common())
    return tuple(Loss(x, line.model, line.number, n, len(misses.missed)) for x, line, n in found)
