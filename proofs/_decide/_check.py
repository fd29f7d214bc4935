"""Decide a user's claim: look for a counterexample, then for a proof, and then enclose it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Integral
from typing import Any

import sympy

from ...numeric import System
from ...symbolic._arithmetic import precision
from ...symbolic._language import Sign, input_symbol
from ...symbolic._modelling import Model
from ...symbolic._names import PARAMETERS, InputError, brief, text_of
from ...symbolic._showing import Shown, View
from .._core import Record, written
from .._evidence import decimal, shown
from ._enclosure import BITS, Part, Work, advance
from ._hunt import Hunt, hunt, simplest
from ._optimum import PLACES
from ._prover import contradictory, prove
from ._question import HEIGHT, End, Point, Question, asked, is_decimal
from ._witness import Trial, trial

WORK_LIMIT, MAX_WORK_LIMIT = 4000, 10**7
_MOST_POINTS = 20_000
_OPTIMUM_COST = 5  # a part at an optimum takes about as long as this many others
_FIRST_PARTS = 20  # so few cost less than any other method, and settle many a box
_SUPREMUM = "For a low budget F_R may only near its supremum as S_w → ∞, so that no policy is best."
_NOTHING = Sign(sympy.S.NegativeOne, ">")  # it holds only where the hypotheses rule out every point


@dataclass(frozen=True, repr=False)
class Check(Shown):
    """The verdict on a claim: "proved", "certified" on a bounded box, "refuted" or "undecided".

    A witness gives each input exactly, as an integer or a decimal in text. `remaining` holds the
    parts of the box that are undecided, and `boxes` counts the parts examined. `steps` are those
    of the proofs that were found. `notes` say what was assumed of a user's model, whose text is
    `model_text`; the evidence ends with them.
    """

    verdict: str
    model: str
    evidence: str
    witness: dict[str, int | str] | None
    remaining: tuple[dict[str, tuple[int | str, int | str]], ...]
    boxes: int
    steps: tuple[Record, ...] = ()
    notes: tuple[str, ...] = ()
    model_text: str | None = None

    def _view(self) -> View:
        rows = [self.witness] if self.witness else self.remaining
        return View.of_rows(f"{self.verdict} ({self.model} model)", rows, [self.evidence])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _end(x: End) -> int | str:
    return decimal(x) if isinstance(x, Fraction) else str(x)


def _named(question: Question, point: Point) -> dict[str, int | str]:
    """The coordinates; and the stocks too, where they are decimals."""
    items = question.exactly(point).items()
    return {
        str(input_symbol(n)): decimal(x) for n, x in items if n != HEIGHT.name and is_decimal(x)
    }


def _refuted(question: Question, found: Trial, examined: int) -> Check:
    with precision(BITS):
        found = simplest(question, found)
    evidence = found.evidence
    if question.at_optimum:
        evidence += (
            f" Arb encloses every best policy for that budget; S_w is within 1e-{PLACES - 1}."
        )
    return Check("refuted", question.model, evidence, _named(question, found.point), (), examined)


def _steps(question: Question, goal: Sign) -> list[Record] | None:
    with precision(BITS):
        if (found := prove(question, goal)) is None:
            return None
        meanings, lemmas = found
        support = dict.fromkeys(used for lemma in lemmas for used in lemma.support)
        said = "; ".join(f"{written(x)} = {written(y)}" for x, y in meanings.items())
        renaming = [Record("the variables", "Write", "definition", said or "as given", True)]
        return [*renaming, *(record for lemma in support for record in lemma.records)]


def _reaches_zero(question: Question, goal: Sign) -> bool:
    """Nothing can be enclosed where a parameter comes arbitrarily near 0."""
    names = question.box if question.at_optimum else question.moving(goal)
    return any(name in PARAMETERS and question.box[name][0] == 0 for name in names)


def _require_a_point(question: Question, limit: int) -> None:
    """Refuse hypotheses that provably hold nowhere."""
    empty = replace(question, claims=(_NOTHING,), domain=())
    work = Work(empty, [Part(_NOTHING, empty.box)])
    advance(work, min(limit, 200), None)
    with precision(BITS):
        is_empty = work.witness is None and (not work.left or contradictory(empty))
    if is_empty:
        if not question.given:
            raise InputError(f"there is no best policy in the ranges. {_SUPREMUM}")
        where = "best policy" if question.at_optimum else "point"
        raise InputError(f"no {where} in the ranges meets the hypotheses")


def _tried(question: Question, hunted: Hunt) -> Iterator[str]:
    points = _counted(hunted.tried, "point")
    yield f"It was seen to hold at {hunted.held:,} of {points} tried, and to fail at none."
    if hunted.closest and hunted.closest.margin is not None:
        point = _named(question, hunted.closest.point)
        where = ", ".join(f"{name}={x}" for name, x in point.items())
        yield f"The least margin was {shown(hunted.closest.margin, 3)}{where and f', at {where}'}."


def _undecided(work: Work, hunted: Hunt, limit: int, steps: Sequence[Record]) -> Check:
    question = work.question
    said = [*_tried(question, hunted), "No proof was found from the lemmas."]
    if not hunted.admitted:
        said = [
            "No point was found that surely meets the hypotheses, so nothing is claimed. Only "
            "decimals are tried, and only optima that Arb can isolate."
        ]
    elif work.waiting:
        said.append(f"The work limit of {limit} parts ran out: raise it, or narrow the box.")
    elif any(_reaches_zero(question, part.sign) for part in work.stuck):
        said.append("To have it enclosed, give each parameter a value, or a range above 0.")
    else:
        said.append(
            "In what is left the two sides may be equal, or lack a value or a derivative: "
            "allow a small margin, or narrow the box."
        )
    left = work.left or [question.box]
    if question.at_optimum and any(box[HEIGHT.name][1] == math.inf for box in left):
        said.append(_SUPREMUM)
    ranging = {n: str(input_symbol(n)) for n, (low, high) in question.ranges if low < high}
    remaining = tuple(
        {label: (_end(box[n][0]), _end(box[n][1])) for n, label in ranging.items()} for box in left
    )
    return Check(
        "undecided", question.model, " ".join(said), None, remaining, work.examined, tuple(steps)
    )


def _settled(work: Work, proved: int, steps: Sequence[Record]) -> Check:
    question, said = work.question, []
    if proved:
        said.append(f"It follows from checked lemmas, in {_counted(len(steps), 'step')}.")
    if proved < len(question.goals):
        what = "the rest" if proved else "it"
        said.append(f"Arb encloses {what} on the whole box, in {_counted(work.examined, 'part')}.")
    verdict = "certified" if question.bounded else "proved"
    return Check(verdict, question.model, " ".join(said), None, (), work.examined, tuple(steps))


def check(
    claim: str,
    system: System | None = None,
    *,
    over: Mapping[Any, Any] | None = None,
    given: str | Sequence[str] = (),
    at: str | None = None,
    model: Model | str | None = None,
    limit: int = WORK_LIMIT,
    progress: Callable[[int, int], object] | None = None,
) -> Check:
    """Decide a claim at every point that meets the hypotheses `given`.

    `over` maps names to a (low, high) range or to one value, and `system` supplies parameters.
    Any other input takes every value; N takes whole ones. With `at="optimum"` the points are the
    best policies with r_w ≥ −Q_w, for each budget S. A claim is refuted where it has no value, too.
    At most `limit` parts of the box are examined. A `Model`'s conditions are hypotheses too, and
    a parameter of its own that is given no value or range has its default.

    >>> check("diff(T_w, S_w) < 0", System.problem(1), over={"S_w": (-60, 10)}).verdict
    'certified'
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
        found, evidence=evidence, notes=question.notes, model_text=text_of(question.model)
    )


def _decided(
    question: Question, limit: int, progress: Callable[[int, int], object] | None
) -> Check:
    work = Work(question, [])
    for goal in question.goals:
        (work.stuck if _reaches_zero(question, goal) else work.waiting).append(
            Part(goal, question.box)
        )
    advance(work, min(limit, _FIRST_PARTS), None)

    hunted = Hunt(admitted=not question.given and not question.at_optimum)
    if work.witness is None and (work.left or not hunted.admitted):
        with precision(BITS):
            hunted = hunt(question, min(limit // 2 + 1, _MOST_POINTS), to_refute=bool(work.left))
        if hunted.witness:
            return _refuted(question, hunted.witness, work.examined)
        if not hunted.admitted:
            _require_a_point(question, limit)

    steps, proved = list[Record](), 0
    for goal in question.goals if work.witness is None else ():
        is_open = any(part.sign == goal for part in (*work.waiting, *work.stuck))
        if is_open and (found := _steps(question, goal)):
            steps, proved = list(dict.fromkeys((*steps, *found))), proved + 1
            work.waiting = [part for part in work.waiting if part.sign != goal]
            work.stuck = [part for part in work.stuck if part.sign != goal]

    advance(work, limit // _OPTIMUM_COST if question.at_optimum else limit, progress)
    if work.witness is not None:
        with precision(BITS):
            confirmed = trial(question, work.witness)
        return _refuted(question, confirmed, work.examined)
    if work.left or not hunted.admitted:
        return _undecided(work, hunted, limit, steps)
    return _settled(work, proved, steps)
