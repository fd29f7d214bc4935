"""From the arguments of `check` to a `Question`."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr, Symbol

from ...._messages import InputError, brief, one_of
from ....numeric import System
from ....numeric._system import single_system
from ....symbolic import _model as m
from ....symbolic._language import (
    Free,
    Names,
    Sign,
    applicable_conditions,
    conditions,
    input_symbol,
    inputs_of,
    order_of,
    parse_inequality,
    ranged_symbol,
    simplified,
)
from ....symbolic._modelling import Bound, Model, as_model
from ....symbolic._names import INPUTS, ModelName
from .._boxes import Range, is_bounded
from ._along_optimum import derivatives_along_optimum, smoothness_conditions, with_boundary_case
from ._coordinates import HEIGHT, coordinates_of, stock_formulas
from ._likely_meaning import likely_meaning
from ._notes import assumption_notes, derivative_notes
from ._ranges import narrowed, range_as_hypotheses, read_range, widest_range
from ._record import Question, expressions_of

_HIGHEST_ORDER = 4  # of a derivative in a claim or a hypothesis
_COORDINATE_ORDER = ("S", "r_w", "r_R", *INPUTS)


def _given_ranges(
    system: System | None, over: Mapping[Any, object], model: Model
) -> dict[Symbol, Range]:
    """The system's parameters, and then the ranges in `over`, which override them."""
    parameters = system.parameters if system else {}
    ranges = {}
    for name, value in (*parameters.items(), *over.items()):
        symbol = ranged_symbol(name, model._symbols)
        ranges[symbol] = read_range(symbol, value)
    return ranges


def _parse(texts: Sequence[object], kind: str, names: Names, model: str) -> list[Sign]:
    """`kind` is what a refusal calls each text."""
    signs: list[Sign] = []
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"{kind} must be text, such as 'F_R < 0.9', not {brief(text)}")
        signs += parse_inequality(text, names, model if isinstance(model, ModelName) else None)
    if (order := order_of(expressions_of(signs))) > _HIGHEST_ORDER:
        raise InputError(f"check takes derivatives up to order {_HIGHEST_ORDER}, not {order}")
    return signs


def _refuse_unused(variables: Sequence[Symbol], parsed: Expr, model: Model) -> None:
    """A new name that has a range but is never used is more likely a misspelt input."""
    for symbol in variables:
        if symbol.name not in inputs_of(parsed):
            one_of("input", str(symbol), [*INPUTS, "S", "r_w", "r_R", *model.parameters])


def _split_ranges(
    ranges: Mapping[Symbol, Range], stocks: Mapping[Symbol, Expr]
) -> tuple[dict[Symbol, Range], list[Sign]]:
    """The ranges of coordinates; and those of other quantities, as hypotheses."""
    inputs = {*m.INPUT_SYMBOLS.values(), *sympy.Tuple(*stocks.values()).free_symbols}
    kept, hypotheses = {}, list[Sign]()
    for symbol, ends in ranges.items():
        if isinstance(symbol, Free) or (symbol in inputs and symbol not in stocks):
            kept[symbol] = ends
        else:
            hypotheses += (*conditions(symbol), *range_as_hypotheses(symbol, ends))
    return kept, hypotheses


def _completed(
    ranges: Mapping[Symbol, Range], used: set[str], followed: Collection[Symbol], model: Model
) -> tuple[dict[Symbol, Range], list[Symbol]]:
    """A range for each coordinate in use; and the model's parameters that keep their defaults.

    If the optimum is followed by such a parameter, that is a coordinate too, so that the values
    beside its default can be examined.
    """
    defaulted = [x for x in model._defaults if x.name in used and x not in ranges]
    unranged = map(input_symbol, used - {x.name for x in defaulted})
    completed = {**{x: widest_range(x) for x in unranged}, **ranges}
    for x in defaulted:
        if x in followed and (default := simplified(model._defaults[x])).is_Rational:
            value = Fraction(default.p, default.q)
            completed[x] = value, value
    return completed, defaulted


def _rank(symbol: Symbol) -> tuple[int, str]:
    """The user's own names come first, by the alphabet."""
    name = symbol.name
    return _COORDINATE_ORDER.index(name) if name in _COORDINATE_ORDER else -1, name


def read_question(
    claim: str,
    system: System | None,
    over: Mapping[Any, object],
    given: Sequence[str],
    at: str | None,
    model: Model | str | None,
) -> Question:
    if at is not None:
        one_of("place", at, ["optimum"])
    if system is not None:
        system = single_system(system, "check")
    model = as_model(model or (system.model if system else None))

    # The texts, in the model's names and the user's own variables.
    ranges = _given_ranges(system, over, model)
    variables = [symbol for symbol in ranges if isinstance(symbol, Free)]
    names = {**model._symbols, **{str(symbol): symbol for symbol in variables}}
    claims = _parse([claim], "a claim", names, model.name)
    hypotheses = _parse(given, "a hypothesis", names, model.name)
    parsed = expressions_of([*claims, *hypotheses])

    # What its derivatives mean.
    along_optimum = derivatives_along_optimum(parsed)
    at_optimum = at is not None or bool(along_optimum)
    if at_optimum and "F_R" not in names:
        raise InputError(f"the {model.name} model has no F_R, so it has no optimum")
    likely = likely_meaning(claim, given, names, parsed, ranges, at_optimum)
    smoothness = [sign for node in along_optimum for sign in smoothness_conditions(node)]
    if any(m.S_w in node.variables for node in along_optimum):
        hypotheses.append(Sign(HEIGHT, ">"))  # the policy line has only interior optima
    elif along_optimum:
        claims = [with_boundary_case(sign, names["F_R"]) for sign in claims]
        hypotheses = [with_boundary_case(sign, names["F_R"]) for sign in hypotheses]
    # It is the budget that moves an optimum along the policy line.
    followed = {m.S if x == m.S_w else x for node in along_optimum for x in node.variables}

    # The hypotheses that the model adds.
    _refuse_unused(variables, parsed, model)
    mentioned = INPUTS if at_optimum else inputs_of(sympy.Tuple(parsed, *ranges))
    hypotheses += applicable_conditions(model._conditions, mentioned)
    domain_of_hypotheses = conditions(expressions_of(hypotheses))

    # The box.
    stocks = stock_formulas(ranges, at_optimum)
    ranges, range_hypotheses = _split_ranges(ranges, stocks)
    hypotheses += range_hypotheses
    objective = [Sign(names["F_R"], ">")] if at_optimum else []
    used = coordinates_of([*claims, *hypotheses, *objective], stocks)
    ranges, defaulted = _completed(ranges, used, followed, model)

    return Question(
        claims=tuple(claims),
        domain=tuple(dict.fromkeys((*conditions(expressions_of(claims)), *smoothness))),
        given=(*domain_of_hypotheses, *hypotheses),
        ranges=tuple(
            (x.name, narrowed(x, ranges[x], hypotheses, stocks)) for x in sorted(ranges, key=_rank)
        ),
        stocks=tuple(stocks.items()),
        model=model.name,
        at_optimum=at_optimum,
        bounded=all(is_bounded(ends) for x, ends in ranges.items() if x != HEIGHT),
        notes=(
            *assumption_notes(model, hypotheses, defaulted),
            *Bound(parsed, model).notes,
            *derivative_notes(parsed),
            *likely.notes,
        ),
        followed=tuple(sorted(x.name for x in followed)),
        meant=likely.claim,
    )
