"""Find the corners of an expression, and split it there into smooth pieces.

A corner is an abs, a min, a max or a choice. It has one branch where its gap is at least 0, and
another elsewhere. Its edge is where the gap is 0.
"""

from collections.abc import Callable, Iterator

import sympy
from sympy import Expr

from . import _operations as op
from ._expression import Derivative
from ._quantity import Quantity, cached_per_name
from ._simplify import applied, replaced, simplified

_MOST_SPLITS = 4  # One part is split on this many corners, so into 16 pieces at most.


class chosen(op.when):
    """A choice whose derivative is that of the branch that it chooses, on its edge too."""


def is_corner(expr: Expr) -> bool:
    return expr.func in op.CORNERS or isinstance(expr, op.when)


def cases_of(corner: Expr) -> tuple[Expr, Expr, Expr]:
    """A corner's gap, its value where the gap is at least 0, and its value elsewhere."""
    gap, yes, no = (op.as_cases(corner) if corner.func in op.CORNERS else corner).args
    return gap, yes, no


def subexpressions(expr: Expr) -> Iterator[Expr]:
    """The parts of a simplified expression, outermost first, with those inside its derivatives."""
    for part in sympy.preorder_traversal(expr):
        if isinstance(part, Derivative):
            yield from subexpressions(simplified(part.source))
        else:
            yield part


def has_corners(expr: Expr) -> bool:
    """Whether there is a corner in the expression, or in any name that it uses."""
    parts = subexpressions(simplified(expr))
    return any(_name_has_corners(x) if isinstance(x, Quantity) else is_corner(x) for x in parts)


@cached_per_name
def _name_has_corners(name: Quantity) -> bool:
    return has_corners(name.formula)


def _first_corner(expr: Expr, derivative: Derivative) -> Expr | None:
    """An outermost corner that moves. It is in no branch, so its gap has a value if `expr` has."""
    if is_corner(expr):
        return expr if derivative.moves(expr) else None
    for part in expr.args:
        if (corner := _first_corner(part, derivative)) is not None:
            return corner
    return None


def by_cases(
    expr: Expr,
    derivative: Derivative,
    on_piece: Callable[[Expr], Expr] = lambda piece: piece,
    join: Callable[[Expr, Expr, Expr], Expr] | None = None,
    splits: int = _MOST_SPLITS,
) -> Expr:
    """A simplified expression, with the corners that a derivative moves brought to the outside.

    `on_piece` is applied to each piece. `join(gap, yes, no)` puts two branches together, by
    default as a choice.
    """
    corner = _first_corner(expr, derivative) if splits > 0 else None
    if corner is None:
        return on_piece(expr)
    gap, *branches = cases_of(corner)
    yes, no = (
        by_cases(replaced(expr, corner, branch), derivative, on_piece, join, splits - 1)
        for branch in branches
    )
    if join is not None:
        return join(gap, yes, no)
    return applied(corner.func if isinstance(corner, op.when) else op.when, (gap, yes, no))


def pieces_of(expr: Expr, derivative: Derivative) -> list[Expr]:
    """The pieces into which `by_cases` splits an expression."""
    pieces = list[Expr]()

    def record(piece: Expr) -> Expr:
        pieces.append(piece)
        return piece

    by_cases(expr, derivative, record)
    return pieces
