"""The order of methods: look for a counterexample, then for a proof, and then enclose the claim."""

from dataclasses import replace

import sympy

from ..._messages import InputError, Progress
from ...symbolic import _model as m
from ...symbolic._arithmetic import precision
from ...symbolic._language import Sign
from .._core import Record
from .._lemmas import theory, unimodal
from ._answer import Check
from ._bisection import BITS, Part, Work, examine_parts
from ._enclosing import Locator
from ._hunting import Hunt, hunt, simplest_witness
from ._proving import contradictory, prove
from ._question import HEIGHT, Question
from ._trial import Trial, rigorous_trial
from ._wording import NO_BEST_POLICY, refuted, settled, undecided

_FIRST_PARTS = 20  # so few cost less than any other method, and settle many a box
_MOST_POINTS = 20_000  # in the search for a counterexample
_MOST_PARTS_TO_RULE_OUT = 200  # in showing that no point meets the hypotheses
_OPTIMUM_COST = 5  # a part at an optimum takes about as long as this many others
_FALSEHOOD = Sign(sympy.S.NegativeOne, ">")


def _new_work(question: Question) -> Work:
    work = Work(question, [])
    for goal in question.goals:
        parts = work.stuck if question.has_parameter_near_zero(goal) else work.waiting
        parts.append(Part(goal, question.box))
    return work


def _hunt(work: Work, limit: int) -> Hunt:
    question = work.question
    cost = _OPTIMUM_COST if question.at_optimum and question.bounded else 1
    points = min(limit // (2 * cost) + 1, _MOST_POINTS)
    with precision(BITS):
        return hunt(question, points, to_refute=bool(work.open_parts))


def _refuse_if_empty(question: Question, limit: int) -> None:
    """Refuse hypotheses that provably hold nowhere: those under which even −1 > 0 holds."""
    absurd = replace(question, claims=(_FALSEHOOD,), domain=())
    work = Work(absurd, [Part(_FALSEHOOD, absurd.box)])
    examine_parts(work, min(limit, _MOST_PARTS_TO_RULE_OUT))
    with precision(BITS):
        is_empty = work.witness is None and (not work.open_parts or contradictory(absurd))
    if not is_empty:
        return
    if not question.given:
        raise InputError(f"there is no best policy in the ranges. {NO_BEST_POLICY}")
    where = "best policy" if question.at_optimum else "point"
    raise InputError(f"no {where} in the ranges meets the hypotheses")


def _prove_open_goals(work: Work) -> None:
    if work.witness is not None:
        return
    with precision(BITS):
        for goal in work.open_goals:
            if proof := prove(work.question, goal):
                work.record_proof(goal, proof.steps)


def _proof_of_one_peak(question: Question) -> list[Record] | None:
    """The steps which show that no budget line has two peaks, if the model has that theorem."""
    if not question.has_papers_line or (th := theory(question.base_model, m.PAPER)).printed:
        return None
    if not (lemma := unimodal.one_peak(th)).proved:
        return None
    return [record for used in lemma.support for record in used.records]


def _locate_optima(work: Work, limit: int) -> None:
    """Narrow the work to where the optima are, and note if one that is followed may jump."""
    question = work.question
    with precision(BITS):
        theorem = _proof_of_one_peak(question) if question.follows_optimum else None
        if theorem:
            work.steps += theorem
        locator = Locator(question, question.box, limit)
        if heights := locator.heights():
            work.narrowed = {HEIGHT.name: heights}
            signs = dict.fromkeys(part.sign for part in work.waiting)
            work.waiting = [Part(sign, work.whole) for sign in signs]
        needs_one_peak = question.follows_optimum and not theorem
        work.optimum_may_jump = needs_one_peak and not (heights and locator.has_one_peak(heights))
    work.examined += locator.examined


def _prove_and_enclose(work: Work, limit: int, progress: Progress | None) -> None:
    question = work.question
    if not question.at_optimum or (question.has_papers_line and not question.follows_optimum):
        _prove_open_goals(work)
        examine_parts(work, limit // _OPTIMUM_COST if question.at_optimum else limit, progress)
        return
    _locate_optima(work, limit // 2)
    if work.optimum_may_jump:
        return
    if work.narrowed:  # then a proof is slow to seek and seldom found, so it comes last
        examine_parts(work, work.examined + limit // 2, progress)
        _prove_open_goals(work)
    else:
        _prove_open_goals(work)
        examine_parts(work, work.examined + limit // _OPTIMUM_COST, progress)


def _refuted_by(witness: Trial, work: Work) -> Check:
    with precision(BITS):
        simplest = simplest_witness(work.question, witness)
    return refuted(work.question, simplest, work.examined)


def answer(question: Question, limit: int, progress: Progress | None) -> Check:
    """Nothing is said to hold until some point is known to meet the hypotheses."""
    work, hunted = _new_work(question), Hunt.not_begun(question)
    examine_parts(work, min(limit, _FIRST_PARTS))

    if work.witness is None and (work.open_parts or not hunted.has_a_point):
        hunted = _hunt(work, limit)
        if hunted.witness:
            return _refuted_by(hunted.witness, work)
        if not hunted.has_a_point:
            _refuse_if_empty(question, limit)

    if work.witness is None:
        _prove_and_enclose(work, limit, progress)
    if work.witness is not None:
        with precision(BITS):
            witness = rigorous_trial(question, work.witness)
        return _refuted_by(witness, work)
    if work.open_parts or work.optimum_may_jump or not hunted.has_a_point:
        return undecided(work, hunted, limit)
    return settled(work)
