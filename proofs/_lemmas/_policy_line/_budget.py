"""The critical budget and Property 4.

F_R − 1/2 has the sign of S − S_c − I_w. Everything here follows from that and the sign of I_w.
"""

from functools import cache

from sympy import And, Eq, Equivalent, Expr, Implies, oo, symbols

from ....symbolic import _model as m
from ....symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, mu_w
from ..._core import Attained, Follows, HasMaximum, Identity, Lemma, Limit, Tends, Unfold, t
from .._normal import chord, falls, mills, tail
from .._stages import (
    a_R,
    b_R,
    c_R,
    delay_is_positive,
    fill_against_half,
    fill_range,
    mean_side,
    on_hand_bounds,
    sigma,
)
from .._theory import FLOOR, HALF, LEAD_DEMAND, POLICY, Theory, mu, r, sigma_w
from ._stationary import slope_sign, window_offset

x0, u, v, w = symbols("x0 u v w", real=True)
_THIRD_BRANCH_START = S + N * (LEAD_DEMAND + Q_R)  # the S_w at which r_R = −Q_R

# These two are plain algebra. They are stated apart from the model so that z3 has few variables.
_scaled = Lemma(
    "scaling by N",
    variables=[u, v, w],
    given=[Eq(N * u, v), w <= u**2],
    conclusion=And(N**2 * w <= v**2, Equivalent(u > 0, v > 0), Equivalent(u < 0, v < 0)),
)
_small_quotient = Lemma(
    "a quotient is small once its divisor is large",
    variables=[u, v, w],
    given=[u > 0, v > 0, w > u / (N * v)],
    conclusion=u / (N * w) < v,
)


def _surplus(th: Theory, x: Expr = S_w) -> Expr:
    """S − S_c − I_w, at S_w = x."""
    return S - th.S_c - th.I(x)


def _excess(th: Theory, x: Expr = S_w) -> Expr:
    """F_R − 1/2, at S_w = x."""
    return th.F_on_line(x, S) - HALF


@cache
def side_of_half(th: Theory) -> Lemma:
    surplus, excess, mean = _surplus(th), _excess(th), th.mu(S_w)
    return Lemma(
        "F_R − 1/2 has the sign of S − S_c − I_w, and is at most that over Nσ_R in size",
        variables=POLICY,
        given=th.first_branch(th.r),
        conclusion=And(
            Equivalent(surplus > 0, excess > 0),
            Equivalent(surplus < 0, excess < 0),
            N**2 * mean * excess**2 <= surplus**2,
        ),
        steps=[
            Follows("The mean demand is positive", mean > 0, using=[delay_is_positive(th)(S_w)]),
            Unfold("On the budget line", [th.F_on_line(S_w, S)]),
            Follows(
                "The offset",
                Eq(N * th.offset(th.r, mean), surplus),
                using=[window_offset(th)(S_w, S)],
            ),
        ],
        using=[
            fill_against_half(th)(th.r, mean),
            _scaled(th.offset(th.r, mean), surplus, mean * excess**2),
        ],
    )


def _envelope(th: Theory, x: Expr) -> Expr:
    """A bound on (F_R − 1/2)² at S_w = x ≤ −Q_w, in the untruncated model."""
    return 2 * ((S - th.S_c) ** 2 + mu_w) / (N * (-x - Q_w / 2))


@cache
def near_half(th: Theory) -> Lemma:
    """For the untruncated model."""
    excess, I_w, mean = _excess(th), th.I(S_w), th.mu(S_w)
    return Lemma(
        "far to the left, F_R is near 1/2",
        variables=POLICY,
        given=[S_w <= -Q_w],
        conclusion=excess**2 <= _envelope(th, S_w),
        steps=[
            Follows("I_w is small", And(I_w > 0, I_w**2 < mu_w), using=[on_hand_bounds(th)(S_w)]),
            Identity(
                "The mean demand", N * mean, N * LEAD_DEMAND + I_w - S_w - Q_w / 2, keep=[th.T]
            ),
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
    """For the untruncated model."""
    near, bound = near_half(th), _envelope(th, t)
    return Lemma(
        "F_R → 1/2 as S_w → −∞, on every budget line",
        variables=POLICY,
        given=[],
        conclusion=And(Implies(*near.given, near.conclusion), Tends(bound, -oo, 0)),
        steps=[Limit("The bound vanishes", bound, -oo, 0)],
        using=[near(S_w, S), delay_is_positive(th)(S_w)],
    )


@cache
def below_half(th: Theory) -> Lemma:
    """For a budget up to S_c. The printed model needs S < S_c, r_R ≥ 0 and I_w ≥ 0."""
    given = [th.S_c > S, th.r >= 0, th.I(S_w) >= 0] if th.printed else [th.S_c >= S]
    using = [] if th.printed else [on_hand_bounds(th)(S_w)]
    return Lemma(
        "F_R < 1/2 at every finite policy on such a budget",
        variables=POLICY,
        given=given,
        conclusion=_excess(th) < 0,
        steps=[Follows("I_w takes up more than the surplus", _surplus(th) < 0, using=using)],
        using=[side_of_half(th)(S_w, S), delay_is_positive(th)(S_w)],
    )


@cache
def falls_with_stock(th: Theory) -> Lemma:
    mean = th.mu(S_w)
    given = [th.S_c > S, *([th.r >= 0, th.I(S_w) >= 0] if th.printed else [])]
    return Lemma(
        "below S_c, F_R rises as S_w falls",
        variables=POLICY,
        given=given,
        conclusion=th.slope < 0,
        steps=[
            Follows(
                "The window's middle is below the mean",
                th.offset(th.r, mean) < 0,
                using=[
                    window_offset(th)(S_w, S),
                    *([] if th.printed else [on_hand_bounds(th)(S_w)]),
                ],
            )
        ],
        using=[mean_side(th)(th.r, mean), slope_sign(th)(S_w, S)],
    )


def _left_cutoff(th: Theory) -> Expr:
    """An S_w below which `_envelope` keeps F_R under its value at x0, if that exceeds 1/2."""
    return -Q_w - 2 * ((S - th.S_c) ** 2 + mu_w) / (N * _excess(th, x0) ** 2)


@cache
def _low_to_the_right(th: Theory) -> Lemma:
    spare = S - th.S_c
    return Lemma(
        "F_R < 1/2 far to the right",
        variables=POLICY,
        given=[S_w > spare],
        conclusion=_excess(th) < 0,
        steps=[
            Unfold("Stock on hand", [th.I(S_w)]),
            Follows("It exceeds S_w", _surplus(th) < 0, using=[delay_is_positive(th)(S_w)]),
        ],
        using=[side_of_half(th)(S_w, S), delay_is_positive(th)(S_w)],
    )


@cache
def _low_to_the_left(th: Theory) -> Lemma:
    spare, excess_at_x0 = S - th.S_c, _excess(th, x0)
    return Lemma(
        "far to the left, F_R is below any value above 1/2",
        variables=[S_w, S, x0],
        given=[excess_at_x0 > 0, S_w < _left_cutoff(th)],
        conclusion=_excess(th) < excess_at_x0,
        steps=[
            Follows(
                "The mean demand is positive", th.mu(x0) > 0, using=[delay_is_positive(th)(x0)]
            ),
            Follows("That is left of −Q_w", S_w <= -Q_w),
            Follows(
                "The bound is small there",
                _envelope(th, S_w) < excess_at_x0**2,
                using=[_small_quotient(2 * (spare**2 + mu_w), excess_at_x0**2, -S_w - Q_w / 2)],
            ),
        ],
        using=[near_half(th)(S_w, S), delay_is_positive(th)(S_w)],
    )


@cache
def _maximum_is_attained(th: Theory) -> Lemma:
    spare, excess_at_x0 = S - th.S_c, _excess(th, x0)
    return Lemma(
        "a value above 1/2 implies a maximum",
        variables=[S, x0],
        given=[excess_at_x0 > 0],
        conclusion=HasMaximum(th.F_on_line(t, S), -oo),
        steps=[
            Attained(
                "Both ends are lower",
                th.F_on_line(t, S),
                floor=-oo,
                start=_left_cutoff(th),
                end=spare,
                anchor=x0,
                using=[
                    _low_to_the_left(th)(t, S, x0),
                    _low_to_the_right(th)(t, S),
                    delay_is_positive(th)(t),
                    delay_is_positive(th)(x0),
                ],
            )
        ],
        using=[delay_is_positive(th)(x0)],
    )


@cache
def finite_optimum(th: Theory) -> Lemma:
    """Property 4(c) for the untruncated model, over the whole line."""
    spare = S - th.S_c
    far_left = -Q_w - mu_w / spare  # so far left that I_w < S − S_c
    return Lemma(
        "above S_c, some policy exceeds 1/2 and a maximum is attained",
        variables=[S],
        given=[spare > 0],
        conclusion=And(_excess(th, far_left) > 0, HasMaximum(th.F_on_line(t, S), -oo)),
        steps=[
            Follows(
                "Here I_w is less than the surplus",
                _surplus(th, far_left) > 0,
                using=[on_hand_bounds(th)(far_left)],
            ),
            Follows(
                "So F_R > 1/2",
                _excess(th, far_left) > 0,
                using=[side_of_half(th)(far_left, S), delay_is_positive(th)(far_left)],
            ),
        ],
        using=[_maximum_is_attained(th)(S, far_left), delay_is_positive(th)(far_left)],
    )


@cache
def _clipping_raises_fill(th: Theory) -> Lemma:
    fill = th.F(r, mu)
    return Lemma(
        "clipping only raises the fill rate",
        variables=[r, mu],
        given=[r < 0, r + Q_R > 0],
        conclusion=fill > th.untruncated.F(r, mu),
        steps=[
            Identity(
                "The difference",
                Q_R * (fill - th.untruncated.F(r, mu)),
                -r * Phi(-c_R) - sigma * (alpha(-c_R) - alpha(-a_R)),
            )
        ],
        using=[chord[alpha](-c_R, -a_R)],
    )


@cache
def _above_half(th: Theory) -> Lemma:
    fill = th.F(r, mu)
    return Lemma(
        "F_R > 1/2 if the window's middle is above the mean",
        variables=[r, mu],
        given=[th.offset(r, mu) > 0],
        conclusion=fill > HALF,
        using=[
            fill_against_half(th)(r, mu),
            fill_against_half(th.untruncated)(r, mu),
            _clipping_raises_fill(th)(r, mu),
        ],
    )


@cache
def _low_on_third_branch(th: Theory) -> Lemma:
    fill = th.F(r, mu)
    return Lemma(
        "F_R < 1/2 on the third branch",
        variables=[r, mu],
        given=[r + Q_R <= 0],
        conclusion=fill < HALF,
        steps=[Identity("(A1)", fill, Phi(sigma)), Identity("The median", Phi(0), HALF)],
        using=[falls[Phi](0, sigma)],
    )


@cache
def _low_to_the_right_as_printed(th: Theory) -> Lemma:
    return Lemma(
        "F_R < 1/2 far to the right",
        variables=POLICY,
        given=[S_w > _THIRD_BRANCH_START],
        conclusion=_excess(th) < 0,
        steps=[
            Unfold("On the budget line", [th.F_on_line(S_w, S)], using=[delay_is_positive(th)(S_w)])
        ],
        using=[_low_on_third_branch(th)(th.r, th.mu(S_w)), delay_is_positive(th)(S_w)],
    )


@cache
def finite_optimum_in_range(th: Theory) -> Lemma:
    """Property 4(c) for the printed model on r_w ≥ −Q_w. With Q_w < 2 it can fail near S_c."""
    r_R, mean = th.r.subs(S_w, FLOOR), th.mu(FLOOR)
    return Lemma(
        "above S_c, the policy with r_w = −Q_w exceeds 1/2, and a maximum is attained",
        variables=[S],
        given=[th.S_c < S, Q_w >= 2],
        conclusion=And(_excess(th, FLOOR) > 0, HasMaximum(th.F_on_line(t, S), FLOOR)),
        steps=[
            Identity(
                "I_w at the boundary",
                th.I(FLOOR),
                sigma_w * alpha(sigma_w) - Q_w * Phi(sigma_w) / 2,
            ),
            Follows("It is negative", th.I(FLOOR) < 0, using=[mills(sigma_w), tail(sigma_w)]),
            Follows(
                "So the window's middle is above the mean",
                And(th.offset(r_R, mean) > 0, mean > 0),
                using=[window_offset(th)(FLOOR, S), delay_is_positive(th)(FLOOR)],
            ),
            Unfold("On the budget line", [th.F_on_line(FLOOR, S)]),
            Follows("So F_R > 1/2", _excess(th, FLOOR) > 0, using=[_above_half(th)(r_R, mean)]),
            Attained(
                "The far end is lower",
                th.F_on_line(t, S),
                floor=FLOOR,
                start=FLOOR,
                end=_THIRD_BRANCH_START,
                anchor=FLOOR,
                using=[_low_to_the_right_as_printed(th)(t, S), delay_is_positive(th)(t)],
            ),
        ],
    )


@cache
def _shortfall_is_small(th: Theory) -> Lemma:
    shortfall = 1 - th.F(r, mu)
    return Lemma(
        "the shortfall is below σ_R/S_e",
        variables=[r, mu],
        given=[r > mu],
        conclusion=shortfall**2 * (r - mu) ** 2 < mu,
        steps=[
            Identity("(A1)", Q_R * shortfall, sigma * (alpha(a_R) - alpha(b_R))),
            Follows(
                "A mean of Φ",
                And(shortfall > 0, shortfall < Phi(a_R)),
                using=[chord[alpha](a_R, b_R), tail(b_R)],
            ),
            Follows("Mills's bound", shortfall * (r - mu) < sigma, using=[mills(a_R)]),
        ],
    )


@cache
def tends_to_one(th: Theory) -> list[Lemma]:
    """The printed F_R has supremum 1 on every budget line, and never attains it."""
    mean, S_e = th.mu(S_w), th.at_policy(th.names[m.S_e])
    S_e_at_t, bound = S_e.subs(S_w, t), (mean / S_e**2).subs(S_w, t)
    tails = [tail(-sigma_w)]
    return [
        fill_range(th),
        Lemma(
            "F_R → 1 as S_w → −∞",
            variables=POLICY,
            given=[],
            conclusion=And(
                Implies(S_e > 0, (1 - th.F_on_line(S_w, S)) ** 2 * S_e**2 < mean),
                Tends(S_e_at_t, -oo, oo),
                Tends(bound, -oo, 0),
            ),
            steps=[
                Follows(
                    "The mean demand is positive", mean > 0, using=[delay_is_positive(th)(S_w)]
                ),
                Unfold("On the budget line", [th.F_on_line(S_w, S)]),
                Identity("(5)", S_e, th.r - mean, keep=[th.T]),
                Limit("The dropped mass makes S_e grow", S_e_at_t, -oo, oo, using=tails),
                Limit("and faster than σ_R", bound, -oo, 0, using=tails),
            ],
            using=[_shortfall_is_small(th)(th.r, mean)],
        ),
    ]
