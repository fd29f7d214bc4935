"""Which branch of abs, min, max or `where` is differentiated at the corner itself.

A corner takes one branch where its *gap* is positive and the other where it is negative. Where
the gap is 0, the point is moved a little in the direction of each derivative, and the branch that
applies there is taken. Every corner is judged at the same moved point, so the branches that they
take make up one smooth piece of the function.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import sympy
from sympy import Expr

from .._language import op
from ._direction import Direction

Differentiate = Callable[[Expr, Direction], Expr]

# Each further coefficient settles rarer ties, and lengthens the code. Past this many, a tie is NaN.
_MOST_COEFFICIENTS = 40


def one_sided(
    gap: Expr, yes: Expr, no: Expr, directions: Sequence[Direction], differentiate: Differentiate
) -> Expr:
    """A choice of `yes` or `no`, by the sign of the gap just beside the point.

    `directions` are those of the derivatives that will be taken of the choice, in order.
    """
    coefficients = _deciding_coefficients(gap, directions, differentiate)
    if len(coefficients) == 2 and coefficients[1].is_Rational:  # a tie always goes the same way
        return op.when(gap, yes, no) if coefficients[1] > 0 else op.when(-gap, no, yes)
    return op.when(op.first_nonzero(*coefficients), yes, no)


def _deciding_coefficients(
    gap: Expr, directions: Sequence[Direction], differentiate: Differentiate
) -> list[Expr]:
    """Values of which the first that is not 0 has the gap's sign. The last is a number."""
    # The last derivative moves the point first and furthest.
    moving = [d for d in dict.fromkeys(reversed(directions)) if differentiate(gap, d) != 0]
    series = _taylor_coefficients(gap, moving, len(directions), differentiate, is_outermost=True)
    coefficients = []
    for coefficient in islice(series, _MOST_COEFFICIENTS):
        coefficients.append(coefficient)
        if coefficient.is_Number:
            return coefficients
    if len(coefficients) == _MOST_COEFFICIENTS:
        return [*coefficients, sympy.nan]
    # If they are all 0, then so is the gap as far as these derivatives can tell: `yes` will do.
    return [*coefficients, sympy.S.One]


def _taylor_coefficients(
    gap: Expr,
    directions: Sequence[Direction],
    order: int,
    differentiate: Differentiate,
    *,
    is_outermost: bool = False,
) -> Iterator[Expr]:
    """The gap's derivatives up to `order` in each direction, from the dominant one down.

    Each move is smaller than any power of the move before it. So the whole series in the earlier
    directions outweighs the next term in the last. If an inner series is cut short, a term that
    was left out might decide the sign, and NaN stands for it.
    """
    if not directions:
        yield gap
        return
    *earlier, last = directions
    for degree in range(order + 1):
        yield from _taylor_coefficients(gap, earlier, order, differentiate)
        if is_outermost and degree == order:
            return
        gap = differentiate(gap, last)
        if gap == 0:
            return
    yield sympy.nan
