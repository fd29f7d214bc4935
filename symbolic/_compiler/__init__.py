"""From an expression to straight-line code in Numba, NumPy or C."""

from ._code import C99, NUMPY, Routine, Step, in_code, listed, python_body, spell
from ._losses import losses, scaled_losses
from ._numba_source import kernel_source
from ._program import program
from ._shipped_kernels import outputs, sensitivities, sources
from ._tabulated import loss_table

__all__ = [
    "C99",
    "NUMPY",
    "Routine",
    "Step",
    "in_code",
    "kernel_source",
    "listed",
    "loss_table",
    "losses",
    "outputs",
    "program",
    "python_body",
    "scaled_losses",
    "sensitivities",
    "sources",
    "spell",
]
