"""`fillrate verify`."""

from collections import Counter
from dataclasses import asdict
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from ._endings import FAILED_CHECK
from ._options import Given, Json
from ._terminal import paragraph, print_json, table, working

if TYPE_CHECKING:
    from ..proofs import Finding
    from ..proofs._studies import Summary


def _show(summary: "Summary", left: int = 1) -> None:
    typer.echo(f"\n{summary.title}")
    table(summary.header, summary.rows, left)


def _in_full(findings: list["Finding"]) -> None:
    """Each claim's statement, then for each model and scope its verdict, witness and steps."""
    for claim, group in groupby(findings, lambda finding: finding.claim):
        shown: set[str] = set()
        for k, finding in enumerate(group):
            if k == 0:
                paragraph(f"{claim} ({finding.place}): {finding.statement}", hanging="  ")
            typer.echo(
                f"\n{finding.verdict.upper()} in the {finding.model} model, scope: {finding.scope}"
            )
            paragraph(finding.evidence, "  ")
            if finding.witness:
                paragraph(
                    "Witness: " + ", ".join(f"{n}={x}" for n, x in finding.witness.items()), "  "
                )
            for lemma, steps in groupby(finding.steps, lambda step: step.lemma):
                records = list(steps)
                if str(records) in shown:
                    typer.echo(f"  Lemma: {lemma} (as above)")
                    continue
                shown.update([str(records)] if lemma else [])
                typer.echo(f"  Lemma: {lemma}" if lemma else "  Computation:")
                for step in records:
                    mark = "" if step.passed else "FAILED "
                    paragraph(
                        f"{mark}[{step.checker}] {step.name}: {step.statement}", "    ", " " * 8
                    )
        typer.echo()


def verify(
    given: Given,
    claims: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CLAIM]...", help="Such as 4a: show its steps and witness."),
    ] = None,
    json: Json = False,
) -> None:
    """Decide the paper's claims, in both models unless --model picks one.

    With a system, also say which hypotheses it meets and how large the error terms are for it.
    A claim of the paper that is refuted is a finding, so the exit code is still 0.
    """
    system = given.system_if_any()
    with working("Checking the claims") as progress:
        from .. import proofs
        from ..proofs._studies import described, standing, summaries

        findings = proofs.verify(*claims or (), model=given.model, system=system, progress=progress)
        yours = system and standing(system)
    if json:
        extra = (
            {"system": {**system.parameters, "standing": asdict(yours)}} if system and yours else {}
        )
        print_json({"findings": [asdict(finding) for finding in findings], **extra})
    else:
        named, model = (
            {finding.claim for finding in findings} if claims else set(),
            given.model or "printed",
        )
        if claims:
            _in_full(findings)
        overview = summaries.verdicts(findings)
        table(overview.header, overview.rows, len(overview.header) - 1)
        if named & {"midband", "vertical", "comparable"}:
            _show(summaries.heuristics(model))
        if "adequate" in named:
            _show(summaries.reality(model))
        if system and yours:
            _show(described(system, yours), 2)
        if not claims:
            counts = ", ".join(
                f"{n} {v}" for v, n in Counter(f.verdict for f in findings).most_common()
            )
            paragraph(f"{counts}. Details: fillrate verify 4a")
            paragraph("The printed F_R has no maximum, so its optima are those with r_w ≥ −Q_w.")
            for finding in findings:
                if finding.verdict == "undecided":
                    paragraph(f"{finding.claim} ({finding.model}): {finding.evidence}")
    if any(finding.verdict == "undecided" for finding in findings):
        raise typer.Exit(FAILED_CHECK)
