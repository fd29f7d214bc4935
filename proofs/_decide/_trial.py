"""What a claim comes to at one point, on the text as the user wrote it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from flint import arb
from sympy import Expr

from ..._messages import brief
from ...symbolic._arithmetic import Balls, ball
from ...symbolic._language import Sign, order_of, sign_as_text
from .._evidence import shown
from ._boxes import Point
from ._enclosing import enclose_optimum, suggested_height
from ._question import HEIGHT, Question
from ._signs import Truth, meets

Evaluator = Callable[[Expr], arb]


@dataclass(frozen=True)
class Trial:
    point: Point
    admitted: Truth  # whether the point meets the hypotheses
    holds: Truth = Truth.UNKNOWN
    margin: arb | None = None  # the least by which an inequality holds, or the value that fails
    evidence: str = ""  # why the claim fails, if it does

    @property
    def refutes(self) -> bool:
        return self.admitted is Truth.YES and self.holds is Truth.NO

    @property
    def confirms(self) -> bool:
        return self.admitted is Truth.YES and self.holds is Truth.YES


def _why_it_fails(sign: Sign, value: arb, is_claim: bool) -> str:
    if sign.is_summary:
        return "The claim has no value at the witness, since a line that it uses there has none."
    if not is_claim:
        needs = brief(sign_as_text(sign))[1:-1]
        said = f"The claim has no value at the witness: it needs {needs}, and the left side is"
    elif sign.relation in ("==", "!="):
        said = "At the witness, the left side minus the right is"
    else:
        said = "At the witness, the side claimed to be larger minus the other is"
    return f"{said} {'exactly 0' if value == 0 else shown(value)}."


def _all_hold(signs: Sequence[Sign], evaluate: Evaluator) -> Truth:
    answer = Truth.YES
    for sign in signs:
        met = meets(evaluate(sign.expr), sign.relation)
        if met is Truth.NO:
            return Truth.NO
        if met is Truth.UNKNOWN:
            answer = Truth.UNKNOWN
    return answer


def trial_with(question: Question, point: Point, evaluate: Evaluator) -> Trial:
    """Judge the hypotheses, then whether the claim has a value, and then the claim."""
    if (admitted := _all_hold(question.given, evaluate)) is Truth.NO:
        return Trial(point, Truth.NO)
    on_a_corner, holds, margins = False, Truth.YES, []
    for sign in (*question.domain, *question.claims):
        if on_a_corner and order_of(sign.expr + sign.proviso):
            # The derivative may not exist, so its formula shows nothing.
            return Trial(point, admitted)
        value = evaluate(sign.expr)
        met, is_claim = meets(value, sign.relation), sign in question.claims
        if met is Truth.YES or sign.corner:
            on_a_corner |= met is not Truth.YES
            if is_claim and sign.relation in (">", ">="):
                margins.append(value)
        elif met is Truth.NO and (is_claim or meets(evaluate(sign.proviso), "!=") is Truth.YES):
            return Trial(point, admitted, Truth.NO, value, _why_it_fails(sign, value, is_claim))
        elif is_claim:
            holds = Truth.UNKNOWN  # though a later comparison may still fail
        else:
            return Trial(point, admitted)
    return Trial(point, admitted, holds, min(margins, key=arb.mid, default=None))


def ball_evaluator(
    question: Question, point: Point, inexact: Mapping[str, arb] | None = None
) -> Evaluator:
    """It works at the current precision. `inexact` has the coordinates that are known as balls."""
    balls = {name: ball(x) for name, x in point.items()}
    balls.update(inexact or {})
    at = question.add_stocks(Balls(balls))
    return lambda expr: question.as_written.node(expr)(at)


def quick_trial(question: Question, point: Point) -> Trial:
    """A trial at one precision, which takes the kernels' word for where an optimum is."""
    if question.at_optimum:
        if (height := suggested_height(question, point)) is None:
            return Trial(point, Truth.NO)
        point = point | {HEIGHT.name: height}
    return trial_with(question, point, ball_evaluator(question, point))


def rigorous_trial(question: Question, point: Point) -> Trial:
    """At an optimum, its result holds for every best policy at that point's budget."""
    if question.at_optimum:
        if (optimum := enclose_optimum(question, point)) is None:
            return Trial(point, Truth.UNKNOWN)
        point = point | {HEIGHT.name: optimum.rounded}
        if not optimum.height.is_zero():
            evaluate = ball_evaluator(question, point, {HEIGHT.name: optimum.height})
            return trial_with(question, point, evaluate)
    exactly = partial(question.as_written.enclose, point=question.with_stocks(point))
    return trial_with(question, point, exactly)
