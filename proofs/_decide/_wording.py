"""A `Check` for each way in which the work can end, with its evidence in words."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from ..._messages import brief, counted
from ...symbolic._language import input_symbol, op, sign_as_text
from ...symbolic._names import text_of
from .._core import Record
from .._evidence import decimal, shown
from ._answer import Check
from ._bisection import Work
from ._boxes import Box, End, Point, has_width, is_decimal
from ._enclosing import OPTIMUM_DECIMALS
from ._hunting import Hunt
from ._question import HEIGHT, Question
from ._trial import Trial

_WrittenBox = dict[str, tuple[int | str, int | str]]

_LARGEST_EXPONENT = 300  # of a margin that is given as a number
NO_BEST_POLICY = (
    "For a low budget F_R may only near its supremum as S_w → ∞, so that no policy is best."
)
_ON_THE_BOUNDARY = (
    "The witness is on r_w = −Q_w, a boundary that is ours and not the paper's, whose optima are "
    "stationary. To leave such policies out, add the hypothesis r_w > -Q_w."
)
_NO_POINT = (
    "No point was found that surely meets the hypotheses, so nothing is claimed. Only "
    "decimals are tried, and only optima that Arb can isolate."
)
_NOT_ISOLATED = (
    "It cannot where the budget line is very flat, or at a corner or an edge of the model: try "
    "other budgets, or give S_w a range in place of the optimum."
)
_MAY_JUMP = (
    "It was not shown that each budget has just one best policy, so the optimum may jump, and have "
    "no derivative. Give every parameter and S a bounded range, narrow them, or raise the limit."
)


def _check(
    question: Question,
    verdict: str,
    sentences: list[str],
    examined: int,
    *,
    witness: dict[str, int | str] | None = None,
    remaining: tuple[_WrittenBox, ...] = (),
    steps: tuple[Record, ...] = (),
) -> Check:
    return Check(
        verdict=verdict,
        model=question.model,
        evidence=" ".join([" ".join(sentences), *question.notes]),
        witness=witness,
        remaining=remaining,
        boxes=examined,
        steps=steps,
        notes=question.notes,
        model_text=text_of(question.model),
        meant=question.meant,
    )


def _written_point(question: Question, point: Point) -> dict[str, int | str]:
    """The coordinates; and the stocks too, where they are decimals."""
    return {
        str(input_symbol(name)): decimal(x)
        for name, x in question.with_stocks(point).items()
        if name != HEIGHT.name and is_decimal(x)
    }


def _written_end(x: End) -> int | str:
    return decimal(x) if isinstance(x, Fraction) else str(x)


def _written_box(question: Question, box: Box) -> _WrittenBox:
    """A part's ranges, for the coordinates that the question lets vary."""
    return {
        str(input_symbol(name)): (_written_end(box[name][0]), _written_end(box[name][1]))
        for name, whole in question.ranges
        if has_width(whole)
    }


def _written_margin(margin: arb) -> str:
    if margin == 0:
        return "exactly 0"
    if abs(margin) < arb(10) ** -_LARGEST_EXPONENT:
        return f"under 1e-{_LARGEST_EXPONENT}"
    if not abs(margin) < arb(10) ** _LARGEST_EXPONENT:
        return f"over 1e{_LARGEST_EXPONENT}"
    return shown(margin, 3) if margin.rel_accuracy_bits() > 10 else "too small to measure"


def refuted(question: Question, witness: Trial, examined: int) -> Check:
    sentences = [witness.evidence]
    if question.at_optimum:
        within = f"1e-{OPTIMUM_DECIMALS - 1}"
        sentences.append(f"Arb encloses every best policy for that budget; S_w is within {within}.")
        if witness.point[HEIGHT.name] == 0:
            sentences.append(_ON_THE_BOUNDARY)
    point = _written_point(question, witness.point)
    return _check(question, "refuted", sentences, examined, witness=point)


def _what_was_tried(question: Question, hunted: Hunt) -> Iterator[str]:
    points = counted(hunted.tried, "point")
    yield f"It was seen to hold at {hunted.held:,} of {points} tried, and to fail at none."
    if hunted.closest and hunted.closest.margin is not None:
        point = _written_point(question, hunted.closest.point)
        where = ", at " + ", ".join(f"{name}={x}" for name, x in point.items()) if point else ""
        yield f"The least margin was {_written_margin(hunted.closest.margin)}{where}."


def _what_is_open(work: Work) -> Iterator[str]:
    if not (goals := work.open_goals):
        return
    yield "No proof was found from the rules for tails and window means."
    if work.examined:
        yield f"Enclosing it did not finish, in {counted(work.examined, 'part')}."
    if {*goals}.isdisjoint(work.question.claims):
        is_readable = not goals[0].expr.has(op.when, op.off_whole)
        needs = (
            f": it needs {brief(sign_as_text(goals[0]))[1:-1]}"
            if is_readable
            else " at every point"
        )
        yield f"What is open is whether it has a value{needs}."


def _advice(work: Work, limit: int) -> str:
    if work.waiting:
        return f"The work limit of {limit} parts ran out: raise it, or narrow the box."
    if any(work.question.has_parameter_near_zero(part.sign) for part in work.stuck):
        return "To have it enclosed, give each parameter a value, or a range above 0."
    return (
        "In what is left the two sides may be equal, or lack a value or a derivative: "
        "allow a small margin, or narrow the box."
    )


def _why_undecided(work: Work, hunted: Hunt, limit: int) -> list[str]:
    question = work.question
    if not hunted.has_a_point:
        return [_NO_POINT, _NOT_ISOLATED] if question.at_optimum else [_NO_POINT]
    if work.optimum_may_jump:
        return [*_what_was_tried(question, hunted), _MAY_JUMP]
    return [*_what_was_tried(question, hunted), *_what_is_open(work), _advice(work, limit)]


def undecided(work: Work, hunted: Hunt, limit: int) -> Check:
    question, sentences = work.question, _why_undecided(work, hunted, limit)
    boxes = work.open_boxes or [question.box]
    may_lack_optimum = (
        question.at_optimum and question.model == "printed" and not work.optimum_may_jump
    )
    if may_lack_optimum and any(box[HEIGHT.name][1] == math.inf for box in boxes):
        sentences.append(NO_BEST_POLICY)
    remaining, steps = tuple(_written_box(question, box) for box in boxes), tuple(work.steps)
    return _check(question, "undecided", sentences, work.examined, remaining=remaining, steps=steps)


def settled(work: Work) -> Check:
    question, sentences = work.question, []
    if work.proved:
        sentences.append(f"It follows from checked lemmas, in {counted(len(work.steps), 'step')}.")
    if work.proved < len(question.goals):
        what, parts = "the rest" if work.proved else "it", counted(work.examined, "part")
        sentences.append(f"Arb encloses {what} on the whole box, in {parts}.")
    verdict = "certified" if question.bounded else "proved"
    return _check(question, verdict, sentences, work.examined, steps=tuple(work.steps))
