"""A model's formulas in mpmath, at a precision that rises until the digits are settled.

Nothing here uses the stable forms or the kernels' arithmetic. Derivatives are those of the printed
branches, by the chain rule.
"""

import math
import warnings
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import mpmath
import numpy as np
from flint import arb
from mpmath import libmp
from sympy import Expr

from ..._messages import InputError, brief, one_of
from ...symbolic import _model as m
from ...symbolic._arithmetic import BallsAtPoint, Node, Turns, Walk, precision
from ...symbolic._calculus import Calculus, Direction
from ...symbolic._language import (
    MAX_ORDER,
    Derivative,
    Sign,
    by_symbol_name,
    conditions,
    exact_decimal,
    has_corners,
    input_symbol,
    inputs_of,
    keywords_of,
    lacking,
    order_of,
)
from ...symbolic._modelling import Model, bound
from ...symbolic._names import INPUTS, PARAMETERS, defaults_of, paper_of, parameters_of
from .._inputs import Floats, single
from ._error_bounds import NoFormula, Raw, TooLarge, Undefined, Unsettled, Value, size
from ._evaluator import Point
from ._reflection import Reflection

MAX_DIGITS, MAX_BITS = 1000, 40_000
_PLAIN_BITS, _SPREAD_BITS = 4000, 16_000  # the most extra bits before reflecting, and for κ
_DOUBLES = -1100  # the exponent below which every double is 0


# mpmath stores π and its like without a lock, and a `Truth` grows on first use.
_MPMATH = Turns()


@dataclass(frozen=True)
class _Formulas:
    """What is evaluated at a point: the conditions for a value, the value, and each x ∂f/∂x."""

    conditions: Sequence[tuple[Sign, Node, Node]]  # with the margin and the proviso
    value: Node
    terms: Mapping[str, Node]

    def mapped(self, change: Callable[[Node], Node]) -> "_Formulas":
        return _Formulas(
            [(sign, change(margin), change(proviso)) for sign, margin, proviso in self.conditions],
            change(self.value),
            {name: change(term) for name, term in self.terms.items()},
        )


class Truth:
    """One expression in one model, ready to evaluate at many points.

    A point gives its inputs by their keywords, and may leave out a parameter that has a default.
    It raises `Undefined` where there is no value, and `Unsettled` where it cannot find one.
    """

    def __init__(self, expr: Expr, model: str) -> None:
        self._calculus, self._source = Calculus(m.definitions(paper_of(model))), expr
        self._expr = self._calculus.resolve(expr)
        self._walk = Walk(ChainMap(self._calculus.names, defaults_of(model)))
        self._terms: dict[str, Node] = {}

        def node(part: Expr) -> Node:
            return self._walk.node(self._calculus.resolve(part))

        needs = [(x, node(x.expr), node(x.proviso)) for x in conditions(expr) if not x.corner]
        self._formulas = _Formulas(needs, self._walk.node(self._expr), self._terms)

    def value(self, inputs: Mapping[str, Fraction], bits: int, floor: int) -> Raw:
        """The value, to a relative error of 2^−bits; zero if it is below 2^floor."""
        with _MPMATH.lock:
            return self._settle(by_symbol_name(inputs), bits, floor)[0]

    def with_spread(
        self, inputs: Mapping[str, Fraction], bits: int, floor: int
    ) -> tuple[Raw, Raw | None]:
        """The value, and Σ |x ∂f/∂x| to three digits if it is found: κ is that over the value."""
        inputs = by_symbol_name(inputs)
        with _MPMATH.lock:
            if not self._terms:
                self._terms |= {name: self._term(name) for name in inputs_of(self._source)}
            value, working, formulas = self._settle(inputs, bits, floor)
            spread = _spread(formulas, inputs, value, working, floor, _PLAIN_BITS)
            if spread is None:
                with suppress(Unsettled):
                    formulas = self._formulas.mapped(Reflection(inputs))
                    spread = _spread(formulas, inputs, value, working, floor, _SPREAD_BITS)
        return value, spread

    def _term(self, name: str) -> Node:
        """Among corners the slope is taken piece by piece, since a clamp may hold a root at 0."""
        x = input_symbol(name)
        if has_corners(self._source) and order_of(self._source) < MAX_ORDER:
            slope = self._calculus.resolve(Derivative(self._source, (x,), None, None))
        else:
            slope = self._calculus.differentiate(self._expr, Direction(x))
        return self._walk.node(x * slope)

    def _settle(
        self, inputs: Mapping[str, Fraction], bits: int, floor: int
    ) -> tuple[Raw, int, _Formulas]:
        """The value, and the precision and formulas that settled it.

        The printed formulas come first. What needs thousands of bits is a tail that they add to a
        whole number and take away again, so then the tails are reflected.
        """
        least = bits + 100
        with suppress(Unsettled):
            return _settled(self._formulas, inputs, bits, floor, least + _PLAIN_BITS)
        with suppress(Unsettled):
            return _settled(
                self._formulas.mapped(Reflection(inputs)), inputs, bits, floor, MAX_BITS
            )
        return _settled(self._formulas, inputs, bits, floor, MAX_BITS)


def _require_a_value(formulas: _Formulas, point: Point) -> None:
    def is_nonzero(margin: Node) -> bool | None:
        above = point.exceeds_zero(margin, strictly=True)
        return point.exceeds_zero(margin, strictly=False) is False if above is False else above

    for sign, margin, proviso in formulas.conditions:
        strictly = sign.relation == ">"
        holds = (
            is_nonzero(margin) if sign.relation == "!=" else point.exceeds_zero(margin, strictly)
        )
        if holds is None:
            raise Unsettled
        if not holds:
            raise (Undefined if is_nonzero(proviso) else NoFormula)(lacking(sign))


def _settled(
    formulas: _Formulas, inputs: Mapping[str, Fraction], bits: int, floor: int, most: int
) -> tuple[Raw, int, _Formulas]:
    least = working = bits + 100
    while working <= most:
        point = Point(inputs, working, least + (working - least) // 8)
        try:
            _require_a_value(formulas, point)
            value = formulas.value(point)
            missing = _missing(value, bits, floor)
            # A floor within a double's range is quicker to reach than an exact zero is to show.
            is_noise = point.compare(value, strictly=True) is None and floor < _DOUBLES
            if is_noise and formulas.value(point.exact) == 0:
                return libmp.fzero, working, formulas
        except Unsettled:
            missing = working
        if missing <= 0:
            return (
                (value[0] if size(value[0]) > value[1] + bits else libmp.fzero),
                working,
                formulas,
            )
        working += min(missing + 20, 3 * working)
    raise Unsettled


def _spread(
    formulas: _Formulas,
    inputs: Mapping[str, Fraction],
    value: Raw,
    working: int,
    floor: int,
    most: int,
) -> Raw | None:
    """It has many times the value's operations and needs few digits, so Arb computes it."""
    terms, most = (
        [term for name, term in formulas.terms.items() if inputs.get(name) != 0],
        2 * working + most,
    )
    while working <= most:
        with precision(working):
            at = BallsAtPoint(inputs)
            spread = sum((abs(term(at)) for term in terms), arb(0))
            scale, tiny = spread + arb((int(value[1]), int(value[2]))), arb((1, floor))
            if spread.rad() * 2**14 < scale or spread < tiny:
                found: Raw = libmp.from_man_exp(*map(int, spread.mid().man_exp()), 53)
                return found
        working *= 2
    return None


def _missing(value: Value, bits: int, floor: int) -> int:
    """How many more bits would settle a value; if it is all noise, enough to reach the floor."""
    x, error = value
    if max(size(x), error) < floor:
        return 0
    return error - (size(x) - bits - 1 if size(x) > error else floor - 1)


@lru_cache(maxsize=64)
def truth(expr: Expr, model: str) -> Truth:
    return Truth(expr, model)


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
            values[k] = to_double(truth(expr, model).value(point, bits=70, floor=_DOUBLES))
        except (Undefined, NoFormula):
            continue
        except (Unsettled, TooLarge):
            where = ", ".join(f"{name}={float(x)!r}" for name, x in point.items())
            raise InputError(f"the expression could not be worked out at {where}") from None
    return values


def to_double(x: Raw) -> float:
    """Rounded once, even where the result is subnormal."""
    if abs(size(x)) > -_DOUBLES:
        return math.copysign(math.inf if size(x) > 0 else 0.0, -1 if x[0] else 1)
    try:
        return float(Fraction(*map(int, libmp.to_rational(x))))
    except OverflowError:
        return -math.inf if x[0] else math.inf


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
    if name in PARAMETERS:
        single(name, number)
    return number


def reference(
    expr: Any, *, model: Model | str | None = None, digits: int = 30, **inputs: Any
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
    given = bound(expr, model)
    value, optional = given.conditional, given.model.parameters
    point = {one_of("input", x, (*INPUTS, *optional)): exact(x, y) for x, y in inputs.items()}
    if missing := [name for name in keywords_of(value) if name not in point | optional]:
        raise InputError(f"the reference needs {', '.join(missing)} as keywords")
    for note in given.notes:
        warnings.warn(note, stacklevel=2)
    bits = libmp.dps_to_prec(digits) + 4
    try:
        raw = truth(value, given.model.name).value(point, bits, floor=-6644)
    except (Undefined, NoFormula) as why:
        raise InputError(str(why) or "the expression has no real value at this point") from None
    except TooLarge:
        raise InputError(
            "the expression could not be worked out: a part of it is too large"
        ) from None
    except Unsettled:
        raise InputError(
            f"the expression could not be worked out here: {MAX_BITS} bits do not settle it. A "
            "part that is compared with 0, or divided by, may be exactly 0"
        ) from None
    return mpmath.mp.make_mpf(libmp.mpf_pos(raw, bits, "n"))
