"""Users' expressions: how they are read, and the one meaning that they have."""

from . import _operations as op
from ._domain import conditions, lacking, plainly_met, spelled
from ._expression import (
    MAX_ORDER,
    Derivative,
    Free,
    Sign,
    input_symbol,
    inputs_of,
    model_of,
    order_of,
)
from ._parse import exact_decimal, parse_inequality, ranged, variable
from ._pieces import cases_of, chosen, has_corners, in_pieces, is_corner, sure_jump
from ._simplify import MOST_EXPONENT, applied, positive, simplified
from ._sympy_forms import in_sympy, named

__all__ = [
    "MAX_ORDER",
    "MOST_EXPONENT",
    "Derivative",
    "Free",
    "Sign",
    "applied",
    "cases_of",
    "chosen",
    "conditions",
    "exact_decimal",
    "has_corners",
    "in_pieces",
    "in_sympy",
    "input_symbol",
    "inputs_of",
    "is_corner",
    "lacking",
    "model_of",
    "named",
    "op",
    "order_of",
    "parse_inequality",
    "plainly_met",
    "positive",
    "ranged",
    "simplified",
    "spelled",
    "sure_jump",
    "variable",
]
