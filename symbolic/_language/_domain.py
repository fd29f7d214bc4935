"""Where an expression has a value: the one meaning that every use of it shares."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Expr

from ..._messages import brief
from . import _operations as op
from ._expression import Derivative, Sign
from ._pieces import (
    by_cases,
    cases_of,
    chosen,
    has_corners,
    if_held,
    in_pieces,
    is_corner,
    split,
    sure_jump,
    with_clamps_showing,
)
from ._quantity import Quantity, once_for_each
from ._simplify import positive, simplified, whole

_MOST_GUARDED = 6  # conditions of a model's names that a branch repeats one by one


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
    guarded = op.when(gap, *((sign.expr, 1) if side else (1, sign.expr)))
    return replace(sign, expr=guarded, unguarded=sign.unguarded or sign)


def _distinct(signs: Iterable[Sign]) -> tuple[Sign, ...]:
    """Each that may fail, once. What is required everywhere need not be required on a branch."""
    every = dict.fromkeys(signs)
    found = dict.fromkeys(x.unguarded if x.unguarded and x.unguarded in every else x for x in every)
    return tuple(filter(_may_fail, found))


@lru_cache(maxsize=4096)
def _may_fail(sign: Sign) -> bool:
    return not plainly_met(simplified(sign.expr), sign.relation)


def if_met(sign: Sign, yes: Expr, no: Expr) -> Expr:
    if sign.relation == ">=":
        return op.when(sign.expr, yes, no)
    return op.when(op.times(-1, op.Abs(sign.expr) if sign.relation == "!=" else sign.expr), no, yes)


def _few(signs: Iterable[Sign]) -> tuple[Sign, ...]:
    """For a branch. A long list becomes names that are 1 where all hold, and −1 elsewhere.

    Otherwise branches on line after line would multiply the conditions without end.
    """
    listed = _distinct(signs)
    if len(listed) <= _MOST_GUARDED or not any(sign.expr.has(Quantity) for sign in listed):
        return listed
    kinds = {
        "has_a_value": Sign(sympy.S.One, ">="),
        "has_a_formula": Sign(sympy.S.One, ">=", proviso=sympy.S.Zero),
        "is_off_corners": Sign(sympy.S.One, ">=", corner=True),
    }
    for sign in listed:
        kind = "has_a_value" if sign.proviso == 1 else "has_a_formula"
        kind = "is_off_corners" if sign.corner else kind
        holds = op.when(kinds[kind].expr, if_met(sign, sympy.S.One, sympy.S.NegativeOne), -1)
        kinds[kind] = replace(kinds[kind], expr=Quantity(kind, holds), is_summary=True)
    return _distinct(kinds.values())


@once_for_each
def _of_name(
    quantity: Quantity, required: Callable[..., Iterator[Sign]], *node: Derivative
) -> tuple[Sign, ...]:
    formula = simplified(quantity.formula) if required is _of_formula else quantity.formula
    return _distinct(required(formula, *node))


def _off_zero(gap: Expr, side: bool, sign: Sign) -> Sign:
    """The same requirement, made only where the gap is strictly on one side of 0."""
    return _only_where(op.times(-1, gap) if side else gap, False, sign)


def _at_zero(gap: Expr, sign: Sign) -> Sign:
    return _only_where(op.times(-1, op.Abs(gap)), True, sign)


def _written(expr: Expr) -> Iterator[Sign]:
    """Innermost first."""
    if isinstance(expr, Derivative):
        yield from _of_derivative(expr)
    elif isinstance(expr, Quantity):
        yield from _of_name(expr, _written)
    elif isinstance(expr, op.when):
        gap, yes, no = expr.args
        yield from _written(gap)
        for side, branch in ((True, yes), (False, no)):
            yield from (_only_where(gap, side, sign) for sign in _few(_written(branch)))
    else:
        for part in expr.args:
            yield from _written(part)
        if expr.func in (op.power, sympy.Pow):
            yield _of_power(*expr.args)
        elif expr.func in (op.log, op.log1p):
            yield Sign(op.plus(int(expr.func is op.log1p), expr.args[0]), ">")


def _motion(node: Derivative) -> Derivative:
    """All that the conditions of a name need to know of a derivative."""
    return Derivative(sympy.S.Zero, node.variables, node.along, None)


def _slopes(expr: Expr, node: Derivative) -> Expr:
    """Not zero where `expr` surely changes sign nearby, along one of the node's variables."""
    if has_corners(expr):
        return sympy.S.Zero
    by = dict.fromkeys(node.variables)
    return op.plus(*(op.Abs(Derivative(expr, (x,), node.along, None)) for x in by))


def _of_corner(corner: Expr, node: Derivative) -> Iterator[Sign]:
    """Only the branch that applies asks anything; on an edge, either may be the one that does.

    Under abs, min and max every name has a value, so its own corners need no guard.
    """
    gap, yes, no = cases_of(corner)
    is_two_sided = node.moves(gap) and not isinstance(corner, chosen)
    names = sympy.ordered(corner.atoms(Quantity) if corner.func in op.CORNERS else ())
    anywhere = dict.fromkeys(x for name in names for x in _of_formula(name, node) if x.corner)
    yield from anywhere

    def of_branch(branch: Expr) -> tuple[Sign, ...]:
        return _few(sign for sign in _of_formula(branch, node) if sign not in anywhere)

    if is_two_sided:
        yield from (_at_zero(gap, sign) for sign in of_branch(gap))
    if is_two_sided and corner.func is op.when:
        unsure = (replace(x, proviso=sympy.S.Zero, unguarded=None) for x in _written(no))
        yield from (_at_zero(gap, sign) for sign in _few(unsure))
    yield from (_only_where(gap, True, sign) for sign in of_branch(yes))
    for sign in of_branch(no):
        yield _only_where(-gap, True, sign) if is_two_sided else _only_where(gap, False, sign)
    if node.moves(gap):
        yield Sign(gap, "!=", corner=True)


def _of_formula(expr: Expr, node: Derivative) -> Iterator[Sign]:
    """Where the chain rule is sure to hold: off corners, and powers' singular points."""
    if isinstance(expr, Quantity):
        yield from _of_name(expr, _of_formula, _motion(node))
        return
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
    if is_safe(plain):
        return sympy.S.One
    shown = with_clamps_showing(plain) if has_corners(plain) else plain
    is_freed = shown != plain and any(map(is_safe, split(shown, node)[1]))
    return by_cases(shown if is_freed else plain, node, size, join)


def _edges(expr: Expr, node: Derivative) -> Iterator[Sign]:
    """A root has values on all sides of a point only if its base stays at or above 0."""
    if isinstance(expr, Quantity):
        yield from _of_name(expr, _edges, _motion(node))
        return
    if isinstance(expr, op.when):
        gap, yes, no = expr.args
        yield from _edges(gap, node)
        # On the choice's edge a branch need not have values on the far side.
        within = _off_zero if node.moves(simplified(gap)) else _only_where
        for side, branch in ((True, yes), (False, no)):
            yield from (within(gap, side, sign) for sign in _few(_edges(branch, node)))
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
    for sign in node.stated:
        yield from (*_written(sign.expr), sign)
    if node.along == "optimum":
        yield from _written(node.objective)
    yield from _written(node.source)
    if node.variables:
        yield from _edges(node.source, node)
        if jump := sure_jump(node):
            yield Sign(jump[0] - jump[1], "!=")
        yield from _of_formula(in_pieces(node), node)


def plainly_met(expr: Expr, relation: str) -> bool:
    """Whether a simplified expression has that sign by its form alone."""
    if relation == "==":
        return bool(expr == 0)
    return positive(expr, or_zero=relation == ">=") or (relation == "!=" and positive(-expr))


@lru_cache(maxsize=256)
def conditions(expr: Expr) -> tuple[Sign, ...]:
    """What must hold for `expr` to have a value. Each has a value where those before it hold."""
    return _distinct(_written(expr))


def spelled(sign: Sign) -> str:
    """Such as `S_w > 0`."""
    if sign.stated or sign.is_summary:
        return sign.stated or f"each line in use has a {'value' if sign.proviso == 1 else 'slope'}"
    expr = simplified(sign.expr)
    if sign.relation == "!=" and expr.func is op.Abs:
        (expr,) = expr.args
    return f"{str(sympy.Tuple(expr))[1:-2]} {sign.relation} 0"


def lacking(sign: Sign) -> str:
    """What to say of a point at which a condition fails."""
    if sign.stated:
        return f"the model does not apply at this point: it needs {sign.stated}"
    what = "no real value" if sign.proviso == 1 else "no derivative that can be found"
    if sign.is_summary:
        return f"a line of the model has {what} at this point"
    return f"the expression has {what} at this point: it needs {brief(spelled(sign))[1:-1]}"
