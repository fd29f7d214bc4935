"""What generated kernels run on: compilation and its cache, SIMD lanes, and broadcasting."""

from ._blocks import BLOCK, advance, any_below_one, block, copy, into, load, repeated, row, store
from ._broadcast import common_shape, evaluate
from ._compile import compiled, inlined
from ._lanes import as_exponent, fma, select
from ._loss_table import table_place, table_row
from ._user_kernels import Kernel, kernel

__all__ = [
    "BLOCK",
    "Kernel",
    "advance",
    "any_below_one",
    "as_exponent",
    "block",
    "common_shape",
    "compiled",
    "copy",
    "evaluate",
    "fma",
    "inlined",
    "into",
    "kernel",
    "load",
    "repeated",
    "row",
    "select",
    "store",
    "table_place",
    "table_row",
]
