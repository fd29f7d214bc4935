"""A table of items: reading it, solving it, and writing the answers beside it."""

from ._answers import Answers, solve_items
from ._reading import Items, one_item, read_items

__all__ = ["Answers", "Items", "one_item", "read_items", "solve_items"]
