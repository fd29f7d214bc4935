"""Decide a user's claim: look for a counterexample, then for a proof, and then enclose it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

import sympy

from ..._messages import InputError, Progress, brief
from ...numeric import System
from ...symbolic import _model as m
from ...symbolic._arithmetic import precision
from ...symbolic._language import Sign
from ...symbolic._modelling import Model
from ...symbolic._names import text_of
from .._core import Record, written
from .._lemmas import theory, unimodal
from ._answer import SUPREMUM, Check, refuted, settled, undecided
from ._enclosure import BITS, Part, Work, advance
from ._hunting import Hunt, hunt
from ._optimum import Locator
from ._proving import contradictory, prove
from ._question import HEIGHT, Question, asked
from ._witness import trial

Number = float | Fraction | Decimal | str
ValueOrRange = Number | Sequence[Number]

WORK_LIMIT, MAX_WORK_LIMIT = 4000, 10**7
_MOST_POINTS = 20_000
_OPTIMUM_COST = 5  # a part at an optimum takes about as long as this many others
_FIRST_PARTS = 20  # so few cost less than any other method, and settle many a box
_NOTHING = Sign(sympy.S.NegativeOne, ">")  # it holds only where the hypotheses rule out every point


def _steps(question: Question, goal: Sign) -> list[Record] | None:
    with precision(BITS):
        if (found := prove(question, goal)) is None:
            return None
        meanings, lemmas = found
        support = dict.fromkeys(used for lemma in lemmas for used in lemma.support)
        said = "; ".join(f"{written(x)} = {written(y)}" for x, y in meanings.items())
        renaming = [Record("the variables", "Write", "definition", said or "as given", True)]
        return [*renaming, *(record for lemma in support for record in lemma.records)]


def _require_a_point(question: Question, limit: int) -> None:
    """Refuse hypotheses that provably hold nowhere."""
    empty = replace(question, claims=(_NOTHING,), domain=())
    work = Work(empty, [Part(_NOTHING, empty.box)])
    advance(work, min(limit, 200), None)
    with precision(BITS):
        is_empty = work.witness is None and (not work.left or contradictory(empty))
    if is_empty:
        if not question.given:
            raise InputError(f"there is no best policy in the ranges. {SUPREMUM}")
        where = "best policy" if question.at_optimum else "point"
        raise InputError(f"no {where} in the ranges meets the hypotheses")


def check(
    claim: str,
    system: System | None = None,
    *,
    over: Mapping[str, ValueOrRange] | Mapping[sympy.Symbol, ValueOrRange] | None = None,
    given: str | Sequence[str] = (),
    at: str | None = None,
    model: Model | str | None = None,
    limit: int = WORK_LIMIT,
    progress: Callable[[int, int], object] | None = None,
) -> Check:
    """Prove or refute your own claim, at every point that meets its hypotheses.

    An input with no value or range takes every value: any real one for a stock, any positive one
    for a parameter, and any whole one for N. A claim is refuted where it has no value, and a
    hypothesis is not met where it has none.

    Parameters
    ----------
    claim : str
        Expressions compared with ``<``, ``<=``, ``==``, ``!=``, ``>=`` or ``>``, such as
        ``"0 <= F_R <= 1"``. It may have derivatives up to order 4. ``diff`` is the partial
        derivative, unless it has ``along=budget`` or ``along=optimum``, as in `derive`.
    system : System, optional
        One system, which gives the values of N, λ, L_R, L_w, Q_R and Q_w.
    over : mapping, optional
        For each name, one value or a range ``(low, high)``. It overrides `system`. A number must
        be a finite decimal, and is taken exactly: 0.1 is a tenth. An end may be infinite, and a
        parameter's range may start at 0, which is left out. ``S``, ``r_w`` and ``r_R`` may take
        the place of the safety stocks. A range on any other quantity of the model is a
        hypothesis, and a new name is a free variable.
    given : str or sequence of str, optional
        Hypotheses, written as the claim is.
    at : {None, "optimum"}, optional
        With ``"optimum"``, the points are the best policies with r_w ≥ −Q_w, for each budget S.
        A derivative with ``along=optimum`` implies it.
    model : Model or str, optional
        A `Model`, or the name of one that ships. By default it is that of `system`, or else
        ``"printed"``. Its conditions are hypotheses too. A parameter of its own that is given no
        value or range has its default.
    limit : int, default 4000
        How many parts of the box may be examined, from 1 to 10,000,000. About half as many points
        are tried in the search for a counterexample.
    progress : callable, optional
        Called as ``progress(done, total)``, with counts of parts, while the box is enclosed.

    Returns
    -------
    Check
        The verdict and its evidence, with a witness if the claim is refuted.

    Raises
    ------
    InputError
        If a text cannot be read, an argument is out of range, or it can be shown that no point in
        the ranges meets the hypotheses.

    Examples
    --------
    >>> from fillrate import System, check
    >>> check("diff(T_w, S_w) < 0", System.problem(1), over={"S_w": (-60, 10)}).verdict
    'certified'
    >>> check("diff(F_R, S_R, 2) <= 0").verdict
    'refuted'
    >>> check("diff(F_R, S_R, 2) <= 0", given="S_e >= 0").verdict
    'proved'
    """
    if (
        isinstance(limit, bool)
        or not isinstance(limit, Integral)
        or not 1 <= limit <= MAX_WORK_LIMIT
    ):
        raise InputError(
            f"limit must be a whole number from 1 to {MAX_WORK_LIMIT:,}, not {brief(limit)}"
        )
    if not isinstance(over, Mapping | None):
        raise InputError(f"over must map names to ranges, as {{'x': (0, 1)}}, not {brief(over)}")
    hypotheses = given if isinstance(given, list | tuple) else [given]
    question = asked(claim, system, over or {}, hypotheses, at, model)
    found = _decided(question, limit, progress)
    evidence = " ".join([found.evidence, *question.notes])
    return replace(
        found,
        evidence=evidence,
        notes=question.notes,
        model_text=text_of(question.model),
        meant=question.meant,
    )


def _one_peak(question: Question) -> list[Record]:
    """The proof that no budget line has two peaks, if the model has one."""
    if not question.has_papers_line or (th := theory(question.paper, m.PAPER)).printed:
        return []
    lemma = unimodal.one_peak(th)
    return [record for used in lemma.support for record in used.records] if lemma.proved else []


def _locate(work: Work, limit: int) -> bool:
    """Cut the work to where the optima are shown to be. Whether one that is followed may jump."""
    question = work.question
    with precision(BITS):
        work.steps += (theorem := _one_peak(question) if question.follows_optimum else [])
        locator = Locator(question, question.box, limit)
        if heights := locator.heights():
            work.narrowed = {HEIGHT.name: heights}
            work.waiting = [
                Part(x, work.whole) for x in dict.fromkeys(p.sign for p in work.waiting)
            ]
        needs_one_peak = question.follows_optimum and not theorem
        may_jump = needs_one_peak and not (heights and locator.has_one_peak(heights))
    work.examined += locator.examined
    return may_jump


def _prove(work: Work) -> None:
    """Whatever goals are still open, if a proof is found."""
    for goal in work.question.goals if work.witness is None else ():
        is_open = any(part.sign == goal for part in (*work.waiting, *work.stuck))
        if is_open and (found := _steps(work.question, goal)):
            work.steps, work.proved = list(dict.fromkeys((*work.steps, *found))), work.proved + 1
            work.waiting = [part for part in work.waiting if part.sign != goal]
            work.stuck = [part for part in work.stuck if part.sign != goal]


def _finish(work: Work, limit: int, progress: Progress | None) -> bool:
    """Prove and enclose. Whether an optimum that the question follows may jump."""
    question = work.question
    if not question.at_optimum or (question.has_papers_line and not question.follows_optimum):
        _prove(work)
        advance(work, limit // _OPTIMUM_COST if question.at_optimum else limit, progress)
        return False
    # Here a proof is slow to seek and seldom found, so it comes last.
    if _locate(work, limit // 2):
        return True
    if work.narrowed:
        advance(work, work.examined + limit // 2, progress)
    _prove(work)
    if not work.narrowed:
        advance(work, work.examined + limit // _OPTIMUM_COST, progress)
    return False


def _decided(question: Question, limit: int, progress: Progress | None) -> Check:
    work = Work(question, [])
    for goal in question.goals:
        (work.stuck if question.reaches_zero(goal) else work.waiting).append(
            Part(goal, question.box)
        )
    advance(work, min(limit, _FIRST_PARTS), None)

    hunted = Hunt(admitted=not question.given and not question.at_optimum)
    if work.witness is None and (work.left or not hunted.admitted):
        cost = _OPTIMUM_COST if question.at_optimum and question.bounded else 1
        points = min(limit // (2 * cost) + 1, _MOST_POINTS)
        with precision(BITS):
            hunted = hunt(question, points, to_refute=bool(work.left))
        if hunted.witness:
            return refuted(question, hunted.witness, work.examined)
        if not hunted.admitted:
            _require_a_point(question, limit)

    may_jump = work.witness is None and _finish(work, limit, progress)
    if work.witness is not None:
        with precision(BITS):
            confirmed = trial(question, work.witness)
        return refuted(question, confirmed, work.examined)
    if work.left or may_jump or not hunted.admitted:
        return undecided(work, hunted, limit, may_jump)
    return settled(work)
