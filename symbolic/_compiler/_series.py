"""Means over a narrow window, as Taylor series about its middle x.

The j-th derivative of loss(k) is ±loss(k − j), and below Φ those are Hermite polynomials times φ.
So one set of loss functions, at the middle, serves the whole window.
"""

from collections.abc import Callable, Mapping
from functools import cache
from math import comb, factorial

import sympy
from sympy import Expr, Rational, Symbol

from ._code import Step

# In a narrow window, w(1 + |x|) < 1, the series' first omitted term is under 1e-18 of the sum.
# Outside one, the ends differ by a factor of e or so, and their difference loses under two bits.
DEGREE = 18


def _moment(n: int) -> Rational:
    """The mean of sⁿ over [−1/2, 1/2]."""
    return Rational(1 - n % 2, 2**n * (n + 1))


def _weight(j: int, moments: tuple[int, ...], ratio: Expr) -> Expr:
    """The mean of sᵐ·tⁿ·(−s·ratio − t)ʲ/j!, where s is left out of a window with one width."""
    m, n = (0, *moments)[-2:]
    terms = [comb(j, i) * _moment(i + m) * _moment(j - i + n) for i in range(m % 2, j + 1, 2)]
    total = sympy.S.Zero
    for term in reversed(terms):
        total = total * ratio**2 + term * Rational((-1) ** j, factorial(j))
    return total * ratio ** (m % 2)


def window_means(
    means: Mapping[tuple[int, tuple[int, ...]], Symbol],
    x: Symbol,
    w: Symbol,
    loss: Callable[[int], Symbol],
    name: Callable[[str], Symbol],
    ratio: Expr = sympy.S.Zero,
) -> list[Step]:
    """For each (k, (n,)), the mean of tⁿ·loss(k, x + tw) over t in [−1/2, 1/2].

    For (k, (m, n)), the mean is also over s, with sᵐ, and a second width that is `ratio` of w.
    """
    square, product, fourth = map(name, ("width2", "product2", "width4"))
    steps = [Step((square,), w**2), Step((name("product"),), x * w)]
    steps += [Step((product,), name("product") ** 2), Step((fourth,), square**2)]

    def named(value: Expr) -> Expr:
        if value.is_Atom:
            return value
        steps.append(Step((name(f"sum{len(steps)}"),), value))
        return steps[-1].targets[0]

    weight = cache(lambda j, moments: named(_weight(j, moments, ratio)))
    rise = cache(lambda n: named(product - (2 * n + 1) * square))
    fall = cache(lambda n: named(n * (n - 1) * fourth))
    for (k, moments), mean in sorted(means.items()):
        # Each step below φ multiplies the terms by about √j, so it earns one more power.
        powers = range(sum(moments) % 2, DEGREE + max(-k, 0) + 1, 2)
        tail = [j for j in powers if j > k]
        # Clenshaw's rule, on He(n + 2) = (x² − 2n − 1) He(n) − n(n − 1) He(n − 2).
        total = after = sympy.S.Zero
        for j in reversed(tail):
            n = j - k - 1
            total, after = named(weight(j, moments) + rise(n) * total - fall(n + 2) * after), total
        total = total * _hermite(n, x) - n * (n - 1) * square * after * _hermite(n - 2, x)
        head = sum(weight(j, moments) * w**j * loss(k - j) for j in powers if j <= k)
        steps.append(Step((mean,), head + total * w ** tail[0] * loss(-1)))
    return steps


def _hermite(n: int, x: Symbol) -> Expr:
    return sympy.hermite_prob(max(n, 0), x)
