"""A requirement on the sign of an expression, and how to put it in words."""

from dataclasses import dataclass, field

import sympy
from sympy import Expr

from ..._messages import brief
from . import _operations as op
from ._simplify import is_plainly_positive, simplified


@dataclass(frozen=True)
class Sign:
    """The requirement `expr relation 0`: a claim, a hypothesis, or a condition for having a value.

    Attributes
    ----------
    relation
        One of ">", ">=", "==" and "!=".
    proviso
        Where a condition fails and this is not zero, there is certainly no value. Where this is
        zero, there may be a value that our formulas cannot give.
    corner
        Whether it only excludes a corner. There the formulas give a one-sided derivative, which is
        right if the derivative exists.
    stated
        For a condition in a model's text, the line that states it. Otherwise it is empty.
    is_summary
        Whether it stands for the conditions of many lines of a model.
    unguarded
        For a condition that applies only on a branch, the same condition without that limit.
    """

    expr: Expr
    relation: str
    proviso: Expr = sympy.S.One
    corner: bool = False
    stated: str = ""
    is_summary: bool = False
    unguarded: "Sign | None" = field(default=None, compare=False)

    @property
    def has_proviso(self) -> bool:
        """Whether there may be a value at a point where this condition fails."""
        return bool(self.proviso != 1)


def plainly_met(expr: Expr, relation: str) -> bool:
    """Whether the form of a simplified expression is enough to show `expr relation 0`."""
    if relation == "==":
        return bool(expr == 0)
    return is_plainly_positive(expr, or_zero=relation == ">=") or (
        relation == "!=" and is_plainly_positive(-expr)
    )


def sign_as_text(sign: Sign) -> str:
    """The requirement as text, such as `S_w > 0`."""
    if sign.stated:
        return sign.stated
    if sign.is_summary:
        return f"each line in use has a {'slope' if sign.has_proviso else 'value'}"
    expr = simplified(sign.expr)
    if sign.relation == "!=" and expr.func is op.Abs:
        (expr,) = expr.args
    return f"{one_line(expr)} {sign.relation} 0"


def failure_message(sign: Sign) -> str:
    """The message for a point at which a condition fails."""
    if sign.stated:
        return f"the model does not apply at this point: it needs {sign.stated}"
    what = "no derivative that can be found" if sign.has_proviso else "no real value"
    if sign.is_summary:
        return f"a line of the model has {what} at this point"
    unquoted = brief(sign_as_text(sign))[1:-1]
    return f"the expression has {what} at this point: it needs {unquoted}"


def one_line(expr: sympy.Basic) -> str:
    """An expression as one line of text.

    A derivative on its own prints its whole formula, and inside a tuple only as `diff(...)`.
    """
    return str(sympy.Tuple(expr)).removeprefix("(").removesuffix(",)")
