"""To and from SymPy's own classes, for users of the library."""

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
from ._parse import FUNCTIONS, Names, parse_expression
from ._quantity import Quantity

_SYMPYS = {
    ours: getattr(sympy, ours.__name__, None) or getattr(cfunctions, ours.__name__)
    for ours in (*op.ELEMENTARY, *op.CORNERS, op.sech)
}
_OURS = {sympy.Add: op.plus, sympy.Mul: op.times, sympy.Pow: op.power}
_OURS |= {theirs: ours for ours, theirs in _SYMPYS.items()} | {f: f for f in NORMAL}


def named(expr: str | float | Expr, names: Names = SYMBOLS, model: ModelName | None = None) -> Expr:
    """A user's text or SymPy expression in the model's names, in the form in which it arrives.

    A derivative along the optimum then follows that of `model`, if it had none.
    """
    if isinstance(expr, str):
        return parse_expression(expr, names, model)
    number = isinstance(expr, int | float) and not isinstance(expr, bool)
    if not (number or isinstance(expr, Expr)):
        raise InputError(f"expected a SymPy expression or text such as 'F_R', not {brief(expr)}")
    try:
        return _renamed(_read(_changed(names).get(sympy.S(expr), sympy.S(expr))), names, model)
    except RecursionError:
        raise InputError("the expression is nested too deeply") from None


@cache
def _printed() -> dict[Expr, Symbol]:
    return {m.expressions("printed")[name]: name for name in (m.F_R, m.T_w, m.h)}


def _changed(names: Names) -> dict[Expr, Symbol]:
    """The quantities that `fillrate.symbolic` gives written out, where a model has its own."""
    exported = (m.p, m.mu_R, m.NS_R_U, m.NS_R_L, m.S_c)
    return {m.expressions("printed")[x]: x for x in exported if names.get(x.name) != x}


def _renamed(expr: Expr, names: Names, model: ModelName | None) -> Expr:
    """Each symbol as the model means it. A derivative that has a model has been through this."""
    if isinstance(expr, Derivative):
        if expr.model or names is SYMBOLS:
            return expr
        source, own = _renamed(expr.source, names, model), model if expr.along else None
        is_same = source == expr.source and own is None
        return expr if is_same else Derivative(source, expr.variables, expr.along, own)
    if isinstance(expr, Symbol) and not isinstance(expr, Quantity):
        return names[one_of("name", str(expr), names)]
    return expr.func(*(_renamed(part, names, model) for part in expr.args)) if expr.args else expr


def _read(expr: Expr) -> Expr:
    if expr in _printed():
        return _printed()[expr]
    if isinstance(expr, Symbol):
        return expr
    if expr.is_Rational or expr.is_Float:
        return sympy.Rational(expr)
    if expr == sympy.E:
        return op.exp(1)
    if expr == sympy.pi or isinstance(expr, Derivative | op.Inert):
        return expr
    if isinstance(expr, sympy.Piecewise):
        rest = op.power(0, -1)  # where no condition holds there is no value
        for value, condition in reversed(expr.args):
            rest = _choice(condition, _read(value), rest)
        return rest
    if expr.func not in _OURS:
        allowed = ", ".join(FUNCTIONS)
        raise InputError(f"cannot use {brief(expr)}: use real arithmetic, derive, {allowed}")
    kind, args = _OURS[expr.func], map(_read, expr.args)
    return reduce(kind, args) if kind in (op.Min, op.Max) else kind(*args)


def _choice(condition: Boolean, yes: Expr, no: Expr) -> Expr:
    if condition in (sympy.true, sympy.false):
        return yes if condition else no
    if isinstance(condition, sympy.And):
        return reduce(lambda inner, part: _choice(part, inner, no), condition.args[::-1], yes)
    if isinstance(condition, sympy.Or):
        return reduce(lambda inner, part: _choice(part, yes, inner), condition.args[::-1], no)
    if isinstance(condition, sympy.Not):
        return _choice(condition.args[0], no, yes)
    if isinstance(condition, sympy.ITE):  # what SymPy makes of a Piecewise in a condition
        test, *sides = condition.args
        return _choice(test, *(_choice(side, yes, no) for side in sides))
    if not isinstance(condition, sympy.Rel):
        raise InputError(f"cannot use {brief(condition)}: compare numbers, with And and Or")
    return op.compared(_read(condition.lhs), condition.rel_op, _read(condition.rhs), yes, no)


def in_sympy(expr: Expr) -> Expr:
    """A simplified expression in SymPy's own classes. Nothing is compared on the way."""

    @cache
    def visit(e: Expr) -> Expr:
        if not e.has(op.Inert):
            return e
        if isinstance(e, sympy.Piecewise):  # the model's own, whose conditions need no change
            return sympy.Piecewise(*((visit(x), test) for x, test in e.args), evaluate=False)
        if isinstance(e, op.when):
            gap, yes, no = e.args
            *ties, last = map(visit, gap.args if gap.func is op.first_nonzero else [gap])
            tests = [
                (x, test, tie) for tie in ties for x, test in ((yes, sympy.Gt), (no, sympy.Lt))
            ]
            if last is sympy.nan:
                no = last
            else:
                tests.append((yes, sympy.Ge, last))
            pieces = ((visit(x), test(gap, 0, evaluate=False)) for x, test, gap in tests)
            return sympy.Piecewise(*pieces, (visit(no), True), evaluate=False)
        args = list(map(visit, e.args))
        if e.func is op.off_whole:
            return abs(args[0] - sympy.floor(args[0] + sympy.S.Half))
        if e.func in op.CORNERS:
            return _SYMPYS[e.func](*args, evaluate=False)
        return {**_SYMPYS, op.power: sympy.Pow}.get(e.func, e.func)(*args)

    return visit(expr)
