"""Locks for Arb, mpmath and our cached evaluators, whose state belongs to the whole process."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint


class ForkSafeLock:
    """Holds a reentrant `lock`. A forked child gets a new one, as the old one may stay held."""

    def __init__(self) -> None:
        self._renew()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew)

    def _renew(self) -> None:
        self.lock = threading.RLock()


_ARB = ForkSafeLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Lock Arb and set its precision, and restore that afterwards."""
    with _ARB.lock, flint.ctx.workprec(bits):
        yield
