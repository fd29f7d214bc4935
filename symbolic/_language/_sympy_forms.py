"""Convert expressions from and to SymPy's own classes, for users of the library."""

from collections.abc import Callable
from functools import cache, reduce

import sympy
from sympy import Expr, Symbol
from sympy.codegen import cfunctions
from sympy.logic.boolalg import Boolean

from ..._messages import InputError, brief, one_of
from .. import _model as m
from .._model import NORMAL
from .._names import ModelName
from . import _operations as op
from ._expression import SYMBOLS, Derivative
from ._parse import parse_expression
from ._quantity import Quantity
from ._vocabulary import FUNCTIONS, Names

_TO_SYMPY = {
    ours: getattr(sympy, ours.__name__, None) or getattr(cfunctions, ours.__name__)
    for ours in (*op.ELEMENTARY, *op.CORNERS, op.sech)
} | {op.power: sympy.Pow}
_FROM_SYMPY = {theirs: ours for ours, theirs in _TO_SYMPY.items()}
_FROM_SYMPY |= {sympy.Add: op.plus, sympy.Mul: op.times} | {f: f for f in NORMAL}


def read_expression(
    expr: str | float | Expr, names: Names = SYMBOLS, model: ModelName | None = None
) -> Expr:
    """Read a user's text or SymPy expression in a model's names, without simplifying it.

    A derivative along the optimum that has no model of its own follows the optimum of `model`.
    """
    if isinstance(expr, str):
        return parse_expression(expr, names, model)
    is_number = isinstance(expr, int | float) and not isinstance(expr, bool)
    if not (is_number or isinstance(expr, Expr)):
        raise InputError(f"expected a SymPy expression or text such as 'F_R', not {brief(expr)}")
    try:
        given = sympy.S(expr)
        given = _redefined_quantities(names).get(given, given)
        return _in_names(_from_sympy(given), names, model)
    except RecursionError:
        raise InputError("the expression is nested too deeply") from None


@cache
def _main_quantities() -> dict[Expr, Symbol]:
    """The symbols for the written-out F_R, T_w and h, which are recognised wherever they stand."""
    return {m.expressions("printed")[name]: name for name in (m.F_R, m.T_w, m.h)}


def _redefined_quantities(names: Names) -> dict[Expr, Symbol]:
    """The symbols for the other written-out quantities that a model redefines.

    These are recognised only as a whole expression.
    """
    others = (m.p, m.mu_R, m.NS_R_U, m.NS_R_L, m.S_c)
    return {m.expressions("printed")[x]: x for x in others if names.get(x.name) != x}


def _in_names(expr: Expr, names: Names, model: ModelName | None) -> Expr:
    """Replace each symbol by what its name means in the model."""
    if isinstance(expr, Derivative):
        if expr.model or names is SYMBOLS:  # Its source is already in the right names.
            return expr
        source = _in_names(expr.source, names, model)
        model_followed = model if expr.along else None
        if source == expr.source and model_followed is None:
            return expr
        return Derivative(source, expr.variables, expr.along, model_followed)
    if isinstance(expr, Symbol) and not isinstance(expr, Quantity):
        return names[one_of("name", str(expr), names)]
    return expr.func(*(_in_names(part, names, model) for part in expr.args)) if expr.args else expr


def _from_sympy(expr: Expr) -> Expr:
    """The same expression in inert operations."""
    if expr in _main_quantities():
        return _main_quantities()[expr]
    if isinstance(expr, Symbol):
        return expr
    if expr.is_Rational or expr.is_Float:
        return sympy.Rational(expr)
    if expr == sympy.E:
        return op.exp(1)
    if expr == sympy.pi or isinstance(expr, Derivative | op.Inert):
        return expr
    if isinstance(expr, sympy.Piecewise):
        rest = op.power(0, -1)  # Where no condition holds, there is no value.
        for value, condition in reversed(expr.args):
            rest = _choice(condition, _from_sympy(value), rest)
        return rest
    if expr.func not in _FROM_SYMPY:
        allowed = ", ".join(FUNCTIONS)
        raise InputError(f"cannot use {brief(expr)}: use real arithmetic, derive, {allowed}")
    kind, args = _FROM_SYMPY[expr.func], map(_from_sympy, expr.args)
    return reduce(kind, args) if kind in (op.Min, op.Max) else kind(*args)


def _choice(condition: Boolean, yes: Expr, no: Expr) -> Expr:
    """`yes` where one of SymPy's conditions holds, and `no` elsewhere."""
    if condition in (sympy.true, sympy.false):
        return yes if condition else no
    if isinstance(condition, sympy.And):
        for part in reversed(condition.args):
            yes = _choice(part, yes, no)
        return yes
    if isinstance(condition, sympy.Or):
        for part in reversed(condition.args):
            no = _choice(part, yes, no)
        return no
    if isinstance(condition, sympy.Not):
        return _choice(condition.args[0], no, yes)
    if isinstance(condition, sympy.ITE):  # SymPy makes this of a Piecewise in a condition.
        test, *sides = condition.args
        return _choice(test, *(_choice(side, yes, no) for side in sides))
    if not isinstance(condition, sympy.Rel):
        raise InputError(f"cannot use {brief(condition)}: compare numbers, with And and Or")
    left, right = _from_sympy(condition.lhs), _from_sympy(condition.rhs)
    return op.compared(left, condition.rel_op, right, yes, no)


def in_sympy(expr: Expr) -> Expr:
    """A simplified expression in SymPy's own classes. SymPy is kept from comparing anything."""

    @cache
    def convert(part: Expr) -> Expr:
        if not part.has(op.Inert):
            return part
        if isinstance(part, sympy.Piecewise):  # It is the paper's, so its tests need no change.
            return sympy.Piecewise(*((convert(x), test) for x, test in part.args), evaluate=False)
        if isinstance(part, op.when):
            return _as_piecewise(part, convert)
        args = list(map(convert, part.args))
        if part.func is op.off_whole:
            return abs(args[0] - sympy.floor(args[0] + sympy.S.Half))
        if part.func in op.CORNERS:
            return _TO_SYMPY[part.func](*args, evaluate=False)
        return _TO_SYMPY.get(part.func, part.func)(*args)

    return convert(expr)


def _as_piecewise(choice: Expr, convert: Callable[[Expr], Expr]) -> Expr:
    """A choice as SymPy's. If its gap is `first_nonzero`, each of those is tested in turn."""
    gap, yes, no = choice.args
    *earlier_gaps, last_gap = map(convert, gap.args if gap.func is op.first_nonzero else [gap])
    pieces = []
    for x in earlier_gaps:
        pieces.append((convert(yes), sympy.Gt(x, 0, evaluate=False)))
        pieces.append((convert(no), sympy.Lt(x, 0, evaluate=False)))
    if last_gap is sympy.nan:
        pieces.append((sympy.nan, True))
    else:
        pieces.append((convert(yes), sympy.Ge(last_gap, 0, evaluate=False)))
        pieces.append((convert(no), True))
    return sympy.Piecewise(*pieces, evaluate=False)
