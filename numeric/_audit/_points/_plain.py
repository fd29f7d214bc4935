"""An expression in plain doubles, as `sympy.lambdify` computes it."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import sympy
from sympy import Expr

from ....symbolic import _model as m
from ....symbolic._calculus import Calculus
from ....symbolic._compiler import in_code
from ....symbolic._language import Marked, in_sympy
from ....symbolic._names import defaults_of, paper_of
from ..._inputs import Floats
from ._columns import Points


def _plain(expr: Expr) -> Expr:
    return in_sympy(expr.xreplace({name: in_code(name) for name in expr.atoms(Marked)}))


@lru_cache(maxsize=64)
def in_doubles(expr: Expr, model: str) -> Callable[[Points], Floats]:
    """The formulas as they are written, with their shared parts computed once."""
    calculus = Calculus(m.definitions(paper_of(model)))
    resolved, inputs = calculus.resolve(expr), (*m.INPUT_SYMBOLS.values(), *defaults_of(model))
    shared = [(_plain(name), _plain(value)) for name, value in calculus.needed([resolved]).items()]
    function = sympy.lambdify(
        [*map(_plain, inputs)], _plain(resolved), ["scipy", "numpy"], cse=lambda e: (shared, e)
    )

    @np.errstate(all="ignore")
    def run(points: Points) -> Floats:
        values = function(*(points[str(name)] for name in inputs))
        return np.broadcast_to(np.real(values), len(points["N"])).astype(float)

    return run
