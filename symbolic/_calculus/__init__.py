"""Derivatives of the model, and the forms of them that do not cancel."""

from . import _stable as stable
from ._chain_rule import Calculus, Direction, G, Local
from ._complements import MeansCalculus
from ._differences import Mean, Rest, Window
from ._for_code import CodeCalculus
from ._stages import (
    ALSO_POSITIVE,
    PARTIALS,
    RATIO,
    RETAILER,
    SCALED,
    WAREHOUSE,
    B,
    D,
    Partial,
    Stage,
    StageCalculus,
    complemented,
    log_ratio,
    q,
)
from ._tails import FAR, mills
from ._worked import PAPERS, Worked, at_join, worked

__all__ = [
    "ALSO_POSITIVE",
    "FAR",
    "PAPERS",
    "PARTIALS",
    "RATIO",
    "RETAILER",
    "SCALED",
    "WAREHOUSE",
    "B",
    "Calculus",
    "CodeCalculus",
    "D",
    "Direction",
    "G",
    "Local",
    "Mean",
    "MeansCalculus",
    "Partial",
    "Rest",
    "Stage",
    "StageCalculus",
    "Window",
    "Worked",
    "at_join",
    "complemented",
    "log_ratio",
    "mills",
    "q",
    "stable",
    "worked",
]
