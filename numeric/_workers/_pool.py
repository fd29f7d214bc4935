"""The one pool of worker processes, which all threads share.

loky's workers start afresh, unlike forked ones, yet a script needs no `__main__` guard.
"""

import atexit
import gc
import multiprocessing.resource_tracker
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import Any, TypeVar

import loky
from loky.backend import resource_tracker

from ._cores import CORES

_Result = TypeVar("_Result")
_IDLE_SECONDS = 600  # after which a worker ends
_ORPHAN_CHECK_SECONDS = 0.2
# Python then leaves the current folder out of its path, so that a file there, such as `queue.py`,
# cannot stand in for a standard module.
_SAFE_PATH = {"PYTHONSAFEPATH": "1"}


def tune_garbage_collector() -> None:
    """For a process of our own. SymPy and Numba make many objects that last, and few cycles."""
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)  # or the last collection would walk them all


def _prepare_worker(parent: int) -> None:
    """In a new worker: leave Ctrl-C to the parent, and end when it does, however it ends."""

    def exit_when_orphaned() -> None:
        while os.getppid() == parent:
            time.sleep(_ORPHAN_CHECK_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # elsewhere an orphan keeps its parent's number, and times out
        threading.Thread(target=exit_when_orphaned, daemon=True).start()
    tune_garbage_collector()


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _sigint_blocked() -> Iterator[None]:
    """A worker inherits the block, so Ctrl-C cannot reach it before `_prepare_worker` has run."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_resource_trackers() -> None:
    """Start the two small processes that loky needs, which take no environment as an argument.

    loky's tracker frees the pool's semaphores if a command is stopped. That needs no warning.
    """
    with _environment(_SAFE_PATH):
        if os.name == "posix":
            multiprocessing.resource_tracker.ensure_running()
        with _environment({"PYTHONWARNINGS": "ignore"}):
            resource_tracker.ensure_running()


def _new_executor() -> Executor:
    """One worker for each core but the caller's."""
    _start_resource_trackers()
    executor: Executor = loky.ProcessPoolExecutor(
        CORES - 1,
        timeout=_IDLE_SECONDS,
        initializer=_prepare_worker,
        initargs=(os.getpid(),),
        env={"NUMBA_NUM_THREADS": "1"} | _SAFE_PATH,
    )
    return executor


class _SharedPool(Executor):
    """It starts on first use, and starts again after a worker has died."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._executor: Executor | None = None

    def _current(self, broken: Executor | None = None) -> Executor:
        with self._lock:
            if self._executor is None or self._executor is broken:
                self._executor = _new_executor()
            return self._executor

    def submit(self, fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        def submit_to(executor: Executor) -> Future[_Result]:
            with _sigint_blocked():
                return executor.submit(fn, *args, **kwargs)

        executor = self._current()
        try:
            return submit_to(executor)
        except BrokenExecutor:
            return submit_to(self._current(broken=executor))


POOL = _SharedPool()
