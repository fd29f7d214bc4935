"""Where F_R is stationary on a budget line: the band, and Properties 1 to 3.

The slope has the sign of M − U. M lies inside the retailer's window, and that gives the band.
"""

from functools import cache

from sympy import And, Eq, Equivalent, Implies, oo

from ....symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, lam, mu_w
from ..._core import Follows, Formula, Identity, Lemma, Limit, Tends, Unfold, t
from .._normal import chord, mean_is_near_middle, mills, tail
from .._stages import (
    a_w,
    b_w,
    c_w,
    delay_is_positive,
    delay_slope,
    half_width,
    mean_in_standard_units,
    mean_in_window,
    mean_side,
    middle,
    offset,
    on_hand_bounds,
    stock_out,
    stock_raises_fill,
    warehouse_ranges,
)
from .._theory import FLOOR, LEAD_DEMAND, NS_R, POLICY, Theory, mu, r, sigma_w


def _at_stationary_point(th: Theory) -> list[Formula]:
    """The hypotheses that the slope is zero, and that the retailer is on the first branch."""
    return [Eq(th.slope, 0), *th.first_branch(th.r)]


def in_band(th: Theory) -> Formula:
    """That the policy lies strictly between (10) and (9)."""
    return And(th.lower(S_w) < NS_R, NS_R < th.upper(S_w))


@cache
def chain_rule(th: Theory) -> Lemma:
    at = th.r, th.mu(S_w)
    F_r, F_mu = th.F_r(*at), th.F_mu(*at)
    return Lemma(
        "the slope along a budget line",
        variables=POLICY,
        given=[],
        conclusion=Eq(N * th.slope, -F_r - th.p(S_w) * F_mu),
        steps=[
            Identity(
                "The chain rule",
                N * th.slope,
                -F_r + N * lam * th.T(S_w).diff(S_w) * F_mu,
                keep=[th.F, th.T],
                using=[delay_is_positive(th)(S_w)],
            )
        ],
        using=[delay_slope(th)(S_w), delay_is_positive(th)(S_w)],
    )


@cache
def slope_sign(th: Theory) -> Lemma:
    mean, U, p = th.mu(S_w), th.U(S_w), th.p(S_w)
    M, F_r = th.M(th.r, mean), th.F_r(th.r, mean)
    return Lemma(
        "the slope has the sign of M − U",
        variables=POLICY,
        given=th.first_branch(th.r),
        conclusion=And(
            Equivalent(th.slope > 0, M > U),
            Equivalent(th.slope < 0, M < U),
            U > mean,
            mean > LEAD_DEMAND,
        ),
        steps=[
            Follows(
                "The warehouse",
                And(p > 0, p < 1, mean > LEAD_DEMAND),
                using=[warehouse_ranges(th)(S_w)],
            ),
            Identity("The definition of U", p * U, mean * (2 - p), keep=[th.p, th.mu]),
            Follows(
                "Factor the slope",
                And(F_r > 0, Eq(2 * mean * N * th.slope, F_r * p * (M - U))),
                using=[chain_rule(th)(S_w, S), mean_in_window(th)(th.r, mean)],
            ),
        ],
    )


@cache
def band_ends(th: Theory) -> Lemma:
    upper, lower, ranges = th.upper(S_w), th.lower(S_w), [warehouse_ranges(th)(S_w)]
    top, bottom = N * (th.U(S_w) - LEAD_DEMAND), upper - N * Q_R
    return Lemma(
        "the band is U − Q_R < r_R < U",
        variables=[S_w],
        given=[],
        conclusion=And(Eq(upper, top), Eq(lower, bottom)),
        steps=[
            Identity(
                "(9), with h written as Q_w p/σ_w", upper, top, keep=[th.T, th.h], using=ranges
            ),
            Identity("(10)", lower, bottom, keep=[th.upper], using=ranges),
        ],
        using=ranges,
    )


@cache
def band(th: Theory) -> Lemma:
    """Below the band the slope is negative and above it positive, so it is zero only inside."""
    upper, lower, ranges = th.upper(S_w), th.lower(S_w), warehouse_ranges(th)(S_w)
    M = th.M(th.r, th.mu(S_w))
    return Lemma(
        "the slope is zero only inside the band",
        variables=POLICY,
        given=th.first_branch(th.r),
        conclusion=And(
            Implies(NS_R <= lower, th.slope < 0),
            Implies(NS_R >= upper, th.slope > 0),
            Implies(Eq(th.slope, 0), in_band(th)),
        ),
        steps=[
            Follows(
                "M is inside the retailer's window",
                And(th.r < M, M < th.r + Q_R),
                using=[mean_in_window(th)(th.r, th.mu(S_w)), ranges],
            ),
            Follows(
                "So it is under U below the band, and over U above it",
                And(Implies(NS_R <= lower, M < th.U(S_w)), Implies(NS_R >= upper, M > th.U(S_w))),
                using=[band_ends(th)(S_w), stock_raises_fill(th)(th.r, th.mu(S_w)), ranges],
            ),
        ],
        using=[slope_sign(th)(S_w, S), ranges],
    )


@cache
def window_offset(th: Theory) -> Lemma:
    sides = N * th.offset(th.r, th.mu(S_w)), S - th.S_c - th.I(S_w)
    step = Identity("Write both sides in T_w", *sides, keep=[th.T])
    return Lemma(
        "r_R + Q_R/2 − μ_R = (S − S_c − I_w)/N",
        variables=POLICY,
        given=[],
        conclusion=Eq(*sides),
        steps=[step],
    )


@cache
def second_form(th: Theory) -> Lemma:
    sides = S_w + th.eq11[1](S_w), th.S_c
    step = Identity("Compare it with (12)", *sides)
    return Lemma(
        "the second form of (11) spends S_c",
        variables=[S_w],
        given=[],
        conclusion=Eq(*sides),
        steps=[step],
    )


@cache
def stationary_lower_bound(th: Theory) -> Lemma:
    backorders = N * lam * th.T(S_w)
    return Lemma(
        "a stationary point has NS_R > −NQ_R/2",
        variables=POLICY,
        given=_at_stationary_point(th),
        conclusion=And(NS_R > backorders - N * Q_R / 2, NS_R > -N * Q_R / 2),
        steps=[
            Follows(
                "M = U exceeds μ_R, so the window's middle does",
                th.offset(th.r, th.mu(S_w)) > 0,
                using=[slope_sign(th)(S_w, S), mean_side(th)(th.r, th.mu(S_w))],
            ),
            Unfold("The mean demand", [th.mu(S_w)]),
        ],
        using=[delay_is_positive(th)(S_w)],
    )


@cache
def _stock_out_is_rare(th: Theory) -> Lemma:
    p = th.p(S_w)
    return Lemma(
        "p < σ_w/S_w",
        variables=[S_w],
        given=[S_w > 0],
        conclusion=p * S_w < sigma_w,
        steps=[
            Unfold("(A5)", [p, th.h(S_w)]),
            Follows("A mean of Φ", p < Phi(a_w), using=[chord[alpha](a_w, b_w)]),
        ],
        using=[mills(a_w)],
    )


@cache
def band_grows_to_the_right(th: Theory) -> Lemma:
    """The bottom of the band lies above a function that tends to ∞ with S_w."""
    p = th.p(S_w)
    bound = 2 * N * LEAD_DEMAND * (t / sigma_w - 1) - N * Q_R
    return Lemma(
        "to the right, the band grows without end",
        variables=[S_w],
        given=[S_w > sigma_w],
        conclusion=And(th.lower(S_w) > bound.subs(t, S_w), Tends(bound, oo, oo)),
        steps=[
            Follows(
                "The warehouse",
                And(p > 0, p < 1, p * S_w < sigma_w),
                using=[stock_out(th)(S_w), _stock_out_is_rare(th)(S_w)],
            ),
            Unfold("The stationary mean", [th.U(S_w)]),
            Follows(
                "It grows",
                th.U(S_w) > LEAD_DEMAND * (2 * S_w / sigma_w - 1),
                using=[delay_is_positive(th)(S_w)],
            ),
            Limit("So does the bound", bound, oo, oo),
        ],
        using=[band_ends(th)(S_w), stock_out(th)(S_w)],
    )


@cache
def line_rises_to_the_left(th: Theory) -> Lemma:
    """The stationary points lie above a function that tends to ∞ as S_w → −∞."""
    bound = N * lam * th.T(t) - N * Q_R / 2
    return Lemma(
        "to the left, the stationary points rise without end",
        variables=POLICY,
        given=_at_stationary_point(th),
        conclusion=And(NS_R > bound.subs(t, S_w), Tends(bound, -oo, oo)),
        steps=[Limit("The backorders grow", bound, -oo, oo, using=[tail(c_w)])],
        using=[stationary_lower_bound(th)(S_w, S), delay_is_positive(th)(S_w)],
    )


@cache
def near_middle(th: Theory) -> Lemma:
    shift = th.M(r, mu) - mu
    return Lemma(
        "the window's middle is just above M",
        variables=[r, mu],
        given=[*th.first_branch(r), shift > 0, 12 * mu > Q_R**2],
        conclusion=And(shift < offset, (offset - shift) * (12 * mu - Q_R**2) < shift * Q_R**2),
        steps=[
            Follows(
                "It is above",
                And(shift < offset, offset > 0),
                using=[mean_side(th)(r, mu), stock_raises_fill(th)(r, mu)],
            ),
            Follows("The window has mass", th.F_r(r, mu) > 0, using=[stock_raises_fill(th)(r, mu)]),
            Follows("The window is short", And(half_width < 2, middle > 0)),
            Follows(
                "So it is not far above",
                shift > offset * (1 - half_width**2 / 3),
                using=[mean_in_standard_units(th)(r, mu), mean_is_near_middle(middle, half_width)],
            ),
        ],
    )


@cache
def above_mid_band(th: Theory) -> Lemma:
    """How far the policy line lies above the middle of the band."""
    mean, U = th.mu(S_w), th.U(S_w)
    height = NS_R - (th.upper(S_w) + th.lower(S_w)) / 2
    return Lemma(
        "the line is just above mid-band",
        variables=POLICY,
        given=[*_at_stationary_point(th), 12 * mean > Q_R**2],
        conclusion=And(height > 0, height * (12 * mean - Q_R**2) < N * (U - mean) * Q_R**2),
        steps=[
            Follows(
                "M = U",
                And(Eq(th.M(th.r, mean), U), U > mean, mean > 0),
                using=[
                    slope_sign(th)(S_w, S),
                    warehouse_ranges(th)(S_w),
                    stock_raises_fill(th)(th.r, mean),
                ],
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
        using=[near_middle(th)(th.r, mean), warehouse_ranges(th)(S_w)],
    )


@cache
def linear_part(th: Theory) -> list[Lemma]:
    """Property 3 says that the gap D = S_w + NS_R − S_c is zero. These lemmas bound it instead.

    The first gives the size of I_w, and the second bounds D in terms of I_w.
    """
    mean, U = th.mu(S_w), th.U(S_w)
    excess = S - th.S_c - (th.I(S_w) + N * (U - mean))  # D − D₀
    bound = Lemma(
        "D₀ < D < D₀ + N(U − μ_R)Q_R²/(12μ_R − Q_R²), with D₀ = I_w + N(U − μ_R)",
        variables=POLICY,
        given=[*_at_stationary_point(th), 12 * mean > Q_R**2],
        conclusion=And(excess > 0, excess * (12 * mean - Q_R**2) < N * (U - mean) * Q_R**2),
        steps=[
            Unfold("(A5)", [th.p(S_w)]),
            Identity(
                "D − D₀ is the height above mid-band",
                excess,
                NS_R - (th.upper(S_w) + th.lower(S_w)) / 2,
                keep=[th.T, th.h],
                using=[stock_out(th)(S_w)],
            ),
        ],
        using=[above_mid_band(th)(S_w, S), warehouse_ranges(th)(S_w)],
    )
    return [third_branch(th), bound] if th.printed else [on_hand_bounds(th), bound]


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
        variables=[S_w],
        given=[S_w <= FLOOR],
        conclusion=And(*(Eq(*pair) for pair in pairs)),
        steps=[Identity("The third branch", *pair) for pair in pairs],
    )
