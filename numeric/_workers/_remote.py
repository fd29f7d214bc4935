"""One task on another process or machine, and what its failure means."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import TypeVar

from ..._messages import MachineError, brief
from ..._version import __version__

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def _attempt(version: str, work: Callable[[_Task], _Result], task: _Task) -> _Result | Exception:
    """What a worker runs.

    The work's own errors come back as values, so any that a future raises is the machine's.
    """
    if version != __version__:
        return MachineError(
            f"a worker has fillrate {__version__} and this program has {version}, so their answers "
            "could differ; install one version for both, and start them again"
        )
    try:
        return work(task)
    except Exception as error:
        return error


def _machine_error(error: Exception) -> MachineError:
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
        return MachineError("a worker process died; it may have run out of memory")
    return MachineError(
        f"the workers could not run the job ({type(error).__name__}: {brief(error)}); "
        "each of them, and a Dask scheduler too, needs this version of fillrate installed"
    )


def submit(
    executor: Executor, work: Callable[[_Task], _Result], task: _Task
) -> Future[_Result | Exception]:
    """Send a task. If it cannot be sent, the future holds the reason."""
    try:
        return executor.submit(_attempt, __version__, work, task)
    except (RuntimeError, OSError) as error:
        failed = Future[_Result | Exception]()
        failed.set_exception(error)
        return failed


def succeeded(future: Future[_Result | Exception]) -> bool:
    """Whether a finished task has a result."""
    if future.cancelled() or future.exception() is not None:
        return False
    return not isinstance(future.result(), Exception)


def result_of(future: Future[_Result | Exception]) -> _Result:
    """A task's result. It raises the work's own error, or a `MachineError`."""
    try:
        result = future.result()
    except Exception as error:
        raise _machine_error(error) from error
    if isinstance(result, Exception):
        raise result
    return result
