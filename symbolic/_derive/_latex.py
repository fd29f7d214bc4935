"""A derivative as LaTeX, in the paper's notation."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import sympy
from sympy import Expr, Symbol

from .._calculus import PARTIALS, RETAILER, DerivativeSteps, G, derivative_steps
from .._language import Derivative, model_of
from .._model import QUANTITIES
from ._shown import has_normal_tail, has_papers_objective, primed_symbols, symbols_in_formulas

_SYMBOLS = {"S_e": "S_R^e", "NS_R_U": "NS_R^U", "NS_R_L": "NS_R^L", "shortfall": r"\bar F_R"}
_PARTIAL_SIGNS = {None: r"\partial", "budget": r"\partial^{S}", "optimum": r"\partial^{*}"}
_RELATIONS = {">": ">", ">=": r"\geq", "!=": r"\neq"}


def as_latex(derivative: Derivative) -> str:
    """One `aligned` block for a display equation. It needs amsmath."""
    solution = derivative_steps(derivative)
    typeset = partial(expression_latex, solution=solution, primed=primed_symbols(derivative))
    rows = [
        f"{expression_latex(derivative)} &= {typeset(solution.result)}",
        *(f"{typeset(name)} &= {typeset(value)}" for name, value in solution.shown().items()),
        *_legend(derivative),
        *_rows_on_existence(solution, typeset),
    ]
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


def expression_latex(
    expr: sympy.Basic, solution: DerivativeSteps | None = None, primed: Iterable[Symbol] = ()
) -> str:
    """An expression, in which the steps of a `solution` are written as derivatives."""
    names = {x: _symbol_latex(x, solution) for x in {*expr.atoms(Symbol), *QUANTITIES.values()}}
    names |= {x: f"{{{names[x]}}}'" for x in primed if x in names}
    if solution and not expr.is_Symbol:
        names = {x: f"({name})" if x in solution.origins else name for x, name in names.items()}
    # On its own, a derivative would print its whole formula.
    wrapped = sympy.UnevaluatedExpr(expr) if isinstance(expr, Derivative) else expr
    return str(sympy.latex(wrapped, symbol_names=names))


def _symbol_latex(symbol: Symbol, solution: DerivativeSteps | None) -> str:
    if solution and symbol in solution.origins:
        parent, direction = solution.origins[symbol]
        variable = _symbol_latex(direction.variable, solution)
        return f"{_PARTIAL_SIGNS[direction.along]}_{{{variable}}} {_symbol_latex(parent, solution)}"
    if (known := PARTIALS.get(symbol)) and known.suffix:
        suffix = " ".join(r"\mu" if part == "mu" else part for part in known.suffix)
        return f"{known.family}_{{{suffix}}}"
    return _SYMBOLS.get(str(symbol)) or str(sympy.latex(symbol))


def _legend(derivative: Derivative) -> Iterator[str]:
    """Rows that explain the symbols, and name the model and the optimum."""
    solution, model = derivative_steps(derivative), model_of(derivative)
    if has_normal_tail(solution):
        yield r"\Phi(x) &= \textstyle\int_x^\infty \phi"
    partials = map(PARTIALS.get, symbols_in_formulas(solution))
    for stage in sorted({x.stage for x in partials if x and x.suffix}, key=str):
        family = "F" if stage == RETAILER else r"p, h, B = N \lambda T_w"
        by = ", ".join(expression_latex(x) for x in (stage.S, stage.Q, stage.v))
        yield rf"&\text{{subscripts on }} {family} \text{{ are partials by }} {by}"
    if model != "printed":
        yield rf"&\text{{in the {re.sub('[^A-Za-z0-9.]', '-', model)} model}}"
    if derivative.along == "optimum":
        if has_papers_objective(derivative):
            yield rf"{G} &= \log \frac{{-p F_{{\mu}}}}{{q F_{{S}}}} = 0"
        else:
            yield rf"{G} &= \partial^{{S}}_{{S_w}} F_R = 0"


def _rows_on_existence(solution: DerivativeSteps, typeset: Callable[[Expr], str]) -> Iterator[str]:
    """The joins at which it does not exist, and the conditions for having a value."""
    if solution.kinks:
        joins = (f"{expression_latex(a)} = {expression_latex(b)}" for a, b in solution.kinks)
        yield r"&\text{does not exist at } " + r",\ ".join(joins)
    if any(sign.is_summary for sign in solution.domain):
        yield r"&\text{needs a value and a slope for each line in use}"
    for sign in solution.domain:
        if not sign.is_summary:
            yield rf"&\text{{needs }} {typeset(sign.expr)} {_RELATIONS[sign.relation]} 0"
