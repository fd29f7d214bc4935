"""Run Python-bound tasks here, on all cores, or on a caller's executor, with progress."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import closing
from functools import partial
from importlib import import_module
from math import inf
from queue import SimpleQueue
from typing import Any, TypeVar

from ..._messages import InputError, Progress, brief
from ._cores import CORES, as_worker, worth_processes
from ._pool import POOL
from ._remote import result_of, submit, succeeded

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
# Each way of running tasks yields a task's index and its result, in any order.
_Results = Generator[tuple[int, _Result], None, None]

# With more tasks than this for each core, a second one in each worker's queue hides the time
# that handing them out takes.
_MANY_TASKS = 50


def _run_here(work: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> _Results[_Result]:
    for index, task in enumerate(tasks):
        yield index, work(task)


def _run_on(
    executor: Executor, work: Callable[[_Task], _Result], tasks: Sequence[_Task]
) -> _Results[_Result]:
    indices: dict[Future[_Result | Exception], int] = {}
    try:
        for index, task in enumerate(tasks):
            indices[submit(executor, work, task)] = index
        for future in as_completed(indices):
            yield indices[future], result_of(future)
    finally:
        for future in indices:
            future.cancel()


def _take(pop: Callable[[], int]) -> int | None:
    """The index of a task that nobody has taken, if one is left. Threads may race for the last."""
    try:
        return pop()
    except IndexError:
        return None


def _run_with_workers(
    work: Callable[[_Task], _Result], tasks: Sequence[_Task]
) -> _Results[_Result]:
    """The caller works from the first task on, and each worker, once it has started, from the last.

    So nobody waits for a worker to start, and neighbouring tasks tend to share what they cache.
    """
    waiting = deque(range(len(tasks)))
    finished = SimpleQueue[tuple[int, Future[Any]]]()
    failed_starts: list[Future[Any]] = []

    def hand_out_next() -> None:
        if (index := _take(waiting.pop)) is not None:
            submit(POOL, work, tasks[index]).add_done_callback(partial(on_finished, index))

    def on_started(future: Future[Any]) -> None:
        if succeeded(future):
            hand_out_next()
        else:
            failed_starts.append(future)

    def on_finished(index: int, future: Future[Any]) -> None:
        finished.put((index, future))
        if succeeded(future):
            hand_out_next()

    try:
        queue_length = 2 if len(tasks) > _MANY_TASKS * CORES else 1
        for _ in range((CORES - 1) * queue_length):
            # A first task that only receives the work imports all that the work needs.
            submit(POOL, callable, work).add_done_callback(on_started)
        for _ in tasks:
            if failed_starts:
                result_of(failed_starts[0])  # raises the reason
            if finished.empty() and (index := _take(waiting.popleft)) is not None:
                with as_worker():
                    result = work(tasks[index])
            else:
                index, future = finished.get()
                result = result_of(future)
            yield index, result
    finally:
        waiting.clear()


def load(module: str) -> None:
    """Import a module. Unlike `import_module`, it returns nothing that must be pickled."""
    import_module(module)


def run_in_background(work: Callable[[_Task], object], task: _Task) -> None:
    """Have a worker start on something that only saves time, such as importing or compiling."""
    if worth_processes(inf):
        submit(POOL, work, task)


def run_all(
    work: Callable[[_Task], _Result],
    tasks: Sequence[_Task],
    executor: Executor | None,
    progress: Progress | None,
    *,
    seconds: float,
) -> list[_Result]:
    """`work` on each task, in order. `seconds` is roughly what all would take on one core."""
    if executor is not None:
        if not hasattr(executor, "submit"):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, not {brief(executor)}"
            )
        running = _run_on(executor, work, tasks)
    elif len(tasks) > 1 and worth_processes(seconds):
        running = _run_with_workers(work, tasks)
    else:
        running = _run_here(work, tasks)
    results: dict[int, _Result] = {}
    with closing(running):
        for index, result in running:
            results[index] = result
            if progress is not None:
                progress(len(results), len(tasks))
    return [results[index] for index in range(len(tasks))]
