"""The model without variance: the formulas' limits as σ = 1/t → 0, with the means held."""

from functools import cache

from sympy import And, Eq, Expr, Implies, Piecewise, Symbol, oo

from ...symbolic import _model as m
from ...symbolic._model import Q_R, N, Q_w, S, S_w, lam, mu_w
from .._core import Follows, Lemma, Limit, Tends, t
from ._cases import in_every_case
from ._theory import Theory

S_e, mean = Symbol("S_e", real=True), Symbol("mu", positive=True)


def _backorders(x: Expr) -> Expr:
    return Piecewise((0, x >= 0), (x**2 / (2 * Q_w), x + Q_w > 0), (-x - Q_w / 2, True))


def _served(x: Expr, Q: Expr) -> Expr:
    return Piecewise((1, x >= 0), ((x + Q) / Q, x + Q > 0), (0, True))


@cache
def limits(th: Theory) -> list[Lemma]:
    still = {m.sigma_w: 1 / t, m.sigma_R: 1 / t, m.mu_R: mean}
    p = th.names[m.p].xreplace({m.h: th.names[m.h]})
    quantities = (
        ("the backorders", N * lam * th.names[m.T_w], S_w, Q_w, mu_w, _backorders(S_w)),
        ("the warehouse's fill rate", 1 - p, S_w, Q_w, mu_w, _served(S_w, Q_w)),
        ("F_R", th.names[m.F_R], S_e, Q_R, mean, _served(S_e, Q_R)),
    )
    lemmas = []
    for name, formula, x, Q, v, value in quantities:
        f = formula.xreplace(still | {m.r_w: x + v, m.r_R: x + v})
        # The window's ends on either side of the mean, or on it; and each printed branch.
        places = [(x, [x > 0]), (0, [Eq(x, 0)]), (x, [x < 0, x + Q > 0])]
        places += [(-Q, [Eq(x, -Q)]), (x, [x + Q < 0])]
        cases = []
        for k, (point, given) in enumerate(places):
            start = point + v
            branches = [[start >= 0], [start < 0, start + Q > 0], [start + Q <= 0]]
            for branch in branches[: (1, 1, 2, 2, 3)[k]] if th.printed else [[]]:
                step = Limit("Let σ → 0", f.subs(x, point), oo, value.subs(x, point))
                claim = Tends(step.f, oo, step.value)
                cases.append(Lemma(f"a limit of {name}", [], [*given, *branch], claim, [step]))
        lemmas.append(in_every_case(f"the limit of {name}, in every case", cases))
    return lemmas


def _fill(x: Expr) -> Expr:
    return _served((S - x - _backorders(x)) / N, Q_R)


vertical_is_optimal = Lemma(
    "without variance, S_w = −Q_w is optimal",
    [S_w, S],
    [],
    And(
        _fill(S_w) <= _fill(-Q_w),
        Implies(S_w <= -Q_w, Eq(_fill(S_w), _fill(-Q_w))),
        Eq(_served(-Q_w, Q_w), 0),
        Eq(_backorders(-Q_w), Q_w / 2),
    ),
    [Follows("It wastes no stock on hand", S_w + _backorders(S_w) >= -Q_w + _backorders(-Q_w))],
)
