"""Constants, which Arb evaluates while the code is written, however much they cancel."""

import sys

import sympy
from sympy import Expr

from ..._arithmetic import enclose, is_above_zero

_SMALLEST_TOLD_FROM_ZERO = 1e-300  # an enclosure of 0 with a smaller radius is taken for 0
_NEGLIGIBLE = 1e-320  # a value this small has almost no digits in a double, so it needs none
_UNDERFLOWED = sympy.Rational(1, 2**1100)  # it prints as 0, but SymPy does not take it for 0


def overflows(constant: Expr) -> bool:
    """Whether a finite constant is too large for a double."""
    if constant.is_finite is False or constant is sympy.nan:
        return False
    size = abs(constant) if constant.is_Atom else abs(enclose(constant, {}))
    return bool(size > sys.float_info.max)


def nearest_double(constant: Expr) -> Expr:
    """The double as an exact fraction, or NaN if Arb cannot settle it."""
    value = enclose(constant, {})
    if not (value.rel_accuracy_bits() > sys.float_info.mant_dig or abs(value) < _NEGLIGIBLE):
        return sympy.nan
    if float(value) == 0 and not value.is_zero():
        return _UNDERFLOWED
    return sympy.Rational(float(value))


def sign_of(constant: Expr) -> Expr:
    """1, 0 or −1; or NaN if Arb cannot settle it."""
    value = enclose(constant, {})
    if is_above_zero(value, False) is None and not value.rad() < _SMALLEST_TOLD_FROM_ZERO:
        return sympy.nan
    if value > 0:
        return sympy.S.One
    return sympy.S.NegativeOne if value < 0 else sympy.S.Zero
