"""The paper's formulas as functions that proofs can name, built from `symbolic` and not retyped."""

from functools import cache, cached_property
from typing import Any

import sympy
from sympy import Expr, Symbol, sqrt

from ...symbolic import _model as m
from ...symbolic._model import L_R, Q_R, Formulas, N, Q_w, S, S_w, lam, mu_w
from .._core import UNTRUNCATED_MARK, Formula, define

r = Symbol("r", real=True)  # a retailer's reorder point
mu = Symbol("mu", positive=True)  # and its mean lead-time demand
sigma_w = sqrt(mu_w)
HALF = sympy.Rational(1, 2)
LEAD_DEMAND = lam * L_R  # a retailer's mean demand in its own lead time, with no delay
FLOOR = -mu_w - Q_w  # S_w at r_w = −Q_w, the least at which the printed model's optima are sought
S_R = (S - S_w) / N  # a retailer's safety stock on the budget line S
NS_R = N * S_R
POLICY = [S_w, S]  # the variables of a lemma about a point on a budget line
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
    """The second form of (11). It is the same in both models, so they share one function."""
    return define("line_b", [S_w], formula, "NS_R by the second form of (11)")


class Theory:
    """One model's formulas, printed or untruncated, as functions that a lemma can name.

    - Of the warehouse's safety stock S_w: the delay `T`, (A5)'s `h`, the stock-out probability `p`,
      the stock on hand `I`, a retailer's mean demand `mu`, the band's `upper` and `lower` ends, and
      the two forms of (11), in `eq11`.
    - Of a retailer's reorder point and mean demand: its fill rate `F`, with the partial derivatives
      `F_r` and `F_mu`.
    - Of S_w and the budget S: the fill rate `F_on_line`. The expression `r` is r_R there.

    `M` and `U` are ours. The slope of F_R along a budget line has the sign of M − U, where M
    belongs to the retailer and U to the warehouse.

    In proofs μ_w is a parameter in place of L_w, which enters the formulas only through it.
    """

    def __init__(self, model: str, formulas: Formulas) -> None:
        self.model, self.formulas = model, formulas
        self.names = m.definitions(model, formulas)
        # What each of the model's names is in a proof. Each `_define_name` adds to it.
        self._in_proofs = {m.sigma_w: sigma_w, m.r_w: self.names[m.r_w], m.S_R: S_R}

        self.T = self._define_name(m.T_w)
        self.h = self._define_name(m.h)
        self.p = self._define_name(m.p)
        self.mu = self._define_name(m.mu_R)
        self.upper = self._define_name(m.NS_R_U)
        self.lower = self._define_name(m.NS_R_L)

        self.r = self.at_policy(self.names[m.r_R])
        in_r_and_mu = {m.r_R: r, m.mu_R: mu, m.sigma_R: sqrt(mu), m.S_e: r - mu}
        source = "(A1)" if self.printed else "the first branch of (A1), at every r"
        self.F = self._define(
            "F",
            [r, mu],
            self.names[m.F_R].xreplace(in_r_and_mu),
            f"{source}: the fill rate at reorder point r, if demand has mean and variance μ",
        )
        self.F_on_line = self._define(
            "f", [S_w, S], self.F(self.r, self.mu(S_w)), "F_R along the budget line S"
        )

        self.S_c = formulas.eq12
        first, second = formulas.eq11
        self.eq11 = (
            self._define("line_a", [S_w], self.at_policy(first), "NS_R by the first form of (11)"),
            _second_form(second),
        )

        self.I = self._define(
            "I_w",
            [S_w],
            S_w + Q_w / 2 + N * lam * self.T(S_w),
            "the warehouse's mean stock on hand",
        )
        self.M = self._define(
            "M",
            [r, mu],
            -2 * mu * self.F_mu(r, mu) / self.F_r(r, mu) - mu,
            "on the first branch, the mean demand given that it is between r and r + Q_R",
        )
        self.U = self._define(
            "U",
            [S_w],
            self.mu(S_w) * (2 / self.p(S_w) - 1),
            "the value that M takes at a stationary point",
        )

    def _define(self, name: str, variables: list[Symbol], body: Expr, meaning: str) -> Any:
        """Define a function, under a name that shows which model it belongs to."""
        return define(name if self.printed else name + UNTRUNCATED_MARK, variables, body, meaning)

    def _define_name(self, symbol: Symbol) -> Any:
        """Define one of the model's names as a function of S_w, which later formulas then call."""
        body = self.at_policy(self.names[symbol])
        function = self._define(symbol.name, [S_w], body, _MEANINGS[symbol])
        self._in_proofs[symbol] = function(S_w)
        return function

    def at_policy(self, expr: Expr) -> Expr:
        """An expression in the model's names, as a function of S_w and the budget S."""
        return expr.xreplace(self._in_proofs)

    @cached_property
    def F_r(self) -> Any:
        return self.F(r, mu).diff(r).func

    @cached_property
    def F_mu(self) -> Any:
        return self.F(r, mu).diff(mu).func

    @property
    def slope(self) -> Expr:
        """dF_R/dS_w along the budget line."""
        return self.F_on_line(S_w, S).diff(S_w)

    @property
    def printed(self) -> bool:
        return self.model == "printed"

    @property
    def untruncated(self) -> "Theory":
        return theory("untruncated", self.formulas)

    def first_branch(self, reorder_point: Expr) -> list[Formula]:
        """The hypotheses under which a retailer's fill rate is the first branch of (A1)."""
        return [reorder_point >= 0] if self.printed else []

    def branches(self, reorder_point: Expr, Q: Expr) -> list[list[Formula]]:
        """The hypotheses for each branch of (A1), (A3) or (A5). The untruncated model has one."""
        if not self.printed:
            return [[]]
        top = reorder_point + Q
        return [[reorder_point >= 0], [reorder_point < 0, top > 0], [top <= 0]]

    def offset(self, reorder_point: Expr, mean: Expr) -> Expr:
        """How far the middle of the retailer's window lies above the mean demand."""
        return reorder_point + Q_R / 2 - mean


@cache
def theory(model: str, formulas: Formulas) -> Theory:
    """One theory for each model and formulas, so that each lemma is checked once."""
    return Theory(model, formulas)
