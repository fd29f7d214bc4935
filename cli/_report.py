"""`fillrate report`."""

from typing import Annotated

import typer

from ._endings import FAILED_CHECK
from ._options import Given, text_option
from ._terminal import say, working


def report(
    given: Given,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = "report.html",
    title: Annotated[
        str | None, text_option(value="TEXT", help="A name for your system or study.")
    ] = None,
) -> None:
    """Write one self-contained HTML page of verdicts, figures and proofs."""
    from ..tables._write import check_output, write_atomically

    system = given.system_if_any()
    check_output(
        output, [given.named_model] if given.named_model else [], suffixes=(".html", ".htm")
    )
    with working("Writing the report") as progress:
        from ..report._page import build

        page, decided = build(system, given.model, title, progress)
    write_atomically(output, lambda file: file.write(page.encode(errors="replace")))
    say(f"Wrote {output}")
    if not decided:
        say("Some claims stayed undecided; the page says which.")
        raise typer.Exit(FAILED_CHECK)
