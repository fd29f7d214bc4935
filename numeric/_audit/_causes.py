"""Why values missed the bar. One explanation must fit every point, or the cause is unclear.

The printed formula is evaluated in ball arithmetic, with every operation allowed a rounding error.
A value inside that ball is one that a faithful transcription could have returned.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from flint import arb
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._arithmetic import Balls, Node, Walk, precision
from ...symbolic._calculus import Calculus
from ...symbolic._language import inputs_of, op
from ...symbolic._model import Phi
from ...symbolic._names import MODELS
from .._inputs import Floats
from ._measured import Measured
from ._samples import clipped

# Relative error and underflow for each operation: a few roundings in double, and in single.
_DOUBLE, _SINGLE = (2.0**-49, 1e-300), (2.0**-21, 1e-37)
_SEARCHED = 2000  # of the points that pass, as many as are held to an explanation too


def other(model: str) -> str:
    return MODELS[1 - MODELS.index(model)]


class _Noisy(Balls):
    def __init__(self, inputs: dict[str, float], noise: tuple[float, float]) -> None:
        self.relative, self.underflow = noise
        super().__init__({name: arb(x) * arb(1, self.relative) for name, x in inputs.items()})
        # Textbooks go by the reorder point, as in z = (r − μ)/σ, and so round a stock beside μ.
        lead = inputs["lam"] * inputs["L_R"], inputs["N"] * inputs["lam"] * inputs["L_w"]
        for name, mean in zip(("S_R", "S_w"), lead, strict=True):
            self.known[name] += arb(0, self.relative * mean)

    def rounded(self, expr: Expr, x: arb) -> arb:
        # A tail taken as 1 − cdf is off by a rounding of 1, however small it is. So are these.
        near_one = isinstance(expr, Phi | op.erfc | op.log1p | op.expm1 | op.sech)
        floor = self.relative if near_one else self.underflow
        return x if expr.is_Number else x * arb(1, self.relative) + arb(0, floor)


@lru_cache(maxsize=16)
def _printed(expr: Expr, model: str) -> Node:
    calculus = Calculus(m.definitions(model))
    return Walk(calculus.names).node(calculus.resolve(expr))


def displayed(values: Floats) -> tuple[int, int]:
    """The most significant digits, and the most decimal places, that any of the values needs."""
    digits, places = 1, 0
    for x in values[np.isfinite(values) & (values != 0)]:
        mantissa, _, exponent = np.format_float_scientific(x, trim="-").partition("e")
        length = sum(map(str.isdigit, mantissa))
        digits, places = max(digits, length), max(places, length - 1 - int(exponent))
    return digits, places


def _display_error(values: Floats) -> Floats:
    """How far each value may have been rounded for display. A few values cannot show that."""
    digits, places = displayed(values)
    if digits > 15 or len(set(values.tolist())) < 10:
        return np.zeros(len(values))
    return np.maximum(5 * 10.0**-digits * np.abs(values), 0.5 * 10.0**-places)


def causes(measured: Measured) -> list[str]:
    """The cause of each miss, and "" for each point that passes."""
    bar, got, missed = measured.bar, measured.outcomes.values, measured.missed
    shown = _display_error(got)

    @cache
    def fits(k: int, model: str, noise: tuple[float, float]) -> bool:
        inputs = {name: float(x[k]) for name, x in measured.points.items()}
        with precision(100):
            reach = _printed(bar.expr, model)(_Noisy(inputs, noise))
            reach += arb(0, shown[k] if noise == _SINGLE else 0)
            return not reach.is_finite() or bool(reach.contains(arb(got[k])))

    misses = np.flatnonzero(missed & np.isfinite(got)).tolist()
    cause = _explanation(measured, misses, fits)
    return [
        (cause(k) if np.isfinite(got[k]) else "no value") if x else "" for k, x in enumerate(missed)
    ]


def _scattered(measured: Measured, rows: list[int]) -> bool:
    """Low precision errs both ways, where a slip in a formula, however small, tends to err one."""
    above = int((measured.outcomes.values[rows] > measured.truths[0][rows]).sum())
    return min(above, len(rows) - above) >= max(2, len(rows) / 10)


def _explanation(
    measured: Measured, misses: list[int], fits: Callable[[int, str, tuple[float, float]], bool]
) -> Callable[[int], str]:
    model, rival = measured.bar.model, other(measured.bar.model)
    # Points that pass only by the user's allowance say nothing of how the code computes.
    passes = np.flatnonzero(measured.accurate)[:_SEARCHED].tolist()
    beyond = {k for k in misses if not fits(k, model, _DOUBLE)}
    if not beyond:
        return lambda k: "rounding"
    if all(fits(k, rival, _DOUBLE) for k in (*misses, *passes)):
        cause = "other model"
    elif all(fits(k, model, _SINGLE) for k in beyond):
        cause = "low precision" if _scattered(measured, sorted(beyond)) else "unclear"
    elif all(fits(k, model, _SINGLE) or fits(k, rival, _SINGLE) for k in beyond):
        cause = "unclear"
    else:
        cause = "wrong formula"
    if cause == "other model":  # off the first branches it differs, if only by less than rounding
        beyond.update(np.flatnonzero(clipped(measured.points, inputs_of(measured.bar.expr))))
    return lambda k: cause if k in beyond else "rounding"
