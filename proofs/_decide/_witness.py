"""What a claim comes to at one point, on the text as the user wrote it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flint import arb
from sympy import Expr

from ..._messages import brief
from ...symbolic._arithmetic import Balls, ball
from ...symbolic._language import Sign, order_of, spelled
from .._evidence import shown
from ._optimum import enclosed
from ._question import HEIGHT, Point, Question
from ._scope import meets, suggested

Values = Callable[[Expr], arb]


@dataclass(frozen=True)
class Trial:
    """At `point`: whether the hypotheses hold, and whether the claim does. None is not certain.

    `margin` is the least by which an inequality holds, and `evidence` says why the claim fails.
    """

    point: Point
    admitted: bool | None
    holds: bool | None = None
    margin: arb | None = None
    evidence: str = ""

    @property
    def refutes(self) -> bool:
        return self.admitted is True and self.holds is False


def _amount(value: arb) -> str:
    return "exactly 0" if value == 0 else shown(value)


def _failure(sign: Sign, value: arb, is_claim: bool) -> str:
    if sign.is_summary:
        return "The claim has no value at the witness, since a line that it uses there has none."
    if not is_claim:
        needs = brief(spelled(sign))[1:-1]
        said = f"The claim has no value at the witness: it needs {needs}, and the left side is"
    elif sign.relation in ("==", "!="):
        said = "At the witness, the left side minus the right is"
    else:
        said = "At the witness, the side claimed to be larger minus the other is"
    return f"{said} {_amount(value)}."


def tried(question: Question, point: Point, values: Values) -> Trial:
    admitted: bool | None = True
    for sign in question.given:
        met = meets(values(sign.expr), sign.relation)
        if met is False:
            return Trial(point, False)
        admitted = admitted and met
    on_a_corner, holds, margins = False, True, []
    for sign in (*question.domain, *question.claims):
        if on_a_corner and order_of(sign.expr + sign.proviso):
            return Trial(
                point, admitted
            )  # a derivative may not exist, so its formula shows nothing
        value = values(sign.expr)
        met, is_claim = meets(value, sign.relation), sign in question.claims
        if met or sign.corner:
            on_a_corner |= not met
            margins += [value] if is_claim and sign.relation in (">", ">=") else []
        elif met is False and (is_claim or meets(values(sign.proviso), "!=")):
            return Trial(point, admitted, False, value, _failure(sign, value, is_claim))
        elif is_claim:
            holds = False
        else:
            return Trial(point, admitted)
    least = min(margins, key=arb.mid, default=None)
    return Trial(point, admitted, holds or None, least)


def in_balls(question: Question, balls: dict[str, arb]) -> Values:
    at = question.placed(Balls(balls))
    return lambda expr: question.written.node(expr)(at)


def glance(question: Question, point: Point) -> Trial:
    """A quick look, at one precision. It takes the kernels' word for where an optimum is."""
    if question.at_optimum:
        if (height := suggested(question, point)) is None:
            return Trial(point, False)
        point = point | {HEIGHT.name: height}
    balls = {name: ball(x) for name, x in point.items()}
    return tried(question, point, in_balls(question, balls))


def trial(question: Question, point: Point) -> Trial:
    """A rigorous one. At an optimum, it holds for every best policy at that point's budget."""
    if question.at_optimum:
        if (found := enclosed(question, point)) is None:
            return Trial(point, None)
        height, rounded = found
        point = point | {HEIGHT.name: rounded}
        if not height.is_zero():
            balls = {name: ball(x) for name, x in point.items()} | {HEIGHT.name: height}
            return tried(question, point, in_balls(question, balls))
    values = partial(question.written.enclose, point=question.exactly(point))
    return tried(question, point, values)
