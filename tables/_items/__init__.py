"""A table of items: reading it, working on it, and writing the answers beside it.

`read_items` opens the files (`_opening`), settles which column and row holds what (`_structure`),
and then gives each row its values or its first fault (`_rows`).
"""

from ._answers import Answers
from ._operations import allocate_items, evaluate_items, solve_items
from ._reading import Items, checked_defaults, one_item, read_items
from ._units import plural

__all__ = [
    "Answers",
    "Items",
    "allocate_items",
    "checked_defaults",
    "evaluate_items",
    "one_item",
    "plural",
    "read_items",
    "solve_items",
]
