"""Why values missed. One explanation must fit every point, or else the cause is unclear."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ....symbolic._language import keywords_of
from ....symbolic._names import MODELS
from ..._inputs import Floats
from .._measured import Measured
from .._points import clipped
from . import _rounding as rounding
from ._rounding import Fit, Transcription, fit

_MOST_PASSES = 2000  # an explanation must also fit the points that pass, up to this many
MANY_ULPS = 100  # an error over this is reported even where the point passes
FULL_DIGITS = 16  # values with fewer significant digits may have been rounded for display
_FEWEST_VALUES = 10  # fewer distinct values than this may all be short by chance
_IN_DOUBLES = (*rounding.DOUBLE, *rounding.DOUBLE_FROM_ONE)
# A value from any of these may also have been rounded for display.
_COARSE = (*rounding.SINGLE, *rounding.SINGLE_FROM_ONE, *_IN_DOUBLES)


class Cause(StrEnum):
    """What explains the error at a point. The first two pass."""

    ACCURATE = "accurate"
    ILL_CONDITIONED = "ill-conditioned"
    WRONG_FORMULA = "wrong formula"
    OTHER_MODEL = "other model"
    UNCLEAR = "unclear"
    NO_VALUE = "no value"
    LOW_PRECISION = "low precision"
    ROUNDING = "rounding"


GRAVEST_FIRST = (
    Cause.WRONG_FORMULA,
    Cause.OTHER_MODEL,
    Cause.UNCLEAR,
    Cause.NO_VALUE,
    Cause.LOW_PRECISION,
    Cause.ROUNDING,
)


class Causes(NamedTuple):
    each: NDArray[np.str_]  # the `Cause` at each point
    is_from_one: bool  # whether the rounding is that of a tail computed as 1 − cdf


def other_model(model: str) -> str:
    """The other of the paper's two models. Any model but those is its own other."""
    return MODELS[1 - MODELS.index(model)] if model in MODELS else model


def digits_shown(values: Floats) -> tuple[int, int]:
    """The most significant digits, and the most decimal places, that any of the values needs."""
    digits, places = 1, 0
    for x in values[np.isfinite(values) & (values != 0)]:
        mantissa, _, exponent = np.format_float_scientific(x, trim="-").partition("e")
        length = sum(map(str.isdigit, mantissa))
        digits, places = max(digits, length), max(places, length - 1 - int(exponent))
    return digits, places


def _display_error(values: Floats) -> Floats:
    """How far each value may have been rounded for display. A few values cannot show that."""
    digits, places = digits_shown(values)
    if digits >= FULL_DIGITS or len(set(values.tolist())) < _FEWEST_VALUES:
        return np.zeros(len(values))
    return np.maximum(5 * 10.0**-digits * np.abs(values), 0.5 * 10.0**-places)


class _Evidence:
    """What the code returned, in each of the two models.

    The two differ only if the code's arguments are expressions that the model defines.
    """

    def __init__(self, measured: Measured, in_other_model: Floats | None) -> None:
        self.measured, got = measured, measured.outcomes.values
        self.model, self.rival = measured.criterion.model, other_model(measured.criterion.model)
        self._got = {self.model: got, self.rival: got if in_other_model is None else in_other_model}
        self._display_error = _display_error(got)

    def fit(self, k: int, model: str, among: Sequence[Transcription]) -> Fit:
        inputs = {name: float(x[k]) for name, x in self.measured.points.items()}
        display_error = 0.0 if {*among} <= {*_IN_DOUBLES} else float(self._display_error[k])
        if not np.isfinite(got := self._got[model][k]):
            return Fit.UNKNOWN
        return fit(
            self.measured.criterion.expr, model, inputs, arb(float(got), display_error), among
        )

    def allows(self, rows: Iterable[int], model: str, among: Sequence[Transcription]) -> bool:
        """Whether none of these points rules out the transcriptions of that model."""
        return all(self.fit(k, model, among) is not Fit.NO for k in rows)

    def is_scattered(self, rows: Sequence[int]) -> bool:
        """Low precision errs both ways, where a slip, however small, tends to err one way."""
        above = int((self._got[self.model][rows] > self.measured.truths.nearest[rows]).sum())
        return min(above, len(rows) - above) >= max(2, len(rows) / 10)


def _beyond_doubles(evidence: _Evidence, misses: list[int], beyond: list[int]) -> Cause:
    """The cause of the misses `beyond`, which no rounding in doubles explains."""
    model, rival = evidence.model, evidence.rival
    # Points that pass only by the user's allowance say nothing of how the code computes.
    passes = np.flatnonzero(evidence.measured.accurate)[:_MOST_PASSES].tolist()
    if rival != model and evidence.allows([*beyond, *misses, *passes], rival, _IN_DOUBLES):
        return Cause.OTHER_MODEL
    if evidence.is_scattered(beyond) and evidence.allows(
        beyond, model, (*_COARSE, *rounding.APPROXIMATE)
    ):
        return Cause.LOW_PRECISION
    if all(any(evidence.allows([k], x, _COARSE) for x in (model, rival)) for k in beyond):
        return Cause.UNCLEAR
    return Cause.WRONG_FORMULA


def _ill_conditioned_or_accurate(measured: Measured) -> NDArray[np.str_]:
    is_ill_conditioned = ~measured.missed & (measured.errors.ulps > MANY_ULPS) & measured.accurate
    each = np.where(is_ill_conditioned, Cause.ILL_CONDITIONED, Cause.ACCURATE)
    return each.astype(f"U{max(map(len, Cause))}")


def _fit_to_doubles(evidence: _Evidence, misses: list[int]) -> tuple[list[int], list[int], bool]:
    """The misses that rounding in doubles explains, and those that it cannot.

    The third result is whether the explanation needs tails that are computed as 1 − cdf.
    """
    direct = {k: evidence.fit(k, evidence.model, rounding.DOUBLE) for k in misses}
    explained = [k for k in misses if direct[k] is Fit.YES]
    rest = (k for k in misses if direct[k] is not Fit.YES)
    from_one = {k: evidence.fit(k, evidence.model, rounding.DOUBLE_FROM_ONE) for k in rest}
    beyond = [k for k, found in from_one.items() if found is direct[k] is Fit.NO]
    fit_from_one = [k for k, found in from_one.items() if found is Fit.YES]
    # Just where 1 − cdf runs out of digits, almost any value fits it by chance.
    is_from_one = len(fit_from_one) > len(beyond)
    if is_from_one:
        explained += fit_from_one
    return explained, beyond, is_from_one


def causes(measured: Measured, in_other_model: Floats | None = None) -> Causes:
    """`in_other_model` is what the code returned with its arguments taken from that model."""
    evidence = _Evidence(measured, in_other_model)
    has_value = np.isfinite(measured.outcomes.values)
    each = _ill_conditioned_or_accurate(measured)
    each[measured.missed & ~has_value] = Cause.NO_VALUE
    misses = np.flatnonzero(measured.missed & has_value).tolist()
    explained, beyond, is_from_one = _fit_to_doubles(evidence, misses)
    if not beyond:
        each[misses] = Cause.ROUNDING if explained else Cause.UNCLEAR
        return Causes(each, is_from_one)
    each[misses] = cause = _beyond_doubles(evidence, misses, beyond)
    # Where a wrong formula is only just wrong, a few of its values fit rounding by chance.
    is_chance = cause is Cause.WRONG_FORMULA and len(explained) < len(beyond)
    each[explained] = Cause.UNCLEAR if is_chance else Cause.ROUNDING
    if cause is Cause.OTHER_MODEL:
        # Off the first branches the models differ, even where rounding could hide that.
        is_clipped = clipped(measured.points, keywords_of(measured.criterion.expr))
        each[measured.missed & has_value & is_clipped] = cause
    return Causes(each, is_from_one)
