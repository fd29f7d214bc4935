"""The paper's formulas as functions that proofs can name, built from `symbolic` and not retyped."""

from functools import cache, cached_property
from typing import Any

import sympy
from sympy import Expr, Symbol, sqrt

from ...symbolic import _model as m
from ...symbolic._model import L_R, Q_R, Formulas, N, Q_w, S, S_w, lam, mu_w
from .._core import UNTRUNCATED_MARK, define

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


@cache
def _second_form(formula: Expr) -> Any:
    """It is the same in both models."""
    return define("line_b", [S_w], formula, "NS_R by the second form of (11)")


class Theory:
    """One model of one set of formulas. `along(S_w, S)` is F_R on the budget line S.

    In proofs μ_w is a parameter in place of L_w, which enters the formulas only through it.
    """

    def __init__(self, model: str, formulas: Formulas) -> None:
        self.model, self.formulas = model, formulas
        self.names = names = m.definitions(model, formulas)
        swap = {m.sigma_w: sigma_w, m.r_w: names[m.r_w], m.S_R: S_R}

        mark = "" if self.printed else UNTRUNCATED_MARK

        def named(name: str, variables: list[Symbol], body: Expr, meaning: str) -> Any:
            return define(name + mark, variables, body, meaning)

        def function(symbol: Symbol) -> Any:
            defined = named(symbol.name, [S_w], names[symbol].xreplace(swap), _MEANINGS[symbol])
            swap[symbol] = defined(S_w)
            return defined

        self.T, self.h, self.p, self.mu = map(function, (m.T_w, m.h, m.p, m.mu_R))
        self.upper, self.lower = map(function, (m.NS_R_U, m.NS_R_L))
        self._swap = swap
        self.r = self.at_policy(names[m.r_R])
        retailer = {m.r_R: r, m.mu_R: mu, m.sigma_R: sqrt(mu), m.S_e: r - mu}
        self.F = named(
            "F",
            [r, mu],
            names[m.F_R].xreplace(retailer),
            ("(A1)" if self.printed else "the first branch of (A1), at every r")
            + ": the fill rate at reorder point r, if demand has mean and variance μ",
        )
        self.along = named(
            "f", [S_w, S], self.F(self.r, self.mu(S_w)), "F_R along the budget line S"
        )
        self.S_c = formulas.eq12
        first, second = formulas.eq11
        self.eq11 = (
            named("line_a", [S_w], self.at_policy(first), "NS_R by the first form of (11)"),
            _second_form(second),
        )

        self.I = named(
            "I_w",
            [S_w],
            S_w + Q_w / 2 + N * lam * self.T(S_w),
            "the warehouse's mean stock on hand",
        )
        self.M = named(
            "M",
            [r, mu],
            -2 * mu * self.F_mu(r, mu) / self.F_r(r, mu) - mu,
            "on the first branch, the mean demand given that it is between r and r + Q_R",
        )
        self.U = named(
            "U",
            [S_w],
            self.mu(S_w) * (2 / self.p(S_w) - 1),
            "the value that M takes at a stationary point",
        )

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

    @property
    def untruncated(self) -> "Theory":
        return theory("untruncated", self.formulas)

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
