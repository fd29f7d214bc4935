"""Two of `check`'s methods on their own, for a caller that knows where to look."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial

from flint import arb
from sympy import Expr

from ...symbolic._arithmetic import precision
from ._bisection import BITS, Part, Work, examine_parts
from ._question import Question, read_question
from ._trial import Evaluator, ball_evaluator, trial_with


@lru_cache(maxsize=32)
def _read_expression(text: str, model: str) -> tuple[Expr, Question]:
    """What the text means, and the question of whether it has a value."""
    question = read_question(f"{text} > 0", None, {}, (), None, model)
    return question.claims[0].expr, replace(question, claims=())


def value_at(text: str, model: str, point: Mapping[str, Fraction | arb]) -> arb:
    """A ball around an expression. It is NaN unless the model applies and the value exists."""
    expr, has_value = _read_expression(text, model)
    exact = {name: x for name, x in point.items() if isinstance(x, Fraction)}
    inexact = {name: x for name, x in point.items() if name not in exact}
    with precision(BITS):
        evaluate: Evaluator = partial(has_value.as_written.enclose, point=exact)
        if inexact:
            evaluate = ball_evaluator(has_value, exact, inexact)
        return evaluate(expr) if trial_with(has_value, exact, evaluate).confirms else arb.nan()


def is_enclosed(claim: str, model: str, over: Mapping[str, object], limit: int) -> bool:
    """Whether `limit` parts of a box are enough to show the claim wherever the model applies."""
    question = read_question(claim, None, over, (), None, model)
    work = Work(question, [Part(goal, question.box) for goal in question.goals])
    examine_parts(work, limit)
    return work.witness is None and not work.open_parts
