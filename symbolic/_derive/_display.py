"""A worked derivative as plain text and as LaTeX."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from textwrap import fill

import sympy
from sympy import Expr, Symbol

from .._calculus import PAPERS, PARTIALS, RETAILER, D, G, Worked, worked
from .._language import Derivative, Marked, model_of, op, simplified, spelled
from .._model import QUANTITIES, Phi, alpha, beta
from .._modelling import Bound, as_model
from .._names import ModelName, paper_of

_LATEX = {"S_e": "S_R^e", "NS_R_U": "NS_R^U", "NS_R_L": "NS_R^L"}
_LATEX |= {"shortfall": r"\bar F_R"}
_ALONG = {"budget": "along the budget line", "optimum": "at the optimum"}


def inline(expr: sympy.Basic) -> str:
    """On one line. Inside a tuple, a derivative prints as `diff(...)` and not worked out."""
    return str(sympy.sstr(sympy.Tuple(expr)))[1:-2].replace("__", "_")


def heading(derivation: Derivative) -> str:
    """Such as `d^2F_R/dS_w^2`."""
    source, order = inline(plain := simplified(derivation.source)), len(derivation.variables)
    if not order:
        return source
    below = " ".join(f"d{x}" + (f"^{count}" if count > 1 else "") for x, count in derivation.runs)
    above = "d" + (f"^{order}" if order > 1 else "")
    above += source if plain.is_Symbol else f"({source})"
    return f"{above}/{below}" + (f" {_ALONG[derivation.along]}" if derivation.along else "")


def _equation(name: str, value: Expr, indent: str) -> list[str]:
    if isinstance(value, op.when):
        gap, yes, no = map(inline, value.args)
        return [
            f"{indent}{name} =",
            f"{indent}    if {gap} >= 0:  {yes}",
            f"{indent}    otherwise:  {no}",
        ]
    if not isinstance(value, sympy.Piecewise):
        return [f"{indent}{name} = {inline(value)}"]
    lines = [f"{indent}{name} ="]
    for piece, condition in value.args:
        when = "otherwise" if condition is sympy.true else f"if {inline(condition)}"
        lines.append(f"{indent}    {when}:  {inline(piece)}")
    return lines


def _symbols(work: Worked) -> set[Symbol]:
    """All that a reader sees."""
    shown = work.shown()
    needs = (sign.expr for sign in work.domain if not sign.is_summary)
    exprs = (work.result, *shown, *shown.values(), *work.corners, *needs)
    return set().union(*(expr.free_symbols for expr in exprs))


def _primed(derivation: Derivative) -> dict[Symbol, Symbol]:
    """A symbol gets a prime where the model gives its name another meaning."""
    meanings, primed = as_model(model_of(derivation))._symbols, {}
    work, taken = worked(derivation), set[str]()
    for symbol in sorted(_symbols(work), key=lambda x: (x in work.origins, x.name)):
        is_own = isinstance(symbol, Marked) and symbol not in work.origins
        name = inline(symbol)
        while name in taken or (not is_own and meanings.get(name, symbol) != symbol):
            name += "'"
        taken.add(name)
        if name != inline(symbol):
            primed[symbol] = Symbol(name, real=True)
    return primed


def _listed(exprs: Iterable[Expr], primed: dict[Symbol, Symbol]) -> list[str]:
    return [inline(expr.xreplace(primed)) for expr in exprs]


def _of_the_model(derivation: Derivative, used: set[Symbol]) -> list[str]:
    """What is true only of a user's model."""
    if not isinstance(name := model_of(derivation), ModelName):
        return []
    model = as_model(name)
    defaults = [
        f"{x} is a parameter, by default {model._lines[str(x)].text}."
        for x in model._defaults
        if x in used
    ]
    return [*defaults, *Bound(derivation, model).notes]


def notes(derivation: Derivative, *, legend: bool = True) -> list[str]:
    """What a reader must know besides the formula, as sentences."""
    work, model, primed = worked(derivation), paper_of(model_of(derivation)), _primed(derivation)
    used = work.result.free_symbols.union(*(e.free_symbols for e in work.shown().values()))
    said = []
    if legend:
        equations = dict(zip(PAPERS, ("(A3)", "(A5)", "(A1)"), strict=True))
        if papers := [
            f"{primed.get(s, s)} is {number}" for s, number in equations.items() if s in used
        ]:
            said.append(f"{', '.join(papers)}, in the {model} model.")
        if primed:
            said.append("A name with a prime is not the one of the model's text.")
        if any(e.has(Phi, alpha, beta) for e in (work.result, *work.shown().values())):
            said.append(
                "Phi is the normal's upper tail, 1 - cdf; alpha and beta are (A2) and (A4)."
            )
        partials = [one for one in PARTIALS.among(used).values() if one.suffix]
        if any(one.stage == RETAILER for one in partials):
            said.append("F_S, F_Q, F_mu, ... are partials of F_R by S_e, Q_R and mu_R.")
        if any(one.stage != RETAILER for one in partials):
            said.append("Suffixes on p, h and B = N*lam*T_w are partials by S_w, Q_w and mu_w.")
        if used & work.origins.keys():
            said.append("Any other suffix is a total derivative by that input.")
        if any(work.origins[symbol][0] == D for symbol in used & work.origins.keys()):
            said.append("D = lam*T_w.")
    said += _of_the_model(derivation, used)
    if derivation.along:
        said.append(
            "S = S_w + N*S_R is the budget; a suffix _b holds it, and _o follows the optimum."
            if legend and used & work.origins.keys()
            else "S = S_w + N*S_R is the budget."
        )
    if derivation.along == "optimum":
        is_papers = derivation.objective == QUANTITIES["F_R"]
        G_is = "G = log(-p*F_mu/(q*F_S))" if is_papers else "G, F_R's slope along the budget line,"
        said.append(f"This holds on the policy line, where {G_is} is 0.")
    if work.kinks:
        joins = " or ".join(f"{inline(left)} = {inline(right)}" for left, right in work.kinks)
        one_sided = "" if work.domain else "; the formula there is one-sided"
        said.append(f"The derivative does not exist at {joins}{one_sided}.")
    elif (
        derivation.variables
        and model_of(derivation) == "printed"
        and used & {*PAPERS, *PARTIALS.among(used)}
    ):
        said.append("The derivative exists at every join of the model.")
    if work.corners:
        gaps = " or ".join(f"{gap} = 0" for gap in _listed(work.corners, primed))
        said.append(f"It need not exist where {gaps}; the formula there is one-sided.")
    if work.domain:
        signs = (spelled(replace(x, expr=x.expr.xreplace(primed))) for x in work.domain)
        needs = " and ".join(dict.fromkeys(signs)).replace("__", "_")
        said.append(f"The formula has a value only where {needs}.")
    return said


def text(derivation: Derivative) -> str:
    work, primed = worked(derivation), _primed(derivation)
    lines = _equation(heading(derivation), work.result.xreplace(primed), "")
    if shown := work.shown():
        lines.append("where")
        for symbol, value in shown.items():
            lines += _equation(inline(primed.get(symbol, symbol)), value.xreplace(primed), "  ")
    return "\n".join(lines + [fill(note, 100) for note in notes(derivation)])


def _symbol_latex(symbol: Symbol, work: Worked | None) -> str:
    if work and symbol in work.origins:
        parent, direction = work.origins[symbol]
        held = {None: "", "budget": "^{S}", "optimum": "^{*}"}[direction.along]
        variable = _symbol_latex(direction.variable, work)
        return rf"\partial{held}_{{{variable}}} {_symbol_latex(parent, work)}"
    if (known := PARTIALS.get(symbol)) and known.suffix:
        suffix = " ".join(r"\mu" if part == "mu" else part for part in known.suffix)
        return f"{known.family}_{{{suffix}}}"
    return _LATEX.get(str(symbol)) or str(sympy.latex(symbol))


def expression_latex(
    expr: sympy.Basic, work: Worked | None = None, primed: Iterable[Symbol] = ()
) -> str:
    """An expression, with the paper's notation for its symbols."""
    names = {s: _symbol_latex(s, work) for s in {*expr.atoms(Symbol), *QUANTITIES.values()}}
    names |= {s: f"{{{names[s]}}}'" for s in primed if s in names}
    if work and not expr.is_Symbol:
        names = {s: f"({name})" if s in work.origins else name for s, name in names.items()}
    wrapped = sympy.UnevaluatedExpr(expr) if isinstance(expr, Derivative) else expr
    return str(sympy.latex(wrapped, symbol_names=names))


def latex(derivation: Derivative) -> str:
    """One `aligned` block for a display equation; it needs amsmath."""
    work, model = worked(derivation), model_of(derivation)
    typeset = partial(expression_latex, work=work, primed=_primed(derivation))
    rows = [f"{expression_latex(derivation)} &= {typeset(work.result)}"]
    rows += [f"{typeset(symbol)} &= {typeset(value)}" for symbol, value in work.shown().items()]
    shown = (work.result, *work.shown().values())
    if any(e.has(Phi, alpha, beta) for e in shown):
        rows.append(r"\Phi(x) &= \textstyle\int_x^\infty \phi")
    used = (PARTIALS.get(symbol) for e in shown for symbol in e.free_symbols)
    for stage in dict.fromkeys(sorted((p.stage for p in used if p and p.suffix), key=str)):
        family = "F" if stage == RETAILER else r"p, h, B = N \lambda T_w"
        by = ", ".join(expression_latex(x) for x in (stage.S, stage.Q, stage.v))
        rows.append(rf"&\text{{subscripts on }} {family} \text{{ are partials by }} {by}")
    if model != "printed":
        rows.append(rf"&\text{{in the {re.sub('[^A-Za-z0-9.]', '-', model)} model}}")
    if derivation.along == "optimum" and derivation.objective != QUANTITIES["F_R"]:
        rows.append(rf"{G} &= \partial^{{S}}_{{S_w}} F_R = 0")
    elif derivation.along == "optimum":
        rows.append(rf"{G} &= \log \frac{{-p F_{{\mu}}}}{{q F_{{S}}}} = 0")
    if work.kinks:
        joins = r",\ ".join(f"{expression_latex(a)} = {expression_latex(b)}" for a, b in work.kinks)
        rows.append(rf"&\text{{does not exist at }} {joins}")
    if any(sign.is_summary for sign in work.domain):
        rows.append(r"&\text{needs a value and a slope for each line in use}")
    for sign in (sign for sign in work.domain if not sign.is_summary):
        relation = {">": ">", ">=": r"\geq", "!=": r"\neq"}[sign.relation]
        rows.append(rf"&\text{{needs }} {typeset(sign.expr)} {relation} 0")
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
