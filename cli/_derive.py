"""`fillrate derive`."""

from typing import Annotated

import typer

from .._messages import InputError
from ..symbolic._names import PARAMETERS, text_of
from . import _options as options
from ._options import Json, Model, Settings, text_option
from ._terminal import print_json


def derive(
    expr: Annotated[
        str, typer.Argument(metavar="EXPR", help='Such as F_R, or "10*T_w + (1 - F_R)".')
    ],
    wrt: Annotated[
        list[str] | None,
        text_option(
            value="NAME ...",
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
            value="LINE",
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
    from ..symbolic._calculus import worked
    from ..symbolic._derive import export, function_name
    from ..symbolic._language import keywords_of
    from ..symbolic._modelling import bound

    model = options.model(model, settings)
    given = bound(expr, model)
    names = [name.strip() for item in wrt or () for name in item.split(",")]
    by = [int(name) if name.isdecimal() and len(name) < 4 else name for name in names]
    if each:
        lines = {"budget": ("S_w", "budget", *PARAMETERS), "optimum": ("budget", *PARAMETERS)}
        inputs = (
            (*lines[along], *given.model.parameters) if along in lines else keywords_of(given.expr)
        )
        groups = [[name] for name in dict.fromkeys(by or inputs)]
        if not groups:
            raise InputError("--each needs an expression that depends on an input, or --wrt")
    else:
        groups = [by]
    derivations = [symbolic.derive(expr, *group, along=along, model=model) for group in groups]
    output = export(derivations, format).rstrip("\n")
    if not json:
        typer.echo(output)
        return
    described = [
        {
            "name": function_name(one),
            "wrt": [str(variable) for variable in one.variables],
            "does_not_exist_at": [f"{left} = {right}" for left, right in worked(one).kinks],
        }
        for one in derivations
    ]
    name = given.model.name
    about = {"model": name, "model_text": text_of(name)}
    print_json({"format": format, **about, "output": output, "derivatives": described})
