"""Showing that a long job is under way."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from ..._messages import Progress
from ._output import say

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def _announce_compiling() -> Iterator[None]:
    """Explain the wait, once, if Numba starts to compile."""
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        is_announced = False

        def on_start(self, _: object) -> None:
            if not self.is_announced:
                self.is_announced = True
                print("Compiling kernels; later runs reuse them.", file=sys.stderr)  # noqa: T201

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


@contextmanager
def show_progress(label: str) -> Iterator[Progress]:
    """Yield a callback that draws a bar on a terminal, or writes an occasional line to a log."""
    from rich.console import Console
    from rich.progress import Progress as ProgressBar

    console = Console(stderr=True)
    bar = ProgressBar(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    )
    task = bar.add_task(label.replace("[", r"\["), total=None)  # A bracket would start markup.
    last_line_at = time.monotonic()

    def progress(done: int, total: int) -> None:
        nonlocal last_line_at
        bar.update(task, completed=done, total=total)
        if not console.is_terminal and time.monotonic() - last_line_at > _SECONDS_BETWEEN_LINES:
            last_line_at = time.monotonic()
            say(f"{label}: {done / total:.0%}")

    with bar if console.is_terminal else nullcontext(), _announce_compiling():
        yield progress
