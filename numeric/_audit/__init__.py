"""Measure an implementation of the model against the high-precision reference."""

from . import _subjects as subjects
from . import _suite as suite
from ._measured import CONTRACT, UNDERFLOW, Criterion, Measured, U
from ._points import limits, sample
from ._report import Audit, Loss, Region, Sample, Stretch, as_record, headline, verdict
from ._run import audit, audit_points
from ._subjects import arguments, ours
from ._suite import figure
from ._truths import truths

__all__ = [
    "CONTRACT",
    "UNDERFLOW",
    "Audit",
    "Criterion",
    "Loss",
    "Measured",
    "Region",
    "Sample",
    "Stretch",
    "U",
    "arguments",
    "as_record",
    "audit",
    "audit_points",
    "figure",
    "headline",
    "limits",
    "ours",
    "sample",
    "subjects",
    "suite",
    "truths",
    "verdict",
]
