"""Derivatives as standalone C99."""

import re
from collections.abc import Sequence

from .._compiler import C99, Routine, spell
from .._language import Derivative
from ._routines import ROOT_TWO_PI, file_header, function_comment, losses_called, routine_of


def c_source(derivations: Sequence[Derivative]) -> str:
    routines = [routine_of(derivation) for derivation in derivations]
    lines = [f"// {line}".rstrip() for line in file_header(derivations)]
    lines += ["// C99; link with -lm, and do not use -ffast-math.", "", "#include <math.h>"]
    losses = losses_called(routines)
    if losses:
        lines += ["", f"static double gauss(double y) {{ return exp(-0.5 * y) / {ROOT_TWO_PI}; }}"]
    for routine in losses:
        lines += ["", *_loss_function(routine)]
    for derivation, routine in zip(derivations, routines, strict=True):
        lines += ["", *(f"// {line}" for line in function_comment(derivation)), *_function(routine)]
    return "\n".join(lines) + "\n"


def _loss_function(routine: Routine) -> list[str]:
    """A private function, which stores its several results in the array `out`."""
    stores = [f"out[{k}] = {symbol};" for k, symbol in enumerate(routine.outputs)]
    signature = f"static void {routine.name}({_parameters(routine)}, double *out)"
    return _definition(signature, [*_statements(routine), *stores])


def _function(routine: Routine) -> list[str]:
    """A function for users. It casts each unused argument to void, so that no compiler warns."""
    statements = _statements(routine)
    used = set(re.findall(r"\w+", " ".join(statements)))
    casts = [f"(void){symbol};" for symbol in routine.inputs if symbol.name not in used]
    signature = f"double {routine.name}({_parameters(routine)})"
    return _definition(signature, [*casts, *statements, f"return {routine.outputs[0]};"])


def _definition(signature: str, body: list[str]) -> list[str]:
    return [signature, "{", *(f"    {line}" for line in body), "}"]


def _parameters(routine: Routine) -> str:
    return ", ".join(f"double {symbol}" for symbol in routine.inputs)


def _statements(routine: Routine) -> list[str]:
    """Each name is declared once. A call with several results gets an array to store them in."""
    steps, declared, lines = routine.steps, set(routine.inputs), []
    last_read = {symbol: k for k, step in enumerate(steps) for symbol in step.value.free_symbols}
    for k, step in enumerate(steps):
        value = spell(step.value, C99)
        if len(step.targets) == 1:
            assignments = [(step.targets[0], value)]
        else:
            lines += [f"double at{k}[{len(step.targets)}];", f"{value.removesuffix(')')}, at{k});"]
            results = [(target, f"at{k}[{i}]") for i, target in enumerate(step.targets)]
            assignments = [(target, x) for target, x in results if last_read.get(target, k) > k]
        for target, x in assignments:
            left = target.name if target in declared else f"double {target}"
            lines.append(f"{left} = {x};")
            declared.add(target)
    return lines
