"""Users' expressions: reading them, and what they are made of."""

from ._expression import MAX_ORDER, Derivation, inputs_of, model_of, named, order_of
from ._parse import Sign, exact_decimal, parse_inequality, variable

__all__ = [
    "MAX_ORDER",
    "Derivation",
    "Sign",
    "exact_decimal",
    "inputs_of",
    "model_of",
    "named",
    "order_of",
    "parse_inequality",
    "variable",
]
