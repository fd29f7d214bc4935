"""Run Python-bound tasks here, on all cores, or on a caller's executor, with progress."""

import atexit
import gc
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from contextlib import suppress
from functools import partial
from importlib import import_module
from math import inf
from queue import SimpleQueue
from typing import Any, TypeVar

import loky

from ..._messages import InputError, MachineError, Progress, brief
from ._cores import CORES, taking_part, worth_processes

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def collect_seldom() -> None:
    """For a process of our own. SymPy and Numba make many objects that last, and few cycles."""
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)  # or the last collection would walk them all


def _serve(parent: int) -> None:
    """In a new worker: leave Ctrl-C to the parent, and end when it does, however it ends."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # elsewhere an orphan keeps its parent's number, and times out
        threading.Thread(target=watch, daemon=True).start()
    collect_seldom()


def _attempt(work: Callable[[_Task], _Result], task: _Task) -> _Result | Exception:
    """The work's own errors come back as values, so any that a future raises is the machine's."""
    try:
        return work(task)
    except Exception as error:
        return error


def _failure(error: Exception) -> MachineError:
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
        return MachineError("a worker process died; it may have run out of memory")
    return MachineError(
        f"the workers could not run the job ({type(error).__name__}: {brief(error)}); "
        "each of them, and a Dask scheduler too, needs this version of fillrate installed"
    )


def _outcome(future: Future[_Result | Exception]) -> _Result:
    try:
        result = future.result()
    except Exception as error:
        raise _failure(error) from error
    if isinstance(result, Exception):
        raise result
    return result


def _submit(executor: Executor, work: Callable[[Any], Any], task: Any) -> Future[Any]:
    try:
        return executor.submit(_attempt, work, task)
    except (RuntimeError, OSError) as error:
        raise _failure(error) from error


def _run_on(
    executor: Executor, work: Callable[[_Task], _Result], tasks: Sequence[_Task], tell: Progress
) -> list[_Result]:
    places: dict[Future[_Result | Exception], int] = {}
    results: dict[int, _Result] = {}
    try:
        for place, task in enumerate(tasks):
            places[_submit(executor, work, task)] = place
        for future in as_completed(places):
            results[places[future]] = _outcome(future)
            tell(len(results), len(tasks))
    finally:
        for future in places:
            future.cancel()
    return [results[place] for place in range(len(tasks))]


def _workers() -> Executor:
    """One for each core but the caller's.

    loky's workers start afresh, unlike forked ones, yet a script needs no `__main__` guard.
    """
    executor: Executor = loky.get_reusable_executor(
        CORES - 1,
        timeout=600,
        initializer=_serve,
        initargs=(os.getpid(),),
        env={"NUMBA_NUM_THREADS": "1"},
    )
    return executor


def _run_together(
    work: Callable[[_Task], _Result], tasks: Sequence[_Task], tell: Progress
) -> list[_Result]:
    """The caller works from the first task on, and each worker, once it has started, from the last.

    So nobody waits for a worker to start, and neighbouring tasks tend to share what they cache.
    """
    executor, left = _workers(), deque(range(len(tasks)))
    finished = SimpleQueue[tuple[int | None, Future[Any]]]()
    results: dict[int, _Result] = {}

    def hand_out(place: int | None, future: Future[Any]) -> None:
        finished.put((place, future))
        if future.cancelled() or future.exception() is not None:
            return
        with suppress(IndexError):  # none is left
            following = left.pop()
            try:
                _submit(executor, work, tasks[following]).add_done_callback(
                    partial(hand_out, following)
                )
            except MachineError as error:
                failed = Future[Any]()
                failed.set_result(error)
                finished.put((following, failed))

    try:
        # With many tasks, a second in each worker's queue hides the time that handing out takes.
        for _ in range((CORES - 1) * (1 + (len(tasks) > 50 * CORES))):
            # A first task that only receives the work imports all that the work needs.
            _submit(executor, callable, work).add_done_callback(partial(hand_out, None))
        while len(results) < len(tasks):
            try:
                own = left.popleft() if finished.empty() else None
            except IndexError:
                own = None
            if own is not None:
                results[own] = work(tasks[own])
            else:
                place, future = finished.get()
                result = _outcome(future)
                if place is None:
                    continue
                results[place] = result
            tell(len(results), len(tasks))
    finally:
        left.clear()
    return [results[place] for place in range(len(tasks))]


def load(module: str) -> None:
    import_module(module)


def ahead(work: Callable[[_Task], object], task: _Task) -> None:
    """Have a worker start on something that only saves time, such as importing or compiling."""
    if worth_processes(inf):
        with suppress(MachineError):
            _submit(_workers(), work, task)


def run_all(
    work: Callable[[_Task], _Result],
    tasks: Sequence[_Task],
    executor: Executor | None,
    progress: Progress | None,
    *,
    seconds: float,
) -> list[_Result]:
    """`work` on each task, in order. `seconds` is roughly what all would take on one core."""
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {brief(executor)}")
    tell = progress or (lambda done, total: None)
    if executor is not None:
        return _run_on(executor, work, tasks, tell)
    if len(tasks) > 1 and worth_processes(seconds):
        with taking_part():
            return _run_together(work, tasks, tell)
    results = []
    for task in tasks:
        results.append(work(task))
        tell(len(results), len(tasks))
    return results
