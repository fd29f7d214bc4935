"""Differences of φ, Φ, α and β in anyone's formula, as means over a window.

Each of the four is the integral of the one before. So α(a) − α(a + w) is w times the mean of Φ from
a to a + w, and a second difference is a mean over the sum of two such windows. A mean has no
cancellation in it, and its derivatives are means too.

A difference may be spread over several lines of a model, so the rules here write out a few names.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import NamedTuple

import sympy
from sympy import Expr

from .. import _model as m
from .._language import Quantity, applied, inlinings, is_plainly_positive, op
from .._model import NORMAL
from ._tails import switch
from ._window_mean import Mean, Window

# Higher limits would find more differences, and make every formula slower to rewrite.
_MOST_TERMS = 32  # that a product of sums is multiplied out to
_MOST_PAIRED = 8  # terms among which pairs are sought
_MOST_OPENED = 3  # levels of names that are written out, in search of factors that cancel

_MOST_WIDTHS = 2  # the compiler's series handles no more


def as_means(expr: Expr) -> Expr:
    """An expression with the differences at its top level as means.

    Its operands must have been through this already.
    """
    if expr.is_Mul and any(isinstance(factor, Mean) for factor in expr.args):
        return _with_factors_cancelled(expr)
    if expr.is_Add and any(map(_names_a_sum, expr.args)):
        expr = _with_terms_cancelled(expr)
    if not expr.is_Add:
        return expr
    # If no rule applies, `expr` is returned with its names still in it.
    total = sympy.Add(*(_with_factors_opened(term, _is_multiple_of_loss) for term in expr.args))
    for rule in (_with_a_pair_as_mean, _by_the_product_rule):
        while total.is_Add and (rewritten := rule(total)) is not None:
            expr = total = rewritten
    return expr


def distributed(expr: Expr) -> Expr:
    """An expression with its products of sums multiplied out, unless that makes many terms."""
    if expr.is_Add:
        return sympy.Add(*map(distributed, expr.args))
    if not expr.is_Mul:
        return expr
    sums = [sympy.Add.make_args(distributed(factor)) for factor in expr.args]
    if sympy.prod(map(len, sums)) > _MOST_TERMS:
        return expr
    return sympy.Add(*(sympy.Mul(*factors) for factors in product(*sums)))


# Looking through a model's names.


def _is_algebraic(formula: Expr) -> bool:
    return bool(formula.is_Add or formula.is_Mul or formula.is_Pow or formula.is_Symbol)


def _is_product(formula: Expr) -> bool:
    """A power, a name, a loss function or a mean counts as a product of one factor."""
    return (_is_algebraic(formula) or isinstance(formula, (*NORMAL, Mean))) and not formula.is_Add


def _is_loss(factor: Expr) -> bool:
    """Whether it is φ, Φ, α, β or a mean of one. A mean's complement does not count."""
    return isinstance(factor, NORMAL) or factor.func is Mean


def _is_multiple_of_loss(formula: Expr) -> bool:
    return _is_product(formula) and any(map(_is_loss, sympy.Mul.make_args(formula)))


def _names_a_sum(term: Expr) -> bool:
    """Whether a term is a number times a name, whose formula is a sum or a multiple of one."""
    _, name = term.as_coeff_Mul()
    if isinstance(name, Quantity):
        return any(factor.is_Add for factor in sympy.Mul.make_args(name.formula))
    return bool(name == m.S_e)


def _with_factors_opened(term: Expr, is_wanted: Callable[[Expr], bool]) -> Expr:
    """A product with each name among its own factors written out, if its formula is wanted."""
    factors = []
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if isinstance(base, Quantity) and is_wanted(base.formula):
            base = base.formula
        factors.append(applied(op.power, (base, exponent)))
    return sympy.Mul(*factors)


def _with_factors_cancelled(term: Expr) -> Expr:
    """A product with names written out, if their factors then cancel."""
    candidates = [term]
    for _ in range(_MOST_OPENED):
        candidates.append(_with_factors_opened(candidates[-1], _is_product))
    return min(candidates, key=lambda candidate: len(sympy.Mul.make_args(candidate)))


def _with_terms_cancelled(total: Expr) -> Expr:
    """A sum with names written out, if their terms then cancel: S_e + mu_R is S_R + lam*L_R."""
    if {m.S_e, m.mu_R} <= {*total.args}:  # the paper's own symbols hold no formula to write out
        total += m.r_R - m.S_e - m.mu_R
    original_length = greatest_length = len(sympy.Add.make_args(total))
    for candidate in map(distributed, inlinings(total, _is_algebraic)):
        length = len(sympy.Add.make_args(candidate))
        has_cancelled = length < greatest_length
        if has_cancelled and length <= original_length:
            return candidate
        greatest_length = max(greatest_length, length)
    return total


# One difference.


def _distance(start: Expr, end: Expr) -> Expr:
    """end − start, with what the two share cancelled by algebra."""
    return _with_terms_cancelled(distributed(end - start))


def _divisors(x: Expr) -> set[Expr]:
    """What divides each term of x, and is surely not negative."""
    of_each_term = [
        {f.base for f in sympy.Mul.make_args(term) if f.is_Pow and f.exp == -1}
        for term in sympy.Add.make_args(x)
    ]
    return {
        base for base in set.intersection(*of_each_term) if is_plainly_positive(base, or_zero=True)
    }


def _as_points(a: Expr, b: Expr) -> tuple[Window, Window]:
    """Two arguments as the points aσ and bσ, where σ divides both as written; or else σ = 1."""
    for pair in inlinings(sympy.Tuple(a, b), _is_algebraic):
        divisors = [_divisors(x) for x in pair if x != 0]
        if common := set.intersection(*divisors, _divisors(sum(pair))):
            sigma = sympy.Mul(*common)
            first, second = (sympy.Add(*(t * sigma for t in sympy.Add.make_args(x))) for x in pair)
            return Window(sigma, first, ()), Window(sigma, second, ())
    return Window(sympy.S.One, a, ()), Window(sympy.S.One, b, ())


def _difference_of_windows(near: Window, far: Window, order: int) -> Expr:
    """The mean over `near` minus that over `far`, which is the same window moved.

    That is the distance moved times a mean of the order below, which has it as one more width.
    """
    distance = _distance(near.start, far.start)
    if is_plainly_positive(distance, or_zero=True):
        start, width = near.start, distance
    elif is_plainly_positive(-distance, or_zero=True):
        start, width = far.start, -distance
    else:
        start = switch(distance, near.start, far.start)
        width = switch(distance, distance, -distance)
    return distance * Window(near.sigma, start, (*near.widths, width)).mean(order - 1)


def _difference(one: Expr, other: Expr) -> Expr | None:
    """one − other as a multiple of a mean, if they are one function at two places."""
    if one.func is not other.func or one.order != other.order:
        return None
    if isinstance(one, NORMAL):
        near, far = _as_points(*one.args, *other.args)
        return _difference_of_windows(near, far, one.order) / near.sigma**one.order
    near, far = one.window, other.window
    is_moved = near.sigma == far.sigma and near.widths == far.widths
    if not is_moved or len(near.widths) == _MOST_WIDTHS or any(one.moments + other.moments):
        return None
    return _difference_of_windows(near, far, one.order)


# Finding the differences in a sum. Each rule rewrites one, or returns None if there is none.


class _Pairing(NamedTuple):
    """A `difference` of two terms as a multiple of a mean, and the `total` with it put in."""

    difference: Expr
    total: Expr


def _with_a_pair_as_mean(total: Expr) -> Expr | None:
    """c·f(a) − c·f(b) as a multiple of a mean. Of several such pairs, the simplest is taken."""
    simplest = min(_pairings(total), key=_complexity, default=None)
    return None if simplest is None else simplest.total


def _pairings(total: Expr) -> Iterator[_Pairing]:
    for common, amounts in _losses_by_coefficient(total).items():
        if len(amounts) > _MOST_PAIRED:
            continue
        for one, other in product(amounts, repeat=2):
            are_opposed = amounts[one] > 0 > amounts[other]
            if are_opposed and (difference := _difference(one, other)) is not None:
                share = min(amounts[one], -amounts[other])
                pair = share * (common * one) - share * (common * other)
                yield _Pairing(difference, total - pair + share * (common * difference))


def _losses_by_coefficient(total: Expr) -> dict[Expr, dict[Expr, Expr]]:
    """Each term, number × coefficient × loss, as `found[coefficient][loss] = number`."""
    found: dict[Expr, dict[Expr, Expr]] = {}
    for term in total.args:
        number, rest = term.as_coeff_Mul()
        for factor in filter(_is_loss, sympy.Mul.make_args(rest)):
            found.setdefault(rest / factor, {})[factor] = number
    return found


def _complexity(pairing: _Pairing) -> tuple[object, ...]:
    """A sort key, led by the new width.

    The two halves of a second difference must both take the same width, to be paired in turn.
    """
    if pairing.difference == 0:
        return (-1,)  # before any count of operations
    mean = max(pairing.difference.atoms(Mean), key=sympy.count_ops)
    width = mean.window.widths[-1]
    return sympy.count_ops(width), sympy.default_sort_key(width), sympy.default_sort_key(mean)


def _by_the_product_rule(total: Expr) -> Expr | None:
    """a·f(a) − b·f(b) is a·(f(a) − f(b)) − (b − a)·f(b), in which b − a is exact."""
    factors = ((term, f) for term in total.args if term.is_Mul for f in term.args)
    losses = [(term, f) for term, f in factors if isinstance(f, NORMAL) and f.args[0] != 0]
    for (first, f_a), (second, f_b) in combinations(losses[:_MOST_PAIRED], 2):
        (a,), (b,) = f_a.args, f_b.args
        common = first / (a * f_a)
        if common == -second / (b * f_b) and (difference := _difference(f_a, f_b)) is not None:
            return total - first - second + common * a * difference - common * f_b * _distance(a, b)
    return None
