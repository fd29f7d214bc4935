"""Code for one stage: find its region, evaluate the loss functions at two points, pick the form."""

import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial as bind

import sympy
from sympy import Expr, Symbol

from .._calculus import SCALED_FAMILIES, SLOPE_FAMILIES, WAREHOUSE, Partial, Stage
from .._calculus import stable as st
from ._code import Group, Step, at_least, at_most, select
from ._coefficients import REACH
from ._losses import Losses, ScaledLosses
from ._series import window_means

_FAR = 1e45  # scaled arguments stop here, where their sixth power is still finite
_RANGES = {"B": None, "h": None, "p": 1, "q": 1, "F": 1, "shortfall": 1}  # each from 0
_ZERO, _ONE = sympy.S.Zero, sympy.S.One


@dataclass(frozen=True)
class _Form:
    """polynomial + factor × (the terms at the window's low end + those at its high end).

    Regions often agree in most of these parts, so each part is chosen on its own.
    """

    polynomial: Expr
    factor: Expr = _ZERO
    low: Expr = _ZERO
    high: Expr = _ZERO
    bare: bool = False  # whether the Gaussian factor has been taken out

    @property
    def whole(self) -> Expr:
        return self.polynomial + self.factor * (self.low + self.high)


def _factored(coefficient: Expr) -> Expr:
    """Factored, unless it is linear: there 2S + Q would overflow before S + Q/2."""
    linear = coefficient.is_polynomial() and sympy.total_degree(coefficient) < 2
    return sympy.expand(coefficient) if linear else sympy.factor(coefficient)


class StageCode:
    """The steps for some partials of one stage.

    `clip` is the reorder point, or +∞ in the untruncated model; None if that model is certain. If a
    partial `jumps` at the joins, the caller must also supply "dropped", what rounding took from it.
    """

    def __init__(self, stage: Stage, partials: Collection[Partial], clip: Expr | None) -> None:
        self.stage, self.clip = stage, clip
        self.scaled = any(partial.is_scaled for partial in partials)
        self.jumps = any(sum(partial.orders) > 1 for partial in partials)
        self._limit = _FAR if self.scaled else REACH
        # The warehouse's losses at zero demand depend on the parameters alone, so they can be
        # found once. The retailer's take the place of those at its window's low end.
        self._zero = "zero" if stage == WAREHOUSE and not self.scaled else "lo"
        self._means: dict[tuple[int, tuple[int, ...]], Symbol] = {}
        self._terms: dict[bool, dict[Symbol, Expr]] = {False: {}, True: {}}  # wide, narrow
        wide, narrow = Group(), Group(guard=self.name("width"))
        for partial in partials:
            self._add(partial, wide, narrow)
        at_middle = bind(self._loss, end="middle")
        series = window_means(
            self._means, self.name("middle"), self.name("width"), at_middle, self.name
        )
        wide.steps[:0], narrow.steps[:0] = (
            [Step((x,), e) for x, e in terms.items()] for terms in self._terms.values()
        )
        narrow.steps[:0] = self._middle() + series
        self.groups = {
            "window": self._window(),
            "losses": self._ends(),
            "forms": wide,
            "narrow": narrow,
        }

    def name(self, word: str) -> Symbol:
        return Symbol(f"{word}_{self.stage.tag}".replace("-", "m"), real=True)

    def _if_clipped(self, yes: Expr, no: Expr, empty: Expr | None = None) -> Expr:
        """`yes` on the second and third branches; or, given `empty`, that on the third."""
        if self.clip is None:
            return no
        r = self.name("clip")
        first, second = map(self.name, ("first", "second")) if self.jumps else (r, r + self.stage.Q)
        rest = select(first < 0, yes, no)
        return rest if empty is None else select(second <= 0, empty, rest)

    def _window(self) -> Group:
        """The window's place, and its two ends as distances from the mean."""
        s, limit = self.stage, self._limit
        top, per_sigma, lo, hi = map(self.name, ("top", "per_sigma", "lo", "hi"))
        clip, dropped = self.name("clip"), self.name("dropped")
        low = abs(s.S * per_sigma)
        values = {
            clip: self.clip or _ZERO,
            self.name("first"): clip + dropped,
            self.name("clip_top"): clip + s.Q,
            self.name("second"): self.name("clip_top") + dropped,
            per_sigma: 1 / s.sigma,
            top: s.S + s.Q,
            self.name("width"): s.Q * per_sigma,
            lo: at_most(self._if_clipped(s.sigma, low) if self._zero == "lo" else low, limit),
            hi: at_most(abs(top * per_sigma), limit),
            self.name("zero"): at_most(s.sigma, limit),
        }
        # In a scaled stage the end nearer the mean sets the scale. The gap is hi² − lo², taken
        # from the width since the ends may round to one number.
        gap = self.name("width") * (s.S + top) * per_sigma
        values[self.name("gap")] = self._if_clipped((hi - lo) * (hi + lo), gap, _ZERO)
        return Group([Step((name,), value) for name, value in values.items()])

    def _loss(self, order: int, end: str) -> Symbol:
        return self.name(f"{('phi', 'Phi', 'alpha', 'beta')[order + 1]}_{end}")

    def _losses(self, end: str, exponent: Expr) -> Step:
        x = self.name(end)
        call = ScaledLosses(x, exponent) if self.scaled else Losses(x)
        return Step(tuple(self._loss(k, end) for k in range(-1, 3)), call)

    def _scale(self, narrow: bool) -> tuple[Symbol, Symbol]:
        """In a scaled stage, the Gaussian factor that is taken out: its logarithm, and itself."""
        kind = "narrow" if narrow else "wide"
        return self.name(f"{kind}_exponent"), self.name(f"{kind}_fade")

    def _scaled_by(self, x: Expr, narrow: bool) -> list[Step]:
        exponent, fade = self._scale(narrow)
        return [Step((exponent,), -(x**2) / 2), Step((fade,), sympy.exp(exponent))]

    def _ends(self) -> Group:
        gap, lo, hi = map(self.name, ("gap", "lo", "hi"))
        steps = [self._losses("lo", at_least(-gap, 0)), self._losses("hi", at_least(gap, 0))]
        return Group(
            [*steps, self._losses("zero", _ZERO), *self._scaled_by(select(gap < 0, hi, lo), False)]
        )

    def _middle(self) -> list[Step]:
        """The losses at the middle of the window, and its span: below 1 if it is narrow."""
        centre, span, middle, width = map(self.name, ("centre", "span", "middle", "width"))
        return [
            Step((centre,), abs((self.stage.S + self.stage.Q / 2) * self.name("per_sigma"))),
            Step((span,), self._if_clipped(sympy.S(2), width * centre + width)),
            Step((middle,), at_most(centre, self._limit)),
            self._losses("middle", _ZERO),
            *self._scaled_by(middle, True),
        ]

    def _term(self, term: Expr) -> Symbol:
        """The name of a `Loss` or a `Window`, in units of stock."""
        k, narrow = int(term.args[0]), isinstance(term, st.Window)
        if narrow:
            n = int(term.args[1])
            value, label = self._means.setdefault((k, (n,)), self.name(f"mean{k}_{n}")), f"W{k}_{n}"
        else:
            y = term.args[1]
            end = "hi" if y.has(st.Q) else {st.v: self._zero}.get(y, "lo")
            hermite = sympy.hermite_prob(max(-k - 1, 0), self.name(end))
            value, label = hermite * self._loss(max(k, -1), end), f"L{k}_{end}"
        if k == 0:
            return value
        unit = {1: self.stage.sigma, 2: self.stage.v}.get(k, self.name("per_sigma") ** -k)
        self._terms[narrow][self.name(label)] = unit * value
        return self.name(label)

    def _own(self, expr: Expr) -> Expr:
        """An expression in the stage's own symbols."""
        s = self.stage
        swaps = {term: self._term(term) for term in sympy.ordered(expr.atoms(st.Loss, st.Window))}
        roots = (x for x in expr.atoms(sympy.Pow) if x.base == st.v and not x.exp.is_Integer)
        swaps |= {x: s.sigma ** (2 * x.exp) for x in roots}
        return expr.xreplace(
            swaps | {st.S + st.Q: self.name("top"), st.S: s.S, st.Q: s.Q, st.v: s.v}
        )

    def _form(self, partial: Partial, region: st.Region) -> _Form:
        if partial.family in SLOPE_FAMILIES and region in (st.ABOVE, st.NARROW_ABOVE):
            form = st.mean_excess(region) if partial.family == "drain" else 2 * st.v
            for variable, count in zip((st.S, st.Q, st.v), partial.orders, strict=True):
                form = form.diff((variable, count))
            return _Form(self._own(form), _ONE / self.stage.Q)
        if partial.family in SLOPE_FAMILIES:
            F = st.stable("F", region)
            base = sympy.expand(-F.diff(st.v) if partial.family == "drain" else F.diff(st.S))
        else:
            base = st.stable(SCALED_FAMILIES.get(partial.family, partial.family), region)
        bare = partial.is_scaled and st.split(base)[0] == 0
        polynomial, coefficients = st.split(st.differentiated(base, partial.orders))
        divisor = (
            _ONE
            if partial.family in ("h", "h_hat") or region.narrow or region == st.EMPTY
            else st.Q
        )
        ends = {False: _ZERO, True: _ZERO}
        for term, coefficient in coefficients.items():
            if term.args[1] == st.v:  # at the clip, coefficients depend on S only through r
                coefficient = coefficient.xreplace({st.S: self.name("clip") - st.v})
            ends[term.args[1].has(st.Q)] += self._own(_factored(coefficient * divisor) * term)
        factor = (self._scale(region.narrow)[1] if self.scaled and not bare else _ONE) / self._own(
            divisor
        )
        return _Form(self._own(_factored(polynomial)), factor, ends[False], ends[True], bare)

    def _wide(self, part: Mapping[st.Region, Expr]) -> Expr:
        """One part of the form, on the first two branches. Clipped or below, S is negative."""
        below = self.name("top") < 0
        first = select(self.stage.S < 0, part[st.ACROSS], part[st.ABOVE])
        if part[st.BELOW] != part[st.ACROSS]:
            first = select(below, part[st.BELOW], first)
        if (part[st.CLIPPED_BELOW], part[st.CLIPPED_ACROSS]) == (part[st.BELOW], part[st.ACROSS]):
            return first
        return self._if_clipped(
            select(below, part[st.CLIPPED_BELOW], part[st.CLIPPED_ACROSS]), first
        )

    def _add(self, partial: Partial, wide: Group, narrow: Group) -> None:
        forms = {region: self._form(partial, region) for region in st.REGIONS}
        parts = (
            self._wide({region: getattr(form, part) for region, form in forms.items()})
            for part in ("polynomial", "factor", "low", "high")
        )
        value = _Form(*parts).whole
        value = self._if_clipped(value, value, forms[st.EMPTY].whole)
        if partial.family in _RANGES and not any(partial.orders):  # rounding must not leave it
            value = at_least(value, 0)
            value = value if _RANGES[partial.family] is None else at_most(value, 1)
        if partial == Partial("B"):  # the third branch would give ∞ − ∞
            value = select(self.stage.S < -sys.float_info.max, sympy.oo, value)
        results = {partial.symbol: (value, {region: form.whole for region, form in forms.items()})}
        if partial.is_scaled and not any(partial.orders):
            taken = {
                region: self._scale(region.narrow)[0] * int(form.bare)
                for region, form in forms.items()
            }
            exponent = self._wide(taken)
            results[partial.exponent] = self._if_clipped(exponent, exponent, taken[st.EMPTY]), taken
        for symbol, (value, by_region) in results.items():
            first = narrow.revises[symbol] = Symbol(f"wide_{symbol}", real=True)
            left = self.stage.S + self.stage.Q / 2 < 0
            series = select(left, by_region[st.NARROW_BELOW], by_region[st.NARROW_ABOVE])
            wide.steps.append(Step((first,), value))
            narrow.steps.append(Step((symbol,), select(self.name("span") < 1, series, first)))
