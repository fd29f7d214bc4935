"""Code for the means of φ, Φ, α and β over any window, in standard deviations.

It takes the three steps of the stages' stable forms. A window left of 0 is reflected, which leaves
a polynomial and a tail. A wide one is integrated by parts, which leaves windows with one width
fewer, and at last the loss functions themselves. A narrow one is summed as a series.
"""

from collections.abc import Collection, Iterator
from functools import cache
from itertools import product
from math import comb, prod

import sympy
from sympy import Expr, Rational, Symbol

from .._calculus import Mean, Rest
from .._language import op
from ._code import IsNan, Step, at_most, select
from ._coefficients import REACH
from ._losses import Losses
from ._series import window_means
from ._writer import Writer

_LARGEST = sympy.Integer(2) ** 1023
Moments = tuple[int, ...]
Key = tuple[int, Moments]  # a loss function's order, and the powers of the places in each width
Values = dict[Key, Expr]


def _is_below(x: Expr, limit: Expr | int) -> Expr:
    return sympy.Lt(x, limit, evaluate=bool((x - limit).is_Rational))


def _binomial(moments: Moments, constant: Expr | int, sign: int) -> Iterator[tuple[Moments, Expr]]:
    """The terms of ∏ (constant + sign·s)ⁿ, as the powers of each s and their coefficient."""
    for powers in product(*(range(n + 1) for n in moments)):
        each = zip(moments, powers, strict=True)
        yield powers, prod(comb(n, j) * constant ** (n - j) * sign**j for n, j in each)


def _polynomial(key: Key, start: Expr, widths: list[Expr]) -> Expr:
    """The mean of what is left of a loss function far to the left: 1, −x or (1 + x²)/2."""
    order, moments = key
    mass = Rational(1, prod(n + 1 for n in moments))
    centre = start + sum(w * Rational(n + 1, n + 2) for w, n in zip(widths, moments, strict=True))
    return mass * {0: 1, 1: -centre, 2: (1 + centre**2) / 2}.get(order, 0)


class Means:
    """Writes the steps for all the means over one window at once, since they share its ends."""

    def __init__(self, writer: Writer) -> None:
        self._writer, self._named = writer, writer.named
        self._losses = cache(self._evaluated)

    def _evaluated(self, x: Expr) -> tuple[Expr, tuple[Symbol, ...]]:
        return self._size(x), self._writer.losses(self._size(x))

    def _size(self, x: Expr) -> Expr:
        return self._named(at_most(op.Abs(x), REACH))

    def _right_loss(self, order: int, x: Expr) -> Expr:
        """At |x|. Below φ each is a Hermite polynomial times φ."""
        size, values = self._losses(x)
        return sympy.hermite_prob(max(-order - 1, 0), size) * values[max(order, -1) + 1]

    def loss(self, order: int, x: Expr) -> Expr:
        right = self._right_loss(order, x)
        left = _polynomial((order, ()), x, []) - (-1) ** (order % 2) * right
        return select(IsNan(x), x, select(_is_below(x, 0), left, right))

    def of(
        self, means: Collection[Mean], sigma: Expr, start: Expr, widths: list[Expr]
    ) -> dict[Mean, Expr]:
        """Each of some means over one window, given the values of that window's parts."""
        # A σ that has overflowed would put every window at 0.
        per_sigma = self._named(
            1 / sigma
            if sigma.is_Number
            else select(_is_below(op.Abs(sigma), _LARGEST), 1 / sigma, sympy.nan)
        )
        keys = {(mean.order, mean.moments) for mean in means}
        is_swapped = _is_below(widths[-1], widths[0]) if len(widths) > 1 else sympy.false
        if len(widths) > 1:  # the wider goes last, and is the one that is integrated by parts
            keys |= {(order, moments[::-1]) for order, moments in keys}
            widths = [self._named(select(is_swapped, *widths[::way])) for way in (-1, 1)]
        is_left, near = self._reflected(start, widths)
        near, *scaled = (self._named(x * per_sigma) for x in (near, *widths))
        right = self._right_of_zero(near, scaled, _with_lower_moments(keys))
        values = self._unreflected(is_left, self._named(start * per_sigma), scaled, right, keys)
        found = {}
        for mean in means:
            order, moments = mean.order, mean.moments
            value = select(is_swapped, values[order, moments[::-1]], values[order, moments])
            if isinstance(mean, Rest):
                value = select(is_left, right[order, moments], 1 - right[order, moments])
            unit = sigma**order if order > 0 else per_sigma**-order
            found[mean] = self._named(self._named(value) * unit)
        return found

    def _reflected(self, start: Expr, widths: list[Expr]) -> tuple[Expr, Expr]:
        """Whether the window's middle is left of 0; and its start, once reflected if so."""
        total = self._named(sympy.Add(*widths))
        is_left = _is_below(self._named(start + total / 2), 0)
        return is_left, self._named(select(is_left, -start - total, start))

    def _unreflected(
        self, is_left: Expr, start: Expr, widths: list[Expr], right: Values, keys: Collection[Key]
    ) -> Values:
        """Reflection turns each place s into 1 − s."""
        found = {}
        for order, moments in sorted(keys):
            mirrored = sum(c * right[order, powers] for powers, c in _binomial(moments, 1, -1))
            left = _polynomial((order, moments), start, widths) - (-1) ** (order % 2) * mirrored
            found[order, moments] = self._named(select(is_left, left, right[order, moments]))
        return found

    def _anywhere(self, start: Expr, widths: list[Expr], keys: Collection[Key]) -> Values:
        if not widths:
            return {key: self._named(self.loss(key[0], start)) for key in sorted(keys)}
        is_left, near = self._reflected(start, widths)
        right = self._right_of_zero(near, widths, _with_lower_moments(keys))
        return self._unreflected(is_left, start, widths, right, keys)

    def _right_of_zero(self, start: Expr, widths: list[Expr], keys: Collection[Key]) -> Values:
        """For a window whose middle is not negative."""
        if not widths:
            return {key: self._right_loss(key[0], start) for key in sorted(keys)}
        return self._revised_if_narrow(start, widths, self._by_parts(start, widths, keys))

    def _by_parts(self, start: Expr, widths: list[Expr], keys: Collection[Key]) -> Values:
        *inner, width = widths
        end = self._named(start + width)
        if not inner:  # both ends are found a loop ahead, so that no read of the table waits
            for x in (start, end):
                self._size(x)
            self._writer.cut()
        near = self._anywhere(start, inner, {(k + 1 + n[-1], n[:-1]) for k, n in keys})
        at_end = {(k + 1 + j, n[:-1]) for k, n in keys for j in range(n[-1] + 1)}
        far, per_width = self._right_of_zero(end, inner, at_end), self._named(1 / width)

        def mean(order: int, held: Moments, n: int) -> Expr:
            first = n * mean(order + 1, held, n - 1) if n else near[order + 1, held]
            return self._named(self._named(first - far[order + 1, held]) * per_width)

        return {(k, n): mean(k, n[:-1], n[-1]) for k, n in sorted(keys)}

    def _revised_if_narrow(self, start: Expr, widths: list[Expr], wide: Values) -> Values:
        """The series is in a group of its own, which is skipped where no window is narrow."""
        fresh = self._writer.fresh
        total = self._named(sympy.Add(*widths))
        centre = self._named(start + total / 2)
        span = self._writer.copied(total * centre + total)
        before = {key: self._writer.copied(value) for key, value in wide.items()}
        middle, ratio, tag = fresh(), fresh(), fresh()
        losses = tuple(fresh() for _ in range(4))
        centred = {key: fresh() for key in sorted(_with_lower_moments(wide))}
        steps = [Step((middle,), at_most(centre, REACH)), Step(losses, Losses(middle))]
        steps.append(Step((ratio,), select(widths[-1] > 0, widths[0] / widths[-1], sympy.S.Zero)))
        steps += window_means(
            centred,
            middle,
            widths[-1],
            lambda order: losses[order + 1],
            lambda word: Symbol(f"{tag}_{word}", real=True),
            ratio if len(widths) > 1 else sympy.S.Zero,
        )
        after = {key: fresh() for key in wide}
        for (order, moments), symbol in after.items():
            terms = _binomial(moments, sympy.S.Half, 1)
            series = sum(c * centred[order, powers] for powers, c in terms)
            steps.append(Step((symbol,), select(span < 1, series, before[order, moments])))
        self._writer.guarded(steps, span, {after[key]: before[key] for key in wide})
        return dict(after)


def _with_lower_moments(keys: Collection[Key]) -> set[Key]:
    return {(order, powers) for order, moments in keys for powers, _ in _binomial(moments, 1, 1)}
