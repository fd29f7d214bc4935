"""The claim that a user probably meant, where a partial derivative ignores a constraint."""

import ast
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from sympy import Expr, Symbol

from ....symbolic import _model as m
from ....symbolic._language import (
    Derivative,
    Free,
    Names,
    derivatives,
    keywords_of,
    parse_expression,
    standard_spelling,
)
from ....symbolic._names import INPUTS, STOCKS

_MOVES_THE_BUDGET = {m.S_w, m.N}  # with S_R held


@dataclass(frozen=True)
class LikelyMeaning:
    """A warning of what a partial derivative ignores, and a claim that does not ignore it."""

    warning: str | None = None
    claim: str | None = None

    @property
    def notes(self) -> Iterator[str]:
        if self.warning:
            yield self.warning
        if self.claim:
            yield f"You may have meant: {self.claim}"


def _rewritten(claim: str, names: Names, rewrite: Callable[[str, Derivative], str]) -> str | None:
    """The claim with each derivative rewritten, if that changes it. They must not be nested."""
    text = standard_spelling(claim).encode()  # a node's offsets count bytes
    calls = (x for x in ast.walk(ast.parse(text, mode="eval")) if isinstance(x, ast.Call))
    for call in sorted(calls, key=lambda call: -call.col_offset):
        if isinstance(call.func, ast.Name) and call.func.id == "diff":
            before, after = text[: call.col_offset], text[call.end_col_offset :]
            old = text[call.col_offset : call.end_col_offset].decode()
            text = before + rewrite(old, parse_expression(old, names)).encode() + after
    return None if text.decode() == standard_spelling(claim) else text.decode()


def _along_a_line(names: Names, at_optimum: bool, text: str, node: Derivative) -> str:
    """Take a partial derivative along the optimum or the budget, if it would leave that."""
    used, by = {*keywords_of(node.source)}, {*node.variables}
    line = None
    if at_optimum and used & {*STOCKS} and not by & {m.S_w, m.S_R}:
        moves_optimum = {*map(str, by)} <= {*INPUTS, *keywords_of(names["F_R"])}
        line = "optimum" if moves_optimum else None
    elif "S_R" in used and by & _MOVES_THE_BUDGET and m.S_R not in by:
        line = "budget"
    return f"{text[:-1].rstrip(', ')}, along={line})" if line else text


class _Definition(NamedTuple):
    """A hypothesis that sets an input or a variable equal to a formula, which `uses` some names."""

    hypothesis: str
    name: str
    formula: str
    uses: frozenset[str]


def _definitions(given: Sequence[str], names: Names) -> Iterator[_Definition]:
    for text in map(standard_spelling, given):
        match ast.parse(text, mode="eval").body:
            case ast.Compare(left=left, ops=[ast.Eq()], comparators=[right]):
                for side, other in ((left, right), (right, left)):
                    formula = ast.get_source_segment(text, other) or ""
                    uses = frozenset(keywords_of(parse_expression(formula, names)))
                    if not (uses and isinstance(side, ast.Name)):
                        continue
                    if side.id in INPUTS or isinstance(names.get(side.id), Free):
                        yield _Definition(text, side.id, formula, uses)


def _by_chain_rule(definitions: Sequence[_Definition], text: str, node: Derivative) -> str:
    """Add to a first derivative what it gets through the names that the hypotheses define."""
    by, used = str(node.variables[0]), keywords_of(node.source)
    moved = [x for x in definitions if by in x.uses and x.name != by and x.name in used]
    call = ast.parse(text, mode="eval").body
    source = ast.get_source_segment(text, call.args[0])  # type: ignore[attr-defined]
    if [x.name for x in moved] == [source]:
        return f"diff({moved[0].formula}, {by})"
    terms = [f"diff({source}, {x.name})*diff({x.formula}, {by})" for x in moved]
    return f"({' + '.join([text, *terms])})" if terms else text


def _is_one_step(definitions: Sequence[_Definition], by: set[str]) -> bool:
    """Whether the chain rule needs one step: no name is defined twice, or in terms of another."""
    defined = [x.name for x in definitions if x.name not in by]
    uses = {name for x in definitions if x.name not in by for name in x.uses}
    return len({*defined}) == len(defined) and uses.isdisjoint(defined)


def likely_meaning(
    claim: str,
    given: Sequence[str],
    names: Names,
    parsed: Expr,
    ranged: Collection[Symbol],
    at_optimum: bool,
) -> LikelyMeaning:
    """Another claim is offered only where one change to each derivative gives the likely meaning.

    `parsed` holds the claim and its hypotheses, and `ranged` the names that have a range.
    """
    nodes = derivatives(parsed)
    by = {str(x) for node in nodes if node.along is None for x in node.variables}
    if not by:
        return LikelyMeaning()
    are_plain = not any(node.along or derivatives(node.source) for node in nodes)
    has_budget = at_optimum or m.S in ranged or parsed.has(m.S)
    definitions, meant = list(_definitions(given, names)), None
    if ignored := dict.fromkeys(x.hypothesis for x in definitions if by & {x.name, *x.uses}):
        are_first_order = all(len(node.variables) == 1 for node in nodes)
        if are_plain and are_first_order and not has_budget and _is_one_step(definitions, by):
            meant = _rewritten(claim, names, partial(_by_chain_rule, definitions))
        listed = " or ".join(ignored)
        warning = f"No derivative keeps to {listed}: a hypothesis only picks out points."
        return LikelyMeaning(warning, meant)
    if not has_budget:
        return LikelyMeaning()
    if are_plain and "S_R" not in by:
        meant = _rewritten(claim, names, partial(_along_a_line, names, at_optimum))
        if meant is None:  # each derivative keeps to the line as it is
            return LikelyMeaning()
    constraint = "stay at the optimum" if at_optimum else "keep to the budget"
    return LikelyMeaning(f"A partial derivative does not {constraint}.", meant)
