"""How compiled code reads a row of φ, Φ, α and β from the generated table of them."""

from pathlib import Path
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ._lanes import LANES, WIDTH, either_width, splat

_TABLE = Path(__file__).parents[1] / "_generated" / "loss_table.npy"
_DOUBLE, _INDEX, _WORD = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_PART = ir.VectorType(_DOUBLE, WIDTH // 2)


def _address(builder: Any) -> Any:
    name = "fillrate_loss_table"
    if name not in builder.module.globals:
        data = cgutils.make_bytearray(np.load(_TABLE).astype(float).tobytes())
        shared = cgutils.global_constant(builder.module, name, data, linkage="linkonce_odr")
        shared.align = 64
    return builder.bitcast(builder.module.globals[name], ir.IntType(8).as_pointer())


def _shuffle(builder: Any, left: Any, right: Any, order: Any) -> Any:
    order = list(order)
    return builder.shuffle_vector(
        left, right, ir.Constant(ir.VectorType(_INDEX, len(order)), order)
    )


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


@intrinsic  # type: ignore[untyped-decorator]
def table_place(context: Any, rounded: Any) -> Any:
    """The offset in bytes of the row whose number is in the low bits, as a double's bits."""

    def build(builder: Any, value: Any) -> Any:
        shift, mask = (
            splat(builder, _WORD(k)) if rounded == LANES else _WORD(k) for k in (5, 2**32 - 1)
        )
        offset = builder.and_(builder.shl(builder.bitcast(value, shift.type), shift), mask)
        return builder.bitcast(offset, value.type)

    return either_width((rounded,), build)


@intrinsic  # type: ignore[untyped-decorator]
def table_row(context: Any, place: Any) -> Any:
    """The row at a place, as four doubles or four lanes of them."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = _address(builder)

        def read(bits: Any, kind: Any, index: int) -> Any:
            row = builder.gep(start, [builder.bitcast(bits, _WORD)])
            return builder.load(
                builder.gep(builder.bitcast(row, kind.as_pointer()), [_INDEX(index)])
            )

        if place == LANES:  # reading rows and transposing is several times faster than gathering
            places = [builder.extract_element(args[0], _INDEX(k)) for k in range(WIDTH)]
            columns = []
            for part in range(4 // _PART.count):
                columns += _transposed(builder, [read(at, _PART, part) for at in places])
        else:
            columns = [read(args[0], _DOUBLE, k) for k in range(4)]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(place, 4)(place), lower
