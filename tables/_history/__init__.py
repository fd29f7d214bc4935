"""A demand history, as the mean and the deviation of each item's demand in a period."""

from ._demand import Asked, entries_of, with_history, with_own_history

__all__ = ["Asked", "entries_of", "with_history", "with_own_history"]
