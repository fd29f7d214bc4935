"""Where an expression has a value: the one meaning that every use of it shares."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Expr

from .._names import brief
from . import _operations as op
from ._expression import Derivative, Sign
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


def _written(expr: Expr, nearby: Derivative | None = None) -> Iterator[Sign]:
    """Innermost first. With `nearby`, a choice that it may cross needs both of its sides."""
    if isinstance(expr, Derivative):
        yield from _of_derivative(expr)
    elif expr.func is op.when:
        gap, yes, no = expr.args
        yield from _written(gap, nearby)
        yield from (_only_where(gap, True, sign) for sign in _written(yes, nearby))
        at_tie = nearby is not None and nearby.moves(gap)
        for sign in _written(no, nearby):
            yield (
                _only_where(op.times(-1, gap), True, sign)
                if at_tie
                else _only_where(gap, False, sign)
            )
    else:
        for part in expr.args:
            yield from _written(part, nearby)
        if expr.func is op.power:
            yield _of_power(*expr.args)
        elif expr.func in (op.log, op.log1p):
            yield Sign(op.plus(int(expr.func is op.log1p), expr.args[0]), ">")


def _slopes(expr: Expr, node: Derivative) -> Expr:
    """Not zero where `expr` surely changes sign nearby, along one of the node's variables."""
    if any(part.func in (*op.CORNERS, op.when) for part in sympy.preorder_traversal(expr)):
        return sympy.S.Zero
    by = dict.fromkeys(node.variables)
    return op.plus(*(op.Abs(Derivative(expr, (x,), node.along, None)) for x in by))


def _of_formula(expr: Expr, node: Derivative) -> Iterator[Sign]:
    """Where the chain rule is sure to hold: off corners, jumps and powers' singular points."""
    if expr.func is op.when:
        gap, yes, no = expr.args
        yield from _of_formula(gap, node)
        yield from (_only_where(gap, True, sign) for sign in _of_formula(yes, node))
        yield from (_only_where(-gap, True, sign) for sign in _of_formula(no, node))
        if node.moves(gap):
            yield Sign(op.Abs(gap) + op.when(-op.Abs(yes - no), 1, 0), "!=", proviso=sympy.S.Zero)
            yield Sign(gap, "!=", corner=True)
        return
    parts = (expr.source,) if isinstance(expr, Derivative) else expr.args
    if isinstance(expr, Derivative):
        node = Derivative(expr.source, expr.variables + node.variables, node.along, None)
    for part in parts:
        yield from _of_formula(simplified(part), node)
    if expr.func in op.CORNERS and node.moves(gap := op.as_cases(expr).args[0]):
        yield Sign(gap, "!=", corner=True)
    if expr.func is op.power:
        x, k = expr.args
        if node.moves(x) and not whole(k):
            smooth = op.when(-op.off_whole(k), 1, op.Max(k - len(node.variables), 0))
            yield Sign(op.Abs(x) + smooth, "!=", proviso=sympy.S.Zero)


def _edges(expr: Expr, node: Derivative) -> Iterator[Sign]:
    """A root has values on all sides of a point only if its base stays at or above 0."""
    if expr.func is op.when:
        gap, yes, no = expr.args
        yield from _edges(gap, node)
        yield from (_only_where(gap, True, sign) for sign in _edges(yes, node))
        yield from (_only_where(op.times(-1, gap), True, sign) for sign in _edges(no, node))
        return
    for part in (expr.source,) if isinstance(expr, Derivative) else expr.args:
        yield from _edges(part, node)
    if expr.func is op.power:
        x, k = expr.args
        if node.moves(simplified(k)):  # below 0 only a whole k will do, and its neighbours are not
            yield Sign(x, ">=", proviso=_slopes(k, node))
            yield Sign(x, "!=", proviso=sympy.S.Zero)
        if not node.moves(x) or positive(simplified(x), or_zero=True):
            return
        stays = op.plus(op.Abs(x), op.when(op.times(-1, op.off_whole(k)), 1, 0))
        yield Sign(stays, "!=", proviso=_slopes(x, node))


def _of_derivative(node: Derivative) -> Iterator[Sign]:
    yield from _written(node.source, node if node.variables else None)
    if node.variables:
        yield from _edges(node.source, node)
        yield from _of_formula(simplified(node.source), node)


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
