"""In the untruncated model, F_R has one peak on each budget line.

At a stationary point the curvature has a warehouse part, which is negative, and a retailer part,
which may be positive. Log-concavity bounds the first and skewness the second, and the first wins.
"""

from functools import cache

from sympy import And, Eq, Expr, Symbol

from ...symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, lam, phi
from .._core import Decays, Follows, Identity, Lemma, OneCriticalPoint, Unique, define, t
from ._normal import falls, log_concave
from ._stages import (
    a,
    a_w,
    b,
    b_w,
    delay,
    delay_slope,
    gain,
    mean_offset,
    mean_side,
    sigma,
    stock_out,
    window_mean,
)
from ._stationary import POLICY, chain_rule
from ._theory import Theory, mu, r, sigma_w
from ._window import skew

odds = Symbol("u", positive=True)


@cache
def _warehouse(th: Theory) -> Lemma:
    """With q = 1 − p, ρ = −p′ and backorders B: q p² < 2ρB."""
    p = th.p(S_w)
    q, rho, B = 1 - p, -p.diff(S_w), N * lam * th.T(S_w)
    concave = Lemma(
        "the warehouse's fill rate is log-concave",
        [S_w],
        [],
        And(rho > 0, rho.diff(S_w) * q < rho**2),
        [
            Identity("Reflect 1 − p", Q_w * q, sigma_w * (alpha(-b_w) - alpha(-a_w))),
            Identity("Its slope", Q_w * rho, Phi(-b_w) - Phi(-a_w)),
            Identity("Its curvature", Q_w * sigma_w * rho.diff(S_w), phi(-b_w) - phi(-a_w)),
        ],
        [log_concave(-b_w, -a_w), falls[Phi](-b_w, -a_w)],
    )
    facts = [lemma(t) for lemma in (concave, stock_out(th), delay(th), delay_slope(th))]
    return Lemma(
        "(1 − p)p² < −2p′NλT_w",
        [S_w],
        [],
        q * p**2 < 2 * rho * B,
        [Decays("The margin falls to 0", (2 * rho * B / q - p**2).subs(S_w, t), S_w, using=facts)],
        [stock_out(th)(S_w)],
    )


def _bend(th: Theory, p: Expr) -> Expr:
    """The retailer's second derivative in the direction of the budget line."""
    F = th.F(r, mu)
    return F.diff(r, 2) + 2 * p * F.diff(r, mu) + p**2 * F.diff(mu, 2)


@cache
def _retailer(th: Theory) -> Lemma:
    M, F_r, F_mu = th.M(r, mu), th.F_r(r, mu), th.F_mu(r, mu)
    g = define("g", [r, mu], (M - mu) / sigma, "M in standard units")(r, mu)
    W = define(
        "W", [r, mu], phi(a) * (g - a) ** 2 - phi(b) * (b - g) ** 2, "how lopsided the window is"
    )(r, mu)
    has_mass = [gain(th)(r, mu)]
    lopsided = Lemma(
        "W ≥ 0 for a window above the mean",
        [r, mu],
        [mu < M],
        W >= 0,
        [
            Follows("The window has mass", F_r > 0, using=has_mass),
            Identity("The definition of g", sigma * g, M - mu, keep=[th.M]),
            Follows(
                "The mean is in the lower half",
                And(g > 0, g > a, g - a <= b - g),
                using=[mean_side(th)(r, mu), window_mean(th)(r, mu)],
            ),
            Follows(
                "It is the mean",
                Eq(g * (Phi(a) - Phi(b)), phi(a) - phi(b)),
                using=[mean_offset(th)(r, mu)],
            ),
            Identity("The definition of W", W, W.unfolded(), keep=[g.func]),
        ],
        [skew(g, g - a, b - g)],
    )
    # The bend at p = 2μ/(M + μ), times (M + μ)².
    F = th.F(r, mu)
    cleared = (
        (M + mu) ** 2 * F.diff(r, 2) + 4 * mu * (M + mu) * F.diff(r, mu) + 4 * mu**2 * F.diff(mu, 2)
    )
    bound = Lemma(
        "the bend, with p eliminated",
        [r, mu],
        [mu < M],
        cleared <= F_r * (M - mu),
        [
            Identity(
                "Differentiate (A1) twice",
                cleared,
                F_r * (M - mu) - sigma * W / Q_R,
                using=has_mass,
            )
        ],
        [lopsided(r, mu), *has_mass],
    )
    return Lemma(
        "the retailer's part of the curvature",
        [r, mu, odds],
        [odds < 1, Eq(F_r + odds * F_mu, 0)],
        2 * mu * _bend(th, odds) <= F_r * odds * (1 - odds),
        [
            Follows(
                "M = U", And(F_r > 0, Eq(odds * (M + mu), 2 * mu)), using=[window_mean(th)(r, mu)]
            ),
            Follows("It is above the mean", mu < M),
        ],
        [bound(r, mu)],
    )


@cache
def one_peak(th: Theory) -> Lemma:
    mean, p, curvature = th.mu(S_w), th.p(S_w), th.slope.diff(S_w)
    at = {r: th.r, mu: mean}
    F_r, F_mu, rho = th.F_r(th.r, mean), th.F_mu(th.r, mean), -p.diff(S_w)
    B = N * lam * th.T(S_w)
    # Named, so that z3 sees one variable in place of the whole sum.
    bend = define("bend", [r, mu, odds], _bend(th, odds), "F's curvature in the direction (1, u)")(
        th.r, mean, p
    )
    through_delay = _bend(th, -B.diff(S_w)).xreplace(at) + N * B.diff(S_w, 2) * F_mu
    inside = And(p > 0, p < 1, mean > 0)
    facts = [stock_out(th)(S_w), delay(th)(S_w)]
    second = Lemma(
        "the curvature along a budget line",
        POLICY,
        [],
        Eq(N**2 * curvature, bend + N * rho * F_mu),
        [
            Follows("The warehouse", inside, using=facts),
            Identity("The chain rule, twice", N**2 * curvature, through_delay, keep=[th.F, th.T]),
            Identity("The delay's slope", -B.diff(S_w), p),
            Identity("The delay's curvature", B.diff(S_w, 2), rho),
            Identity(
                "The definition of the bend",
                bend,
                _bend(th, p).xreplace(at),
                keep=[th.F, th.p, th.mu],
            ),
        ],
    )
    retailer = Lemma(
        "the bend at a stationary point",
        POLICY,
        [Eq(F_r + p * F_mu, 0)],
        2 * mean * bend <= F_r * p * (1 - p),
        [
            Follows("The warehouse", inside, using=facts),
            Identity(
                "The definition of the bend",
                bend,
                _bend(th, p).xreplace(at),
                keep=[th.F, th.p, th.mu],
            ),
        ],
        [_retailer(th)(th.r, mean, p)],
    )
    warehouse = Lemma(
        "(1 − p)p² < −2p′Nμ_R",
        [S_w],
        [],
        (1 - p) * p**2 < 2 * rho * N * mean,
        [Identity("The mean demand", mean, mean.unfolded(), keep=[th.T])],
        [_warehouse(th)(S_w), *facts],
    )
    peak = Lemma(
        "a stationary point is a strict peak",
        POLICY,
        [Eq(th.slope, 0)],
        curvature < 0,
        [
            Follows("The warehouse", inside, using=facts),
            Follows("Stationarity", Eq(F_r + p * F_mu, 0), using=[chain_rule(th)(S_w, S)]),
            Follows("The window has mass", F_r > 0, using=[gain(th)(th.r, mean)]),
            Follows(
                "The warehouse's part wins",
                bend + N * rho * F_mu < 0,
                using=[retailer(S_w, S), warehouse(S_w)],
            ),
        ],
        [second(S_w, S)],
    )
    line = th.along(t, S)
    step = Unique("Two peaks would need a dip", line, using=[peak(t, S), delay(th)(t)])
    return Lemma("one peak on each budget line", [S], [], OneCriticalPoint(line), [step])
