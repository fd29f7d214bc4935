"""An audit's findings, in sentences."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..._messages import Option
from ...symbolic._language import keywords_of
from ...symbolic._modelling import Bound, as_model
from ._diagnosis import (
    FULL_DIGITS,
    GRAVEST_FIRST,
    MANY_ULPS,
    Cause,
    Causes,
    Remedy,
    digits_shown,
    locate,
    other_model,
)
from ._measured import UNDERFLOW, Mask, Measured
from ._messages import Advice
from ._report import Loss, Sentence, Stretch

_EXPLANATIONS = {
    Cause.WRONG_FORMULA: "off by more than any rounding of the model's formula, even in single "
    "precision, so the formula is wrong",
    Cause.UNCLEAR: "off by up to {error:.2g}, or {ulps:.2g} ULP; no cause that we can test fits",
    Cause.NO_VALUE: "NaN, an infinity or an exception",
    Cause.LOW_PRECISION: "off by more than double-precision rounding explains, in both directions; "
    "look for float32, a short approximation of Phi, or values rounded for display",
    Cause.ROUNDING: "digits lost to rounding that the input does not excuse; look for {culprit}",
}
_DOUBLE_DIGITS = 17  # enough to tell any two doubles apart


def summary(
    measured: Measured,
    causes: Causes,
    regions: dict[str, Mask],
    losses: tuple[Loss, ...],
    remedies: dict[Remedy, float | None],
    stretches: tuple[Stretch, ...],
) -> tuple[Sentence, ...]:
    criterion, missed = measured.criterion, measured.missed
    return (
        f"{(~missed).sum()} of {len(missed)} points meet the bar, a relative error of "
        f"{criterion.tolerance:.3g} (1 + kappa).",
        *_allowances(measured),
        *_unjudged(measured),
        *(_misses(x, measured, causes, regions) for x in GRAVEST_FIRST if (causes.each == x).any()),
        *map(_loss, losses),
        *(_advice(remedy, setting) for remedy, setting in remedies.items()),
        *(_stretch(stretch, keywords_of(criterion.expr)) for stretch in stretches),
        *_misses_elsewhere(measured, stretches),
        *_remarks(measured, causes),
        *Bound(criterion.expr, as_model(criterion.model)).notes,
    )


def _assignments(inputs: dict[str, float], names: Iterable[str]) -> str:
    return ", ".join(f"{name}={inputs[name]:.6g}" for name in names)


def _allowances(measured: Measured) -> Iterator[str]:
    """What passed only because its error is small in absolute terms."""
    if (excused := measured.excused).any():
        outside = (excused & measured.out_of_range).sum()
        ending = f"; {outside} lie outside the quantity's range." if outside else "."
        yield (
            f"{excused.sum()} of those meet it only by the absolute allowance of "
            f"{measured.criterion.absolute:g}. They are off by up to "
            f"{measured.absolute_errors[excused].max():.2g}, and up to "
            f"{measured.errors.ulps[excused].max():.2g} ULP{ending}"
        )
    if count := measured.underflowed.sum():
        yield f"At {count} the error is under {UNDERFLOW:g}, and counts as none."


def _unjudged(measured: Measured) -> Iterator[str]:
    if measured.left_out:
        yield f"{measured.left_out} more were left out, where the expression has no value."
    if unsettled := measured.unsettled:
        example = _assignments(unsettled[0], keywords_of(measured.criterion.expr))
        yield (
            f"{len(unsettled)} more could not be worked out by the reference, as at {example}, "
            "so the audit cannot pass."
        )


def _misses(cause: Cause, measured: Measured, causes: Causes, regions: dict[str, Mask]) -> Sentence:
    """How many points missed for one cause, where, and what that cause means."""
    mask = causes.each == cause
    lead = f"Missed at {mask.sum()}"
    if located := locate(mask, regions):
        lead += f", mostly in {', '.join(located)}"
    if cause is Cause.OTHER_MODEL:
        model = measured.criterion.model
        other = other_model(model)
        option = Option(f"--model {other}", f"model={other!r}")
        return Advice.OTHER_MODEL(lead=lead, model=model, other=other, option=option)
    if causes.is_from_one:
        culprit = "1 - cdf (or any small term added to 1)"
    else:
        culprit = "a difference of near-equal terms, or an underflow"
    explanation = _EXPLANATIONS[cause].format(
        error=measured.absolute_errors[mask].max(),
        ulps=measured.errors.ulps[mask].max(),
        culprit=culprit,
    )
    return f"{lead}: {explanation}."


def _loss(loss: Loss) -> str:
    place = f" (line {loss.line} of {loss.model})" if loss.line else ""
    share = f"{loss.points} of the {loss.followed} misses that were followed"
    return f"Digits are lost in {loss.name}{place}, at {share}."


def _advice(remedy: Remedy, setting: float | None) -> Sentence:
    if remedy is Remedy.EXPORT:
        option = Option("fillrate derive --format python", "derive(expr).export('python')")
        return Advice.EXPORT(option=option)
    if remedy is Remedy.ABSOLUTE:
        return Advice.ABSOLUTE(option=Option(f"--absolute {setting:g}", f"absolute={setting:g}"))
    return (
        f"Our exported code misses there too, but `kernel(expr, tolerance={setting:g})` meets the "
        "bar at those points."
    )


def _stretch(stretch: Stretch, inputs: Iterable[str]) -> str:
    """Its ends are given with enough digits to tell them apart."""
    size, width = max(abs(stretch.low), abs(stretch.high)), stretch.high - stretch.low
    digits = min(3 + int(np.log10(size / width)), _DOUBLE_DIGITS) if width else _DOUBLE_DIGITS

    def end(x: float, is_edge: bool) -> str:
        number = f"{x + 0.0:.{digits}g}"  # adding 0 turns −0 into 0
        return number if is_edge else f"{number} or beyond"

    low, high = end(stretch.low, stretch.low_is_edge), end(stretch.high, stretch.high_is_edge)
    where = f"from {low} to {high}" if width else f"= {low}"
    if held := [name for name in inputs if name != stretch.input]:
        where += f", at {_assignments(stretch.at, held)}"
    return f"It misses for {stretch.input} {where}."


def _misses_elsewhere(measured: Measured, stretches: tuple[Stretch, ...]) -> Iterator[str]:
    """The misses outside the stretches. Only with a single input could those cover them all."""
    if not stretches or len(keywords_of(measured.criterion.expr)) > 1:
        return
    x, left = measured.points[stretches[0].input], measured.missed.copy()
    for stretch in stretches:
        margin = (stretch.high - stretch.low) / 100  # an edge is found to less than this
        left &= (x < stretch.low - margin) | (x > stretch.high + margin)
    if left.any():
        low, high = x[left].min(), x[left].max()
        yield f"It also misses at {left.sum()}, between {low:.4g} and {high:.4g}."


def _remarks(measured: Measured, causes: Causes) -> Iterator[Sentence]:
    if count := (causes.each == Cause.ILL_CONDITIONED).sum():
        yield (
            f"At {count} that meet it, the error is over {MANY_ULPS} ULP only because the input is "
            "ill-conditioned: rounding the input moves the answer as much."
        )
    values = measured.outcomes.values
    digits, _ = digits_shown(values)
    if measured.missed.any() and digits < FULL_DIGITS and np.isfinite(values).any():
        option = Option("--tolerance and --absolute", "the arguments tolerance and absolute")
        yield Advice.FEW_DIGITS(digits=digits, option=option)
