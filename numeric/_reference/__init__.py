"""The printed formulas in mpmath, to any number of correct digits."""

from ._error_bounds import Undefined
from ._truth import exact, exact_point, nearest_doubles, reference, to_double, truth

__all__ = [
    "Undefined",
    "exact",
    "exact_point",
    "nearest_doubles",
    "reference",
    "to_double",
    "truth",
]
