"""Write a program as a Numba module: one function for a point, and one for an array of them.

Both call the same code, which Numba compiles once for doubles and once for SIMD lanes of them.
"""

import re
from collections.abc import Sequence

from sympy import Symbol

from . import _model as m
from ._code import NUMBA, Routine, listed, python_body
from ._losses import gauss, losses, scaled_losses
from ._program import PRINTED, Program

INPUTS = (*m.INPUT_SYMBOLS.values(), PRINTED)


def _typed(symbols: Sequence[Symbol], kind: str = "Any") -> str:
    """Arguments with annotations. `Any` is a double, or lanes of them."""
    return ", ".join(f"{symbol}: {kind}" for symbol in symbols)


def _inlined(routine: Routine) -> list[str]:
    return [
        *("", "", "@inlined", f"def {routine.name}({_typed(routine.inputs)}) -> Any:"),
        *python_body(routine.steps, NUMBA),
        f"    return {listed(routine.outputs)}",
    ]


def _body(routines: Sequence[Routine]) -> list[str]:
    lines = []
    for routine in routines:
        body = python_body(routine.steps, NUMBA)
        guard = routine.needed_below_one
        lines.append(f"    # {routine.name}".replace("_", " "))
        if guard is not None:
            lines.append(f"    {' = '.join(s.name for s in routine.outputs)} = {guard}  # unused")
            lines.append(f"    if anywhere({guard} < 1.0):")
        lines += [f"    {line}" if guard is not None else line for line in body]
    return lines


def _functions(program: Program) -> list[str]:
    """`fixed` works on the parameters alone, `moving` does the rest, and two drivers call them."""
    first = [routine for routine in program.routines if routine.name == "parameters"]
    rest = [routine for routine in program.routines if routine.name != "parameters"]
    outputs = tuple(program.outputs.values())
    read = {symbol for routine in rest for symbol in routine.inputs} | set(outputs)
    stocks, given = [s for s in INPUTS[:2] if s in read], INPUTS[2:]
    made = [symbol for routine in first for symbol in routine.outputs]
    kept = listed([*(s for s in (*given, *made) if s in read)] or given[:1])

    def loads(symbols: Sequence[Symbol], start: str) -> str:
        return "".join(f"load(inputs[{INPUTS.index(s)}], {start}), " for s in symbols)

    return [
        *("", "", "@inlined", f"def fixed({_typed(given)}) -> Any:", *_body(first)),
        f"    return ({kept},)",
        *("", "", "@inlined", f"def moving({_typed([*stocks, Symbol('kept')])}) -> Any:"),
        *(f"    ({kept},) = kept", *_body(rest), f"    return {listed(outputs)}"),
        *("", "", "@compiled", f"def point({_typed(INPUTS, 'float')}) -> Any:"),
        f"    return moving({listed([*stocks, Symbol(f'fixed({listed(given)})')])})",
        *("", "", "@compiled"),
        "def array(inputs: Any, size: int, varied: bool, out: Any, offset: int) -> None:",
        "    stride = out.shape[1]",
        "    for block in range(0, size, WIDTH):",
        "        start = min(block, size - WIDTH)  # the last run overlaps the one before",
        "        if varied or block == 0:",
        f"            kept = fixed({loads(given, 'start')[:-2]})",
        f"        {listed(outputs)} = moving({loads(stocks, 'start')}kept)",
        *(f"        store(out, {k} * stride + offset + start, {s})" for k, s in enumerate(outputs)),
    ]


def _module(title: str, package: str, lines: list[str]) -> str:
    body = "\n".join(lines)

    def imports(module: str, *names: str) -> str:
        outside = (n for n in names if f"def {n}(" not in body)
        used = [name for name in outside if re.search(rf"(?<![\w.]){name}\b", body)]
        return f"from {package}{module} import {', '.join(used)}\n" if used else ""

    return (
        f'"""{title}"""\n\n# ruff: noqa: E501, I001, RET504, RUF059\n# fmt: off\n'
        + ("import math\n" if "math." in body else "")
        + "from typing import Any\n"
        + imports("_compile", "compiled", "inlined")
        + imports("_generated.losses", "losses", "scaled_losses")
        + imports("_lanes", "WIDTH", "anywhere", "as_exponent", "fma", "load", "select", "store")
        + body
        + "\n"
    )


def kernel_source(program: Program, title: str, package: str) -> str:
    """The module for a program. `package` is the prefix that reaches `fillrate.numeric`."""
    return _module(
        title, package, ["", f"OUTPUTS = {tuple(program.outputs)!r}", *_functions(program)]
    )


def losses_source(title: str, package: str) -> str:
    """The module of loss functions that every kernel calls."""
    lines = []
    for routine in (gauss(), losses(), scaled_losses()):
        lines += _inlined(routine)
    return _module(title, package, lines)
