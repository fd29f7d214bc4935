"""The notation in which claims are written: declaring one, giving a witness, quoting a bound."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb
from sympy import Expr, Symbol

from ...numeric._inputs import problem
from ...symbolic._language import Derivative
from .._evidence import Case, Claim, Line, Point, point
from .._lemmas import Hypothesis, Theory

TABLE = "Table 1"  # the `systems` of a case that covers only the paper's ten problems
Cases = Callable[[Theory], Sequence[Case]]


def claim(
    into: list[Claim],
    id: str,
    place: str,
    title: str,
    statement: str,
    premises: Sequence[Hypothesis] = (),
) -> Callable[[Cases], None]:
    """Add a claim to the list `into`. The decorated function gives its cases in a theory.

    `place` is where the paper makes it, and `premises` are the hypotheses that it makes itself.
    """

    def declare(cases: Cases) -> None:
        into.append(Claim(id, place, title, statement, cases, tuple(premises)))

    return declare


def on_problem(number: int, **changes: object) -> Point:
    """A witness: a problem of Table 1, with a policy and any changed parameters."""
    return point(problem(number), **changes)


def derivative(expr: Expr, *by: Symbol) -> Expr:
    """The partial derivative by each symbol in turn, with the other inputs held."""
    return Derivative(expr, by, None, None)


def at_optimum(line: Line, budget: int | Fraction, S_w: arb) -> Point:
    """The middle of the enclosed optimum as a witness, rounded to eight decimals."""
    rounded = round(Fraction(float(S_w)), 8)
    S_R = round((budget - rounded) / line.exact["N"], 9)
    return point(line.exact, S_w=rounded, S_R=S_R)


def rounded_up(bound: arb | float, decimals: int) -> str:
    """An upper bound as text, rounded so that it is still one."""
    return f"{float(bound) + 5 / 10 ** (decimals + 1):.{decimals}f}"


def rounded_down(bound: arb | float, decimals: int) -> str:
    """A lower bound as text, rounded so that it is still one."""
    return f"{float(bound) - 5 / 10 ** (decimals + 1):.{decimals}f}"
