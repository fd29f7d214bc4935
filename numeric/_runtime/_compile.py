"""How Numba compiles our loops."""

from collections.abc import Callable
from functools import cache, partial
from types import FunctionType, SimpleNamespace
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from ..._messages import MachineError
from ._cache import DiskCache
from ._fingerprint import fingerprint
from ._tracing import traced

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fast-math: the stable forms depend on the order of their operations.
OPTIONS = {"nogil": True, "error_model": "numpy"}


def _refuse(*_: object) -> NoReturn:
    raise MachineError(
        "NUMBA_DISABLE_JIT is set, but the kernels are written in SIMD instructions that only "
        "exist once compiled: unset it"
    )


def _disk_cache(function: Callable[..., Any]) -> DiskCache:
    """The fingerprint covers the function, and our own code that helps to compile it."""
    return DiskCache(partial(fingerprint, cast(FunctionType, function), OPTIONS, traced, piece))


def compiled(function: _Function) -> _Function:
    """Compile on first call, release the GIL, and keep the machine code on disk if possible."""
    if numba.config.DISABLE_JIT:
        return cast(_Function, _refuse)
    dispatcher = numba.njit(**OPTIONS)(function)
    dispatcher._cache = _disk_cache(function)
    return cast(_Function, dispatcher)


@cache
def for_doubles(function: Callable[..., Any]) -> Callable[..., Any]:
    """A `compiled` function's code for arguments that are all doubles.

    A call of it skips Numba's dispatch on types, which costs more than a formula does.
    """
    if function is _refuse:
        return function
    dispatcher: Any = function
    doubles = (numba.float64,) * dispatcher.py_func.__code__.co_argcount
    return cast(Callable[..., Any], dispatcher.compile(doubles))


def is_ready(function: Callable[..., Any]) -> bool:
    """Whether some machine code for a `compiled` function is loaded, or on disk."""
    dispatcher: Any = function
    if function is _refuse:
        return True
    return bool(dispatcher.signatures) or _disk_cache(dispatcher.py_func).has_any()


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """LLVM code that is only ever linked into a caller, which optimises it and emits it anyway."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _ForLinking(Compiler):  # type: ignore[misc]
    """Numba's usual pipeline, which leaves its code `_Unfinished`."""

    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _Unfinished(target.codegen(), "piece"), *rest)


def piece(function: _Function, **options: bool) -> _Function:
    """A part of compiled code that Python cannot call. It gets no machine code of its own."""
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(pipeline_class=_ForLinking, **options, **OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A `piece` that LLVM must inline into its callers."""
    return piece(function, forceinline=True)
