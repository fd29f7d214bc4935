"""Derivatives arranged to round well and not to underflow, in place of to read well."""

import sympy
from sympy import Expr

from .. import _model as m
from .._language import Sign, conditions, op, plainly_met
from .._model import Phi
from ._chain_rule import sum_of_logs
from ._stages import ALSO_POSITIVE, B, Partial, StageCalculus, complemented
from ._tails import guarded, scaled


def _with_E(total: Expr) -> Expr:
    """μ_w·B_μ − B vanishes at S_w = 0, so it is a family of its own, E, with a stable form."""
    by_mean, mu_w = Partial("B").next(2), m.N * m.lam * m.L_w
    terms = sympy.Add.make_args(total)
    for term in terms:
        if by_mean in sympy.Mul.make_args(term) and -(rest := term / by_mean / mu_w) * B in terms:
            total += rest * Partial("E").symbol + rest * B - term
    return total


class CodeCalculus(StageCalculus):
    def prepared(self, expr: Expr) -> Expr:
        plain = expr.replace(op.erfc, lambda x: 2 * Phi(op.power(2, sympy.S.Half) * x))
        if not plain.is_Symbol:  # the delay's tail is that of the backorders
            plain = plain.xreplace({m.T_w: B / (m.N * m.lam)})
        return guarded(complemented(plain))

    def open_conditions(self, expr: Expr) -> dict[Sign, Expr]:
        """The conditions for a value that code must test, each worked out.

        One that holds by its form is left out, since underflow could only make it seem to fail.
        """
        found = {}
        for sign in conditions(expr):
            plain = complemented(StageCalculus().resolve(sign.expr))
            if not (sign.corner or plainly_met(plain.xreplace(ALSO_POSITIVE), sign.relation)):
                value = self.prepared(self.resolve(sign.expr))
                found[sign] = scaled(value)
        return found

    def collected(self, total: Expr) -> Expr:
        return _with_E(complemented(total))

    def stationarity(self) -> Expr:
        above, below = ("drain", "p_hat"), ("gain", "q_hat")
        return sum_of_logs(*([Partial(f).symbol for f in side] for side in (above, below)))
