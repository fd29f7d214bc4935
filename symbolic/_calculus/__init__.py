"""Derivatives of the model, and the forms of them that do not cancel.

Four classes take derivatives, for different readers:

- `Calculus` is the chain rule over any named quantities.
- `StageCalculus` knows the paper's model as two stages, and answers in their `Partial`s.
- `MeansCalculus` also writes a user's differences of loss functions as window means, for proofs.
- `CodeCalculus` does that too, and guards against underflow, for generated code.

`stable` holds the cancellation-free form of each partial, and `worked` arranges a derivative
for a person to read.
"""

from . import _stable as stable
from ._chain_rule import Calculus, G, Local, symbols_in
from ._complements import MeansCalculus
from ._direction import Direction
from ._for_code import CodeCalculus
from ._for_reading import PAPERS, Worked, worked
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
from ._stages import ALSO_POSITIVE, D, StageCalculus, complemented
from ._tails import MILLS_FROM, mills
from ._window_mean import Mean, Rest, Window

__all__ = [
    "ALSO_POSITIVE",
    "MILLS_FROM",
    "PAPERS",
    "PARTIALS",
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
    "losses_written_out",
    "mills",
    "q",
    "stable",
    "symbols_in",
    "worked",
]
