"""What each numeric argument may be, and the paper's test problems."""

from ..._messages import InputError
from ._problems import TABLE_1, problem
from ._rules import (
    LARGEST,
    RULES,
    SHIPMENTS,
    SMALLEST,
    Floats,
    checked,
    floats,
    goal,
    input_values,
    rule,
    single,
    whole,
)

__all__ = [
    "LARGEST",
    "RULES",
    "SHIPMENTS",
    "SMALLEST",
    "TABLE_1",
    "Floats",
    "InputError",
    "checked",
    "floats",
    "goal",
    "input_values",
    "problem",
    "rule",
    "single",
    "whole",
]
