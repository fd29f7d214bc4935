"""`fillrate check`."""

from dataclasses import asdict
from typing import Annotated

import typer

from ._endings import FAILED_CHECK
from ._options import Given, Json, ranges, text_option, whole
from ._terminal import paragraph, print_json, working

_SHOWN = 8


def check(
    given: Given,
    claim: Annotated[str, typer.Argument(metavar="CLAIM", help='Such as "diff(T_w, S_w) < 0".')],
    over: Annotated[
        list[str] | None,
        text_option(
            value="NAME=LOW:HIGH", help="A range, or one value, for a stock or a parameter."
        ),
    ] = None,
    limit: Annotated[
        str, typer.Option(metavar="K", help="The most parts of the box to examine.")
    ] = "4000",
    json: Json = False,
) -> None:
    """Decide your own inequality over a box: certified, refuted with a witness, or undecided.

    \b
    fillrate check "diff(T_w, S_w) < 0" --problem 1 --over S_w=-60:10
    """
    box = {name: given.texts[name] for name in given.values} | ranges(over)
    with working("Bisecting") as progress:
        from .. import proofs

        found = proofs.check(
            claim, over=box, model=given.model, limit=whole("limit", limit), progress=progress
        )
    if json:
        print_json(asdict(found))
    else:
        typer.echo(found.verdict)
        paragraph(found.evidence)
        if found.witness:
            typer.echo("Witness: " + ", ".join(f"{name}={x}" for name, x in found.witness.items()))
        for part in found.remaining[:_SHOWN]:
            typer.echo(
                "Left: "
                + (
                    " ".join(f"{n}={low}:{high}" for n, (low, high) in part.items())
                    or "the one point"
                )
            )
        if len(found.remaining) > _SHOWN:
            typer.echo(f"and {len(found.remaining) - _SHOWN} more parts, which --json lists.")
    if found.verdict != "certified":
        raise typer.Exit(FAILED_CHECK)
