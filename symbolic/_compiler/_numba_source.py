"""Write a program as a Numba module: one function for a point, and one for an array of them.

Both call the same routines, which are traced once for doubles and once for SIMD lanes. Over an
array, each routine is its own short loop over a block that stays in the first-level cache. The
processor can then overlap several turns of it; in one long loop it would wait on each step.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from sympy import Function, Symbol

from .. import _model as m
from ._code import NUMBA, Routine, Step, in_code, listed, python_body
from ._losses import gauss, scaled_losses
from ._program import Program
from ._schedule import FIXED, PRINTED
from ._tabulated import located_early, table_routines

_RUNTIME = (
    "BLOCK advance any_below_one as_exponent block compiled constant copy fma into lanes load "
    "repeated row select store table_place table_row traced"
)


def _inputs(program: Program) -> tuple[Symbol, ...]:
    return (*m.INPUT_SYMBOLS.values(), PRINTED, *map(in_code, program.parameters))


def _typed(symbols: Sequence[Symbol], kind: str = "Any") -> str:
    """Arguments with annotations. `Any` is a double, or lanes of them."""
    return ", ".join(f"{symbol}: {kind}" for symbol in symbols)


def _traced(routine: Routine) -> list[str]:
    steps = (
        step if step.value.free_symbols else Step(step.targets, Function("constant")(step.value))
        for step in routine.steps
    )
    return [
        *("", "", f"@traced({len(routine.outputs)})"),
        f"def {routine.name}({_typed(routine.inputs)}) -> Any:",
        *python_body(steps, NUMBA),
        f"    return {listed(routine.outputs)}",
    ]


def _point(program: Program) -> list[str]:
    lines = ["", "", "@compiled", f"def point({_typed(_inputs(program), 'float')}) -> Any:"]
    for routine in program.routines:
        call = f"{listed(routine.outputs)} = {routine.name}({listed(routine.inputs)})"
        if routine.guard is None:
            lines.append(f"    {call}")
        else:
            skipped = ", ".join(str(routine.revises[s]) for s in routine.outputs)
            lines += [f"    if {routine.guard} < 1.0:", f"        {call}", "    else:"]
            lines.append(f"        {listed(routine.outputs)} = {skipped}")
    return [*lines, f"    return {listed(program.outputs.values())}"]


def _rows(routines: Sequence[Routine], results: Sequence[Symbol]) -> dict[Symbol, Symbol]:
    """For each value that passes between routines, the value whose row on the stack it uses.

    A row is used again once its value is dead, so that the rows leave room in the cache for the
    table. A revised value overwrites the old, which stands if the routine is skipped.
    """
    last = {s: k for k, routine in enumerate(routines) for s in (*routine.inputs, routine.guard)}
    rows, live, free = dict[Symbol, Symbol](), list[Symbol](), list[Symbol]()
    for k, routine in enumerate(routines):
        if routine.name == "parameters":  # these last from block to block
            rows |= {symbol: symbol for symbol in routine.outputs}
            continue
        free += [rows[s] for s in live if last[s] == k and s not in routine.revises.values()]
        live = [s for s in live if last[s] > k]
        for symbol in routine.outputs:
            if symbol in last and symbol not in results:
                if old := routine.revises.get(symbol):
                    rows[symbol] = rows[old]
                else:
                    rows[symbol] = free.pop() if free else symbol
                live.append(symbol)
    return rows


def _array(program: Program) -> list[str]:
    """Each name is a pointer to a block of values: in an input, in the output, or on the stack."""
    read = {symbol for routine in program.routines for symbol in routine.inputs}
    results = list(program.outputs.values())
    rows, fixed = _rows(program.routines, results), {*FIXED, *map(in_code, program.parameters)}
    before, body = [], []
    for k, symbol in enumerate(_inputs(program)):
        if symbol in read:
            before.append(f"all_{symbol} = repeated(inputs[{k}], row())")
            body.append(f"{symbol} = block(inputs[{k}], start, all_{symbol})")
    before += [f"{symbol} = {'row()' if at == symbol else at}" for symbol, at in rows.items()]
    names = ["", *(routine.name for routine in program.routines)]
    for previous, routine in zip(names, program.routines, strict=False):
        into = {
            s: f"into(out, {results.index(s)}, offset + start)"
            for s in routine.outputs
            if s in results
        }
        loads = ", ".join(f"load({s}, {'i & own' if s in fixed else 'i'})" for s in routine.inputs)
        loop = [
            "i = 0",
            "while i < BLOCK:",
            f"    {', '.join(f'new_{s}' for s in routine.outputs)} = {routine.name}({loads})",
            *(f"    store({s}, i, new_{s})" for s in routine.outputs if s in rows or s in into),
            "    i = advance(i)",
        ]
        indented = [f"    {line}" for line in loop]
        if routine.name == "parameters":
            fixed.update(routine.outputs)
            body += ["if first == 0 or varied:", *indented]
            body += [f"copy({symbol}, {target})" for symbol, target in into.items()]
        else:
            body += [f"{symbol} = {target}" for symbol, target in into.items()]
            # A stage's forms are short enough to hide behind the table's latency, in its loop.
            if routine.name.endswith("_forms") and previous.endswith("_losses") and not into:
                body, loop = body[:-1], loop[2:]
            body += [f"if any_below_one({routine.guard}):", *indented] if routine.guard else loop
    return [
        *("", "", "@compiled"),
        "def array(inputs: Any, size: int, varied: bool, out: Any, offset: int) -> None:",
        *(f"    {line}" for line in before),
        "    own = -1 if varied else 0  # points that share parameters read only the first lanes",
        "    for first in range(0, size, BLOCK):",
        "        start = min(first, size - BLOCK)  # the last block overlaps the one before",
        *(f"        {line}" for line in body),
    ]


def _module(title: str, package: str, lines: list[str]) -> str:
    body = "\n".join(lines)
    code = re.sub("#.*", "", body)

    def imports(module: str, *names: str) -> str:
        outside = (n for n in names if f"def {n}(" not in body)
        used = [name for name in outside if re.search(rf"(?<![\w.]){name}\b", code)]
        return f"from {package}{module} import {', '.join(used)}\n" if used else ""

    return (
        f'"""{title}"""\n\n# ruff: noqa: E501, I001, RET504, RUF059, RUF100\n# fmt: off\n'
        + ("import math\n" if "math." in body else "")
        + "from typing import Any\n"
        + imports("_generated.losses", "expand", "locate", "losses", "scaled_losses")
        + imports("_runtime", *_RUNTIME.split())
        + body
        + "\n"
    )


def kernel_source(program: Program, title: str, package: str) -> str:
    """The module for a program. `package` is the prefix that reaches `fillrate.numeric`."""
    program = replace(program, routines=tuple(located_early(program.routines)))
    lines = ["", f"OUTPUTS = {tuple(program.outputs)!r}"]
    for routine in program.routines:
        lines += _traced(routine)
    return _module(title, package, lines + _point(program) + _array(program))


def losses_source(title: str, package: str) -> str:
    """The module of loss functions that every kernel calls."""
    lines = []
    for routine in (*table_routines(), gauss(), scaled_losses()):
        lines += _traced(routine)
    return _module(title, package, lines)
