"""A cache for one object's method, which is freed with the object."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeVar, cast
from weakref import proxy

_Method = TypeVar("_Method", bound=Callable[..., Any])


def cached_method(method: _Method, size: int | None) -> _Method:
    """A bound method that keeps its last `size` results, or all of them if `size` is None.

    The cache holds the object weakly. A strong reference would make a cycle, and the object's large
    tables would then stay in memory until the garbage collector ran.
    """
    bound: Any = method
    return cast(_Method, lru_cache(size)(partial(bound.__func__, proxy(bound.__self__))))
