"""The notes that end each answer: what was assumed, and what each derivative holds fixed."""

from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, Symbol

from ....symbolic import _model as m
from ....symbolic._language import Derivative, Sign, derivatives, keywords_of
from ....symbolic._modelling import Model
from ..._evidence import english
from ._record import expressions_of


def assumption_notes(
    model: Model, hypotheses: Sequence[Sign], defaulted: Sequence[Symbol]
) -> Iterator[str]:
    """The defaults that were used, and the model's conditions."""
    users_hypotheses = expressions_of([sign for sign in hypotheses if not sign.stated])
    for parameter in defaulted:
        yield f"{parameter} has its default, {model._lines[str(parameter)].text}."
        if users_hypotheses.has(parameter):
            yield f"No other value of {parameter} was judged: to vary it, give it a range."
    if texts := dict.fromkeys(sign.stated for sign in hypotheses if sign.stated):
        yield f"The model's conditions are hypotheses: {' and '.join(texts)}."


def _what_is_held(node: Derivative) -> str:
    by = [*dict.fromkeys(map(str, node.variables))]
    subject = f"The derivative by {english.listed(by)}"

    def others(names: Sequence[str]) -> str:
        return english.listed([name for name in names if name not in by])

    if not node.along:
        held = others(keywords_of(node.source)) or "all else"
        return f"{subject} is partial: it holds {held} fixed."
    parameters = keywords_of(node)[2:]  # the two stocks come first
    if node.along == "budget":
        held = others(["S", *(name for name in keywords_of(node) if name != "S_R")])
        effect = "S_R takes up the change"
    elif m.S_w in node.variables:
        held = others(parameters)
        effect = "S_R follows the policy line; only interior optima count"
    else:
        held = others(["S", *parameters])
        effect = "both stocks move to stay optimal; only optima count"
    return f"{subject} along the {node.along} holds {held} fixed, so {effect}."


def derivative_notes(expr: Expr) -> list[str]:
    """What each derivative in an expression holds fixed."""
    return [*dict.fromkeys(map(_what_is_held, sympy.ordered(derivatives(expr))))]
