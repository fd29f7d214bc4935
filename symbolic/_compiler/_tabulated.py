"""φ, Φ, α and β from a table and a short series, with no exponential and no division.

Each function is minus the derivative of the next, so one row of the table gives the first terms
of all four Taylor series. Compiled kernels use this; exported code, which has no table, does not.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import sympy
from sympy import Expr, Symbol

from .._arithmetic import Balls, Walk, ball, precision
from .._model import NORMAL
from ._code import Routine, Step
from ._coefficients import NODES_PER_UNIT, REACH
from ._losses import VALUES, Losses

Locate, Expand = sympy.Function("locate"), sympy.Function("expand")
x, y, d, place, delta = sympy.symbols("x y d place delta")


def loss_table() -> list[list[float]]:
    """A row of (φ, Φ, α, β) for each node from 0 to REACH, each the nearest double."""
    nodes = [Walk({}).node(function(x)) for function in NORMAL]
    with precision(160):  # β cancels 21 bits at REACH
        points = (Balls({"x": ball(k) / NODES_PER_UNIT}) for k in range(REACH * NODES_PER_UNIT + 1))
        return [[float(node(at)) for node in nodes] for at in points]


def _taylor_tail(order: int) -> Expr:
    """What follows the tabulated terms in loss(order)'s series, over φ·(−δ)^(order + 1).

    The terms are Hermite polynomials in x times powers of δ, so monomials in y = xδ and d = δ².
    One is kept if it can exceed u/2 of the value, allowing 1 + x² for the rounding of x itself.
    """
    half_step, total = 1 / (2 * NODES_PER_UNIT), sympy.S.Zero
    for n in range(12):
        for (a,), coefficient in sympy.Poly(sympy.hermite_prob(n, x), x).terms():
            weight = coefficient * (-1) ** n / sympy.factorial(n + order + 1)
            # φ/loss(order) is at most (x + 1 + order/2)^(order + 1).
            sizes = (
                z**a * (z + 1 + order / 2) ** (order + 1) / (1 + z * z) for z in range(REACH + 1)
            )
            if abs(weight) * half_step ** (n + order + 1) * max(sizes) > 2.0**-54:
                total += weight * y**a * d ** ((n - a) // 2)
    return sympy.horner(total, d, y)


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
    row, series = sympy.symbols("phi0 Phi0 alpha0 beta0"), Symbol("series")
    steps = [Step(row, sympy.Function("table_row")(place)), Step((d,), delta**2)]
    for order, value in enumerate(VALUES, -1):
        tail = _taylor_tail(order)
        if order < 0:  # the leading 1 is added last, so that only that sum is rounded in full
            steps += [Step((series,), tail - 1), Step((value,), row[0] + row[0] * series)]
            continue
        steps.append(Step((value,), row[0] * tail))
        for j in range(order, -1, -1):
            steps.append(Step((value,), row[order - j + 1] / sympy.factorial(j) - value * delta))
    return Routine("expand", (place, delta, y), tuple(steps), VALUES)


def table_routines() -> list[Routine]:
    """`locate`, `expand`, and `losses`, which is one after the other."""
    found = _locate().outputs
    steps = Step(found, Locate(x)), Step(VALUES, Expand(*found))
    return [_locate(), _expand(), Routine("losses", (x,), steps, VALUES)]


def located_early(routines: Sequence[Routine]) -> list[Routine]:
    """Move each `locate` into the routine that finds its x, so that no table read waits for it."""
    done = list(routines)
    for k, routine in enumerate(routines):
        steps = list(routine.steps)
        for i, step in enumerate(steps):
            if step.value.func == Losses and step.value.args[0] in routine.inputs:
                (argument,) = step.value.args
                found = tuple(Symbol(f"{name}_{argument}") for name in _locate().outputs)
                steps[i] = Step(step.targets, Expand(*found))
                j = next(j for j in range(k) if argument in done[j].outputs)
                located = (*done[j].steps, Step(found, Locate(argument)))
                done[j] = replace(done[j], steps=located, outputs=(*done[j].outputs, *found))
        made = {target for step in steps for target in step.targets}
        read = set().union(*(step.value.free_symbols for step in steps)) - made
        done[k] = replace(routine, inputs=tuple(sorted(read, key=str)), steps=tuple(steps))
    return done
