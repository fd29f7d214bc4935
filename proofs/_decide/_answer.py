"""A verdict on a user's claim, and its words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ..._messages import brief, counted
from ..._views import Shown, View
from ...symbolic._arithmetic import precision
from ...symbolic._language import input_symbol, op, spelled
from .._core import Record
from .._evidence import decimal, shown
from ._enclosure import BITS, Work
from ._hunting import Hunt, simplest
from ._question import HEIGHT, End, Point, Question, is_decimal
from ._scope import PLACES
from ._witness import Trial

_MOST_PLACES = 300
SUPREMUM = "For a low budget F_R may only near its supremum as S_w → ∞, so that no policy is best."
_ON_THE_BOUNDARY = (
    "The witness is on r_w = −Q_w, a boundary that is ours and not the paper's, whose optima are "
    "stationary. To leave such policies out, add the hypothesis r_w > -Q_w."
)
_NOT_ISOLATED = (
    "It cannot where the budget line is very flat, or at a corner or an edge of the model: try "
    "other budgets, or give S_w a range in place of the optimum."
)
_MAY_JUMP = (
    "It was not shown that each budget has just one best policy, so the optimum may jump, and have "
    "no derivative. Give every parameter and S a bounded range, narrow them, or raise the limit."
)


@dataclass(frozen=True, repr=False)
class Check(Shown):
    """The verdict of `check` on your claim, with its evidence.

    Attributes
    ----------
    verdict : str
        ``"proved"`` if the claim holds on an unbounded box, ``"certified"`` if it holds on a
        bounded one, ``"refuted"`` if it fails at the witness, or else ``"undecided"``.
    model : str
        The name of the model.
    evidence : str
        How it was decided, or what was tried and what might help. It ends with the notes.
    witness : dict or None
        If the claim is refuted, a point that meets the hypotheses and at which the claim fails.
        Each input is exact: an integer, or a decimal as text.
    remaining : tuple of dict
        If the claim is undecided, the parts of the box that are left. Each maps a name to its
        range ``(low, high)``.
    boxes : int
        How many parts of the box were examined.
    steps : tuple
        The steps of the proofs that were found, in the form of `Finding.steps`.
    notes : tuple of str
        What was assumed of a model, and what each derivative holds fixed.
    model_text : str or None
        The text of the model, if it is your own.
    meant : str or None
        The claim that you probably had in mind, if it is another. The verdict is always on the
        one that you wrote.

    Examples
    --------
    >>> from fillrate import check
    >>> found = check("x**2 > x", over={"x": (0, 2)})
    >>> found.verdict, found.witness
    ('refuted', {'x': 0})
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
    meant: str | None = None

    def _view(self) -> View:
        rows = [self.witness] if self.witness else self.remaining
        return View.of_rows(f"{self.verdict} ({self.model} model)", rows, [self.evidence])


def _end(x: End) -> int | str:
    return decimal(x) if isinstance(x, Fraction) else str(x)


def _named(question: Question, point: Point) -> dict[str, int | str]:
    """The coordinates; and the stocks too, where they are decimals."""
    items = question.exactly(point).items()
    return {
        str(input_symbol(n)): decimal(x) for n, x in items if n != HEIGHT.name and is_decimal(x)
    }


def refuted(question: Question, found: Trial, examined: int) -> Check:
    with precision(BITS):
        found = simplest(question, found)
    evidence = found.evidence
    if question.at_optimum:
        evidence += (
            f" Arb encloses every best policy for that budget; S_w is within 1e-{PLACES - 1}."
        )
        evidence += f" {_ON_THE_BOUNDARY}" if found.point[HEIGHT.name] == 0 else ""
    return Check("refuted", question.model, evidence, _named(question, found.point), (), examined)


def _in_words(margin: arb) -> str:
    if margin == 0:
        return "exactly 0"
    if abs(margin) < arb(10) ** -_MOST_PLACES:
        return f"under 1e-{_MOST_PLACES}"
    if not abs(margin) < arb(10) ** _MOST_PLACES:
        return f"over 1e{_MOST_PLACES}"
    return shown(margin, 3) if margin.rel_accuracy_bits() > 10 else "too small to measure"


def _tried(question: Question, hunted: Hunt) -> Iterator[str]:
    points = counted(hunted.tried, "point")
    yield f"It was seen to hold at {hunted.held:,} of {points} tried, and to fail at none."
    if hunted.closest and hunted.closest.margin is not None:
        point = _named(question, hunted.closest.point)
        where = ", ".join(f"{name}={x}" for name, x in point.items())
        size = _in_words(hunted.closest.margin)
        yield f"The least margin was {size}{where and f', at {where}'}."


def _stuck(work: Work) -> Iterator[str]:
    """Which of the signs neither method settled."""
    question, parts = work.question, (*work.stuck, *work.waiting)
    if left := [goal for goal in question.goals if any(part.sign == goal for part in parts)]:
        yield "No proof was found from the rules for tails and window means."
    if left and work.examined:
        yield f"Enclosing it did not finish, in {counted(work.examined, 'part')}."
    if left and not {*left} & {*question.claims}:
        is_plain = not left[0].expr.has(op.when, op.off_whole)
        needs = f": it needs {brief(spelled(left[0]))[1:-1]}" if is_plain else " at every point"
        yield f"What is open is whether it has a value{needs}."


def undecided(work: Work, hunted: Hunt, limit: int, may_jump: bool) -> Check:
    question = work.question
    said = [*_tried(question, hunted), *(() if may_jump else _stuck(work))]
    if not hunted.admitted:
        said = [
            "No point was found that surely meets the hypotheses, so nothing is claimed. Only "
            "decimals are tried, and only optima that Arb can isolate."
        ]
        said += [_NOT_ISOLATED] if question.at_optimum else []
    elif may_jump:
        said.append(_MAY_JUMP)
    elif work.waiting:
        said.append(f"The work limit of {limit} parts ran out: raise it, or narrow the box.")
    elif any(question.reaches_zero(part.sign) for part in work.stuck):
        said.append("To have it enclosed, give each parameter a value, or a range above 0.")
    else:
        said.append(
            "In what is left the two sides may be equal, or lack a value or a derivative: "
            "allow a small margin, or narrow the box."
        )
    left = work.left or [question.box]
    may_have_none = question.at_optimum and question.model == "printed" and not may_jump
    if may_have_none and any(box[HEIGHT.name][1] == math.inf for box in left):
        said.append(SUPREMUM)
    ranging = {n: str(input_symbol(n)) for n, (low, high) in question.ranges if low < high}
    remaining = tuple(
        {label: (_end(box[n][0]), _end(box[n][1])) for n, label in ranging.items()} for box in left
    )
    return Check(
        "undecided",
        question.model,
        " ".join(said),
        None,
        remaining,
        work.examined,
        tuple(work.steps),
    )


def settled(work: Work) -> Check:
    question, proved, steps, said = work.question, work.proved, work.steps, []
    if proved:
        said.append(f"It follows from checked lemmas, in {counted(len(steps), 'step')}.")
    if proved < len(question.goals):
        what = "the rest" if proved else "it"
        said.append(f"Arb encloses {what} on the whole box, in {counted(work.examined, 'part')}.")
    verdict = "certified" if question.bounded else "proved"
    return Check(
        verdict, question.model, " ".join(said), None, (), work.examined, tuple(work.steps)
    )
