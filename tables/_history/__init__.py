"""A demand history, as the mean and the deviation of each item's demand in a period."""

from ._demand import with_own_history
from ._finding import Asked, entries_of
from ._joining import with_history

__all__ = ["Asked", "entries_of", "with_history", "with_own_history"]
