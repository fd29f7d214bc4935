"""How generated kernels reach memory: pointers to blocks of doubles, read and written in lanes.

Nothing here checks bounds. `_broadcast` hands a kernel only contiguous arrays that hold one value,
or at least a block.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ._compile import inlined
from ._lanes import LANES, MASK, VECTOR, WIDTH, splat

BLOCK = 64
_POINTER = types.CPointer(types.float64)


@intrinsic  # type: ignore[untyped-decorator]
def row(context: Any) -> Any:
    """A block on the stack, aligned so that no lanes straddle two cache lines."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        room = cgutils.alloca_once(builder, ir.DoubleType(), size=BLOCK)
        room.align = 64
        return room

    return _POINTER(), lower


@intrinsic  # type: ignore[untyped-decorator]
def _at(context: Any, array: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])

    return _POINTER(array, types.intp), lower


def _lanes_at(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), VECTOR.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def load(context: Any, pointer: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_lanes_at(builder, *args), align=8)

    return LANES(pointer, types.intp), lower


@intrinsic  # type: ignore[untyped-decorator]
def store(context: Any, pointer: Any, index: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(splat(builder, args[2]), _lanes_at(builder, *args[:2]), align=8)
        return context.get_dummy_value()

    return types.none(pointer, types.intp, value), lower


@intrinsic  # type: ignore[untyped-decorator]
def advance(context: Any, index: Any) -> Any:
    """`index + WIDTH`, hidden from LLVM, which would unroll the loop and spill its registers."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = args[0].type
        moved = builder.add(args[0], word(WIDTH))
        return builder.asm(ir.FunctionType(word, [word]), "", "=r,0", [moved], side_effect=False)

    return types.intp(types.intp), lower


@intrinsic  # type: ignore[untyped-decorator]
def _anywhere(context: Any, condition: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(args[0], ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(MASK), lower


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(context: Any, pointer: Any) -> Any:
    """Ask for a block ahead of its use. It is only a hint, so the address may be past the end."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [args[0].type, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for line in range(0, BLOCK, 8):
            builder.call(hint, [builder.gep(args[0], [word(line)]), word(0), word(2), word(1)])
        return context.get_dummy_value()

    return types.none(pointer), lower


@inlined
def repeated(source: Any, spare: Any) -> Any:
    """A block that is all the first value of an input."""
    for i in range(0, BLOCK, WIDTH):
        store(spare, i, source[0])
    return spare


@inlined
def block(source: Any, start: int, single: Any) -> Any:
    """An input's block from `start`; for an input of one value, the block that repeats it."""
    if source.size == 1:
        return single
    _prefetch(_at(source, start + 2 * BLOCK))
    return _at(source, start)


@inlined
def into(out: Any, k: int, start: int) -> Any:
    _prefetch(_at(out, k * out.shape[1] + start + 2 * BLOCK))
    return _at(out, k * out.shape[1] + start)


@inlined
def copy(source: Any, target: Any) -> None:
    for i in range(0, BLOCK, WIDTH):
        store(target, i, load(source, i))


@inlined
def any_below_one(values: Any) -> Any:
    found = load(values, 0) < 1.0
    for i in range(WIDTH, BLOCK, WIDTH):
        found = found | (load(values, i) < 1.0)
    return _anywhere(found)
