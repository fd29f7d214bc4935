"""`fillrate derive`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from .._messages import InputError
from ..symbolic._names import PARAMETERS, text_of
from . import _parse as parse
from ._options import Json, Model, Settings, text_option
from ._terminal import print_json

if TYPE_CHECKING:
    from ..symbolic import Derivation

_MAX_ORDER_DIGITS = 3
# For each line of `--along`, the inputs that can vary independently on it.
_INPUTS_ALONG = {"budget": ("S_w", "budget", *PARAMETERS), "optimum": ("budget", *PARAMETERS)}


def _parse_wrt(wrt: list[str] | None) -> list[str | int]:
    """The names of `--wrt`. A number is the order of the derivative by the name before it."""
    words = [word.strip() for item in wrt or () for word in item.split(",")]
    return [
        int(word) if word.isdecimal() and len(word) <= _MAX_ORDER_DIGITS else word for word in words
    ]


def _describe(derivation: "Derivation") -> dict[str, object]:
    """A derivative's entry in the JSON."""
    from ..symbolic._calculus import derivative_steps
    from ..symbolic._derive import function_name

    return {
        "name": function_name(derivation),
        "wrt": [str(variable) for variable in derivation.variables],
        "does_not_exist_at": [
            f"{left} = {right}" for left, right in derivative_steps(derivation).kinks
        ],
    }


def derive(
    expr: Annotated[
        str, typer.Argument(metavar="EXPR", help='Such as F_R, or "10*T_w + (1 - F_R)".')
    ],
    wrt: Annotated[
        list[str] | None,
        text_option(
            metavar="NAME ...",
            help="Inputs to differentiate by, in turn: S_w S_R is a mixed second derivative.",
        ),
    ] = None,
    each: Annotated[
        bool,
        typer.Option(
            "--each", help="A gradient: one first derivative for each input, or each of --wrt."
        ),
    ] = False,
    along: Annotated[
        str | None,
        text_option(
            metavar="LINE",
            help="budget: hold S_w + N S_R. optimum: follow the optimum; --wrt may then be budget.",
        ),
    ] = None,
    format: Annotated[
        str, typer.Option(metavar="NAME", help="text, latex, python, c or jax.")
    ] = "text",
    model: Model = None,
    settings: Settings = None,
    json: Json = False,
) -> None:
    """Differentiate a quantity or an expression, as formulas or as standalone code.

    \b
    fillrate derive T_w --wrt S_w
    fillrate derive F_R --each --format c
    fillrate derive S_w --wrt budget --along optimum
    """
    from .. import symbolic
    from ..symbolic._derive import export
    from ..symbolic._language import keywords_of
    from ..symbolic._modelling import bind

    model = parse.model(model, settings)
    parsed = bind(expr, model)
    variables: Sequence[str | int] = _parse_wrt(wrt)
    if each:
        if not variables and along in _INPUTS_ALONG:
            variables = (*_INPUTS_ALONG[along], *parsed.model.parameters)
        variables = variables or keywords_of(parsed.expr)
        if not variables:
            raise InputError("--each needs an expression that depends on an input, or --wrt")
        derivations = [
            symbolic.derive(expr, variable, along=along, model=model)
            for variable in dict.fromkeys(variables)
        ]
    else:
        derivations = [symbolic.derive(expr, *variables, along=along, model=model)]
    output = export(derivations, format).rstrip("\n")
    if json:
        print_json(
            {
                "format": format,
                "model": parsed.model.name,
                "model_text": text_of(parsed.model.name),
                "output": output,
                "derivatives": [_describe(derivation) for derivation in derivations],
            }
        )
    else:
        typer.echo(output)
