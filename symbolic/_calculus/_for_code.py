"""Derivatives for generated code: arranged to round well and not underflow, not to read well."""

from itertools import product

import sympy
from sympy import Expr

from .. import _model as m
from .._language import (
    Quantity,
    Sign,
    applied,
    cached_per_name,
    conditions,
    is_plainly_positive,
    op,
    plainly_met,
    simplified,
)
from .._model import Phi
from ._chain_rule import sum_of_logs
from ._complements import regrouped, without_differences
from ._partials import STOCK_SLOPE, VARIANCE_SLOPE, Axis, B, Partial
from ._stages import POSITIVE_STAND_INS, StageCalculus, complemented
from ._tails import as_normal_mass, scaled, without_underflow
from ._window_mean import Mean, Rest

# Terms in a denominator whose powers are multiplied out. The work grows as a power of this.
_LONGEST_DENOMINATOR = 3


class CodeCalculus(StageCalculus):
    """Derivatives in means, complements and scaled tails, which the compiler turns into code."""

    def __init__(self) -> None:
        super().__init__()
        self._plain = StageCalculus()  # its results show their signs more plainly
        self._margins: dict[Expr, Expr] = {}

    def prepared(self, expr: Expr) -> Expr:
        return _in_stable_forms(expr)

    def has_like_terms(self, expr: Expr) -> bool:
        return super().has_like_terms(expr) or expr.has(Rest, op.exp)

    def collected(self, total: Expr) -> Expr:
        if total.has(Mean):
            total = regrouped(total)
        total = _with_E(complemented(total))
        return _over_one_denominator(total) if total.is_Add else total

    def stationarity(self) -> Expr:
        """G in scaled families. Their exponents are left out, as only G's derivatives are used."""
        above = [Partial(VARIANCE_SLOPE).symbol, Partial("p_hat").symbol]
        below = [Partial(STOCK_SLOPE).symbol, Partial("q_hat").symbol]
        return sum_of_logs(above, below)

    def conditions_to_test(self, expr: Expr) -> dict[Sign, Expr]:
        """The conditions for `expr` to have a value, each with a *margin* that has the same sign.

        One that holds by its form is left out, since underflow could only make it seem to fail.
        """
        return {
            sign: self._margin(sign.expr)
            for sign in conditions(expr)
            if not (sign.corner or self._is_plainly_met(sign))
        }

    def _is_plainly_met(self, sign: Sign) -> bool:
        if sign.expr.has(Quantity):
            return plainly_met(_in_stable_forms(simplified(sign.expr)), sign.relation)
        plain = complemented(self._plain.resolve(sign.expr))
        return plainly_met(plain.xreplace(POSITIVE_STAND_INS), sign.relation)

    def _margin(self, expr: Expr) -> Expr:
        if expr not in self._margins:
            self._margins[expr] = _with_same_sign(self.prepared(self.resolve(expr)))
        return self._margins[expr]


def _in_stable_forms(expr: Expr) -> Expr:
    """A simplified formula after every rewrite against cancellation and underflow, names too."""
    plain = expr.replace(op.erfc, lambda x: 2 * Phi(op.power(2, sympy.S.Half) * x))
    if not plain.is_Symbol:  # T_w has no scaled family, but the backorders have
        plain = plain.xreplace({m.T_w: B / (m.N * m.lam)})
    plain = plain.xreplace({name: _name_in_stable_forms(name) for name in plain.atoms(Quantity)})
    return without_differences(without_underflow(complemented(plain)))


@cached_per_name
def _name_in_stable_forms(name: Quantity) -> Quantity:
    return Quantity(name.label, _in_stable_forms(simplified(name.formula)))


def _with_same_sign(value: Expr) -> Expr:
    """An expression of the same sign, which underflow and rounding are less apt to make 0."""
    if isinstance(value, op.when):
        return applied(value.func, [*map(_with_same_sign, value.args)])
    if (mass := as_normal_mass(value)) is not None:
        return mass.high - mass.low
    factors = sympy.Mul.make_args(value)
    return scaled(
        sympy.Mul(*(x for x in factors if not (isinstance(x, Mean) and is_plainly_positive(x))))
    )


def _with_E(total: Expr) -> Expr:
    """A sum with each c·μ_w·B_μ − c·B in it as c·E.

    That difference vanishes at S_w = 0, so it is a family of its own, with a stable form.
    """
    B_mu, mu_w = Partial("B").next(Axis.V), m.N * m.lam * m.L_w
    terms = sympy.Add.make_args(total)
    for term in terms:
        if B_mu in sympy.Mul.make_args(term):
            c = term / B_mu / mu_w
            if -c * B in terms:
                total += c * Partial("E").symbol + c * B - term
    return total


def _over_one_denominator(total: Expr) -> Expr:
    """Let the quotient rule's terms cancel here: e/(1 + e) − e²/(1 + e)² is e/(1 + e)²."""
    factors = (factor for term in total.args for factor in sympy.Mul.make_args(term))
    denominators = {factor.base for factor in factors if factor.is_Pow and factor.exp < 0}
    for base in sympy.ordered({x for x in denominators if x.is_Add and x.has(op.exp)}):
        if len(base.args) <= _LONGEST_DENOMINATOR:
            total = _over_one_power(total, base)
    return total


def _over_one_power(total: Expr, base: Expr) -> Expr:
    """The terms that are divided by `base`, over one power of it, unless that makes more terms."""
    exponents = {term: term.as_powers_dict()[base] for term in sympy.Add.make_args(total)}
    fractions = {term: n for term, n in exponents.items() if n < 0}
    if len(set(fractions.values())) <= 1:
        return total
    lowest = min(fractions.values())
    numerator = sympy.Add(
        *(
            sympy.Mul(term / base**n, *factors)
            for term, n in fractions.items()
            for factors in product(base.args, repeat=n - lowest)
        )
    )
    if len(sympy.Add.make_args(numerator)) > len(fractions):
        return total
    return total + (numerator * base**lowest - sympy.Add(*fractions))
