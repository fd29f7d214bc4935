"""The printed model with r_R < 0. Properties 1 and 2 still hold wherever F_R ≥ 1/2.

Those proofs need M < r + Q_R. With r_R < 0 the clipping of demand below zero raises M, which could
break that. But F_R ≥ 1/2 needs so much of the window above the mean demand that it still holds.
"""

from functools import cache

from sympy import And, Eq

from ....symbolic._model import Q_R, N, Phi, S, S_w, alpha, phi
from ..._core import Follows, Identity, Lemma, Rises, Unfold, t
from .._normal import chord, density, density_falls, falls, tail_never_rises
from .._stages import a_R, b_R, c_R, sigma, slopes_on_second_branch, warehouse_ranges
from .._theory import HALF, NS_R, POLICY, Theory, mu, r
from ._stationary import band_ends, chain_rule, in_band


@cache
def reaches_the_mean(th: Theory) -> Lemma:
    return Lemma(
        "a window with F ≥ 1/2 reaches above the mean",
        variables=[r, mu],
        given=[th.F(r, mu) >= HALF],
        conclusion=r + Q_R > mu,
        steps=[
            Unfold("(A1)", [th.F(r, mu)]),
            Identity("The median", Phi(0), HALF),
            Follows(
                "Less than half of the demand is below zero",
                Phi(c_R) > HALF,
                using=[falls[Phi](c_R, 0)],
            ),
            Follows(
                "The shortfall is a mean of Φ, so exceeds its value at the window's top",
                And(r + Q_R > 0, Phi(b_R) < HALF),
                using=[chord[alpha](a_R, b_R), chord[alpha](c_R, b_R), falls[Phi](c_R, b_R)],
            ),
        ],
        using=[tail_never_rises(b_R, 0)],
    )


_mass_near_mean = Lemma(
    "the mass between −σ and 0 exceeds σφ(σ)",
    variables=[mu],
    given=[],
    conclusion=Phi(sigma) + sigma * phi(sigma) < HALF,
    steps=[
        Rises(
            "φ is least at the far end",
            -Phi(t) - t * phi(sigma),
            0,
            sigma,
            using=[density_falls(t, sigma)],
        ),
        Identity("The median", Phi(0), HALF),
    ],
)


@cache
def mean_inside(th: Theory) -> Lemma:
    M, F, F_r = th.M(r, mu), th.F(r, mu), th.F_r(r, mu)
    return Lemma(
        "M < r + Q_R on the second branch, if F ≥ 1/2",
        variables=[r, mu],
        given=[r < 0, F >= HALF],
        conclusion=And(F_r > 0, M < r + Q_R, Eq(2 * mu * th.F_mu(r, mu), -F_r * (M + mu))),
        steps=[
            Follows("It is the second branch", r + Q_R > mu, using=[reaches_the_mean(th)(r, mu)]),
            Follows("The window has mass", F_r > 0, using=[slopes_on_second_branch(th)(r, mu)]),
            Identity(
                "By the definition of M", 2 * mu * th.F_mu(r, mu), -F_r * (M + mu), keep=[th.F]
            ),
            Identity(
                "Differentiate (A1)",
                (r + Q_R - M) * Q_R * F_r,
                Q_R * (F - Phi(sigma)) + r * sigma * phi(sigma),
            ),
            Follows(
                "The first term wins, since −r < Q_R",
                Q_R * (F - Phi(sigma)) + r * sigma * phi(sigma) > 0,
                using=[_mass_near_mean(mu), density(sigma)],
            ),
        ],
    )


@cache
def clipped_band(th: Theory) -> Lemma:
    mean, p, U = th.mu(S_w), th.p(S_w), th.U(S_w)
    at_warehouse = [warehouse_ranges(th)(S_w)]
    return Lemma(
        "a stationary point with r_R < 0 and F_R ≥ 1/2 is inside the band",
        variables=POLICY,
        given=[Eq(th.slope, 0), th.F_on_line(S_w, S) >= HALF, th.r < 0],
        conclusion=in_band(th),
        steps=[
            Follows("The warehouse", And(p > 0, p < 1, mean > 0), using=at_warehouse),
            Unfold("On the budget line", [th.F_on_line(S_w, S)]),
            Identity("The definition of U", p * U, mean * (2 - p), keep=[th.p, th.mu]),
            Follows(
                "A zero slope means M = U",
                And(Eq(th.M(th.r, mean), U), th.r + Q_R > U),
                using=[chain_rule(th)(S_w, S), mean_inside(th)(th.r, mean)],
            ),
            Follows("And U is positive", th.r < U),
        ],
        using=[band_ends(th)(S_w), *at_warehouse],
    )


@cache
def lower_bound_above_half(th: Theory) -> Lemma:
    at_warehouse = [warehouse_ranges(th)(S_w)]
    return Lemma(
        "a policy with F_R ≥ 1/2 has S_R > −Q_R",
        variables=POLICY,
        given=[th.F_on_line(S_w, S) >= HALF],
        conclusion=NS_R > -N * Q_R,
        steps=[Unfold("On the budget line", [th.F_on_line(S_w, S)], using=at_warehouse)],
        using=[reaches_the_mean(th)(th.r, th.mu(S_w)), *at_warehouse],
    )
