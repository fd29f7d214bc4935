"""`fillrate report`."""

from typing import Annotated

import typer

from ._endings import FAILED_CHECK
from ._options import SystemOptions, text_option
from ._terminal import say, show_progress


def report(
    system_options: SystemOptions,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = "report.html",
    title: Annotated[
        str | None, text_option(metavar="TEXT", help="A name for your system or study.")
    ] = None,
) -> None:
    """Write one self-contained HTML page of verdicts, figures and proofs."""
    from ..tables._write import check_output, write_atomically

    system = system_options.system_if_any()
    check_output(output, system_options.model_files, suffixes=(".html", ".htm"))
    with show_progress("Writing the report") as progress:
        from ..report._page import build_page

        page = build_page(system, system_options.chosen_model, title, progress)
    write_atomically(output, lambda file: file.write(page.html.encode(errors="replace")))
    say(f"Wrote {output}")
    if page.has_undecided_claims:
        say("Some claims stayed undecided; the page says which.")
        raise typer.Exit(FAILED_CHECK)
