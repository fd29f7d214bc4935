"""Differences of φ, Φ, α and β in anyone's formula, as means over a window.

Each of the four is the integral of the one before. So α(a) − α(a + w) is w times the mean of Φ from
a to a + w, and a second difference is a mean over the sum of two such windows. A mean has no
cancellation in it, and its derivatives are means too.
"""

from collections.abc import Callable
from itertools import combinations, product
from typing import NamedTuple

import sympy
from sympy import Expr

from .. import _model as m
from .._language import Quantity, applied, op, openings, positive
from .._model import NORMAL, loss
from ._tails import switch

_MOST_TERMS = 32  # that a product of sums is multiplied out to
_MOST_PAIRED = 8  # terms with one coefficient, among which pairs are sought
_MOST_WIDTHS, _MOST_OPENED = 2, 3
_ZERO, _ONE = sympy.S.Zero, sympy.S.One


class Window(NamedTuple):
    """The positions start + s·u + t·w, for s and t in [0, 1], against a deviation `sigma`."""

    sigma: Expr
    start: Expr
    widths: tuple[Expr, ...]  # none is negative

    def mean(self, order: int, moments: tuple[int, ...] | None = None) -> Expr:
        if not self.widths:
            return self.sigma**order * loss(order, self.start / self.sigma)
        return Mean(
            order, self.sigma, self.start, *self.widths, *(moments or [0] * len(self.widths))
        )


class Mean(op.Inert):
    """The mean of sⁿ·tᵐ·σᵏ·loss(k, x/σ) over the positions x of a window.

    With σᵏ inside, its derivative by σ is one term, by the heat equation. The chain rule through
    x/σ would give large terms of opposite sign.
    """

    @property
    def order(self) -> int:
        return int(self.args[0])

    @property
    def window(self) -> Window:
        _, sigma, start, *rest = self.args
        return Window(sigma, start, tuple(rest[: len(rest) // 2]))

    @property
    def moments(self) -> tuple[int, ...]:
        return tuple(map(int, self.args[3 + len(self.window.widths) :]))

    @property
    def is_mass(self) -> bool:
        """Whether it is positive."""
        return self.order >= -1

    def fdiff(self, argindex: int = 1) -> Expr:
        if argindex == 2:
            return self.window.sigma * self.window.mean(self.order - 2, self.moments)
        moments = tuple(n + (argindex == 4 + k) for k, n in enumerate(self.moments))
        return -self.window.mean(self.order - 1, moments)

    def definition(self, *args: Expr) -> Expr:
        """By parts, over the last width."""
        (*inner, width), (*held, n), higher = self.window.widths, self.moments, self.order + 1
        near = self.window._replace(widths=tuple(inner))
        far = near._replace(start=near.start + width)
        first = n * self.window.mean(higher, (*held, n - 1)) if n else near.mean(higher, (*held,))
        return (first - far.mean(higher, (*held,))) / width


class Rest(Mean):
    """1 less a mean of Φ."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return -Mean(*self.args).fdiff(argindex)

    def definition(self, *args: Expr) -> Expr:
        return self.window._replace(start=-self.window.start - sum(self.window.widths)).mean(0)


def distributed(expr: Expr) -> Expr:
    """With its products of sums multiplied out, unless that makes many terms."""
    if expr.is_Add:
        return sympy.Add(*map(distributed, expr.args))
    if not expr.is_Mul:
        return expr
    sums = [sympy.Add.make_args(distributed(factor)) for factor in expr.args]
    if sympy.prod(map(len, sums)) > _MOST_TERMS:
        return expr
    return sympy.Add(*(sympy.Mul(*factors) for factors in product(*sums)))


def _is_algebraic(formula: Expr) -> bool:
    return bool(formula.is_Add or formula.is_Mul or formula.is_Pow or formula.is_Symbol)


def _is_product(formula: Expr) -> bool:
    return (_is_algebraic(formula) or isinstance(formula, (*NORMAL, Mean))) and not formula.is_Add


def _shortest(total: Expr) -> Expr:
    """A sum with names written out, if parts of them then cancel: S_e + mu_R is S_R + lam*L_R."""
    if {m.S_e, m.mu_R} <= {*total.args}:  # the same, while both are the paper's
        total += m.r_R - m.S_e - m.mu_R
    most = terms = len(sympy.Add.make_args(total))
    for way in map(distributed, openings(total, _is_algebraic)):
        count = len(sympy.Add.make_args(way))
        if count <= terms and count < most:
            return way
        most = max(most, count)
    return total


def _gap(low: Expr, high: Expr) -> Expr:
    return _shortest(distributed(high - low))


def _is_a_sum(term: Expr) -> bool:
    name = term.as_coeff_Mul()[1]
    if not isinstance(name, Quantity):
        return bool(name == m.S_e)
    return any(factor.is_Add for factor in sympy.Mul.make_args(name.formula))


def _divisors(x: Expr) -> set[Expr]:
    """What is surely not negative, and divides each term."""
    each = [
        {f.base for f in sympy.Mul.make_args(term) if f.is_Pow and f.exp == -1}
        for term in sympy.Add.make_args(x)
    ]
    return {base for base in set.intersection(*each) if positive(base, or_zero=True)}


def _in_units(a: Expr, b: Expr) -> tuple[Expr, Expr, Expr]:
    """σ, aσ and bσ, where σ divides both arguments as they are written; it may be 1."""
    for pair in openings(sympy.Tuple(a, b), _is_algebraic):
        if common := set.intersection(
            *(_divisors(x) for x in pair if x != 0), _divisors(sum(pair))
        ):
            sigma = sympy.Mul(*common)
            low, high = (sympy.Add(*(t * sigma for t in sympy.Add.make_args(x))) for x in pair)
            return sigma, low, high
    return _ONE, a, b


def _widened(near: Window, far: Window, order: int) -> Expr:
    """The mean over one window less that over the same one moved, as a mean of the order below."""
    gap = _gap(near.start, far.start)
    if positive(gap, or_zero=True):
        start, width = near.start, gap
    elif positive(-gap, or_zero=True):
        start, width = far.start, -gap
    else:
        start, width = switch(gap, near.start, far.start), switch(gap, gap, -gap)
    return gap * Window(near.sigma, start, (*near.widths, width)).mean(order - 1)


def _difference(one: Expr, other: Expr) -> Expr | None:
    """one − other, if they are one function at two places."""
    if one.func is not other.func or one.order != other.order:
        return None
    if isinstance(one, NORMAL):
        sigma, *starts = _in_units(*one.args, *other.args)
        near, far = (Window(sigma, start, ()) for start in starts)
        return _widened(near, far, one.order) / sigma**one.order
    near, far = one.window, other.window
    is_moved = near.sigma == far.sigma and near.widths == far.widths
    if not is_moved or len(near.widths) == _MOST_WIDTHS or any(one.moments + other.moments):
        return None
    return _widened(near, far, one.order)


def _holds_a_loss(formula: Expr) -> bool:
    """Whether it is a multiple of one of the four, or of a mean."""
    return _is_product(formula) and any(map(_is_loss, sympy.Mul.make_args(formula)))


def _is_loss(factor: Expr) -> bool:
    return isinstance(factor, NORMAL) or factor.func is Mean


def _at_its_level(term: Expr, is_wanted: Callable[[Expr], bool]) -> Expr:
    """A product with each name among its own factors written out, if its formula is wanted."""
    factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(term))
    return sympy.Mul(
        *(
            applied(
                op.power, (x.formula if isinstance(x, Quantity) and is_wanted(x.formula) else x, n)
            )
            for x, n in factors
        )
    )


def _paired(total: Expr) -> Expr | None:
    """The sum with one pair of its terms as a mean: of those that can be, the simplest."""
    groups = dict[Expr, dict[Expr, Expr]]()
    for term in total.args:
        amount, rest = term.as_coeff_Mul()
        for factor in filter(_is_loss, sympy.Mul.make_args(rest)):
            groups.setdefault(rest / factor, {})[factor] = amount
    ways = []
    for common, amounts in groups.items():
        for one, other in product(amounts, repeat=2) if len(amounts) <= _MOST_PAIRED else ():
            is_pair = amounts[one] > 0 > amounts[other]
            if is_pair and (mean := _difference(one, other)) is not None:
                share = min(amounts[one], -amounts[other])
                pair = share * (common * one) - share * (common * other)
                ways.append((mean, total - pair + share * (common * mean)))
    return min(ways, key=lambda way: _awkwardness(way[0]))[1] if ways else None


def _by_the_product_rule(total: Expr) -> Expr | None:
    """a·f(a) − b·f(b) is a·(f(a) − f(b)) − (b − a)·f(b), in which b − a is exact."""
    losses = ((term, f) for term in total.args if term.is_Mul for f in term.args)
    terms = [(term, f) for term, f in losses if isinstance(f, NORMAL) and f.args[0] != 0]
    for (first, one), (second, other) in combinations(terms[:_MOST_PAIRED], 2):
        (a,), (b,) = one.args, other.args
        common = first / (a * one)
        if common == -second / (b * other) and (mean := _difference(one, other)) is not None:
            return total - first - second + common * a * mean - common * other * _gap(a, b)
    return None


def _awkwardness(difference: Expr) -> tuple[object, ...]:
    """Two pairs of one width must come out alike, to be paired again."""
    if difference == 0:
        return (-1,)
    mean = max(difference.atoms(Mean), key=sympy.count_ops)
    width = mean.window.widths[-1]
    return sympy.count_ops(width), sympy.default_sort_key(width), sympy.default_sort_key(mean)


def _cancelled(term: Expr) -> Expr:
    """A product with a mean in it, with names written out if their factors then cancel."""
    ways = [term]
    for _ in range(_MOST_OPENED):
        ways.append(_at_its_level(ways[-1], _is_product))
    return min(ways, key=lambda way: len(sympy.Mul.make_args(way)))


def as_means(expr: Expr) -> Expr:
    """One operation, whose operands have been through this, with its differences as means."""
    if expr.is_Mul and any(isinstance(factor, Mean) for factor in expr.args):
        return _cancelled(expr)
    if not expr.is_Add:
        return expr
    if any(map(_is_a_sum, expr.args)) and not (expr := _shortest(expr)).is_Add:
        return expr
    total = sympy.Add(*(_at_its_level(term, _holds_a_loss) for term in expr.args))
    for rule in (_paired, _by_the_product_rule):
        while total.is_Add and (paired := rule(total)) is not None:
            expr = total = paired
    return expr
