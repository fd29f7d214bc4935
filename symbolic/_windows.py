"""Code for one stage: find its region, evaluate two sets of loss functions, pick the form."""

import sys
from collections.abc import Callable, Collection
from math import factorial

import sympy
from sympy import Expr, Rational, Symbol

from . import _stable as st
from ._code import Step, at_least, at_most, select
from ._coefficients import REACH
from ._losses import Losses, ScaledLosses
from ._stages import RATIO, SCALED, Partial, Stage

# In a narrow window, w(1 + |x|) < 1, the series' first omitted term is under 1e-18 of the sum.
# Outside one, the ends differ by a factor of e or so, and their difference loses under two bits.
SERIES_DEGREE = 18
_FAR = 1e45  # scaled arguments stop here, where their sixth power is still finite
_FADE = Symbol("fade", positive=True)


class StageCode:
    """The steps for some partials of one stage. `printed` says where the clipped branches apply."""

    def __init__(self, stage: Stage, partials: Collection[Partial], printed: sympy.Basic) -> None:
        self.stage, self.printed = stage, printed
        self.scaled = any(partial.scaled for partial in partials)
        self._terms: dict[Symbol, Expr] = {}
        self._means: set[tuple[int, int]] = set()
        forms = [step for partial in partials for step in self._partial(partial)]
        self.forms = [Step((name,), value) for name, value in self._terms.items()] + forms

    def name(self, word: str) -> Symbol:
        return Symbol(f"{word}_{self.stage.tag}", real=True)

    def _choose(self, value: Callable[[st.Region], Expr]) -> Expr:
        r, top, middle, span = map(self.name, ("clip", "top", "middle", "span"))
        wide = select(self.stage.S < 0, value(st.ACROSS), value(st.ABOVE))
        wide = select(top < 0, value(st.BELOW), wide)
        narrow = select(middle < 0, value(st.NARROW_BELOW), value(st.NARROW_ABOVE))
        first = select(span < 1, narrow, wide)
        if self.printed is sympy.false:
            return first
        clipped = select(top < 0, value(st.CLIPPED_BELOW), value(st.CLIPPED_ACROSS))
        return select(r < 0, select(r + self.stage.Q > 0, clipped, value(st.EMPTY)), first)

    def window(self) -> list[Step]:
        """The window's place, and the two non-negative points at which its forms need losses."""
        s = self.stage
        words = "clip top middle width centre span lo hi per_sigma"
        r, top, middle, width, centre, span, lo, hi, per_sigma = map(self.name, words.split())
        clipped = sympy.false if self.printed is sympy.false else r < 0
        limit = _FAR if self.scaled else REACH
        low = select(clipped, s.sigma, select(span < 1, centre, abs(s.S * per_sigma)))
        values = {
            r: select(self.printed, s.r, sympy.S.Zero),
            per_sigma: 1 / s.sigma,
            top: s.S + s.Q,
            middle: s.S + s.Q / 2,
            width: s.Q * per_sigma,
            centre: abs(middle * per_sigma),
            span: select(clipped, sympy.S.One, width * centre + width),
            lo: at_most(low, limit),
            hi: at_most(abs(top * per_sigma), limit),
        }
        if self.scaled:
            # The end nearer the mean sets the scale. `gap` is hi² − lo², from the width since the
            # ends may round to one number; it is 0 where the top end plays no part.
            gap, zero = self.name("gap"), sympy.S.Zero
            cut = select(r + s.Q > 0, (hi - lo) * (hi + lo), zero)
            values[gap] = select(
                clipped, cut, select(span < 1, zero, 2 * width * middle * per_sigma)
            )
            values[self.name("nearest")] = select(gap < 0, hi, lo)
        return [Step((name,), value) for name, value in values.items()]

    def _loss(self, order: int, end: str) -> Symbol:
        return self.name(f"{('phi', 'Phi', 'alpha', 'beta')[order + 1]}_{end}")

    def losses(self) -> list[Step]:
        nearest, steps = self.name("nearest"), []
        for end, sign in (("lo", -1), ("hi", 1)):
            x = self.name(end)
            call = (
                ScaledLosses(x, at_least(sign * self.name("gap"), 0)) if self.scaled else Losses(x)
            )
            steps.append(Step(tuple(self._loss(k, end) for k in range(-1, 3)), call))
        return [*steps, Step((self.name("fade"),), sympy.exp(-(nearest**2) / 2))]

    def series(self) -> list[Step]:
        """Means over a narrow window, as Taylor series about its middle x.

        The j-th derivative of loss(k) is ±loss(k − j), and below Φ those are Hermite polynomials
        times φ. So one Gaussian serves the whole window.
        """
        x, w, w2 = self.name("lo"), self.name("width"), self.name("width2")
        hermite, steps = [sympy.S.One, x], [Step((w2,), w**2)]
        for k, n in sorted(self._means):
            # Each step below φ multiplies the terms by about √j, so it earns one more power.
            powers = range(n % 2, SERIES_DEGREE + max(-k, 0) + 1, 2)
            while len(hermite) < powers[-1] - k:
                i = len(hermite)
                hermite.append(self.name(f"He{i}"))
                steps.append(Step((hermite[i],), x * hermite[i - 1] - (i - 1) * hermite[i - 2]))
            weight = {
                j: Rational((-1) ** j, factorial(j) * 2 ** (j + n) * (j + n + 1)) for j in powers
            }
            tail = [j for j in powers if j > k]
            total = sympy.S.Zero
            for j in reversed(tail):
                partial_sum = self.name(f"sum{len(steps)}")
                steps.append(Step((partial_sum,), total * w2 + weight[j] * hermite[j - k - 1]))
                total = partial_sum
            head = sum(weight[j] * w**j * self._loss(k - j, "lo") for j in powers if j <= k)
            mean = head + total * w ** tail[0] * self._loss(-1, "lo")
            steps.append(Step((self._mean(k, n),), mean))
        return steps

    def _mean(self, k: int, n: int) -> Symbol:
        return self.name(f"mean{k}_{n}".replace("-", "m"))

    def _term(self, term: Expr) -> Symbol:
        """The name of a `Loss` or a `Window`, in units of stock."""
        k = int(term.args[0])
        if isinstance(term, st.Window):
            self._means.add((k, int(term.args[1])))
            value = self._mean(k, int(term.args[1]))
            label = f"W{k}_{term.args[1]}"
        else:
            end = "hi" if term.args[1].has(st.Q) else "lo"
            hermite = sympy.hermite_prob(max(-k - 1, 0), self.name(end))
            value, label = hermite * self._loss(max(k, -1), end), f"L{k}_{end}"
        if k == 0:
            return value
        name = self.name(label.replace("-", "m"))
        unit = {1: self.stage.sigma, 2: self.stage.v}.get(k, self.name("per_sigma") ** -k)
        self._terms[name] = unit * value
        return name

    def _own(self, expr: Expr) -> Expr:
        """An expression in the stage's own symbols."""
        s, S, Q = self.stage, st.S, st.Q
        swaps = {term: self._term(term) for term in sympy.ordered(expr.atoms(st.Loss, st.Window))}
        swaps |= {
            x: s.sigma ** (2 * x.exp)
            for x in expr.atoms(sympy.Pow)
            if x.base == st.v and not x.exp.is_Integer
        }
        swaps |= {S + Q: self.name("top"), 2 * S + Q: 2 * self.name("middle")}
        return expr.xreplace(swaps | {S: s.S, Q: s.Q, st.v: s.v, _FADE: self.name("fade")})

    def _linear(self, form: Expr, fade: Expr) -> Expr:
        """Polynomial + fade × (loss functions), with like factors drawn together."""
        polynomial, coefficients = st.split(form)
        terms = []
        for term, coefficient in coefficients.items():
            if term.args[1] == st.v:  # at the clip, coefficients depend on S only through r
                coefficient = coefficient.xreplace({st.S: self.name("clip") - st.v})
            terms.append(self._own(sympy.factor(coefficient) * term))
        losses = sympy.factor_terms(sympy.Add(*terms))
        return self._own(sympy.factor(polynomial)) + self._own(fade) * losses

    def _form(self, partial: Partial, region: st.Region) -> tuple[Expr, bool]:
        """The code for one region, and whether its Gaussian factor was taken out."""
        if partial.family in RATIO and region in (st.ABOVE, st.NARROW_ABOVE):
            form = st.mean_excess(region) if partial.family == "drain" else 2 * st.v
            for variable, count in zip((st.S, st.Q, st.v), partial.orders, strict=True):
                form = form.diff((variable, count))
            return self._own(form), False
        if partial.family in RATIO:
            F = st.stable("F", region)
            base = sympy.expand(-F.diff(st.v) if partial.family == "drain" else F.diff(st.S))
        else:
            base = st.stable(SCALED.get(partial.family, partial.family), region)
        bare = partial.scaled and st.split(base)[0] == 0
        fade = _FADE if self.scaled and not bare else sympy.S.One
        return self._linear(st.differentiated(base, partial.orders), fade), bare

    def _partial(self, partial: Partial) -> list[Step]:
        forms = {region: self._form(partial, region) for region in st.REGIONS}
        value = self._choose(lambda region: forms[region][0])
        if partial.scaled:
            taken = -(self.name("nearest") ** 2) / 2
            exponent = self._choose(lambda region: taken * int(forms[region][1]))
            return [Step((partial.symbol,), value)] + (
                [] if any(partial.orders) else [Step((partial.exponent,), exponent)]
            )
        if not any(partial.orders):  # rounding must not carry a value out of its range
            value = (
                at_least(value, 0)
                if partial.family in ("B", "h")
                else at_most(at_least(value, 0), 1)
            )
        if partial == Partial("B"):  # the last branch would give ∞ − ∞
            value = select(self.stage.S < -sys.float_info.max, sympy.oo, value)
        return [Step((partial.symbol,), value)]
