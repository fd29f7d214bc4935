"""Arrange a function that has corners so that the chain rule holds on each piece.

The slope of √max(x, 0) at −1 is 0, but the chain rule makes it ∞ × 0. Written as √x for x ≥ 0 and
0 otherwise, it needs no such product. A clamp is a corner such as that max, which is constant on
one branch.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from . import _operations as op
from ._corners import by_cases, cases_of, chosen, has_corners, is_corner, pieces_of, subexpressions
from ._expression import MAX_ORDER, Derivative, derivatives
from ._quantity import Quantity, cached_per_name, quantities
from ._simplify import applied, inlined, is_plainly_positive, is_whole, replaced, simplified

_ZERO = sympy.S.Zero


@lru_cache(maxsize=256)
def in_pieces(derivative: Derivative) -> Expr:
    """The source of an outermost derivative, in the form to which the chain rule is applied."""
    source, motion = simplified(derivative.source), _combined_motion(derivative)
    if has_corners(source):
        source = _with_simple_edges_marked(source, motion)
        source = _rewritten(source, lambda _, part: _unclamped(part, motion))
    return _rewritten(source, lambda _, part: _with_held_root(part, motion))


def moving_gaps(derivative: Derivative) -> list[Expr]:
    """The gap of each corner that a derivative moves, even inside a branch that does not apply."""
    corners = _moving_corners(in_pieces(derivative), _combined_motion(derivative))
    return [cases_of(corner)[0] for corner in corners]


def sure_jump(derivative: Derivative) -> tuple[Symbol, Expr] | None:
    """A variable, and the value of it at which the source surely jumps.

    A jump is looked for only if the source has one choice, whose gap is linear in that variable.
    """
    source = inlined(simplified(derivative.source))
    choices = source.atoms(op.when)
    if len(choices) != 1 or source.has(Derivative, Quantity):
        return None
    (choice,) = choices
    gap, *branches = choice.args
    if not gap.free_symbols.isdisjoint(m.QUANTITIES.values()):
        return None
    for x in derivative.variables:
        slope = _polynomial_slope(gap, x)
        if slope is not None and slope.is_Rational and slope != 0:
            edge = sympy.expand(x - gap / slope)
            yes, no = (replaced(replaced(source, choice, branch), x, edge) for branch in branches)
            if _is_nonzero(yes - no):
                return x, edge
    return None


def with_clamps_inlined(expr: Expr) -> Expr:
    """Write out the names that may hold a root's base at 0: the products and those with corners."""
    return inlined(expr, lambda formula: _is_product(formula) or has_corners(formula))


def if_held_at_zero(base: Expr, derivative: Derivative, yes: Expr, no: Expr) -> Expr:
    """`yes` where a constant part holds the base at 0, as y = 0 does x·y along x; else `no`."""
    base = inlined(base, _is_product)
    result = no
    for part in dict.fromkeys(_constant_parts(base, derivative)):
        if part.free_symbols and not _is_nonzero(part) and replaced(base, part, _ZERO) == 0:
            result = op.when(-op.Abs(part), yes, result)
    return result


def _combined_motion(derivative: Derivative) -> Derivative:
    """A derivative of 0 that moves all that this one moves, and all that those inside it do."""
    formulas = (derivative.source, *(name.formula for name in quantities(derivative.source)))
    nested = [derivative, *(inner for formula in formulas for inner in derivatives(formula))]
    variables = dict.fromkeys(x for each in nested for x in each.variables)
    along = next((each.along for each in nested if each.along), None)
    return Derivative(_ZERO, tuple(variables)[:MAX_ORDER], along, None)


def _rewritten(expr: Expr, rule: Callable[[Expr, Expr], Expr]) -> Expr:
    """Apply a rule to every part from the inside out, in names and derivatives too.

    The rule is given the part as it was, and the part with its arguments already rewritten.
    """
    new_names = dict[Expr, Expr]()

    def visit(part: Expr) -> Expr:
        if part in new_names:
            return new_names[part]
        if isinstance(part, Derivative):
            source = visit(simplified(part.source))
            return rule(part, Derivative(source, part.variables, part.along, part.model))
        return rule(part, part if part.is_Atom else applied(part.func, list(map(visit, part.args))))

    for name in quantities(expr):
        old = simplified(name.formula)
        new = visit(old)
        new_names[name] = name if new == old else Quantity(name.label, new)
    return visit(expr)


def _with_simple_edges_marked(expr: Expr, motion: Derivative) -> Expr:
    """Mark as `chosen` each choice whose gap has a nonzero slope, and an edge of its own.

    The branch that it chooses then holds on one whole side of the edge. So that branch's derivative
    is one-sided, and right if the function has a derivative. Corners that share an edge are not
    marked, because their derivatives must all be taken from the same side.
    """
    corners = _moving_corners(expr, motion)
    if motion.along or not any(corner.func is op.when for corner in corners):
        return expr

    def is_simple(gap: Expr) -> bool:
        if not any(_is_nonzero(_polynomial_slope(gap, x)) for x in motion.variables):
            return False
        others = (cases_of(x)[0] for x in corners if x.func is not op.when or x.args[0] != gap)
        return all(_is_nonzero(gap - other) or _is_nonzero(gap + other) for other in others)

    def mark(old: Expr, new: Expr) -> Expr:
        return chosen(*new.args) if new.func is op.when and is_simple(old.args[0]) else new

    return _rewritten(expr, mark)


def _unclamped(expr: Expr, motion: Derivative) -> Expr:
    """Split a power or a product on its corners, if some piece then has fewer singular roots.

    Names are written out only if that leaves a piece with no such root at all.
    """
    if not (expr.is_Mul or expr.func is op.power) or not has_corners(expr):
        return expr

    def fewest_on_a_piece(whole: Expr) -> int:
        return min(_count_singular_roots(piece, motion) for piece in pieces_of(whole, motion))

    roots = _count_singular_roots(expr, motion)
    if expr.has(Quantity) and (roots > 0 or _is_zero_on_a_piece(expr)):
        written_out = with_clamps_inlined(expr)
        if _count_singular_roots(written_out, motion) > 0 and fewest_on_a_piece(written_out) == 0:
            return by_cases(written_out, motion)
    if roots > 0 and fewest_on_a_piece(expr) < roots:
        return by_cases(expr, motion)
    return expr


def _with_held_root(expr: Expr, motion: Derivative) -> Expr:
    """Give a singular root a constant branch for where its base is held at 0."""
    if expr.func is not op.power or not _is_singular_root(expr, motion):
        return expr
    x, k = expr.args
    return if_held_at_zero(x, motion, applied(op.power, (_ZERO, k)), expr)


def _is_singular_root(power: Expr, motion: Derivative) -> bool:
    """Whether a power may have no slope, because its base moves and may be 0."""
    x, k = power.args
    return not is_whole(k) and not is_plainly_positive(x) and motion.moves(x)


def _count_singular_roots(expr: Expr, motion: Derivative) -> int:
    return sum(_is_singular_root(power, motion) for power in expr.atoms(op.power))


def _moving_corners(expr: Expr, motion: Derivative) -> list[Expr]:
    """The corners whose gaps move, in the expression and in the names that it uses."""
    formulas = (*(simplified(name.formula) for name in quantities(expr)), expr)
    parts = dict.fromkeys(x for formula in formulas for x in subexpressions(formula))
    return [x for x in parts if is_corner(x) and motion.moves(cases_of(x)[0])]


def _constant_parts(expr: Expr, motion: Derivative) -> Iterator[Expr]:
    """The largest parts that do not move."""
    if not motion.moves(expr):
        yield expr
    elif not isinstance(expr, Derivative):
        for part in expr.args:
            yield from _constant_parts(part, motion)


def _polynomial_slope(gap: Expr, variable: Symbol) -> Expr | None:
    """The slope of a gap that is a polynomial in the inputs; None for any other gap."""
    in_inputs = inlined(gap).xreplace(m.expressions("untruncated"))
    if in_inputs.has(op.Inert, Derivative, Quantity) or not in_inputs.is_polynomial():
        return None
    return in_inputs.diff(variable)


def _is_nonzero(expr: Expr | None) -> bool:
    """Whether its form shows that it is never 0."""
    return expr is not None and (is_plainly_positive(expr) or is_plainly_positive(-expr))


def _is_product(expr: Expr) -> bool:
    """Whether it is a product, a power or a lone name, so that one zero part can make it 0."""
    return bool(expr.is_Mul or expr.is_Pow or expr.is_Symbol or expr.func is op.power)


def _is_zero_on_a_piece(expr: Expr) -> bool:
    """Whether its form shows that it is 0 on some piece, as max(x, 0) is."""
    if isinstance(expr, Quantity):
        return _name_is_zero_on_a_piece(expr)
    if is_corner(expr):
        _, yes, no = cases_of(expr)
        return _is_zero_on_a_piece(yes) or _is_zero_on_a_piece(no)
    if _is_product(expr):
        return any(map(_is_zero_on_a_piece, expr.args))
    return bool(expr == 0)


@cached_per_name
def _name_is_zero_on_a_piece(name: Quantity) -> bool:
    return _is_zero_on_a_piece(simplified(name.formula))
