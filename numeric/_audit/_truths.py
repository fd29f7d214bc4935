"""Reference values for many points, on all cores or on a caller's executor."""

import math
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from mpmath import libmp
from numpy.typing import NDArray
from sympy import Expr

from ..._messages import Progress
from .._inputs import Floats
from .._reference import Undefined, exact_point, to_double, truth
from .._workers import run_all
from ._points import Points

_CHUNK = 25
_SECONDS_EACH = 0.005


class Truths(NamedTuple):
    """The right values: the `nearest` double, the `rest`, and the `spread` Σ |x ∂f/∂x|.

    The first is NaN where the expression has no value, and where it `is_unsettled`: there it may
    have one that we could not work out. The spread alone is NaN if only that could not be found.
    """

    nearest: Floats
    rest: Floats
    spread: Floats
    is_unsettled: NDArray[np.bool_]


def _row(expr: Expr, model: str, inputs: dict[str, Fraction]) -> tuple[float, float, float, bool]:
    try:
        value, spread = truth(expr, model).with_spread(inputs, bits=64, floor=-1080)
    except ArithmeticError as why:
        return math.nan, math.nan, math.nan, not isinstance(why, Undefined)
    nearest = to_double(value)
    rest = libmp.to_float(libmp.mpf_sub(value, libmp.from_float(nearest), 53))
    return nearest, rest, math.nan if spread is None else libmp.to_float(spread), False


def _chunk(
    expr: Expr, model: str, names: list[str], rows: Floats
) -> list[tuple[float, float, float, bool]]:
    points = (exact_point(dict(zip(names, row, strict=True)), model) for row in rows)
    return [_row(expr, model, point) for point in points]


def truths(
    expr: Expr, model: str, points: Points, executor: Executor | None, progress: Progress | None
) -> Truths:
    rows = np.column_stack(list(points.values()))
    chunks = [rows[start : start + _CHUNK] for start in range(0, len(rows), _CHUNK)]
    work, seconds = partial(_chunk, expr, model, list(points)), len(rows) * _SECONDS_EACH
    found = run_all(work, chunks, executor, progress, seconds=seconds)
    nearest, rest, spread, is_unsettled = (
        np.array([x for each in found for x in each]).reshape(-1, 4).T
    )
    return Truths(nearest, rest, spread, is_unsettled.astype(bool))
