"""What the Appendix's formulas are: window means, whose pieces meet."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sympy import And, Expr, Matrix, Ne, Symbol, oo, sqrt

from ...symbolic import _model as m
from ...symbolic._model import Q_R, N, Phi, Q_w, S_w, alpha, beta, lam, mu_w, phi
from .._core import Identity, Integrates, Lemma, define, t
from ._cases import in_every_case
from ._normal import GREEK, density, derivative_rules, x
from ._theory import Theory, mu, r, sigma_w

_losses = [
    Integrates(
        f"{GREEK[f]} integrates {GREEK[g]}",
        f(x),
        [(g(t), x, oo, -f(t))],
        using=[derivative_rules(t)],
    )
    for f, g in ((Phi, phi), (alpha, Phi), (beta, alpha))
]
losses = Lemma("(A2) and (A4) are integrals", [x], [], And(*(s.fact for s in _losses)), _losses)


def _regions(theory: Theory, start: Expr, Q: Expr) -> list[list[object]]:
    clipped = [[start >= 0], [start < 0, start + Q > 0], [start + Q <= 0]]
    return clipped if theory.printed else [[]]


@cache
def window_means(theory: Theory) -> list[Lemma]:
    """Over the positions t from r to r + Q: the mean of P(X > t), or of E[(X − t)⁺].

    The printed model counts only the outcomes X > 0, which matters where t < 0.
    """
    lemmas = []
    quantities = (
        ("(A1)", 1 - theory.F(r, mu), 1 / Q_R, 0, [r, mu], r, Q_R, mu),
        ("(A3)", theory.T(S_w), 1 / (N * lam * Q_w), 1, [S_w], S_w + mu_w, Q_w, mu_w),
        ("(A5)", theory.h(S_w), 1 / sigma_w, 0, [S_w], S_w + mu_w, Q_w, mu_w),
    )
    for name, value, scale, order, variables, start, Q, mean in quantities:
        sigma = sqrt(mean)
        z, zero = (t - mean) / sigma, -sigma
        above = ((Phi(z), -sigma * alpha(z)), (sigma * alpha(z), -mean * beta(z)))[order]
        below = (
            (Phi(zero), t * Phi(zero)),
            (sigma * alpha(zero) - t * Phi(zero), t * sigma * alpha(zero) - t**2 / 2 * Phi(zero)),
        )[order]
        end = start + Q
        splits = (
            [(above, start, end)],
            [(below, start, 0), (above, 0, end)],
            [(below, start, end)],
        )
        cases = []
        for k, given in enumerate(_regions(theory, start, Q)):
            pieces = [(scale * f, low, high, scale * F) for (f, F), low, high in splits[k]]
            step = Integrates("Integrate over the window", value, pieces)
            cases.append(Lemma(f"{name}, branch {k + 1}", variables, given, step.fact, [step]))
        lemmas.append(in_every_case(f"{name} is a window mean on every branch", cases))
    return lemmas


def _branches(
    equation: str, first: Any, formulas: Sequence[Expr], swap: dict[Symbol, Expr]
) -> list[Expr]:
    """Each branch as a function, so that a step can name the two that it compares.

    The `first` is the untruncated model's function.
    """
    others = (
        define(
            f"{equation}{letter}",
            first.variables,
            formulas[k].xreplace(swap),
            f"branch {k + 1} of ({equation})",
        )
        for k, letter in ((1, "b"), (2, "c"))
    )
    return [function(*first.variables) for function in (first, *others)]


@cache
def joins(theory: Theory) -> list[Lemma]:
    """At each join the derivatives agree up to some order, and the next one does not."""
    paper, plain = theory.formulas, theory.untruncated
    retailer = {m.mu_R: mu, m.sigma_R: sqrt(mu), m.S_e: r - mu}
    warehouse = {m.sigma_w: sigma_w}
    quantities = (
        ("T_w", _branches("A3", plain.T, paper.A3, warehouse), S_w, -mu_w, Q_w, mu_w, 2),
        ("h", _branches("A5", plain.h, paper.A5, warehouse), S_w, -mu_w, Q_w, mu_w, 1),
        ("F_R", _branches("A1", plain.F, paper.A1, retailer), r, 0, Q_R, mu, 1),
    )
    lemmas = []
    for name, branches, stock, first, Q, mean, order in quantities:
        for k in (0, 1):
            sides = Matrix(branches[k : k + 2])
            names = ("values", "slopes", "second derivatives")[: order + 1]
            agree = {word: sides.diff(stock, n) if n else sides for n, word in enumerate(names)}
            if name == "F_R":  # S_w acts through μ_R
                agree["slopes in μ"] = sides.diff(mu)
            join = {stock: first - k * Q}
            jump = (sides[0] - sides[1]).diff(stock, order + 1).subs(join)
            size = {
                "T_w": -1 / (N * lam * Q * sqrt(mean)),
                "h": 1 / mean,
                "F_R": -1 / (Q * sqrt(mean)),
            }
            steps = [
                Identity(f"The two branches' {word} agree", *pair.subs(join))
                for word, pair in agree.items()
            ]
            equal = [step.told[0] for step in steps]
            steps.append(
                Identity(
                    "The next derivative jumps", jump, (-1) ** k * size[name] * phi(sqrt(mean))
                )
            )
            lemmas.append(
                Lemma(
                    f"{name} is C^{order} and no smoother at r = {'-Q' if k else 0}",
                    [],
                    [],
                    And(*equal, Ne(jump, 0)),
                    steps,
                    [density(sqrt(mean))],
                )
            )
    return lemmas
