"""An expression in plain doubles, as `sympy.lambdify` computes it."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._calculus import Calculus
from ...symbolic._language import in_sympy
from .._inputs import Floats

Points = dict[str, Floats]


def rows_of(points: Points, rows: Any) -> Points:
    return {name: x[rows] for name, x in points.items()}


def joined(parts: Sequence[Points]) -> Points:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@lru_cache(maxsize=64)
def in_doubles(expr: Expr, model: str) -> Callable[[Points], Floats]:
    """The printed formulas, with their shared parts computed once."""
    calculus = Calculus(m.definitions(model))
    resolved = calculus.resolve(expr)
    shared = [(name, in_sympy(value)) for name, value in calculus.needed([resolved]).items()]
    function = sympy.lambdify(
        m.INPUT_SYMBOLS.values(), in_sympy(resolved), ["scipy", "numpy"], cse=lambda e: (shared, e)
    )

    @np.errstate(all="ignore")
    def run(points: Points) -> Floats:
        return np.broadcast_to(np.real(function(**points)), len(points["N"])).astype(float)

    return run
