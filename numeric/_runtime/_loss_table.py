"""How compiled code reads a row of φ, Φ, α and β from the generated table of them."""

from pathlib import Path
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from ._lanes import CACHE_LINE_BYTES, DOUBLE, INDEX, VECTOR, WIDTH, WORD
from ._tracing import instruction, on_bits

_TABLE = np.load(Path(__file__).parents[1] / "_generated" / "loss_table.npy").astype(float)
_COLUMNS = 4  # φ, Φ, α and β
_LOG2_ROW_BYTES = 5
_LOW_BITS = 2**32 - 1
_PART = ir.VectorType(DOUBLE, WIDTH // 2)  # as much of a row as is read at once


def _address(builder: Any) -> Any:
    """A pointer to the table's bytes, which become a constant of the module being compiled."""
    name = "fillrate_loss_table"
    if name not in builder.module.globals:
        data = cgutils.make_bytearray(_TABLE.tobytes())
        shared = cgutils.global_constant(builder.module, name, data, linkage="linkonce_odr")
        shared.align = CACHE_LINE_BYTES
    return builder.bitcast(builder.module.globals[name], ir.IntType(8).as_pointer())


def _shuffle(builder: Any, left: Any, right: Any, order: Any) -> Any:
    order = list(order)
    return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(INDEX, len(order)), order))


def _transposed(builder: Any, parts: list[Any]) -> list[Any]:
    """The columns of WIDTH parts of rows, each part WIDTH/2 long, by the cheapest shuffles."""
    joined = [
        _shuffle(builder, parts[k], parts[k + 2], range(WIDTH)) for k in range(WIDTH) if k % 4 < 2
    ]
    # Each holds the even, or the odd, columns of four rows, two rows at a time.
    mixed = [
        _shuffle(builder, a, b, (k // 2 * 2 + odd + k % 2 * WIDTH for k in range(WIDTH)))
        for odd in (0, 1)
        for a, b in zip(joined[::2], joined[1::2], strict=True)
    ]
    if WIDTH == 4:
        return mixed
    return [
        _shuffle(builder, a, b, (k // 2 * 4 + start + k % 2 for k in range(WIDTH)))
        for start in (0, 2)
        for a, b in (mixed[:2], mixed[2:])
    ]


@instruction
def table_place(builder: Any, rounded: Any) -> Any:
    """The offset in bytes of the row whose number is in the low bits, as a double's bits."""
    to_bytes = ir.IRBuilder.shl, _LOG2_ROW_BYTES
    return on_bits(builder, rounded, to_bytes, (ir.IRBuilder.and_, _LOW_BITS))


@instruction
def table_row(builder: Any, place: Any) -> list[Any]:
    """The row at a place, as four doubles or four lanes of them."""
    start = _address(builder)

    def read(bits: Any, kind: Any, index: int) -> Any:
        row = builder.gep(start, [builder.bitcast(bits, WORD)])
        return builder.load(builder.gep(builder.bitcast(row, kind.as_pointer()), [INDEX(index)]))

    if place.type != VECTOR:
        return [read(place, DOUBLE, k) for k in range(_COLUMNS)]
    # Reading rows and transposing them is several times faster than gathering.
    places = [builder.extract_element(place, INDEX(k)) for k in range(WIDTH)]
    parts = ([read(at, _PART, part) for at in places] for part in range(_COLUMNS // _PART.count))
    return [column for part in parts for column in _transposed(builder, part)]
