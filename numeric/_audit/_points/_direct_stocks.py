"""Where to sample a stock that enters an expression directly, and not through the model."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import sympy
from numpy.random import Generator
from numpy.typing import NDArray
from sympy import Expr

from ....symbolic import _model as m
from ....symbolic._language import keywords_of, op, quantities, simplified, subexpressions
from ....symbolic._names import STOCKS
from ..._inputs import Floats
from ._columns import Points, stratified
from ._plain import in_doubles

_BANDS = (-38.0, -8.0, 0.0, 8.0, 38.0)  # past 8 a tail is below rounding, and past 38 it underflows


def parts(expr: Expr) -> Iterator[Expr]:
    return subexpressions(simplified(expr))


def direct_stocks(expr: Expr) -> list[str]:
    """The stocks that reach the expression through no loss function of the model."""
    full = m.expressions("untruncated")
    formulas = sympy.Tuple(*(name.formula for name in quantities(expr)))
    in_stages = [
        x for x in (*parts(expr), *parts(formulas)) if x in full and full[x].has(m.alpha, m.beta)
    ]
    in_stages += formulas.atoms(*m.NORMAL)
    through = keywords_of(sympy.Tuple(*in_stages))
    return [name for name in STOCKS if name in keywords_of(expr) and name not in through]


def _arguments(expr: Expr, stock: str) -> list[Expr]:
    """What the stock is fed into: arguments, corners' gaps and divisors, the innermost last."""
    found = []
    for part in parts(expr):
        if part.func in op.CORNERS:
            found.append(op.as_cases(part).args[0])
        elif part.is_Function or (part.is_Pow and part.exp < 0):
            found.append(part.args[0])
    moving = [x for x in dict.fromkeys(found) if stock in keywords_of(x)]
    return moving or [m.INPUT_SYMBOLS[stock]]


def _drawn_arguments(rng: Generator, n: int) -> NDArray[np.float64]:
    """Values for a function's argument: most in the body and the upper tail, a few everywhere."""
    either = rng.choice([-1, 1], n)
    strata = [
        *(rng.uniform(*ends, n) for ends in ((0, 4), (0, 8), (4, 8), (8, 38), (-4, 0), (-8, 0))),
        rng.normal(0, 2, n),
        rng.uniform(-38, -8, n),
        either * 10 ** rng.uniform(1.6, 3, n),
        either * 10 ** rng.uniform(-12, 0, n),
    ]
    return stratified(rng, strata)


@np.errstate(all="ignore")
def placements(expr: Expr, stock: str, points: Points, model: str) -> list[tuple[Floats, Floats]]:
    """For each argument that is linear in the stock, its value at a stock of 0, and its slope."""
    n, found = len(points[stock]), []
    for argument in _arguments(expr, stock):
        at = [in_doubles(argument, model)(points | {stock: np.full(n, x)}) for x in (0.0, 1.0, 3.0)]
        slope = at[1] - at[0]
        if np.allclose(at[2] - at[0], 3 * slope, rtol=1e-3, atol=0) and slope.all():
            found.append((at[0], slope))
    return found


@np.errstate(all="ignore")
def drawn_stocks(rng: Generator, expr: Expr, stock: str, points: Points, model: str) -> Floats:
    """Values of the stock that take each argument that is linear in it over its range, in turns."""
    n = len(points[stock])
    arguments = _drawn_arguments(rng, n)
    choices = [(arguments - a) / b for a, b in placements(expr, stock, points, model)]
    if not choices:
        return arguments
    return np.asarray(np.array(choices)[rng.integers(len(choices), size=n), np.arange(n)])


def bands(expr: Expr, stock: str, points: Points, model: str) -> dict[str, NDArray[np.bool_]]:
    """Regions by the innermost argument that the stock is fed into."""
    argument = _arguments(expr, stock)[-1]
    z, name = in_doubles(argument, model)(points), "z" if len(str(argument)) > 20 else str(argument)
    found = {f"{name} < {_BANDS[0]:g}": z < _BANDS[0]}
    for low, high in pairwise(_BANDS):
        found[f"{low:g} <= {name} < {high:g}"] = (low <= z) & (z < high)
    return found | {f"{name} >= {_BANDS[-1]:g}": z >= _BANDS[-1]}
