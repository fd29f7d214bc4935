"""Write a program as a Numba module: one function for a point, and one for an array of them.

Both call the same routines, which are traced once for doubles and once for SIMD lanes.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sympy import Function, Symbol

from ... import _model as m
from .._code import NUMBA, PRINTED, Program, Routine, Step, in_code, listed, python_body
from .._losses import gauss, located_early, scaled_losses, table_routines
from ._array import array_function

# What generated code may import from each module of `fillrate.numeric`.
_IMPORTABLE = {
    "_generated.losses": "expand locate losses scaled_losses",
    "_runtime": "BLOCK advance any_below_one as_exponent block compiled constant copy fma into "
    "lanes load repeated row select store table_place table_row traced",
}


def kernel_source(program: Program, title: str, package: str) -> str:
    """The module for a program. `package` is the prefix that reaches `fillrate.numeric`."""
    program = replace(program, routines=tuple(located_early(program.routines)))
    inputs = (*m.INPUT_SYMBOLS.values(), PRINTED, *map(in_code, program.parameters))
    functions = [
        *map(_traced_function, program.routines),
        _point_function(program, inputs),
        array_function(program, inputs),
    ]
    lines = ["", f"OUTPUTS = {tuple(program.outputs)!r}", *_spaced(functions)]
    return _module(title, package, lines)


def losses_source(title: str, package: str) -> str:
    """The module of loss functions that every kernel calls."""
    routines = (*table_routines(), gauss(), scaled_losses())
    return _module(title, package, _spaced(map(_traced_function, routines)))


def _spaced(functions: Iterable[list[str]]) -> list[str]:
    """The functions' lines, with two blank ones before each."""
    return [line for function in functions for line in ("", "", *function)]


def _annotated(symbols: Iterable[Symbol], annotation: str) -> str:
    return ", ".join(f"{symbol}: {annotation}" for symbol in symbols)


def _traced_function(routine: Routine) -> list[str]:
    """A routine. Each `Any` in it is a double, or lanes of them."""
    return [
        f"@traced({len(routine.outputs)})",
        f"def {routine.name}({_annotated(routine.inputs, 'Any')}) -> Any:",
        *python_body(map(_traceable, routine.steps), NUMBA),
        f"    return {listed(routine.outputs)}",
    ]


def _traceable(step: Step) -> Step:
    """A bare number would stay a Python float, so it is marked for the tracer."""
    if step.value.free_symbols:
        return step
    return Step(step.targets, Function("constant")(step.value))


def _point_function(program: Program, inputs: Sequence[Symbol]) -> list[str]:
    lines = ["@compiled", f"def point({_annotated(inputs, 'float')}) -> Any:"]
    for routine in program.routines:
        outputs = listed(routine.outputs)
        call = f"{outputs} = {routine.name}({listed(routine.inputs)})"
        if routine.guard is None:
            lines.append(f"    {call}")
        else:
            lines += [
                f"    if {routine.guard} < 1.0:",
                f"        {call}",
                "    else:",
                f"        {outputs} = {listed(routine.fallbacks[x] for x in routine.outputs)}",
            ]
    return [*lines, f"    return {listed(program.outputs.values())}"]


def _module(title: str, package: str, lines: Iterable[str]) -> str:
    body = "\n".join(lines)
    header = [
        f'"""{title}"""',
        "",
        "# ruff: noqa: E501, I001, RET504, RUF059, RUF100",
        "# fmt: off",
    ]
    return "\n".join([*header, *_imports(body, package), body, ""])


def _imports(body: str, package: str) -> list[str]:
    """The lines that import what the body uses and does not define."""
    code = re.sub("#.*", "", body)

    def is_needed(name: str) -> bool:
        return f"def {name}(" not in code and re.search(rf"(?<![\w.]){name}\b", code) is not None

    lines = ["import math"] if "math." in code else []
    lines.append("from typing import Any")
    for module, names in _IMPORTABLE.items():
        if needed := list(filter(is_needed, names.split())):
            lines.append(f"from {package}{module} import {', '.join(needed)}")
    return lines
