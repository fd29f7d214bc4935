"""Enclosures by Taylor's theorem, which keep what cancels between the terms of an expression.

Arb's power series have one variable, t, so up to three inputs are packed into it by Kronecker's
substitution. The i-th input moves by its radius times t^(stride + offset_i). The offsets and the
stride are chosen so that each monomial of degree k in the inputs gets a power of t of its own, from
k·stride up to but not including (k + 1)·stride.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from typing import Any, ClassVar

import flint
from flint import arb, arb_series

from ._balls import ball, is_above_zero
from ._intervals import ArbInterval, Indefinite
from ._walk import Arithmetic, Node

_ORDERS = {1: 8, 2: 6, 3: 4}  # The degree of the remainder, by the number of inputs that move.
_MOST_EXPANSIONS = 16  # Each smooth piece takes one, and so does each test that splits a piece.
_NEGLIGIBLE_WIDTH = 2.0**-150  # An input that is relatively narrower counts as fixed.

Test = tuple[Node, bool]  # A gap, and whether it must be strictly positive.
Choices = dict[Test, bool]


class _Unsettled(Exception):
    """The box has points on both sides of this test, or may have."""

    def __init__(self, test: Test) -> None:
        self.test = test


def _not_smooth(*_: arb_series) -> arb_series:
    raise Indefinite


def _inverse(x: arb_series) -> arb_series:
    if not (x[0] > 0 or x[0] < 0):
        raise Indefinite
    return x.inv()


def _log(x: arb_series) -> arb_series:
    if not x[0] > 0:
        raise Indefinite
    return x.log()


class Series(Arithmetic[arb_series]):
    """One smooth piece of an expression: `choices` holds the branch taken at each test."""

    functions: ClassVar[Mapping[str, Callable[..., Any]]] = {
        **{name: getattr(arb_series, name) for name in ("exp", "sin", "cos", "erf", "erfc")},
        "log": _log,
        "log1p": lambda x: _log(1 + x),
        "expm1": lambda x: x.exp() - 1,
        "tanh": lambda x: 1 - 2 * _inverse((2 * x).exp() + 1),
        "phi": lambda x: (-x * x / 2).exp() * (2 * arb.pi()).rsqrt(),
        "Phi": lambda x: (x * arb(2).rsqrt()).erfc() / 2,
        "off_whole": _not_smooth,
    }

    def __init__(self, given: Mapping[str, arb_series], choices: Choices) -> None:
        super().__init__(given)
        self.choices = choices

    def number(self, x: Fraction) -> arb_series:
        return arb_series([ball(x)])

    def pi(self) -> arb_series:
        return arb_series([arb.pi()])

    def power(self, x: arb_series, n: Fraction) -> arb_series:
        if n.denominator > 1:
            return (_log(x) * ball(n)).exp()
        return reduce(self.multiply, [x if n > 0 else _inverse(x)] * abs(n.numerator))

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool:
        test = margin, strictly
        if test not in self.choices:
            answer = is_above_zero(margin(self)[0], strictly)
            if answer is None:
                raise _Unsettled(test)
            self.choices[test] = answer
        return self.choices[test]


@contextmanager
def _series_length(terms: int) -> Iterator[None]:
    """Have Arb keep this many terms of each series."""
    before, flint.ctx.cap = flint.ctx.cap, terms
    try:
        yield
    finally:
        flint.ctx.cap = before


class _Expansion:
    """The Taylor expansion of a node over a bounded box."""

    def __init__(self, node: Node, box: Mapping[str, ArbInterval]) -> None:
        self.node = node
        self.moving = [
            name for name, x in box.items() if x.high - x.low > abs(x.high) * _NEGLIGIBLE_WIDTH
        ]
        if len(self.moving) not in _ORDERS:
            raise Indefinite
        self.order = _ORDERS[len(self.moving)]
        self.stride = (self.order + 1) ** (len(self.moving) - 1)
        self.length = (self.order + 1) * self.stride
        self.box = {name: x.low.union(x.high) for name, x in box.items()}
        self.centre = self.box | {name: self.box[name].mid() for name in self.moving}

    def _series(self, about: Mapping[str, arb], choices: Choices) -> arb_series:
        given = {name: arb_series([x]) for name, x in about.items()}
        for name, offset in zip(self.moving, (0, 1, self.order + 1), strict=False):
            given[name] += arb_series([0] * (self.stride + offset) + [self.box[name].rad()])
        series = self.node(Series(given, choices))
        if series.prec < self.length:
            raise Indefinite
        return series

    def range_of_piece(self, choices: Choices) -> ArbInterval:
        """Bound the polynomial about the centre, and Lagrange's remainder over the whole box."""
        over_box = self._series(self.box, choices)
        at_centre = self._series(self.centre, choices)
        first_of_remainder = self.order * self.stride
        terms = [at_centre[k] for k in range(1, first_of_remainder)]
        terms += [over_box[k] for k in range(first_of_remainder, self.length)]
        # The sum starts from 0, or from NaN if the value over the box is not finite.
        radius = sum(map(abs, terms), 0 * over_box[0])
        return ArbInterval.around(at_centre[0] - radius, at_centre[0] + radius)


def taylor_form(node: Node, box: Mapping[str, ArbInterval]) -> ArbInterval:
    """Enclose a node over a bounded box. Across a corner or a join, it covers each smooth piece."""
    expansion = _Expansion(node, box)
    ranges, waiting = list[ArbInterval](), [Choices()]
    with _series_length(expansion.length):
        for _ in range(_MOST_EXPANSIONS):
            if not waiting:
                return reduce(ArbInterval.hull, ranges)
            choices = waiting.pop()
            try:
                ranges.append(expansion.range_of_piece(choices))
            except _Unsettled as unsettled:
                waiting += [choices | {unsettled.test: side} for side in (True, False)]
    raise Indefinite
