"""Code for one stage's partials: each region's stable form, and the choice among them.

A partial is first computed as if the window were wide, from the loss functions at its ends. A
later group, which is skipped unless Q < σ, replaces that by a series where the window is narrow.
"""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from ..._calculus import SCALED_FAMILIES, SLOPE_FAMILIES, VARIANCE_SLOPE, Partial
from ..._calculus import stable as st
from .._code import Group, Role, Step, at_least, at_most, select
from .._losses import MeanKey, series_for_means
from ._window import Place, StageWindow

_NON_NEGATIVE = {Partial("B"), Partial("h")}
_PROBABILITIES = {Partial("p"), Partial("q"), Partial("F"), Partial("shortfall")}
_ZERO, _ONE = sympy.S.Zero, sympy.S.One


@dataclass(frozen=True)
class _Form:
    """polynomial + factor × (the terms at the window's low end + those at its high end).

    Regions often agree in most of these parts, so each part is chosen on its own. For a scaled
    family, `exponent` is the logarithm of the factor that the form leaves out.
    """

    polynomial: Expr
    factor: Expr
    low: Expr = _ZERO
    high: Expr = _ZERO
    exponent: Expr = _ZERO

    @property
    def value(self) -> Expr:
        return self.polynomial + self.factor * (self.low + self.high)


@dataclass(frozen=True)
class _Result:
    """A symbol's value if the window is wide, and if it is narrow."""

    symbol: Symbol
    wide: Expr
    narrow: Expr

    @property
    def wide_symbol(self) -> Symbol:
        return Symbol(f"wide_{self.symbol}", real=True)


def stage_groups(
    window: StageWindow, partials: Iterable[Partial], first_steps: Sequence[Step]
) -> dict[str, Group]:
    """The groups that compute some partials of one stage, after the steps that lead into it."""
    terms = _Terms(window)
    results = [result for partial in partials for result in _results(partial, window, terms)]
    wide = [*terms.wide_steps(), *(Step((x.wide_symbol,), x.wide) for x in results)]
    narrow = [
        *window.steps_at_middle(),
        *terms.narrow_steps(),
        *(Step((x.symbol,), select(window.span < 1, x.narrow, x.wide_symbol)) for x in results),
    ]
    fallbacks = {result.symbol: result.wide_symbol for result in results}
    return {
        "window": Group([*first_steps, *window.placing_steps()]),
        "losses": Group(window.steps_at_ends(), role=Role.STAGE_LOSSES),
        "forms": Group(wide, role=Role.STAGE_FORMS),
        "narrow": Group(narrow, guard=window.width, fallbacks=fallbacks),
    }


class _Terms:
    """Puts stable forms in a stage's own symbols, and gathers the steps for the terms in them."""

    def __init__(self, window: StageWindow) -> None:
        self._window, self._stage = window, window.stage
        self._means: dict[MeanKey, Symbol] = {}  # in standard deviations
        self._wide: dict[Symbol, Expr] = {}  # each `Loss`, in units of stock
        self._narrow: dict[Symbol, Expr] = {}  # each `Window`, likewise

    def in_stage(self, expr: Expr) -> Expr:
        """An expression in S, Q, v, `Loss` and `Window`, as this stage's code names them."""
        stage = self._stage
        terms = {x: self._name_term(x) for x in sympy.ordered(expr.atoms(st.Loss, st.Window))}
        powers = (x for x in expr.atoms(sympy.Pow) if x.base == st.v and not x.exp.is_Integer)
        roots = {x: stage.sigma ** (2 * x.exp) for x in powers}
        variables = {st.S + st.Q: self._window.top, st.S: stage.S, st.Q: stage.Q, st.v: stage.v}
        return expr.xreplace(terms | roots | variables)

    def place_of(self, term: st.Loss | st.Window) -> Place:
        if isinstance(term, st.Window):
            return Place.MIDDLE
        if term.position.has(st.Q):
            return Place.HIGH_END
        return self._window.zero_demand if term.position == st.v else Place.LOW_END

    def wide_steps(self) -> list[Step]:
        return [Step((symbol,), value) for symbol, value in self._wide.items()]

    def narrow_steps(self) -> list[Step]:
        window = self._window
        middle, losses = window.distance(Place.MIDDLE), window.losses(Place.MIDDLE)
        series = series_for_means(self._means, middle, window.width, losses, window.name)
        return [*series, *(Step((symbol,), value) for symbol, value in self._narrow.items())]

    def _name_term(self, term: st.Loss | st.Window) -> Symbol:
        window, k = self._window, term.order
        if isinstance(term, st.Window):
            n = term.moment
            value = self._means[k, (n,)] = window.name(f"mean{k}_{n}")
            name, definitions = window.name(f"W{k}_{n}"), self._narrow
        else:
            place = self.place_of(term)
            value = window.losses(place).of_order(k, window.distance(place))
            name, definitions = window.name(f"L{k}_{place}"), self._wide
        if k == 0:  # a probability has no unit
            return value
        sigma_to_the_k = {1: self._stage.sigma, 2: self._stage.v}.get(k, window.per_sigma**-k)
        definitions[name] = sigma_to_the_k * value
        return name


# The form in one region.


def _form(partial: Partial, region: st.Region, window: StageWindow, terms: _Terms) -> _Form:
    if partial.family in SLOPE_FAMILIES and region in (st.ABOVE, st.NARROW_ABOVE):
        # The factor multiplies nothing here. It is that of the other regions, to save a choice.
        return _Form(terms.in_stage(_slope_above_mean(partial, region)), 1 / window.stage.Q)
    family = _family_form(partial.family, region)
    polynomial, coefficients = st.split(st.differentiated(family, partial.orders))
    divisor = _shared_divisor(partial.family, region)
    low = high = _ZERO
    for term, coefficient in coefficients.items():
        if term.position == st.v:  # at zero demand, a coefficient depends on S only through r
            coefficient = coefficient.xreplace({st.S: window.r - st.v})
        value = terms.in_stage(_factored(coefficient * divisor) * term)
        if terms.place_of(term) is Place.HIGH_END:
            high += value
        else:
            low += value
    # A scaled family leaves the Gaussian out where it is a tail alone, with no polynomial beside
    # it. Every other form in a scaled stage must put the Gaussian back.
    scale = window.narrow_scale if region.narrow else window.wide_scale
    factor, exponent = 1 / terms.in_stage(divisor), _ZERO
    if partial.is_scaled and st.split(family)[0] == 0:
        exponent = scale.exponent
    elif window.is_scaled:
        factor *= scale.factor
    return _Form(terms.in_stage(_factored(polynomial)), factor, low, high, exponent)


def _family_form(family: str, region: st.Region) -> Expr:
    """The stable form of any family, before it is scaled."""
    if family not in SLOPE_FAMILIES:
        return st.stable(SCALED_FAMILIES.get(family, family), region)
    F = st.stable("F", region)
    return sympy.expand(-F.diff(st.v) if family == VARIANCE_SLOPE else F.diff(st.S))


def _slope_above_mean(partial: Partial, region: st.Region) -> Expr:
    """The slopes' ratio is (M − μ)/2v there, so those two stand for them: see `mean_excess`."""
    form = st.mean_excess(region) if partial.family == VARIANCE_SLOPE else 2 * st.v
    for variable, count in zip((st.S, st.Q, st.v), partial.orders, strict=True):
        form = form.diff((variable, count))
    return form


def _shared_divisor(family: str, region: st.Region) -> Expr:
    """Q where the form is a difference of two ends over Q, so that code divides once; else 1."""
    if family in ("h", "h_hat") or region.narrow or region == st.EMPTY:
        return _ONE
    return st.Q


def _factored(coefficient: Expr) -> Expr:
    """Factored, unless it is linear: there 2S + Q would overflow before S + Q/2."""
    is_linear = coefficient.is_polynomial() and sympy.total_degree(coefficient) < 2
    return sympy.expand(coefficient) if is_linear else sympy.factor(coefficient)


# The choice among regions.


def _results(partial: Partial, window: StageWindow, terms: _Terms) -> list[_Result]:
    """A partial's value; and with a scaled family's own value, its exponent."""
    forms = {region: _form(partial, region, window, terms) for region in st.REGIONS}
    wide, empty = _wide_form(forms, window), forms[st.EMPTY]
    below, above = forms[st.NARROW_BELOW], forms[st.NARROW_ABOVE]
    is_below = window.stage.S + window.stage.Q / 2 < 0

    wide_value = _kept_in_range(partial, window.if_empty(empty.value, wide.value))
    value = _Result(partial.symbol, wide_value, select(is_below, below.value, above.value))
    if not partial.is_scaled or partial.total_order > 0:
        return [value]
    wide_exponent = window.if_empty(empty.exponent, wide.exponent)
    narrow_exponent = select(is_below, below.exponent, above.exponent)
    return [value, _Result(partial.exponent, wide_exponent, narrow_exponent)]


def _wide_form(forms: Mapping[st.Region, _Form], window: StageWindow) -> _Form:
    """The form of a wide window on the first two branches, chosen part by part."""
    return _Form(
        polynomial=_by_region({x: form.polynomial for x, form in forms.items()}, window),
        factor=_by_region({x: form.factor for x, form in forms.items()}, window),
        low=_by_region({x: form.low for x, form in forms.items()}, window),
        high=_by_region({x: form.high for x, form in forms.items()}, window),
        exponent=_by_region({x: form.exponent for x, form in forms.items()}, window),
    )


def _by_region(part: Mapping[st.Region, Expr], window: StageWindow) -> Expr:
    """Choose one part. S < 0 in a window that is clipped or below, which can save a test."""
    is_below = window.top < 0
    unclipped = select(window.stage.S < 0, part[st.ACROSS], part[st.ABOVE])
    if part[st.BELOW] != part[st.ACROSS]:
        unclipped = select(is_below, part[st.BELOW], unclipped)
    if (part[st.CLIPPED_BELOW], part[st.CLIPPED_ACROSS]) == (part[st.BELOW], part[st.ACROSS]):
        return unclipped
    clipped = select(is_below, part[st.CLIPPED_BELOW], part[st.CLIPPED_ACROSS])
    return window.if_clipped(clipped, unclipped)


def _kept_in_range(partial: Partial, value: Expr) -> Expr:
    """Rounding must not take a value out of its range."""
    if partial in _PROBABILITIES:
        return at_most(at_least(value, 0), 1)
    if partial in _NON_NEGATIVE:
        value = at_least(value, 0)
    if partial == Partial("B"):  # at S = −∞, the third branch would give ∞ − ∞
        return select(partial.stage.S < -sys.float_info.max, sympy.oo, value)
    return value
