"""A retailer on its own: F and M, as functions of its reorder point r and mean demand μ."""

from functools import cache

from sympy import And, Eq, Equivalent, Implies, sqrt

from ....symbolic._model import Q_R, Phi, alpha, phi
from ..._core import Follows, Identity, Lemma, Unfold
from .._normal import (
    balance,
    chord,
    density,
    density_falls,
    falls,
    mass,
    mean_is_inward,
    moment,
    tail,
)
from .._theory import HALF, Theory, mu, r

sigma = sqrt(mu)
# The two ends of the window, and zero demand, in standard deviations from the mean demand.
a_R, b_R, c_R = (r - mu) / sigma, (r + Q_R - mu) / sigma, -sigma
# The distance of the window's middle above the mean demand; then the window in standard deviations.
offset = r + Q_R / 2 - mu
middle, half_width = offset / sigma, Q_R / (2 * sigma)


@cache
def fill_range(th: Theory) -> Lemma:
    return Lemma(
        "0 < F_R < 1",
        variables=[r, mu],
        given=[],
        conclusion=And(th.F(r, mu) > 0, th.F(r, mu) < 1),
        steps=[Unfold("(A1)", [th.F(r, mu)])],
        using=[chord[alpha](a_R, b_R), chord[alpha](c_R, b_R), tail(a_R), tail(b_R), tail(c_R)],
    )


@cache
def stock_raises_fill(th: Theory) -> Lemma:
    F_r, Z = th.F_r(r, mu), Phi(a_R) - Phi(b_R)
    return Lemma(
        "stock raises the fill rate",
        variables=[r, mu],
        given=th.first_branch(r),
        conclusion=And(F_r > 0, Eq(Q_R * F_r, Z)),
        steps=[Identity("Differentiate (A1)", Q_R * F_r, Z)],
        using=[falls[Phi](a_R, b_R)],
    )


@cache
def mean_in_window(th: Theory) -> Lemma:
    """M is the mean demand, given that it falls in the window."""
    M, F_r = th.M(r, mu), th.F_r(r, mu)
    weight = Q_R * F_r
    return Lemma(
        "r < M < r + Q_R",
        variables=[r, mu],
        given=th.first_branch(r),
        conclusion=And(F_r > 0, r < M, M < r + Q_R, Eq(2 * mu * th.F_mu(r, mu), -F_r * (M + mu))),
        steps=[
            Follows("The window has mass", F_r > 0, using=[stock_raises_fill(th)(r, mu)]),
            Identity(
                "Differentiate (A1) by the mean",
                -2 * Q_R * th.F_mu(r, mu),
                2 * (Phi(a_R) - Phi(b_R)) + (phi(a_R) - phi(b_R)) / sigma,
            ),
            Identity(
                "From the lower end",
                (M - r) * weight,
                sigma * (alpha(a_R) - alpha(b_R)) - Q_R * Phi(b_R),
            ),
            Identity(
                "From the upper end",
                (r + Q_R - M) * weight,
                Q_R * Phi(a_R) - sigma * (alpha(a_R) - alpha(b_R)),
            ),
            Follows("Both are positive", And(r < M, M < r + Q_R), using=[chord[alpha](a_R, b_R)]),
            Identity(
                "By the definition of M", 2 * mu * th.F_mu(r, mu), -F_r * (M + mu), keep=[th.F]
            ),
        ],
    )


@cache
def mean_in_standard_units(th: Theory) -> Lemma:
    M, Z = th.M(r, mu), mass(middle, half_width)
    return Lemma(
        "M − μ in standard units",
        variables=[r, mu],
        given=th.first_branch(r),
        conclusion=And(
            Z > 0, th.F_r(r, mu) > 0, Eq((M - mu) * Z, sigma * moment(middle, half_width))
        ),
        steps=[
            Identity(
                "Differentiate (A1)",
                (M - mu) * Z,
                sigma * moment(middle, half_width),
                using=[stock_raises_fill(th)(r, mu)],
            )
        ],
        using=[falls[Phi](a_R, b_R), stock_raises_fill(th)(r, mu)],
    )


@cache
def mean_side(th: Theory) -> Lemma:
    M = th.M(r, mu)
    return Lemma(
        "M lies between the mean and the window's middle",
        variables=[r, mu],
        given=th.first_branch(r),
        conclusion=And(
            Equivalent(offset > 0, M > mu),
            Equivalent(offset < 0, M < mu),
            Implies(offset > 0, M - mu < offset),
        ),
        steps=[
            Follows(
                "The nearer end",
                And(
                    Equivalent(offset > 0, a_R**2 < b_R**2), Equivalent(offset < 0, b_R**2 < a_R**2)
                ),
            ),
            Follows(
                "is the denser",
                And(
                    Equivalent(offset > 0, phi(a_R) > phi(b_R)),
                    Equivalent(offset < 0, phi(a_R) < phi(b_R)),
                ),
                using=[density_falls(a_R, b_R), density_falls(b_R, a_R)],
            ),
        ],
        using=[mean_in_standard_units(th)(r, mu), mean_is_inward(middle, half_width)],
    )


def _mean_rises_as_printed(th: Theory) -> Lemma:
    """On the first branch the two models agree, so the untruncated model's lemma carries over."""
    M, untruncated_M = th.M(r, mu), th.untruncated.M(r, mu)
    has_mass = [stock_raises_fill(th)(r, mu), stock_raises_fill(th.untruncated)(r, mu)]
    return Lemma(
        "M rises with r_R",
        variables=[r, mu],
        given=[r >= 0],
        conclusion=And(Eq(M, untruncated_M), untruncated_M.diff(r) > 0),
        steps=[Identity("The first branch", M, untruncated_M, using=has_mass)],
        using=[mean_rises(th.untruncated)(r, mu), *has_mass],
    )


@cache
def mean_rises(th: Theory) -> Lemma:
    """So for each S_w there is at most one stationary r_R on the first branch."""
    if th.printed:
        return _mean_rises_as_printed(th)
    M, Z = th.M(r, mu), mass(middle, half_width)
    slope = (phi(a_R) * (M - r) + phi(b_R) * (r + Q_R - M)) / sigma
    return Lemma(
        "M rises with r",
        variables=[r, mu],
        given=[],
        conclusion=M.diff(r) > 0,
        steps=[
            Identity("Differentiate", M.diff(r) * Z, slope, using=[stock_raises_fill(th)(r, mu)])
        ],
        using=[mean_in_window(th)(r, mu), falls[Phi](a_R, b_R), density(a_R), density(b_R)],
    )


@cache
def fill_against_half(th: Theory) -> Lemma:
    excess = th.F(r, mu) - HALF
    return Lemma(
        "F_R − 1/2 has the sign of the window's offset, and is smaller than it",
        variables=[r, mu],
        given=th.first_branch(r),
        conclusion=And(
            Equivalent(offset > 0, excess > 0),
            Equivalent(offset < 0, excess < 0),
            mu * excess**2 <= offset**2,
        ),
        steps=[
            Identity("(A1)", excess * 2 * half_width, alpha(b_R) - alpha(a_R) + half_width),
            Follows(
                "Compare with a centred window",
                And(
                    Implies(offset > 0, And(excess > 0, excess * sigma < offset)),
                    Implies(offset < 0, And(excess < 0, excess * sigma > offset)),
                    Implies(Eq(offset, 0), Eq(excess, 0)),
                ),
                using=[balance(middle, half_width)],
            ),
        ],
    )


@cache
def slopes_on_second_branch(th: Theory) -> Lemma:
    """For the printed model."""
    F_r, F_mu = th.F_r(r, mu), th.F_mu(r, mu)
    first_moment = sigma * (alpha(c_R) - alpha(b_R)) - (r + Q_R) * Phi(b_R)
    return Lemma(
        "the slopes on the second branch",
        variables=[r, mu],
        given=[r < 0, r + Q_R > 0],
        conclusion=And(F_r > 0, F_mu < 0),
        steps=[
            Identity("By stock", Q_R * F_r, Phi(c_R) - Phi(b_R)),
            Follows(
                "The first moment is positive", first_moment > 0, using=[chord[alpha](c_R, b_R)]
            ),
            Identity(
                "By the mean",
                -2 * Q_R * F_mu,
                Phi(c_R) - Phi(b_R) + first_moment / mu - r * phi(c_R) / sigma,
            ),
        ],
        using=[falls[Phi](c_R, b_R), density(c_R)],
    )


@cache
def slopes_on_third_branch(th: Theory) -> Lemma:
    """For the printed model."""
    F_r, F_mu = th.F_r(r, mu), th.F_mu(r, mu)
    return Lemma(
        "the slopes on the third branch",
        variables=[r, mu],
        given=[r + Q_R <= 0],
        conclusion=And(Eq(F_r, 0), F_mu < 0),
        steps=[Identity("By stock", F_r, 0), Identity("By the mean", -2 * sigma * F_mu, phi(c_R))],
        using=[density(c_R)],
    )
