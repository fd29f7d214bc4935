"""The critical budget and Property 4.

F_R − 1/2 has the sign of S − S_c − I_w. Everything here follows from that and the sign of I_w.
"""

from functools import cache

from sympy import And, Eq, Equivalent, Expr, Implies, oo, symbols

from ...symbolic import _model as m
from ...symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, mu_w
from .._core import Attained, Follows, HasMaximum, Identity, Lemma, Limit, Tends, Unfold, t
from ._normal import chord, falls, mills, tail
from ._stages import a, b, c, delay, fill_range, half, mean_side, on_hand, sigma
from ._stationary import POLICY, slope_sign, window_offset
from ._theory import FLOOR, HALF, LEAD, Theory, mu, r, sigma_w

x0, u, v, w = symbols("x0 u v w", real=True)

# Bare algebra, apart from the model, where z3 has few variables to handle.
_scaled = Lemma(
    "scaling by N",
    [u, v, w],
    [Eq(N * u, v), w <= u**2],
    And(N**2 * w <= v**2, Equivalent(u > 0, v > 0), Equivalent(u < 0, v < 0)),
    [],
)
_far = Lemma(
    "a quotient is small once its divisor is large",
    [u, v, w],
    [u > 0, v > 0, w > u / (N * v)],
    u / (N * w) < v,
    [],
)


def _surplus(th: Theory, x: Expr = S_w) -> Expr:
    return S - th.S_c - th.I(x)


def _excess(th: Theory, x: Expr = S_w) -> Expr:
    return th.along(x, S) - HALF


@cache
def side_of_half(th: Theory) -> Lemma:
    surplus, excess, mean = _surplus(th), _excess(th), th.mu(S_w)
    return Lemma(
        "F_R − 1/2 has the sign of S − S_c − I_w, and is at most that over Nσ_R in size",
        POLICY,
        th.first_branch(th.r),
        And(
            Equivalent(surplus > 0, excess > 0),
            Equivalent(surplus < 0, excess < 0),
            N**2 * mean * excess**2 <= surplus**2,
        ),
        [
            Follows("The mean demand is positive", mean > 0, using=[delay(th)(S_w)]),
            Unfold("On the budget line", [th.along(S_w, S)]),
            Follows(
                "The offset",
                Eq(N * th.centre(th.r, mean), surplus),
                using=[window_offset(th)(S_w, S)],
            ),
        ],
        [half(th)(th.r, mean), _scaled(th.centre(th.r, mean), surplus, mean * excess**2)],
    )


def _envelope(th: Theory, x: Expr) -> Expr:
    return 2 * ((S - th.S_c) ** 2 + mu_w) / (N * (-x - Q_w / 2))


@cache
def near_half(th: Theory) -> Lemma:
    excess, I_w, mean = _excess(th), th.I(S_w), th.mu(S_w)
    return Lemma(
        "far to the left, F_R is near 1/2",
        POLICY,
        [S_w <= -Q_w],
        excess**2 <= _envelope(th, S_w),
        [
            Follows("I_w is small", And(I_w > 0, I_w**2 < mu_w), using=[on_hand(th)(S_w)]),
            Identity("The mean demand", N * mean, N * LEAD + I_w - S_w - Q_w / 2, keep=[th.T]),
            Follows("It grows", N * mean > -S_w - Q_w / 2),
            Follows("The surplus does not", _surplus(th) ** 2 <= 2 * ((S - th.S_c) ** 2 + mu_w)),
            Follows(
                "Bound the excess",
                N**2 * mean * excess**2 <= 2 * ((S - th.S_c) ** 2 + mu_w),
                using=[side_of_half(th)(S_w, S)],
            ),
        ],
    )


@cache
def tends_to_half(th: Theory) -> Lemma:
    near, bound = near_half(th), _envelope(th, t)
    return Lemma(
        "F_R → 1/2 as S_w → −∞, on every budget line",
        POLICY,
        [],
        And(Implies(*near.given, near.conclusion), Tends(bound, -oo, 0)),
        [Limit("The bound vanishes", bound, -oo, 0)],
        [near(S_w, S), delay(th)(S_w)],
    )


@cache
def below_half(th: Theory) -> Lemma:
    """In the printed model, strictly below S_c and where I_w has not turned negative."""
    given = [th.S_c > S, th.r >= 0, th.I(S_w) >= 0] if th.printed else [th.S_c >= S]
    using = [] if th.printed else [on_hand(th)(S_w)]
    return Lemma(
        "F_R < 1/2 at every finite policy on such a budget",
        POLICY,
        given,
        _excess(th) < 0,
        [Follows("I_w takes up more than the surplus", _surplus(th) < 0, using=using)],
        [side_of_half(th)(S_w, S), delay(th)(S_w)],
    )


@cache
def falls_with_stock(th: Theory) -> Lemma:
    mean = th.mu(S_w)
    given = [th.S_c > S, *([th.r >= 0, th.I(S_w) >= 0] if th.printed else [])]
    return Lemma(
        "below S_c, F_R rises as S_w falls",
        POLICY,
        given,
        th.slope < 0,
        [
            Follows(
                "The window's middle is below the mean",
                th.centre(th.r, mean) < 0,
                using=[window_offset(th)(S_w, S), *([] if th.printed else [on_hand(th)(S_w)])],
            )
        ],
        [mean_side(th)(th.r, mean), slope_sign(th)(S_w, S)],
    )


@cache
def finite_optimum(th: Theory) -> Lemma:
    """Property 4(c) for the untruncated model, over the whole line."""
    spare, lead = S - th.S_c, _excess(th, x0)
    overspent = Lemma(
        "F_R < 1/2 far to the right",
        POLICY,
        [S_w > spare],
        _excess(th) < 0,
        [
            Unfold("Stock on hand", [th.I(S_w)]),
            Follows("It exceeds S_w", _surplus(th) < 0, using=[delay(th)(S_w)]),
        ],
        [side_of_half(th)(S_w, S), delay(th)(S_w)],
    )
    start = -Q_w - 2 * (spare**2 + mu_w) / (N * lead**2)
    fades = Lemma(
        "far to the left, F_R is below any value above 1/2",
        [S_w, S, x0],
        [lead > 0, S_w < start],
        _excess(th) < lead,
        [
            Follows("The mean demand is positive", th.mu(x0) > 0, using=[delay(th)(x0)]),
            Follows("That is left of −Q_w", S_w <= -Q_w),
            Follows(
                "The bound is small there",
                _envelope(th, S_w) < lead**2,
                using=[_far(2 * (spare**2 + mu_w), lead**2, -S_w - Q_w / 2)],
            ),
        ],
        [near_half(th)(S_w, S), delay(th)(S_w)],
    )
    attained = Lemma(
        "a value above 1/2 implies a maximum",
        [S, x0],
        [lead > 0],
        HasMaximum(th.along(t, S), -oo),
        [
            Attained(
                "Both ends are lower",
                th.along(t, S),
                -oo,
                start,
                spare,
                x0,
                using=[fades(t, S, x0), overspent(t, S), delay(th)(t), delay(th)(x0)],
            )
        ],
        [delay(th)(x0)],
    )
    good = -Q_w - mu_w / spare
    return Lemma(
        "above S_c, some policy exceeds 1/2 and a maximum is attained",
        [S],
        [spare > 0],
        And(_excess(th, good) > 0, HasMaximum(th.along(t, S), -oo)),
        [
            Follows(
                "Here I_w is less than the surplus",
                _surplus(th, good) > 0,
                using=[on_hand(th)(good)],
            ),
            Follows(
                "So F_R > 1/2",
                _excess(th, good) > 0,
                using=[side_of_half(th)(good, S), delay(th)(good)],
            ),
        ],
        [attained(S, good), delay(th)(good)],
    )


@cache
def finite_optimum_in_range(th: Theory) -> Lemma:
    """Property 4(c) for the printed model on r_w ≥ −Q_w. With Q_w < 2 it can fail near S_c."""
    fill, offset = th.F(r, mu), th.centre(r, mu)
    plain = th.untruncated
    credited = Lemma(
        "clipping only raises the fill rate",
        [r, mu],
        [r < 0, r + Q_R > 0],
        fill > plain.F(r, mu),
        [
            Identity(
                "The difference",
                Q_R * (fill - plain.F(r, mu)),
                -r * Phi(-c) - sigma * (alpha(-c) - alpha(-a)),
            )
        ],
        [chord[alpha](-c, -a)],
    )
    above = Lemma(
        "F_R > 1/2 if the window's middle is above the mean",
        [r, mu],
        [offset > 0],
        fill > HALF,
        [],
        [half(th)(r, mu), half(plain)(r, mu), credited(r, mu)],
    )
    empty = Lemma(
        "F_R < 1/2 on the third branch",
        [r, mu],
        [r + Q_R <= 0],
        fill < HALF,
        [Identity("(A1)", fill, Phi(sigma)), Identity("The median", Phi(0), HALF)],
        [falls[Phi](0, sigma)],
    )
    end = S + N * (LEAD + Q_R)
    overspent = Lemma(
        "F_R < 1/2 far to the right",
        POLICY,
        [S_w > end],
        _excess(th) < 0,
        [Unfold("On the budget line", [th.along(S_w, S)], using=[delay(th)(S_w)])],
        [empty(th.r, th.mu(S_w)), delay(th)(S_w)],
    )
    at_floor = th.r.subs(S_w, FLOOR), th.mu(FLOOR)
    return Lemma(
        "above S_c, the policy with r_w = −Q_w exceeds 1/2, and a maximum is attained",
        [S],
        [th.S_c < S, Q_w >= 2],
        And(_excess(th, FLOOR) > 0, HasMaximum(th.along(t, S), FLOOR)),
        [
            Identity(
                "I_w at the boundary",
                th.I(FLOOR),
                sigma_w * alpha(sigma_w) - Q_w * Phi(sigma_w) / 2,
            ),
            Follows("It is negative", th.I(FLOOR) < 0, using=[mills(sigma_w), tail(sigma_w)]),
            Follows(
                "So the window's middle is above the mean",
                And(th.centre(*at_floor) > 0, at_floor[1] > 0),
                using=[window_offset(th)(FLOOR, S), delay(th)(FLOOR)],
            ),
            Unfold("On the budget line", [th.along(FLOOR, S)]),
            Follows("So F_R > 1/2", _excess(th, FLOOR) > 0, using=[above(*at_floor)]),
            Attained(
                "The far end is lower",
                th.along(t, S),
                FLOOR,
                FLOOR,
                end,
                FLOOR,
                using=[overspent(t, S), delay(th)(t)],
            ),
        ],
    )


@cache
def tends_to_one(th: Theory) -> list[Lemma]:
    """The printed F_R has supremum 1 on every budget line, and never attains it."""
    short = 1 - th.F(r, mu)
    small = Lemma(
        "the shortfall is below σ_R/S_e",
        [r, mu],
        [r > mu],
        short**2 * (r - mu) ** 2 < mu,
        [
            Identity("(A1)", Q_R * short, sigma * (alpha(a) - alpha(b))),
            Follows(
                "A mean of Φ", And(short > 0, short < Phi(a)), using=[chord[alpha](a, b), tail(b)]
            ),
            Follows("Mills's bound", short * (r - mu) < sigma, using=[mills(a)]),
        ],
    )
    mean, S_e = th.mu(S_w), th.at_policy(th.names[m.S_e])
    far, bound = S_e.subs(S_w, t), (mean / S_e**2).subs(S_w, t)
    tails = [tail(-sigma_w)]
    return [
        fill_range(th),
        Lemma(
            "F_R → 1 as S_w → −∞",
            POLICY,
            [],
            And(
                Implies(S_e > 0, (1 - th.along(S_w, S)) ** 2 * S_e**2 < mean),
                Tends(far, -oo, oo),
                Tends(bound, -oo, 0),
            ),
            [
                Follows("The mean demand is positive", mean > 0, using=[delay(th)(S_w)]),
                Unfold("On the budget line", [th.along(S_w, S)]),
                Identity("(5)", S_e, th.r - mean, keep=[th.T]),
                Limit("The dropped mass makes S_e grow", far, -oo, oo, using=tails),
                Limit("and faster than σ_R", bound, -oo, 0, using=tails),
            ],
            [small(th.r, mean)],
        ),
    ]
