"""The printed formulas in mpmath, to any number of correct digits."""

from ._truth import exact, reference, truth

__all__ = ["exact", "reference", "truth"]
