"""A model's formulas in mpmath, at a precision that rises until the digits are settled.

Nothing here uses the stable forms or the kernels' arithmetic. Derivatives are those of the printed
branches, by the chain rule.
"""

from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb
from mpmath import libmp
from sympy import Expr

from ...symbolic import _model as m
from ...symbolic._arithmetic import BallsAtPoint, ForkSafeLock, Node, Walk, precision
from ...symbolic._calculus import Calculus, Direction
from ...symbolic._language import (
    MAX_ORDER,
    Derivative,
    Sign,
    by_symbol_name,
    conditions,
    failure_message,
    has_corners,
    input_symbol,
    inputs_of,
    order_of,
)
from ...symbolic._names import defaults_of, paper_of
from ._error_bounds import NoFormula, Raw, Undefined, Unsettled, Value, magnitude
from ._evaluator import MpmathAtPoint
from ._reflection import Reflection

MAX_BITS = 40_000
BELOW_DOUBLES = -1100  # a number below 2 to this power rounds to the double 0
_FIRST_EXTRA_BITS = 100  # beyond those asked for
_PLAIN_BITS = 4000  # the most extra bits for the formulas as written, before they are reflected
_KAPPA_BITS = 16_000  # the most extra bits for κ, once they are
_KAPPA_ACCURACY = 2**14  # κ is found to one part in this

# mpmath stores π and its like without a lock, and a `Truth` grows on first use.
_MPMATH = ForkSafeLock()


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


class _Settled(NamedTuple):
    """A value, with the precision and the form of the formulas that settled it."""

    value: Raw
    working_bits: int
    formulas: _Formulas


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
            return self._settle(by_symbol_name(inputs), bits, floor).value

    def with_condition_number(
        self, inputs: Mapping[str, Fraction], bits: int, floor: int
    ) -> tuple[Raw, Raw | None]:
        """The value, and its absolute condition number Σ |x ∂f/∂x|, or None if that is not found.

        That has three correct digits. Divided by the value, it is κ.
        """
        inputs = by_symbol_name(inputs)
        with _MPMATH.lock:
            if not self._terms:
                self._terms |= {name: self._term(name) for name in inputs_of(self._source)}
            settled = self._settle(inputs, bits, floor)
            condition_number = _condition_number(settled, inputs, floor, _PLAIN_BITS)
            if condition_number is None:
                with suppress(Unsettled):
                    reflected = settled._replace(formulas=self._formulas.mapped(Reflection(inputs)))
                    condition_number = _condition_number(reflected, inputs, floor, _KAPPA_BITS)
        return settled.value, condition_number

    def _term(self, name: str) -> Node:
        """x ∂f/∂x. Where f has corners it is taken piece by piece: a clamp may hold a root at 0."""
        x = input_symbol(name)
        if has_corners(self._source) and order_of(self._source) < MAX_ORDER:
            slope = self._calculus.resolve(Derivative(self._source, (x,), None, None))
        else:
            slope = self._calculus.differentiate(self._expr, Direction(x))
        return self._walk.node(x * slope)

    def _settle(self, inputs: Mapping[str, Fraction], bits: int, floor: int) -> _Settled:
        """Try each form of the formulas in turn.

        The printed formulas come first. What needs thousands of bits is a tail that they add to a
        whole number and take away again, so then the tails are reflected.
        """
        least = bits + _FIRST_EXTRA_BITS
        with suppress(Unsettled):
            return _settled(self._formulas, inputs, bits, floor, least + _PLAIN_BITS)
        with suppress(Unsettled):
            return _settled(
                self._formulas.mapped(Reflection(inputs)), inputs, bits, floor, MAX_BITS
            )
        return _settled(self._formulas, inputs, bits, floor, MAX_BITS)


def _require_a_value(formulas: _Formulas, point: MpmathAtPoint) -> None:
    """Raise unless each condition for a value surely holds. Below, None means undecided."""

    def is_nonzero(margin: Node) -> bool | None:
        is_positive = point.exceeds_zero(margin, strictly=True)
        if is_positive is False:
            return point.exceeds_zero(margin, strictly=False) is False
        return is_positive

    for sign, margin, proviso in formulas.conditions:
        if sign.relation == "!=":
            holds = is_nonzero(margin)
        else:
            holds = point.exceeds_zero(margin, strictly=sign.relation == ">")
        if holds is None:
            raise Unsettled
        if not holds:
            error = Undefined if is_nonzero(proviso) else NoFormula
            raise error(failure_message(sign))


def _settled(
    formulas: _Formulas, inputs: Mapping[str, Fraction], bits: int, floor: int, most: int
) -> _Settled:
    """Raise the working precision, up to `most` bits, until the value has `bits` correct ones."""
    least = working = bits + _FIRST_EXTRA_BITS
    while working <= most:
        # Extra bits are needed where a tail is added to 1, and the tail itself needs few of them.
        point = MpmathAtPoint(inputs, working, tail_bits=least + (working - least) // 8)
        try:
            _require_a_value(formulas, point)
            value = formulas.value(point)
            missing = _bits_missing(value, bits, floor)
            # A floor within a double's range is quicker to reach than an exact zero is to show.
            is_noise = point.compare(value, strictly=True) is None and floor < BELOW_DOUBLES
            if is_noise and formulas.value(point.exact) == 0:
                return _Settled(libmp.fzero, working, formulas)
        except Unsettled:
            missing = working
        if missing <= 0:
            x, error = value
            has_digits = magnitude(x) > error + bits  # otherwise it is below the floor
            return _Settled(x if has_digits else libmp.fzero, working, formulas)
        working += min(missing + 20, 3 * working)
    raise Unsettled


def _condition_number(
    settled: _Settled, inputs: Mapping[str, Fraction], floor: int, extra_bits: int
) -> Raw | None:
    """Σ |x ∂f/∂x|. It takes many times the value's work and needs few digits, so Arb finds it."""
    (_, mantissa, exponent, _), working, formulas = settled
    terms = [term for name, term in formulas.terms.items() if inputs.get(name) != 0]
    most = 2 * working + extra_bits
    while working <= most:
        with precision(working):
            at = BallsAtPoint(inputs)
            condition_number = sum((abs(term(at)) for term in terms), arb(0))
            scale, tiny = condition_number + arb((int(mantissa), int(exponent))), arb((1, floor))
            if condition_number.rad() * _KAPPA_ACCURACY < scale or condition_number < tiny:
                found: Raw = libmp.from_man_exp(*map(int, condition_number.mid().man_exp()), 53)
                return found
        working *= 2
    return None


def _bits_missing(value: Value, bits: int, floor: int) -> int:
    """How many more bits would settle a value; if it is all noise, enough to reach the floor."""
    x, error = value
    if max(magnitude(x), error) < floor:
        return 0
    return error - (magnitude(x) - bits - 1 if magnitude(x) > error else floor - 1)


@lru_cache(maxsize=64)
def truth(expr: Expr, model: str) -> Truth:
    return Truth(expr, model)
