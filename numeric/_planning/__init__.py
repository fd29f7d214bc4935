"""Policies for many items: each on its own, as it stands today, or all on one investment."""

from ._allocate import ALLOTTED, Allotment, Plan, allocate, allocate_rows
from ._evaluate import AGAINST_TARGETS, MEASURES, evaluate_rows
from ._exchange import Point
from ._model import usable_optimum
from ._rows import Columns, in_order, items_of
from ._solve import OCCASIONAL, column_names, solve, solve_rows

__all__ = [
    "AGAINST_TARGETS",
    "ALLOTTED",
    "MEASURES",
    "OCCASIONAL",
    "Allotment",
    "Columns",
    "Plan",
    "Point",
    "allocate",
    "allocate_rows",
    "column_names",
    "evaluate_rows",
    "in_order",
    "items_of",
    "solve",
    "solve_rows",
    "usable_optimum",
]
