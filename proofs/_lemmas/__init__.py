"""The proofs, as data for the core to check.

Each file builds on those before it in this order: `_normal`, `_window`, `_theory`, `_formulas`,
`_stages`, `_stationary`, `_clipped`, `_budget`, `_unimodal`, `_deterministic`, `_library`.
"""

from . import _budget as budget
from . import _clipped as clipped
from . import _deterministic as deterministic
from . import _formulas as formulas
from . import _library as library
from . import _stationary as stationary
from ._stages import delay_slope, mean_rises, mean_side, monotone, stock_out_falls
from ._theory import HALF, Theory, theory
from ._unimodal import one_peak

__all__ = [
    "HALF",
    "Theory",
    "budget",
    "clipped",
    "delay_slope",
    "deterministic",
    "formulas",
    "library",
    "mean_rises",
    "mean_side",
    "monotone",
    "one_peak",
    "stationary",
    "stock_out_falls",
    "theory",
]
