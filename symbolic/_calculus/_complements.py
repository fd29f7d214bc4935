"""Sums of probabilities, arranged so that nothing is subtracted from 1.

Any polynomial that is linear in each of some probabilities is a sum over their outcomes:
f = P·f(1) + (1 − P)·f(0). So 1 − (1 − w)a − wb is (1 − w)(1 − a) + w(1 − b), where each complement
is a tail of its own. This is the Bernstein form, which is never worse conditioned than the one
written (Farouki and Rajan, 1987).
"""

from collections.abc import Mapping
from functools import cache

import sympy
from sympy import Expr

from .._language import Quantity, applied, cached_per_name, has_more_parts_than, op, simplified
from .._model import Phi
from ._differences import as_means, distributed
from ._partials import COMPLEMENTS
from ._stages import StageCalculus
from ._window_mean import Mean, Rest

# Higher limits would rearrange more sums, and make every formula slower to rewrite.
_MOST_PROBABILITIES = 4  # in one polynomial: every order of them is tried
_LARGEST_OPENED = 400  # parts in the formula of a name that is written out

_ZERO, _ONE = sympy.S.Zero, sympy.S.One


class MeansCalculus(StageCalculus):
    """A model's own formulas in means and complements, which enclose well and show their signs."""

    def prepared(self, expr: Expr) -> Expr:
        return _with_names_in_means(expr)


def _with_names_in_means(expr: Expr) -> Expr:
    return expr.xreplace({name: _name_in_means(name) for name in expr.atoms(Quantity)})


@cached_per_name
def _name_in_means(name: Quantity) -> Quantity:
    formula = _with_names_in_means(simplified(name.formula))
    return Quantity(name.label, without_differences(formula))


def without_differences(expr: Expr) -> Expr:
    """A simplified formula in means and complements. Its names must have been through this."""

    @cache
    def visit(part: Expr) -> Expr:
        if part.is_Atom:
            return part
        args = tuple(map(visit, part.args))
        rebuilt = part if args == part.args else applied(part.func, args)
        return _as_sum_over_outcomes(as_means(rebuilt))

    return visit(expr)


# Finding the probabilities.


def _complement(factor: Expr) -> Expr | None:
    """1 minus a probability, with no subtraction in it. None if the factor is no probability."""
    if isinstance(factor, Mean) and factor.order == 0 and not any(factor.moments):
        return Mean(*factor.args) if isinstance(factor, Rest) else Rest(*factor.args)
    if isinstance(factor, Phi):
        return Phi(-factor.args[0])
    return COMPLEMENTS.get(factor)


def _is_probability(factor: Expr) -> bool:
    return _complement(factor) is not None


def _has_probability(expr: Expr) -> bool:
    """Whether sums, products and the branches of choices lead from `expr` to a probability."""
    if isinstance(expr, op.when):
        _, *branches = expr.args
        return any(map(_has_probability, branches))
    if expr.is_Add or expr.is_Mul:
        return any(map(_has_probability, expr.args))
    return _is_probability(expr)


def _with_probabilities_opened(expr: Expr) -> Expr:
    """An expression with each name written out that is a short polynomial in probabilities."""
    if isinstance(expr, Quantity):
        return _opened_if_in_probabilities(expr)
    if isinstance(expr, op.when):
        gap, *branches = expr.args
        return applied(expr.func, [gap, *map(_with_probabilities_opened, branches)])
    if expr.is_Add or expr.is_Mul:
        return applied(expr.func, list(map(_with_probabilities_opened, expr.args)))
    return expr


@cached_per_name
def _opened_if_in_probabilities(name: Quantity) -> Expr:
    opened = _with_probabilities_opened(name.formula)
    return (
        opened
        if _has_probability(opened) and not has_more_parts_than(opened, _LARGEST_OPENED)
        else name
    )


# Rearranging a sum.


def _as_sum_over_outcomes(expr: Expr) -> Expr:
    """A sum rearranged, if that helps. Otherwise it keeps its names."""
    if not expr.is_Add:
        return expr
    opened = _with_probabilities_opened(expr)
    # With no mean and no name to write out, `complemented` is enough.
    if (opened == expr and not expr.has(Mean)) or not _has_probability(opened):
        return expr
    rearranged = _rearranged(opened)
    return expr if rearranged is None else rearranged


def _rearranged(total: Expr) -> Expr | None:
    """A sum over outcomes, or None if there is nothing to rearrange.

    A lone choice is moved to the outside first: 1 − where(c, a, b) is where(c, 1 − a, 1 − b).
    """
    flat = distributed(total)
    choices = [
        (term, factor)
        for term in sympy.Add.make_args(flat)
        for factor in sympy.Mul.make_args(term)
        if isinstance(factor, op.when) and _has_probability(factor)
    ]
    if len(choices) != 1:
        rearranged = regrouped(flat)
        return None if rearranged == flat else rearranged
    ((term, choice),) = choices
    gap, *branches = choice.args
    yes, no = (flat - term + term / choice * branch for branch in branches)
    new_yes, new_no = _rearranged(yes), _rearranged(no)
    if new_yes is None and new_no is None:
        return None
    return applied(
        choice.func, (gap, yes if new_yes is None else new_yes, no if new_no is None else new_no)
    )


def regrouped(total: Expr) -> Expr:
    """A sum of products, as a sum over outcomes.

    Terms that differ only in their numbers and probabilities make one polynomial.
    """
    if total == 0:
        return _ZERO
    polynomials: dict[Expr, Expr] = {}  # by the factor that their terms share
    for term in sympy.Add.make_args(total):
        factors = sympy.Mul.make_args(term)
        monomial = sympy.Mul(*(x for x in factors if x.is_Rational or _is_probability(x)))
        common = term / monomial
        polynomials[common] = polynomials.get(common, 0) + monomial
    terms = (
        common * term
        for common, polynomial in polynomials.items()
        for term in sympy.Add.make_args(_without_subtraction(polynomial))
    )
    return sympy.Add(*terms)


def _without_subtraction(polynomial: Expr) -> Expr:
    """The Bernstein form of a polynomial with rational coefficients, if those have both signs."""
    terms = sympy.Add.make_args(polynomial)
    complements: dict[Expr, Expr] = {}  # with each pair once, whichever way round it is first met
    for factors in map(sympy.Mul.make_args, terms):
        for factor in factors:
            complement = _complement(factor)
            if complement in factors:
                return polynomial  # it is not linear in that probability
            if complement is not None and complement not in complements:
                complements[factor] = complement
    has_both_signs = len({term.as_coeff_Mul()[0] > 0 for term in terms}) > 1
    if not has_both_signs or len(complements) > _MOST_PROBABILITIES:
        return polynomial
    return sympy.Add(*_terms_by_outcome(polynomial, complements))


def _terms_by_outcome(polynomial: Expr, complements: Mapping[Expr, Expr]) -> list[Expr]:
    """The Bernstein form's terms, taking the probabilities in the order that makes the fewest."""
    if not complements:
        return [] if polynomial == 0 else [polynomial]
    candidates = []
    for probability, complement in complements.items():
        others = {x: y for x, y in complements.items() if x != probability}
        if_sure = _with_factors_replaced(polynomial, {probability: _ONE, complement: _ZERO})
        if_never = _with_factors_replaced(polynomial, {probability: _ZERO, complement: _ONE})
        if if_sure == if_never:
            return _terms_by_outcome(if_sure, others)
        candidates.append(
            [probability * term for term in _terms_by_outcome(if_sure, others)]
            + [complement * term for term in _terms_by_outcome(if_never, others)]
        )
    return min(candidates, key=len)


def _with_factors_replaced(polynomial: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """Unlike `xreplace`, this leaves alone a probability that is inside another's argument."""
    terms = map(sympy.Mul.make_args, sympy.Add.make_args(polynomial))
    return sympy.Add(*(sympy.Mul(*(values.get(x, x) for x in term)) for term in terms))
