"""What a model's names stand for. This alone decides what carries over from the paper.

A name whose formula is the paper's, in names that are too, becomes the paper's own symbol, to which
the stable forms and the lemmas are attached. Any other becomes a `Quantity`.
"""

from collections import ChainMap
from collections.abc import Iterator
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
_CONNECTIVES = ("and", "or", "not")
_LONGEST_CIRCLE_SHOWN = 11


@dataclass(frozen=True)
class Graph:
    """The meaning of a model's text, together with that of its base.

    Attributes
    ----------
    paper
        The one of the paper's two models in which the paper's symbols are meant.
    symbols
        What each name stands for.
    defaults
        Each parameter's default, in the order of the text.
    conditions, condition_lines
        The conditions under which the model applies, and the lines that state them.
    lines
        The line that defines each name.
    dropped
        The names on which F_R depends in the base, and not in this model.
    """

    paper: str
    symbols: dict[str, Expr]
    defaults: dict[Free, Expr]
    conditions: tuple[Sign, ...]
    lines: dict[str, Line]
    condition_lines: tuple[Line, ...]
    dropped: frozenset[str] = frozenset()


@lru_cache(maxsize=64)
def graph(text: str, model: str) -> Graph:
    """Give a text its meaning. Messages call it `model`."""
    own = statements(text, model)
    base = None if own.base == NO_BASE else graph(m.shipped_text(own.base), own.base)
    inherited = base.lines if base else {}
    condition_lines = (*(base.condition_lines if base else ()), *own.conditions)
    lines = _FIXED | inherited | _without_fixed(own.definitions)
    if "F_R" not in lines:
        del lines["shortfall"]
    parameters = _parameters(lines, inherited)
    order = _in_order_of_use(lines, model)
    # Take the paper's model of which more carries over, or the base's if there is a tie.
    papers = sorted(MODELS, key=lambda paper: base is None or paper != base.paper)
    readings = (_resolved(lines, order, parameters, condition_lines, paper) for paper in papers)
    best = max(readings, key=_count_carried_over)
    if "F_R" not in lines:
        return best
    before = inherited or _papers_lines(best.paper)
    return replace(best, dropped=_used_by_fill_rate(before) - _used_by_fill_rate(lines))


def _without_fixed(definitions: dict[str, Line]) -> dict[str, Line]:
    """Leave out the definitions of fixed names. They may restate such a name, but not change it."""
    any_name = {x: Symbol(x) for line in definitions.values() for x in line.words} | SYMBOLS
    for name, line in definitions.items():
        if name in (*m.INPUT_SYMBOLS, *_FIXED):
            with line.locating_errors():
                if not _is_restated(name, parse_expression(line.text, any_name), "printed"):
                    what = _FIXED[name].text if name in _FIXED else "an input"
                    raise InputError(f"{name} is a fixed name: it is {what} in every model")
    return {name: line for name, line in definitions.items() if name not in _FIXED}


def _parameters(lines: dict[str, Line], inherited: dict[str, Line]) -> list[str]:
    """The new names whose formulas are constants."""
    found = [name for name, line in lines.items() if name not in inherited and _is_constant(line)]
    if len(found) > MAX_PARAMETERS:
        raise lines[found[-1]].refusal(f"a model may have {MAX_PARAMETERS} parameters at most")
    return found


def _is_constant(line: Line) -> bool:
    return all(word in (*RESERVED, *_CONNECTIVES) for word in line.words)


def _in_order_of_use(lines: dict[str, Line], model: str) -> list[str]:
    """Each name after those that it uses."""
    uses = {name: [x for x in line.words if x in lines] for name, line in lines.items()}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        # The error has each name before its user, and repeats the first at the end.
        _, *circle = error.args[1]
        raise _refusal_of_circle(circle[::-1], lines, model) from None
    return in_order(lines, uses.__getitem__)


def _refusal_of_circle(circle: list[str], lines: dict[str, Line], model: str) -> InputError:
    """Each name in the circle uses the next. The message starts from the model's earliest line."""
    own = (name for name in circle if lines[name].model == model)
    first = min(own, key=lambda name: lines[name].number)
    start = circle.index(first)
    shown = [*circle[start:], *circle[:start], first]
    if len(shown) > _LONGEST_CIRCLE_SHOWN:
        shown = [*shown[:5], "...", *shown[-5:]]
    return lines[first].refusal(f"these names are defined in a circle: {' -> '.join(shown)}")


def _resolved(
    lines: dict[str, Line],
    order: list[str],
    parameters: list[str],
    condition_lines: tuple[Line, ...],
    paper: str,
) -> Graph:
    """Parse the lines in order, and compare each with that of one of the paper's two models."""
    symbols: dict[str, Expr] = m.INPUT_SYMBOLS | {name: Free.called(name) for name in parameters}
    # Later names have a placeholder, so that the message for an unknown name can offer them too.
    known = ChainMap(symbols, dict.fromkeys(lines, sympy.nan))
    constants = {}
    for name in order:
        with lines[name].locating_errors():
            formula = parse_expression(lines[name].text, known)
            _refuse_along(formula)
            if name in parameters:
                constants[name] = formula
            else:
                symbols[name] = _symbol(name, formula, paper)
    signs = tuple(sign for line in condition_lines for sign in _signs_of(line, symbols))
    defaults = {symbols[name]: constants[name] for name in parameters}
    return Graph(paper, symbols, defaults, signs, lines, condition_lines)


def _refuse_along(expr: Expr) -> None:
    if any(node.along for node in derivatives(expr)):
        raise InputError("a model's own lines cannot go along a budget line or an optimum")


def _signs_of(line: Line, names: Names) -> Iterator[Sign]:
    """The conditions on a line. An equality becomes two inequalities, so that none has "=="."""
    with line.locating_errors():
        signs = parse_inequality(line.text, names)
        for sign in signs:
            _refuse_along(sign.expr)
    for sign in signs:
        if sign.relation == "==":
            yield Sign(sign.expr, ">=", stated=line.text)
            yield Sign(-sign.expr, ">=", stated=line.text)
        else:
            yield replace(sign, stated=line.text)


def _symbol(name: str, formula: Expr, paper: str) -> Symbol:
    """The paper's symbol if the formula is the paper's, and otherwise a new `Quantity`."""
    if _is_restated(name, formula, paper):
        return m.QUANTITIES[name]
    quantity = Quantity(name, formula)
    if quantity.height > MAX_DEPTH:
        raise InputError(f"a chain of names may be {MAX_DEPTH} long at most")
    return quantity


def _is_restated(name: str, formula: Expr, paper: str) -> bool:
    """Whether a formula has the value of the paper's for that name, and the same domain."""
    if name not in m.QUANTITIES:
        return False
    own, papers = _with_branches_inlined(formula), _papers_formulas(paper)[name]
    return simplified(own) == simplified(papers) and {*conditions(own)} == {*conditions(papers)}


def _with_branches_inlined(formula: Expr) -> Expr:
    """Write out a formula's own names, so that it is the same whether or not it names branches."""
    return formula.xreplace({name: name.formula for name in formula.atoms(Quantity)})


def _papers_lines(paper: str) -> dict[str, Line]:
    return _FIXED | statements(m.shipped_text(paper), paper).definitions


@cache
def _papers_formulas(paper: str) -> dict[str, Expr]:
    """The formula of each of the paper's quantities, in the paper's symbols alone."""
    lines = _papers_lines(paper)
    branches = {
        name: Quantity(name, parse_expression(line.text))
        for name, line in lines.items()
        if name not in SYMBOLS
    }
    names = SYMBOLS | branches
    return {x: _with_branches_inlined(parse_expression(lines[x].text, names)) for x in m.QUANTITIES}


def _count_carried_over(reading: Graph) -> int:
    return sum(reading.symbols.get(name) == symbol for name, symbol in m.QUANTITIES.items())


def _used_by_fill_rate(lines: dict[str, Line]) -> frozenset[str]:
    """F_R, and all the names and inputs on which it depends."""
    words = in_order(["F_R"], lambda name: lines[name].words if name in lines else ())
    return frozenset(name for name in words if name in lines or name in m.INPUT_SYMBOLS)
