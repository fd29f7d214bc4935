"""Reference values for many points, on all cores or on a caller's executor."""

from concurrent.futures import Executor
from fractions import Fraction
from functools import partial

import numpy as np
from mpmath import libmp
from sympy import Expr

from ...symbolic._names import INPUTS
from .._inputs import Floats
from .._reference import truth
from .._workers import Progress, run_all
from ._plain import Points

_CHUNK = 25
_SECONDS_EACH = 0.005


def _chunk(expr: Expr, model: str, rows: Floats) -> Floats:
    """For each row: the nearest double, the remainder, and Σ |x ∂f/∂x|; NaN where undefined."""
    out = np.full((len(rows), 3), np.nan)
    for k, row in enumerate(rows):
        inputs = dict(zip(INPUTS, map(Fraction, row), strict=True))
        try:
            value, spread = truth(expr, model).with_spread(inputs, bits=64, floor=-1080)
        except ArithmeticError:
            continue
        nearest = libmp.to_float(value, rnd="n")
        rest = libmp.mpf_sub(value, libmp.from_float(nearest), 53)
        out[k] = nearest, libmp.to_float(rest), libmp.to_float(spread)
    return out


def truths(
    expr: Expr, model: str, points: Points, executor: Executor | None, progress: Progress | None
) -> Floats:
    """The three columns of `_chunk`, as three rows."""
    rows = np.column_stack([points[name] for name in INPUTS])
    chunks = [rows[start : start + _CHUNK] for start in range(0, len(rows), _CHUNK)]
    work, seconds = partial(_chunk, expr, model), len(rows) * _SECONDS_EACH
    return np.concatenate(run_all(work, chunks, executor, progress, seconds=seconds)).T
