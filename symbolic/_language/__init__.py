"""Users' expressions: reading them, and what they are made of."""

from ._expression import MAX_ORDER, Derivative, inputs_of, model_of, order_of
from ._parse import Sign, exact_decimal, parse_inequality, variable
from ._reading import named

__all__ = [
    "MAX_ORDER",
    "Derivative",
    "Sign",
    "exact_decimal",
    "inputs_of",
    "model_of",
    "named",
    "order_of",
    "parse_inequality",
    "variable",
]
