"""In the untruncated model, F_R has one peak on each budget line.

At a stationary point the curvature has a warehouse part, which is negative, and a retailer part,
which may be positive and is called the bend. Log-concavity bounds the first and skewness the
second, and their sum is negative.
"""

from functools import cache

from sympy import And, Eq, Expr, Symbol

from ....symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, lam, phi
from ..._core import Decays, Follows, Identity, Lemma, OneCriticalPoint, Step, Unique, define, t
from .._normal import falls, log_concave, skew
from .._stages import (
    a_R,
    a_w,
    b_R,
    b_w,
    delay_is_positive,
    delay_slope,
    mean_in_standard_units,
    mean_in_window,
    mean_side,
    sigma,
    stock_out,
    stock_raises_fill,
)
from .._theory import POLICY, Theory, mu, r, sigma_w
from ._stationary import chain_rule

u = Symbol("u", positive=True)  # stands for p, in the lemmas about a retailer alone


@cache
def _log_concave(th: Theory) -> Lemma:
    q, rho = 1 - th.p(S_w), -th.p(S_w).diff(S_w)
    return Lemma(
        "the warehouse's fill rate is log-concave",
        variables=[S_w],
        given=[],
        conclusion=And(rho > 0, rho.diff(S_w) * q < rho**2),
        steps=[
            Identity("Reflect 1 − p", Q_w * q, sigma_w * (alpha(-b_w) - alpha(-a_w))),
            Identity("Its slope", Q_w * rho, Phi(-b_w) - Phi(-a_w)),
            Identity("Its curvature", Q_w * sigma_w * rho.diff(S_w), phi(-b_w) - phi(-a_w)),
        ],
        using=[log_concave(-b_w, -a_w), falls[Phi](-b_w, -a_w)],
    )


@cache
def _warehouse_part(th: Theory) -> Lemma:
    """With q = 1 − p, ρ = −p′ and the backorders B = NλT_w, this is qp² < 2ρB."""
    p = th.p(S_w)
    q, rho, B = 1 - p, -p.diff(S_w), N * lam * th.T(S_w)
    facts = [
        lemma(t)
        for lemma in (_log_concave(th), stock_out(th), delay_is_positive(th), delay_slope(th))
    ]
    return Lemma(
        "(1 − p)p² < −2p′NλT_w",
        variables=[S_w],
        given=[],
        conclusion=q * p**2 < 2 * rho * B,
        steps=[
            Decays("The margin falls to 0", (2 * rho * B / q - p**2).subs(S_w, t), S_w, using=facts)
        ],
        using=[stock_out(th)(S_w)],
    )


def _bend(th: Theory, p: Expr) -> Expr:
    """F's second derivative along a budget line, on which μ falls p times as fast as r."""
    F = th.F(r, mu)
    return F.diff(r, 2) + 2 * p * F.diff(r, mu) + p**2 * F.diff(mu, 2)


@cache
def _g_and_W(th: Theory) -> tuple[Expr, Expr]:
    """g is M in standard units. W compares the density at the window's two ends, about g."""
    g = define("g", [r, mu], (th.M(r, mu) - mu) / sigma, "M in standard units")(r, mu)
    asymmetry = phi(a_R) * (g - a_R) ** 2 - phi(b_R) * (b_R - g) ** 2
    return g, define("W", [r, mu], asymmetry, "how lopsided the window is")(r, mu)


@cache
def _W_is_not_negative(th: Theory) -> Lemma:
    M, F_r = th.M(r, mu), th.F_r(r, mu)
    g, W = _g_and_W(th)
    has_mass = [stock_raises_fill(th)(r, mu)]
    return Lemma(
        "W ≥ 0 for a window above the mean",
        variables=[r, mu],
        given=[mu < M],
        conclusion=W >= 0,
        steps=[
            Follows("The window has mass", F_r > 0, using=has_mass),
            Identity("The definition of g", sigma * g, M - mu, keep=[th.M]),
            Follows(
                "The mean is in the lower half",
                And(g > 0, g > a_R, g - a_R <= b_R - g),
                using=[mean_side(th)(r, mu), mean_in_window(th)(r, mu)],
            ),
            Follows(
                "It is the mean",
                Eq(g * (Phi(a_R) - Phi(b_R)), phi(a_R) - phi(b_R)),
                using=[mean_in_standard_units(th)(r, mu)],
            ),
            Identity("The definition of W", W, W.unfolded(), keep=[g.func]),
        ],
        using=[skew(g, g - a_R, b_R - g)],
    )


@cache
def _bend_without_p(th: Theory) -> Lemma:
    M, F, F_r = th.M(r, mu), th.F(r, mu), th.F_r(r, mu)
    _, W = _g_and_W(th)
    has_mass = [stock_raises_fill(th)(r, mu)]
    # The bend at p = 2μ/(M + μ), which holds at a stationary point, times (M + μ)².
    cleared = (
        (M + mu) ** 2 * F.diff(r, 2) + 4 * mu * (M + mu) * F.diff(r, mu) + 4 * mu**2 * F.diff(mu, 2)
    )
    return Lemma(
        "the bend, with p eliminated",
        variables=[r, mu],
        given=[mu < M],
        conclusion=cleared <= F_r * (M - mu),
        steps=[
            Identity(
                "Differentiate (A1) twice",
                cleared,
                F_r * (M - mu) - sigma * W / Q_R,
                using=has_mass,
            )
        ],
        using=[_W_is_not_negative(th)(r, mu), *has_mass],
    )


@cache
def _retailer_part(th: Theory) -> Lemma:
    M, F_r, F_mu = th.M(r, mu), th.F_r(r, mu), th.F_mu(r, mu)
    return Lemma(
        "the retailer's part of the curvature",
        variables=[r, mu, u],
        given=[u < 1, Eq(F_r + u * F_mu, 0)],
        conclusion=2 * mu * _bend(th, u) <= F_r * u * (1 - u),
        steps=[
            Follows(
                "M = U", And(F_r > 0, Eq(u * (M + mu), 2 * mu)), using=[mean_in_window(th)(r, mu)]
            ),
            Follows("It is above the mean", mu < M),
        ],
        using=[_bend_without_p(th)(r, mu)],
    )


@cache
def _named_bend(th: Theory) -> Expr:
    """The bend at a policy. It has a name so that z3 sees one variable, and not the whole sum."""
    bend = define("bend", [r, mu, u], _bend(th, u), "F's curvature in the direction (1, u)")
    return bend(th.r, th.mu(S_w), th.p(S_w))


def _bend_at_policy(th: Theory, p: Expr) -> Expr:
    return _bend(th, p).xreplace({r: th.r, mu: th.mu(S_w)})


def _bend_step(th: Theory) -> Step:
    """The step that writes out the named bend."""
    written_out = _bend_at_policy(th, th.p(S_w))
    return Identity(
        "The definition of the bend", _named_bend(th), written_out, keep=[th.F, th.p, th.mu]
    )


def _warehouse_step(th: Theory) -> Step:
    """The step that recalls the ranges of p and μ_R."""
    ranges = And(th.p(S_w) > 0, th.p(S_w) < 1, th.mu(S_w) > 0)
    return Follows("The warehouse", ranges, using=[stock_out(th)(S_w), delay_is_positive(th)(S_w)])


@cache
def _curvature(th: Theory) -> Lemma:
    p, bend, curvature = th.p(S_w), _named_bend(th), th.slope.diff(S_w)
    F_mu, rho, B = th.F_mu(th.r, th.mu(S_w)), -p.diff(S_w), N * lam * th.T(S_w)
    through_delay = _bend_at_policy(th, -B.diff(S_w)) + N * B.diff(S_w, 2) * F_mu
    return Lemma(
        "the curvature along a budget line",
        variables=POLICY,
        given=[],
        conclusion=Eq(N**2 * curvature, bend + N * rho * F_mu),
        steps=[
            _warehouse_step(th),
            Identity("The chain rule, twice", N**2 * curvature, through_delay, keep=[th.F, th.T]),
            Identity("The delay's slope", -B.diff(S_w), p),
            Identity("The delay's curvature", B.diff(S_w, 2), rho),
            _bend_step(th),
        ],
    )


@cache
def _retailer_at_policy(th: Theory) -> Lemma:
    mean, p, bend = th.mu(S_w), th.p(S_w), _named_bend(th)
    F_r, F_mu = th.F_r(th.r, mean), th.F_mu(th.r, mean)
    return Lemma(
        "the bend at a stationary point",
        variables=POLICY,
        given=[Eq(F_r + p * F_mu, 0)],
        conclusion=2 * mean * bend <= F_r * p * (1 - p),
        steps=[
            _warehouse_step(th),
            _bend_step(th),
        ],
        using=[_retailer_part(th)(th.r, mean, p)],
    )


@cache
def _warehouse_at_policy(th: Theory) -> Lemma:
    mean, p = th.mu(S_w), th.p(S_w)
    rho = -p.diff(S_w)
    return Lemma(
        "(1 − p)p² < −2p′Nμ_R",
        variables=[S_w],
        given=[],
        conclusion=(1 - p) * p**2 < 2 * rho * N * mean,
        steps=[Identity("The mean demand", mean, mean.unfolded(), keep=[th.T])],
        using=[_warehouse_part(th)(S_w), stock_out(th)(S_w), delay_is_positive(th)(S_w)],
    )


@cache
def _stationary_is_peak(th: Theory) -> Lemma:
    mean, p, bend = th.mu(S_w), th.p(S_w), _named_bend(th)
    F_r, F_mu = th.F_r(th.r, mean), th.F_mu(th.r, mean)
    curvature, rho = th.slope.diff(S_w), -p.diff(S_w)
    return Lemma(
        "a stationary point is a strict peak",
        variables=POLICY,
        given=[Eq(th.slope, 0)],
        conclusion=curvature < 0,
        steps=[
            _warehouse_step(th),
            Follows("Stationarity", Eq(F_r + p * F_mu, 0), using=[chain_rule(th)(S_w, S)]),
            Follows("The window has mass", F_r > 0, using=[stock_raises_fill(th)(th.r, mean)]),
            Follows(
                "The warehouse's part wins",
                bend + N * rho * F_mu < 0,
                using=[_retailer_at_policy(th)(S_w, S), _warehouse_at_policy(th)(S_w)],
            ),
        ],
        using=[_curvature(th)(S_w, S)],
    )


@cache
def one_peak(th: Theory) -> Lemma:
    line = th.F_on_line(t, S)
    step = Unique(
        "Two peaks would need a dip",
        line,
        using=[_stationary_is_peak(th)(t, S), delay_is_positive(th)(t)],
    )
    return Lemma(
        "one peak on each budget line",
        variables=[S],
        given=[],
        conclusion=OneCriticalPoint(line),
        steps=[step],
    )
