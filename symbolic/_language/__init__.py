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
    applying,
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
from ._quantity import Free, Marked, Quantity, in_order, is_larger, once_for_each, quantities
from ._sign import Sign, lacking, one_line, plainly_met, spelled
from ._simplify import MOST_EXPONENT, applied, openings, positive, replaced, simplified
from ._sympy_forms import in_sympy, named
from ._vocabulary import (
    NAME,
    RESERVED,
    Names,
    checked_along,
    derivative_variable,
    exact_decimal,
    independent_variable,
    ranged,
    standard,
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
    "applied",
    "applying",
    "by_symbol_name",
    "cases_of",
    "checked_along",
    "chosen",
    "conditions",
    "derivative_variable",
    "derivatives",
    "exact_decimal",
    "has_corners",
    "if_met",
    "in_order",
    "in_pieces",
    "in_sympy",
    "independent_variable",
    "input_symbol",
    "inputs_of",
    "is_corner",
    "is_larger",
    "keywords_of",
    "lacking",
    "model_of",
    "moving_gaps",
    "named",
    "once_for_each",
    "one_line",
    "op",
    "openings",
    "order_of",
    "parse_expression",
    "parse_inequality",
    "plainly_met",
    "positive",
    "quantities",
    "ranged",
    "redefined",
    "replaced",
    "simplified",
    "spelled",
    "standard",
    "subexpressions",
    "sure_jump",
]
