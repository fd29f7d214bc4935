"""Spread a range of work over all cores.

The compiled loops release the GIL and run on plain Python threads. Numba's own threading layers
are each unsafe either under concurrent callers or after `fork`; this is safe under both.
"""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

from ._cores import CORES


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max(CORES - 1, 1), thread_name_prefix="fillrate")


# A forked child inherits the pool but none of its threads.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def run_on_threads(work: Callable[[int, int], object], size: int, grain: int) -> None:
    """Call `work(start, stop)` on pieces of `range(size)`, each `grain` long, on all cores."""
    starts = iter(range(0, size, grain))  # shared: each thread takes the next piece when free

    def take_pieces() -> None:
        for start in starts:
            work(start, min(start + grain, size))

    others: list[Future[None]] = []
    try:
        for _ in range(min(CORES, -(-size // grain)) - 1):
            others.append(_pool().submit(take_pieces))
    except RuntimeError:  # the interpreter is shutting down, so this thread works alone
        pass
    try:
        take_pieces()
    finally:
        for _ in starts:  # after an error or Ctrl-C, leave the other threads nothing to take
            pass
        for other in others:
            if not other.cancel():
                other.result()
