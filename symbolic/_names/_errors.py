"""The two ways in which work is refused, and the wording of their messages."""

from collections.abc import Collection
from difflib import get_close_matches
from itertools import islice

_MOST_LISTED = 60


class InputError(ValueError):
    """Unusable input. The message is one line, and names the cause and what is allowed."""


class MachineError(RuntimeError):
    """The machine failed, as when a worker dies or a disk fills. It says nothing of the input."""


def brief(value: object) -> str:
    """A value as it appears in a message: quoted if text, on one line, and short."""
    text = " ".join((repr(value) if isinstance(value, str) else str(value)).split())
    return text if len(text) <= 60 else text[:57] + "..."


def one_of(kind: str, name: object, known: Collection[str]) -> str:
    """Return `name` if it is known; otherwise refuse it, with the nearest known name."""
    if isinstance(name, str) and name in known:
        return name
    folded = {option.lower(): option for option in known}
    near = get_close_matches(str(name)[:60].lower(), folded, n=1)
    hint = f"did you mean {folded[near[0]]}? " if near else ""
    listed = ", ".join(islice(known, _MOST_LISTED)) + (", ..." if len(known) > _MOST_LISTED else "")
    raise InputError(f"unknown {kind} {brief(name)}: {hint}Choose from {listed}")
