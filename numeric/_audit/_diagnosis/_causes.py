"""Why values missed the bar. One explanation must fit every point, or the cause is unclear."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ....symbolic._language import keywords_of
from ....symbolic._names import MODELS
from ..._inputs import Floats
from .._measured import Measured
from .._points import clipped
from . import _rounding as ways
from ._rounding import Fit, Way, fit

_SEARCHED = 2000  # of the points that pass, as many as are held to an explanation too
_IN_DOUBLES = (*ways.DOUBLE, *ways.DOUBLE_FROM_ONE)
# A value from any of these may also have been rounded for display.
_COARSE = (*ways.SINGLE, *ways.SINGLE_FROM_ONE, *_IN_DOUBLES)


class Causes(NamedTuple):
    """The cause of each miss, and "" for a pass; and whether the rounding is that of 1 − cdf."""

    each: NDArray[np.str_]
    is_from_one: bool


def other(model: str) -> str:
    """Of the paper's two. A user's model has no other, and stands for it."""
    return MODELS[1 - MODELS.index(model)] if model in MODELS else model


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


class _Evidence:
    """What the code returned. With `--argument`, that depends on the model that fills those in."""

    def __init__(self, measured: Measured, in_other_model: Floats | None) -> None:
        self.measured, got = measured, measured.outcomes.values
        self.model, self.rival = measured.bar.model, other(measured.bar.model)
        self._got = {self.model: got, self.rival: got if in_other_model is None else in_other_model}
        self._shown = _display_error(got)

    def fit(self, k: int, model: str, among: Sequence[Way]) -> Fit:
        inputs = {name: float(x[k]) for name, x in self.measured.points.items()}
        shown = 0.0 if {*among} <= {*_IN_DOUBLES} else float(self._shown[k])
        if not np.isfinite(got := self._got[model][k]):
            return Fit.UNKNOWN
        return fit(self.measured.bar.expr, model, inputs, arb(float(got), shown), among)

    def allows(self, rows: Iterable[int], model: str, among: Sequence[Way]) -> bool:
        return all(self.fit(k, model, among) is not Fit.NO for k in rows)

    def is_scattered(self, rows: Sequence[int]) -> bool:
        """Low precision errs both ways, where a slip, however small, tends to err one way."""
        above = int((self._got[self.model][rows] > self.measured.truths.nearest[rows]).sum())
        return min(above, len(rows) - above) >= max(2, len(rows) / 10)


def _beyond_doubles(evidence: _Evidence, misses: list[int], beyond: list[int]) -> str:
    """The cause of the misses that no rounding in doubles explains."""
    model, rival = evidence.model, evidence.rival
    # Points that pass only by the user's allowance say nothing of how the code computes.
    passes = np.flatnonzero(evidence.measured.accurate)[:_SEARCHED].tolist()
    if rival != model and evidence.allows([*beyond, *misses, *passes], rival, _IN_DOUBLES):
        return "other model"
    if evidence.is_scattered(beyond) and evidence.allows(
        beyond, model, (*_COARSE, *ways.APPROXIMATE)
    ):
        return "low precision"
    if all(any(evidence.allows([k], x, _COARSE) for x in (model, rival)) for k in beyond):
        return "unclear"
    return "wrong formula"


def causes(measured: Measured, in_other_model: Floats | None = None) -> Causes:
    evidence, has_value = _Evidence(measured, in_other_model), np.isfinite(measured.outcomes.values)
    each = np.where(measured.missed & ~has_value, "no value", "").astype("U16")
    misses = np.flatnonzero(measured.missed & has_value).tolist()
    direct = {k: evidence.fit(k, evidence.model, ways.DOUBLE) for k in misses}
    rest = (k for k in misses if direct[k] is not Fit.YES)
    from_one = {k: evidence.fit(k, evidence.model, ways.DOUBLE_FROM_ONE) for k in rest}
    beyond = [k for k, found in from_one.items() if found is direct[k] is Fit.NO]
    by_one = [k for k, found in from_one.items() if found is Fit.YES]
    explained = [k for k in misses if direct[k] is Fit.YES]
    # Just where 1 − cdf runs out of digits, almost any value fits it by chance.
    is_from_one = len(by_one) > len(beyond)
    explained += by_one if is_from_one else []
    if not beyond:
        each[misses] = "rounding" if explained else "unclear"
        return Causes(each, is_from_one)
    each[misses] = cause = _beyond_doubles(evidence, misses, beyond)
    # Where a wrong formula is only just wrong, a few of its values fit rounding by chance.
    is_chance = cause == "wrong formula" and len(explained) < len(beyond)
    each[explained] = "unclear" if is_chance else "rounding"
    if cause == "other model":  # off the first branches it differs, if only by less than rounding
        is_clipped = clipped(measured.points, keywords_of(measured.bar.expr))
        each[measured.missed & has_value & is_clipped] = cause
    return Causes(each, is_from_one)
