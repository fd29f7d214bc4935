"""A Numba type for several doubles at once, so that one generated function serves a point or a run.

Each operation on `Lanes` is one LLVM vector instruction, which LLVM splits over whatever registers
the processor has. SIMD is therefore certain, not left to the loop vectoriser.
"""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# One register with AVX-512 or AVX2. Numba's cache of machine code is keyed by these same features.
_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
WIDTH = 8 if "+avx512f" in _FEATURES.split(",") else 4
_DOUBLE, _INDEX = ir.DoubleType(), ir.IntType(32)
VECTOR = ir.VectorType(_DOUBLE, WIDTH)


class Lanes(types.Type):  # type: ignore[misc]
    """WIDTH doubles, or WIDTH truth values."""


LANES, MASK = Lanes("fillrate_lanes"), Lanes("fillrate_mask")


@register_model(Lanes)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Lanes) -> None:
        stored = VECTOR if kind == LANES else ir.VectorType(ir.IntType(1), WIDTH)
        super().__init__(manager, kind, stored)


def splat(builder: Any, value: Any) -> Any:
    """A vector as it is; a scalar in every lane."""
    if isinstance(value.type, ir.VectorType):
        return value
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), None)
    first = builder.insert_element(empty, value, _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INDEX, WIDTH), None))


def _call(builder: Any, name: str, args: Sequence[Any]) -> Any:
    kind = args[0].type
    if name.startswith("llvm."):
        name += f".v{WIDTH}f64" if kind == VECTOR else ".f64"
    signature = ir.FunctionType(kind, [kind] * len(args))
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), args)


def _define(
    function: Any, arity: int, build: Callable[..., Any], takes: Lanes = LANES, gives: Lanes = LANES
) -> None:
    """Extend a Python function to lanes, with scalars allowed beside them."""
    scalar = types.float64 if takes == LANES else types.boolean
    accepted = [kinds for kinds in product((takes, scalar), repeat=arity) if takes in kinds]

    def typer(*kinds: Any) -> Lanes | None:
        return gives if kinds in accepted else None

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return build(builder, *(splat(builder, arg) for arg in args))

    type_callable(function)(lambda _: (lambda x: typer(x), lambda x, y: typer(x, y))[arity - 1])
    for kinds in product((Lanes, type(scalar)), repeat=arity):
        if Lanes in kinds:
            lower_builtin(function, *kinds)(lower)


def _lane_by_lane(name: str) -> Callable[..., Any]:
    """libm's function. Only users' own expressions need these; the model's kernels do not."""

    def build(builder: Any, *args: Any) -> Any:
        result = args[0]
        for lane in map(_INDEX, range(WIDTH)):
            value = _call(builder, name, [builder.extract_element(arg, lane) for arg in args])
            result = builder.insert_element(result, value, lane)
        return result

    return build


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.fcmp_ordered(symbol, x, y)


for _name, _op in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), 2, getattr(ir.IRBuilder, _op))
for _name, _op in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), 2, _comparison(_op), gives=MASK)
for _name in ("and_", "or_"):
    _define(getattr(operator, _name), 2, getattr(ir.IRBuilder, _name), MASK, MASK)
for _name in ("exp", "expm1", "log", "log1p", "sin", "cos", "tanh", "erf", "pow"):
    _define(getattr(math, _name), 1 + (_name == "pow"), _lane_by_lane(_name))
_define(operator.neg, 1, ir.IRBuilder.fneg)
_define(math.sqrt, 1, lambda builder, x: _call(builder, "llvm.sqrt", [x]))
_define(math.fabs, 1, lambda builder, x: _call(builder, "llvm.fabs", [x]))
_define(math.isnan, 1, lambda builder, x: builder.fcmp_unordered("uno", x, x), gives=MASK)


def either_width(kinds: Sequence[Any], build: Callable[..., Any]) -> Any:
    """The signature and code of an intrinsic that takes lanes, scalars or a mixture."""
    wide = any(isinstance(kind, Lanes) for kind in kinds)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return build(builder, *(splat(builder, arg) if wide else arg for arg in args))

    return (LANES if wide else types.float64)(*kinds), lower


@intrinsic  # type: ignore[untyped-decorator]
def select(context: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, without a branch."""
    return either_width((condition, yes, no), ir.IRBuilder.select)


@intrinsic  # type: ignore[untyped-decorator]
def fma(context: Any, x: Any, y: Any, z: Any) -> Any:
    """x·y + z, fused if the processor can. Spelled out, so a point and a run round alike."""
    return either_width((x, y, z), lambda builder, *args: _call(builder, "llvm.fmuladd", args))


@intrinsic  # type: ignore[untyped-decorator]
def as_exponent(context: Any, x: Any) -> Any:
    """The double whose exponent field is the low bits of `x`."""

    def build(builder: Any, value: Any) -> Any:
        shift = ir.IntType(64)(52)
        shift = splat(builder, shift) if value.type == VECTOR else shift
        return builder.bitcast(builder.shl(builder.bitcast(value, shift.type), shift), value.type)

    return either_width((x,), build)
