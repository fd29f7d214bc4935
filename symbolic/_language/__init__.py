"""Users' expressions: how they are read, and the one meaning that they have.

A text is parsed into inert operations (`op`), which keep it as it was written. `conditions` reads
from that form where it has a value. Only then does `simplified` rewrite it, by rules that are exact
wherever those conditions hold.
"""

from . import _operations as op
from ._corners import cases_of, chosen, has_corners, is_corner, subexpressions
from ._domain import conditions
from ._expression import (
    MAX_ORDER,
    SYMBOLS,
    Derivative,
    applicable_conditions,
    by_symbol_name,
    derivatives,
    input_symbol,
    inputs_of,
    keywords_of,
    model_of,
    order_of,
    redefined,
)
from ._logic import if_met
from ._parse import parse_expression, parse_inequality
from ._pieces import in_pieces, moving_gaps, sure_jump
from ._quantity import (
    Free,
    Marked,
    Quantity,
    cached_per_name,
    has_more_parts_than,
    in_order,
    quantities,
)
from ._sign import Sign, failure_message, one_line, plainly_met, sign_as_text
from ._simplify import MOST_EXPONENT, applied, inlinings, is_plainly_positive, replaced, simplified
from ._sympy_forms import in_sympy, read_expression
from ._vocabulary import (
    NAME,
    RESERVED,
    Names,
    checked_along,
    derivative_variable,
    exact_decimal,
    independent_variable,
    ranged_symbol,
    standard_spelling,
)

__all__ = [
    "MAX_ORDER",
    "MOST_EXPONENT",
    "NAME",
    "RESERVED",
    "SYMBOLS",
    "Derivative",
    "Free",
    "Marked",
    "Names",
    "Quantity",
    "Sign",
    "applicable_conditions",
    "applied",
    "by_symbol_name",
    "cached_per_name",
    "cases_of",
    "checked_along",
    "chosen",
    "conditions",
    "derivative_variable",
    "derivatives",
    "exact_decimal",
    "failure_message",
    "has_corners",
    "has_more_parts_than",
    "if_met",
    "in_order",
    "in_pieces",
    "in_sympy",
    "independent_variable",
    "inlinings",
    "input_symbol",
    "inputs_of",
    "is_corner",
    "is_plainly_positive",
    "keywords_of",
    "model_of",
    "moving_gaps",
    "one_line",
    "op",
    "order_of",
    "parse_expression",
    "parse_inequality",
    "plainly_met",
    "quantities",
    "ranged_symbol",
    "read_expression",
    "redefined",
    "replaced",
    "sign_as_text",
    "simplified",
    "standard_spelling",
    "subexpressions",
    "sure_jump",
]
