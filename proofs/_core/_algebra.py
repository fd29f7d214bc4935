"""The first checker: SymPy reduces a residual to zero, exactly."""

from collections.abc import Collection
from functools import lru_cache

import sympy
from sympy import Expr

from ...symbolic._model import Phi, alpha, beta, phi
from ._exact import substitute
from ._terms import Defined

_x = sympy.Dummy(real=True)
# Φ and φ written in erf and exp, whose symmetries SymPy knows.
_IN_ERF = {f: sympy.Lambda(_x, f.definition(_x).rewrite(sympy.erf)) for f in (Phi, phi)}


def unfolded(expr: Expr, keep: Collection[type[Defined]] = ()) -> Expr:
    """`expr` with α, β and each defined function replaced by its definition, down to φ and Φ.

    The functions in `keep`, and their partial derivatives, are left as they are.
    """

    def should_unfold(call: Expr) -> bool:
        if isinstance(call, Defined):
            return not any(ancestor in keep for ancestor in call.lineage())
        return isinstance(call, alpha | beta)

    def definition(call: Expr) -> Expr:
        return call.unfolded() if isinstance(call, Defined) else call.definition(*call.args)

    while calls := [call for call in expr.atoms(sympy.Function) if should_unfold(call)]:
        expr = substitute(expr, {call: definition(call) for call in calls})
    return expr


@lru_cache(4096)
def canonical(expr: Expr) -> Expr:
    """`expr` with the arguments of each function expanded, so that equal calls look alike."""
    return expr.replace(
        lambda e: isinstance(e, sympy.Function) and not isinstance(e, sympy.Piecewise),
        lambda e: e.func(*map(sympy.expand, e.args)),
    )


@lru_cache(4096)
def is_zero(residual: Expr) -> bool:
    """Whether an unfolded residual is identically zero. One that is merely small is not."""
    if residual.has(sympy.Float):
        return False
    for function, definition in _IN_ERF.items():
        residual = residual.replace(function, definition)
    residual = canonical(residual)
    # A symbol stands for each erf and defined function, so that `together` leaves its argument.
    symbols = {call: sympy.Dummy() for call in residual.atoms(sympy.erf, Defined)}
    numerator, _ = sympy.together(sympy.expand(residual.xreplace(symbols))).as_numer_denom()
    return bool(sympy.expand(numerator) == 0)
