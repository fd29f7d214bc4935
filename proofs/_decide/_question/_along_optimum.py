"""Derivatives along the optimum, which moves one way in the interior and another on r_w = −Q_w."""

from dataclasses import replace

import sympy
from sympy import Expr

from ...._messages import InputError
from ....symbolic import _model as m
from ....symbolic._language import Derivative, Sign, conditions, derivatives, op
from ._coordinates import HEIGHT


def derivatives_along_optimum(expr: Expr) -> list[Derivative]:
    """Those in an expression. They exist only at optima, so no other may be taken of one."""
    found = list(sympy.ordered(derivatives(expr)))
    for node in found:
        if node.along != "optimum" and any(x.along == "optimum" for x in derivatives(node.source)):
            raise InputError(
                "a derivative along the optimum has a value only there, so one that is taken of it "
                "needs along=optimum too"
            )
    return [node for node in found if node.along == "optimum"]


def smoothness_conditions(node: Derivative) -> tuple[Sign, ...]:
    """That F_R has the derivative which the optimum needs in order to move smoothly."""
    return conditions(Derivative(node.objective, (m.S_w, *node.variables), "budget", None))


def _along_boundary(expr: Expr) -> Expr:
    """The same, with each derivative along the optimum taken along r_w = −Q_w instead."""
    nodes = (node for node in expr.atoms(Derivative) if node.along == "optimum")
    return expr.xreplace(
        {x: Derivative(_along_boundary(x.source), x.variables, "boundary", None) for x in nodes}
    )


def with_boundary_case(sign: Sign, fill_rate: Expr) -> Sign:
    """A sign that is right for an optimum on the boundary too.

    An interior optimum stays stationary, and one on the boundary moves with the boundary. One that
    is stationary on the boundary does both, one on each side, and then the worse side counts.
    """
    interior, boundary = sign.expr, _along_boundary(sign.expr)
    if boundary == interior:
        return sign
    if sign.relation in (">", ">="):
        worse = op.Min(boundary, interior)
    elif sign.relation == "==":
        worse = op.Max(op.Abs(boundary), op.Abs(interior))
    else:
        worse = op.Min(op.Abs(boundary), op.Abs(interior))
    # `when` tests for ≥ 0. At an optimum, −height and the slope are at most 0, so it tests for 0.
    slope = Derivative(fill_rate, (m.S_w,), "budget", None)
    on_boundary = op.when(slope, worse, boundary)
    return replace(sign, expr=op.when(op.times(-1, HEIGHT), on_boundary, interior))
