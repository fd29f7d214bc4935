"""Arb's working precision, and exact numbers as balls."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import flint
from flint import arb

_PRECISION = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Arb's precision is global, so threads take turns, and each leaves it as found."""
    with _PRECISION:
        before, flint.ctx.prec = flint.ctx.prec, bits
        try:
            yield
        finally:
            flint.ctx.prec = before


def ball(x: Fraction | int | float | str) -> arb:
    """A ball around an exact number."""
    exact = Fraction(x)
    return arb(flint.fmpq(exact.numerator, exact.denominator))
