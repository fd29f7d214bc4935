"""Derivatives of the model, and the forms of them that do not cancel.

Four classes take derivatives, for different readers:

- `Calculus` is the chain rule over any named quantities.
- `StageCalculus` knows the paper's model as two stages, and answers in their `Partial`s.
- `MeansCalculus` also writes a user's differences of loss functions as window means, for proofs.
- `CodeCalculus` does that too, and guards against underflow, for generated code.

`stable` holds the cancellation-free form of each partial, and `derivative_steps` arranges a
derivative for a person to read.
"""

from . import _stable as stable
from ._chain_rule import Calculus, G, Local, symbols_in
from ._complements import MeansCalculus
from ._direction import Direction
from ._for_code import CodeCalculus
from ._for_reading import APPENDIX_QUANTITIES, DerivativeSteps, derivative_steps
from ._joins import at_join
from ._partials import (
    PARTIALS,
    RETAILER,
    SCALED_FAMILIES,
    SLOPE_FAMILIES,
    STOCK_SLOPE,
    VARIANCE_SLOPE,
    WAREHOUSE,
    B,
    Partial,
    Stage,
    log_ratio,
    q,
)
from ._stable import losses_written_out
from ._stages import POSITIVE_STAND_INS, D, StageCalculus, complemented
from ._tails import MILLS_FROM, mills
from ._window_mean import Mean, Rest, Window

__all__ = [
    "APPENDIX_QUANTITIES",
    "MILLS_FROM",
    "PARTIALS",
    "POSITIVE_STAND_INS",
    "RETAILER",
    "SCALED_FAMILIES",
    "SLOPE_FAMILIES",
    "STOCK_SLOPE",
    "VARIANCE_SLOPE",
    "WAREHOUSE",
    "B",
    "Calculus",
    "CodeCalculus",
    "D",
    "DerivativeSteps",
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
    "at_join",
    "complemented",
    "derivative_steps",
    "log_ratio",
    "losses_written_out",
    "mills",
    "q",
    "stable",
    "symbols_in",
]
