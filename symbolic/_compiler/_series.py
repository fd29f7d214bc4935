"""Means over a narrow window, as Taylor series about its middle x.

The j-th derivative of loss(k) is ±loss(k − j), and below Φ those are Hermite polynomials times φ.
So one set of loss functions, at the middle, serves the whole window.
"""

from collections.abc import Callable, Mapping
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
    square = name("width2")
    hermite, steps = [sympy.S.One, x], [Step((square,), w**2)]
    weights = dict[tuple[int, tuple[int, ...]], Expr]()
    for (k, n), mean in sorted(means.items()):
        # Each step below φ multiplies the terms by about √j, so it earns one more power.
        powers = range(sum(n) % 2, DEGREE + max(-k, 0) + 1, 2)
        while len(hermite) < powers[-1] - k:
            i = len(hermite)
            hermite.append(name(f"He{i}"))
            steps.append(Step((hermite[i],), x * hermite[i - 1] - (i - 1) * hermite[i - 2]))
        for j in (j for j in powers if (j, n) not in weights):
            weights[j, n] = _weight(j, n, ratio)
            if not weights[j, n].is_Rational:
                steps.append(Step((name(f"weight{len(steps)}"),), weights[j, n]))
                weights[j, n] = steps[-1].targets[0]
        tail = [j for j in powers if j > k]
        total = sympy.S.Zero
        for j in reversed(tail):
            partial_sum = name(f"sum{len(steps)}")
            steps.append(Step((partial_sum,), total * square + weights[j, n] * hermite[j - k - 1]))
            total = partial_sum
        head = sum(weights[j, n] * w**j * loss(k - j) for j in powers if j <= k)
        steps.append(Step((mean,), head + total * w ** tail[0] * loss(-1)))
    return steps
