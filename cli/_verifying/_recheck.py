"""What the recheck in Coq found, as plain text."""

import typer

from ..._messages import counted
from ...proofs._recheck import Recheck
from .._terminal import paragraph, printable


def show_recheck(recheck: Recheck) -> None:
    if recheck.rejected:
        typer.echo(printable(f"{recheck.error}\nFAILED: Coq rejects {recheck.rejected}"))
        return
    typer.echo("\n  ".join(["The Coq proofs assume:", *(recheck.axioms or ["nothing"])]))
    if recheck.unlisted:
        paragraph(f"FAILED: not on the list of allowed axioms: {', '.join(recheck.unlisted)}")
    if recheck.unproved or not recheck.proved:
        paragraph(f"FAILED: no proof of {', '.join(recheck.unproved) or 'any statement'}")
    if recheck.passed:
        paragraph(
            f"PASSED: Coq proves all {counted(len(recheck.proved), 'statement')} from allowed "
            "axioms alone, and coqchk confirms every file."
        )
