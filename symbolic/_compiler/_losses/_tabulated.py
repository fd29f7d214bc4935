"""φ, Φ, α and β from a table and a short series, with no exponential and no division.

Each function is minus the derivative of the next, so one row of the table gives the first terms
of all four Taylor series. Compiled kernels use this; exported code, which has no table, does not.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import sympy
from sympy import Expr, Symbol

from ..._arithmetic import Balls, Walk, ball, precision
from ..._model import NORMAL
from .._code import Routine, Step, inputs_to
from ._calls import VALUES, Losses, LossValues
from ._coefficients import NODES_PER_UNIT, X_MAX

Locate, Expand = sympy.Function("locate"), sympy.Function("expand")
# x is a node plus δ, and `place` is that node's row in the table. Then y = node × δ and d = δ².
x, y, d, place, delta = sympy.symbols("x y d place delta")

_DEGREES_TRIED = 12  # Hermite polynomials whose terms are considered for a series
_HALF_ROUNDOFF = 2.0**-54


def loss_table() -> list[list[float]]:
    """A row of (φ, Φ, α, β) for each node from 0 to X_MAX, each the nearest double."""
    functions = [Walk({}).node(function(x)) for function in NORMAL]
    with precision(160):  # β cancels 21 bits at X_MAX
        nodes = (Balls({"x": ball(k) / NODES_PER_UNIT}) for k in range(X_MAX * NODES_PER_UNIT + 1))
        return [[float(function(node)) for function in functions] for node in nodes]


def _taylor_tail(order: int) -> Expr:
    """What follows the tabulated terms in loss(order)'s series, over φ·(−δ)^(order + 1).

    The terms are Hermite polynomials in x times powers of δ, so monomials in y = xδ and d = δ².
    One is kept if it can exceed 2⁻⁵⁴ of the value.
    """
    largest_delta, total = 1 / (2 * NODES_PER_UNIT), sympy.S.Zero
    for n in range(_DEGREES_TRIED):
        for (power,), coefficient in sympy.Poly(sympy.hermite_prob(n, x), x).terms():
            weight = coefficient * (-1) ** n / sympy.factorial(n + order + 1)
            size = abs(weight) * largest_delta ** (n + order + 1) * _largest_effect(power, order)
            if size > _HALF_ROUNDOFF:
                total += weight * y**power * d ** ((n - power) // 2)
    return sympy.horner(total, d, y)


def _largest_effect(power: int, order: int) -> float:
    """The most that xᵖ·φ can be of loss(order), allowing 1 + x² for the rounding of x itself.

    φ/loss(order) is at most (x + 1 + order/2)^(order + 1).
    """
    sizes = (z**power * (z + 1 + order / 2) ** (order + 1) / (1 + z * z) for z in range(X_MAX + 1))
    return float(max(sizes))


@cache
def _locate() -> Routine:
    """The place in the table of the node nearest x, the distance δ from it, and y."""
    rounded, node = sympy.symbols("rounded node")
    rounder = sympy.Integer(3 * 2**51 // NODES_PER_UNIT)  # adding it rounds to a node
    steps = (
        Step((rounded,), x + rounder),
        Step((place,), sympy.Function("table_place")(rounded)),
        Step((node,), rounded - rounder),
        Step((delta,), x - node),
        Step((y,), node * delta),
    )
    return Routine("locate", (x,), steps, (place, delta, y))


@cache
def _expand() -> Routine:
    """Each function's Taylor series about the node, by Horner's rule in δ."""
    row, series = LossValues(*sympy.symbols("phi0 Phi0 alpha0 beta0")), Symbol("series")
    steps = [
        Step(row, sympy.Function("table_row")(place)),
        Step((d,), delta**2),
        # φ's leading 1 is added last, so that only that sum is rounded in full.
        Step((series,), _taylor_tail(-1) - 1),
        Step((VALUES.phi,), row.phi + row.phi * series),
    ]
    for order, value in enumerate((VALUES.Phi, VALUES.alpha, VALUES.beta)):
        steps.append(Step((value,), row.phi * _taylor_tail(order)))
        for j in range(order, -1, -1):
            coefficient = row.of_order(order - j, x) / sympy.factorial(j)
            steps.append(Step((value,), coefficient - value * delta))
    return Routine("expand", (place, delta, y), tuple(steps), VALUES)


def table_routines() -> list[Routine]:
    """`locate`, `expand`, and `losses`, which is one after the other."""
    found = _locate().outputs
    steps = Step(found, Locate(x)), Step(VALUES, Expand(*found))
    return [_locate(), _expand(), Routine("losses", (x,), steps, VALUES)]


def located_early(routines: Sequence[Routine]) -> list[Routine]:
    """Move each `locate` into the routine that finds its x, so that no table read waits for it."""
    done: list[Routine] = []
    for routine in routines:
        steps = []
        for step in routine.steps:
            if step.value.func == Losses and step.value.args[0] in routine.inputs:
                (argument,) = step.value.args
                location = tuple(Symbol(f"{name}_{argument}") for name in _locate().outputs)
                k = next(k for k, earlier in enumerate(done) if argument in earlier.outputs)
                done[k] = _with_output(done[k], Step(location, Locate(argument)))
                steps.append(Step(step.targets, Expand(*location)))
            else:
                steps.append(step)
        done.append(replace(routine, inputs=inputs_to(steps), steps=tuple(steps)))
    return done


def _with_output(routine: Routine, step: Step) -> Routine:
    """A routine with one more step, whose results it also returns."""
    return replace(routine, steps=(*routine.steps, step), outputs=(*routine.outputs, *step.targets))
