"""The conditions under which an expression has a value. Every use of the expression shares them.

There are three kinds. Each operation needs its arguments in its domain (`_for_value`). A
derivative also needs the function to have values around the point (`_for_values_nearby`), and our
formula for it needs the chain rule to hold there (`_for_chain_rule`).
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Expr

from . import _operations as op
from ._corners import by_cases, cases_of, chosen, has_corners, is_corner, pieces_of
from ._expression import Derivative
from ._logic import MET, by_sign, distinct, if_whole, nonzero_if_any, only_where, summarised
from ._pieces import if_held_at_zero, in_pieces, sure_jump, with_clamps_inlined
from ._quantity import Quantity, cached_per_name
from ._sign import Sign
from ._simplify import is_plainly_positive, is_whole, simplified

_ZERO = sympy.S.Zero


@lru_cache(maxsize=256)
def conditions(expr: Expr) -> tuple[Sign, ...]:
    """What must hold for `expr` to have a value. Each has a value where those before it hold."""
    return distinct(_for_value(expr))


def _for_value(expr: Expr) -> Iterator[Sign]:
    """The conditions of each operation in an expression as it was written, innermost first."""
    if isinstance(expr, Derivative):
        yield from _for_derivative(expr)
    elif isinstance(expr, Quantity):
        yield from _for_value_of_name(expr)
    elif isinstance(expr, op.when):
        gap, yes, no = expr.args
        yield from _for_value(gap)
        yield from only_where(gap, ">=", summarised(_for_value(yes)))
        yield from only_where(gap, "<", summarised(_for_value(no)))
    else:
        for part in expr.args:
            yield from _for_value(part)
        if expr.func in (op.power, sympy.Pow):
            yield _for_power(*expr.args)
        elif expr.func in (op.log, op.log1p):
            offset = 1 if expr.func is op.log1p else 0
            yield Sign(op.plus(offset, expr.args[0]), ">")


@cached_per_name
def _for_value_of_name(name: Quantity) -> tuple[Sign, ...]:
    return distinct(_for_value(name.formula))


def _for_power(x: Expr, k: Expr) -> Sign:
    """xᵏ with a whole k needs only not to divide by 0. Any other needs x > 0, or x = 0 < k."""
    exponent = simplified(k)
    if exponent.is_Integer and exponent < 0:
        return Sign(x, "!=")
    if is_whole(exponent):
        return Sign(op.Max(op.Abs(x), exponent + 1), "!=")  # This is 0 only if x = 0 and k ≤ −1.
    if exponent.is_Rational:
        return Sign(x, ">=" if exponent > 0 else ">")
    negative_unless_whole = op.times(-1, op.off_whole(k))
    return Sign(by_sign(x, positive=MET, zero=k, negative=negative_unless_whole), ">=")


def _for_derivative(derivative: Derivative) -> Iterator[Sign]:
    """The conditions that its model states, those of its source, and then its own."""
    for sign in derivative.stated:
        yield from (*_for_value(sign.expr), sign)
    if derivative.along == "optimum":
        yield from _for_value(derivative.objective)
    yield from _for_value(derivative.source)
    if derivative.variables:
        yield from _for_values_nearby(derivative.source, derivative)
        if jump := sure_jump(derivative):
            variable, place = jump
            yield Sign(variable - place, "!=")
        yield from _for_chain_rule(in_pieces(derivative), derivative)


def _for_values_nearby(expr: Expr, derivative: Derivative) -> Iterator[Sign]:
    """The conditions for `expr` to have values on both sides of the point, along each variable."""
    if isinstance(expr, Quantity):
        yield from _for_values_nearby_of_name(expr, _without_source(derivative))
    elif isinstance(expr, op.when):
        gap, yes, no = expr.args
        yield from _for_values_nearby(gap, derivative)
        # On an edge that is crossed, the branch need not have values on the far side.
        inside = ">" if derivative.moves(simplified(gap)) else ">="
        yield from only_where(gap, inside, summarised(_for_values_nearby(yes, derivative)))
        yield from only_where(gap, "<", summarised(_for_values_nearby(no, derivative)))
    else:
        for part in (expr.source,) if isinstance(expr, Derivative) else expr.args:
            yield from _for_values_nearby(part, derivative)
        if expr.func is op.power:
            yield from _for_power_nearby(expr, derivative)


@cached_per_name
def _for_values_nearby_of_name(name: Quantity, derivative: Derivative) -> tuple[Sign, ...]:
    return distinct(_for_values_nearby(name.formula, derivative))


def _for_power_nearby(power: Expr, derivative: Derivative) -> Iterator[Sign]:
    """Unless its exponent stays whole, a power needs a base that stays at or above 0."""
    x, k = power.args

    def is_constant(piece: Expr) -> bool:
        return not derivative.moves(piece)

    def cannot_cross_zero(piece: Expr) -> bool:
        return is_constant(piece) or is_plainly_positive(piece, or_zero=True)

    if derivative.moves(simplified(k)):
        # A negative base needs a whole exponent, and the numbers next to a whole one are not.
        yield Sign(x, ">=", proviso=_nonzero_if_sloping(k, derivative))
        yield Sign(nonzero_if_any(op.Abs(x), op.Abs(k)), "!=", proviso=_ZERO)
        yield Sign(_nonzero_if_safe(x, derivative, is_constant), "!=", proviso=_ZERO)
    if derivative.moves(x) and not is_whole(simplified(k)):
        safe_base = _nonzero_if_safe(x, derivative, cannot_cross_zero)
        safe_or_whole = nonzero_if_any(safe_base, if_whole(k, MET, _ZERO))
        yield Sign(safe_or_whole, "!=", proviso=_nonzero_if_sloping(x, derivative))


def _nonzero_if_sloping(expr: Expr, derivative: Derivative) -> Expr:
    """Nonzero where `expr` surely rises on one side and falls on the other, along a variable."""
    if has_corners(expr):
        return _ZERO
    variables = dict.fromkeys(derivative.variables)
    slopes = (Derivative(expr, (x,), derivative.along, None) for x in variables)
    return nonzero_if_any(*map(op.Abs, slopes))


def _nonzero_if_safe(base: Expr, derivative: Derivative, is_safe: Callable[[Expr], bool]) -> Expr:
    """Nonzero where a power's base is not 0, is held at 0, or is on a piece that `is_safe`.

    On the edge between two pieces, that must be true of both.
    """

    def on_piece(piece: Expr) -> Expr:
        return MET if is_safe(piece) else if_held_at_zero(piece, derivative, MET, op.Abs(piece))

    def join(gap: Expr, yes: Expr, no: Expr) -> Expr:
        return by_sign(gap, positive=yes, zero=op.Min(yes, no), negative=no)

    base = simplified(base)
    if is_safe(base):
        return MET
    inlined = with_clamps_inlined(base) if has_corners(base) else base
    if inlined != base and any(map(is_safe, pieces_of(inlined, derivative))):
        base = inlined
    return by_cases(base, derivative, on_piece, join)


def _for_chain_rule(expr: Expr, derivative: Derivative) -> Iterator[Sign]:
    """The chain rule is sure to hold away from corners and from the singular points of powers."""
    if isinstance(expr, Quantity):
        yield from _for_chain_rule_of_name(expr, _without_source(derivative))
    elif is_corner(expr):
        yield from _for_chain_rule_at_corner(expr, derivative)
    elif isinstance(expr, Derivative):
        variables = expr.variables + derivative.variables
        combined = Derivative(expr.source, variables, derivative.along, None)
        yield from _for_chain_rule(simplified(expr.source), combined)
    else:
        for part in expr.args:
            yield from _for_chain_rule(simplified(part), derivative)
        if expr.func is op.power:
            yield from _for_chain_rule_at_power(expr, derivative)


@cached_per_name
def _for_chain_rule_of_name(name: Quantity, derivative: Derivative) -> tuple[Sign, ...]:
    return distinct(_for_chain_rule(simplified(name.formula), derivative))


def _for_chain_rule_at_power(power: Expr, derivative: Derivative) -> Iterator[Sign]:
    """At x = 0, the derivative of xᵏ needs a k that is whole, or is above the order."""
    x, k = power.args
    if derivative.moves(x) and not is_whole(k):
        smooth_at_zero = if_whole(k, MET, op.Max(k - len(derivative.variables), 0))
        yield Sign(nonzero_if_any(op.Abs(x), smooth_at_zero), "!=", proviso=_ZERO)


def _for_chain_rule_at_corner(corner: Expr, derivative: Derivative) -> Iterator[Sign]:
    """Only the branch that applies has conditions. On an edge, either may be the one that does."""
    gap, yes, no = cases_of(corner)
    unguarded = _corners_of_names(corner, derivative)
    yield from unguarded

    def of_part(part: Expr) -> tuple[Sign, ...]:
        return summarised(x for x in _for_chain_rule(part, derivative) if x not in unguarded)

    is_edge_two_sided = derivative.moves(gap) and not isinstance(corner, chosen)
    if is_edge_two_sided:
        yield from only_where(gap, "==", of_part(gap))
    if is_edge_two_sided and corner.func is op.when:
        # The function takes `yes` on the edge, but the formula may need a value of `no` there.
        for_formula = (replace(x, proviso=_ZERO, unguarded=None) for x in _for_value(no))
        yield from only_where(gap, "==", summarised(for_formula))
    yield from only_where(gap, ">=", of_part(yes))
    if is_edge_two_sided:
        yield from only_where(-gap, ">=", of_part(no))
    else:
        yield from only_where(gap, "<", of_part(no))
    if derivative.moves(gap):
        yield Sign(gap, "!=", corner=True)


def _corners_of_names(corner: Expr, derivative: Derivative) -> Collection[Sign]:
    """The corners of the names under abs, min or max. Those have values on both branches."""
    if corner.func not in op.CORNERS:
        return ()
    names = sympy.ordered(corner.atoms(Quantity))
    return dict.fromkeys(x for name in names for x in _for_chain_rule(name, derivative) if x.corner)


def _without_source(derivative: Derivative) -> Derivative:
    """Only how a derivative moves, so that others that move alike share a name's conditions."""
    return Derivative(_ZERO, derivative.variables, derivative.along, None)
