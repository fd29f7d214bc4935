"""From an expression to straight-line code in Numba, NumPy or C.

`program` is the way in. It takes the paper's quantities from `_stages` and all other arithmetic
from `_lowering`, and both of those call on `_losses`. The result is data, in the terms of `_code`,
which `_numba` or an exporter then writes as source.
"""

from ._code import C99, NUMPY, Routine, Step, in_code, listed, python_body, spell
from ._losses import loss_table, losses, scaled_losses
from ._numba import kernel_source
from ._program import program
from ._shipped_kernels import outputs, sensitivities, sources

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
