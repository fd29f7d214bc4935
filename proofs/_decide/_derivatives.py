"""What the derivatives in a claim hold fixed, and the claim that a user probably meant."""

import ast
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError
from ...symbolic import _model as m
from ...symbolic._language import (
    Derivative,
    Free,
    Names,
    derivatives,
    keywords_of,
    parse_expression,
    standard,
)
from ...symbolic._names import INPUTS, STOCKS
from .._evidence import english

_MOVES_THE_BUDGET = {m.S_w, m.N}  # with S_R held


def following_the_optimum(expr: Expr) -> list[Derivative]:
    """Those derivatives in it. They exist only at optima, so no other may be taken of one."""
    found = list(sympy.ordered(derivatives(expr)))
    for node in found:
        if node.along != "optimum" and any(x.along == "optimum" for x in derivatives(node.source)):
            raise InputError(
                "a derivative along the optimum has a value only there, so one that is taken of it "
                "needs along=optimum too"
            )
    return [node for node in found if node.along == "optimum"]


def moving_the_optimum(node: Derivative) -> Derivative:
    """The derivative of F_R that must exist for the optimum to move smoothly."""
    return Derivative(node.objective, (m.S_w, *node.variables), "budget", None)


def on_the_boundary(expr: Expr) -> Expr:
    """With each derivative along the optimum taken along r_w = −Q_w."""
    nodes = (node for node in expr.atoms(Derivative) if node.along == "optimum")
    return expr.xreplace(
        {x: Derivative(on_the_boundary(x.source), x.variables, "boundary", None) for x in nodes}
    )


@dataclass(frozen=True)
class Reading:
    notes: tuple[str, ...]
    meant: str | None


def _held(node: Derivative) -> str:
    by = [*dict.fromkeys(map(str, node.variables))]
    names, moves = keywords_of(node.source), "so S_R takes up the change"
    if node.along == "optimum" and m.S_w in node.variables:
        names, moves = (
            keywords_of(node)[2:],
            "so S_R follows the policy line; only interior optima count",
        )
    elif node.along == "optimum":
        names, moves = (
            ("S", *keywords_of(node)[2:]),
            "so both stocks move to stay optimal; only optima count",
        )
    elif node.along == "budget":
        names = ("S", *(name for name in keywords_of(node) if name != "S_R"))
    held = english.listed([name for name in names if name not in by])
    subject = f"The derivative by {english.listed(by)}"
    if node.along:
        return f"{subject} along the {node.along} holds {held} fixed, {moves}."
    return f"{subject} is partial: it holds {held or 'all else'} fixed."


def _rewritten(claim: str, names: Names, change: Callable[[str, Derivative], str]) -> str | None:
    """The claim with `change` made to each derivative, if that makes another. None is nested."""
    text = standard(claim).encode()  # a node's place counts bytes
    calls = (x for x in ast.walk(ast.parse(text, mode="eval")) if isinstance(x, ast.Call))
    for call in sorted(calls, key=lambda call: -call.col_offset):
        if isinstance(call.func, ast.Name) and call.func.id == "diff":
            before, after = text[: call.col_offset], text[call.end_col_offset :]
            old = text[call.col_offset : call.end_col_offset].decode()
            text = before + change(old, parse_expression(old, names)).encode() + after
    return None if text.decode() == standard(claim) else text.decode()


def _along(names: Names, at_optimum: bool) -> Callable[[str, Derivative], str]:
    """Where a budget is given, each partial that does not keep to it is taken along a line."""

    def change(text: str, node: Derivative) -> str:
        used, by = {*keywords_of(node.source)}, {*node.variables}
        line = None
        if at_optimum and used & {*STOCKS} and not by & {m.S_w, m.S_R}:
            moves_it = {*INPUTS, *keywords_of(names["F_R"])} >= {*map(str, by)}
            line = "optimum" if moves_it else None
        elif "S_R" in used and by & _MOVES_THE_BUDGET and m.S_R not in by:
            line = "budget"
        return f"{text[:-1].rstrip(', ')}, along={line})" if line else text

    return change


class _Definition(NamedTuple):
    """A hypothesis that sets an input or a variable equal to a formula, which `uses` some names."""

    hypothesis: str
    name: str
    formula: str
    uses: frozenset[str]


def _definitions(given: Sequence[str], names: Names) -> Iterator[_Definition]:
    for text in map(standard, given):
        match ast.parse(text, mode="eval").body:
            case ast.Compare(left=left, ops=[ast.Eq()], comparators=[right]):
                for side, other in ((left, right), (right, left)):
                    name = side.id if isinstance(side, ast.Name) else ""
                    formula = ast.get_source_segment(text, other) or ""
                    uses = frozenset(keywords_of(parse_expression(formula, names)))
                    if uses and (name in INPUTS or isinstance(names.get(name), Free)):
                        yield _Definition(text, name, formula, uses)


def _through(definitions: Sequence[_Definition]) -> Callable[[str, Derivative], str]:
    """The chain rule, for a first derivative of what depends on names that have formulas."""

    def change(text: str, node: Derivative) -> str:
        by, used = str(node.variables[0]), keywords_of(node.source)
        moved = [x for x in definitions if by in x.uses and x.name != by and x.name in used]
        call = ast.parse(text, mode="eval").body
        source = ast.get_source_segment(text, call.args[0])  # type: ignore[attr-defined]
        if [x.name for x in moved] == [source]:
            return f"diff({moved[0].formula}, {by})"
        terms = [f"diff({source}, {x.name})*diff({x.formula}, {by})" for x in moved]
        return f"({' + '.join([text, *terms])})" if terms else text

    return change


def _is_one_step(definitions: Sequence[_Definition], by: set[str]) -> bool:
    """Whether each name has one formula, in names that have none or are differentiated by."""
    defined = [x.name for x in definitions if x.name not in by]
    uses = {name for x in definitions if x.name not in by for name in x.uses}
    return len({*defined}) == len(defined) and uses.isdisjoint(defined)


def read(
    claim: str,
    given: Sequence[str],
    names: Names,
    signs: Expr,
    ranged: Collection[Symbol],
    at_optimum: bool,
) -> Reading:
    """`signs` has the claim and its hypotheses, and `ranged` the names that have a range.

    Another claim is offered only where one change to each derivative gives the likely meaning.
    """
    nodes = list(sympy.ordered(derivatives(signs)))
    notes, meant = [*dict.fromkeys(map(_held, nodes))], None
    by = {str(x) for node in nodes if node.along is None for x in node.variables}
    is_simple = not any(node.along or derivatives(node.source) for node in nodes)
    has_budget = at_optimum or m.S in ranged or signs.has(m.S)
    definitions = list(_definitions(given, names)) if by else []
    if ties := dict.fromkeys(x.hypothesis for x in definitions if by & {x.name, *x.uses}):
        notes.append(
            f"No derivative keeps to {' or '.join(ties)}: a hypothesis only picks out points."
        )
        is_first_order = all(len(node.variables) == 1 for node in nodes)
        if is_simple and is_first_order and not has_budget and _is_one_step(definitions, by):
            meant = _rewritten(claim, names, _through(definitions))
    elif by and has_budget:
        if is_simple and "S_R" not in by:
            meant = _rewritten(claim, names, _along(names, at_optimum))
        if meant or not is_simple or "S_R" in by:
            line = "stay at the optimum" if at_optimum else "keep to the budget"
            notes.append(f"A partial derivative does not {line}.")
    if meant:
        notes.append(f"You may have meant: {meant}")
    return Reading(tuple(notes), meant)
