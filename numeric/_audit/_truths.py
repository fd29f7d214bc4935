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

_POINTS_PER_TASK = 25
_SECONDS_PER_POINT = 0.005  # roughly; it decides only whether to start workers
_BITS = 64  # enough to measure an error to a small fraction of a double's last place
_FLOOR = -1080  # a value below 2 to this power is far below the least double, and counts as 0


class Truths(NamedTuple):
    """The right value at each point."""

    nearest: Floats  # the nearest double; NaN where there is no value, or it is unsettled
    rest: Floats  # the right value less `nearest`
    absolute_condition: Floats  # Σ |x ∂f/∂x|, which is κ |f|; NaN where it was not found
    is_unsettled: NDArray[np.bool_]  # there may be a value, but the reference could not find it


def _row(expr: Expr, model: str, inputs: dict[str, Fraction]) -> tuple[float, float, float, bool]:
    try:
        value, condition = truth(expr, model).with_condition_number(inputs, _BITS, _FLOOR)
    except ArithmeticError as why:
        return math.nan, math.nan, math.nan, not isinstance(why, Undefined)
    nearest = to_double(value)
    rest = libmp.to_float(libmp.mpf_sub(value, libmp.from_float(nearest), 53))
    return nearest, rest, math.nan if condition is None else libmp.to_float(condition), False


def _rows(
    expr: Expr, model: str, names: list[str], rows: Floats
) -> list[tuple[float, float, float, bool]]:
    points = (exact_point(dict(zip(names, row, strict=True)), model) for row in rows)
    return [_row(expr, model, point) for point in points]


def truths(
    expr: Expr, model: str, points: Points, executor: Executor | None, progress: Progress | None
) -> Truths:
    rows = np.column_stack(list(points.values()))
    starts = range(0, len(rows), _POINTS_PER_TASK)
    tasks = [rows[start : start + _POINTS_PER_TASK] for start in starts]
    work = partial(_rows, expr, model, list(points))
    batches = run_all(work, tasks, executor, progress, seconds=len(rows) * _SECONDS_PER_POINT)
    table = np.array([row for batch in batches for row in batch]).reshape(-1, len(Truths._fields))
    nearest, rest, absolute_condition, is_unsettled = table.T
    return Truths(nearest, rest, absolute_condition, is_unsettled.astype(bool))
