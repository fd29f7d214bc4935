"""Policies for many items at once."""

from ._solve import column_names, solve

__all__ = ["column_names", "solve"]
