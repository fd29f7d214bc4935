"""Advice on misses from rounding. Each remedy is tried on those very points before it is given."""

from dataclasses import replace
from enum import StrEnum

import numpy as np

from ...._messages import InputError
from .. import _subjects
from .._measured import CONTRACT, Measured
from .._subjects import Subject

_NEGLIGIBLE = 1e-9  # the largest absolute error that we would suggest excusing


class Remedy(StrEnum):
    EXPORT = "export"  # our exported Python code
    TOLERANCE = "tolerance"  # a kernel with a tolerance
    ABSOLUTE = "absolute"  # an absolute allowance


def _kernel_tolerance(failing: Measured) -> float:
    """Half of the audit's tolerance, to one digit."""
    return float(f"{max(failing.criterion.tolerance, CONTRACT) / 2:.0e}")


def _least_allowance(failing: Measured) -> float:
    """The least power of ten, from 1e-15 up, that is no less than any of the errors."""
    return float(10 ** np.ceil(np.log10(max(failing.absolute_errors.max(), 1e-15))))


def _mends(subject: Subject, failing: Measured) -> bool:
    try:
        return not replace(failing, outcomes=subject(failing.points)).missed.any()
    except InputError:
        return False


def remedies(failing: Measured) -> dict[Remedy, float | None]:
    """Those that mend every one of these misses, each with its setting if it has one."""
    expr, model = failing.criterion.expr, failing.criterion.model
    found: dict[Remedy, float | None] = {}
    if (exported := _subjects.exported(expr, model)) is not None:
        tolerance = _kernel_tolerance(failing)
        if _mends(exported, failing):
            found[Remedy.EXPORT] = None
        elif _mends(_subjects.with_tolerance(expr, model, tolerance), failing):
            found[Remedy.TOLERANCE] = tolerance
    if (allowance := _least_allowance(failing)) <= _NEGLIGIBLE:
        found[Remedy.ABSOLUTE] = allowance
    return found
