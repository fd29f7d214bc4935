"""What a model's names stand for. This alone decides what carries over from the paper.

A name whose formula is the paper's, in names that are too, becomes the paper's own symbol, to which
the stable forms and the lemmas are attached. Any other becomes a `Quantity`.
"""

from collections import ChainMap
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from graphlib import CycleError, TopologicalSorter

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError
from .. import _model as m
from .._language import (
    RESERVED,
    SYMBOLS,
    Free,
    Names,
    Quantity,
    Sign,
    conditions,
    derivatives,
    in_order,
    parse_expression,
    parse_inequality,
    simplified,
)
from .._names import MODELS
from ._text import NO_BASE, Line, statements

MAX_DEPTH, MAX_PARAMETERS = 250, 32
_FIXED = {symbol.name: Line(str(formula), "every model", 0) for symbol, formula in m.FIXED.items()}
_JOINTS = ("and", "or", "not")


@dataclass(frozen=True)
class Graph:
    """`paper` says in which of the paper's two models its symbols are meant.

    `stated` has the lines of its conditions, those of its base included. `dropped` has the names
    on which F_R depends in the base, and not in this model.
    """

    paper: str
    symbols: dict[str, Expr]
    defaults: dict[Free, Expr]
    conditions: tuple[Sign, ...]
    lines: dict[str, Line]
    stated: tuple[Line, ...]
    dropped: frozenset[str] = frozenset()


def _with_branches(formula: Expr) -> Expr:
    """A formula may have names for its branches, or not."""
    return formula.xreplace({name: name.formula for name in formula.atoms(Quantity)})


@cache
def _papers_formulas(paper: str) -> dict[str, Expr]:
    lines = _FIXED | statements(m.shipped_text(paper), paper).definitions
    branches = {
        name: Quantity(name, parse_expression(line.text))
        for name, line in lines.items()
        if name not in SYMBOLS
    }
    names = SYMBOLS | branches
    return {x: _with_branches(parse_expression(lines[x].text, names)) for x in m.QUANTITIES}


def _is_restated(name: str, formula: Expr, paper: str) -> bool:
    """Whether it has the value of the paper's formula for that name, and the same domain."""
    if name not in m.QUANTITIES:
        return False
    own, papers = _with_branches(formula), _papers_formulas(paper)[name]
    return simplified(own) == simplified(papers) and {*conditions(own)} == {*conditions(papers)}


def _uses(lines: dict[str, Line]) -> dict[str, list[str]]:
    return {name: [x for x in line.words if x in lines] for name, line in lines.items()}


def _ordered(lines: dict[str, Line], model: str) -> list[str]:
    """Each name after those that it uses."""
    uses = _uses(lines)
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        circle = error.args[1][:0:-1]
        own = (name for name in circle if lines[name].model == model)
        start = circle.index(min(own, key=lambda name: lines[name].number))
        circle = [*circle[start:], *circle[: start + 1]]
        shown = circle if len(circle) < 12 else [*circle[:5], "...", *circle[-5:]]
        raise lines[circle[0]].refusal(
            f"these names are defined in a circle: {' -> '.join(shown)}"
        ) from None
    return in_order(lines, uses.__getitem__)


def _is_constant(line: Line) -> bool:
    return all(word in (*RESERVED, *_JOINTS) for word in line.words)


def _symbol(name: str, formula: Expr, paper: str) -> Symbol:
    if _is_restated(name, formula, paper):
        return m.QUANTITIES[name]
    if (quantity := Quantity(name, formula)).height > MAX_DEPTH:
        raise InputError(f"a chain of names may be {MAX_DEPTH} long at most")
    return quantity


def _plain(expr: Expr) -> Expr:
    if any(node.along for node in derivatives(expr)):
        raise InputError("a model's own lines cannot go along a budget line or an optimum")
    return expr


def _stated(line: Line, names: Names) -> list[Sign]:
    """An equality is that neither side is larger, so that every condition is of a usual kind."""
    with line.blamed():
        signs = [
            replace(sign, expr=_plain(sign.expr), stated=line.text)
            for sign in parse_inequality(line.text, names)
        ]
    return [
        replace(sign, expr=side * sign.expr, relation=">=") if sign.relation == "==" else sign
        for sign in signs
        for side in ((1, -1) if sign.relation == "==" else (1,))
    ]


def _resolved(
    lines: dict[str, Line], order: list[str], parameters: list[str], stated: list[Line], paper: str
) -> Graph:
    symbols: dict[str, Expr] = m.INPUT_SYMBOLS | {name: Free.called(name) for name in parameters}
    known = ChainMap(symbols, dict.fromkeys(lines, sympy.nan))  # so that a message offers them all
    defaults = {}
    for name in order:
        with lines[name].blamed():
            formula = _plain(parse_expression(lines[name].text, known))
            if name in parameters:
                defaults[symbols[name]] = formula
            else:
                symbols[name] = _symbol(name, formula, paper)
    signs = tuple(sign for line in stated for sign in _stated(line, symbols))
    in_text_order = {symbols[x]: defaults[symbols[x]] for x in parameters}
    return Graph(paper, symbols, in_text_order, signs, lines, tuple(stated))


def _without_fixed(definitions: dict[str, Line]) -> dict[str, Line]:
    """A fixed name may be restated, and not changed."""
    anything = {x: Symbol(x) for line in definitions.values() for x in line.words} | SYMBOLS
    for name, line in definitions.items():
        if name in (*m.INPUT_SYMBOLS, *_FIXED):
            with line.blamed():
                if not _is_restated(name, parse_expression(line.text, anything), MODELS[0]):
                    what = _FIXED[name].text if name in _FIXED else "an input"
                    raise InputError(f"{name} is a fixed name: it is {what} in every model")
    return {name: line for name, line in definitions.items() if name not in _FIXED}


def _under_the_fill_rate(lines: dict[str, Line]) -> set[str]:
    found = in_order(["F_R"], lambda name: lines[name].words if name in lines else ())
    return {name for name in found if name in lines or name in m.INPUT_SYMBOLS}


@lru_cache(maxsize=64)
def graph(text: str, model: str) -> Graph:
    own = statements(text, model)
    under = None if own.base == NO_BASE else graph(m.shipped_text(own.base), own.base)
    base = under.lines if under else {}
    stated = [*(under.stated if under else ()), *own.conditions]
    lines = _FIXED | base | _without_fixed(own.definitions)
    if "F_R" not in lines:
        del lines["shortfall"]
    parameters = [x for x, line in lines.items() if x not in base and _is_constant(line)]
    if len(parameters) > MAX_PARAMETERS:
        raise lines[parameters[-1]].refusal(f"a model may have {MAX_PARAMETERS} parameters at most")
    order = _ordered(lines, model)
    papers = sorted(MODELS, key=lambda paper: paper != (under and under.paper))
    found = max(
        (_resolved(lines, order, parameters, stated, paper) for paper in papers),
        key=lambda one: sum(one.symbols.get(name) == x for name, x in m.QUANTITIES.items()),
    )
    before = base or _FIXED | statements(m.shipped_text(found.paper), found.paper).definitions
    lost = _under_the_fill_rate(before) - _under_the_fill_rate(lines) if "F_R" in lines else set()
    return replace(found, dropped=frozenset(lost))
