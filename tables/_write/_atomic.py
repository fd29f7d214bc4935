"""Replacing a file all at once or not at all, and never the input."""

import errno
import os
import secrets
import stat
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ..._messages import InputError, MachineError, brief
from .._cells import Location

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
# These are faults of the machine, such as a full disk, and not of the path that was given.
_MACHINE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
_MAX_PATH_SHOWN = 54  # for a longer path, a message gives just the file's name


def check_output(
    path: Location,
    never_over: Iterable[Location] = (),
    suffixes: Collection[str] | None = TABLE_SUFFIXES,
) -> Path:
    """Refuse a path that cannot or must not be written. Returns the real file that it names."""
    try:
        # Through a link, the file is replaced and the link stays.
        target = Path(os.path.realpath(path))
        if any(_same_file(target, source) for source in never_over):
            raise _refusal(path, "it is the input; choose another name")
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise _refusal(path, "it is a folder; give a file name")
        if suffixes is not None and Path(path).suffix.lower() not in suffixes:
            raise _refusal(path, f"the name must end in one of {', '.join(suffixes)}")
        if not target.parent.is_dir():
            raise _refusal(path, "its folder does not exist")
        if target.exists() and not target.is_file():
            raise _refusal(path, "it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise _refusal(path, "it is read-only")
        if not os.access(target.parent, os.W_OK | os.X_OK):
            raise _refusal(path, "its folder is read-only")
    except OSError as error:
        raise _refusal(path, error.strerror or brief(error)) from None
    return target


def write_atomically(
    path: Location, write: Callable[[BinaryIO], object], never_over: Iterable[Location] = ()
) -> None:
    """Call `write` with a new binary file, which becomes `path` only once it is complete."""
    target = check_output(path, never_over, suffixes=None)
    # Beside the target, because a rename is atomic only within one file system.
    draft = target.with_name(f".fillrate-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            # Before any data, so that a private file's contents are never exposed.
            # Some shared drives have no modes, which is no reason to fail.
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            write(file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        if error.errno in _MACHINE_ERRORS:
            raise MachineError(str(_refusal(path, os.strerror(error.errno)))) from None
        reason = error.strerror or brief(error)
        if isinstance(error, PermissionError):
            reason += "; close it if another program has it open"
        raise _refusal(path, reason) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _same_file(target: Path, source: Location) -> bool:
    try:
        return target.samefile(source)
    except OSError:
        return str(target) == os.path.realpath(source)


def _refusal(path: Location, reason: str) -> InputError:
    text = os.fspath(path)
    shown = text if len(text) <= _MAX_PATH_SHOWN else Path(text).name
    return InputError(f"cannot write {brief(shown)}: {reason}")
