"""What the recheck in Coq found, as plain text."""

import typer

from ..._messages import counted
from ...proofs._recheck import Recheck
from .._terminal import harmless, paragraph


def show_recheck(found: Recheck) -> None:
    if found.rejected:
        typer.echo(harmless(f"{found.error}\nFAILED: Coq rejects {found.rejected}"))
        return
    typer.echo("\n  ".join(["The Coq proofs assume:", *(found.axioms or ["nothing"])]))
    if found.unlisted:
        paragraph(f"FAILED: not on the list of allowed axioms: {', '.join(found.unlisted)}")
    if found.unproved or not found.proved:
        paragraph(f"FAILED: no proof of {', '.join(found.unproved) or 'any statement'}")
    if found.passed:
        paragraph(
            f"PASSED: Coq proves all {counted(len(found.proved), 'statement')} from allowed axioms "
            "alone, and coqchk confirms every file."
        )
