"""`fillrate check`."""

from dataclasses import asdict
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from .. import _parse as parse
from .._endings import FAILED_CHECK
from .._options import Json, SystemOptions, text_option
from .._terminal import paragraph, print_json, show_progress

if TYPE_CHECKING:
    from ...proofs import Check

_MAX_PARTS_LISTED = 8


def _print_verdict(result: "Check") -> None:
    """Print the verdict with its evidence, and any witness or undecided parts of the box."""
    typer.echo(result.verdict)
    paragraph(result.evidence)
    if result.witness:
        typer.echo("Witness: " + ", ".join(f"{name}={x}" for name, x in result.witness.items()))
    for part in result.remaining[:_MAX_PARTS_LISTED]:
        ranges = " ".join(f"{name}={low}:{high}" for name, (low, high) in part.items())
        typer.echo(f"Left: {ranges or 'the one point'}")
    omitted = len(result.remaining) - _MAX_PARTS_LISTED
    if omitted > 0:
        typer.echo(f"and {omitted} more parts, which --json lists.")


def _print_proof(result: "Check") -> None:
    for lemma, steps in groupby(result.steps, lambda step: step.lemma):
        typer.echo(f"\n{lemma}")
        for step in steps:
            paragraph(f"{step.name}: {step.statement} [{step.checker}]", indent=2, hanging=4)


def check(
    system_options: SystemOptions,
    claim: Annotated[str, typer.Argument(metavar="CLAIM", help='Such as "diff(T_w, S_w) < 0".')],
    over: Annotated[
        list[str] | None,
        text_option(
            metavar="NAME=LOW:HIGH", help="A range or one value, for an input or a new variable."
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
    # `values` checks the parameters, but their text is passed on, so that 0.1 is exactly a tenth.
    fixed = {name: system_options.texts[name] for name in system_options.values}
    ranges = parse.ranges(over)
    with show_progress("Deciding") as progress:
        from ... import proofs

        result = proofs.check(
            claim,
            over=fixed | ranges,
            given=hypotheses or (),
            at=at,
            model=parse.model(system_options.model, system_options.settings, ranges),
            limit=parse.whole("limit", limit),
            progress=progress,
        )
    if json:
        print_json(asdict(result))
    else:
        _print_verdict(result)
        if steps:
            _print_proof(result)
    if result.verdict not in ("proved", "certified"):
        raise typer.Exit(FAILED_CHECK)
