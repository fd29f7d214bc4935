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
    FAR_LEFT = "r_w < −Q_w"  # where Property 3 applies
    ABOVE_CRITICAL = "S > S_c"
    BELOW_CRITICAL = "S < S_c"
    LOT_AT_LEAST_2 = "Q_w ≥ 2"
    FIRST_BRANCH = "r_R ≥ 0"  # of (A1)
    NOT_THIRD_BRANCH = "r_R > −Q_R"
    ABOVE_MINUS_MEAN = "r_R ≥ −μ_R"
    ON_HAND = "I_w ≥ 0"  # the printed formulas can make the stock on hand negative
    SHORT_WINDOW = "12μ_R > Q_R²"  # demand varies more than the inventory position does
    STAND_IN = "r_w = −Q_w at S = S_c"  # in place of a heuristic that names no policy there


@cache
def _formulas(th: Theory) -> dict[Hypothesis, Formula]:
    """Each hypothesis that a lemma can be given, as a formula."""
    return {
        Hypothesis.OPTIMUM: Maximises(th.F_on_line(t, S), FLOOR if th.printed else -oo, S_w),
        Hypothesis.STATIONARY: Eq(th.slope, 0),
        Hypothesis.INTERIOR: S_w > FLOOR,
        Hypothesis.FAR_LEFT: S_w < FLOOR,
        Hypothesis.ABOVE_CRITICAL: S > th.S_c,
        Hypothesis.BELOW_CRITICAL: S < th.S_c,
        Hypothesis.LOT_AT_LEAST_2: Q_w >= 2,
        Hypothesis.FIRST_BRANCH: th.r >= 0,
        Hypothesis.NOT_THIRD_BRANCH: th.r > -Q_R,
        Hypothesis.ABOVE_MINUS_MEAN: th.r >= -th.mu(S_w),
        Hypothesis.ON_HAND: th.I(S_w) >= 0,
        Hypothesis.SHORT_WINDOW: 12 * th.mu(S_w) > Q_R**2,
    }


def assuming(th: Theory, *hypotheses: Hypothesis) -> list[Formula]:
    """Some hypotheses as formulas, for a lemma's `given`."""
    return [_formulas(th)[hypothesis] for hypothesis in hypotheses]


def _canonical(fact: Formula) -> object:
    """A key that is the same for all the ways to write an inequality."""
    if isinstance(fact, sympy.Gt | sympy.Ge | sympy.Lt | sympy.Le):
        is_strict = isinstance(fact, sympy.Gt | sympy.Lt)
        return sympy.expand(fact.gts - fact.lts), is_strict
    return fact


def hypotheses_of(th: Theory, lemmas: Iterable[Lemma]) -> tuple[str, ...]:
    """All that some lemmas assume. One with no name here is written out, and comes last.

    The core accepts a lemma only if what it is given meets the hypotheses of each lemma that it
    uses, and so on down. So these are the hypotheses of the whole chain.
    """
    names = {_canonical(fact): name for name, fact in _formulas(th).items()}
    found: set[str] = set()
    for lemma in lemmas:
        for fact in sympy.And.make_args(sympy.And(*lemma.given)):
            if fact is not sympy.true:
                found.add(names.get(_canonical(fact)) or written(fact))
        # An optimum over only part of the line carries that range as a hypothesis.
        for optimum in sympy.Tuple(*lemma.given, lemma.conclusion).atoms(Maximises, HasMaximum):
            if (floor := optimum.args[1]) != -oo:
                found.add(Hypothesis.IN_RANGE if floor == FLOOR else written(S_w >= floor))
    named = [name.value for name in Hypothesis if name in found]
    return (*named, *sorted(found - {*named}))
