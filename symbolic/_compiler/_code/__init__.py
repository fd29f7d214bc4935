"""Straight-line code as data: its steps, their order, and how each language spells them."""

from ._inputs import FIXED_INPUTS, PRINTED, in_code
from ._operations import IsNan, as_fraction, at_least, at_most, defined, select
from ._printer import C99, NUMBA, NUMPY, listed, python_body, spell
from ._schedule import scheduled
from ._steps import Group, Program, Role, Routine, Step, inputs_to

__all__ = [
    "C99",
    "FIXED_INPUTS",
    "NUMBA",
    "NUMPY",
    "PRINTED",
    "Group",
    "IsNan",
    "Program",
    "Role",
    "Routine",
    "Step",
    "as_fraction",
    "at_least",
    "at_most",
    "defined",
    "in_code",
    "inputs_to",
    "listed",
    "python_body",
    "scheduled",
    "select",
    "spell",
]
