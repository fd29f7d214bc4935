"""From measurements to an `Audit`: errors by region, their causes, and the diagnosis."""

from collections import Counter

import numpy as np

from ...symbolic._language import keywords_of
from ...symbolic._names import text_of
from .._inputs import Floats
from ._diagnosis import GRAVEST_FIRST, Cause, causes, locate, remedies
from ._measured import Measured
from ._points import regions
from ._report import Audit, Loss, Stretch
from ._summary import summary

_MOST_PLOTTED = 5000


def _diagnosis(measured: Measured, counts: Counter[str]) -> str:
    for cause in GRAVEST_FIRST:
        if counts[cause]:
            return cause.value
    return "unsettled" if measured.unsettled else Cause.ACCURATE.value


def _plotted(measured: Measured) -> dict[str, list[float]]:
    """The points for a figure. Half of the room is kept for misses."""
    rows = np.concatenate(
        [np.flatnonzero(x)[: _MOST_PLOTTED // 2] for x in (measured.missed, ~measured.missed)]
    )
    columns = {name: measured.points[name] for name in keywords_of(measured.criterion.expr)}
    columns |= {"error": measured.errors.scaled, "missed": measured.missed.astype(float)}
    return {name: x[rows].tolist() for name, x in columns.items()}


def judged(
    measured: Measured,
    stretches: tuple[Stretch, ...] = (),
    in_other_model: Floats | None = None,
    *,
    advising: bool = True,
    losses: tuple[Loss, ...] = (),
) -> Audit:
    """`in_other_model` is what the code returned with its arguments taken from that model."""
    criterion = measured.criterion
    every = regions(criterion.expr, measured.points, criterion.model)
    sampled = {name: mask for name, mask in every.items() if mask.any()}
    found = causes(measured, in_other_model)
    counts = Counter(cause for cause in found.each.tolist() if cause != Cause.ACCURATE)
    diagnosis = _diagnosis(measured, counts)
    advice = {}
    if advising and counts[Cause.ROUNDING]:
        advice = remedies(measured.only(found.each == Cause.ROUNDING))
    sentences = summary(measured, found, sampled, losses, advice, stretches)
    return Audit(
        quantity=criterion.label,
        model=criterion.model,
        tolerance=criterion.tolerance,
        overall=measured.region("all", np.ones_like(measured.missed)),
        regions=tuple(measured.region(name, mask) for name, mask in sampled.items()),
        causes=dict(counts),
        diagnosis=diagnosis,
        located=locate(measured.missed & (found.each == diagnosis), sampled),
        summary=tuple(map(str, sentences)),
        absolute=criterion.absolute,
        stretches=stretches,
        remedies=tuple(remedy.value for remedy in advice),
        left_out=measured.left_out,
        unsettled=measured.unsettled,
        losses=losses,
        model_text=text_of(criterion.model),
        _sentences=sentences,
        _plotted=_plotted(measured),
    )
