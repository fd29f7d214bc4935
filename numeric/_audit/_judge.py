"""Compare outcomes with the truth: errors by region, their causes, and the finding in words."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._names import MODELS
from .._inputs import Floats
from ._causes import DOUBLE, SINGLE, explains
from ._report import Audit, Region, Sample
from ._samples import Points, regions
from ._subjects import Outcomes, arguments
from ._truths import truths

U = 2.0**-53
CONTRACT, DERIVATIVE_CONTRACT, UNDERFLOW = 16 * U, 1e-12, 1e-300
_RANGES = {m.T_w: np.inf, m.h: np.inf, m.F_R: 1.0, m.shortfall: 1.0, m.p: 1.0}  # each from 0
_MANY_ULPS = 100
# Gravest first.
_FINDINGS = {
    "wrong formula": "off by more than any rounding of the printed formula, even in single "
    "precision, so the formula is wrong",
    "other model": "a fit to the {other} model and not the {model} one, so check the branches or "
    "audit with --model {other}",
    "no value": "NaN, an infinity or an exception",
    "low precision": "off by more than double-precision rounding explains, but no more than "
    "single; look for float32, a short approximation of Phi, or a dropped small term",
    "rounding": "digits lost to rounding that the input does not excuse; look for 1 - cdf or a "
    "difference of near-equal terms. `fillrate derive --format python` writes stable forms, and "
    "--absolute 1e-12 excuses errors too small to matter",
}
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Bar:
    """What is audited, and the error allowed: tolerance·(1 + κ) relative, or `absolute`."""

    label: str
    expr: Expr
    model: str
    tolerance: float
    absolute: float


@dataclass(frozen=True)
class Measured:
    """Outcomes at some points, beside the rows that `truths` gives for them."""

    bar: Bar
    points: Points
    truths: Floats
    outcomes: Outcomes

    def joined(self, other: "Measured") -> "Measured":
        points = {name: np.append(x, other.points[name]) for name, x in self.points.items()}
        values = np.append(self.outcomes.values, other.outcomes.values)
        outcomes = Outcomes(values, self.outcomes.exceptions + other.outcomes.exceptions)
        return Measured(self.bar, points, np.hstack([self.truths, other.truths]), outcomes)

    @cached_property
    @np.errstate(all="ignore")
    def errors(self) -> tuple[Floats, Floats]:
        """In ulps, and scaled. Infinite where no finite value came back."""
        (nearest, rest, spread), got = self.truths, self.outcomes.values
        error = np.where(
            got == nearest, np.abs(np.nan_to_num(rest)), np.abs((got - nearest) - rest)
        )
        error = np.where(error <= self.bar.absolute, 0.0, np.where(np.isnan(error), np.inf, error))
        units = np.spacing(np.abs(nearest)), np.maximum((np.abs(nearest) + spread) * U, 5e-324)
        ulps, scaled = (
            np.where(error == 0, 0.0, np.nan_to_num(error / unit, nan=np.inf, posinf=np.inf))
            for unit in units
        )
        invalid = ~np.isfinite(got) & (got != nearest)
        return np.where(invalid, np.inf, ulps), np.where(invalid, np.inf, scaled)

    @cached_property
    def out_of_range(self) -> Mask:
        got, top = self.outcomes.values, _RANGES.get(self.bar.expr)
        return np.zeros(len(got), bool) if top is None else (got < 0) | (got > top)

    @cached_property
    def missed(self) -> Mask:
        scaled = self.errors[1]
        return np.asarray((scaled * U > self.bar.tolerance) | (self.out_of_range & (scaled > 0)))

    def sample(self, k: int) -> Sample:
        inputs = {name: float(self.points[name][k]) for name in arguments(self.bar.expr)}
        expected, _, spread = map(float, self.truths[:, k])
        condition = np.inf if spread else 0.0
        if expected:
            condition = spread / abs(expected)
        got = float(self.outcomes.values[k])
        return Sample(inputs, expected, got, self.outcomes.exceptions[k], condition)

    def region(self, name: str, mask: Mask) -> Region:
        ulps, scaled = self.errors
        raised = np.array([error is not None for error in self.outcomes.exceptions])
        finite = mask & np.isfinite(self.outcomes.values)

        def count(flags: Mask) -> int:
            return int((flags & mask).sum())

        def ranked(errors: Floats, rank: float) -> float:
            return (
                float(np.quantile(errors[finite], rank, method="higher"))
                if finite.any()
                else np.nan
            )

        # Where the right value underflows, any error is infinitely large, and tells least.
        telling = mask & self.missed & ((self.truths[0] != 0) | ~finite)
        worst = self.sample(
            int(np.argmax(np.where(telling if telling.any() else mask, scaled, -1)))
        )
        return Region(
            name=name,
            samples=int(mask.sum()),
            missed=count(self.missed),
            nans=count(np.isnan(self.outcomes.values) & ~raised),
            exceptions=count(raised),
            out_of_range=count(self.out_of_range),
            median_ulps=ranked(ulps, 0.5),
            worst_ulps=ranked(ulps, 1.0),
            median_scaled=ranked(scaled, 0.5),
            worst_scaled=ranked(scaled, 1.0),
            worst=worst,
        )

    def fitting_the_other_model(self) -> NDArray[np.intp]:
        """The misses that would meet the bar in the other model, if most of the first few do."""
        bar = replace(self.bar, model=_other(self.bar.model))

        def fitting(rows: NDArray[np.intp]) -> NDArray[np.intp]:
            points = {name: x[rows] for name, x in self.points.items()}
            truth = truths(bar.expr, bar.model, points, None, None)
            outcomes = Outcomes(self.outcomes.values[rows], [None] * len(rows))
            return rows[~Measured(bar, points, truth, outcomes).missed]

        missed = np.flatnonzero(self.missed)
        likely = missed.size and 2 * len(fitting(missed[:10])) > len(missed[:10])
        return fitting(missed) if likely else missed[:0]

    def cause(self, k: int) -> str:
        bar, sample = self.bar, self.sample(k)
        if not np.isfinite(sample.returned):
            return "no value"
        trials = (
            ("rounding", DOUBLE, bar.model),
            ("other model", DOUBLE, _other(bar.model)),
            ("low precision", SINGLE, bar.model),
        )
        for cause, noise, model in trials:
            if explains(noise, bar.expr, model, sample.inputs, sample.returned):
                return cause
        return "wrong formula"


def _other(model: str) -> str:
    return MODELS[1 - MODELS.index(model)]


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


def _digits(values: Floats) -> int:
    """The most significant digits that any of the values needs."""
    written = (np.format_float_scientific(x, trim="-") for x in values[np.isfinite(values)])
    return max((sum(map(str.isdigit, text.partition("e")[0])) for text in written), default=17)


def judged(measured: Measured) -> Audit:
    """The report on a set of measurements."""
    bar, count = measured.bar, len(measured.missed)
    every = regions(measured.points, bar.model, arguments(bar.expr))
    places = {name: mask for name, mask in every.items() if mask.any()}
    causes = np.full(count, "", dtype=object)
    causes[measured.fitting_the_other_model()] = "other model"
    for k in np.flatnonzero(measured.missed & (causes == "")):
        causes[k] = measured.cause(int(k))
    # A wrong formula is only slightly wrong at some points, and any error may happen to land near
    # the other model. So those milder causes stand only where no graver one is at work.
    for graver in ("wrong formula", "low precision"):
        if (causes == graver).any():
            causes[(causes == "other model") | (causes == "low precision")] = graver
    ulps, scaled = measured.errors
    causes[~measured.missed & (ulps > _MANY_ULPS) & (scaled * U <= CONTRACT)] = "ill-conditioned"
    counts = Counter(filter(None, causes))
    found = [cause for cause in _FINDINGS if counts[cause]]
    overall = measured.region("all", np.ones(count, bool))

    summary = [
        f"{count - overall.missed} of {count} points meet the bar, a relative error of "
        f"{bar.tolerance:.3g} (1 + kappa)."
    ]
    for cause in found:
        where = ", ".join(_locate(causes == cause, places))
        words = _FINDINGS[cause].format(model=bar.model, other=_other(bar.model))
        summary.append(f"Missed at {counts[cause]}{where and f', mostly in {where}'}: {words}.")
    if counts["ill-conditioned"]:
        summary.append(
            f"At {counts['ill-conditioned']} that meet it, the error is over {_MANY_ULPS} ULP only "
            "because the input is ill-conditioned: rounding the input moves the answer as much."
        )
    if overall.missed and (digits := _digits(measured.outcomes.values)) < 16:
        summary.append(
            f"No value has more than {digits} significant digits. If they were rounded for "
            "display, save them in full, or allow for it with --tolerance and --absolute."
        )
    return Audit(
        quantity=bar.label,
        model=bar.model,
        tolerance=bar.tolerance,
        overall=overall,
        regions=tuple(measured.region(name, mask) for name, mask in places.items()),
        causes=dict(counts),
        diagnosis=found[0] if found else "accurate",
        located=_locate(causes == found[0], places) if found else (),
        summary=tuple(summary),
    )
