"""Outcomes beside the truth: each point's error, and whether it meets the bar."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from ...symbolic._calculus import ALSO_POSITIVE, StageCalculus, complemented
from ...symbolic._language import positive
from .._inputs import Floats
from ._plain import Points
from ._report import Region, Sample
from ._subjects import Outcomes, arguments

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
    def gaps(self) -> Floats:
        """The absolute errors. Infinite where no finite value came back, unless that is right."""
        (nearest, rest, _), got = self.truths, self.outcomes.values
        gaps = np.where(got == nearest, np.abs(np.nan_to_num(rest)), np.abs((got - nearest) - rest))
        return np.where(
            np.isinf(got) & (got == nearest), 0.0, np.nan_to_num(gaps, nan=np.inf, posinf=np.inf)
        )

    @cached_property
    def underflowed(self) -> Mask:
        """Where the contract asks for no digits: both the value and its error are that small."""
        floor = min(self.bar.absolute, UNDERFLOW)
        return np.asarray((self.gaps <= floor) & (self.gaps > CONTRACT * np.abs(self.truths[0])))

    @cached_property
    @np.errstate(all="ignore")
    def errors(self) -> tuple[Floats, Floats]:
        """In ulps, and scaled."""
        (nearest, _, spread), gaps = self.truths, np.where(self.underflowed, 0.0, self.gaps)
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
            excused=count(self.excused),
        )
