"""Machine code on disk. Losing it costs time and nothing else, so no failure here is an error.

That includes a change in Numba: its way of storing code is private, and may not last.
"""

import hashlib
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs

# The length of each half of a file's name. Windows limits a whole path to 260 characters.
_HALF_NAME = 12
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_VERSIONS = numba.__version__, llvmlite.__version__, np.__version__, sys.implementation.cache_tag


def folder() -> Path:
    """Where machine code is kept: never in the package, where an uninstall would leave it."""
    base = numba.config.CACHE_DIR or platformdirs.user_cache_path("fillrate", appauthor=False)
    return Path(base, "kernels")


def _write_whole(path: Path, data: bytes) -> None:
    """Write a file so that no other process can see a part of it."""
    draft = path.with_name(secrets.token_hex(8))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


class DiskCache:
    """A function's machine code, in one file for each signature and processor.

    It stands in for Numba's own cache, which misses a change in what the function calls or reads,
    and keeps an index that processes can race to write.
    """

    cache_path = None  # Numba's statistics ask for it

    def __init__(self, fingerprint: Callable[[], str]) -> None:
        self._fingerprint = fingerprint

    def has_any(self) -> bool:
        """Whether code is stored for some signature."""
        with suppress(Exception):
            return any(folder().glob(self._fingerprint()[:_HALF_NAME] + "*"))
        return False

    def _path(self, signature: Any, codegen: Any) -> Path:
        fingerprint = self._fingerprint()
        variant = repr((fingerprint, signature, codegen.magic_tuple(), _VERSIONS))
        digest = hashlib.sha256(variant.encode()).hexdigest()
        return folder() / (fingerprint[:_HALF_NAME] + digest[:_HALF_NAME])

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The stored result of a compilation, or None to have Numba compile."""
        with suppress(Exception):
            context.refresh()
            stored = self._path(signature, context.codegen()).read_bytes()
            checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(data).digest() == checksum:
                return numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(data))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Store the result of a compilation."""
        with suppress(Exception):
            data = numba.core.serialize.dumps(result._reduce())
            checksum = hashlib.sha256(data).digest()
            _write_whole(self._path(signature, result.codegen), checksum + data)

    def flush(self) -> None:
        """Numba calls this to forget stale code. Ours is never stale: its name would differ."""
