"""The two ways in which work is refused."""

from collections.abc import Collection
from difflib import get_close_matches
from itertools import islice

from ._wording import brief

_MOST_LISTED = 60
_LONGEST_NAME = 60  # matching takes quadratic time


class InputError(ValueError):
    """Unusable input. The message is one line, and names the cause and what is allowed.

    Examples
    --------
    >>> from fillrate import InputError, System
    >>> try:
    ...     System.problem(1, lam=-5)
    ... except InputError as error:
    ...     print(error)
    lam must be ...
    """


class MachineError(RuntimeError):
    """The machine failed, as when a worker dies or a disk fills. It says nothing of the input.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from fillrate import MachineError, audit
    >>> closed = ThreadPoolExecutor()
    >>> closed.shutdown()
    >>> try:
    ...     audit("T_w", samples=10, executor=closed)
    ... except MachineError as error:
    ...     print(error)
    the workers could not run the job ...
    """


def one_of(kind: str, name: object, known: Collection[str]) -> str:
    """Return `name` if it is known; otherwise refuse it, with the nearest known name."""
    if isinstance(name, str) and name in known:
        return name
    folded = {option.lower(): option for option in known}
    near = get_close_matches(str(name)[:_LONGEST_NAME].lower(), folded, n=1)
    hint = f"did you mean {folded[near[0]]}? " if near else ""
    listed = ", ".join(islice(known, _MOST_LISTED)) + (", ..." if len(known) > _MOST_LISTED else "")
    raise InputError(f"unknown {kind} {brief(name)}: {hint}Choose from {listed}")
