"""Derivatives as a standalone Python module, on NumPy or on JAX."""

import re
from collections.abc import Sequence
from itertools import combinations_with_replacement

from .._compiler import NUMPY, Routine, Step, listed, program, python_body
from .._language import MAX_ORDER, Derivative, model_of, op, order_of
from .._names import parameters_of
from ._routines import ROOT_TWO_PI, arguments, origin, routine_of, summary, support

# What every JAX module holds besides its formulas.
_JAX_RULES = '''

def _times(slope, is_missing, tangent):
    """slope * tangent, where a missing slope, given as 0, gives NaN unless the tangent is 0.

    A rule must be linear in its tangent, so it cannot ask. But any other tangent overflows here.
    """
    huge = jnp.where(is_missing, 1e300, 0.0)

    def grown(x):  # the rounding keeps the compiler from merging the huge factors
        return jax.lax.reduce_precision(x * huge, exponent_bits=11, mantissa_bits=8)

    big = grown(tangent)
    return slope * tangent + (grown(grown(big)) + grown(grown(-big)))


def _with_slopes(*levels, by=(), missing=jnp.nan):
    """A function whose derivatives are the next level's, never those of its own branches.

    Each level gives a dictionary of partial derivatives, keyed by the places of their inputs.
    """

    @jax.custom_jvp
    def function(*inputs):
        value = jnp.broadcast_arrays(levels[0](*inputs)[by], *inputs)[0]
        return jnp.where(jnp.isnan(value), missing, value)

    def rule(inputs, tangents):
        if len(levels) == 1:
            raise TypeError("no stable rule of this order: export a derivative, and use that")
        slopes, change = levels[1](*jax.lax.stop_gradient(inputs)), 0
        for k, tangent in enumerate(tangents):
            if not isinstance(tangent, jax.custom_derivatives.SymbolicZero):
                places = tuple(sorted((*by, k)))
                slope = _with_slopes(*levels[1:], by=places, missing=0.0)(*inputs)
                change += _times(slope, jnp.isnan(slopes[places]), tangent)
        return function(*inputs), change

    function.defjvp(rule, symbolic_zeros=True)
    return function


def _doubles(*inputs):
    if not jax.config.jax_enable_x64:
        raise TypeError('these forms need doubles: jax.config.update("jax_enable_x64", True)')
    return [jnp.asarray(x, dtype=jnp.float64) for x in inputs]'''


def _loss_functions(routines: Sequence[Routine], library: str) -> list[str]:
    lines = ["", "", "def gauss(y):", f"    return {library}.exp(-0.5 * y) / {ROOT_TWO_PI}"]
    for routine in support(routines):
        lines += ["", "", f"def {routine.name}({listed(routine.inputs)}):"]
        lines += [*_body(routine.steps, library), f"    return {listed(routine.outputs)}"]
    return lines


def _heading(derivation: Derivative, routine: Routine) -> list[str]:
    """The function that users call. Only there do a model's parameters have their own names."""
    defaults = parameters_of(model_of(derivation))
    names = map(str, arguments(derivation))
    signature = ", ".join(f"{x}={defaults[x]!r}" if x in defaults else x for x in names)
    docstring = '    """' + "\n    ".join(summary(derivation)) + '"""'
    return [f"def {routine.name}({signature}):", docstring]


def _passed_on(derivation: Derivative) -> str:
    return ", ".join(map(str, arguments(derivation)))


def _docstring(derivations: Sequence[Derivative]) -> list[str]:
    title, *rest = origin(derivations)
    return [f'"""{title}', "", *rest, '"""']


def _body(steps: Sequence[Step], library: str) -> list[str]:
    """In NumPy, or in JAX's copy of it. NumPy has no erf."""
    erf = {"np": "erf(", "jnp": "jax.lax.erf("}[library]
    lines = (line.replace("np.erf(", erf) for line in python_body(steps, NUMPY))
    return [re.sub(r"\bnp\.", f"{library}.", line) for line in lines]


def numpy_source(derivations: Sequence[Derivative]) -> str:
    routines = [routine_of(derivation) for derivation in derivations]
    lines = [*_docstring(derivations), "", "import numpy as np"]
    if any(step.value.has(op.erf) for routine in routines for step in routine.steps):
        lines += ["import math", "", "erf = np.vectorize(math.erf, otypes=[float])"]
    lines += _loss_functions(routines, "np")
    for derivation, routine in zip(derivations, routines, strict=True):
        inputs = listed(routine.inputs)
        heading = _heading(derivation, routine)
        if parameters_of(model_of(derivation)):
            lines += ["", "", *heading, f"    return _{routine.name}({_passed_on(derivation)})"]
            heading = [f"def _{routine.name}({inputs}):"]
        lines += ["", "", '@np.errstate(all="ignore")  # every branch is computed; one is kept']
        lines += heading
        lines.append(f"    {inputs} = (np.asarray(x, dtype=float) for x in ({inputs}))")
        lines += _body(routine.steps, "np")
        lines.append(
            f"    return ({routine.outputs[0]} + np.zeros(np.broadcast({inputs}).shape))[()]"
        )
    return "\n".join(lines) + "\n"


def _level(derivation: Derivative, own: Routine, order: int) -> tuple[Routine, str]:
    """All of a function's partial derivatives of one order, and the dictionary that holds them."""
    inputs = arguments(derivation)
    places = list(combinations_with_replacement(range(len(inputs)), order))
    partials = {
        str(by): Derivative(derivation, tuple(inputs[k] for k in by), None, derivation.model)
        for by in places
    }
    code = program(partials if order else {"()": derivation}, model_of(derivation))
    entries = ", ".join(f"{by}: {symbol}" for by, symbol in code.outputs.items())
    return Routine(f"_{own.name}_{order}", own.inputs, tuple(code.steps), ()), f"{{{entries}}}"


def jax_source(derivations: Sequence[Derivative]) -> str:
    """A quantity gets rules for two orders of derivative, and a derivative for one more."""
    routines, functions = [], []
    for derivation in derivations:
        own, order = routine_of(derivation), order_of(derivation)
        names = []
        for extra in range(min(2 if order else 3, MAX_ORDER + 1 - order)):
            level, results = _level(derivation, own, extra)
            functions += ["", "", "@jax.jit", f"def {level.name}({listed(level.inputs)}):"]
            functions += [*_body(level.steps, "jnp"), f"    return {results}"]
            routines.append(level)
            names.append(level.name)
        call = f"_with_slopes({', '.join(names)})(*_doubles({_passed_on(derivation)}))"
        functions += ["", "", *_heading(derivation, own), f"    return {call}"]
    lines = [*_docstring(derivations), "", "import jax", "import jax.numpy as jnp"]
    return "\n".join([*lines, _JAX_RULES, *_loss_functions(routines, "jnp"), *functions]) + "\n"
