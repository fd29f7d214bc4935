"""The multiple-choice knapsack problem: one option from each of many menus, within a total cost."""

from ._choose import Choice, maximize_benefit, minimize_cost
from ._menus import Menu, efficient, hull_steps

__all__ = ["Choice", "Menu", "efficient", "hull_steps", "maximize_benefit", "minimize_cost"]
