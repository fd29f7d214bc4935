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

from .. import _model as m
from .._language import Quantity, applied, is_larger, once_for_each, op, simplified
from .._model import Phi
from ._differences import Mean, Rest, as_means, distributed
from ._stages import StageCalculus, q

_MOST_PROBABILITIES = 4
_LARGEST_OPENED = 400  # parts of a name's formula
_NAMED = {m.F_R: m.shortfall, m.shortfall: m.F_R, m.p: q, q: m.p}


def _complement(factor: Expr) -> Expr | None:
    """None unless the factor is a probability."""
    if isinstance(factor, Mean) and factor.order == 0 and not any(factor.moments):
        return (Mean if isinstance(factor, Rest) else Rest)(*factor.args)
    return Phi(-factor.args[0]) if isinstance(factor, Phi) else _NAMED.get(factor)


def _branches(expr: Expr) -> tuple[Expr, ...]:
    """The operands through which it may be a polynomial in a probability."""
    if isinstance(expr, op.when):
        return tuple(expr.args[1:])
    return tuple(expr.args) if expr.is_Add or expr.is_Mul else ()


def _has_probability(expr: Expr) -> bool:
    return _complement(expr) is not None or any(map(_has_probability, _branches(expr)))


@once_for_each
def _in_probabilities(name: Quantity) -> Expr:
    """Its formula, if that is a short polynomial in probabilities; or else itself."""
    shown = _shown(name.formula)
    return shown if _has_probability(shown) and not is_larger(shown, _LARGEST_OPENED) else name


def _shown(expr: Expr) -> Expr:
    if isinstance(expr, Quantity):
        return _in_probabilities(expr)
    if not (parts := _branches(expr)):
        return expr
    return applied(expr.func, [*expr.args[: -len(parts)], *map(_shown, parts)])


def _by_outcomes(polynomial: Expr, complements: Mapping[Expr, Expr]) -> list[Expr]:
    """Its terms, with the probabilities taken in the order that makes the fewest."""
    ways = []
    for chance, rest in complements.items():
        others = {x: y for x, y in complements.items() if x != chance}
        yes, no = (_at(polynomial, {chance: sympy.S(k), rest: sympy.S(1 - k)}) for k in (1, 0))
        if yes == no:
            return _by_outcomes(yes, others)
        sides = ((chance, yes), (rest, no))
        ways.append([x * term for x, side in sides for term in _by_outcomes(side, others)])
    return min(ways, key=len, default=[polynomial] if polynomial != 0 else [])


def _at(polynomial: Expr, outcome: Mapping[Expr, Expr]) -> Expr:
    terms = map(sympy.Mul.make_args, sympy.Add.make_args(polynomial))
    return sympy.Add(*(sympy.Mul(*(outcome.get(x, x) for x in term)) for term in terms))


def _without_subtraction(polynomial: Expr) -> Expr:
    """It has rational coefficients."""
    terms, complements = sympy.Add.make_args(polynomial), dict[Expr, Expr]()
    for factors in map(sympy.Mul.make_args, terms):
        for factor in factors:
            if (rest := _complement(factor)) in factors:
                return polynomial  # it is not linear in that probability
            if rest is not None and rest not in complements:
                complements[factor] = rest
    has_both_signs = len({term.as_coeff_Mul()[0] > 0 for term in terms}) > 1
    if not has_both_signs or len(complements) > _MOST_PROBABILITIES:
        return polynomial
    return sympy.Add(*_by_outcomes(polynomial, complements))


def regrouped(total: Expr) -> Expr:
    """A flat sum. Terms that differ only in their probabilities make one polynomial."""
    groups = dict[Expr, Expr]()
    for term in sympy.Add.make_args(total) if total != 0 else ():
        own = (x for x in sympy.Mul.make_args(term) if x.is_Rational or _complement(x) is not None)
        part = sympy.Mul(*own)
        groups[term / part] = groups.get(term / part, 0) + part
    parts = ((common, _without_subtraction(group)) for common, group in groups.items())
    return sympy.Add(*(common * x for common, group in parts for x in sympy.Add.make_args(group)))


def _within_branches(total: Expr) -> Expr | None:
    """None if there is nothing to rearrange. 1 − where(c, a, b) is where(c, 1 − a, 1 − b)."""
    flat = distributed(total)
    choices = [
        (term, factor)
        for term in sympy.Add.make_args(flat)
        for factor in sympy.Mul.make_args(term)
        if isinstance(factor, op.when) and _has_probability(factor)
    ]
    if len(choices) != 1:
        return None if (better := regrouped(flat)) == flat else better
    ((term, choice),) = choices
    sides = [flat - term + term / choice * side for side in choice.args[1:]]
    found = list(map(_within_branches, sides))
    if found == [None, None]:
        return None
    yes, no = (side if new is None else new for side, new in zip(sides, found, strict=True))
    return applied(choice.func, (choice.args[0], yes, no))


def _as_outcomes(expr: Expr) -> Expr:
    if not expr.is_Add:
        return expr
    shown = _shown(expr)
    if (shown == expr and not expr.has(Mean)) or not _has_probability(shown):
        return expr
    return expr if (better := _within_branches(shown)) is None else better


def without_differences(expr: Expr) -> Expr:
    """A simplified formula in means and complements. Its names must have been through this."""

    @cache
    def visit(part: Expr) -> Expr:
        if part.is_Atom:
            return part
        args = tuple(map(visit, part.args))
        return _as_outcomes(as_means(part if args == part.args else applied(part.func, args)))

    return visit(expr)


def _with_names_in_means(expr: Expr) -> Expr:
    return expr.xreplace({name: _in_means(name) for name in expr.atoms(Quantity)})


@once_for_each
def _in_means(name: Quantity) -> Quantity:
    formula = _with_names_in_means(simplified(name.formula))
    return Quantity(name.label, without_differences(formula))


class MeansCalculus(StageCalculus):
    """A model's own formulas in means and complements, which enclose well and show their signs."""

    def prepared(self, expr: Expr) -> Expr:
        return _with_names_in_means(expr)
