"""From an expression to straight-line code in Numba, NumPy or C."""

from ._catalogue import sources
from ._code import C99, NUMPY, Routine, Step, listed, python_body, spell
from ._losses import losses, scaled_losses
from ._numba_source import kernel_source
from ._program import program

__all__ = [
    "C99",
    "NUMPY",
    "Routine",
    "Step",
    "kernel_source",
    "listed",
    "losses",
    "program",
    "python_body",
    "scaled_losses",
    "sources",
    "spell",
]
