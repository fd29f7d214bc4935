"""How generated kernels reach memory: pointers to blocks of doubles, read and written in lanes.

Nothing here checks bounds. `_broadcast` hands a kernel only contiguous arrays that hold one value,
or at least a block.
"""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ._lanes import CACHE_LINE_BYTES, DOUBLE, DOUBLE_BYTES, INDEX, LANES, VECTOR, WIDTH, WORD, splat

BLOCK = 64  # points that a kernel takes through each of its stages before it starts the next
_POINTER = types.CPointer(types.float64)


@intrinsic  # type: ignore[untyped-decorator]
def row(context: Any) -> Any:
    """A block on the stack, aligned so that no lanes straddle two cache lines."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        room = cgutils.alloca_once(builder, ir.DoubleType(), size=BLOCK)
        room.align = CACHE_LINE_BYTES
        return room

    return _POINTER(), lower


def _lanes_at(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), VECTOR.as_pointer())


def _load_block(builder: Any, pointer: Any) -> list[Any]:
    places = (_lanes_at(builder, pointer, WORD(i)) for i in range(0, BLOCK, WIDTH))
    return [builder.load(place, align=DOUBLE_BYTES) for place in places]


def _store_block(builder: Any, pointer: Any, lanes: list[Any]) -> None:
    for k, value in enumerate(lanes):
        builder.store(value, _lanes_at(builder, pointer, WORD(k * WIDTH)), align=DOUBLE_BYTES)


@intrinsic  # type: ignore[untyped-decorator]
def load(context: Any, pointer: Any, index: Any) -> Any:
    """The lanes of a block that start at an index."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_lanes_at(builder, *args), align=DOUBLE_BYTES)

    return LANES(pointer, types.intp), lower


@intrinsic  # type: ignore[untyped-decorator]
def store(context: Any, pointer: Any, index: Any, value: Any) -> Any:
    """Write lanes, or one double to every lane, into a block at an index."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(splat(builder, args[2]), _lanes_at(builder, *args[:2]), align=DOUBLE_BYTES)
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
def any_below_one(context: Any, values: Any) -> Any:
    """Whether any value in a block is less than 1."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        one = splat(builder, DOUBLE(1))
        tests = (builder.fcmp_ordered("<", x, one) for x in _load_block(builder, args[0]))
        bits = builder.bitcast(reduce(builder.or_, tests), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(values), lower


@intrinsic  # type: ignore[untyped-decorator]
def copy(context: Any, source: Any, target: Any) -> Any:
    """Copy one block to another."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        _store_block(builder, args[1], _load_block(builder, args[0]))
        return context.get_dummy_value()

    return types.none(source, target), lower


def _prefetch(builder: Any, pointer: Any) -> None:
    """Ask for the block after the next. It is only a hint, so it may be past the end."""
    kind = ir.FunctionType(ir.VoidType(), [pointer.type, INDEX, INDEX, INDEX])
    hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    for_reading, locality, is_data = INDEX(0), INDEX(2), INDEX(1)  # as llvm.prefetch defines them
    for line in range(2 * BLOCK, 3 * BLOCK, CACHE_LINE_BYTES // DOUBLE_BYTES):
        builder.call(hint, [builder.gep(pointer, [INDEX(line)]), for_reading, locality, is_data])


@intrinsic  # type: ignore[untyped-decorator]
def repeated(context: Any, source: Any, spare: Any) -> Any:
    """A block that is all the first value of an input."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.load(context.make_array(source)(context, builder, args[0]).data)
        _store_block(builder, args[1], [splat(builder, first)] * (BLOCK // WIDTH))
        return args[1]

    return _POINTER(source, spare), lower


@intrinsic  # type: ignore[untyped-decorator]
def block(context: Any, source: Any, start: Any, single: Any) -> Any:
    """An input's block from `start`; for an input of one value, the block that repeats it."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(source)(context, builder, args[0])
        varies = builder.icmp_signed("!=", array.nitems, WORD(1))
        own = builder.gep(array.data, [args[1]])
        with builder.if_then(varies):
            _prefetch(builder, own)
        return builder.select(varies, own, args[2])

    return _POINTER(source, types.intp, single), lower


@intrinsic  # type: ignore[untyped-decorator]
def into(context: Any, out: Any, k: Any, start: Any) -> Any:
    """The block of row k of the output, from `start`."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(out)(context, builder, args[0])
        first = builder.mul(args[1], builder.extract_value(array.shape, 1))
        pointer = builder.gep(array.data, [builder.add(first, args[2])])
        _prefetch(builder, pointer)
        return pointer

    return _POINTER(out, types.intp, types.intp), lower
