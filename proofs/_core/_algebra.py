"""The first checker: SymPy reduces a residual to zero, exactly."""

from collections.abc import Collection
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr

from ...symbolic._model import Phi, alpha, beta, phi
from ._exact import substitute
from ._terms import Defined

_x = sympy.Dummy(real=True)
# In erf and exp, whose symmetries SymPy knows.
_IN_ERF = {f: sympy.Lambda(_x, f.definition(_x).rewrite(sympy.erf)) for f in (Phi, phi)}


def unfolded(expr: Expr, keep: Collection[Any] = ()) -> Expr:
    """`expr` in φ and Φ, with no defined function left but those in `keep` and their partials."""

    def opens(e: Expr) -> bool:
        if isinstance(e, Defined):
            return not any(ancestor in keep for ancestor in e.lineage())
        return isinstance(e, alpha | beta)

    while nodes := [e for e in expr.atoms(sympy.Function) if opens(e)]:
        opened = {
            e: e.unfolded() if isinstance(e, Defined) else e.definition(*e.args) for e in nodes
        }
        expr = substitute(expr, opened)
    return expr


@lru_cache(4096)
def canonical(expr: Expr) -> Expr:
    """Equal arguments are written alike, so that equal terms are recognised."""
    return expr.replace(
        lambda e: isinstance(e, sympy.Function) and not isinstance(e, sympy.Piecewise),
        lambda e: e.func(*map(sympy.expand, e.args)),
    )


@lru_cache(4096)
def is_zero(residual: Expr) -> bool:
    """Whether an unfolded residual is identically zero. A small number is not."""
    if residual.has(sympy.Float):
        return False
    for function, definition in _IN_ERF.items():
        residual = residual.replace(function, definition)
    residual = canonical(residual)
    # Each erf and defined function is hidden, so that `together` leaves its argument alone.
    hidden = {e: sympy.Dummy() for e in residual.atoms(sympy.erf, Defined)}
    numerator = sympy.together(sympy.expand(residual.xreplace(hidden))).as_numer_denom()[0]
    return bool(sympy.expand(numerator) == 0)
