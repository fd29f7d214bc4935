"""Derivatives as standalone C99."""

import re
from collections.abc import Sequence

from sympy import Symbol

from .._compiler import C99, Routine, Step, spell
from .._language import Derivative
from ._routines import ROOT_TWO_PI, origin, routine_of, summary, support


def _c_body(steps: Sequence[Step], known: set[Symbol]) -> list[str]:
    """Declare each name once; an array receives a call's several results."""
    lines = []
    last_read = {symbol: k for k, step in enumerate(steps) for symbol in step.value.free_symbols}
    for k, step in enumerate(steps):
        value = spell(step.value, C99)
        if len(step.targets) > 1:
            lines += [f"double at{k}[{len(step.targets)}];", f"{value[:-1]}, at{k});"]
        for i, target in enumerate(step.targets):
            if len(step.targets) == 1 or last_read.get(target, k) > k:
                declared = target.name if target in known else f"double {target}"
                lines.append(f"{declared} = {value if len(step.targets) == 1 else f'at{k}[{i}]'};")
                known.add(target)
    return [f"    {line}" for line in lines]


def c_source(derivations: Sequence[Derivative]) -> str:
    routines = [routine_of(derivation) for derivation in derivations]
    lines = [f"// {line}".rstrip() for line in origin(derivations)]
    lines += ["// C99; link with -lm, and do not use -ffast-math.", "", "#include <math.h>"]
    called = support(routines)
    if called:
        lines += ["", f"static double gauss(double y) {{ return exp(-0.5 * y) / {ROOT_TWO_PI}; }}"]

    def signature(routine: Routine) -> str:
        return ", ".join(f"double {symbol}" for symbol in routine.inputs)

    for routine in called:
        lines += ["", f"static void {routine.name}({signature(routine)}, double *out)", "{"]
        lines += _c_body(routine.steps, set(routine.inputs))
        lines += [*(f"    out[{k}] = {symbol};" for k, symbol in enumerate(routine.outputs)), "}"]
    for derivation, routine in zip(derivations, routines, strict=True):
        lines += ["", *(f"// {line}" for line in summary(derivation))]
        lines += [f"double {routine.name}({signature(routine)})", "{"]
        body = _c_body(routine.steps, set(routine.inputs))
        words = set(re.findall(r"\w+", " ".join(body)))
        lines += [f"    (void){symbol};" for symbol in routine.inputs if symbol.name not in words]
        lines += [*body, f"    return {routine.outputs[0]};", "}"]
    return "\n".join(lines) + "\n"
