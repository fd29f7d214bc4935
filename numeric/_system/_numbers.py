"""One system gives Python scalars and an array of them gives arrays. These types say which."""

from typing import Any

import numpy as np
from typing_extensions import TypeVar

from .._inputs import Floats

Scalar = float | np.floating[Any] | np.integer[Any]
# `float` or `Floats`. The default lets a bare `System` or `Policy` stand for either.
Number = TypeVar("Number", bound=float | Floats, default=Any, covariant=True)


def scalar_if_single(array: Any) -> Any:
    """A NumPy value with no axes as the Python scalar that it holds; anything else unchanged."""
    return array.item() if np.ndim(array) == 0 and hasattr(array, "item") else array
