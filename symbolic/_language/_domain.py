"""Where an expression has a value: the one meaning that every use of it shares."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Expr

from .._names import brief
from . import _operations as op
from ._expression import Derivative, Sign
from ._pieces import by_cases, cases_of, chosen, if_held, in_pieces, is_corner, sure_jump
from ._simplify import positive, simplified, whole


def _of_power(x: Expr, k: Expr) -> Sign:
    """A whole power needs only that it not divide by 0. Any other needs x > 0, or x = 0 < k."""
    plain = simplified(k)
    if whole(plain):
        return Sign(x if plain.is_Integer and plain < 0 else op.Max(op.Abs(x), plain + 1), "!=")
    if plain.is_Rational:
        return Sign(x, ">=" if plain > 0 else ">")
    return Sign(op.when(x, op.when(op.times(-1, x), k, 1), op.times(-1, op.off_whole(k))), ">=")


def _only_where(gap: Expr, side: bool, sign: Sign) -> Sign:
    """The same requirement, made only on one side of a choice."""
    return replace(sign, expr=op.when(gap, *((sign.expr, 1) if side else (1, sign.expr))))


def _off_zero(gap: Expr, side: bool, sign: Sign) -> Sign:
    """The same requirement, made only where the gap is strictly on one side of 0."""
    return _only_where(op.times(-1, gap) if side else gap, False, sign)


def _at_zero(gap: Expr, sign: Sign) -> Sign:
    return _only_where(op.times(-1, op.Abs(gap)), True, sign)


def _written(expr: Expr) -> Iterator[Sign]:
    """Innermost first."""
    if isinstance(expr, Derivative):
        yield from _of_derivative(expr)
    elif isinstance(expr, op.when):
        gap, yes, no = expr.args
        yield from _written(gap)
        for side, branch in ((True, yes), (False, no)):
            yield from (_only_where(gap, side, sign) for sign in _written(branch))
    else:
        for part in expr.args:
            yield from _written(part)
        if expr.func in (op.power, sympy.Pow):
            yield _of_power(*expr.args)
        elif expr.func in (op.log, op.log1p):
            yield Sign(op.plus(int(expr.func is op.log1p), expr.args[0]), ">")


def _slopes(expr: Expr, node: Derivative) -> Expr:
    """Not zero where `expr` surely changes sign nearby, along one of the node's variables."""
    if any(map(is_corner, sympy.preorder_traversal(expr))):
        return sympy.S.Zero
    by = dict.fromkeys(node.variables)
    return op.plus(*(op.Abs(Derivative(expr, (x,), node.along, None)) for x in by))


def _of_corner(corner: Expr, node: Derivative) -> Iterator[Sign]:
    """Only the branch that applies asks anything; on an edge, either may be the one that does."""
    gap, yes, no = cases_of(corner)
    is_two_sided = node.moves(gap) and not isinstance(corner, chosen)
    if is_two_sided:
        yield from (_at_zero(gap, sign) for sign in _of_formula(gap, node))
    if is_two_sided and corner.func is op.when:
        yield from (_at_zero(gap, replace(x, proviso=sympy.S.Zero)) for x in _written(no))
    yield from (_only_where(gap, True, sign) for sign in _of_formula(yes, node))
    for sign in _of_formula(no, node):
        yield _only_where(-gap, True, sign) if is_two_sided else _only_where(gap, False, sign)
    if node.moves(gap):
        yield Sign(gap, "!=", corner=True)


def _of_formula(expr: Expr, node: Derivative) -> Iterator[Sign]:
    """Where the chain rule is sure to hold: off corners, and powers' singular points."""
    if is_corner(expr):
        yield from _of_corner(expr, node)
        return
    parts = (expr.source,) if isinstance(expr, Derivative) else expr.args
    if isinstance(expr, Derivative):
        node = Derivative(expr.source, expr.variables + node.variables, node.along, None)
    for part in parts:
        yield from _of_formula(simplified(part), node)
    if expr.func is op.power:
        x, k = expr.args
        if node.moves(x) and not whole(k):
            smooth = op.when(-op.off_whole(k), 1, op.Max(k - len(node.variables), 0))
            yield Sign(op.Abs(x) + smooth, "!=", proviso=sympy.S.Zero)


def _clear_of_zero(base: Expr, node: Derivative, is_safe: Callable[[Expr], bool]) -> Expr:
    """Zero only where the base is 0 on a piece that is not safe, or on the edge of one."""

    def join(gap: Expr, yes: Expr, no: Expr) -> Expr:
        return op.when(gap, op.when(-gap, op.Min(yes, no), yes), no)

    def size(piece: Expr) -> Expr:
        return sympy.S.One if is_safe(piece) else if_held(piece, node, sympy.S.One, op.Abs(piece))

    plain = simplified(base)
    return sympy.S.One if is_safe(plain) else by_cases(plain, node, size, join)


def _edges(expr: Expr, node: Derivative) -> Iterator[Sign]:
    """A root has values on all sides of a point only if its base stays at or above 0."""
    if isinstance(expr, op.when):
        gap, yes, no = expr.args
        yield from _edges(gap, node)
        # On the choice's edge a branch need not have values on the far side.
        within = _off_zero if node.moves(simplified(gap)) else _only_where
        for side, branch in ((True, yes), (False, no)):
            yield from (within(gap, side, sign) for sign in _edges(branch, node))
        return
    for part in (expr.source,) if isinstance(expr, Derivative) else expr.args:
        yield from _edges(part, node)
    if expr.func is not op.power:
        return
    x, k = expr.args
    if node.moves(simplified(k)):  # below 0 only a whole k will do, and its neighbours are not
        yield Sign(x, ">=", proviso=_slopes(k, node))
        yield Sign(op.plus(op.Abs(x), op.Abs(k)), "!=", proviso=sympy.S.Zero)
        yield Sign(_clear_of_zero(x, node, lambda y: not node.moves(y)), "!=", proviso=sympy.S.Zero)
    if node.moves(x) and not whole(simplified(k)):
        clear = _clear_of_zero(x, node, lambda y: not node.moves(y) or positive(y, or_zero=True))
        stays = op.plus(clear, op.when(op.times(-1, op.off_whole(k)), 1, 0))
        yield Sign(stays, "!=", proviso=_slopes(x, node))


def _of_derivative(node: Derivative) -> Iterator[Sign]:
    yield from _written(node.source)
    if node.variables:
        yield from _edges(node.source, node)
        if jump := sure_jump(node):
            yield Sign(jump[0] - jump[1], "!=")
        yield from _of_formula(in_pieces(node), node)


def plainly_met(expr: Expr, relation: str) -> bool:
    """Whether a simplified expression has that sign by its form alone."""
    return positive(expr, or_zero=relation == ">=") or (relation == "!=" and positive(-expr))


@lru_cache(maxsize=256)
def conditions(expr: Expr) -> tuple[Sign, ...]:
    """What must hold for `expr` to have a value. Each has a value where those before it hold."""
    signs = dict.fromkeys(_written(expr))
    return tuple(sign for sign in signs if not plainly_met(simplified(sign.expr), sign.relation))


def spelled(sign: Sign) -> str:
    """Such as `S_w > 0`."""
    expr = simplified(sign.expr)
    if sign.relation == "!=" and expr.func is op.Abs:
        (expr,) = expr.args
    return f"{str(sympy.Tuple(expr))[1:-2]} {sign.relation} 0"


def lacking(sign: Sign) -> str:
    """What to say of a point at which a condition fails."""
    what = "no real value" if sign.proviso == 1 else "no derivative that can be found"
    return f"the expression has {what} at this point: it needs {brief(spelled(sign))[1:-1]}"
