"""Arb, mpmath and our cached evaluators keep state for the whole process, so threads take turns."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint


class Turns:
    """A lock that one thread may take again, and that a forked child finds free."""

    def __init__(self) -> None:
        self._renew()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew)

    def _renew(self) -> None:
        self.lock = threading.RLock()


_ARB = Turns()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Have Arb to oneself, at this precision, and leave it as found."""
    with _ARB.lock, flint.ctx.workprec(bits):
        yield
