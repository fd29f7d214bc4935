"""How a run ends: one line and an exit code for each way, so that none passes for a verdict."""

import _thread
import errno
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import NoReturn

import typer

from .._messages import Audience, InputError, MachineError, brief, message_of
from ._terminal import say

FAILED_CHECK, BAD_INPUT, MACHINE_FAILED, OUR_FAULT = 1, 2, 3, 4
_SIGNALLED, _CLOSED_PIPE = 128, 141  # as shells report them


def _end(code: int, message: str) -> NoReturn:
    with suppress(OSError):
        if message:
            say(f"fillrate: {message}")
    try:
        sys.stdout.flush()
    except OSError:  # or Python would try again as it exits, and complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(code)


@contextmanager
def _stoppable(received: list[int]) -> Iterator[None]:
    """Ctrl-C and SIGTERM both raise KeyboardInterrupt, again and again until it gets through.

    One that is raised inside a finaliser, or a callback from C, is swallowed there.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    done, hook = threading.Event(), sys.unraisablehook

    def insist(number: signal.Signals) -> None:
        while not done.wait(1):
            _thread.interrupt_main(number)

    def stop(number: int, frame: FrameType | None) -> None:
        if not received:
            received.append(number)
            sys.unraisablehook = lambda _: None
            threading.Thread(target=insist, args=(number,), daemon=True).start()
        raise KeyboardInterrupt

    heeded = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    before = {number: signal.signal(number, stop) for number in heeded}
    try:
        yield
    finally:
        done.set()
        sys.unraisablehook = hook
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def ending() -> Iterator[None]:
    """Around a command."""
    received: list[int] = []
    try:
        with _stoppable(received):
            yield
    except (Exception, KeyboardInterrupt) as error:
        if received or isinstance(error, KeyboardInterrupt):
            _end(_SIGNALLED + (received[0] if received else signal.SIGINT), "stopped")
        if isinstance(error, typer.Exit):
            raise
        if isinstance(error, InputError):
            _end(BAD_INPUT, message_of(error).text(Audience.COMMAND_LINE))
        if isinstance(error, MachineError):
            _end(MACHINE_FAILED, str(error))
        if isinstance(error, MemoryError):
            _end(MACHINE_FAILED, "the machine ran out of memory")
        if isinstance(error, OSError):
            if error.errno == errno.EPIPE:
                _end(_CLOSED_PIPE, "")
            _end(MACHINE_FAILED, f"the machine failed: {error.strerror or brief(error)}")
        place = traceback.extract_tb(error.__traceback__)[-1]
        _end(
            OUR_FAULT,
            f"internal error, and no verdict: {type(error).__name__}: {brief(error)} "
            f"({Path(place.filename).name}, line {place.lineno}). Please report it",
        )
