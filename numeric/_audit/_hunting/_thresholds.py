"""Where along a line a part of the formula overflows, underflows, cancels or changes sign."""

import sys
from collections.abc import Iterator

import numpy as np
import sympy
from sympy import Expr

from ....symbolic._language import cases_of, is_corner, keywords_of, op
from ....symbolic._model import NORMAL, Phi
from ..._inputs import Floats
from .._points import in_doubles, parts
from ._lines import Line

# For doubles and singles: the least number, the least normal one, and one lost beside 1.
_SMALL = [5e-324, sys.float_info.min, 2.0**-53, 2.0**-149, 2.0**-126, 2.0**-24]
_LEVELS = np.sort([*_SMALL, 2.0**24, 2.0**53, 2.0**128, sys.float_info.max])
_COARSE = 4000  # about how many points of a line are tried before bisecting
_HALVINGS = 40
_MOST_PARTS = 24


def _usual_rewrites(part: Expr) -> list[Expr]:
    """What code commonly computes on the way to a part, or in its place."""
    x = part.args[0]
    if isinstance(part, NORMAL):
        return [Phi(x), Phi(-x), op.exp(-(x**2) / 2), op.exp(x**2 / 2), x**2]
    if part.func in (op.erf, op.erfc):
        return [op.erfc(x), op.erfc(-x), op.exp(-(x**2)), op.exp(x**2), x**2]
    if part.func in (op.exp, op.expm1):
        return [op.exp(x), op.exp(-x)]
    if part.func is op.tanh:
        return [op.exp(k * x) for k in (-2, -1, 1, 2)]
    if is_corner(part):
        return [cases_of(part)[0]]
    if part.is_Add:  # how much of its terms is left
        return [part / sympy.Add(*map(op.Abs, part.args))]
    return []


def _intermediates(expr: Expr, stock: str) -> list[Expr]:
    """The parts that depend on the stock, with their usual rewrites."""
    moving = [part for part in parts(expr) if stock in keywords_of(part) and part.args]
    found = dict.fromkeys(x for part in reversed(moving) for x in (*_usual_rewrites(part), part))
    return list(found)[:_MOST_PARTS]


def _class_of(values: Floats) -> Floats:
    """Each sign, times how many of the levels the size reaches. NaN has a class of its own."""
    levels = np.searchsorted(_LEVELS, np.abs(values), side="right")
    return np.where(np.isnan(values), 0.5, np.sign(values) * levels)


def _crossings(part: Expr, model: str, line: Line) -> Iterator[Floats]:
    """The stocks at which a part changes its class."""
    function = in_doubles(part, model)
    along = line.along[:: max(len(line.along) // _COARSE, 1)]
    classes = _class_of(function(line.at(along)))
    (starts,) = np.nonzero(classes[1:] != classes[:-1])
    # Two levels may be crossed in one step, so close in on the first from each end.
    for near, far in ((starts, starts + 1), (starts + 1, starts)):
        inner, outer = along[near], along[far]
        for _ in range(_HALVINGS if len(starts) else 0):
            middle = inner / 2 + outer / 2
            is_same = _class_of(function(line.at(middle))) == classes[near]
            inner, outer = np.where(is_same, middle, inner), np.where(is_same, outer, middle)
        yield outer


def thresholds(expr: Expr, model: str, line: Line) -> Floats:
    """The stocks at which any intermediate result changes its class, to ten digits."""
    found = [x for part in _intermediates(expr, line.stock) for x in _crossings(part, model, line)]
    return np.unique([float(f"{x:.10g}") for each in found for x in each])
