"""Code that places a stage's window against the demand, and finds the loss functions there.

A stage is *scaled* if any of its partials is. Its loss functions then have a Gaussian factor
taken out, so that they do not underflow.
"""

from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from ..._calculus import WAREHOUSE, Partial, Stage
from .._code import Step, at_least, at_most, select
from .._losses import X_MAX, Losses, LossValues, ScaledLosses

_SCALED_X_MAX = 1e45  # scaled arguments stop here, where their sixth power is still finite
_ZERO = sympy.S.Zero
_NOT_NARROW = sympy.Integer(2)  # any span of 1 or more would do


class Place(StrEnum):
    """Where the loss functions are evaluated. The values are their names in code."""

    LOW_END = "lo"
    HIGH_END = "hi"
    MIDDLE = "middle"
    ZERO_DEMAND = "zero"


class Scale(NamedTuple):
    """The Gaussian factor that is taken out of a scaled stage: factor = exp(exponent)."""

    exponent: Symbol
    factor: Symbol

    def steps(self, x: Expr) -> list[Step]:
        return [Step((self.exponent,), -(x**2) / 2), Step((self.factor,), sympy.exp(self.exponent))]


class StageWindow:
    """The symbols that describe one stage's window, and the steps that compute them.

    The `reorder_point` decides the printed branch. Without one, the first branch always applies.
    """

    def __init__(
        self, stage: Stage, partials: Collection[Partial], reorder_point: Expr | None
    ) -> None:
        self.stage, self._reorder_point = stage, reorder_point
        self.is_scaled = any(partial.is_scaled for partial in partials)
        self._x_max = _SCALED_X_MAX if self.is_scaled else X_MAX
        # The warehouse's losses at zero demand depend on the parameters alone, so they can be
        # found once. Otherwise they take the place of those at the low end of a clipped window.
        is_zero_fixed = stage == WAREHOUSE and not self.is_scaled
        self.zero_demand = Place.ZERO_DEMAND if is_zero_fixed else Place.LOW_END

        name = self.name
        self.r = name("clip")  # the reorder point
        self.roundoff = name("dropped")  # what rounding took from r; the caller computes it
        self.top = name("top")  # S + Q
        self.per_sigma = name("per_sigma")
        self.width = name("width")  # Q/σ
        self.span = name("span")  # width × (1 + |middle|): the window is narrow if this is below 1
        self.wide_scale = Scale(name("wide_exponent"), name("wide_fade"))
        self.narrow_scale = Scale(name("narrow_exponent"), name("narrow_fade"))
        self._gap = name("gap")  # hi² − lo², where those are the ends in standard deviations

        # The branches meet where r and r + Q are 0. A second derivative jumps there, so for one of
        # those the roundoff is counted too.
        self._exact_joins = name("first"), name("second")
        may_jump = any(partial.total_order > 1 for partial in partials)
        self._joins = self._exact_joins if may_jump else (self.r, self.r + stage.Q)

    def name(self, word: str) -> Symbol:
        """A symbol of this stage's own. A minus sign, as in the order −1, is spelt `m`."""
        return Symbol(f"{word}_{self.stage.tag}".replace("-", "m"), real=True)

    def distance(self, place: Place) -> Symbol:
        """How many standard deviations a place is from the mean demand, on either side."""
        return self.name(place)

    def losses(self, place: Place) -> LossValues:
        """The loss functions at that distance."""
        return LossValues(*(self.name(f"{function}_{place}") for function in LossValues._fields))

    def if_clipped(self, clipped: Expr, otherwise: Expr) -> Expr:
        """`clipped` on the second and third branches, where r < 0."""
        if self._reorder_point is None:
            return otherwise
        first, _ = self._joins
        return select(first < 0, clipped, otherwise)

    def if_empty(self, empty: Expr, otherwise: Expr) -> Expr:
        """`empty` on the third branch, where r + Q ≤ 0."""
        if self._reorder_point is None:
            return otherwise
        _, second = self._joins
        return select(second <= 0, empty, otherwise)

    def placing_steps(self) -> list[Step]:
        """Find the branch, and the distances of the window's ends."""
        stage, x_max = self.stage, self._x_max
        first, second = self._exact_joins
        r_plus_Q = self.name("clip_top")
        lo, hi = self.distance(Place.LOW_END), self.distance(Place.HIGH_END)
        low_end = abs(stage.S * self.per_sigma)
        if self.zero_demand is Place.LOW_END:
            low_end = self.if_clipped(stage.sigma, low_end)
        # The gap comes from the width where it can, since the ends may round to one number.
        gap = self.width * (stage.S + self.top) * self.per_sigma
        values = {
            self.r: _ZERO if self._reorder_point is None else self._reorder_point,
            first: self.r + self.roundoff,
            r_plus_Q: self.r + stage.Q,
            second: r_plus_Q + self.roundoff,
            self.per_sigma: 1 / stage.sigma,
            self.top: stage.S + stage.Q,
            self.width: stage.Q * self.per_sigma,
            lo: at_most(low_end, x_max),
            hi: at_most(abs(self.top * self.per_sigma), x_max),
            self.distance(Place.ZERO_DEMAND): at_most(stage.sigma, x_max),
            self._gap: self.if_empty(_ZERO, self.if_clipped((hi - lo) * (hi + lo), gap)),
        }
        return [Step((symbol,), value) for symbol, value in values.items()]

    def steps_at_ends(self) -> list[Step]:
        """Find the loss functions of a wide window. The end nearer the mean sets their scale."""
        nearer = select(self._gap < 0, self.distance(Place.HIGH_END), self.distance(Place.LOW_END))
        return [
            self._losses_step(Place.LOW_END, at_least(-self._gap, 0)),
            self._losses_step(Place.HIGH_END, at_least(self._gap, 0)),
            self._losses_step(Place.ZERO_DEMAND, _ZERO),
            *self.wide_scale.steps(nearer),
        ]

    def steps_at_middle(self) -> list[Step]:
        """Find whether the window is narrow, and the loss functions at its middle."""
        unlimited, middle = self.name("centre"), self.distance(Place.MIDDLE)
        return [
            Step((unlimited,), abs((self.stage.S + self.stage.Q / 2) * self.per_sigma)),
            Step((self.span,), self.if_clipped(_NOT_NARROW, self.width * unlimited + self.width)),
            Step((middle,), at_most(unlimited, self._x_max)),
            self._losses_step(Place.MIDDLE, _ZERO),
            *self.narrow_scale.steps(middle),
        ]

    def _losses_step(self, place: Place, square_left_in: Expr) -> Step:
        """In a scaled stage, only exp(−square_left_in/2) remains of the Gaussian."""
        x = self.distance(place)
        call = ScaledLosses(x, square_left_in) if self.is_scaled else Losses(x)
        return Step(self.losses(place), call)
