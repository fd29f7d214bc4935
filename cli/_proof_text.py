"""A claim's argument and its lemmas, as plain text."""

from collections.abc import Sequence
from itertools import groupby

import typer

from ..proofs import Finding
from ..proofs._core import written
from ..proofs._exposition import CONVENTIONS, Citation, Numbered, book, definitions
from ._terminal import paragraph


def _cited(citation: Citation) -> str:
    values = ", ".join(map(written, citation.values))
    return f"Lemma {citation.number}" + (values and f" at {values}")


def _lemma(lemma: Numbered, both: bool) -> None:
    where = f" ({lemma.models[0]} model)" if both and len(lemma.models) == 1 else ""
    typer.echo()
    paragraph(f"Lemma {lemma.number}{where}: {lemma.name}.", hanging="  ")
    paragraph(written(*lemma.statement) + ".", "  ")
    for k, step in enumerate(lemma.passages, 1):
        last = k == len(lemma.passages)
        said = "The lemma follows" if last else f"{step.name}: {written(*step.told)}"
        by = "; ".join(map(_cited, step.citations))
        paragraph(f"{k}. {said}{by and f', by {by}'}. [{step.checker}]", "    ", " " * 7)


def _finding(finding: Finding, own: Sequence[Numbered]) -> None:
    typer.echo(f"\n{finding.verdict.upper()} in the {finding.model} model, scope: {finding.scope}")
    paragraph(finding.evidence, "  ")
    if finding.witness:
        paragraph("Witness: " + ", ".join(f"{n}={x}" for n, x in finding.witness.items()), "  ")
    if own:
        numbers = ", ".join(str(lemma.number) for lemma in own)
        paragraph(f"It uses Lemma{'s' * (len(own) > 1)} {numbers}.", "  ")
    for step in finding.steps:
        if step.checker == "Arb" and not step.lemma:
            paragraph(f"{step.name}. [{step.checker}]", "  ")
    if finding.theorem:
        paragraph(f"Coq statement: {finding.theorem}. `make recheck` runs Coq; this did not.", "  ")


def in_full(findings: Sequence[Finding], every_lemma: bool) -> None:
    """The verdicts and arguments; then the lemmas that those use, and the names of the rest."""
    lemmas = book()
    for claim, group in groupby(findings, lambda finding: finding.claim):
        for k, finding in enumerate(group):
            if k == 0:
                paragraph(f"{claim} ({finding.place}): {finding.statement}", hanging="  ")
            _finding(finding, lemmas.own(finding))
        typer.echo()
    own = [lemma for finding in findings for lemma in lemmas.own(finding)]
    every = lemmas.below(own)
    shown = [lemma for lemma in every if every_lemma or lemma in own]
    if not shown:
        return
    models = list(dict.fromkeys(finding.model for finding in findings))
    paragraph(CONVENTIONS)
    for one in definitions(shown, models):
        paragraph(f"{written(one.equation)}  -- {one.meaning}", "  ", " " * 6)
    for lemma in shown:
        _lemma(lemma, len(models) > 1)
    if rest := [lemma for lemma in every if lemma not in shown]:
        typer.echo("\nThese rest on the following, which --lemmas prints in full.")
        paragraph("; ".join(f"{x.number}: {x.name}" for x in rest) + ".", "  ")
    typer.echo()
