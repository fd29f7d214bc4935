"""The errors that users see: one for unusable input, and one for a failure of the machine."""

from collections.abc import Collection
from difflib import get_close_matches
from itertools import islice

from ._wording import brief

_MAX_NAMES_LISTED = 60
_MAX_LENGTH_MATCHED = 60  # Finding the nearest name takes time quadratic in the length.


class InputError(ValueError):
    """Raised for input that cannot be used.

    Its message is one line, which names the cause and says what is allowed. It is a ``ValueError``,
    and ``fillrate.symbolic`` and ``fillrate.numeric`` export it too.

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
    """Raised when the machine fails, as when a worker process dies or a disk is full.

    It says nothing about the input, so the same call may succeed later. It is a ``RuntimeError``.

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
    by_lower_case = {option.lower(): option for option in known}
    nearest = get_close_matches(str(name)[:_MAX_LENGTH_MATCHED].lower(), by_lower_case, n=1)
    hint = f"did you mean {by_lower_case[nearest[0]]}? " if nearest else ""
    listed = ", ".join(islice(known, _MAX_NAMES_LISTED))
    if len(known) > _MAX_NAMES_LISTED:
        listed += ", ..."
    raise InputError(f"unknown {kind} {brief(name)}: {hint}Choose from {listed}")
