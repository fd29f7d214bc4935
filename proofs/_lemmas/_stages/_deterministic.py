"""The model without variance: the formulas' limits as σ = 1/t → 0, with the means held."""

from functools import cache

from sympy import And, Eq, Expr, Implies, Piecewise, Symbol, oo

from ....symbolic import _model as m
from ....symbolic._model import Q_R, N, Q_w, S, S_w, lam, mu_w
from ..._core import Follows, Lemma, Limit, t
from .._combining import in_every_case
from .._theory import Theory

S_e, mean = Symbol("S_e", real=True), Symbol("mu", positive=True)


def _backorders(x: Expr) -> Expr:
    """The warehouse's backorders without variance, at the safety stock x."""
    return Piecewise((0, x >= 0), (x**2 / (2 * Q_w), x + Q_w > 0), (-x - Q_w / 2, True))


def _served(x: Expr, Q: Expr) -> Expr:
    """A stage's fill rate without variance, at the safety stock x."""
    return Piecewise((1, x >= 0), ((x + Q) / Q, x + Q > 0), (0, True))


def _limit(
    th: Theory, name: str, formula: Expr, value: Expr, x: Symbol, Q: Expr, mu: Expr
) -> Lemma:
    """The formula tends to `value`. Its stage has safety stock x, lot size Q and mean demand μ."""
    f = formula.xreplace(
        {m.sigma_w: 1 / t, m.sigma_R: 1 / t, m.mu_R: mean, m.r_w: x + mu, m.r_R: x + mu}
    )
    # The limit depends on where the window lies against the mean demand. Each row has x, its
    # hypotheses, and how many of the printed branches can apply there, given that μ > 0.
    positions = [
        (x, [x > 0], 1),
        (0, [Eq(x, 0)], 1),
        (x, [x < 0, x + Q > 0], 2),
        (-Q, [Eq(x, -Q)], 2),
        (x, [x + Q < 0], 3),
    ]
    cases = []
    for point, given, branch_count in positions:
        for branch in th.branches(point + mu, Q)[:branch_count]:
            step = Limit("Let σ → 0", f.subs(x, point), oo, value.subs(x, point))
            cases.append(
                Lemma(
                    f"a limit of {name}",
                    variables=[],
                    given=[*given, *branch],
                    conclusion=step.fact,
                    steps=[step],
                )
            )
    return in_every_case(f"the limit of {name}, in every case", cases)


@cache
def limits(th: Theory) -> list[Lemma]:
    """The model's formulas tend to `_backorders` and `_served`."""
    backorders = N * lam * th.names[m.T_w]
    p = th.names[m.p].xreplace({m.h: th.names[m.h]})
    return [
        _limit(th, "the backorders", backorders, _backorders(S_w), S_w, Q_w, mu_w),
        _limit(th, "the warehouse's fill rate", 1 - p, _served(S_w, Q_w), S_w, Q_w, mu_w),
        _limit(th, "F_R", th.names[m.F_R], _served(S_e, Q_R), S_e, Q_R, mean),
    ]


def _fill(x: Expr) -> Expr:
    """F_R without variance, at S_w = x on the budget line S."""
    return _served((S - x - _backorders(x)) / N, Q_R)


vertical_is_optimal = Lemma(
    "without variance, S_w = −Q_w is optimal",
    variables=[S_w, S],
    given=[],
    conclusion=And(
        _fill(S_w) <= _fill(-Q_w),
        Implies(S_w <= -Q_w, Eq(_fill(S_w), _fill(-Q_w))),
        Eq(_served(-Q_w, Q_w), 0),
        Eq(_backorders(-Q_w), Q_w / 2),
    ),
    steps=[
        Follows("It wastes no stock on hand", S_w + _backorders(S_w) >= -Q_w + _backorders(-Q_w))
    ],
)
