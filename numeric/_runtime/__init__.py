"""What generated kernels run on: compilation and its cache, SIMD lanes, and broadcasting."""

from . import _tracing as lanes
from ._blocks import BLOCK, advance, any_below_one, block, copy, into, load, repeated, row, store
from ._broadcast import common_shape, evaluate
from ._compile import compiled, for_doubles, inlined, is_ready, piece
from ._loss_table import table_place, table_row
from ._tracing import as_exponent, constant, fma, select, traced
from ._user_kernels import Code, Kernel, code_for, kernel, kernel_of

__all__ = [
    "BLOCK",
    "Code",
    "Kernel",
    "advance",
    "any_below_one",
    "as_exponent",
    "block",
    "code_for",
    "common_shape",
    "compiled",
    "constant",
    "copy",
    "evaluate",
    "fma",
    "for_doubles",
    "inlined",
    "into",
    "is_ready",
    "kernel",
    "kernel_of",
    "lanes",
    "load",
    "piece",
    "repeated",
    "row",
    "select",
    "store",
    "table_place",
    "table_row",
    "traced",
]
