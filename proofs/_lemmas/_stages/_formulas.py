"""The Appendix's formulas are means over a window, and their branches meet smoothly."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from sympy import And, Expr, Ne, Symbol, oo, sqrt

from ....symbolic import _model as m
from ....symbolic._model import Q_R, N, Phi, Q_w, S_w, alpha, beta, lam, mu_w, phi
from ..._core import Defined, Identity, Integrates, Lemma, Piece, define, t
from .._combining import all_of, in_every_case
from .._normal import GREEK, density, derivative_rules, x
from .._theory import Theory, mu, r, sigma_w

losses = all_of(
    "(A2) and (A4) are integrals",
    [x],
    [
        Integrates(
            f"{GREEK[f]} integrates {GREEK[g]}",
            f(x),
            [Piece(g(t), x, oo, antiderivative=-f(t))],
            using=[derivative_rules(t)],
        )
        for f, g in ((Phi, phi), (alpha, Phi), (beta, alpha))
    ],
)


class _Stage(NamedTuple):
    """The warehouse or a retailer, with the variables that its formulas are functions of."""

    variables: list[Symbol]
    reorder_point: Expr
    Q: Expr
    mean: Expr  # of its demand X, and also the variance


_WAREHOUSE = _Stage([S_w], S_w + mu_w, Q_w, mu_w)
_RETAILER = _Stage([r, mu], r, Q_R, mu)


class _Integrand(NamedTuple):
    """A function of the position t, and an antiderivative, on each side of t = 0.

    The sides differ because the printed model counts only the outcomes X > 0.
    """

    above: Expr
    above_antiderivative: Expr
    below: Expr
    below_antiderivative: Expr


def _stock_out_probability(mean: Expr) -> _Integrand:
    """P(X > t)."""
    sigma = sqrt(mean)
    z, zero = (t - mean) / sigma, -sigma
    return _Integrand(Phi(z), -sigma * alpha(z), Phi(zero), t * Phi(zero))


def _expected_backorders(mean: Expr) -> _Integrand:
    """E[(X − t)⁺]."""
    sigma = sqrt(mean)
    z, zero = (t - mean) / sigma, -sigma
    return _Integrand(
        above=sigma * alpha(z),
        above_antiderivative=-mean * beta(z),
        below=sigma * alpha(zero) - t * Phi(zero),
        below_antiderivative=t * sigma * alpha(zero) - t**2 / 2 * Phi(zero),
    )


def _is_window_mean(
    th: Theory, equation: str, value: Expr, stage: _Stage, scale: Expr, f: _Integrand
) -> Lemma:
    """On every branch, `value` is `scale` times the integral of f over the stage's window."""

    def above(start: Expr, end: Expr) -> Piece:
        return Piece(scale * f.above, start, end, scale * f.above_antiderivative)

    def below(start: Expr, end: Expr) -> Piece:
        return Piece(scale * f.below, start, end, scale * f.below_antiderivative)

    start, end = stage.reorder_point, stage.reorder_point + stage.Q
    pieces_by_branch = [[above(start, end)], [below(start, 0), above(0, end)], [below(start, end)]]
    cases = []
    for k, given in enumerate(th.branches(start, stage.Q)):
        step = Integrates("Integrate over the window", value, pieces_by_branch[k])
        cases.append(
            Lemma(
                f"{equation}, branch {k + 1}",
                variables=stage.variables,
                given=given,
                conclusion=step.fact,
                steps=[step],
            )
        )
    return in_every_case(f"{equation} is a window mean on every branch", cases)


@cache
def window_means(th: Theory) -> list[Lemma]:
    """1 − F_R, T_w and h are each a multiple of a mean over the positions from r to r + Q."""
    shortfall, per_unit = 1 - th.F(r, mu), 1 / (N * lam * Q_w)
    return [
        _is_window_mean(th, "(A1)", shortfall, _RETAILER, 1 / Q_R, _stock_out_probability(mu)),
        _is_window_mean(th, "(A3)", th.T(S_w), _WAREHOUSE, per_unit, _expected_backorders(mu_w)),
        _is_window_mean(
            th, "(A5)", th.h(S_w), _WAREHOUSE, 1 / sigma_w, _stock_out_probability(mu_w)
        ),
    ]


def _branches(
    equation: str, first: type[Defined], formulas: Sequence[Expr], names: dict[Symbol, Expr]
) -> list[Expr]:
    """The three branches as calls of named functions, so that a step can cite two of them.

    `first` is the untruncated model's function. `names` puts the other formulas in its variables.
    """
    functions = [first]
    for number, letter in ((2, "b"), (3, "c")):
        body = formulas[number - 1].xreplace(names)
        meaning = f"branch {number} of ({equation})"
        functions.append(define(f"{equation}{letter}", first.variables, body, meaning))
    return [function(*first.variables) for function in functions]


def _smoothness(
    name: str, branches: Sequence[Expr], stage: _Stage, order: int, jump: Expr
) -> list[Lemma]:
    """At both joins the derivatives agree up to `order`, and the next one does not.

    That one jumps by `jump` times φ(√mean) at r = 0, and by the opposite at r = −Q.
    """
    stock, *other_variables = stage.variables
    stock_at_zero = stock - stage.reorder_point
    derivatives = {"values": [], "slopes": [stock]}
    if order == 2:
        derivatives["second derivatives"] = [stock, stock]
    if other_variables:  # S_w acts on a retailer through μ
        derivatives["slopes in μ"] = [mu]

    def at_join(where: str, value: Expr, above: Expr, below: Expr, size: Expr) -> Lemma:
        def derivative(f: Expr, by: Sequence[Symbol]) -> Expr:
            return (f.diff(*by) if by else f).subs(stock, value)

        agreements = [
            Identity(
                f"The two branches' {what} agree", derivative(above, by), derivative(below, by)
            )
            for what, by in derivatives.items()
        ]
        gap = derivative(above - below, [stock] * (order + 1))
        return Lemma(
            f"{name} is C^{order} and no smoother at r = {where}",
            variables=[],
            given=[],
            conclusion=And(*(step.fact for step in agreements), Ne(gap, 0)),
            steps=[
                *agreements,
                Identity("The next derivative jumps", gap, size * phi(sqrt(stage.mean))),
            ],
            using=[density(sqrt(stage.mean))],
        )

    first, second, third = branches
    return [
        at_join("0", stock_at_zero, first, second, jump),
        at_join("-Q", stock_at_zero - stage.Q, second, third, -jump),
    ]


@cache
def joins(th: Theory) -> list[Lemma]:
    """How smoothly the branches of T_w, h and F_R meet. For the printed model."""
    paper, untruncated = th.formulas, th.untruncated
    at_retailer = {m.mu_R: mu, m.sigma_R: sqrt(mu), m.S_e: r - mu}
    at_warehouse = {m.sigma_w: sigma_w}
    T = _branches("A3", untruncated.T, paper.A3, at_warehouse)
    h = _branches("A5", untruncated.h, paper.A5, at_warehouse)
    F = _branches("A1", untruncated.F, paper.A1, at_retailer)
    return [
        *_smoothness("T_w", T, _WAREHOUSE, order=2, jump=-1 / (N * lam * Q_w * sigma_w)),
        *_smoothness("h", h, _WAREHOUSE, order=1, jump=1 / mu_w),
        *_smoothness("F_R", F, _RETAILER, order=1, jump=-1 / (Q_R * sqrt(mu))),
    ]
