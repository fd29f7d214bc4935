"""The report on a set of measurements: errors by region, their causes, and the finding in words."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ._causes import causes, displayed, other
from ._measured import CONTRACT, UNDERFLOW, Mask, Measured, U
from ._report import Audit
from ._samples import regions

_MANY_ULPS = 100
# Gravest first.
_FINDINGS = {
    "wrong formula": "off by more than any rounding of the printed formula, even in single "
    "precision, so the formula is wrong",
    "other model": "a fit to the {other} model and not the {model} one, so check the branches or "
    "audit with --model {other}",
    "unclear": "off by more than rounding in doubles explains, but neither low precision nor the "
    "other model fits every point; compare the worst input by hand",
    "no value": "NaN, an infinity or an exception",
    "low precision": "off by more than double-precision rounding explains, in both directions; "
    "look for float32, a short approximation of Phi, or values rounded for display",
    "rounding": "digits lost to rounding that the input does not excuse; look for 1 - cdf or a "
    "difference of near-equal terms. `fillrate derive --format python` writes stable forms, and "
    "--absolute 1e-12 excuses errors too small to matter",
}


def _locate(failing: Mask, places: dict[str, Mask]) -> tuple[str, ...]:
    """The fewest regions that hold nearly all the failures, the most telling first."""
    left, found = failing.copy(), list[str]()
    while left.sum() > 0.1 * failing.sum() and len(found) < 3 and places:
        # How much of what is left a region holds, times how much of the region fails.
        merit = {
            n: (left & mask).sum() * (failing & mask).sum() / mask.sum()
            for n, mask in places.items()
        }
        best = max(merit, key=merit.__getitem__)
        if merit[best] == 0:
            break
        found.append(best)
        left &= ~places[best]
    return tuple(found)


def _allowances(measured: Measured) -> list[str]:
    """What passed only because its error is small in absolute terms."""
    said, excused = [], measured.excused
    if excused.any():
        outside = int((excused & measured.out_of_range).sum())
        said.append(
            f"{excused.sum()} of those meet it only by the absolute allowance of "
            f"{measured.bar.absolute:g}. They are off by up to {measured.gaps[excused].max():.2g}, "
            f"and up to {measured.errors[0][excused].max():.2g} ULP"
            + (f"; {outside} lie outside the quantity's range." if outside else ".")
        )
    if count := int(measured.underflowed.sum()):
        said.append(f"At {count} the error is under {UNDERFLOW:g}, and counts as none.")
    return said


def _findings(measured: Measured, found: NDArray[np.str_], places: dict[str, Mask]) -> list[str]:
    model, counts, said = measured.bar.model, Counter(found.tolist()), []
    for cause in filter(counts.get, _FINDINGS):
        where = ", ".join(_locate(found == cause, places))
        words = _FINDINGS[cause].format(model=model, other=other(model))
        said.append(f"Missed at {counts[cause]}{where and f', mostly in {where}'}: {words}.")
    if counts["ill-conditioned"]:
        said.append(
            f"At {counts['ill-conditioned']} that meet it, the error is over {_MANY_ULPS} ULP only "
            "because the input is ill-conditioned: rounding the input moves the answer as much."
        )
    digits, _ = displayed(measured.outcomes.values)
    if measured.missed.any() and digits < 16 and np.isfinite(measured.outcomes.values).any():
        said.append(
            f"No value has more than {digits} significant digits. If they were rounded for "
            "display, save them in full, or allow for it with --tolerance and --absolute."
        )
    return said


def judged(measured: Measured, left_out: int) -> Audit:
    """`left_out` counts the points at which the reference has no value."""
    bar, count = measured.bar, len(measured.missed)
    every = regions(bar.expr, measured.points, bar.model)
    places = {name: mask for name, mask in every.items() if mask.any()}
    ulps, scaled = measured.errors
    ill_conditioned = ~measured.missed & (ulps > _MANY_ULPS) & (scaled * U <= CONTRACT)
    found = np.where(ill_conditioned, "ill-conditioned", causes(measured))
    diagnosis = next((cause for cause in _FINDINGS if cause in found), "accurate")
    overall = measured.region("all", np.ones(count, bool))
    summary = [
        f"{count - overall.missed} of {count} points meet the bar, a relative error of "
        f"{bar.tolerance:.3g} (1 + kappa).",
        *_allowances(measured),
    ]
    if left_out:
        summary.append(f"{left_out} more were left out, since the reference has no value there.")
    return Audit(
        quantity=bar.label,
        model=bar.model,
        tolerance=bar.tolerance,
        overall=overall,
        regions=tuple(measured.region(name, mask) for name, mask in places.items()),
        causes=dict(Counter(filter(None, found.tolist()))),
        diagnosis=diagnosis,
        located=_locate(found == diagnosis, places),
        summary=(*summary, *_findings(measured, found, places)),
        absolute=bar.absolute,
    )
