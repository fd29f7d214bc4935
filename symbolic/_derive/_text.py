"""A derivative as plain text: its equations, and then the notes that a reader needs."""

from collections.abc import Iterator
from dataclasses import replace
from textwrap import fill

import sympy
from sympy import Expr

from .. import _model as m
from .._calculus import APPENDIX_QUANTITIES, PARTIALS, RETAILER, D, derivative_steps
from .._language import Derivative, model_of, op, sign_as_text, simplified
from .._modelling import Bound, as_model
from .._names import ModelName, paper_of
from ._shown import (
    has_normal_tail,
    has_papers_objective,
    inline,
    primed_symbols,
    symbols_in_formulas,
)

_WIDTH = 100
_ALONG = {"budget": "along the budget line", "optimum": "at the optimum"}
_EQUATION_NUMBERS = {m.T_w: "(A3)", m.h: "(A5)", m.F_R: "(A1)"}


def as_text(derivative: Derivative) -> str:
    solution, primed = derivative_steps(derivative), primed_symbols(derivative)
    lines = _equation(heading(derivative), solution.result.xreplace(primed))
    if definitions := solution.shown():
        lines.append("where")
        for symbol, value in definitions.items():
            equation = _equation(inline(primed.get(symbol, symbol)), value.xreplace(primed))
            lines += [f"  {line}" for line in equation]
    sentences = [*_legend(derivative), *notes(derivative, shows_steps=_has_steps(derivative))]
    return "\n".join(lines + [fill(sentence, _WIDTH) for sentence in sentences])


def heading(derivative: Derivative) -> str:
    """The left side of its equation, such as `d^2F_R/dS_w^2`."""
    source = simplified(derivative.source)
    if not derivative.variables:
        return inline(source)
    function = inline(source) if source.is_Symbol else f"({inline(source)})"
    below = " ".join(f"d{x}{_superscript(count)}" for x, count in derivative.runs)
    fraction = f"d{_superscript(len(derivative.variables))}{function}/{below}"
    return f"{fraction} {_ALONG[derivative.along]}" if derivative.along else fraction


def _superscript(order: int) -> str:
    return f"^{order}" if order > 1 else ""


def _equation(name: str, value: Expr) -> list[str]:
    """One line, and one more for each branch if the value has branches."""
    if isinstance(value, op.when):
        gap, yes, no = value.args
        cases = [(f"if {inline(gap)} >= 0", yes), ("otherwise", no)]
    elif isinstance(value, sympy.Piecewise):
        cases = [
            ("otherwise" if test is sympy.true else f"if {inline(test)}", branch)
            for branch, test in value.args
        ]
    else:
        return [f"{name} = {inline(value)}"]
    return [f"{name} =", *(f"    {test}:  {inline(branch)}" for test, branch in cases)]


def _has_steps(derivative: Derivative) -> bool:
    """Whether the equations use the derivative of a name as a step, shown with a suffix."""
    solution = derivative_steps(derivative)
    return not symbols_in_formulas(solution).isdisjoint(solution.origins)


def _legend(derivative: Derivative) -> Iterator[str]:
    """Sentences that explain the symbols of the equations."""
    solution, primed = derivative_steps(derivative), primed_symbols(derivative)
    used = symbols_in_formulas(solution)
    if cited := [f"{primed.get(x, x)} is {n}" for x, n in _EQUATION_NUMBERS.items() if x in used]:
        yield f"{', '.join(cited)}, in the {paper_of(model_of(derivative))} model."
    if primed:
        yield "A name with a prime is not the one of the model's text."
    if has_normal_tail(solution):
        yield "Phi is the normal's upper tail, 1 - cdf; alpha and beta are (A2) and (A4)."
    partials = [partial for partial in PARTIALS.among(used).values() if partial.suffix]
    if any(partial.stage == RETAILER for partial in partials):
        yield "F_S, F_Q, F_mu, ... are partials of F_R by S_e, Q_R and mu_R."
    if any(partial.stage != RETAILER for partial in partials):
        yield "Suffixes on p, h and B = N*lam*T_w are partials by S_w, Q_w and mu_w."
    differentiated = [parent for step, (parent, _) in solution.origins.items() if step in used]
    if differentiated:
        yield "Any other suffix is a total derivative by that input."
    if D in differentiated:
        yield "D = lam*T_w."


def notes(derivative: Derivative, *, shows_steps: bool = False) -> list[str]:
    """Sentences on what a derivative means and where it exists. They apply to its code too."""
    return [
        *_notes_on_model(derivative),
        *_notes_on_line(derivative, shows_steps),
        *_notes_on_existence(derivative),
    ]


def _notes_on_model(derivative: Derivative) -> Iterator[str]:
    """The defaults of a user's model, and the names that no longer reach its F_R."""
    name = model_of(derivative)
    if not isinstance(name, ModelName):
        return
    model, used = as_model(name), symbols_in_formulas(derivative_steps(derivative))
    for parameter in model._defaults:
        if parameter in used:
            yield f"{parameter} is a parameter, by default {model._lines[str(parameter)].text}."
    yield from Bound(derivative, model).notes


def _notes_on_line(derivative: Derivative, shows_steps: bool) -> Iterator[str]:
    """What it means to go along the budget line or the optimum."""
    if derivative.along and shows_steps:
        yield "S = S_w + N*S_R is the budget; a suffix _b holds it, and _o follows the optimum."
    elif derivative.along:
        yield "S = S_w + N*S_R is the budget."
    if derivative.along == "optimum":
        if has_papers_objective(derivative):
            slope = "G = log(-p*F_mu/(q*F_S))"
        else:
            slope = "G, F_R's slope along the budget line,"
        yield f"This holds on the policy line, where {slope} is 0."


def _notes_on_existence(derivative: Derivative) -> Iterator[str]:
    """The model's joins, the user's corners, and the conditions for having a value."""
    solution, primed = derivative_steps(derivative), primed_symbols(derivative)
    if solution.kinks:
        joins = " or ".join(f"{inline(left)} = {inline(right)}" for left, right in solution.kinks)
        ending = "." if solution.domain else "; the formula there is one-sided."
        yield f"The derivative does not exist at {joins}{ending}"
    elif derivative.variables and _has_printed_joins(derivative):
        yield "The derivative exists at every join of the model."
    if solution.corners:
        edges = " or ".join(f"{inline(gap.xreplace(primed))} = 0" for gap in solution.corners)
        yield f"It need not exist where {edges}; the formula there is one-sided."
    if solution.domain:
        texts = (sign_as_text(replace(x, expr=x.expr.xreplace(primed))) for x in solution.domain)
        needs = " and ".join(dict.fromkeys(texts)).replace("__", "_")
        yield f"The formula has a value only where {needs}."


def _has_printed_joins(derivative: Derivative) -> bool:
    """Whether it uses a formula of the printed model that has branches."""
    used = symbols_in_formulas(derivative_steps(derivative))
    with_branches = {*APPENDIX_QUANTITIES, *PARTIALS.among(used)}
    return model_of(derivative) == "printed" and not used.isdisjoint(with_branches)
