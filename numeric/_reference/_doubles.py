"""The reference for code that works in doubles: their exact inputs, and its values rounded once."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from mpmath import libmp
from sympy import Expr

from ..._messages import InputError
from ...symbolic._names import parameters_of
from .._inputs import Floats
from ._error_bounds import NoFormula, Raw, TooLarge, Undefined, Unsettled, magnitude
from ._truth import BELOW_DOUBLES, truth

_BITS = 70  # a double's 53, and enough more that rounding twice almost never matters


def exact_point(doubles: Mapping[str, float], model: str) -> dict[str, Fraction]:
    """The doubles that code was given. A parameter's default is left out, so that it is exact."""
    defaults = parameters_of(model)
    return {name: Fraction(x) for name, x in doubles.items() if x != defaults.get(name)}


def nearest_doubles(expr: Expr, model: str, points: Mapping[str, Floats]) -> Floats:
    """The expression at each of some points, correctly rounded; NaN where it has no value."""
    values = np.full(len(points["N"]), np.nan)
    for k in range(len(values)):
        point = exact_point({name: x[k] for name, x in points.items()}, model)
        try:
            values[k] = to_double(truth(expr, model).value(point, _BITS, BELOW_DOUBLES))
        except (Undefined, NoFormula):
            continue
        except (Unsettled, TooLarge):
            where = ", ".join(f"{name}={float(x)!r}" for name, x in point.items())
            raise InputError(f"the expression could not be worked out at {where}") from None
    return values


def to_double(x: Raw) -> float:
    """The nearest double. It is rounded once, even where the result is subnormal."""
    if abs(magnitude(x)) > -BELOW_DOUBLES:
        return math.copysign(math.inf if magnitude(x) > 0 else 0.0, -1 if x[0] else 1)
    try:
        return float(Fraction(*map(int, libmp.to_rational(x))))
    except OverflowError:
        return -math.inf if x[0] else math.inf
