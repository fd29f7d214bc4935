"""The model as numbers: fast kernels, a high-precision reference, an audit, and the real system.

Importing this package does not import SymPy; `kernel`, `reference` and `audit` do when used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..symbolic._names import InputError
from ._planning import solve
from ._real import Performance, RealPolicy, RealSystem, Simulation
from ._runtime import Kernel, kernel
from ._system import Policy, Sensitivity, System

if TYPE_CHECKING:
    from ._audit import Audit, audit
    from ._reference import reference

__all__ = [
    "Audit",
    "InputError",
    "Kernel",
    "Performance",
    "Policy",
    "RealPolicy",
    "RealSystem",
    "Sensitivity",
    "Simulation",
    "System",
    "audit",
    "kernel",
    "reference",
    "solve",
]
_LAZY = {"Audit": "._audit", "audit": "._audit", "reference": "._reference"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
