"""A user's text or SymPy expression, as an expression in the model's names."""

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._model import NORMAL, Abs
from .._names import InputError, brief, one_of
from ._expression import ELEMENTARY, SYMBOLS, Derivative
from ._parse import parse_expression

_FUNCTIONS = (*ELEMENTARY, *NORMAL, sympy.Abs, sympy.Min, sympy.Max)
_STRUCTURE = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Piecewise, sympy.Tuple, sympy.And, sympy.Or),
    *(sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, sympy.Rational, Symbol),
)


def named(expr: str | float | Expr) -> Expr:
    """A user's text or SymPy expression in the model's names, and checked to hold nothing else."""
    if isinstance(expr, str):
        return parse_expression(expr)
    if isinstance(expr, int | float) and not isinstance(expr, bool):
        expr = sympy.Number(expr)
    if not isinstance(expr, Expr):
        raise InputError(f"expected a SymPy expression or text such as 'F_R', not {brief(expr)}")
    printed = m.expressions("printed")
    expr = expr.xreplace({printed[name]: name for name in (m.F_R, m.T_w, m.h)})
    swaps = {s: SYMBOLS[one_of("name", s.name, SYMBOLS)] for s in expr.atoms(Symbol)}
    expr = expr.xreplace(swaps | {x: sympy.Rational(x) for x in expr.atoms(sympy.Float)})
    expr = expr.replace(lambda e: e.func is sympy.Abs, lambda e: Abs(*e.args))
    for node in sympy.preorder_traversal(expr):
        known = isinstance(node, (*_STRUCTURE, *_FUNCTIONS, Derivative))
        if not known and node not in (sympy.pi, sympy.E, sympy.true):
            allowed = ", ".join(function.__name__ for function in _FUNCTIONS)
            raise InputError(f"cannot use {brief(node)}: use real arithmetic, derive, {allowed}")
    return expr
