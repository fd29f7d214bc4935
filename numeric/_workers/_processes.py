"""Run Python-bound tasks here, on all cores, or on a caller's executor, with progress."""

import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from typing import TypeVar

import loky

from ...symbolic._names import InputError, MachineError, brief
from ._cores import CORES, worth_processes

Progress = Callable[[int, int], object]
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def _serve(parent: int) -> None:
    """In a new worker: leave Ctrl-C to the parent, and end when it does, however it ends."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # elsewhere an orphan keeps its parent's number, and times out
        threading.Thread(target=watch, daemon=True).start()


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


def _run_on(
    executor: Executor, work: Callable[[_Task], _Result], tasks: Sequence[_Task], tell: Progress
) -> list[_Result]:
    places: dict[Future[_Result | Exception], int] = {}
    results: dict[int, _Result] = {}
    try:
        try:
            for place, task in enumerate(tasks):
                places[executor.submit(_attempt, work, task)] = place
        except (RuntimeError, OSError) as error:
            raise _failure(error) from error
        for future in as_completed(places):
            try:
                result = future.result()
            except Exception as error:
                raise _failure(error) from error
            if isinstance(result, Exception):
                raise result
            results[places[future]] = result
            tell(len(results), len(tasks))
    finally:
        for future in places:
            future.cancel()
    return [results[place] for place in range(len(tasks))]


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
    if executor is None and worth_processes(seconds):
        # loky's workers start afresh, unlike forked ones, yet a script needs no `__main__` guard.
        executor = loky.get_reusable_executor(
            CORES,
            timeout=600,
            initializer=_serve,
            initargs=(os.getpid(),),
            env={"NUMBA_NUM_THREADS": "1"},
        )
    if executor is not None:
        return _run_on(executor, work, tasks, tell)
    results = []
    for task in tasks:
        results.append(work(task))
        tell(len(results), len(tasks))
    return results
