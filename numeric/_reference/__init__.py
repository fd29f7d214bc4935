"""The printed formulas in mpmath, to any number of correct digits."""

from ._error_bounds import Undefined, Unsettled
from ._truth import exact, reference, truth

__all__ = ["Undefined", "Unsettled", "exact", "reference", "truth"]
