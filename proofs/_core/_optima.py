"""The steps that apply a theorem about the maximum of a function of t.

A maximum is taken over t ≥ floor, and a floor of −∞ means the whole line.
"""

from dataclasses import dataclass

import sympy
from sympy import Eq, Expr, Ge, Gt, Le, Lt, oo

from ._exact import Formula, Rejected, compare
from ._known import Known
from ._lemma import Step
from ._terms import HasMaximum, Maximises, OneCriticalPoint, at, t
from ._wording import Sentence


def _in_range(floor: Expr, point: Expr) -> Formula:
    """point ≥ floor."""
    return sympy.true if floor == -oo else compare(Ge, point, floor)


def _in_interior(floor: Expr, point: Expr) -> Formula:
    """point > floor."""
    return sympy.true if floor == -oo else compare(Gt, point, floor)


def _require_fixed_floor(known: Known, floor: Expr) -> None:
    if floor != -oo:
        known.require_fixed(floor)


def _require_optimum(known: Known, optimum: Maximises) -> tuple[Expr, Expr, Expr]:
    """Require that an optimum is known to hold, and return its function, floor and point."""
    if not isinstance(optimum, Maximises):
        raise Rejected(f"{optimum} does not state an optimum")
    f, floor, point = optimum.args
    _require_fixed_floor(known, floor)
    known.require_fixed(point)
    known.require_smooth(f)
    known.require(optimum)
    return f, floor, point


@dataclass(frozen=True)
class Attained(Step):
    """f has a maximum on t ≥ floor, because outside [start, end] it is at most f(anchor)."""

    f: Expr
    floor: Expr
    start: Expr
    end: Expr
    anchor: Expr
    checker = "extreme value theorem"

    def establish(self, known: Known) -> Formula:
        _require_fixed_floor(known, self.floor)
        known.require_fixed(self.start, self.end, self.anchor)
        known.require_smooth(self.f)
        known.require(_in_range(self.floor, self.anchor))
        for outside in self._outside:
            known.plus(_in_range(self.floor, t), outside).require(self._no_higher)
        return HasMaximum(self.f, self.floor)

    @property
    def _outside(self) -> list[Formula]:
        """The parts of the range that lie outside [start, end]."""
        left = [] if self.start == self.floor else [compare(Lt, t, self.start)]
        return [*left, compare(Gt, t, self.end)]

    @property
    def _no_higher(self) -> Formula:
        """f(t) ≤ f(anchor)."""
        return compare(Le, self.f, at(self.f, self.anchor))

    @property
    def told(self) -> Sentence:
        where = sympy.Or(*self._outside)
        return self._no_higher, "wherever", where, ", so", HasMaximum(self.f, self.floor)


@dataclass(frozen=True)
class Fermat(Step):
    """If `optimum` holds and its point is above its floor, the slope there is zero."""

    optimum: Maximises
    checker = "Fermat's theorem"

    def establish(self, known: Known) -> Formula:
        f, floor, point = _require_optimum(known, self.optimum)
        known.require_smooth(f.diff(t))
        known.require(_in_interior(floor, point))
        return self.fact

    @property
    def fact(self) -> Formula:
        f, _, point = self.optimum.args
        return compare(Eq, at(f.diff(t), point), 0)

    @property
    def told(self) -> Sentence:
        return (self.fact,)


@dataclass(frozen=True)
class Beats(Step):
    """If `optimum` holds, f is at least as high at its point as at `rival`, a point in range."""

    optimum: Maximises
    rival: Expr
    checker = "definition"

    def establish(self, known: Known) -> Formula:
        _, floor, _ = _require_optimum(known, self.optimum)
        known.require_fixed(self.rival)
        known.require(_in_range(floor, self.rival))
        return self.fact

    @property
    def fact(self) -> Formula:
        f, _, point = self.optimum.args
        return compare(Ge, at(f, point), at(f, self.rival))

    @property
    def told(self) -> Sentence:
        return (self.fact,)


@dataclass(frozen=True)
class Unique(Step):
    """f has at most one critical point, because f″ < 0 wherever f′ = 0."""

    f: Expr
    checker = "second-derivative test"

    def establish(self, known: Known) -> Formula:
        slope, curvature = self.f.diff(t), self.f.diff(t, 2)
        known.require_smooth(self.f, slope, curvature)
        known.plus(compare(Eq, slope, 0)).require(compare(Lt, curvature, 0))
        return OneCriticalPoint(self.f)

    @property
    def told(self) -> Sentence:
        return (OneCriticalPoint(self.f),)
