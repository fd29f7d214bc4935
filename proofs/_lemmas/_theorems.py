"""The paper's claims as lemmas. Each is given just the hypotheses that its finding reports."""

from functools import cache

from sympy import And, Eq, Expr, Implies, Not, Tuple

from ...symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, mu_w
from .._core import Beats, Fermat, Follows, Formula, Identity, Lemma, Step, Use, t
from ._hypotheses import Hypothesis as H
from ._hypotheses import assuming
from ._normal import falls, mills, positive
from ._policy_line import budget, clipped, stationary
from ._stages import (
    b_w,
    delay_is_positive,
    mean_rises,
    monotone,
    on_hand_bounds,
    stock_raises_fill,
    warehouse_ranges,
)
from ._theory import FLOOR, HALF, NS_R, POLICY, S_R, Theory, r, sigma_w

# In the printed model, these make every optimum's fill rate exceed 1/2.
_ABOVE_CRITICAL = [H.ABOVE_CRITICAL, H.LOT_AT_LEAST_2]


def _theorem(th: Theory, name: str, given: list[H], conclusion: Formula, using: list[Use]) -> Lemma:
    """A lemma about a policy, which follows at once from those in `using`."""
    return Lemma(
        name,
        variables=POLICY,
        given=assuming(th, *given),
        conclusion=conclusion,
        using=[*using, warehouse_ranges(th)(S_w)],
    )


def _as_stated(*lemmas: Lemma) -> list[Use]:
    """Some lemmas, each at its own variables."""
    return [lemma(*lemma.variables) for lemma in lemmas]


def _interior_optimum(th: Theory) -> list[H]:
    """An optimum that is on no boundary. Only the printed model's range has one."""
    return [H.OPTIMUM, H.INTERIOR] if th.printed else [H.OPTIMUM]


def _on_first_branch(th: Theory) -> list[H]:
    """The untruncated model has no other branch, so it needs no hypothesis."""
    return [H.FIRST_BRANCH] if th.printed else []


@cache
def is_stationary(th: Theory) -> Lemma:
    (optimum,) = assuming(th, H.OPTIMUM)
    return Lemma(
        "an interior optimum is stationary",
        variables=POLICY,
        given=assuming(th, *_interior_optimum(th)),
        conclusion=Eq(th.slope, 0),
        steps=[Fermat("F_R is highest there", optimum, using=[delay_is_positive(th)(t)])],
        using=[delay_is_positive(th)(S_w)],
    )


@cache
def exceeds_half(th: Theory) -> Lemma:
    """For the printed model."""
    (optimum,) = assuming(th, H.OPTIMUM)
    return Lemma(
        "above S_c, every optimum exceeds 1/2",
        variables=POLICY,
        given=[optimum, *assuming(th, *_ABOVE_CRITICAL)],
        conclusion=th.F_on_line(S_w, S) > HALF,
        steps=[
            Beats(
                "It is no worse than r_w = −Q_w",
                optimum,
                rival=FLOOR,
                using=[delay_is_positive(th)(t)],
            )
        ],
        using=[budget.finite_optimum_in_range(th)(S), warehouse_ranges(th)(S_w)],
    )


@cache
def property_1a(th: Theory) -> Lemma:
    return _theorem(
        th,
        "Property 1(a)",
        given=_interior_optimum(th) + _on_first_branch(th),
        conclusion=NS_R > -N * Q_R / 2,
        using=_as_stated(is_stationary(th), stationary.stationary_lower_bound(th)),
    )


@cache
def property_1a_above_critical(th: Theory) -> Lemma:
    return _theorem(
        th,
        "Property 1(a) above S_c",
        given=[H.OPTIMUM, *_ABOVE_CRITICAL],
        conclusion=NS_R > -N * Q_R,
        using=_as_stated(exceeds_half(th), clipped.lower_bound_above_half(th)),
    )


@cache
def property_2(th: Theory) -> Lemma:
    return _theorem(
        th,
        "Property 2",
        given=_interior_optimum(th) + _on_first_branch(th),
        conclusion=stationary.in_band(th),
        using=_as_stated(is_stationary(th), stationary.band(th)),
    )


@cache
def property_2_above_critical(th: Theory) -> Lemma:
    return _theorem(
        th,
        "Property 2 above S_c",
        given=_interior_optimum(th) + _ABOVE_CRITICAL,
        conclusion=stationary.in_band(th),
        using=_as_stated(
            is_stationary(th), exceeds_half(th), stationary.band(th), clipped.clipped_band(th)
        ),
    )


@cache
def property_1b_right(th: Theory) -> Lemma:
    grows = stationary.band_grows_to_the_right(th)
    in_band = property_2_above_critical(th) if th.printed else property_2(th)
    return _theorem(
        th,
        "Property 1(b), to the right",
        given=[H.OPTIMUM, *_ABOVE_CRITICAL] if th.printed else [H.OPTIMUM],
        conclusion=Implies(And(*grows.given), And(NS_R > th.lower(S_w), grows.conclusion)),
        using=_as_stated(in_band, grows),
    )


# Far to the left the printed model has no optima. So in that model, the next three lemmas speak of
# stationary points.


@cache
def property_1b_left(th: Theory) -> Lemma:
    rises = stationary.line_rises_to_the_left(th)
    if th.printed:
        return rises
    return _theorem(
        th,
        "Property 1(b), to the left",
        given=[H.OPTIMUM],
        conclusion=rises.conclusion,
        using=_as_stated(is_stationary(th), rises),
    )


@cache
def property_3(th: Theory) -> Lemma:
    parts = stationary.linear_part(th)
    on_line = H.STATIONARY if th.printed else H.OPTIMUM
    return _theorem(
        th,
        "Property 3, with its error term",
        given=[on_line, H.FAR_LEFT, H.FIRST_BRANCH, H.SHORT_WINDOW],
        conclusion=And(*(part.conclusion for part in parts)),
        using=_as_stated(*parts) if th.printed else _as_stated(is_stationary(th), *parts),
    )


@cache
def centered(th: Theory) -> Lemma:
    lemma = stationary.above_mid_band(th)
    if th.printed:
        return lemma
    return _theorem(
        th,
        "optima are near mid-band",
        given=[H.OPTIMUM, H.SHORT_WINDOW],
        conclusion=lemma.conclusion,
        using=_as_stated(is_stationary(th), lemma),
    )


@cache
def property_4a(th: Theory) -> Lemma:
    """For the untruncated model."""
    parts = budget.below_half(th), budget.tends_to_half(th)
    at_critical = Tuple(*(part.conclusion for part in parts)).xreplace({S: th.S_c})
    return _theorem(
        th,
        "Property 4(a), as a supremum",
        given=[],
        conclusion=And(*at_critical),
        using=[part(S_w, th.S_c) for part in parts],
    )


@cache
def property_4b(th: Theory) -> Lemma:
    lemma = budget.below_half(th)
    if th.printed:
        return lemma
    return _theorem(
        th,
        "Property 4(b)",
        given=[H.BELOW_CRITICAL],
        conclusion=lemma.conclusion,
        using=_as_stated(lemma),
    )


@cache
def rises_in_both(th: Theory) -> Lemma:
    at = th.r, th.mu(S_w)
    return _theorem(
        th,
        "F_R rises with each stock",
        given=[H.NOT_THIRD_BRANCH if th.printed else H.ABOVE_MINUS_MEAN],
        conclusion=And(th.F_mu(*at) * th.mu(S_w).diff(S_w) > 0, th.F_r(*at) > 0),
        using=[monotone(th)(S_w, S_R)],
    )


@cache
def one_budget(th: Theory) -> Lemma:
    mean, M = th.mu(S_w), th.untruncated.M  # on the first branch both models have this M
    return _theorem(
        th,
        "at an optimum M = U, and M rises with r_R",
        given=_interior_optimum(th) + _on_first_branch(th),
        conclusion=And(Eq(M(th.r, mean), th.U(S_w)), M(r, mean).diff(r).subs(r, th.r) > 0),
        using=[
            *_as_stated(is_stationary(th), stationary.slope_sign(th)),
            mean_rises(th)(th.r, mean),
            stock_raises_fill(th.untruncated)(th.r, mean),
        ],
    )


@cache
def no_optimum_below_critical(th: Theory) -> Lemma:
    """For the untruncated model."""
    (optimum,) = assuming(th, H.OPTIMUM)
    return _theorem(
        th,
        "below S_c no policy is best",
        given=[H.BELOW_CRITICAL],
        conclusion=Not(optimum),
        using=_as_stated(is_stationary(th), budget.falls_with_stock(th)),
    )


@cache
def first_form(th: Theory) -> Lemma:
    """The first form of (11) misses the budget line of S_c by I_w, which is of the order of ε."""
    epsilon, gap = Phi(sigma_w), S_w + th.eq11[0](S_w) - th.S_c
    least: Expr
    steps: list[Step] = [Identity("The gap is the stock on hand", gap, th.I(S_w), keep=[th.T])]
    if th.printed:
        least = epsilon * (S_w + mu_w + Q_w / 2)
        uses = [*_as_stated(stationary.third_branch(th)), positive[alpha](sigma_w)]
    else:
        least, uses = 0, [*_as_stated(on_hand_bounds(th)), falls[alpha](sigma_w, -b_w)]
        steps.append(Follows("The window is far below the mean", -b_w > sigma_w))
    return Lemma(
        "the first form of (11) is within about ε = Φ(√μ_w) of that budget line",
        variables=[S_w],
        given=assuming(th, H.FAR_LEFT),
        conclusion=And(Eq(gap, th.I(S_w)), least < gap, gap < least + epsilon),
        steps=steps,
        using=[*uses, mills(sigma_w)],
    )
