"""Advice on misses from rounding. Each remedy is tried on those very points before it is given."""

from dataclasses import replace

import numpy as np

from ...._messages import InputError
from .. import _subjects
from .._measured import CONTRACT, Measured
from .._subjects import Subject

_NEGLIGIBLE = 1e-9  # the largest absolute error that we would suggest excusing


def kernel_tolerance(failing: Measured) -> float:
    return float(f"{max(failing.bar.tolerance, CONTRACT) / 2:.0e}")


def excusing(failing: Measured) -> float:
    """The least power of ten, from 1e-15 up, that is no less than any of the errors."""
    return float(10 ** np.ceil(np.log10(max(failing.gaps.max(), 1e-15))))


def _mends(subject: Subject | None, failing: Measured) -> bool:
    try:
        return (
            subject is not None
            and not replace(failing, outcomes=subject(failing.points)).missed.any()
        )
    except InputError:
        return False


def remedies(failing: Measured) -> tuple[str, ...]:
    expr, model, found = failing.bar.expr, failing.bar.model, []
    if _mends(stable := _subjects.exported(expr, model), failing):
        found.append("export")
    elif stable and _mends(
        _subjects.with_tolerance(expr, model, kernel_tolerance(failing)), failing
    ):
        found.append("tolerance")
    return (*found, "absolute") if excusing(failing) <= _NEGLIGIBLE else tuple(found)
