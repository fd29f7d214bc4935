"""Where F_R is stationary on a budget line: the band, and Properties 1 to 3.

The slope has the sign of M − U. M lies inside the retailer's window, and that gives the band.
"""

from functools import cache

from sympy import And, Eq, Equivalent, Implies, oo

from ...symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, lam, mu_w
from .._core import Follows, Formula, Identity, Lemma, Limit, Tends, Unfold, t
from ._normal import chord, mills, tail
from ._stages import (
    a_w,
    b_w,
    c_w,
    delay,
    delay_slope,
    e,
    gain,
    half_width,
    mean_offset,
    mean_side,
    middle,
    on_hand,
    stock_out,
    warehouse,
    window_mean,
)
from ._theory import FLOOR, LEAD, S_R, Theory, mu, r, sigma_w
from ._window import mean_is_near_middle

NS_R = N * S_R
POLICY = [S_w, S]


def stationary(th: Theory) -> list[object]:
    return [Eq(th.slope, 0), *th.first_branch(th.r)]


def in_band(th: Theory) -> Formula:
    return And(th.lower(S_w) < NS_R, NS_R < th.upper(S_w))


@cache
def chain_rule(th: Theory) -> Lemma:
    at = th.r, th.mu(S_w)
    F_r, F_mu = th.F_r(*at), th.F_mu(*at)
    return Lemma(
        "the slope along a budget line",
        POLICY,
        [],
        Eq(N * th.slope, -F_r - th.p(S_w) * F_mu),
        [
            Identity(
                "The chain rule",
                N * th.slope,
                -F_r + N * lam * th.T(S_w).diff(S_w) * F_mu,
                keep=[th.F, th.T],
                using=[delay(th)(S_w)],
            )
        ],
        [delay_slope(th)(S_w), delay(th)(S_w)],
    )


@cache
def slope_sign(th: Theory) -> Lemma:
    mean, U, p = th.mu(S_w), th.U(S_w), th.p(S_w)
    M, F_r = th.M(th.r, mean), th.F_r(th.r, mean)
    return Lemma(
        "the slope has the sign of M − U",
        POLICY,
        th.first_branch(th.r),
        And(
            Equivalent(th.slope > 0, M > U), Equivalent(th.slope < 0, M < U), U > mean, mean > LEAD
        ),
        [
            Follows(
                "The warehouse",
                And(p > 0, p < 1, mean > LEAD),
                using=[warehouse(th)(S_w)],
            ),
            Identity("The definition of U", p * U, mean * (2 - p), keep=[th.p, th.mu]),
            Follows(
                "Factor the slope",
                And(F_r > 0, Eq(2 * mean * N * th.slope, F_r * p * (M - U))),
                using=[chain_rule(th)(S_w, S), window_mean(th)(th.r, mean)],
            ),
        ],
    )


@cache
def band_ends(th: Theory) -> Lemma:
    upper, lower, ranges = th.upper(S_w), th.lower(S_w), [warehouse(th)(S_w)]
    pairs = (upper, N * (th.U(S_w) - LEAD)), (lower, upper - N * Q_R)
    return Lemma(
        "the band is U − Q_R < r_R < U",
        [S_w],
        [],
        And(*(Eq(*pair) for pair in pairs)),
        [
            Identity(
                "(9), with h written as Q_w p/σ_w", *pairs[0], keep=[th.T, th.h], using=ranges
            ),
            Identity("(10)", *pairs[1], keep=[th.upper], using=ranges),
        ],
        ranges,
    )


@cache
def band(th: Theory) -> Lemma:
    """Below the band the slope is negative and above it positive, so it is zero only inside."""
    upper, lower, ranges = th.upper(S_w), th.lower(S_w), warehouse(th)(S_w)
    M = th.M(th.r, th.mu(S_w))
    return Lemma(
        "the slope is zero only inside the band",
        POLICY,
        th.first_branch(th.r),
        And(
            Implies(NS_R <= lower, th.slope < 0),
            Implies(NS_R >= upper, th.slope > 0),
            Implies(Eq(th.slope, 0), in_band(th)),
        ),
        [
            Follows(
                "M is inside the retailer's window",
                And(th.r < M, M < th.r + Q_R),
                using=[window_mean(th)(th.r, th.mu(S_w)), ranges],
            ),
            Follows(
                "So it is under U below the band, and over U above it",
                And(Implies(NS_R <= lower, M < th.U(S_w)), Implies(NS_R >= upper, M > th.U(S_w))),
                using=[band_ends(th)(S_w), gain(th)(th.r, th.mu(S_w)), ranges],
            ),
        ],
        [slope_sign(th)(S_w, S), ranges],
    )


@cache
def window_offset(th: Theory) -> Lemma:
    sides = N * th.centre(th.r, th.mu(S_w)), S - th.S_c - th.I(S_w)
    step = Identity("Write both sides in T_w", *sides, keep=[th.T])
    return Lemma("r_R + Q_R/2 − μ_R = (S − S_c − I_w)/N", POLICY, [], Eq(*sides), [step])


@cache
def second_form(th: Theory) -> Lemma:
    sides = S_w + th.eq11[1](S_w), th.S_c
    step = Identity("Compare it with (12)", *sides)
    return Lemma("the second form of (11) spends S_c", [S_w], [], Eq(*sides), [step])


@cache
def floor_of_line(th: Theory) -> Lemma:
    backorders = N * lam * th.T(S_w)
    return Lemma(
        "a stationary point has NS_R > −NQ_R/2",
        POLICY,
        stationary(th),
        And(NS_R > backorders - N * Q_R / 2, NS_R > -N * Q_R / 2),
        [
            Follows(
                "M = U exceeds μ_R, so the window's middle does",
                th.centre(th.r, th.mu(S_w)) > 0,
                using=[slope_sign(th)(S_w, S), mean_side(th)(th.r, th.mu(S_w))],
            ),
            Unfold("The mean demand", [th.mu(S_w)]),
        ],
        [delay(th)(S_w)],
    )


@cache
def unbounded(th: Theory) -> tuple[Lemma, Lemma]:
    """The policy line lies above a function that tends to ∞, on each side."""
    p = th.p(S_w)
    rare = Lemma(
        "p < σ_w/S_w",
        [S_w],
        [S_w > 0],
        p * S_w < sigma_w,
        [
            Unfold("(A5)", [p, th.h(S_w)]),
            Follows("A mean of Φ", p < Phi(a_w), using=[chord[alpha](a_w, b_w)]),
        ],
        [mills(a_w)],
    )
    east = 2 * N * LEAD * (t / sigma_w - 1) - N * Q_R
    right = Lemma(
        "to the right, the band grows without end",
        [S_w],
        [S_w > sigma_w],
        And(th.lower(S_w) > east.subs(t, S_w), Tends(east, oo, oo)),
        [
            Follows(
                "The warehouse",
                And(p > 0, p < 1, p * S_w < sigma_w),
                using=[stock_out(th)(S_w), rare(S_w)],
            ),
            Unfold("The stationary mean", [th.U(S_w)]),
            Follows("It grows", th.U(S_w) > LEAD * (2 * S_w / sigma_w - 1), using=[delay(th)(S_w)]),
            Limit("So does the bound", east, oo, oo),
        ],
        [band_ends(th)(S_w), stock_out(th)(S_w)],
    )
    west = N * lam * th.T(t) - N * Q_R / 2
    left = Lemma(
        "to the left, the stationary points rise without end",
        POLICY,
        stationary(th),
        And(NS_R > west.subs(t, S_w), Tends(west, -oo, oo)),
        [Limit("The backorders grow", west, -oo, oo, using=[tail(c_w)])],
        [floor_of_line(th)(S_w, S), delay(th)(S_w)],
    )
    return right, left


@cache
def near_middle(th: Theory) -> Lemma:
    offset = th.M(r, mu) - mu
    return Lemma(
        "the window's middle is just above M",
        [r, mu],
        [*th.first_branch(r), offset > 0, 12 * mu > Q_R**2],
        And(offset < e, (e - offset) * (12 * mu - Q_R**2) < offset * Q_R**2),
        [
            Follows(
                "It is above", And(offset < e, e > 0), using=[mean_side(th)(r, mu), gain(th)(r, mu)]
            ),
            Follows("The window has mass", th.F_r(r, mu) > 0, using=[gain(th)(r, mu)]),
            Follows("The window is short", And(half_width < 2, middle > 0)),
            Follows(
                "So it is not far above",
                offset > e * (1 - half_width**2 / 3),
                using=[mean_offset(th)(r, mu), mean_is_near_middle(middle, half_width)],
            ),
        ],
    )


@cache
def centred(th: Theory) -> Lemma:
    """How far the policy line lies above the middle of the band."""
    mean, U = th.mu(S_w), th.U(S_w)
    height = NS_R - (th.upper(S_w) + th.lower(S_w)) / 2
    return Lemma(
        "the line is just above mid-band",
        POLICY,
        [*stationary(th), 12 * mean > Q_R**2],
        And(height > 0, height * (12 * mean - Q_R**2) < N * (U - mean) * Q_R**2),
        [
            Follows(
                "M = U",
                And(Eq(th.M(th.r, mean), U), U > mean, mean > 0),
                using=[slope_sign(th)(S_w, S), warehouse(th)(S_w), gain(th)(th.r, mean)],
            ),
            Unfold("(A5)", [th.p(S_w)]),
            Identity(
                "Mid-band is where the window's middle is U",
                height,
                N * (th.r + Q_R / 2 - U),
                keep=[th.T, th.h],
                using=[stock_out(th)(S_w)],
            ),
        ],
        [near_middle(th)(th.r, mean), warehouse(th)(S_w)],
    )


@cache
def linear_part(th: Theory) -> list[Lemma]:
    """Property 3 says that the gap D = S_w + NS_R − S_c is zero. Here is what it is."""
    mean, U = th.mu(S_w), th.U(S_w)
    excess = S - th.S_c - (th.I(S_w) + N * (U - mean))  # D − D₀
    bound = Lemma(
        "D₀ < D < D₀ + N(U − μ_R)Q_R²/(12μ_R − Q_R²), with D₀ = I_w + N(U − μ_R)",
        POLICY,
        [*stationary(th), 12 * mean > Q_R**2],
        And(excess > 0, excess * (12 * mean - Q_R**2) < N * (U - mean) * Q_R**2),
        [
            Unfold("(A5)", [th.p(S_w)]),
            Identity(
                "D − D₀ is the height above mid-band",
                excess,
                NS_R - (th.upper(S_w) + th.lower(S_w)) / 2,
                keep=[th.T, th.h],
                using=[stock_out(th)(S_w)],
            ),
        ],
        [centred(th)(S_w, S), warehouse(th)(S_w)],
    )
    return [third_branch(th), bound] if th.printed else [on_hand(th), bound]


@cache
def third_branch(th: Theory) -> Lemma:
    """For the printed model."""
    epsilon = Phi(sigma_w)
    pairs = [
        (th.p(S_w), 1 - epsilon),
        (th.I(S_w), epsilon * (S_w + mu_w + Q_w / 2) + sigma_w * alpha(sigma_w)),
    ]
    return Lemma(
        "the error terms are of order ε = Φ(√μ_w)",
        [S_w],
        [S_w <= FLOOR],
        And(*(Eq(*pair) for pair in pairs)),
        [Identity("The third branch", *pair) for pair in pairs],
    )
