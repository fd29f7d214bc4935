"""How Numba compiles our loops."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba

from ...symbolic._names import MachineError
from ._cache import DiskCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fast-math: the stable forms depend on the order of their operations.
OPTIONS = {"nogil": True, "error_model": "numpy"}


def _refuse(*_: object) -> NoReturn:
    raise MachineError(
        "NUMBA_DISABLE_JIT is set, but the kernels are written in SIMD instructions that only "
        "exist once compiled: unset it"
    )


def compiled(function: _Function) -> _Function:
    """Compile on first call, release the GIL, and keep the machine code on disk if possible."""
    if numba.config.DISABLE_JIT:
        return cast(_Function, _refuse)
    dispatcher = numba.njit(**OPTIONS)(function)
    dispatcher._cache = DiskCache(function)
    return cast(_Function, dispatcher)


def inlined(function: _Function) -> _Function:
    """A piece of compiled code that LLVM inlines into its callers. Python cannot call it."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(**options, **OPTIONS)(function))
