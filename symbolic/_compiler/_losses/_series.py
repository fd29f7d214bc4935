"""Means over a narrow window, as Taylor series about its middle x.

The j-th derivative of loss(k) is ±loss(k − j), and below Φ those are Hermite polynomials times φ.
So one set of loss functions, at the middle, serves the whole window.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from math import comb, factorial

import sympy
from sympy import Expr, Rational, Symbol

from .._code import Step
from ._calls import LossValues

Moments = tuple[int, ...]  # for each of a window's widths, the power of the place along it
MeanKey = tuple[int, Moments]  # a loss function's order, and the moments that weight its mean

# In a narrow window, w(1 + |x|) < 1, the series' first omitted term is under 1e-18 of the sum.
# Outside one, the ends differ by a factor of e or so, and their difference loses under two bits.
_DEGREE = 18


def series_for_means(
    means: Mapping[MeanKey, Symbol],
    x: Symbol,
    w: Symbol,
    losses: LossValues,
    name: Callable[[str], Symbol],
    ratio: Expr = sympy.S.Zero,
) -> list[Step]:
    """Steps that set the symbol for (k, (n,)) to the mean of tⁿ·loss(k, x + tw), for |t| ≤ 1/2.

    For (k, (m, n)), the mean is also over s, with sᵐ, and a second width that is `ratio` of w.
    `losses` are those at x, and `name` makes a symbol for a temporary.
    """
    series = _Series(x, w, name, ratio)
    for (order, moments), symbol in sorted(means.items()):
        value = series.mean(order, moments, losses)
        series.steps.append(Step((symbol,), value))
    return series.steps


class _Series:
    """Writes the series over one window, which share their weights and recurrence."""

    def __init__(self, x: Symbol, w: Symbol, name: Callable[[str], Symbol], ratio: Expr) -> None:
        self._x, self._w, self._name = x, w, name
        self._w2, self._w4, self._xw2 = name("width2"), name("width4"), name("product2")
        xw = name("product")
        self.steps = [
            Step((self._w2,), w**2),
            Step((xw,), x * w),
            Step((self._xw2,), xw**2),
            Step((self._w4,), self._w2**2),
        ]
        self._weight = cache(lambda j, moments: self._named(_weight(j, moments, ratio)))
        # With H(n) = wⁿ·He(n, x), the recurrence is H(n + 2) = a(n)·H(n) − b(n)·H(n − 2).
        self._a = cache(lambda n: self._named(self._xw2 - (2 * n + 1) * self._w2))
        self._b = cache(lambda n: self._named(n * (n - 1) * self._w4))

    def mean(self, k: int, moments: Moments, losses: LossValues) -> Expr:
        """The sum over j of weight(j)·wʲ·loss(k − j). By symmetry, every other term is 0."""
        x, w = self._x, self._w
        # Each order below φ multiplies the terms by about √j, so it needs one more power.
        powers = range(sum(moments) % 2, _DEGREE + max(-k, 0) + 1, 2)
        in_phi = [j for j in powers if j > k]
        hermite_sum = self._hermite_sum(k, moments, in_phi)
        first_terms = sum(
            self._weight(j, moments) * w**j * losses.of_order(k - j, x) for j in powers if j <= k
        )
        return first_terms + hermite_sum * w ** in_phi[0] * losses.phi

    def _hermite_sum(self, k: int, moments: Moments, powers: Sequence[int]) -> Expr:
        """The terms with these powers, over φ and the lowest power of w, by Clenshaw's rule."""
        total = previous = sympy.S.Zero
        for j in reversed(powers):
            n = j - k - 1  # loss(k − j) is He(n)·φ
            step = self._weight(j, moments) + self._a(n) * total - self._b(n + 2) * previous
            total, previous = self._named(step), total
        n, x = powers[0] - k - 1, self._x
        return total * _hermite(n, x) - n * (n - 1) * self._w2 * previous * _hermite(n - 2, x)

    def _named(self, value: Expr) -> Expr:
        if value.is_Atom:
            return value
        symbol = self._name(f"sum{len(self.steps)}")
        self.steps.append(Step((symbol,), value))
        return symbol


def _hermite(n: int, x: Symbol) -> Expr:
    """He(n, x). A negative n arises only in a term whose coefficient is 0."""
    return sympy.hermite_prob(max(n, 0), x)


def _moment(n: int) -> Rational:
    """The mean of sⁿ over [−1/2, 1/2]."""
    return sympy.S.Zero if n % 2 else Rational(1, 2**n * (n + 1))


def _weight(j: int, moments: Moments, ratio: Expr) -> Expr:
    """The mean of sᵐ·tⁿ·(−s·ratio − t)ʲ/j!, where s is left out of a window with one width."""
    m, n = moments if len(moments) == 2 else (0, *moments)
    terms = [comb(j, i) * _moment(i + m) * _moment(j - i + n) for i in range(m % 2, j + 1, 2)]
    total = sympy.S.Zero
    for term in reversed(terms):  # Horner's rule in the square of the ratio
        total = total * ratio**2 + term * Rational((-1) ** j, factorial(j))
    return total * ratio ** (m % 2)
