"""`fillrate verify`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ._endings import FAILED_CHECK
from ._options import Given, Json, start_importing
from ._terminal import paragraph, print_json, table, working

if TYPE_CHECKING:
    from ..proofs import Finding
    from ..proofs._studies import Summary


def _show(summary: "Summary", left: int = 1) -> None:
    typer.echo(f"\n{summary.title}")
    table(summary.header, summary.rows, left)


def _overview(findings: list["Finding"], scopes: bool) -> None:
    from ..proofs._evidence import in_brief
    from ..proofs._exposition import by_scope, conclusion

    summary = by_scope(findings)
    header, rows = (summary.header, summary.rows) if scopes else in_brief(findings)
    table(header, rows, len(header))
    hint = "" if scopes else "* In part, or under a hypothesis: --scopes lists them. "
    paragraph(f"{hint}For a claim's argument: fillrate verify 2")
    for finding in findings:
        if finding.verdict == "undecided":
            paragraph(f"{finding.claim} ({finding.model}): {finding.evidence}")
    typer.echo()
    paragraph(" ".join(conclusion(findings)))


def verify(
    given: Given,
    claims: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CLAIM]...", help="Such as 2 or 4a: show its argument."),
    ] = None,
    scopes: Annotated[
        bool, typer.Option("--scopes", help="List every claim's scopes, with the size of failures.")
    ] = False,
    lemmas: Annotated[
        bool, typer.Option("--lemmas", help="Print every lemma that the claims rest on.")
    ] = False,
    json: Json = False,
) -> None:
    """Decide the paper's claims, in both models unless --model picks one.

    With a system, also say which hypotheses it meets and how large the error terms are for it.
    A claim of the paper that is refuted is a finding, so the exit code is still 0.
    """
    if not claims:
        start_importing("fillrate.proofs._claims")
    system, model = given.system_if_any(), given.model or "printed"
    with working("Checking the claims") as progress:
        from .. import proofs
        from ..proofs._studies import described, standing, summaries
        from ._proof_text import in_full

        findings = proofs.verify(*claims or (), model=given.model, system=system, progress=progress)
        yours = system and standing(system)
    if json:
        extra = (
            {"system": {**system.parameters, "standing": asdict(yours)}} if system and yours else {}
        )
        print_json({"findings": [asdict(finding) for finding in findings], **extra})
    else:
        named = {finding.claim for finding in findings} if claims else set()
        if claims or lemmas:
            in_full(findings, lemmas)
        if named & {"midband", "vertical", "comparable"}:
            _show(summaries.heuristics(model))
        if "adequate" in named:
            _show(summaries.reality(model))
        if "networks" in named:
            _show(summaries.networks())
        if system and yours:
            _show(described(system, yours), 2)
            typer.echo()
        if not claims:
            _overview(findings, scopes)
    if any(finding.verdict == "undecided" for finding in findings):
        raise typer.Exit(FAILED_CHECK)
