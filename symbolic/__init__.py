"""The paper's formulas as SymPy expressions, their derivatives, and models of your own.

`derive` differentiates an expression, and `Model` reads a model from its text. `phi`, `Phi`,
`alpha` and `beta` are the normal distribution's functions in which the formulas are written.
Importing this package does not load SymPy; using one of these names does.

The eight inputs are SymPy symbols. The safety stocks are real, and the others are positive.

============  ==================================================================================
Input         Meaning
============  ==================================================================================
``S_w``       The warehouse's safety stock, in units.
``S_R``       Each retailer's safety stock, in units.
``N``         The number of retailers.
``lam``       λ, the demand rate at each retailer, in units per unit of time.
``L_R``       The lead time from the warehouse to a retailer, in the time unit of λ.
``L_w``       The lead time from the supplier to the warehouse, in the time unit of λ.
``Q_R``       A retailer's order quantity, in units.
``Q_w``       The warehouse's order quantity, in units.
============  ==================================================================================

The quantities are those of the printed model, each written out as an expression in the inputs.
``derive(F_R)`` displays one compactly, and ``derive(F_R, model="untruncated")`` gives it in
another model.

==============  ================================================================================
Quantity        Meaning
==============  ================================================================================
``T_w``         The mean delay at the warehouse, (A3), in the time unit of λ.
``h``           The warehouse's stock-out probability times Q_w/σ_w, (A5).
``p``           The warehouse's stock-out probability, σ_w h/Q_w.
``mu_R``        μ_R = λ(L_R + T_w), a retailer's mean demand in its lead time and the delay.
``F_R``         The fill rate, (A1): the share of demand that retailers meet at once from stock.
``shortfall``   1 − F_R.
``NS_R_U``      The top of the policy band, (9), as a value of N S_R.
``NS_R_L``      The bottom of the policy band, (10), as a value of N S_R.
``S_c``         The critical budget −(Q_w + N Q_R)/2, (12), in units.
==============  ================================================================================

Examples
--------
>>> from fillrate.symbolic import S_c, S_w, T_w, derive
>>> S_c
-N*Q_R/2 - Q_w/2
>>> print(derive(T_w, S_w))
dT_w/dS_w = -p/(N*lam)
...
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .._messages import InputError, MachineError
from ._names import INPUTS as _INPUTS

# These are for type checkers and editors. At run time `__getattr__` supplies the same names.
if TYPE_CHECKING:
    from sympy import Expr

    from ._derive import Derivation, derive
    from ._model import L_R, Q_R, S_R, L_w, N, Phi, Q_w, S_w, alpha, beta, lam, phi
    from ._modelling import Model

    T_w: Expr
    h: Expr
    p: Expr
    mu_R: Expr
    F_R: Expr
    shortfall: Expr
    NS_R_U: Expr
    NS_R_L: Expr
    S_c: Expr

__all__ = [
    "F_R",
    "L_R",
    "NS_R_L",
    "NS_R_U",
    "Q_R",
    "S_R",
    "Derivation",
    "InputError",
    "L_w",
    "MachineError",
    "Model",
    "N",
    "Phi",
    "Q_w",
    "S_c",
    "S_w",
    "T_w",
    "alpha",
    "beta",
    "derive",
    "h",
    "lam",
    "mu_R",
    "p",
    "phi",
    "shortfall",
]

_MODULE_OF = {"derive": "._derive", "Derivation": "._derive", "Model": "._modelling"}
_MODULE_OF |= dict.fromkeys(("phi", "Phi", "alpha", "beta", *_INPUTS), "._model")


def __getattr__(name: str) -> object:
    """Load SymPy on first use, so that `fillrate.numeric` can share `_names` without it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name in _MODULE_OF:
        return getattr(import_module(_MODULE_OF[name], __name__), name)
    model = import_module("._model", __name__)
    return model.expressions("printed")[model.QUANTITIES[name]]


def __dir__() -> list[str]:
    return sorted(__all__)
