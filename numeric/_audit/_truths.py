"""Reference values for many points, on all cores or on a caller's executor."""

from collections.abc import Callable
from concurrent.futures import Executor, as_completed
from fractions import Fraction

import loky
import numpy as np
from mpmath import libmp
from sympy import Expr

from ...symbolic._names import INPUTS
from .._bounded import Undefined, Unsettled
from .._inputs import Floats
from .._reference import truth
from .._threads import THREADS
from ._samples import Points

Progress = Callable[[int, int], object]
_CHUNK = 25
_WORTH_A_POOL = 200  # fewer points take about as long as starting the workers


def _chunk(expr: Expr, model: str, rows: Floats) -> Floats:
    """For each row: the nearest double, the remainder, and Σ |x ∂f/∂x|; NaN where undefined."""
    out = np.full((len(rows), 3), np.nan)
    for k, row in enumerate(rows):
        inputs = dict(zip(INPUTS, map(Fraction, row), strict=True))
        try:
            value, spread = truth(expr, model).with_spread(inputs, bits=64, floor=-1080)
        except (Undefined, Unsettled):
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
    tell = progress or (lambda done, total: None)
    if executor is None and (len(rows) < _WORTH_A_POOL or THREADS == 1):
        results = []
        for chunk in chunks:
            results.append(_chunk(expr, model, chunk))
            tell(len(results), len(chunks))
        return np.concatenate(results).T
    # loky's workers start afresh, as forked ones do not, yet need no `__main__` guard in a script.
    pool = executor or loky.get_reusable_executor(THREADS)
    futures = [pool.submit(_chunk, expr, model, chunk) for chunk in chunks]
    try:
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            tell(done, len(futures))
    finally:
        for future in futures:
            future.cancel()
    return np.concatenate([future.result() for future in futures]).T
