"""Ctrl-C and SIGTERM.

A signal first raises KeyboardInterrupt in the command, which can then remove a half-written file
and stop Coq. Python cannot raise it inside compiled code. So in a process of our own, a watchdog
ends the process after a short time, whatever the command is doing.
"""

import _thread
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

SIGNALLED = 128  # shells report a signal as this plus its number
_GRACE_SECONDS = 0.4
_REPEAT_SECONDS = 1
_STANDARD_ERROR = 2
_CLEAR_LINE_AND_SHOW_CURSOR = b"\r\x1b[2K\x1b[?25h"  # in case a progress bar is showing

_process_is_ours = threading.Event()
_halting = threading.Lock()


def _signals() -> list[signal.Signals]:
    """Those that stop a command. One that our parent has us ignore stays ignored."""
    return [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]


def _halt(number: int) -> None:
    """End the workers and the process at once, unless an earlier call is already doing so."""
    if not _halting.acquire(blocking=False):
        return
    try:
        with suppress(OSError):
            if os.name == "posix" and os.isatty(_STANDARD_ERROR):
                os.write(_STANDARD_ERROR, _CLEAR_LINE_AND_SHOW_CURSOR)
            os.write(_STANDARD_ERROR, b"fillrate: stopped\n")
        if multiprocessing := sys.modules.get("multiprocessing"):
            for worker in multiprocessing.active_children():
                worker.terminate()
    finally:
        os._exit(SIGNALLED + number)


def halt_if_ours(number: int) -> None:
    """In a process of our own, end without waiting for workers or threads to finish."""
    if _process_is_ours.is_set():
        _halt(number)
        threading.Event().wait()  # the watchdog came first, and is ending the process


def take_over_signals() -> None:
    """From now on, a signal ends this process within `_GRACE_SECONDS`."""
    if threading.current_thread() is not threading.main_thread():
        return
    signals = _signals()
    receiver, sender = socket.socketpair()

    def watchdog() -> None:
        while (number := receiver.recv(1)[0]) not in signals:
            pass
        time.sleep(_GRACE_SECONDS)
        _halt(number)

    # Python writes each signal's number there as it arrives, even while compiled code runs.
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach(), warn_on_full_buffer=False)
    for number in signals:
        signal.signal(number, lambda number, frame: _halt(number))
    threading.Thread(target=watchdog, daemon=True).start()
    _process_is_ours.set()


@dataclass
class Interruption:
    """The first signal that reached a command, if any has."""

    number: int | None = None


@contextmanager
def interruptible(interruption: Interruption) -> Iterator[None]:
    """Inside, a signal is recorded, and raises KeyboardInterrupt.

    Further signals are ignored while that unwinds. But a finaliser or a callback from C can swallow
    it, so it is raised again each second until it gets through.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    done, unraisable_hook = threading.Event(), sys.unraisablehook
    unwinding = threading.Lock()  # held from the raise until the next repeat

    def repeat(number: signal.Signals) -> None:
        while not done.wait(_REPEAT_SECONDS):
            with suppress(RuntimeError):  # the last repeat has not arrived yet
                unwinding.release()
            _thread.interrupt_main(number)

    def interrupt(number: int, frame: object) -> None:
        if not unwinding.acquire(blocking=False):
            return
        if interruption.number is None:
            interruption.number = number
            sys.unraisablehook = lambda _: None
            threading.Thread(target=repeat, args=(number,), daemon=True).start()
        raise KeyboardInterrupt

    handlers = {number: signal.signal(number, interrupt) for number in _signals()}
    try:
        yield
    finally:
        done.set()
        sys.unraisablehook = unraisable_hook
        for number, handler in handlers.items():
            signal.signal(number, handler)
