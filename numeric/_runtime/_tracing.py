"""Straight-line code is compiled by running it once, on values that write LLVM instructions.

That takes a small part of the time that Numba needs to analyse and optimise each routine alone.
The functions here are what such code may call.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ._lanes import DOUBLE, INDEX, LANES, VECTOR, WIDTH, WORD, splat

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BUILDER = ContextVar[Any]("builder")
_FRACTION_BITS = 52  # of a double


def instruction(build: Callable[..., Any]) -> Callable[..., Any]:
    """An operation on values and numbers. If any operand has lanes, all are given them."""

    def apply(*operands: Any) -> Any:
        builder, args = _BUILDER.get(), [_unwrapped(x) for x in operands]
        if any(isinstance(arg.type, ir.VectorType) for arg in args):
            args = [splat(builder, arg) for arg in args]
        result = build(builder, *args)
        return tuple(map(Value, result)) if isinstance(result, list) else Value(result)

    return apply


def _both_ways(build: Callable[..., Any]) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """An operator and its reflection, such as `__sub__` and `__rsub__`."""
    return instruction(build), instruction(lambda builder, x, y: build(builder, y, x))


def _comparison(symbol: str) -> Callable[..., Any]:
    return instruction(lambda builder, x, y: builder.fcmp_ordered(symbol, x, y))


class Value:
    """A double or a truth value, or lanes of either."""

    def __init__(self, llvm: Any) -> None:
        self.llvm = llvm

    __add__, __radd__ = _both_ways(ir.IRBuilder.fadd)
    __sub__, __rsub__ = _both_ways(ir.IRBuilder.fsub)
    __mul__, __rmul__ = _both_ways(ir.IRBuilder.fmul)
    __truediv__, __rtruediv__ = _both_ways(ir.IRBuilder.fdiv)
    __and__, __rand__ = _both_ways(ir.IRBuilder.and_)
    __or__, __ror__ = _both_ways(ir.IRBuilder.or_)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __neg__ = instruction(ir.IRBuilder.fneg)


def _unwrapped(x: Any) -> Any:
    if isinstance(x, Value):
        return x.llvm
    return ir.IntType(1)(x) if isinstance(x, bool) else DOUBLE(x)


def traced(outputs: int) -> Callable[[_Function], _Function]:
    """Let compiled code call a function without branches, on doubles, lanes or a mixture."""

    def register(function: _Function) -> _Function:
        class Typing(AbstractTemplate):  # type: ignore[misc]
            key = staticmethod(function)

            def generic(self, args: Any, keywords: Any) -> Any:
                kind = LANES if LANES in args else types.float64
                taken = (LANES if arg == LANES else types.float64 for arg in args)
                return signature(types.UniTuple(kind, outputs) if outputs > 1 else kind, *taken)

        infer_global(function, types.Function(Typing))

        @lower_builtin(function, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
        def lower(context: Any, builder: Any, called: Any, args: Any) -> Any:
            token = _BUILDER.set(builder)
            try:
                found = function(*map(Value, args))
            finally:
                _BUILDER.reset(token)
            results = [_unwrapped(x) for x in (found if outputs > 1 else [found])]
            if LANES in called.args:
                results = [splat(builder, x) for x in results]
            return (
                context.make_tuple(builder, called.return_type, results)
                if outputs > 1
                else results[0]
            )

        return function

    return register


def _call(builder: Any, name: str, *args: Any) -> Any:
    kind = args[0].type
    if name.startswith("llvm."):
        name += f".v{WIDTH}f64" if kind == VECTOR else ".f64"
    declared = ir.FunctionType(kind, [kind] * len(args))
    return builder.call(cgutils.get_or_insert_function(builder.module, declared, name), args)


def _of_llvm(name: str) -> Callable[..., Any]:
    return instruction(lambda builder, *args: _call(builder, f"llvm.{name}", *args))


def _of_libm(name: str) -> Callable[..., Any]:
    """A function of the C library, called lane by lane. The shipped formulas need none."""

    def build(builder: Any, *args: Any) -> Any:
        if (result := args[0]).type != VECTOR:
            return _call(builder, name, *args)
        for lane in map(INDEX, range(WIDTH)):
            value = _call(builder, name, *(builder.extract_element(arg, lane) for arg in args))
            result = builder.insert_element(result, value, lane)
        return result

    return instruction(build)


def on_bits(builder: Any, value: Any, *steps: tuple[Callable[..., Any], int]) -> Any:
    """A double after some integer operations on its bits, each with its second operand."""
    bits = builder.bitcast(value, ir.VectorType(WORD, WIDTH) if value.type == VECTOR else WORD)
    for operation, operand in steps:
        second = splat(builder, WORD(operand)) if value.type == VECTOR else WORD(operand)
        bits = operation(builder, bits, second)
    return builder.bitcast(bits, value.type)


constant = instruction(lambda builder, x: x)  # so that even 1/0 is left to the processor
select = instruction(ir.IRBuilder.select)
isnan = instruction(lambda builder, x: builder.fcmp_unordered("uno", x, x))
# The double whose exponent field is the low bits of x.
as_exponent = instruction(
    lambda builder, x: on_bits(builder, x, (ir.IRBuilder.shl, _FRACTION_BITS))
)
# x·y + z, fused if the processor can. It is spelt out, so that a point and a run round alike.
fma = _of_llvm("fmuladd")
sqrt, fabs = map(_of_llvm, ("sqrt", "fabs"))
exp, expm1, log, log1p = map(_of_libm, ("exp", "expm1", "log", "log1p"))
sin, cos, tanh, erf, pow = map(_of_libm, ("sin", "cos", "tanh", "erf", "pow"))
