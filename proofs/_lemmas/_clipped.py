"""The printed model with r_R < 0. Properties 1 and 2 still hold wherever F_R ≥ 1/2.

The clipped part of the window pulls M upward. But a fill rate of 1/2 needs so much of the window
above the mean that M cannot be pulled out of it.
"""

from functools import cache

from sympy import And, Eq

from ...symbolic._model import Q_R, N, Phi, S, S_w, alpha, phi
from .._core import Follows, Identity, Lemma, Rises, Unfold, t
from ._normal import chord, density, density_falls, falls, tail_never_rises
from ._stages import a, b, c, clipped_slopes, sigma, warehouse
from ._stationary import NS_R, POLICY, band_ends, chain_rule, in_band
from ._theory import HALF, Theory, mu, r


@cache
def reaches_the_mean(th: Theory) -> Lemma:
    return Lemma(
        "a window with F ≥ 1/2 reaches above the mean",
        [r, mu],
        [th.F(r, mu) >= HALF],
        r + Q_R > mu,
        [
            Unfold("(A1)", [th.F(r, mu)]),
            Identity("The median", Phi(0), HALF),
            Follows(
                "Less than half of the demand is below zero",
                Phi(c) > HALF,
                using=[falls[Phi](c, 0)],
            ),
            Follows(
                "The shortfall is a mean of Φ, so exceeds its value at the window's top",
                And(r + Q_R > 0, Phi(b) < HALF),
                using=[chord[alpha](a, b), chord[alpha](c, b), falls[Phi](c, b)],
            ),
        ],
        [tail_never_rises(b, 0)],
    )


_half_line = Lemma(
    "the mass between −σ and 0 exceeds σφ(σ)",
    [mu],
    [],
    Phi(sigma) + sigma * phi(sigma) < HALF,
    [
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
        [r, mu],
        [r < 0, F >= HALF],
        And(F_r > 0, M < r + Q_R, Eq(2 * mu * th.F_mu(r, mu), -F_r * (M + mu))),
        [
            Follows("It is the second branch", r + Q_R > mu, using=[reaches_the_mean(th)(r, mu)]),
            Follows("The window has mass", F_r > 0, using=[clipped_slopes(th)[0](r, mu)]),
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
                using=[_half_line(mu), density(sigma)],
            ),
        ],
    )


@cache
def clipped_band(th: Theory) -> Lemma:
    mean, p, U = th.mu(S_w), th.p(S_w), th.U(S_w)
    at_warehouse = [warehouse(th)(S_w)]
    return Lemma(
        "a stationary point with r_R < 0 and F_R ≥ 1/2 is inside the band",
        POLICY,
        [Eq(th.slope, 0), th.along(S_w, S) >= HALF, th.r < 0],
        in_band(th),
        [
            Follows("The warehouse", And(p > 0, p < 1, mean > 0), using=at_warehouse),
            Unfold("On the budget line", [th.along(S_w, S)]),
            Identity("The definition of U", p * U, mean * (2 - p), keep=[th.p, th.mu]),
            Follows(
                "A zero slope means M = U",
                And(Eq(th.M(th.r, mean), U), th.r + Q_R > U),
                using=[chain_rule(th)(S_w, S), mean_inside(th)(th.r, mean)],
            ),
            Follows("And U is positive", th.r < U),
        ],
        [band_ends(th)(S_w), *at_warehouse],
    )


@cache
def floor_above_half(th: Theory) -> Lemma:
    at_warehouse = [warehouse(th)(S_w)]
    return Lemma(
        "a policy with F_R ≥ 1/2 has S_R > −Q_R",
        POLICY,
        [th.along(S_w, S) >= HALF],
        NS_R > -N * Q_R,
        [Unfold("On the budget line", [th.along(S_w, S)], using=at_warehouse)],
        [reaches_the_mean(th)(th.r, th.mu(S_w)), *at_warehouse],
    )
