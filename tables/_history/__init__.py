"""A demand history, as the mean and the deviation of each item's demand in a period.

A history is *long*, with a row for each date, or *wide*, with a column for each period. Both are
read into `Entries`. A *series* is the entries of one item at one location.
"""

from ._demand import with_own_history
from ._finding import HistoryOptions, read_history
from ._joining import with_history

__all__ = ["HistoryOptions", "read_history", "with_history", "with_own_history"]
