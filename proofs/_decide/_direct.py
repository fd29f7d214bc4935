"""Two of `check`'s methods on their own, for a caller that knows where to look."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial

from flint import arb
from sympy import Expr

from ...symbolic._arithmetic import ball, precision
from ._enclosure import BITS, Part, Work, advance
from ._question import Question, asked
from ._witness import Values, in_balls, tried


@lru_cache(maxsize=32)
def _expression(text: str, model: str) -> tuple[Expr, Question]:
    """What the text means, and the question of whether it has a value."""
    question = asked(f"{text} > 0", None, {}, (), None, model)
    return question.claims[0].expr, replace(question, claims=())


def value_at(text: str, model: str, point: Mapping[str, Fraction | arb]) -> arb:
    """A ball around an expression. It is NaN unless that has a value, where the model applies."""
    expr, question = _expression(text, model)
    exact = {name: x for name, x in point.items() if isinstance(x, Fraction)}
    with precision(BITS):
        values: Values = partial(question.written.enclose, point=exact)
        if len(exact) < len(point):
            values = in_balls(question, {**point, **{n: ball(x) for n, x in exact.items()}})
        found = tried(question, exact, values)
        return values(expr) if found.admitted and found.holds else arb.nan()


def is_enclosed(claim: str, model: str, over: Mapping[str, object], limit: int) -> bool:
    """Whether `limit` parts of a box are enough to show the claim wherever the model applies."""
    question = asked(claim, None, over, (), None, model)
    work = Work(question, [Part(goal, question.box) for goal in question.goals])
    advance(work, limit, None)
    return work.witness is None and not work.left
