"""Code for the means of φ, Φ, α and β over any window, in standard deviations.

It takes the three steps of the stages' stable forms. A window left of 0 is reflected, which leaves
a polynomial and a tail. A wide one is integrated by parts, which leaves windows with one width
fewer, and at last the loss functions themselves. A narrow one is summed as a series.

As in `Mean`, a position in the window is start + s·u + t·w, for s and t in [0, 1], and a mean is
weighted by a power of each: its *moments*.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import product
from math import comb, prod

import sympy
from sympy import Expr, Rational, Symbol

from ..._calculus import Mean, Rest
from ..._language import op
from .._code import IsNan, Step, at_most, select
from .._losses import X_MAX, Losses, MeanKey, Moments, series_for_means
from ._writer import Writer

_LARGEST_SIGMA = sympy.Integer(2) ** 1023
Values = dict[MeanKey, Expr]


class Means:
    """Writes the steps for all the means over one window at once, since they share its ends."""

    def __init__(self, writer: Writer) -> None:
        self._writer, self._named = writer, writer.named
        self._losses_at = cache(lambda x: writer.losses(self._distance(x)))

    def loss(self, order: int, x: Expr) -> Expr:
        """A loss function at any x."""
        right = self._loss_at_distance(order, x)
        left = _by_reflection((order, ()), x, [], mirrored=right)
        return select(IsNan(x), x, select(_is_below(x, 0), left, right))

    def over_window(
        self, means: Collection[Mean], sigma: Expr, start: Expr, widths: Sequence[Expr]
    ) -> dict[Mean, Expr]:
        """Each of some means over one window, given the values of that window's parts."""
        per_sigma = self._reciprocal(sigma)
        keys = {(mean.order, mean.moments) for mean in means}
        is_swapped = sympy.false
        if len(widths) == 2:  # the wider goes last, and is the one that is integrated by parts
            u, w = widths
            is_swapped = _is_below(w, u)
            widths = [self._named(select(is_swapped, w, u)), self._named(select(is_swapped, u, w))]
            keys |= {(order, moments[::-1]) for order, moments in keys}

        is_left, right_start = self._reflected_if_left(start, widths)
        right_start, *widths = (self._named(x * per_sigma) for x in (right_start, *widths))
        right = self._right_of_zero(right_start, widths, _with_lower_moments(keys))
        values = self._unreflected(is_left, self._named(start * per_sigma), widths, right, keys)

        found = {}
        for mean in means:
            order, moments = mean.order, mean.moments
            value = select(is_swapped, values[order, moments[::-1]], values[order, moments])
            if isinstance(mean, Rest):  # on the left, the complement is the mirrored mean itself
                value = select(is_left, right[order, moments], 1 - right[order, moments])
            unit = sigma**order if order > 0 else per_sigma**-order
            found[mean] = self._named(self._named(value) * unit)
        return found

    def _reciprocal(self, sigma: Expr) -> Expr:
        """1/σ, or NaN if σ has overflowed: that would put every window at 0."""
        if sigma.is_Number:
            return 1 / sigma
        return self._named(select(_is_below(op.Abs(sigma), _LARGEST_SIGMA), 1 / sigma, sympy.nan))

    def _distance(self, x: Expr) -> Expr:
        """|x|, up to where every loss function has underflowed."""
        return self._named(at_most(op.Abs(x), X_MAX))

    def _loss_at_distance(self, order: int, x: Expr) -> Expr:
        return self._losses_at(x).of_order(order, self._distance(x))

    # Reflection.

    def _anywhere(self, start: Expr, widths: Sequence[Expr], keys: Collection[MeanKey]) -> Values:
        """The means over a window on either side of 0."""
        if not widths:
            return {(k, n): self._named(self.loss(k, start)) for k, n in sorted(keys)}
        is_left, right_start = self._reflected_if_left(start, widths)
        right = self._right_of_zero(right_start, widths, _with_lower_moments(keys))
        return self._unreflected(is_left, start, widths, right, keys)

    def _reflected_if_left(self, start: Expr, widths: Sequence[Expr]) -> tuple[Expr, Expr]:
        """Whether the window's middle is left of 0; and its start, once reflected if so."""
        total = self._named(sympy.Add(*widths))
        is_left = _is_below(self._named(start + total / 2), 0)
        return is_left, self._named(select(is_left, -start - total, start))

    def _unreflected(
        self,
        is_left: Expr,
        start: Expr,
        widths: Sequence[Expr],
        right: Values,
        keys: Collection[MeanKey],
    ) -> Values:
        """The means over a window, from those on the `right`. Reflection turns s into 1 − s."""
        found = {}
        for key in sorted(keys):
            order, moments = key
            mirrored = sum(c * right[order, powers] for powers, c in _binomial(moments, 1, -1))
            left = _by_reflection(key, start, widths, mirrored)
            found[key] = self._named(select(is_left, left, right[key]))
        return found

    # Wide and narrow windows.

    def _right_of_zero(
        self, start: Expr, widths: Sequence[Expr], keys: Collection[MeanKey]
    ) -> Values:
        """The means over a window whose middle is not negative."""
        if not widths:
            return {(k, n): self._loss_at_distance(k, start) for k, n in sorted(keys)}
        return self._by_series_if_narrow(start, widths, self._by_parts(start, widths, keys))

    def _by_parts(self, start: Expr, widths: Sequence[Expr], keys: Collection[MeanKey]) -> Values:
        """Integrate over the last width, w. With f(k) for the loss function of order k:

        w·∫ tⁿ f(k) dt = n·∫ tⁿ⁻¹ f(k + 1) dt − f(k + 1) at the end, plus f(k + 1) at the start
        if n is 0.
        """
        *other_widths, width = widths
        end = self._named(start + width)
        if not other_widths:  # find both ends a loop earlier, so that no read of the table waits
            self._distance(start)
            self._distance(end)
            self._writer.start_group()
        split_keys = [(k, moments[:-1], moments[-1]) for k, moments in sorted(keys)]
        start_keys = {(k + 1 + n, others) for k, others, n in split_keys}
        end_keys = {(k + 1 + j, others) for k, others, n in split_keys for j in range(n + 1)}
        at_start = self._anywhere(start, other_widths, start_keys)
        at_end = self._right_of_zero(end, other_widths, end_keys)
        per_width = self._named(1 / width)

        def mean(k: int, others: Moments, n: int) -> Expr:
            first = at_start[k + 1, others] if n == 0 else n * mean(k + 1, others, n - 1)
            return self._named(self._named(first - at_end[k + 1, others]) * per_width)

        return {(k, (*others, n)): mean(k, others, n) for k, others, n in split_keys}

    def _by_series_if_narrow(self, start: Expr, widths: Sequence[Expr], wide: Values) -> Values:
        """The series is in a group of its own, which is skipped where no window is narrow."""
        writer = self._writer
        total = self._named(sympy.Add(*widths))
        middle = self._named(start + total / 2)
        span = writer.copied(total * middle + total)  # the window is narrow if this is below 1
        by_parts = {key: writer.copied(value) for key, value in wide.items()}
        steps, centred = self._centred_means(middle, widths, _with_lower_moments(wide))
        chosen = {key: writer.fresh() for key in wide}
        for (order, moments), symbol in chosen.items():
            # The series measures s and t from the middle, and these means from the start.
            terms = _binomial(moments, sympy.S.Half, 1)
            series = sum(c * centred[order, powers] for powers, c in terms)
            steps.append(Step((symbol,), select(span < 1, series, by_parts[order, moments])))
        writer.add_guarded_group(steps, span, {chosen[key]: by_parts[key] for key in wide})
        return dict(chosen)

    def _centred_means(
        self, middle: Expr, widths: Sequence[Expr], keys: Collection[MeanKey]
    ) -> tuple[list[Step], dict[MeanKey, Symbol]]:
        """The steps of the series about the window's middle, and the symbols of its results."""
        writer, zero = self._writer, sympy.S.Zero
        x, ratio, prefix = writer.fresh(), writer.fresh(), writer.fresh()
        losses = writer.fresh_losses()
        means = {key: writer.fresh() for key in sorted(keys)}
        steps = [
            Step((x,), at_most(middle, X_MAX)),
            Step(losses, Losses(x)),
            Step((ratio,), select(widths[-1] > 0, widths[0] / widths[-1], zero)),
        ]

        def name(word: str) -> Symbol:
            return Symbol(f"{prefix}_{word}", real=True)

        second_width = ratio if len(widths) == 2 else zero
        return steps + series_for_means(means, x, widths[-1], losses, name, second_width), means


def _is_below(x: Expr, limit: Expr | int) -> Expr:
    """x < limit, which is decided here only between plain numbers."""
    return sympy.Lt(x, limit, evaluate=bool((x - limit).is_Rational))


def _by_reflection(key: MeanKey, start: Expr, widths: Sequence[Expr], mirrored: Expr) -> Expr:
    """A mean, from that over the mirrored window.

    Far to the left, Φ, α and β come to the polynomials 1, −x and (1 + x²)/2, and lower orders to 0.
    """
    order, moments = key
    mass = Rational(1, prod(n + 1 for n in moments))
    centre = start + sum(w * Rational(n + 1, n + 2) for w, n in zip(widths, moments, strict=True))
    polynomial = mass * {0: 1, 1: -centre, 2: (1 + centre**2) / 2}.get(order, 0)
    return polynomial - (-1) ** (order % 2) * mirrored


def _binomial(moments: Moments, constant: Expr | int, sign: int) -> Iterator[tuple[Moments, Expr]]:
    """The terms of ∏ (constant + sign·s)ⁿ, as the powers of each s and their coefficient."""
    for powers in _up_to(moments):
        pairs = zip(moments, powers, strict=True)
        yield powers, prod(comb(n, j) * constant ** (n - j) * sign**j for n, j in pairs)


def _up_to(moments: Moments) -> Iterator[Moments]:
    return product(*(range(n + 1) for n in moments))


def _with_lower_moments(keys: Collection[MeanKey]) -> set[MeanKey]:
    return {(order, lower) for order, moments in keys for lower in _up_to(moments)}
