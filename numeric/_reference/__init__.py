"""The printed formulas in mpmath, to any number of correct digits."""

from ._doubles import exact_point, nearest_doubles, to_double
from ._error_bounds import Undefined
from ._reference import exact, reference
from ._truth import truth

__all__ = [
    "Undefined",
    "exact",
    "exact_point",
    "nearest_doubles",
    "reference",
    "to_double",
    "truth",
]
