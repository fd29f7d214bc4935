"""Why some code missed: the cause, the place, the line to blame, and advice that was tried."""

from ._blame import losses
from ._causes import (
    FULL_DIGITS,
    GRAVEST_FIRST,
    MANY_ULPS,
    Cause,
    Causes,
    causes,
    digits_shown,
    other_model,
)
from ._location import locate
from ._remedies import Remedy, remedies

__all__ = [
    "FULL_DIGITS",
    "GRAVEST_FIRST",
    "MANY_ULPS",
    "Cause",
    "Causes",
    "Remedy",
    "causes",
    "digits_shown",
    "locate",
    "losses",
    "other_model",
    "remedies",
]
