"""The paper's formulas as functions that proofs can name, built from `symbolic` and not retyped."""

from functools import cache, cached_property
from typing import Any

import sympy
from sympy import Expr, Symbol, sqrt

from ...symbolic import _model as m
from ...symbolic._model import L_R, Q_R, Formulas, N, Q_w, S, S_w, lam, mu_w
from .._core import define

r = Symbol("r", real=True)  # a retailer's reorder point
mu = Symbol("mu", positive=True)  # and its mean lead-time demand
sigma_w = sqrt(mu_w)
LEAD, HALF = lam * L_R, sympy.Rational(1, 2)
FLOOR = -mu_w - Q_w  # S_w at r_w = −Q_w
S_R = (S - S_w) / N  # on the budget line
_MEANINGS = {
    m.T_w: "(A3): the mean delay at the warehouse",
    m.h: "(A5)",
    m.p: "the warehouse's stock-out probability",
    m.mu_R: "a retailer's mean demand during its lead time and the delay",
    m.NS_R_U: "(9): the top of the band",
    m.NS_R_L: "(10): the bottom of the band",
}


class Theory:
    """One model of one set of formulas. `along(S_w, S)` is F_R on the budget line S.

    In proofs μ_w is a parameter in place of L_w, which enters the formulas only through it.
    """

    def __init__(self, model: str, formulas: Formulas) -> None:
        self.model, self.formulas = model, formulas
        self.names = names = m.definitions(model, formulas)
        swap = {m.sigma_w: sigma_w, m.r_w: names[m.r_w], m.S_R: S_R}

        def function(symbol: Symbol) -> Any:
            defined = define(symbol.name, [S_w], names[symbol].xreplace(swap), _MEANINGS[symbol])
            swap[symbol] = defined(S_w)
            return defined

        self.T, self.h, self.p, self.mu = map(function, (m.T_w, m.h, m.p, m.mu_R))
        self.upper, self.lower = map(function, (m.NS_R_U, m.NS_R_L))
        self._swap = swap
        self.r = self.at_policy(names[m.r_R])
        retailer = {m.r_R: r, m.mu_R: mu, m.sigma_R: sqrt(mu), m.S_e: r - mu}
        # Printed lemmas use the untruncated F and M too, so those have names of their own.
        zero = "" if self.printed else "0"
        self.F = define(
            "F" + zero,
            [r, mu],
            names[m.F_R].xreplace(retailer),
            ("(A1)" if self.printed else "the first branch of (A1), at every r")
            + ": the fill rate at reorder point r, if demand has mean and variance μ",
        )
        self.along = define(
            "f", [S_w, S], self.F(self.r, self.mu(S_w)), "F_R along the budget line S"
        )
        self.S_c = formulas.eq12

        self.I = define(
            "I_w",
            [S_w],
            S_w + Q_w / 2 + N * lam * self.T(S_w),
            "the warehouse's mean stock on hand",
        )
        self.M = define(
            "M" + zero,
            [r, mu],
            -2 * mu * self.F_mu(r, mu) / self.F_r(r, mu) - mu,
            "on the first branch, the mean demand given that it is between r and r + Q_R",
        )
        self.U = define(
            "U",
            [S_w],
            self.mu(S_w) * (2 / self.p(S_w) - 1),
            "the value that M takes at a stationary point",
        )

    @property
    def functions(self) -> dict[str, Any]:
        """Its definitions, by name."""
        own = self.T, self.h, self.p, self.mu, self.upper, self.lower, self.F, self.along
        return {function.__name__: function for function in (*own, self.I, self.M, self.U)}

    def at_policy(self, expr: Expr) -> Expr:
        """An expression in the model's names, as a function of S_w and the budget S."""
        return expr.xreplace(self._swap)

    @cached_property
    def F_r(self) -> Any:
        return self.F(r, mu).diff(r).func

    @cached_property
    def F_mu(self) -> Any:
        return self.F(r, mu).diff(mu).func

    @property
    def slope(self) -> Expr:
        """dF_R/dS_w along the budget line."""
        return self.along(S_w, S).diff(S_w)

    @property
    def printed(self) -> bool:
        return self.model == "printed"

    def first_branch(self, reorder_point: Expr) -> list[Any]:
        """The hypotheses under which a retailer's fill rate is the first branch of (A1)."""
        return [reorder_point >= 0] if self.printed else []

    def centre(self, reorder_point: Expr, mean: Expr) -> Expr:
        """How far the middle of the retailer's window lies above the mean demand."""
        return reorder_point + Q_R / 2 - mean


@cache
def theory(model: str, formulas: Formulas) -> Theory:
    """One theory for each model and formulas, so that each lemma is checked once."""
    return Theory(model, formulas)
