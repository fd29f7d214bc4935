"""The entry point. It imports next to nothing until Ctrl-C is taken care of."""

import os
import sys
from collections.abc import Sequence

from ._interrupts import take_over_signals

_SYMPY_CACHE_SIZE = "50000"  # its default of 1,000 is too few for the proofs


def _own_the_process() -> None:
    """Settings for the whole process, which a program that calls `main` must be spared."""
    take_over_signals()
    from ..numeric._workers import tune_garbage_collector

    tune_garbage_collector()
    os.environ.setdefault("SYMPY_CACHE_SIZE", _SYMPY_CACHE_SIZE)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a `fillrate` command, and exit with its code.

    Parameters
    ----------
    arguments : sequence of str, optional
        The words after ``fillrate``. By default they are the process's own, and Ctrl-C then ends
        the whole process.

    Raises
    ------
    SystemExit
        Always, with the command's exit code.

    Examples
    --------
    >>> from fillrate.cli import main
    >>> try:
    ...     main(["--version"])
    ... except SystemExit as end:
    ...     print("exit code", end.code)
    fillrate ...
    exit code 0
    """
    if arguments is None:
        _own_the_process()
    from ._app import run

    run(sys.argv[1:] if arguments is None else arguments)
