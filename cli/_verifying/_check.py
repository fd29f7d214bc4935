"""`fillrate check`."""

from dataclasses import asdict
from itertools import groupby
from typing import Annotated

import typer

from .._endings import FAILED_CHECK
from .._options import Given, Json, model, ranges, text_option, whole
from .._terminal import paragraph, print_json, working

_SHOWN = 8


def check(
    given: Given,
    claim: Annotated[str, typer.Argument(metavar="CLAIM", help='Such as "diff(T_w, S_w) < 0".')],
    over: Annotated[
        list[str] | None,
        text_option(
            value="NAME=LOW:HIGH", help="A range or one value, for an input or a new variable."
        ),
    ] = None,
    hypotheses: Annotated[
        list[str] | None,
        typer.Option("--given", metavar="HYPOTHESIS", help='Such as "S_e >= 0". It may repeat.'),
    ] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="optimum", help="Speak only of the best policies for each budget S."),
    ] = None,
    steps: Annotated[
        bool, typer.Option("--steps", help="Print the proof, if there is one.")
    ] = False,
    limit: Annotated[
        str, typer.Option(metavar="K", help="The most parts of the box to examine.")
    ] = "4000",
    json: Json = False,
) -> None:
    """Decide your own claim: proved, certified on a box, refuted with a witness, or undecided.

    An input with no value or range takes every value.

    \b
    fillrate check "diff(T_w, S_w) < 0" --problem 1 --over S_w=-60:10
    fillrate check "diff(F_R, S_R, 2) <= 0" --given "S_e >= 0"
    fillrate check "Phi(x) < phi(x)/x" --over x=0:inf --given "x > 0"
    fillrate check "S_w < 0" --at optimum --problem 1 --over S=-10:30
    fillrate check "diff(F_R, N, along=optimum) < 0" --problem 1 --over S=10
    """
    box = {name: given.texts[name] for name in given.values} | ranges(over)
    with working("Deciding") as progress:
        from ... import proofs

        found = proofs.check(
            claim,
            over=box,
            given=hypotheses or (),
            at=at,
            model=model(given.named_model, given.settings, ranges(over)),
            limit=whole("limit", limit),
            progress=progress,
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
        for lemma, records in groupby(found.steps if steps else (), lambda step: step.lemma):
            typer.echo(f"\n{lemma}")
            for step in records:
                paragraph(f"{step.name}: {step.statement} [{step.checker}]", "  ", " " * 6)
    if found.verdict not in ("proved", "certified"):
        raise typer.Exit(FAILED_CHECK)
