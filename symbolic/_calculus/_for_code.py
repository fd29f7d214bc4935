"""Derivatives arranged to round well and not to underflow, in place of to read well."""

from itertools import product

import sympy
from sympy import Expr

from .. import _model as m
from .._language import (
    Quantity,
    Sign,
    applied,
    conditions,
    once_for_each,
    op,
    plainly_met,
    positive,
    simplified,
)
from .._model import Phi
from ._chain_rule import sum_of_logs
from ._complements import regrouped, without_differences
from ._differences import Mean, Rest
from ._stages import ALSO_POSITIVE, B, Partial, StageCalculus, complemented
from ._tails import as_window, guarded, scaled

_MOST_SUMMED = 3  # terms in a denominator that is multiplied out


def _with_E(total: Expr) -> Expr:
    """μ_w·B_μ − B vanishes at S_w = 0, so it is a family of its own, E, with a stable form."""
    by_mean, mu_w = Partial("B").next(2), m.N * m.lam * m.L_w
    terms = sympy.Add.make_args(total)
    for term in terms:
        if by_mean in sympy.Mul.make_args(term) and -(rest := term / by_mean / mu_w) * B in terms:
            total += rest * Partial("E").symbol + rest * B - term
    return total


def _with_its_sign(value: Expr) -> Expr:
    """An expression of the same sign, which underflow and rounding are less apt to make 0."""
    if isinstance(value, op.when):
        return applied(value.func, [*map(_with_its_sign, value.args)])
    if window := as_window(value):
        return window[2] - window[1]
    factors = sympy.Mul.make_args(value)
    return scaled(sympy.Mul(*(x for x in factors if not (isinstance(x, Mean) and positive(x)))))


def _over_one_denominator(total: Expr) -> Expr:
    """Let the quotient rule's terms cancel here: e/(1 + e) − e²/(1 + e)² is e/(1 + e)²."""
    powers = {x for term in total.args for x in sympy.Mul.make_args(term) if x.is_Pow and x.exp < 0}
    for base in sympy.ordered({x.base for x in powers if x.base.is_Add and x.base.has(op.exp)}):
        exponents = {term: term.as_powers_dict()[base] for term in sympy.Add.make_args(total)}
        over = {term: n for term, n in exponents.items() if n < 0}
        if len({*over.values()}) > 1 and len(base.args) <= _MOST_SUMMED:
            lowest, pieces = min(over.values()), []
            for term, n in over.items():
                summands = product(base.args, repeat=n - lowest)
                pieces += [sympy.Mul(term / base**n, *factors) for factors in summands]
            numerator = sympy.Add(*pieces)
            if len(sympy.Add.make_args(numerator)) <= len(over):
                total += numerator * base**lowest - sympy.Add(*over)
    return total


def _in_stable_forms(expr: Expr) -> Expr:
    """One simplified formula, and the names in it."""
    plain = expr.replace(op.erfc, lambda x: 2 * Phi(op.power(2, sympy.S.Half) * x))
    if not plain.is_Symbol:  # the delay's tail is that of the backorders
        plain = plain.xreplace({m.T_w: B / (m.N * m.lam)})
    plain = plain.xreplace({name: _stable_name(name) for name in plain.atoms(Quantity)})
    return without_differences(guarded(complemented(plain)))


@once_for_each
def _stable_name(name: Quantity) -> Quantity:
    return Quantity(name.label, _in_stable_forms(simplified(name.formula)))


class CodeCalculus(StageCalculus):
    def __init__(self) -> None:
        super().__init__()
        self._plain = StageCalculus()
        self._tested: dict[Expr, Expr] = {}

    def prepared(self, expr: Expr) -> Expr:
        return _in_stable_forms(expr)

    def open_conditions(self, expr: Expr) -> dict[Sign, Expr]:
        """The conditions for a value that code must test, each worked out.

        One that holds by its form is left out, since underflow could only make it seem to fail.
        """
        return {
            sign: self._tested_value(sign.expr)
            for sign in conditions(expr)
            if not (sign.corner or self._is_plainly_met(sign))
        }

    def _is_plainly_met(self, sign: Sign) -> bool:
        if sign.expr.has(Quantity):
            return plainly_met(_in_stable_forms(simplified(sign.expr)), sign.relation)
        plain = complemented(self._plain.resolve(sign.expr))
        return plainly_met(plain.xreplace(ALSO_POSITIVE), sign.relation)

    def _tested_value(self, expr: Expr) -> Expr:
        if expr not in self._tested:
            self._tested[expr] = _with_its_sign(self.prepared(self.resolve(expr)))
        return self._tested[expr]

    def has_like_terms(self, expr: Expr) -> bool:
        return super().has_like_terms(expr) or expr.has(Rest, op.exp)

    def collected(self, total: Expr) -> Expr:
        total = _with_E(complemented(regrouped(total) if total.has(Mean) else total))
        return _over_one_denominator(total) if total.is_Add else total

    def stationarity(self) -> Expr:
        above, below = ("drain", "p_hat"), ("gain", "q_hat")
        return sum_of_logs(*([Partial(f).symbol for f in side] for side in (above, below)))
