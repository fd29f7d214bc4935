"""The paper's claims as lemmas. Each is given just the hypotheses that its finding reports."""

from functools import cache

from sympy import And, Eq, Expr, Implies, Not, Tuple

from ...symbolic._model import Q_R, N, Phi, Q_w, S, S_w, alpha, mu_w
from .._core import Beats, Fermat, Follows, Formula, Identity, Lemma, Step, Use, t
from . import _budget as budget
from . import _clipped as clipped
from . import _stationary as stationary
from ._hypotheses import Hypothesis as H
from ._hypotheses import assuming
from ._normal import falls, mills, positive
from ._stages import b_w, delay, gain, mean_rises, monotone, on_hand, warehouse
from ._stationary import NS_R, POLICY
from ._theory import FLOOR, HALF, S_R, Theory, r, sigma_w


def _theorem(th: Theory, name: str, given: list[H], conclusion: Formula, *uses: Use) -> Lemma:
    return Lemma(name, POLICY, assuming(th, *given), conclusion, [], [*uses, warehouse(th)(S_w)])


def _here(lemma: Lemma) -> Use:
    return lemma(*lemma.variables)


def _interior(th: Theory) -> list[H]:
    """An optimum that is on no boundary. Only the printed model's range has one."""
    return [H.OPTIMUM, H.INTERIOR] if th.printed else [H.OPTIMUM]


def _stocked(th: Theory) -> list[H]:
    return [H.STOCKED] if th.printed else []


def _on_line(th: Theory) -> tuple[H, list[Use]]:
    """Far to the left the printed model has no optima, so its line is its stationary points."""
    return (H.STATIONARY, []) if th.printed else (H.OPTIMUM, [_here(is_stationary(th))])


_ABOVE = [H.ABOVE_CRITICAL, H.BATCHED]


@cache
def is_stationary(th: Theory) -> Lemma:
    given = assuming(th, *_interior(th))
    step = Fermat("F_R is highest there", given[0], using=[delay(th)(t)])
    name = "an interior optimum is stationary"
    return Lemma(name, POLICY, given, Eq(th.slope, 0), [step], [delay(th)(S_w)])


@cache
def exceeds_half(th: Theory) -> Lemma:
    """For the printed model."""
    given = assuming(th, H.OPTIMUM, *_ABOVE)
    return Lemma(
        "above S_c, every optimum exceeds 1/2",
        POLICY,
        given,
        th.along(S_w, S) > HALF,
        [Beats("It is no worse than r_w = −Q_w", given[0], FLOOR, using=[delay(th)(t)])],
        [budget.finite_optimum_in_range(th)(S), warehouse(th)(S_w)],
    )


@cache
def property_1a(th: Theory) -> Lemma:
    uses = map(_here, (is_stationary(th), stationary.floor_of_line(th)))
    return _theorem(th, "Property 1(a)", _interior(th) + _stocked(th), NS_R > -N * Q_R / 2, *uses)


@cache
def property_1a_above_critical(th: Theory) -> Lemma:
    uses = map(_here, (exceeds_half(th), clipped.floor_above_half(th)))
    return _theorem(th, "Property 1(a) above S_c", [H.OPTIMUM, *_ABOVE], NS_R > -N * Q_R, *uses)


@cache
def property_2(th: Theory) -> Lemma:
    uses = map(_here, (is_stationary(th), stationary.band(th)))
    return _theorem(th, "Property 2", _interior(th) + _stocked(th), stationary.in_band(th), *uses)


@cache
def property_2_above_critical(th: Theory) -> Lemma:
    parts = is_stationary(th), exceeds_half(th), stationary.band(th), clipped.clipped_band(th)
    uses = map(_here, parts)
    given = _interior(th) + _ABOVE
    return _theorem(th, "Property 2 above S_c", given, stationary.in_band(th), *uses)


@cache
def property_1b_right(th: Theory) -> Lemma:
    right, _ = stationary.unbounded(th)
    band = property_2_above_critical(th) if th.printed else property_2(th)
    return _theorem(
        th,
        "Property 1(b), to the right",
        [H.OPTIMUM, *(_ABOVE if th.printed else [])],
        Implies(And(*right.given), And(NS_R > th.lower(S_w), right.conclusion)),
        *map(_here, (band, right)),
    )


@cache
def property_1b_left(th: Theory) -> Lemma:
    (on_line, uses), (_, left) = _on_line(th), stationary.unbounded(th)
    if th.printed:
        return left
    return _theorem(
        th, "Property 1(b), to the left", [on_line], left.conclusion, *uses, _here(left)
    )


@cache
def property_3(th: Theory) -> Lemma:
    (on_line, uses), parts = _on_line(th), stationary.linear_part(th)
    return _theorem(
        th,
        "Property 3, with its error term",
        [on_line, H.FAR_LEFT, H.STOCKED, H.SHORT_WINDOW],
        And(*(part.conclusion for part in parts)),
        *uses,
        *map(_here, parts),
    )


@cache
def centered(th: Theory) -> Lemma:
    (on_line, uses), lemma = _on_line(th), stationary.centred(th)
    if th.printed:
        return lemma
    given = [on_line, H.SHORT_WINDOW]
    return _theorem(th, "optima are near mid-band", given, lemma.conclusion, *uses, _here(lemma))


@cache
def property_4a(th: Theory) -> Lemma:
    """For the untruncated model."""
    parts = budget.below_half(th), budget.tends_to_half(th)
    conclusion = Tuple(*(part.conclusion for part in parts)).xreplace({S: th.S_c})
    uses = (part(S_w, th.S_c) for part in parts)
    return _theorem(th, "Property 4(a), as a supremum", [], And(*conclusion), *uses)


@cache
def property_4b(th: Theory) -> Lemma:
    lemma = budget.below_half(th)
    if th.printed:
        return lemma
    return _theorem(th, "Property 4(b)", [H.BELOW_CRITICAL], lemma.conclusion, _here(lemma))


@cache
def rises_in_both(th: Theory) -> Lemma:
    at = th.r, th.mu(S_w)
    return _theorem(
        th,
        "F_R rises with each stock",
        [H.PARTLY_STOCKED if th.printed else H.NOT_DEEP_IN_DEBT],
        And(th.F_mu(*at) * th.mu(S_w).diff(S_w) > 0, th.F_r(*at) > 0),
        monotone(th)(S_w, S_R),
    )


@cache
def one_budget(th: Theory) -> Lemma:
    mean, plain = th.mu(S_w), th.untruncated
    return _theorem(
        th,
        "at an optimum M = U, and M rises with r_R",
        _interior(th) + _stocked(th),
        And(Eq(plain.M(th.r, mean), th.U(S_w)), plain.M(r, mean).diff(r).subs(r, th.r) > 0),
        *map(_here, (is_stationary(th), stationary.slope_sign(th))),
        mean_rises(th)(th.r, mean),
        gain(plain)(th.r, mean),
    )


@cache
def no_optimum_below_critical(th: Theory) -> Lemma:
    """For the untruncated model."""
    uses = map(_here, (is_stationary(th), budget.falls_with_stock(th)))
    (optimum,) = assuming(th, H.OPTIMUM)
    return _theorem(th, "below S_c no policy is best", [H.BELOW_CRITICAL], Not(optimum), *uses)


@cache
def first_form(th: Theory) -> Lemma:
    """The first form of (11) misses the budget line of S_c by I_w, which is of the order of ε."""
    epsilon, gap = Phi(sigma_w), S_w + th.eq11[0](S_w) - th.S_c
    least: Expr
    steps: list[Step] = [Identity("The gap is the stock on hand", gap, th.I(S_w), keep=[th.T])]
    if th.printed:
        least = epsilon * (S_w + mu_w + Q_w / 2)
        uses = [_here(stationary.third_branch(th)), positive[alpha](sigma_w)]
    else:
        least, uses = 0, [_here(on_hand(th)), falls[alpha](sigma_w, -b_w)]
        steps.append(Follows("The window is far below the mean", -b_w > sigma_w))
    return Lemma(
        "the first form of (11) is within about ε = Φ(√μ_w) of that budget line",
        [S_w],
        assuming(th, H.FAR_LEFT),
        And(Eq(gap, th.I(S_w)), least < gap, gap < least + epsilon),
        steps,
        [*uses, mills(sigma_w)],
    )
