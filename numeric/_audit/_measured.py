"""Outcomes beside the truth: each point's error, and whether it meets the bar."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from ...symbolic._calculus import ALSO_POSITIVE, StageCalculus, complemented
from ...symbolic._language import positive
from .._inputs import Floats
from ._points import Points, joined, rows_of
from ._report import Region, Sample
from ._subjects import Outcomes, arguments
from ._truths import Truths

U = 2.0**-53
CONTRACT, DERIVATIVE_CONTRACT, UNDERFLOW = 16 * U, 1e-12, 1e-300
Mask = NDArray[np.bool_]


@lru_cache(maxsize=64)
def _known_range(expr: Expr) -> tuple[float, float]:
    """The bounds that follow from an expression's form, such as β ≥ 0 and F_R ≤ 1."""
    value = complemented(StageCalculus().resolve(expr)).xreplace(ALSO_POSITIVE)
    low = 0.0 if positive(value, or_zero=True) else -np.inf
    for high in (0, 1):
        if positive(complemented(high - value).xreplace(ALSO_POSITIVE), or_zero=True):
            return low, high
    return low, np.inf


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
    """Outcomes beside the truth, at the points that could be judged.

    `left_out` counts those at which the expression has no value, and `unsettled` lists the others.
    """

    bar: Bar
    points: Points
    truths: Truths
    outcomes: Outcomes
    left_out: int = 0
    unsettled: tuple[dict[str, float], ...] = ()

    @classmethod
    def of(cls, bar: Bar, points: Points, truths: Truths, outcomes: Outcomes) -> "Measured":
        """Where κ is not known it counts as 0. A pass is then a pass, but a miss is not judged."""
        every = cls(bar, points, truths._replace(spread=np.fmax(truths.spread, 0)), outcomes)
        has_truth = ~np.isnan(truths.nearest)
        is_unsettled = truths.is_unsettled | (has_truth & np.isnan(truths.spread) & every.missed)
        return replace(
            every.only(has_truth & ~is_unsettled),
            left_out=int((~has_truth & ~is_unsettled).sum()),
            unsettled=tuple(map(every.inputs, np.flatnonzero(is_unsettled).tolist())),
        )

    def only(self, rows: Mask) -> "Measured":
        return replace(
            self,
            points=rows_of(self.points, rows),
            truths=Truths(*(column[rows] for column in self.truths)),  # type: ignore[arg-type]
            outcomes=replace(
                self.outcomes,
                values=self.outcomes.values[rows],
                exceptions=list(compress(self.outcomes.exceptions, rows)),
            ),
        )

    def joined(self, other: "Measured") -> "Measured":
        """With points that a search found. One of those with no value is of no interest."""
        values = np.append(self.outcomes.values, other.outcomes.values)
        exceptions = self.outcomes.exceptions + other.outcomes.exceptions
        return replace(
            self,
            points=joined([self.points, other.points]),
            truths=Truths(*map(np.append, self.truths, other.truths)),  # type: ignore[arg-type]
            outcomes=replace(self.outcomes, values=values, exceptions=exceptions),
            unsettled=self.unsettled + other.unsettled,
        )

    @cached_property
    @np.errstate(all="ignore")
    def gaps(self) -> Floats:
        """The absolute errors. Infinite where no finite value came back, unless that is right."""
        (nearest, rest, *_), got = self.truths, self.outcomes.values
        gaps = np.where(got == nearest, np.abs(np.nan_to_num(rest)), np.abs((got - nearest) - rest))
        return np.where(
            np.isinf(got) & (got == nearest), 0.0, np.nan_to_num(gaps, nan=np.inf, posinf=np.inf)
        )

    @cached_property
    def underflowed(self) -> Mask:
        """Where the contract asks for no digits: both the value and its error are that small."""
        floor = min(self.bar.absolute, UNDERFLOW)
        return np.asarray(
            (self.gaps <= floor) & (self.gaps > CONTRACT * np.abs(self.truths.nearest))
        )

    @cached_property
    @np.errstate(all="ignore")
    def errors(self) -> tuple[Floats, Floats]:
        """In ulps, and scaled."""
        (nearest, _, spread, _), gaps = self.truths, np.where(self.underflowed, 0.0, self.gaps)
        units = np.spacing(np.abs(nearest)), np.maximum((np.abs(nearest) + spread) * U, 5e-324)
        ulps, scaled = (
            np.where(gaps == 0, 0.0, np.nan_to_num(gaps / unit, nan=np.inf, posinf=np.inf))
            for unit in units
        )
        return ulps, scaled

    @cached_property
    def out_of_range(self) -> Mask:
        got, (low, high) = self.outcomes.values, _known_range(self.bar.expr)
        return (got < low) | (got > high)

    @cached_property
    def _off(self) -> Mask:
        scaled = self.errors[1]
        return np.asarray((scaled * U > self.bar.tolerance) | (self.out_of_range & (scaled > 0)))

    @cached_property
    def excused(self) -> Mask:
        return self._off & (self.gaps <= self.bar.absolute)

    @cached_property
    def missed(self) -> Mask:
        return self._off & ~self.excused

    @cached_property
    def accurate(self) -> Mask:
        """Within our own contract, whatever the bar."""
        return np.asarray(self.errors[1] * U <= CONTRACT)

    def inputs(self, k: int) -> dict[str, float]:
        return {name: float(self.points[name][k]) for name in arguments(self.bar.expr)}

    def worst(self, mask: Mask) -> int:
        """Where the right value underflows, any error is infinitely large, and tells least."""
        is_finite = np.isfinite(self.outcomes.values)
        telling = mask & self.missed & ((self.truths.nearest != 0) | ~is_finite)
        return int(np.argmax(np.where(telling if telling.any() else mask, self.errors[1], -1)))

    def sample(self, k: int) -> Sample:
        expected, spread = float(self.truths.nearest[k]), float(self.truths.spread[k])
        condition = np.inf if spread else 0.0
        if expected:
            condition = spread / abs(expected)
        got = float(self.outcomes.values[k])
        return Sample(self.inputs(k), expected, got, self.outcomes.exceptions[k], condition)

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
            worst=self.sample(self.worst(mask)),
            excused=count(self.excused),
        )
