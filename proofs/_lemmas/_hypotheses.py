"""The hypotheses that findings speak of, and which of them a proof needs."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cache

import sympy
from sympy import Eq, oo

from ...symbolic._model import Q_R, Q_w, S, S_w
from .._core import Formula, HasMaximum, Lemma, Maximises, t, written
from ._theory import FLOOR, Theory


class Hypothesis(StrEnum):
    """A condition on a system, a budget S or a policy. Its value is how it is written."""

    OPTIMUM = "the policy is an optimum"
    STATIONARY = "the policy is a stationary point"
    IN_RANGE = "r_w ≥ −Q_w"  # the range over which optima are taken
    INTERIOR = "r_w > −Q_w"
    FAR_LEFT = "r_w < −Q_w"
    ABOVE_CRITICAL = "S > S_c"
    BELOW_CRITICAL = "S < S_c"
    BATCHED = "Q_w ≥ 2"
    STOCKED = "r_R ≥ 0"
    PARTLY_STOCKED = "r_R > −Q_R"
    NOT_DEEP_IN_DEBT = "r_R ≥ −μ_R"
    ON_HAND = "I_w ≥ 0"
    SHORT_WINDOW = "12μ_R > Q_R²"
    STAND_IN = "r_w = −Q_w at S = S_c"  # in place of a heuristic that names no policy there


@cache
def _formulas(th: Theory) -> dict[Hypothesis, Formula]:
    return {
        Hypothesis.OPTIMUM: Maximises(th.along(t, S), FLOOR if th.printed else -oo, S_w),
        Hypothesis.STATIONARY: Eq(th.slope, 0),
        Hypothesis.INTERIOR: S_w > FLOOR,
        Hypothesis.FAR_LEFT: S_w < FLOOR,
        Hypothesis.ABOVE_CRITICAL: S > th.S_c,
        Hypothesis.BELOW_CRITICAL: S < th.S_c,
        Hypothesis.BATCHED: Q_w >= 2,
        Hypothesis.STOCKED: th.r >= 0,
        Hypothesis.PARTLY_STOCKED: th.r > -Q_R,
        Hypothesis.NOT_DEEP_IN_DEBT: th.r >= -th.mu(S_w),
        Hypothesis.ON_HAND: th.I(S_w) >= 0,
        Hypothesis.SHORT_WINDOW: 12 * th.mu(S_w) > Q_R**2,
    }


def assuming(th: Theory, *hypotheses: Hypothesis) -> list[Formula]:
    return [_formulas(th)[hypothesis] for hypothesis in hypotheses]


def _standard(fact: Formula) -> Formula:
    """One form for all the ways to write an inequality."""
    if isinstance(fact, sympy.Gt | sympy.Ge | sympy.Lt | sympy.Le):
        return sympy.expand(fact.gts - fact.lts), "=" in fact.rel_op
    return fact


def hypotheses_of(th: Theory, lemmas: Iterable[Lemma]) -> tuple[str, ...]:
    """All that some lemmas assume. One with no name here is written out, and comes last.

    The core accepts a lemma only if what it is given meets the hypotheses of each lemma that it
    uses, and so on down. So these are the hypotheses of the whole chain.
    """
    names = {_standard(fact): name for name, fact in _formulas(th).items()}
    found: dict[str, None] = {}
    for lemma in lemmas:
        for fact in sympy.And.make_args(sympy.And(*lemma.given)):
            if fact is not sympy.true:
                found[names.get(_standard(fact)) or written(fact)] = None
        for optimum in sympy.Tuple(*lemma.given, lemma.conclusion).atoms(Maximises, HasMaximum):
            if (floor := optimum.args[1]) != -oo:
                found[Hypothesis.IN_RANGE if floor == FLOOR else written(S_w >= floor)] = None
    named = [name.value for name in Hypothesis if name in found]
    return (*named, *sorted(found.keys() - {*named}))
