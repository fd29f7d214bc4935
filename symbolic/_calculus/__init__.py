"""Derivatives of the model, and the forms of them that do not cancel."""

from . import _stable as stable
from ._chain_rule import Calculus, Direction, G
from ._stages import (
    PARTIALS,
    RATIO,
    RETAILER,
    SCALED,
    WAREHOUSE,
    D,
    Partial,
    Stage,
    StageCalculus,
    complemented,
    log_ratio,
)
from ._worked import PAPERS, Worked, at_join, worked

__all__ = [
    "PAPERS",
    "PARTIALS",
    "RATIO",
    "RETAILER",
    "SCALED",
    "WAREHOUSE",
    "Calculus",
    "D",
    "Direction",
    "G",
    "Partial",
    "Stage",
    "StageCalculus",
    "Worked",
    "at_join",
    "complemented",
    "log_ratio",
    "stable",
    "worked",
]
