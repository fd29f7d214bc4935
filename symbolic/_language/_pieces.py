"""A function with choices and corners in it, arranged so that the chain rule holds on each piece.

The slope of √max(x, 0) at −1 is 0, but the chain rule makes it ∞ × 0. Written as √x for x ≥ 0 and
0 otherwise, it needs no such product.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from . import _operations as op
from ._expression import MAX_ORDER, Derivative, derivatives
from ._quantity import Quantity, once_for_each, quantities
from ._simplify import applied, opened, positive, simplified, whole

_MOST_SPLIT = 4  # corners that one part is split on, so into at most 16 pieces
_ZERO = sympy.S.Zero


class chosen(op.when):
    """A choice whose derivative, on its edge too, is that of the part that it chooses."""


def is_corner(expr: Expr) -> bool:
    return expr.func in op.CORNERS or isinstance(expr, op.when)


def cases_of(corner: Expr) -> tuple[Expr, Expr, Expr]:
    """Its gap, its value where that is not negative, and its value elsewhere."""
    gap, yes, no = (op.as_cases(corner) if corner.func in op.CORNERS else corner).args
    return gap, yes, no


def subexpressions(expr: Expr) -> Iterator[Expr]:
    """Of a simplified expression, outermost first, and those under its derivatives too."""
    for part in sympy.preorder_traversal(expr):
        if isinstance(part, Derivative):
            yield from subexpressions(simplified(part.source))
        else:
            yield part


def has_corners(expr: Expr) -> bool:
    parts = subexpressions(simplified(expr))
    return any(_has_corners(x) if isinstance(x, Quantity) else is_corner(x) for x in parts)


@once_for_each
def _has_corners(quantity: Quantity) -> bool:
    return has_corners(quantity.formula)


def _is_product(formula: Expr) -> bool:
    return bool(formula.is_Mul or formula.is_Pow or formula.is_Symbol or formula.func is op.power)


def with_clamps_showing(expr: Expr) -> Expr:
    """A clamp, or a factor, may hold a root at 0 from another line of a model."""
    return opened(expr, lambda formula: _is_product(formula) or has_corners(formula))


def _is_zero_on_a_piece(expr: Expr) -> bool:
    """By its form alone, as max(x, 0) is."""
    if isinstance(expr, Quantity):
        return _name_is_zero_on_a_piece(expr)
    parts = cases_of(expr)[1:] if is_corner(expr) else expr.args if _is_product(expr) else ()
    return expr == 0 or any(map(_is_zero_on_a_piece, parts))


@once_for_each
def _name_is_zero_on_a_piece(quantity: Quantity) -> bool:
    return _is_zero_on_a_piece(simplified(quantity.formula))


def _rebuilt(expr: Expr, visit: Callable[[Expr], Expr]) -> Expr:
    if isinstance(expr, Derivative):
        return Derivative(visit(simplified(expr.source)), expr.variables, expr.along, expr.model)
    return expr if expr.is_Atom else applied(expr.func, list(map(visit, expr.args)))


def _everywhere(expr: Expr, rewrite: Callable[[Expr, Expr], Expr]) -> Expr:
    """From the inside out, and in each name's formula: `rewrite(a part, it with new parts)`."""
    done = dict[Expr, Expr]()

    def visit(part: Expr) -> Expr:
        return done[part] if part in done else rewrite(part, _rebuilt(part, visit))

    for name in quantities(expr):
        formula = visit(plain := simplified(name.formula))
        done[name] = name if formula == plain else Quantity(name.label, formula)
    return visit(expr)


def _replaced(expr: Expr, old: Expr, new: Expr) -> Expr:
    if expr == old or expr.is_Atom:
        return new if expr == old else expr
    return _rebuilt(expr, lambda part: _replaced(part, old, new))


def _first_corner(expr: Expr, node: Derivative) -> Expr | None:
    """An outermost one. It is in no branch, so its gap has a value wherever `expr` has."""
    if is_corner(expr):
        return expr if node.moves(expr) else None
    return next(filter(None, (_first_corner(part, node) for part in expr.args)), None)


def by_cases(
    expr: Expr,
    node: Derivative,
    piece: Callable[[Expr], Expr] = lambda piece: piece,
    join: Callable[[Expr, Expr, Expr], Expr] | None = None,
    depth: int = _MOST_SPLIT,
) -> Expr:
    """A simplified expression with its corners on the outside. `piece` maps what lies within."""
    corner = _first_corner(expr, node) if depth else None
    if corner is None:
        return piece(expr)
    gap, *sides = cases_of(corner)
    yes, no = (by_cases(_replaced(expr, corner, x), node, piece, join, depth - 1) for x in sides)
    kind = corner.func if isinstance(corner, op.when) else op.when
    return join(gap, yes, no) if join else applied(kind, (gap, yes, no))


def _roots(expr: Expr, node: Derivative) -> int:
    """How many of its powers may have no slope, where their base is 0."""
    powers = (power.args for power in expr.atoms(op.power))
    return sum(node.moves(x) and not whole(k) and not positive(x) for x, k in powers)


def split(expr: Expr, node: Derivative) -> tuple[Expr, list[Expr]]:
    """With its corners on the outside; and its pieces."""
    pieces = list[Expr]()

    def kept(piece: Expr) -> Expr:
        pieces.append(piece)
        return piece

    return by_cases(expr, node, kept), pieces


def _unclamped(expr: Expr, node: Derivative) -> Expr:
    """Each root or product is split on its corners, if that frees some piece of a root.

    Names are written out only where that leaves a piece with no root at all.
    """
    if not (expr.is_Mul or expr.func is op.power) or not has_corners(expr):
        return expr
    roots = _roots(expr, node)
    if expr.has(Quantity) and (roots or _is_zero_on_a_piece(expr)):
        cases, pieces = split(shown := with_clamps_showing(expr), node)
        if _roots(shown, node) and any(not _roots(piece, node) for piece in pieces):
            return cases
    cases, pieces = split(expr, node) if roots else (expr, [])
    return cases if any(_roots(piece, node) < roots for piece in pieces) else expr


def _slope(gap: Expr, variable: Symbol) -> Expr | None:
    """If the gap is a polynomial in the inputs."""
    plain = opened(gap).xreplace(m.expressions("untruncated"))
    is_plain = not plain.has(op.Inert, Derivative, Quantity) and plain.is_polynomial()
    return plain.diff(variable) if is_plain else None


def _is_nonzero(expr: Expr | None) -> bool:
    return expr is not None and (positive(expr) or positive(-expr))


def _moving_corners(expr: Expr, node: Derivative) -> list[Expr]:
    formulas = (*(simplified(name.formula) for name in quantities(expr)), expr)
    parts = dict.fromkeys(x for formula in formulas for x in subexpressions(formula))
    return [x for x in parts if is_corner(x) and node.moves(cases_of(x)[0])]


def moving_gaps(node: Derivative) -> list[Expr]:
    """Where one of these is 0, two branches meet, whether or not the point is on either."""
    return [cases_of(x)[0] for x in _moving_corners(in_pieces(node), _with_inner(node))]


def _with_plain_edges(expr: Expr, node: Derivative) -> Expr:
    """Mark each choice whose edge is crossed cleanly, and is shared with no other corner.

    The part that it chooses then holds on one whole side of the edge. So that part's derivative is
    one-sided, and right if the function has one. Where two corners meet, both must look one way.
    """
    corners = _moving_corners(expr, node)

    def is_plain(gap: Expr) -> bool:
        others = (cases_of(x)[0] for x in corners if x.func is not op.when or x.args[0] != gap)
        return any(_is_nonzero(_slope(gap, x)) for x in node.variables) and all(
            _is_nonzero(gap - other) or _is_nonzero(gap + other) for other in others
        )

    def marked(part: Expr, done: Expr) -> Expr:
        return chosen(*done.args) if done.func is op.when and is_plain(part.args[0]) else done

    has_choices = any(x.func is op.when for x in corners)
    return _everywhere(expr, marked) if has_choices and not node.along else expr


def _still_parts(expr: Expr, node: Derivative) -> Iterator[Expr]:
    if not node.moves(expr):
        yield expr
    elif not isinstance(expr, Derivative):
        for part in expr.args:
            yield from _still_parts(part, node)


def if_held(base: Expr, node: Derivative, yes: Expr, no: Expr) -> Expr:
    """`yes` where a part that does not move holds the base at 0, as y does x·y along x."""
    base = opened(base, _is_product)
    for part in dict.fromkeys(_still_parts(base, node)):
        if part.free_symbols and not _is_nonzero(part) and _replaced(base, part, _ZERO) == 0:
            no = op.when(-op.Abs(part), yes, no)
    return no


def _with_held_roots(expr: Expr, node: Derivative) -> Expr:
    if expr.func is not op.power:
        return expr
    x, k = expr.args
    if whole(k) or positive(x) or not node.moves(x):
        return expr
    return if_held(x, node, applied(op.power, (_ZERO, k)), expr)


def _with_inner(node: Derivative) -> Derivative:
    """A stand-in that moves all that this derivative and those inside it move."""
    formulas = (node.source, *(name.formula for name in quantities(node.source)))
    inner = [one for formula in formulas for one in derivatives(formula)]
    variables = dict.fromkeys(x for one in (node, *inner) for x in one.variables)
    along = next((one.along for one in (node, *inner) if one.along), None)
    return Derivative(_ZERO, tuple(variables)[:MAX_ORDER], along, None)


@lru_cache(maxsize=256)
def in_pieces(node: Derivative) -> Expr:
    """What a derivative that is inside no other is taken of."""
    source, moving = simplified(node.source), _with_inner(node)
    if has_corners(source):
        source = _with_plain_edges(source, moving)
        source = _everywhere(source, lambda _, part: _unclamped(part, moving))
    return _everywhere(source, lambda _, part: _with_held_roots(part, moving))


def sure_jump(node: Derivative) -> tuple[Symbol, Expr] | None:
    """A variable and its value where the function surely jumps, if it has one linear choice."""
    source = opened(simplified(node.source))
    if len(choices := source.atoms(op.when)) != 1 or source.has(Derivative, Quantity):
        return None
    (choice,) = choices
    gap, *sides = choice.args
    for x in node.variables if gap.free_symbols.isdisjoint(m.QUANTITIES.values()) else ():
        if (slope := _slope(gap, x)) is not None and slope.is_Rational and slope != 0:
            place = sympy.expand(x - gap / slope)
            yes, no = (_replaced(_replaced(source, choice, side), x, place) for side in sides)
            if _is_nonzero(yes - no):
                return x, place
    return None
