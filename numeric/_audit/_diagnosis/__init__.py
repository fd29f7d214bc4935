"""Why some code missed: the cause, the line to blame, and advice that was tried."""

from ._blame import losses
from ._causes import Causes, causes, displayed, other
from ._remedies import excusing, kernel_tolerance, remedies

__all__ = [
    "Causes",
    "causes",
    "displayed",
    "excusing",
    "kernel_tolerance",
    "losses",
    "other",
    "remedies",
]
