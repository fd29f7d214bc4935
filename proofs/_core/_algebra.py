"""The first checker: SymPy reduces a residual to zero, exactly."""

from collections.abc import Collection
from typing import Any

import sympy
from sympy import Expr

from ...symbolic._model import Phi, alpha, beta, phi
from ._terms import Defined


def unfolded(expr: Expr, keep: Collection[Any] = ()) -> Expr:
    """`expr` in φ and Φ, with no defined function left but those in `keep` and their partials."""

    def opens(e: Expr) -> bool:
        if isinstance(e, Defined):
            return not any(ancestor in keep for ancestor in e.lineage())
        return isinstance(e, alpha | beta)

    while nodes := [e for e in expr.atoms(sympy.Function) if opens(e)]:
        expr = expr.xreplace(
            {e: e.unfolded() if isinstance(e, Defined) else e.definition(*e.args) for e in nodes}
        )
    return expr


def canonical(expr: Expr) -> Expr:
    """Equal arguments are written alike, so that equal terms are recognised."""
    return expr.replace(
        lambda e: isinstance(e, sympy.Function) and not isinstance(e, sympy.Piecewise),
        lambda e: e.func(*map(sympy.expand, e.args)),
    )


def is_zero(residual: Expr) -> bool:
    """Whether an unfolded residual is identically zero. A small number is not."""
    if residual.has(sympy.Float):
        return False
    x = sympy.Dummy(real=True)
    for function in (Phi, phi):  # in erf and exp, whose symmetries SymPy knows
        residual = residual.replace(
            function, sympy.Lambda(x, function.definition(x).rewrite(sympy.erf))
        )
    residual = canonical(residual)
    # Each erf and defined function is hidden, so that `together` leaves its argument alone.
    hidden = {e: sympy.Dummy() for e in residual.atoms(sympy.erf, Defined)}
    numerator = sympy.together(sympy.expand(residual.xreplace(hidden))).as_numer_denom()[0]
    return bool(sympy.expand(numerator) == 0)
