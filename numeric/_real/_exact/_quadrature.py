"""Gauss–Legendre quadrature over time, in panels."""

from functools import cache
from math import sqrt

import numpy as np

from ..._inputs import Floats

# Each factor is a Poisson mixture of numbers in [0, 1], so at a complex mean v of customers it is
# at most exp(|v| − Re v). If no √v changes by more than STEP over a panel, the Bernstein-ellipse
# bound puts the error, summed over y, below 1e-16 of the panel's mean demand.
NODES, STEP = 32, 4.0


@cache
def _rule() -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    return (nodes + 1) / 2, weights / 2


def nodes(start: float, stop: float) -> tuple[Floats, Floats]:
    """A panel's rising times, and their weights."""
    places, weights = _rule()
    return start + (stop - start) * places, (stop - start) * weights


def next_edge(time: float, rate: float) -> float:
    """The end of the longest panel from `time`, for a count that grows at this rate."""
    return (sqrt(rate * time) + STEP) ** 2 / rate
