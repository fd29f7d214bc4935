"""The warehouse on its own: the ranges and slopes of p, T_w and I_w, as functions of S_w."""

from functools import cache

from sympy import And, Eq, Implies

from ....symbolic._model import N, Phi, Q_w, S_w, alpha, beta, lam, mu_w
from ..._core import Follows, Identity, Lemma, Unfold
from .._normal import (
    chord,
    falls,
    mills,
    positive,
    tail,
)
from .._theory import LEAD_DEMAND, Theory, sigma_w

# The two ends of the window, and zero demand, in standard deviations from the mean demand.
a_w, b_w, c_w = S_w / sigma_w, (S_w + Q_w) / sigma_w, -sigma_w


@cache
def stock_out(th: Theory) -> Lemma:
    on_clipped_branches = [chord[alpha](c_w, b_w), tail(c_w)] if th.printed else []
    return Lemma(
        "0 < p < 1",
        variables=[S_w],
        given=[],
        conclusion=And(th.p(S_w) > 0, th.p(S_w) < 1, th.h(S_w) > 0),
        steps=[
            Unfold("(A5)", [th.p(S_w), th.h(S_w)]),
            Follows(
                "On each branch, p is a mean of values of Φ",
                And(th.p(S_w) > 0, th.p(S_w) < 1),
                using=[chord[alpha](a_w, b_w), tail(a_w), tail(b_w), *on_clipped_branches],
            ),
        ],
    )


@cache
def stock_out_falls(th: Theory) -> Lemma:
    slope = th.p(S_w).diff(S_w)
    # −Q_w times the slope, on each branch of (A5).
    drops = [Phi(a_w) - Phi(b_w), Phi(c_w) - Phi(b_w), 0]
    branches = [
        Lemma(
            f"p does not rise on branch {k + 1}",
            variables=[S_w],
            given=given,
            conclusion=slope <= 0,
            steps=[Identity("Differentiate (A5)", -Q_w * slope, drops[k])],
            using=[falls[Phi](a_w, b_w), falls[Phi](c_w, b_w)],
        )
        for k, given in enumerate(th.branches(S_w + mu_w, Q_w))
    ]
    return Lemma(
        "p does not rise",
        variables=[S_w],
        given=[],
        conclusion=slope <= 0,
        using=[lemma(S_w) for lemma in branches],
    )


@cache
def delay_is_positive(th: Theory) -> Lemma:
    on_clipped_branches = [falls[beta](c_w, b_w), positive[alpha](c_w), tail(c_w)]
    return Lemma(
        "T_w > 0",
        variables=[S_w],
        given=[],
        conclusion=And(th.T(S_w) > 0, th.mu(S_w) > LEAD_DEMAND),
        steps=[
            Unfold("(A3)", [th.T(S_w)]),
            Follows(
                "Each term is positive",
                th.T(S_w) > 0,
                using=[falls[beta](a_w, b_w), *(on_clipped_branches if th.printed else [])],
            ),
            Unfold("The mean demand", [th.mu(S_w)]),
        ],
    )


@cache
def warehouse_ranges(th: Theory) -> Lemma:
    """All that most lemmas need of the warehouse. It also shows that 1/p and √μ_R have values."""
    parts = stock_out(th), delay_is_positive(th)
    conclusion = And(*(part.conclusion for part in parts))
    return Lemma(
        "the warehouse's ranges",
        variables=[S_w],
        given=[],
        conclusion=conclusion,
        using=[x(S_w) for x in parts],
    )


@cache
def delay_slope(th: Theory) -> Lemma:
    left, right = th.T(S_w).diff(S_w), -th.p(S_w) / (N * lam)
    step = Identity("Differentiate (A3)", left, right)
    return Lemma(
        "dT_w/dS_w = −p/(Nλ)", variables=[S_w], given=[], conclusion=Eq(left, right), steps=[step]
    )


@cache
def on_hand_bounds(th: Theory) -> Lemma:
    """For the untruncated model. In the printed one I_w turns negative."""
    I_w, far = th.I(S_w), -S_w - Q_w
    return Lemma(
        "I_w is positive, and small far to the left",
        variables=[S_w],
        given=[],
        conclusion=And(
            I_w > 0,
            I_w < sigma_w * alpha(-b_w),
            Implies(far >= 0, And(I_w < sigma_w, I_w * far < mu_w)),
        ),
        steps=[
            Identity("Reflect (A3)", Q_w * I_w, mu_w * (beta(-b_w) - beta(-a_w))),
            Follows(
                "A mean of α",
                And(I_w > 0, I_w < sigma_w * alpha(-b_w)),
                using=[falls[beta](-b_w, -a_w), chord[beta](-b_w, -a_w)],
            ),
        ],
        using=[mills(-b_w), tail(-b_w)],
    )
