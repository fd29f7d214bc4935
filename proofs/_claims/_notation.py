"""What the claims' definitions share: witnesses' systems, and a way to declare a claim."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb
from sympy import Expr, Symbol

from ...numeric._inputs import problem
from ...symbolic._language import Derivative
from .._evidence import Case, Claim, Line, Point, point
from .._lemmas import Hypothesis, Theory

TABLE = "Table 1"
Cases = Callable[[Theory], Sequence[Case]]


def claim(
    into: list[Claim], id: str, place: str, title: str, statement: str, *premises: Hypothesis
) -> Callable[[Cases], None]:
    """Declare a claim; the function below the decorator gives its cases in a theory."""
    return lambda cases: into.append(Claim(id, place, title, statement, cases, premises))


def on_problem(number: int, **changes: object) -> Point:
    return point(problem(number), **changes)


def derivative(expr: Expr, *by: Symbol) -> Expr:
    return Derivative(expr, by, None, None)


def at_optimum(line: Line, budget: int | Fraction, S_w: arb) -> Point:
    """The middle of the enclosed optimum as a witness, rounded to eight decimals."""
    rounded = round(Fraction(float(S_w)), 8)
    S_R = round((budget - rounded) / line.exact["N"], 9)
    return point(line.exact, S_w=rounded, S_R=S_R)
