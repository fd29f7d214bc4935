"""The public way to ask for a derivative."""

from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from ..._messages import InputError
from .._calculus import worked
from .._language import (
    MAX_ORDER,
    Derivative,
    Free,
    conditions,
    line_followed,
    model_of,
    simplified,
    variable,
    varied,
)
from .._modelling import Model, as_model, bound
from .._names import ModelName
from ._export import export


class Derivation(Derivative):
    """A derivative, as `derive` returns it: a SymPy expression that prints as a person writes.

    `doit()` writes it out in the eight inputs; `export(format)` gives LaTeX or code.
    """

    def _hashable_content(self) -> tuple[object, ...]:
        """Two are equal if they have the same value and domain, however they were written."""
        signs = ((simplified(s.expr), Symbol(s.relation)) for s in conditions(self.source))
        return simplified(self.source), sympy.Tuple(*signs), *super()._hashable_content()[1:]

    def export(self, format: str = "text") -> str:
        """The derivative as "text", "latex", or as standalone code in "python", "c" or "jax"."""
        return export([self], format)

    def doit(self, **hints: Any) -> Expr:
        return worked(self).written_out()

    @property
    def free_symbols(self) -> set[Symbol]:
        return {x.unmarked if isinstance(x, Free) else x for x in super().free_symbols}

    def _eval_derivative(self, by: Symbol) -> Expr:
        symbol = variable(by, as_model(model_of(self))._symbols)
        if self.along is None:
            return Derivation(self.source, (*self.variables, symbol), None, self.model)
        return Derivation(self, (symbol,), None, self.model)

    def _eval_derivative_n_times(self, symbol: Symbol, n: Expr) -> Expr:
        return sympy.Basic._eval_derivative_n_times(self, symbol, n)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr:
        return self.doit().subs(old, new) if old in self.free_symbols else self

    def _sympystr(self, printer: StrPrinter) -> str:
        return self.export("text") if printer._print_level == 1 else super()._sympystr(printer)

    def _latex(self, printer: LatexPrinter) -> str:
        return self.export("latex") if printer._print_level == 1 else super()._latex(printer)

    def _plain_code(self, printer: Printer) -> str:
        return f"({printer._print(self.doit())})"

    _pythoncode = _numpycode = _mpmathcode = _jaxcode = _ccode = _plain_code


def derive(
    expr: Any, *wrt: Any, along: str | None = None, model: Model | str | None = None
) -> Derivation:
    """Differentiate a model quantity, or an expression in them, by each input in `wrt` in turn.

    `expr` is a SymPy expression or text; `wrt` are symbols or names, each with an optional order.
    `along="budget"` holds the budget S = S_w + N S_R in place of S_R. `along="optimum"` follows the
    optimum as "budget" or a parameter moves, or the policy line as S_w moves. `model` is a `Model`
    or a shipped name.

    >>> print(str(derive("T_w", "S_w")).splitlines()[0])
    dT_w/dS_w = -p/(N*lam)
    """
    given = bound(expr, model)
    names, name = given.model._symbols, given.model.name
    along = along if along is None else line_followed(along, names)
    variables: list[Symbol] = []
    for item in (
        x for group in wrt for x in (group if isinstance(group, list | tuple) else [group])
    ):
        if isinstance(item, int):
            if not (variables and 1 <= item <= MAX_ORDER):
                raise InputError(
                    f"an order follows an input, and is from 1 to at most {MAX_ORDER}, not {item}"
                )
            variables += variables[-1:] * (item - 1)
        else:
            variables.append(varied(item, names, along))
    is_named = model is not None or isinstance(name, ModelName)
    return Derivation(given.expr, tuple(variables), along, name if is_named else None)
