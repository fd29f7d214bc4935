"""Run Python-bound tasks on all cores, or on a caller's executor, with progress."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, as_completed
from typing import TypeVar

from ...symbolic._names import InputError, brief
from ._threads import THREADS

Progress = Callable[[int, int], object]
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def run_all(
    work: Callable[[_Task], _Result],
    tasks: Sequence[_Task],
    executor: Executor | None,
    progress: Progress | None,
    *,
    worth_a_pool: bool,
) -> list[_Result]:
    """`work` on each task, in order. Starting workers takes seconds, so small jobs run here."""
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {brief(executor)}")
    tell = progress or (lambda done, total: None)
    if executor is None and not (worth_a_pool and THREADS > 1):
        results = []
        for task in tasks:
            results.append(work(task))
            tell(len(results), len(tasks))
        return results
    if executor is None:
        # loky's workers start afresh, unlike forked ones, yet a script needs no `__main__` guard.
        import loky

        executor = loky.get_reusable_executor(THREADS, timeout=600, env={"NUMBA_NUM_THREADS": "1"})
    futures = [executor.submit(work, task) for task in tasks]
    try:
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            tell(done, len(futures))
    finally:
        for future in futures:
            future.cancel()
    return [future.result() for future in futures]
