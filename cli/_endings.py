"""How a run ends: one line and an exit code for each way, so that none passes for a verdict."""

import errno
import os
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

import typer

from .._messages import Audience, InputError, MachineError, brief, message_of
from ._interrupts import SIGNALLED, Interruption, halt_if_ours, interruptible
from ._terminal import say

FAILED_CHECK, BAD_INPUT, MACHINE_FAILED, OUR_FAULT = 1, 2, 3, 4
_CLOSED_PIPE = 141  # as shells report SIGPIPE


def _end(code: int, message: str | None = None) -> NoReturn:
    with suppress(OSError):
        if message is not None:
            say(f"fillrate: {message}")
    try:
        sys.stdout.flush()
    except OSError:  # or Python would try again as it exits, and complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(code)


def _end_for(error: BaseException) -> NoReturn:
    match error:
        case InputError():
            _end(BAD_INPUT, message_of(error).text(Audience.COMMAND_LINE))
        case MachineError():
            _end(MACHINE_FAILED, str(error))
        case MemoryError():
            _end(MACHINE_FAILED, "the machine ran out of memory")
        case OSError(errno=errno.EPIPE):
            _end(_CLOSED_PIPE)
        case OSError():
            _end(MACHINE_FAILED, f"the machine failed: {error.strerror or brief(error)}")
    place = traceback.extract_tb(error.__traceback__)[-1]
    _end(
        OUR_FAULT,
        f"internal error, and no verdict: {type(error).__name__}: {brief(error)} "
        f"({Path(place.filename).name}, line {place.lineno}). Please report it",
    )


@contextmanager
def ending() -> Iterator[None]:
    """Around a command: turn whatever it raises into one line and an exit code."""
    interruption = Interruption()
    try:
        with interruptible(interruption):
            yield
    except (Exception, KeyboardInterrupt) as error:
        # A library may have turned the KeyboardInterrupt into an error of its own.
        if interruption.number is not None or isinstance(error, KeyboardInterrupt):
            number = interruption.number or signal.SIGINT
            halt_if_ours(number)
            _end(SIGNALLED + number, "stopped")
        if isinstance(error, typer.Exit):
            raise
        _end_for(error)
