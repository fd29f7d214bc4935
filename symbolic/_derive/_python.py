"""Derivatives as a standalone Python module, on NumPy or on JAX."""

import re
from collections.abc import Sequence
from itertools import combinations_with_replacement

from .._compiler import NUMPY, Routine, Step, listed, program, python_body
from .._language import MAX_ORDER, Derivative, model_of, op, order_of
from .._names import parameters_of
from ._routines import (
    ROOT_TWO_PI,
    arguments,
    file_header,
    function_comment,
    losses_called,
    routine_of,
)

_ERF = {"np": "erf(", "jnp": "jax.lax.erf("}  # NumPy has no erf, so the module defines one.
# In JAX an exported quantity, or an exported derivative, can be differentiated this many times.
_ORDERS_FOR_QUANTITY, _ORDERS_FOR_DERIVATIVE = 2, 1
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


def numpy_source(derivations: Sequence[Derivative]) -> str:
    routines = [routine_of(derivation) for derivation in derivations]
    lines = [*_module_docstring(derivations), "", "import numpy as np"]
    if any(step.value.has(op.erf) for routine in routines for step in routine.steps):
        lines += ["import math", "", "erf = np.vectorize(math.erf, otypes=[float])"]
    lines += _loss_functions(routines, "np")
    for derivation, routine in zip(derivations, routines, strict=True):
        lines += _numpy_function(derivation, routine)
    return "\n".join(lines) + "\n"


def _numpy_function(derivation: Derivative, routine: Routine) -> list[str]:
    """A routine renames a model's parameters, so if there are any it gets a wrapper for users."""
    inputs, head = listed(routine.inputs), _public_head(derivation, routine)
    wrapper = []
    if parameters_of(model_of(derivation)):
        wrapper = ["", "", *head, f"    return _{routine.name}({_argument_list(derivation)})"]
        head = [f"def _{routine.name}({inputs}):"]
    return [
        *wrapper,
        "",
        "",
        '@np.errstate(all="ignore")  # every branch is computed; one is kept',
        *head,
        f"    {inputs} = (np.asarray(x, dtype=float) for x in ({inputs}))",
        *_body(routine.steps, "np"),
        f"    return ({routine.outputs[0]} + np.zeros(np.broadcast({inputs}).shape))[()]",
    ]


def jax_source(derivations: Sequence[Derivative]) -> str:
    """Each function comes with its own partial derivatives, for JAX to use as custom rules."""
    routines, functions = [], []
    for derivation in derivations:
        routine, names = routine_of(derivation), []
        for order in range(_orders_with_rules(derivation) + 1):
            partials, results = _partials(derivation, routine, order)
            functions += ["", "", "@jax.jit", f"def {partials.name}({listed(partials.inputs)}):"]
            functions += [*_body(partials.steps, "jnp"), f"    return {results}"]
            routines.append(partials)
            names.append(partials.name)
        call = f"_with_slopes({', '.join(names)})(*_doubles({_argument_list(derivation)}))"
        functions += ["", "", *_public_head(derivation, routine), f"    return {call}"]
    lines = [*_module_docstring(derivations), "", "import jax", "import jax.numpy as jnp"]
    return "\n".join([*lines, _JAX_RULES, *_loss_functions(routines, "jnp"), *functions]) + "\n"


def _orders_with_rules(derivation: Derivative) -> int:
    order = order_of(derivation)
    wanted = _ORDERS_FOR_QUANTITY if order == 0 else _ORDERS_FOR_DERIVATIVE
    return min(wanted, MAX_ORDER - order)


def _partials(derivation: Derivative, routine: Routine, order: int) -> tuple[Routine, str]:
    """A routine for all the partial derivatives of one order, and the dictionary that it returns.

    A key of the dictionary has the places, among the arguments, of the variables.
    """
    inputs = arguments(derivation)
    if order == 0:
        partials = {"()": derivation}
    else:
        partials = {
            str(by): Derivative(derivation, tuple(inputs[k] for k in by), None, derivation.model)
            for by in combinations_with_replacement(range(len(inputs)), order)
        }
    code = program(partials, model_of(derivation))
    entries = ", ".join(f"{by}: {symbol}" for by, symbol in code.outputs.items())
    name = f"_{routine.name}_{order}"
    return Routine(name, routine.inputs, tuple(code.steps), ()), f"{{{entries}}}"


def _module_docstring(derivations: Sequence[Derivative]) -> list[str]:
    title, *rest = file_header(derivations)
    return [f'"""{title}', "", *rest, '"""']


def _loss_functions(routines: Sequence[Routine], library: str) -> list[str]:
    lines = ["", "", "def gauss(y):", f"    return {library}.exp(-0.5 * y) / {ROOT_TWO_PI}"]
    for routine in losses_called(routines):
        lines += ["", "", f"def {routine.name}({listed(routine.inputs)}):"]
        lines += [*_body(routine.steps, library), f"    return {listed(routine.outputs)}"]
    return lines


def _public_head(derivation: Derivative, routine: Routine) -> list[str]:
    """The signature and docstring that users see. A model's parameters have their own names."""
    defaults = parameters_of(model_of(derivation))
    names = map(str, arguments(derivation))
    signature = ", ".join(f"{x}={defaults[x]!r}" if x in defaults else x for x in names)
    docstring = '    """' + "\n    ".join(function_comment(derivation)) + '"""'
    return [f"def {routine.name}({signature}):", docstring]


def _argument_list(derivation: Derivative) -> str:
    return ", ".join(map(str, arguments(derivation)))


def _body(steps: Sequence[Step], library: str) -> list[str]:
    """The statements of a function. `library` is "np" for NumPy, or "jnp" for JAX's copy of it."""
    lines = (line.replace("np.erf(", _ERF[library]) for line in python_body(steps, NUMPY))
    return [re.sub(r"\bnp\.", f"{library}.", line) for line in lines]
