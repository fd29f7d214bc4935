"""How many cores there are to use, and the one rule for when to start processes on them."""

import multiprocessing
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import loky

# Unlike `os.cpu_count`, loky's count heeds a container's limit and the process's affinity.
_requested = os.environ.get("NUMBA_NUM_THREADS", "").strip()
CORES: int = max(int(_requested), 1) if _requested.isdecimal() else loky.cpu_count()

_START_UP_SECONDS = 1.0
_IMPORTED_BY = os.getpid()
_IS_WORKER = ContextVar("is worker", default=False)


@contextmanager
def as_worker() -> Iterator[None]:
    """While the caller works beside its workers, it is one of them."""
    token = _IS_WORKER.set(True)
    try:
        yield
    finally:
        _IS_WORKER.reset(token)


def worth_processes(seconds: float) -> bool:
    """Whether to start workers for a job that would take about this long on one core.

    A process that is itself a worker, of any pool or of Dask, starts none: whoever started it is
    already using the cores. Nor does a forked one, whose copy of the pool has no threads.
    """
    is_worker = multiprocessing.parent_process() is not None or os.getpid() != _IMPORTED_BY
    return CORES > 1 and not (is_worker or _IS_WORKER.get()) and seconds >= _START_UP_SECONDS
