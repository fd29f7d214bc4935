"""Expressions in the model's names, and the node that stands for a derivative of one."""

from functools import cache
from typing import Any

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._model import NORMAL, Abs
from .._names import INPUTS, MODELS, InputError, brief, one_of

SYMBOLS = m.INPUT_SYMBOLS | m.QUANTITIES
MAX_ORDER = 8
ELEMENTARY = (sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.tanh, sympy.erf, sympy.erfc)
_FUNCTIONS = (*ELEMENTARY, *NORMAL, sympy.Abs, sympy.Min, sympy.Max)
_STRUCTURE = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Piecewise, sympy.Tuple, sympy.And, sympy.Or),
    *(sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, sympy.Rational, Symbol),
)


class Derivation(sympy.AtomicExpr):  # type: ignore[misc]
    """A derivative, as `derive` returns it: a SymPy expression that prints as a person writes.

    `doit()` writes it out in the eight inputs; `export(format)` gives LaTeX, Python or C.
    """

    __slots__ = ("along", "model", "source", "variables")
    is_commutative, is_number, is_real = True, False, True
    source: Expr
    variables: tuple[Symbol, ...]
    along: str | None
    model: str | None

    def __new__(
        cls, source: Expr, variables: tuple[Symbol, ...], along: str | None, model: str | None
    ) -> "Derivation":
        if (order := len(variables) + order_of(source)) > MAX_ORDER:
            raise InputError(f"a derivative's order may be at most {MAX_ORDER}, not {order}")
        self: Derivation = super().__new__(cls)
        self.source, self.variables, self.along, self.model = source, variables, along, model
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.source, self.variables, self.along, self.model

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.source, sympy.Tuple(*self.variables), self.along or "", self.model or ""

    def sort_key(self, order: object = None) -> Any:
        key = f"{self.source} {self.variables} {self.along} {self.model}"
        return self.class_key(), (1, (key,)), sympy.S.One.sort_key(), sympy.S.One

    @property
    def free_symbols(self) -> set[Symbol]:
        return {m.INPUT_SYMBOLS[name] for name in inputs_of(self)}

    def export(self, format: str = "text") -> str:
        """The derivative as "text", "latex", a standalone "python" module or standalone "c"."""
        from .._derive import export

        return export([self], format)

    def doit(self, **hints: Any) -> Expr:
        from .._calculus import worked

        return worked(self).written_out()

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        if self.along is None:
            return Derivation(self.source, (*self.variables, symbol), None, self.model)
        return Derivation(self, (symbol,), None, self.model)

    def _eval_derivative_n_times(self, symbol: Symbol, n: Expr) -> Expr:
        return sympy.Basic._eval_derivative_n_times(self, symbol, n)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr:
        return self.doit().subs(old, new) if old in self.free_symbols else self

    def _sympystr(self, printer: Any) -> str:
        if printer._print_level == 1:
            return self.export("text")
        return f"diff({', '.join(map(printer._print, (self.source, *self.variables)))})"

    def _latex(self, printer: Any) -> str:
        from .._derive import heading_latex

        return self.export("latex") if printer._print_level == 1 else heading_latex(self)

    def _plain_code(self, printer: Any) -> str:
        return f"({printer._print(self.doit())})"

    _pythoncode = _numpycode = _mpmathcode = _jaxcode = _ccode = _plain_code


def order_of(expr: Expr) -> int:
    """The highest order of derivative in an expression."""
    nodes = expr.atoms(Derivation)
    return max((len(node.variables) + order_of(node.source) for node in nodes), default=0)


def _nodes(expr: Expr) -> list[Derivation]:
    return [inner for node in expr.atoms(Derivation) for inner in (node, *_nodes(node.source))]


@cache
def _inputs_of_symbol(symbol: Symbol) -> frozenset[str]:
    value = m.definitions("printed").get(symbol)
    if value is None:
        return frozenset([symbol.name])
    return frozenset().union(*map(_inputs_of_symbol, value.free_symbols))


def inputs_of(expr: Expr) -> tuple[str, ...]:
    """The inputs that an expression depends on, in their usual order."""
    nodes = _nodes(expr)
    if any(node.along for node in nodes):
        return INPUTS
    symbols = expr.atoms(Symbol).union(*(node.source.atoms(Symbol) for node in nodes))
    used = frozenset().union(*map(_inputs_of_symbol, symbols))
    return tuple(name for name in INPUTS if name in used)


def model_of(expr: Expr, model: str | None) -> str:
    """The one model that the caller and the derivatives in `expr` name; by default, printed."""
    models = {node.model for node in _nodes(expr) if node.model}
    if model is not None:
        models.add(one_of("model", model, MODELS))
    if len(models) > 1:
        raise InputError("the expression mixes the printed and the untruncated model; choose one")
    return models.pop() if models else "printed"


def named(expr: Any) -> Expr:
    """A user's text or SymPy expression in the model's names, and checked to hold nothing else."""
    if isinstance(expr, str):
        from ._parse import parse_expression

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
        known = isinstance(node, (*_STRUCTURE, *_FUNCTIONS, Derivation))
        if not known and node not in (sympy.pi, sympy.E, sympy.true):
            allowed = ", ".join(function.__name__ for function in _FUNCTIONS)
            raise InputError(f"cannot use {brief(node)}: use real arithmetic, derive, {allowed}")
    return expr
