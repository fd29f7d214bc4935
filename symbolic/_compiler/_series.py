"""Means over a narrow window, as Taylor series about its middle x.

The j-th derivative of loss(k) is ±loss(k − j), and below Φ those are Hermite polynomials times φ.
So one set of loss functions, at the middle, serves the whole window.
"""

from collections.abc import Callable, Mapping
from math import factorial

import sympy
from sympy import Rational, Symbol

from ._code import Step

# In a narrow window, w(1 + |x|) < 1, the series' first omitted term is under 1e-18 of the sum.
# Outside one, the ends differ by a factor of e or so, and their difference loses under two bits.
DEGREE = 18


def window_means(
    means: Mapping[tuple[int, int], Symbol],
    x: Symbol,
    w: Symbol,
    loss: Callable[[int], Symbol],
    name: Callable[[str], Symbol],
) -> list[Step]:
    """For each (k, n), the mean of sⁿ·loss(k, x + sw) over s in [−1/2, 1/2]."""
    square = name("width2")
    hermite, steps = [sympy.S.One, x], [Step((square,), w**2)]
    for (k, n), mean in sorted(means.items()):
        # Each step below φ multiplies the terms by about √j, so it earns one more power.
        powers = range(n % 2, DEGREE + max(-k, 0) + 1, 2)
        while len(hermite) < powers[-1] - k:
            i = len(hermite)
            hermite.append(name(f"He{i}"))
            steps.append(Step((hermite[i],), x * hermite[i - 1] - (i - 1) * hermite[i - 2]))
        weight = {j: Rational((-1) ** j, factorial(j) * 2 ** (j + n) * (j + n + 1)) for j in powers}
        tail = [j for j in powers if j > k]
        total = sympy.S.Zero
        for j in reversed(tail):
            partial_sum = name(f"sum{len(steps)}")
            steps.append(Step((partial_sum,), total * square + weight[j] * hermite[j - k - 1]))
            total = partial_sum
        head = sum(weight[j] * w**j * loss(k - j) for j in powers if j <= k)
        steps.append(Step((mean,), head + total * w ** tail[0] * loss(-1)))
    return steps
