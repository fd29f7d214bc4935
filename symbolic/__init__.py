"""The paper's formulas as SymPy expressions, and their derivatives.

`T_w`, `h`, `F_R` and the other quantities are the printed model, written out in the eight input
symbols. `derive(F_R, model="untruncated")` gives one in the other model.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .._messages import InputError, MachineError
from ._names import INPUTS as _INPUTS

if TYPE_CHECKING:
    from ._derive import Derivation, derive
    from ._model import Phi, alpha, beta, phi
    from ._modelling import Model

_QUANTITIES = ("T_w", "h", "p", "mu_R", "F_R", "shortfall", "NS_R_L", "NS_R_U", "S_c")
_HOMES = {"derive": "_derive", "Derivation": "_derive", "Model": "_modelling"}
_HOMES |= dict.fromkeys(("phi", "Phi", "alpha", "beta"), "_model")

__all__ = [
    "Derivation",
    "InputError",
    "MachineError",
    "Model",
    "Phi",
    "alpha",
    "beta",
    "derive",
    "phi",
]
__all__ += _INPUTS
__all__ += _QUANTITIES


def __getattr__(name: str) -> Any:
    """Load SymPy on first use, so that `fillrate.numeric` can share `_names` without it."""
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    model = import_module("._model", __name__)
    if name in _INPUTS:
        return model.INPUT_SYMBOLS[name]
    return model.expressions("printed")[model.QUANTITIES[name]]


def __dir__() -> list[str]:
    return sorted(__all__)
