"""The warehouse and the retailer, each on its own: ranges and slopes."""

from functools import cache

from sympy import And, Eq, Equivalent, Implies, sqrt

from ...symbolic import _model as m
from ...symbolic._model import Q_R, N, Phi, Q_w, S_w, alpha, beta, lam, mu_w, phi
from .._core import Follows, Identity, Lemma, Unfold
from ._normal import chord, density, density_falls, falls, mills, positive, tail
from ._theory import HALF, LEAD, Theory, mu, r, sigma_w
from ._window import balance, mass, mean_is_inward, moment

# The ends of each window, and zero demand, in standard deviations.
a_w, b_w, c_w = S_w / sigma_w, (S_w + Q_w) / sigma_w, -sigma_w
sigma = sqrt(mu)
a, b, c = (r - mu) / sigma, (r + Q_R - mu) / sigma, -sigma
e = r + Q_R / 2 - mu
middle, half_width = e / sigma, Q_R / (2 * sigma)


@cache
def stock_out(th: Theory) -> Lemma:
    at_zero = chord[alpha](c_w, b_w), tail(c_w)
    return Lemma(
        "0 < p < 1",
        [S_w],
        [],
        And(th.p(S_w) > 0, th.p(S_w) < 1, th.h(S_w) > 0),
        [
            Unfold("(A5)", [th.p(S_w), th.h(S_w)]),
            Follows(
                "On each branch, p is a mean of values of Φ",
                And(th.p(S_w) > 0, th.p(S_w) < 1),
                using=[
                    chord[alpha](a_w, b_w),
                    tail(a_w),
                    tail(b_w),
                    *(at_zero if th.printed else ()),
                ],
            ),
        ],
    )


@cache
def stock_out_falls(th: Theory) -> Lemma:
    slope = th.p(S_w).diff(S_w)
    cases = [[S_w + mu_w >= 0], [S_w + mu_w < 0, S_w + mu_w + Q_w > 0], [S_w + mu_w + Q_w <= 0]]
    drops = [Phi(a_w) - Phi(b_w), Phi(c_w) - Phi(b_w), 0]
    branches = [
        Lemma(
            f"p does not rise on branch {k + 1}",
            [S_w],
            given,
            slope <= 0,
            [Identity("Differentiate (A5)", -Q_w * slope, drops[k])],
            [falls[Phi](a_w, b_w), falls[Phi](c_w, b_w)],
        )
        for k, given in enumerate(cases if th.printed else [[]])
    ]
    return Lemma("p does not rise", [S_w], [], slope <= 0, [], [lemma(S_w) for lemma in branches])


@cache
def delay(th: Theory) -> Lemma:
    at_zero = falls[beta](c_w, b_w), positive[alpha](c_w), tail(c_w)
    return Lemma(
        "T_w > 0",
        [S_w],
        [],
        And(th.T(S_w) > 0, th.mu(S_w) > LEAD),
        [
            Unfold("(A3)", [th.T(S_w)]),
            Follows(
                "Each term is positive",
                th.T(S_w) > 0,
                using=[falls[beta](a_w, b_w), *(at_zero if th.printed else ())],
            ),
            Unfold("The mean demand", [th.mu(S_w)]),
        ],
    )


@cache
def warehouse(th: Theory) -> Lemma:
    """All that most lemmas need of the warehouse, and what gives their terms a value."""
    parts = stock_out(th), delay(th)
    conclusion = And(*(part.conclusion for part in parts))
    return Lemma("the warehouse's ranges", [S_w], [], conclusion, [], [x(S_w) for x in parts])


@cache
def delay_slope(th: Theory) -> Lemma:
    left, right = th.T(S_w).diff(S_w), -th.p(S_w) / (N * lam)
    step = Identity("Differentiate (A3)", left, right)
    return Lemma("dT_w/dS_w = −p/(Nλ)", [S_w], [], Eq(left, right), [step])


@cache
def fill_range(th: Theory) -> Lemma:
    return Lemma(
        "0 < F_R < 1",
        [r, mu],
        [],
        And(th.F(r, mu) > 0, th.F(r, mu) < 1),
        [Unfold("(A1)", [th.F(r, mu)])],
        [chord[alpha](a, b), chord[alpha](c, b), tail(a), tail(b), tail(c)],
    )


@cache
def gain(th: Theory) -> Lemma:
    F_r, Z = th.F_r(r, mu), Phi(a) - Phi(b)
    return Lemma(
        "stock raises the fill rate",
        [r, mu],
        th.first_branch(r),
        And(F_r > 0, Eq(Q_R * F_r, Z)),
        [Identity("Differentiate (A1)", Q_R * F_r, Z)],
        [falls[Phi](a, b)],
    )


@cache
def window_mean(th: Theory) -> Lemma:
    """M is the mean demand, given that it falls in the window."""
    M, F_r = th.M(r, mu), th.F_r(r, mu)
    weight = Q_R * F_r
    return Lemma(
        "r < M < r + Q_R",
        [r, mu],
        th.first_branch(r),
        And(F_r > 0, r < M, M < r + Q_R, Eq(2 * mu * th.F_mu(r, mu), -F_r * (M + mu))),
        [
            Follows("The window has mass", F_r > 0, using=[gain(th)(r, mu)]),
            Identity(
                "Differentiate (A1) by the mean",
                -2 * Q_R * th.F_mu(r, mu),
                2 * (Phi(a) - Phi(b)) + (phi(a) - phi(b)) / sigma,
            ),
            Identity(
                "From the lower end", (M - r) * weight, sigma * (alpha(a) - alpha(b)) - Q_R * Phi(b)
            ),
            Identity(
                "From the upper end",
                (r + Q_R - M) * weight,
                Q_R * Phi(a) - sigma * (alpha(a) - alpha(b)),
            ),
            Follows("Both are positive", And(r < M, M < r + Q_R), using=[chord[alpha](a, b)]),
            Identity(
                "By the definition of M", 2 * mu * th.F_mu(r, mu), -F_r * (M + mu), keep=[th.F]
            ),
        ],
    )


@cache
def mean_offset(th: Theory) -> Lemma:
    M, Z = th.M(r, mu), mass(middle, half_width)
    return Lemma(
        "M − μ in standard units",
        [r, mu],
        th.first_branch(r),
        And(Z > 0, th.F_r(r, mu) > 0, Eq((M - mu) * Z, sigma * moment(middle, half_width))),
        [
            Identity(
                "Differentiate (A1)",
                (M - mu) * Z,
                sigma * moment(middle, half_width),
                using=[gain(th)(r, mu)],
            )
        ],
        [falls[Phi](a, b), gain(th)(r, mu)],
    )


@cache
def mean_side(th: Theory) -> Lemma:
    M = th.M(r, mu)
    return Lemma(
        "M lies between the mean and the window's middle",
        [r, mu],
        th.first_branch(r),
        And(Equivalent(e > 0, M > mu), Equivalent(e < 0, M < mu), Implies(e > 0, M - mu < e)),
        [
            Follows(
                "The nearer end",
                And(Equivalent(e > 0, a**2 < b**2), Equivalent(e < 0, b**2 < a**2)),
            ),
            Follows(
                "is the denser",
                And(Equivalent(e > 0, phi(a) > phi(b)), Equivalent(e < 0, phi(a) < phi(b))),
                using=[density_falls(a, b), density_falls(b, a)],
            ),
        ],
        [mean_offset(th)(r, mu), mean_is_inward(middle, half_width)],
    )


@cache
def mean_rises(th: Theory) -> Lemma:
    """So for each S_w there is one stationary r_R on the first branch."""
    M, Z = th.M(r, mu), mass(middle, half_width)
    first = th.untruncated
    if th.printed:
        same = Identity(
            "The first branch", M, first.M(r, mu), using=[gain(th)(r, mu), gain(first)(r, mu)]
        )
        claim = And(Eq(M, first.M(r, mu)), first.M(r, mu).diff(r) > 0)
        return Lemma(
            "M rises with r_R",
            [r, mu],
            [r >= 0],
            claim,
            [same],
            [mean_rises(first)(r, mu), *same.using],
        )
    slope = (phi(a) * (M - r) + phi(b) * (r + Q_R - M)) / sigma
    return Lemma(
        "M rises with r",
        [r, mu],
        [],
        M.diff(r) > 0,
        [Identity("Differentiate", M.diff(r) * Z, slope, using=[gain(th)(r, mu)])],
        [window_mean(th)(r, mu), falls[Phi](a, b), density(a), density(b)],
    )


@cache
def half(th: Theory) -> Lemma:
    excess = th.F(r, mu) - HALF
    return Lemma(
        "F_R − 1/2 has the sign of the window's offset, and is smaller than it",
        [r, mu],
        th.first_branch(r),
        And(Equivalent(e > 0, excess > 0), Equivalent(e < 0, excess < 0), mu * excess**2 <= e**2),
        [
            Identity("(A1)", excess * 2 * half_width, alpha(b) - alpha(a) + half_width),
            Follows(
                "Compare with a centred window",
                And(
                    Implies(e > 0, And(excess > 0, excess * sigma < e)),
                    Implies(e < 0, And(excess < 0, excess * sigma > e)),
                    Implies(Eq(e, 0), Eq(excess, 0)),
                ),
                using=[balance(middle, half_width)],
            ),
        ],
    )


@cache
def clipped_slopes(th: Theory) -> list[Lemma]:
    """The printed model's second and third branches."""
    F_r, F_mu = th.F_r(r, mu), th.F_mu(r, mu)
    first_moment = sigma * (alpha(c) - alpha(b)) - (r + Q_R) * Phi(b)
    second = Lemma(
        "the slopes on the second branch",
        [r, mu],
        [r < 0, r + Q_R > 0],
        And(F_r > 0, F_mu < 0),
        [
            Identity("By stock", Q_R * F_r, Phi(c) - Phi(b)),
            Follows("The first moment is positive", first_moment > 0, using=[chord[alpha](c, b)]),
            Identity(
                "By the mean",
                -2 * Q_R * F_mu,
                Phi(c) - Phi(b) + first_moment / mu - r * phi(c) / sigma,
            ),
        ],
        [falls[Phi](c, b), density(c)],
    )
    third = Lemma(
        "the slopes on the third branch",
        [r, mu],
        [r + Q_R <= 0],
        And(Eq(F_r, 0), F_mu < 0),
        [Identity("By stock", F_r, 0), Identity("By the mean", -2 * sigma * F_mu, phi(c))],
        [density(c)],
    )
    return [second, third]


@cache
def monotone(th: Theory) -> Lemma:
    """The slopes of F_R(S_w, S_R), each with the other stock held."""
    reorder, mean = th.names[m.r_R], th.mu(S_w)
    fill, at = th.F(reorder, mean), (reorder, mean)
    by_w, by_R = fill.diff(S_w), fill.diff(m.S_R)
    if th.printed:
        claim = And(by_w > 0, by_R >= 0, Equivalent(by_R > 0, reorder + Q_R > 0))
    else:
        claim = And(
            by_R > 0,
            Equivalent(by_w > 0, th.M(*at) + mean > 0),
            Implies(reorder + mean >= 0, by_w > 0),
        )
    slope = mean.diff(S_w)
    return Lemma(
        "the signs of F_R's slopes",
        [S_w, m.S_R],
        [],
        claim,
        [
            Identity(
                "(5)", th.names[m.S_e].xreplace({m.T_w: th.T(S_w)}), reorder - mean, keep=[th.T]
            ),
            Identity("The delay acts through μ_R", slope, -th.p(S_w) / N),
            Follows(
                "So stock lowers μ_R",
                And(slope < 0, mean > 0),
                using=[stock_out(th)(S_w), delay(th)(S_w)],
            ),
        ],
        [
            window_mean(th)(*at),
            *(lemma(*at) for lemma in (clipped_slopes(th) if th.printed else ())),
        ],
    )


@cache
def on_hand(th: Theory) -> Lemma:
    """For the untruncated model. In the printed one I_w turns negative."""
    I_w, far = th.I(S_w), -S_w - Q_w
    return Lemma(
        "I_w is positive, and small far to the left",
        [S_w],
        [],
        And(
            I_w > 0,
            I_w < sigma_w * alpha(-b_w),
            Implies(far >= 0, And(I_w < sigma_w, I_w * far < mu_w)),
        ),
        [
            Identity("Reflect (A3)", Q_w * I_w, mu_w * (beta(-b_w) - beta(-a_w))),
            Follows(
                "A mean of α",
                And(I_w > 0, I_w < sigma_w * alpha(-b_w)),
                using=[falls[beta](-b_w, -a_w), chord[beta](-b_w, -a_w)],
            ),
        ],
        [mills(-b_w), tail(-b_w)],
    )
