"""Write a program as a Numba module: one function for a point, and one for an array of them.

Both call the same routines, which Numba compiles once for doubles and once for SIMD lanes. Over an
array, each routine is its own short loop over a block that stays in the first-level cache. The
processor can then overlap several turns of it; in one long loop it would wait on each step.
"""

import re
from collections.abc import Sequence

from sympy import Symbol

from . import _model as m
from ._code import NUMBA, Routine, listed, python_body
from ._losses import gauss, scaled_losses
from ._program import Program
from ._schedule import PRINTED
from ._tabulated import located_early, table_routines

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


def _point(program: Program) -> list[str]:
    lines = ["", "", "@compiled", f"def point({_typed(INPUTS, 'float')}) -> Any:"]
    for routine in program.routines:
        call = f"{listed(routine.outputs)} = {routine.name}({listed(routine.inputs)})"
        if routine.guard is None:
            lines.append(f"    {call}")
        else:
            skipped = ", ".join(str(routine.revises[s]) for s in routine.outputs)
            lines += [f"    if {routine.guard} < 1.0:", f"        {call}", "    else:"]
            lines.append(f"        {listed(routine.outputs)} = {skipped}")
    return [*lines, f"    return {listed(program.outputs.values())}"]


def _array(program: Program) -> list[str]:
    """Each name is a pointer to a block of values: in an input, in the output, or on the stack."""
    read = {symbol for routine in program.routines for symbol in routine.inputs}
    results = list(program.outputs.values())
    before, body = [], []
    for k, symbol in enumerate(INPUTS):
        if symbol in read:
            before.append(f"all_{symbol} = repeated(inputs[{k}], row())")
            body.append(f"{symbol} = block(inputs[{k}], start, all_{symbol})")
    for routine in program.routines:
        loop = []
        for symbol in routine.outputs:
            if symbol in results and routine.name != "parameters":
                body.append(f"{symbol} = into(out, {results.index(symbol)}, offset + start)")
            else:  # a revised value overwrites the old, which stands if the routine is skipped
                before.append(f"{symbol} = {routine.revises.get(symbol, 'row()')}")
            loop.append(f"    store({symbol}, i, new_{symbol})")
        loads = ", ".join(f"load({symbol}, i)" for symbol in routine.inputs)
        new = ", ".join(f"new_{symbol}" for symbol in routine.outputs)
        loop[:0] = ["for i in range(0, BLOCK, WIDTH):", f"    {new} = {routine.name}({loads})"]
        when = routine.guard and f"any_below_one({routine.guard})"
        when = "first == 0 or varied" if routine.name == "parameters" else when
        body += [f"if {when}:", *(f"    {line}" for line in loop)] if when else loop
        if routine.name == "parameters":
            constant = (s for s in routine.outputs if s in results)
            body += [f"copy({s}, into(out, {results.index(s)}, offset + start))" for s in constant]
    return [
        *("", "", "@compiled"),
        "def array(inputs: Any, size: int, varied: bool, out: Any, offset: int) -> None:",
        *(f"    {line}" for line in before),
        "    for first in range(0, size, BLOCK):",
        "        start = min(first, size - BLOCK)  # the last block overlaps the one before",
        *(f"        {line}" for line in body),
    ]


def _module(title: str, package: str, lines: list[str]) -> str:
    body = "\n".join(lines)

    def imports(module: str, *names: str) -> str:
        outside = (n for n in names if f"def {n}(" not in body)
        used = [name for name in outside if re.search(rf"(?<![\w.]){name}\b", body)]
        return f"from {package}{module} import {', '.join(used)}\n" if used else ""

    return (
        f'"""{title}"""\n\n# ruff: noqa: E501, I001, RET504, RUF059, RUF100\n# fmt: off\n'
        + ("import math\n" if "math." in body else "")
        + "from typing import Any\n"
        + imports("_compile", "compiled", "inlined")
        + imports("_generated.losses", "expand", "locate", "losses", "scaled_losses")
        + imports("_lanes", "WIDTH", "as_exponent", "fma", "select")
        + imports(
            "_blocks",
            *[
                "BLOCK",
                "any_below_one",
                "block",
                "copy",
                "into",
                "load",
                "repeated",
                "row",
                "store",
            ],
        )
        + imports("_table", "table_place", "table_row")
        + body
        + "\n"
    )


def kernel_source(program: Program, title: str, package: str) -> str:
    """The module for a program. `package` is the prefix that reaches `fillrate.numeric`."""
    program = Program(tuple(located_early(program.routines)), program.outputs)
    lines = ["", f"OUTPUTS = {tuple(program.outputs)!r}"]
    for routine in program.routines:
        lines += _inlined(routine)
    return _module(title, package, lines + _point(program) + _array(program))


def losses_source(title: str, package: str) -> str:
    """The module of loss functions that every kernel calls."""
    lines = []
    for routine in (*table_routines(), gauss(), scaled_losses()):
        lines += _inlined(routine)
    return _module(title, package, lines)
