"""A digest of functions as they are in memory, with everything that they read.

Machine code is stored under this digest. The files on disk cannot serve: an upgrade may have
replaced them since they were imported.
"""

import hashlib
from collections.abc import Iterator, Mapping
from enum import Enum
from functools import partial
from types import CodeType, FunctionType, ModuleType

import numpy as np
from llvmlite import ir

_PACKAGE = __name__.partition(".")[0]
_PRINTED_IN_FULL = (bool, int, float, complex, str, bytes, Enum, np.generic, np.dtype, range)


def _is_ours(module_name: str | None) -> bool:
    """Whether a module is the package's, or a user's kernel. Libraries count by their version."""
    return (module_name or "").startswith(_PACKAGE)


def _full_name(value: type | FunctionType) -> str:
    return f"{value.__module__}.{value.__qualname__}"


def _names_in(code: CodeType) -> set[str]:
    """The globals and attributes that code names, in its inner functions too."""
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


def _read_from(namespace: Mapping[str, object], names: set[str]) -> dict[str, object]:
    """What those names find in a namespace, and as attributes of the modules among them."""
    found = {name: namespace[name] for name in sorted(names & namespace.keys())}
    modules = [value for value in found.values() if isinstance(value, ModuleType)]
    for module in modules:
        if _is_ours(module.__name__):
            attributes = sorted(names & vars(module).keys())
            found |= {f"{module.__name__}.{name}": getattr(module, name) for name in attributes}
    return found


def _parts_of_function(function: FunctionType) -> list[object]:
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    globals_read = _read_from(function.__globals__, _names_in(function.__code__))
    defaults = function.__defaults__, function.__kwdefaults__
    return [_full_name(function), function.__code__, defaults, closure, globals_read]


def _parts_of_code(code: CodeType) -> list[object]:
    """All but the file's name and the line numbers."""
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_freevars
    return [code.co_code, code.co_exceptiontable, code.co_consts, code.co_names, arguments]


def _parts_of_class(kind: type) -> list[object]:
    members = {
        name: member
        for name, member in vars(kind).items()
        if isinstance(member, FunctionType | property) or not name.startswith("__")
    }
    return [_full_name(kind), kind.__bases__, members]


def _parts(value: object) -> list[object]:
    """The values that together determine this one."""
    match value:
        case tuple() | list():
            return [type(value), *value]
        case dict():
            return list(value.items())
        case set() | frozenset():
            return sorted(value, key=repr)
        case np.ndarray():
            return [value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()]
        case CodeType():
            return _parts_of_code(value)
        case FunctionType():
            return _parts_of_function(value) if _is_ours(value.__module__) else [_full_name(value)]
        case type():
            return _parts_of_class(value) if _is_ours(value.__module__) else [_full_name(value)]
        case partial():
            return [value.func, value.args, value.keywords]
        case property():
            return [value.fget]
        case ModuleType():
            return [value.__name__]
        case ir.Type() | ir.Constant():
            return [str(value)]
    if isinstance(function := getattr(value, "__wrapped__", None), FunctionType):
        # Numba's decorators, whose options decide how the function is compiled.
        return [getattr(value, "targetoptions", None), *_parts_of_function(function)]
    if _is_ours(type(value).__module__):
        return [type(value), getattr(value, "__dict__", None)]
    return [type(value), getattr(value, "__name__", None)]


def _words(value: object, seen: dict[int, tuple[int, object]]) -> Iterator[str]:
    """A value as text. A function or a class is spelt out once, and after that is a number."""
    if value is None or isinstance(value, _PRINTED_IN_FULL):
        yield repr(value)
    elif id(value) in seen:
        yield f"#{seen[id(value)][0]}"
    else:
        if callable(value):
            seen[id(value)] = len(seen), value  # kept alive, so that its id is not used again
        yield "("
        for part in _parts(value):
            yield from _words(part, seen)
        yield ")"


def fingerprint(function: FunctionType, *others: object) -> str:
    """A digest, in hexadecimal, that changes if the function or the others could act otherwise."""
    words = _words([_parts_of_function(function), *others], {})
    return hashlib.sha256(" ".join(words).encode()).hexdigest()
