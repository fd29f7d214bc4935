"""What the derivatives in a claim hold fixed, and the claim that a user probably meant."""

import ast
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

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
from ...symbolic._names import INPUTS, STOCKS, InputError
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


def _rewritten(claim: str, names: Names, change: Callable[[str, Derivative], str]) -> str:
    """The claim, with `change` made to the text of each outermost partial derivative."""
    text = standard(claim).encode()  # a node's place counts bytes
    calls, end = [], 0
    nodes = (x for x in ast.walk(ast.parse(text, mode="eval")) if isinstance(x, ast.Call))
    for call in sorted(nodes, key=lambda call: call.col_offset):
        if isinstance(call.func, ast.Name) and call.func.id == "diff" and call.col_offset >= end:
            end = call.end_col_offset or 0
            calls += [] if call.keywords else [slice(call.col_offset, end)]
    for place in reversed(calls):
        old = text[place].decode()
        new = change(old, parse_expression(old, names))
        text = text[: place.start] + new.encode() + text[place.stop :]
    return text.decode()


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


def _definitions(given: Sequence[str], names: Names) -> Iterator[tuple[str, str, str]]:
    """Each hypothesis that sets an input or a variable equal to a formula; its name and formula."""
    for text in map(standard, given):
        match ast.parse(text, mode="eval").body:
            case ast.Compare(left=left, ops=[ast.Eq()], comparators=[right]):
                for name, formula in ((left, right), (right, left)):
                    if isinstance(name, ast.Name) and (
                        name.id in INPUTS or isinstance(names.get(name.id), Free)
                    ):
                        yield text, name.id, ast.get_source_segment(text, formula) or ""


def _through(name: str, formula: str, names: Names) -> Callable[[str, Derivative], str]:
    """The chain rule, for a first derivative of what depends on a name that has a formula."""
    defining = keywords_of(parse_expression(formula, names))

    def change(text: str, node: Derivative) -> str:
        by, *more = map(str, node.variables)
        if more or by == name or by not in defining or name not in keywords_of(node.source):
            return text
        call = ast.parse(text, mode="eval").body
        source = ast.get_source_segment(text, call.args[0])  # type: ignore[attr-defined]
        if source == name:
            return f"diff({formula}, {by})"
        return f"({text} + diff({source}, {name})*diff({formula}, {by}))"

    return change


def read(
    claim: str,
    given: Sequence[str],
    names: Names,
    signs: Expr,
    ranged: Collection[Symbol],
    at_optimum: bool,
) -> Reading:
    """`signs` has the claim and its hypotheses, and `ranged` the names that have a range."""
    nodes = list(sympy.ordered(derivatives(signs)))
    notes, meant, asked = [*dict.fromkeys(map(_held, nodes))], None, standard(claim)
    partials = [node for node in nodes if node.along is None]
    for text, name, formula in _definitions(given, names) if partials else ():
        tied = {name, *keywords_of(parse_expression(formula, names))}
        if len(tied) > 1 and any(tied & {*map(str, x.variables)} for x in partials):
            notes.append(f"The hypothesis {text} only picks out points: no derivative keeps to it.")
            if (other := _rewritten(claim, names, _through(name, formula, names))) != asked:
                meant = other
                break
    has_budget = at_optimum or m.S in ranged or any(m.S in x.atoms(Symbol) for x in signs)
    if partials and has_budget and not meant:
        if (other := _rewritten(claim, names, _along(names, at_optimum))) != asked:
            meant = other
        if meant or any(m.S_R in x.variables for x in partials):
            line = "stay at the optimum" if at_optimum else "keep to the budget"
            notes.append(f"A partial derivative does not {line}.")
    if meant:
        notes.append(f"You may have meant: {meant}")
    return Reading(tuple(notes), meant)
