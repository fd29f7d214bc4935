"""Caches of an object's own methods that end with it."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeVar, cast
from weakref import proxy

_Method = TypeVar("_Method", bound=Callable[..., Any])


def remembering(method: _Method, size: int | None) -> _Method:
    """It holds its object weakly, or large tables would wait for the collector of cycles."""
    bound: Any = method
    return cast(_Method, lru_cache(size)(partial(bound.__func__, proxy(bound.__self__))))
