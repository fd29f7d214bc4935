"""Choosing one option from each of many menus, for the most gain within a total cost."""

from ._choose import Choice, Menu, cheapest, efficient, fullest, steps

__all__ = ["Choice", "Menu", "cheapest", "efficient", "fullest", "steps"]
