"""Enclosures by Taylor's theorem, which keep what cancels between the terms of an expression.

Arb's power series have one variable, t. With M larger than any sum of offsets, the i-th input
moves by t^(M + offset_i), so that each monomial of degree k gets its own power in [kM, kM + M).
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from typing import Any, ClassVar

import flint
from flint import arb, arb_series

from ._balls import ball, certainly
from ._intervals import Indefinite, Span
from ._walk import Arithmetic, Node

ORDERS = {1: 8, 2: 6, 3: 4}  # of the remainder, by the number of inputs that move
_MOST_FORKS = 8
Choices = dict[tuple[Node, bool], bool]


class _Fork(Exception):
    """A choice of branches that the box does not settle."""


def _refused(*_: arb_series) -> arb_series:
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
        "off_whole": _refused,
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
            answer = certainly(margin(self)[0], strictly)
            if answer is None:
                raise _Fork(test)
            self.choices[test] = answer
        return self.choices[test]


@contextmanager
def _length(terms: int) -> Iterator[None]:
    before, flint.ctx.cap = flint.ctx.cap, terms
    try:
        yield
    finally:
        flint.ctx.cap = before


def taylor_form(node: Node, box: Mapping[str, Span]) -> Span:
    """The range over a bounded box. Across a corner or join, it covers each smooth piece."""
    moving = [name for name, x in box.items() if x.high - x.low > abs(x.high) * 2.0**-150]
    if len(moving) not in ORDERS:
        raise Indefinite
    order = ORDERS[len(moving)]
    step = (order + 1) ** (len(moving) - 1)
    whole = {name: x.low.union(x.high) for name, x in box.items()}

    def expanded(about: Mapping[str, arb], choices: Choices) -> arb_series:
        given = {name: arb_series([x]) for name, x in about.items()}
        for name, offset in zip(moving, (0, 1, order + 1), strict=False):
            given[name] += arb_series([0] * (step + offset) + [whole[name].rad()])
        series = node(Series(given, choices))
        if series.prec < (order + 1) * step:
            raise Indefinite
        return series

    centre = whole | {name: whole[name].mid() for name in moving}
    pieces, waiting = list[Span](), [Choices()]
    with _length((order + 1) * step):
        for _ in range(2 * _MOST_FORKS):
            if not waiting:
                return reduce(Span.hull, pieces)
            choices = waiting.pop()
            try:
                anywhere = expanded(whole, choices)
            except _Fork as fork:
                waiting += [choices | {fork.args[0]: side} for side in (True, False)]
                continue
            near = expanded(centre, choices)
            terms = [near[k] for k in range(1, order * step)]
            terms += [anywhere[k] for k in range(order * step, (order + 1) * step)]
            spread = sum(map(abs, terms), 0 * anywhere[0])
            pieces.append(Span.around(near[0] - spread, near[0] + spread))
    raise Indefinite
