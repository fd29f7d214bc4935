"""The report on a set of measurements: errors by region, their causes, and the finding in words."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...symbolic._language import keywords_of
from ...symbolic._modelling import Bound, as_model
from ...symbolic._names import text_of
from .._inputs import Floats
from ._diagnosis import Causes, causes, displayed, excusing, kernel_tolerance, other, remedies
from ._measured import CONTRACT, UNDERFLOW, Mask, Measured, U
from ._points import regions
from ._report import Audit, Loss, Stretch

_MANY_ULPS = 100
_MOST_PLOTTED = 5000
# Gravest first.
_FINDINGS = {
    "wrong formula": "off by more than any rounding of the model's formula, even in single "
    "precision, so the formula is wrong",
    "other model": "a fit to the {other} model and not the {model} one, so check the branches or "
    "audit with --model {other}",
    "unclear": "off by up to {gap:.2g}, or {ulps:.2g} ULP; no cause that we can test fits",
    "no value": "NaN, an infinity or an exception",
    "low precision": "off by more than double-precision rounding explains, in both directions; "
    "look for float32, a short approximation of Phi, or values rounded for display",
    "rounding": "digits lost to rounding that the input does not excuse; look for {culprit}",
}
_REMEDIES = {
    "export": "`fillrate derive --format python` writes code that meets the bar at those points.",
    "tolerance": "Our exported code misses there too, but `kernel(expr, tolerance={tolerance:g})` "
    "meets the bar at those points.",
    "absolute": "If errors so small do not matter, --absolute {absolute:g} excuses them.",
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


def _findings(measured: Measured, found: Causes, places: dict[str, Mask]) -> list[str]:
    model, counts, said = measured.bar.model, Counter(found.each.tolist()), []
    culprit = "a difference of near-equal terms, or an underflow"
    if found.is_from_one:
        culprit = "1 - cdf (or any small term added to 1)"
    for cause in filter(counts.get, _FINDINGS):
        mask = found.each == cause
        where = ", ".join(_locate(mask, places))
        sizes = {"gap": measured.gaps[mask].max(), "ulps": measured.errors[0][mask].max()}
        words = _FINDINGS[cause].format(model=model, other=other(model), culprit=culprit, **sizes)
        said.append(f"Missed at {counts[cause]}{where and f', mostly in {where}'}: {words}.")
    return said


def _remarks(measured: Measured, ill_conditioned: int) -> list[str]:
    said = []
    if ill_conditioned:
        said.append(
            f"At {ill_conditioned} that meet it, the error is over {_MANY_ULPS} ULP only "
            "because the input is ill-conditioned: rounding the input moves the answer as much."
        )
    digits, _ = displayed(measured.outcomes.values)
    if measured.missed.any() and digits < 16 and np.isfinite(measured.outcomes.values).any():
        said.append(
            f"No value has more than {digits} significant digits. If they were rounded for "
            "display, save them in full, or allow for it with --tolerance and --absolute."
        )
    return said


def _spelled(inputs: dict[str, float], names: Iterable[str]) -> str:
    return ", ".join(f"{name}={inputs[name]:.6g}" for name in names)


def _unjudged(measured: Measured) -> list[str]:
    said, unsettled = [], measured.unsettled
    if measured.left_out:
        said.append(f"{measured.left_out} more were left out, where the expression has no value.")
    if unsettled:
        example = _spelled(unsettled[0], keywords_of(measured.bar.expr))
        said.append(
            f"{len(unsettled)} more could not be worked out by the reference, as at {example}, "
            "so the audit cannot pass."
        )
    return said


def _stretch(stretch: Stretch, inputs: Iterable[str]) -> str:
    """With digits enough to tell the ends apart."""
    size, width = max(abs(stretch.low), abs(stretch.high)), stretch.high - stretch.low
    digits = min(3 + int(np.log10(size / width)), 17) if width else 17
    ends = (stretch.low, stretch.low_is_edge), (stretch.high, stretch.high_is_edge)
    low, high = (f"{x + 0.0:.{digits}g}{'' if is_edge else ' or beyond'}" for x, is_edge in ends)
    held = _spelled(stretch.at, (name for name in inputs if name != stretch.input))
    where = f"from {low} to {high}" if width else f"= {low}"
    return f"It misses for {stretch.input} {where}{held and f', at {held}'}."


def _loss(loss: Loss) -> str:
    place = f" (line {loss.line} of {loss.model})" if loss.line else ""
    share = f"{loss.points} of the {loss.followed} misses that were followed"
    return f"Digits are lost in {loss.name}{place}, at {share}."


def _elsewhere(measured: Measured, stretches: tuple[Stretch, ...]) -> list[str]:
    """With several inputs a stretch is one line through a region, and says so."""
    if not stretches or len(keywords_of(measured.bar.expr)) > 1:
        return []
    x, left = measured.points[stretches[0].input], measured.missed.copy()
    for stretch in stretches:
        margin = (stretch.high - stretch.low) / 100  # an edge is found to less than this
        left &= (x < stretch.low - margin) | (x > stretch.high + margin)
    if not left.any():
        return []
    return [f"It also misses at {left.sum()}, between {x[left].min():.4g} and {x[left].max():.4g}."]


def _plotted(measured: Measured) -> dict[str, list[float]]:
    """Half the room is kept for misses."""
    rows = np.concatenate(
        [np.flatnonzero(x)[: _MOST_PLOTTED // 2] for x in (measured.missed, ~measured.missed)]
    )
    columns = {name: measured.points[name] for name in keywords_of(measured.bar.expr)}
    columns |= {"error": measured.errors[1], "missed": measured.missed.astype(float)}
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
    bar, count = measured.bar, len(measured.missed)
    every = regions(bar.expr, measured.points, bar.model)
    places = {name: mask for name, mask in every.items() if mask.any()}
    found, (ulps, scaled) = causes(measured, in_other_model), measured.errors
    found.each[~measured.missed & (ulps > _MANY_ULPS) & (scaled * U <= CONTRACT)] = (
        "ill-conditioned"
    )
    counts = Counter(filter(None, found.each.tolist()))
    diagnosis = next(
        filter(counts.get, _FINDINGS), "unsettled" if measured.unsettled else "accurate"
    )
    overall, mended, advice = measured.region("all", np.ones(count, bool)), tuple[str, ...](), []
    if advising and counts["rounding"]:
        failing = measured.only(found.each == "rounding")
        mended = remedies(failing)
        values = {"tolerance": kernel_tolerance(failing), "absolute": excusing(failing)}
        advice = [_REMEDIES[remedy].format(**values) for remedy in mended]
    summary = (
        f"{count - overall.missed} of {count} points meet the bar, a relative error of "
        f"{bar.tolerance:.3g} (1 + kappa).",
        *_allowances(measured),
        *_unjudged(measured),
        *_findings(measured, found, places),
        *map(_loss, losses),
        *advice,
        *(_stretch(stretch, keywords_of(bar.expr)) for stretch in stretches),
        *_elsewhere(measured, stretches),
        *_remarks(measured, counts["ill-conditioned"]),
        *Bound(bar.expr, as_model(bar.model)).notes,
    )
    return Audit(
        quantity=bar.label,
        model=bar.model,
        tolerance=bar.tolerance,
        overall=overall,
        regions=tuple(measured.region(name, mask) for name, mask in places.items()),
        causes=dict(counts),
        diagnosis=diagnosis,
        located=_locate(found.each == diagnosis, places),
        summary=summary,
        absolute=bar.absolute,
        stretches=stretches,
        remedies=mended,
        left_out=measured.left_out,
        unsettled=measured.unsettled,
        losses=losses,
        model_text=text_of(bar.model),
        _plotted=_plotted(measured),
    )
