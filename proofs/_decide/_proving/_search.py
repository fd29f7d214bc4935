"""Look for a proof: find the lemmas that let SymPy or z3 settle a sign, and have the core check it.

The stages' partials are variables. First z3 is told only their signs, which are lemmas found in the
same way; then their formulas, one printed branch at a time. So too for a model's own names: each is
a variable with a proved sign, until it is opened.
"""

import math
from contextlib import suppress
from functools import lru_cache

import sympy

from ...._messages import InputError
from ....symbolic import _model as m
from ....symbolic._calculus import PARTIALS, RETAILER, WAREHOUSE, MeansCalculus
from ....symbolic._language import Sign, input_symbol, quantities
from ....symbolic._names import PARAMETERS
from ..._core import Rejected, Stalled
from ..._evidence import SLOPE
from ..._lemmas import Reach, library
from .._question import HEIGHT, Question, range_as_hypotheses
from ._algebra import Algebra, NameRules
from ._inference import impossible, transcendental_terms
from ._own_names import OwnNames
from ._prover import Proof, Prover
from ._stage_facts import sign_of_partial, window_has_width

_MOST_OPENED = 16  # names of a model that are all written out
_MOST_SIGNED = 40  # names of a model whose signs are sought one by one
_GIVEN_UP = Rejected, Stalled, InputError, TypeError  # SymPy raises the last on comparing 1/0


def _optimality(question: Question) -> list[Sign]:
    """What is necessary at an optimum."""
    height = m.r_w + m.Q_w
    signs = [Sign(height, ">=")]
    if question.has_papers_line:  # any other may have corners and edges
        signs += [Sign(-SLOPE, ">="), Sign(height * SLOPE, "==")]
    if question.follows_optimum:
        signs.append(Sign(height - HEIGHT, "=="))
    return signs


def _hypotheses(question: Question) -> list[Sign]:
    """Those given, then the ranges, and then what is necessary at an optimum."""
    signs = [sign for sign in question.given if not sign.corner and sign.proviso == 1]
    used = question.coordinates(*question.goals, *signs)
    for name, (low, high) in question.ranges:
        if name != HEIGHT.name and (name in used or question.at_optimum):
            is_implied = name in PARAMETERS and low == 0  # the core knows that these are positive
            ends = -math.inf if is_implied else low, high
            signs += range_as_hypotheses(input_symbol(name), ends)
    return [*signs, *_optimality(question)] if question.at_optimum else signs


@lru_cache(maxsize=2)
def _own_names(question: Question) -> OwnNames:
    return OwnNames(question, _hypotheses(question))


def _with_names_closed(question: Question, goal: Sign) -> Proof | None:
    if 0 < len(quantities(goal.expr)) <= _MOST_SIGNED:
        for prover in _own_names(question).provers(goal):
            if proof := prover.attempt():
                return proof
    return None


def _prover_with_names_opened(question: Question, goal: Sign) -> Prover:
    signs, calculus = [goal, *_hypotheses(question)], MeansCalculus()
    if len(quantities(sympy.Tuple(*(sign.expr for sign in signs)))) > _MOST_OPENED:
        raise Rejected("the claim rests on too many names to look for a proof")
    resolved = [Sign(calculus.resolve(sign.expr), sign.relation) for sign in signs]
    algebra = Algebra(resolved, NameRules(calculus), question)
    return Prover(question.base_model, algebra, "the claim", Reach.ALL)


def _with_names_opened(question: Question, goal: Sign) -> Proof | None:
    """Try the fewest stages written out first; and no hypotheses, then those given, then all."""
    prover = _prover_with_names_opened(question, goal)
    given = sum(sign in question.given for sign in _hypotheses(question))
    for stages in ([], [RETAILER], [WAREHOUSE], [RETAILER, WAREHOUSE]):
        for count in dict.fromkeys((0, given, len(prover.hypotheses))):
            if proof := prover.attempt(count, stages):
                return proof
    return None


def prove(question: Question, goal: Sign) -> Proof | None:
    """A proof that the core has checked, if one is found."""
    for method in (_with_names_closed, _with_names_opened):
        with suppress(*_GIVEN_UP):
            if proof := method(question, goal):
                return proof
    return None


def contradictory(question: Question) -> bool:
    """Whether z3 shows that the hypotheses hold nowhere."""
    with suppress(*_GIVEN_UP):
        prover = _prover_with_names_opened(question, question.claims[0])
        windows = map(window_has_width, prover.algebra.stages)
        facts = [*prover.hypotheses, *prover.algebra.facts.values(), *windows]
        partials = PARTIALS.among(sympy.Tuple(*facts).free_symbols).values()
        facts += [sign_of_partial(x, question.base_model).formula for x in partials]
        return impossible(facts, library.signs(transcendental_terms(*facts)))
    return False
