"""The printed formulas in mpmath, at a precision that rises until the digits are settled.

Nothing here uses the stable forms or the kernels' arithmetic. Derivatives are those of the printed
branches, by the chain rule.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import mpmath
from flint import arb
from mpmath import libmp
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._arithmetic import BallsAtPoint, Node, Turns, Walk, precision
from ...symbolic._calculus import Calculus, Direction
from ...symbolic._language import conditions, exact_decimal, inputs_of, lacking, model_of, named
from ...symbolic._names import INPUTS, STOCKS, InputError, brief, one_of
from .._inputs import single
from ._error_bounds import Raw, TooLarge, Undefined, Unsettled, Value, size
from ._evaluator import Point

MAX_DIGITS, MAX_BITS = 1000, 40_000
_DOUBLES = -1100  # the exponent below which every double is 0


# mpmath stores π and its like without a lock, and a `Truth` grows on first use.
_MPMATH = Turns()


class Truth:
    """One expression in one model, ready to evaluate at many points."""

    def __init__(self, expr: Expr, model: str) -> None:
        self._calculus = Calculus(m.definitions(model))
        self._expr = self._calculus.resolve(expr)
        self._walk = Walk(self._calculus.names)
        self._value = self._walk.node(self._expr)
        self._inputs = [m.INPUT_SYMBOLS[name] for name in inputs_of(expr)]
        self._terms: list[Node] = []
        self._conditions = [
            (sign, self._walk.node(self._calculus.resolve(sign.expr)))
            for sign in conditions(expr)
            if not sign.corner
        ]

    def value(self, inputs: Mapping[str, Fraction], bits: int, floor: int) -> Raw:
        """The value, to a relative error of 2^−bits; zero if it is below 2^floor."""
        with _MPMATH.lock:
            return self._settle(inputs, bits, floor)[0]

    def with_spread(self, inputs: Mapping[str, Fraction], bits: int, floor: int) -> tuple[Raw, Raw]:
        """The value, and Σ |x ∂f/∂x| to three digits: κ is the second over the first."""
        with _MPMATH.lock:
            if not self._terms:
                slopes = (
                    x * self._calculus.differentiate(self._expr, Direction(x)) for x in self._inputs
                )
                self._terms = list(map(self._walk.node, slopes))
            value, working = self._settle(inputs, bits, floor)
        return value, self._spread(inputs, value, working, floor)

    def _spread(self, inputs: Mapping[str, Fraction], value: Raw, working: int, floor: int) -> Raw:
        """It has many times the value's operations and needs few digits, so Arb computes it."""
        while working <= MAX_BITS:
            with precision(working):
                at = BallsAtPoint(inputs)
                spread = sum((abs(term(at)) for term in self._terms), arb(0))
                scale, tiny = spread + arb((int(value[1]), int(value[2]))), arb((1, floor))
                if spread.rad() * 2**14 < scale or spread < tiny:
                    found: Raw = libmp.from_man_exp(*map(int, spread.mid().man_exp()), 53)
                    return found
            working *= 2
        raise Unsettled

    def _require_a_value(self, point: Point) -> None:
        for sign, margin in self._conditions:
            holds = point.exceeds_zero(margin, strictly=sign.relation != ">=")
            if sign.relation == "!=" and holds is False:
                holds = point.exceeds_zero(margin, strictly=False) is False
            if holds is None:
                raise Unsettled
            if not holds:
                raise Undefined(lacking(sign))

    def _settle(self, inputs: Mapping[str, Fraction], bits: int, floor: int) -> tuple[Raw, int]:
        """The value, and the precision that settled it."""
        least = working = bits + 100
        while working <= MAX_BITS:
            point = Point(inputs, working, least + (working - least) // 8)
            try:
                self._require_a_value(point)
                value = self._value(point)
                missing = _missing(value, bits, floor)
                # A floor within a double's range is quicker to reach than an exact zero is to show.
                is_noise = point.compare(value, strictly=True) is None and floor < _DOUBLES
                if is_noise and self._value(point.exact) == 0:
                    return libmp.fzero, working
            except Unsettled:
                missing = working
            if missing <= 0:
                return (value[0] if size(value[0]) > value[1] + bits else libmp.fzero), working
            working += min(missing + 20, 3 * working)
        raise Unsettled


def _missing(value: Value, bits: int, floor: int) -> int:
    """How many more bits would settle a value; if it is all noise, enough to reach the floor."""
    x, error = value
    if max(size(x), error) < floor:
        return 0
    return error - (size(x) - bits - 1 if size(x) > error else floor - 1)


@lru_cache(maxsize=64)
def truth(expr: Expr, model: str) -> Truth:
    return Truth(expr, model)


def exact(name: str, value: object) -> Fraction:
    """An input as a rational: a float is the double that it is, text the decimal it spells."""
    if isinstance(value, str | Decimal):
        number = exact_decimal(str(value))
    elif isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        number = Fraction(*map(int, libmp.to_rational(value._mpf_)))  # with gmpy2 they are mpz
    elif isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        number = Fraction(float(value))
    else:
        raise InputError(
            f"{name} must be one finite number, or a decimal as text, not {brief(value)}"
        )
    if name not in STOCKS:
        single(name, number)
    return number


def reference(
    expr: Any, *, model: str | None = None, digits: int = 30, **inputs: Any
) -> mpmath.mpf:
    """A quantity, an expression or a derivative at one point, correct to `digits` digits.

    A value under 1e-2000 that the printed formula reaches only by cancellation is returned as 0.

    >>> system = dict(N=2, lam=100, L_R="0.1", L_w="0.1", Q_R=5, Q_w=20)
    >>> value = reference("shortfall", S_w=-20, S_R=40, **system)
    >>> mpmath.nstr(value, 20)
    '1.2857910611048860657e-20'
    """
    if not isinstance(digits, Integral) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(
            f"digits must be a whole number from 1 to {MAX_DIGITS}, not {brief(digits)}"
        )
    value = named(expr)
    point = {one_of("input", name, INPUTS): exact(name, x) for name, x in inputs.items()}
    if missing := [name for name in inputs_of(value) if name not in point]:
        raise InputError(f"the reference needs {', '.join(missing)} as keywords")
    bits = libmp.dps_to_prec(digits) + 4
    try:
        raw = truth(value, model_of(value, model)).value(point, bits, floor=-6644)
    except Undefined as why:
        raise InputError(str(why) or "the expression has no real value at this point") from None
    except TooLarge:
        raise InputError("the expression has no real value of workable size here") from None
    except Unsettled:
        raise InputError(
            f"{MAX_BITS} bits do not settle the expression here; it may divide by zero"
        ) from None
    return mpmath.mp.make_mpf(libmp.mpf_pos(raw, bits, "n"))
