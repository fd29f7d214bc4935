"""A coordinate's range: as a user gives it, by default, and as hypotheses narrow it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import sympy
from sympy import Expr, Symbol

from ...._messages import InputError, brief
from ....numeric._reference import exact
from ....symbolic import _model as m
from ....symbolic._language import Sign, op
from ....symbolic._names import PARAMETERS
from .._boxes import End, Range, has_width, is_decimal
from ._coordinates import HEIGHT, linear_in


def _read_end(symbol: Symbol, value: object) -> End:
    """A float stands for its shortest decimal: whoever types 0.1 means a tenth."""
    text = repr(float(value)) if isinstance(value, float) else value
    if isinstance(text, str):
        word = text.strip().lower().replace("−", "-").replace("∞", "inf").replace("oo", "inf")
        if word in ("inf", "+inf", "-inf"):
            return float(word)
    try:
        number = exact("S_w", text)  # as a stock, since a parameter's range may start at 0
    except InputError as why:
        raise InputError(str(why).replace("S_w", str(symbol), 1)) from None
    if not is_decimal(number):
        raise InputError(f"{symbol} must be a decimal, so that a witness can be written exactly")
    return number


def _parameter_range(symbol: Symbol, low: End, high: End) -> Range:
    """Refuse ends that the parameter cannot take, except for a start at 0, which is left out."""
    if low < 0:
        raise InputError(f"{symbol} must be a positive number, so its range starts at 0 or above")
    starts_at_zero = low == 0 < high
    if not starts_at_zero:
        exact(symbol.name, low)
    if high != math.inf:
        exact(symbol.name, high)
    return (Fraction(1), high) if starts_at_zero and symbol == m.N else (low, high)


def read_range(symbol: Symbol, value: object) -> Range:
    """From one number, or a pair of them."""
    ends = value if isinstance(value, tuple | list) else (value, value)
    if len(ends) != 2:
        raise InputError(f"{symbol} must be one number or a range (low, high), not {brief(value)}")
    low, high = (_read_end(symbol, end) for end in ends)
    if low > high or low == math.inf or high == -math.inf:
        raise InputError(
            f"the range of {symbol} must run from low to high, not {ends[0]}:{ends[1]}"
        )
    return _parameter_range(symbol, low, high) if symbol.name in PARAMETERS else (low, high)


def widest_range(symbol: Symbol) -> Range:
    if symbol == m.N:
        return Fraction(1), math.inf
    if symbol.name in PARAMETERS or symbol == HEIGHT:
        return Fraction(0), math.inf
    return -math.inf, math.inf


def range_as_hypotheses(symbol: Symbol, ends: Range) -> Iterator[Sign]:
    def gap(end: Fraction, side: int) -> Expr:
        return op.plus(op.times(side, symbol), -side * sympy.Rational(end))

    low, high = ends
    if isinstance(low, Fraction):
        yield Sign(gap(low, 1), ">=" if has_width(ends) else "==")
    if isinstance(high, Fraction) and has_width(ends):
        yield Sign(gap(high, -1), ">=")


def narrowed(
    symbol: Symbol, ends: Range, hypotheses: Sequence[Sign], stocks: Mapping[Symbol, Expr]
) -> Range:
    """A range, less what is ruled out by hypotheses such as x > 0, which bound x by a decimal."""
    low, high = ends
    for sign in hypotheses:
        line = linear_in(sign, symbol, stocks)
        if line is None or sign.relation == "!=" or not all(x.is_Rational for x in line):
            continue
        if not is_decimal(bound := Fraction(str(line.root))):
            continue
        if line.slope > 0 or sign.relation == "==":
            low = max(low, Fraction(math.ceil(bound)) if symbol == m.N else bound)
        if line.slope < 0 or sign.relation == "==":
            high = min(high, Fraction(math.floor(bound)) if symbol == m.N else bound)
    if low > high or (symbol.name in PARAMETERS and high <= 0):
        raise InputError(f"no value of {symbol} in its range meets the hypotheses")
    return low, high
