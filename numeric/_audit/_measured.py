"""Outcomes beside the truth: each point's error, and whether it is within the tolerance."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from ...symbolic._calculus import POSITIVE_STAND_INS, StageCalculus, complemented
from ...symbolic._language import is_plainly_positive
from .._inputs import Floats
from ._points import Points, joined, rows_of
from ._report import Region, Sample
from ._subjects import Outcomes, arguments
from ._truths import Truths

U = 2.0**-53  # the relative error of one rounding to a double
# The accuracy contract: the relative errors allowed, times 1 + κ, and the absolute error allowed.
CONTRACT = 16 * U
DERIVATIVE_CONTRACT = 1e-12
UNDERFLOW = 1e-300
_LEAST_DOUBLE = 5e-324

Mask = NDArray[np.bool_]


@lru_cache(maxsize=64)
def _known_range(expr: Expr) -> tuple[float, float]:
    """The bounds that follow from an expression's form, such as β ≥ 0 and F_R ≤ 1."""
    value = complemented(StageCalculus().resolve(expr)).xreplace(POSITIVE_STAND_INS)
    low = 0.0 if is_plainly_positive(value, or_zero=True) else -np.inf
    for high in (0, 1):
        if is_plainly_positive(
            complemented(high - value).xreplace(POSITIVE_STAND_INS), or_zero=True
        ):
            return low, high
    return low, np.inf


@dataclass(frozen=True)
class Criterion:
    """What is audited, and the error allowed: tolerance·(1 + κ) relative, or `absolute`."""

    label: str
    expr: Expr
    model: str
    tolerance: float
    absolute: float


class Errors(NamedTuple):
    ulps: Floats  # in units in the last place of the right value
    scaled: Floats  # relative, in units of (1 + κ) U


@np.errstate(all="ignore")
def _in_units(errors: Floats, unit: Floats) -> Floats:
    return np.where(errors == 0, 0.0, np.nan_to_num(errors / unit, nan=np.inf, posinf=np.inf))


@dataclass(frozen=True)
class Measured:
    """Outcomes beside the truth, at the points that could be judged.

    Of the other points, `left_out` counts those at which the expression has no value, and
    `unsettled` lists those that the reference could not work out.
    """

    criterion: Criterion
    points: Points
    truths: Truths
    outcomes: Outcomes
    left_out: int = 0
    unsettled: tuple[dict[str, float], ...] = ()

    @classmethod
    def of(
        cls, criterion: Criterion, points: Points, truths: Truths, outcomes: Outcomes
    ) -> "Measured":
        """Keep only the points that can be judged.

        Where κ is not known it counts as 0. A pass is then a pass, but a miss is unsettled.
        """
        known = truths._replace(absolute_condition=np.fmax(truths.absolute_condition, 0))
        every = cls(criterion, points, known, outcomes)
        has_truth = ~np.isnan(truths.nearest)
        lacks_kappa = has_truth & np.isnan(truths.absolute_condition)
        is_unsettled = truths.is_unsettled | (lacks_kappa & every.missed)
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
        """Add points that a search found. Those with no value are not counted as left out."""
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
    def absolute_errors(self) -> Floats:
        """They are infinite where no finite value came back, unless that infinity is right."""
        (nearest, rest, *_), got = self.truths, self.outcomes.values
        is_nearest = got == nearest
        errors = np.where(is_nearest, np.abs(np.nan_to_num(rest)), np.abs((got - nearest) - rest))
        errors = np.nan_to_num(errors, nan=np.inf, posinf=np.inf)
        return np.where(np.isinf(got) & is_nearest, 0.0, errors)

    @cached_property
    def underflowed(self) -> Mask:
        """Where the contract asks for no digits: both the value and its error are that small."""
        floor = min(self.criterion.absolute, UNDERFLOW)
        return np.asarray(
            (self.absolute_errors <= floor)
            & (self.absolute_errors > CONTRACT * np.abs(self.truths.nearest))
        )

    @cached_property
    @np.errstate(all="ignore")
    def errors(self) -> Errors:
        errors = np.where(self.underflowed, 0.0, self.absolute_errors)
        size = np.abs(self.truths.nearest)
        scaled_unit = np.maximum((size + self.truths.absolute_condition) * U, _LEAST_DOUBLE)
        return Errors(_in_units(errors, np.spacing(size)), _in_units(errors, scaled_unit))

    @cached_property
    def out_of_range(self) -> Mask:
        got, (low, high) = self.outcomes.values, _known_range(self.criterion.expr)
        return (got < low) | (got > high)

    @cached_property
    def _over_tolerance(self) -> Mask:
        scaled = self.errors.scaled
        return np.asarray(
            (scaled * U > self.criterion.tolerance) | (self.out_of_range & (scaled > 0))
        )

    @cached_property
    def excused(self) -> Mask:
        """Where a point passes only by the absolute allowance."""
        return self._over_tolerance & (self.absolute_errors <= self.criterion.absolute)

    @cached_property
    def missed(self) -> Mask:
        return self._over_tolerance & ~self.excused

    @cached_property
    def accurate(self) -> Mask:
        """Within our own contract, whatever tolerance was asked for."""
        return np.asarray(self.errors.scaled * U <= CONTRACT)

    def inputs(self, k: int) -> dict[str, float]:
        return {name: float(self.points[name][k]) for name in arguments(self.criterion.expr)}

    def worst(self, mask: Mask) -> int:
        """The index of the worst of some points.

        Where the right value underflows, any error is infinitely large, so other misses come first.
        """
        is_finite = np.isfinite(self.outcomes.values)
        telling = mask & self.missed & ((self.truths.nearest != 0) | ~is_finite)
        return int(np.argmax(np.where(telling if telling.any() else mask, self.errors.scaled, -1)))

    def sample(self, k: int) -> Sample:
        expected = float(self.truths.nearest[k])
        absolute_condition = float(self.truths.absolute_condition[k])
        if expected:
            condition = absolute_condition / abs(expected)
        else:
            condition = np.inf if absolute_condition else 0.0
        got = float(self.outcomes.values[k])
        return Sample(self.inputs(k), expected, got, self.outcomes.exceptions[k], condition)

    def region(self, name: str, mask: Mask) -> Region:
        ulps, scaled = self.errors
        raised = np.array([error is not None for error in self.outcomes.exceptions])
        finite = mask & np.isfinite(self.outcomes.values)

        def count(flags: Mask) -> int:
            return int((flags & mask).sum())

        def quantile(errors: Floats, share: float) -> float:
            if not finite.any():
                return np.nan
            return float(np.quantile(errors[finite], share, method="higher"))

        return Region(
            name=name,
            samples=int(mask.sum()),
            missed=count(self.missed),
            nans=count(np.isnan(self.outcomes.values) & ~raised),
            exceptions=count(raised),
            out_of_range=count(self.out_of_range),
            median_ulps=quantile(ulps, 0.5),
            worst_ulps=quantile(ulps, 1.0),
            median_scaled=quantile(scaled, 0.5),
            worst_scaled=quantile(scaled, 1.0),
            worst=self.sample(self.worst(mask)),
            excused=count(self.excused),
        )
