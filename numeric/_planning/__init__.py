"""Policies for many items: each on its own, as it stands today, or all on one investment."""

from ._allocate import ALLOTTED, allocate, allocate_rows
from ._evaluate import AGAINST_TARGETS, MEASURES, evaluate_rows
from ._messages import RowNote, RowWarning, sentences
from ._model import usable_optimum
from ._plan import Allotment, EqualTarget, Plan, Point
from ._rows import VARIATION, Columns
from ._solve import OCCASIONAL, Solved, column_names, solve, solve_rows

__all__ = [
    "AGAINST_TARGETS",
    "ALLOTTED",
    "MEASURES",
    "OCCASIONAL",
    "VARIATION",
    "Allotment",
    "Columns",
    "EqualTarget",
    "Plan",
    "Point",
    "RowNote",
    "RowWarning",
    "Solved",
    "allocate",
    "allocate_rows",
    "column_names",
    "evaluate_rows",
    "sentences",
    "solve",
    "solve_rows",
    "usable_optimum",
]
