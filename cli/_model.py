"""`fillrate model`."""

from typing import Annotated

import typer

from . import _options as options
from . import _parse as parse


def model(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="printed, untruncated, repaired or a file.")
    ],
    settings: options.Settings = None,
) -> None:
    """Print a model's text, to copy and edit. A file is checked first.

    \b
    fillrate model printed > mine.txt
    fillrate derive F_R --wrt S_w --model mine.txt
    """
    from ..symbolic._modelling import as_model

    typer.echo(str(as_model(parse.model(name, settings))).rstrip("\n"))
