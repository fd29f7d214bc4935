"""A claim's argument and its lemmas, as plain text."""

from collections.abc import Sequence

import typer

from ...proofs import Finding
from ...proofs._core import written
from ...proofs._evidence import english
from ...proofs._exposition import CONVENTIONS, Citation, Numbered, book, definitions
from .._terminal import paragraph


def _cited(citation: Citation, in_detail: bool) -> str:
    values = ", ".join(map(written, citation.values)) if in_detail else ""
    return f"Lemma {citation.number}" + (values and f" at {values}")


def _steps(lemma: Numbered, in_detail: bool) -> None:
    for k, step in enumerate(lemma.passages, 1):
        last = k == len(lemma.passages)
        said = "The lemma follows" if last else f"{step.name}: {written(*step.told)}"
        by = "; ".join(dict.fromkeys(_cited(x, in_detail) for x in step.citations))
        paragraph(f"{k}. {said}{by and f', by {by}'}. [{step.checker}]", "    ", " " * 7)


def _lemmas(lemmas: Sequence[Numbered], names_models: bool, in_detail: bool) -> None:
    """In brief, a proof that has the same steps in the second model is printed only once."""
    first: dict[tuple[str, ...], Numbered] = {}
    for lemma in lemmas:
        where = f" ({lemma.models[0]} model)" if names_models and len(lemma.models) == 1 else ""
        typer.echo()
        paragraph(f"Lemma {lemma.number}{where}: {lemma.name}.", hanging="  ")
        paragraph(written(*lemma.statement) + ".", "  ")
        twin = first.setdefault((lemma.name, *(step.name for step in lemma.passages)), lemma)
        if in_detail or twin.models == lemma.models or len(lemma.passages) == 1:
            _steps(lemma, in_detail)
        else:
            paragraph(f"The steps are those of Lemma {twin.number}, in this model.", "    ")


def _finding(finding: Finding, argument: Sequence[Numbered]) -> None:
    typer.echo(f"\n{finding.verdict.upper()} in the {finding.model} model, scope: {finding.scope}")
    paragraph(finding.evidence, "  ")
    if finding.hypotheses:
        paragraph(f"Hypotheses: {'; '.join(finding.hypotheses)}.", "  ")
    if finding.witness:
        paragraph("Witness: " + ", ".join(f"{n}={x}" for n, x in finding.witness.items()), "  ")
    if numbers := sorted({lemma.number for lemma in argument}):
        listed = english.listed([*map(str, numbers)])
        paragraph(f"See Lemma{'s' if len(numbers) > 1 else ''} {listed}.", "  ")
    for step in finding.steps:
        if step.checker == "Arb" and not step.lemma:
            paragraph(f"{step.name}. [{step.checker}]", "  ")
    if finding.theorem:
        paragraph(f"Coq statement: {finding.theorem}. Only --coq runs Coq.", "  ")


def in_full(findings: Sequence[Finding], every_lemma: bool) -> None:
    """The verdicts, and the lemmas that carry their arguments; or every lemma below them."""
    lemmas = book()
    for group in english.by_claim(findings):
        paragraph(f"{group[0].claim} ({group[0].place}): {group[0].statement}", hanging="  ")
        for finding in group:
            _finding(finding, lemmas.argument(finding))
        typer.echo()
    every = lemmas.below([lemma for finding in findings for lemma in lemmas.own(finding)])
    argument = {lemma.number for finding in findings for lemma in lemmas.argument(finding)}
    shown = [lemma for lemma in every if every_lemma or lemma.number in argument]
    if shown:
        paragraph(CONVENTIONS)
        for one in definitions(shown):
            paragraph(f"{written(one.equation)}  -- {one.meaning}", "  ", " " * 6)
        _lemmas(shown, len(english.models_of(findings)) > 1, every_lemma)
        typer.echo()
    cited = {x.number for lemma in shown for step in lemma.passages for x in step.citations}
    if rest := [lemma for lemma in every if lemma not in shown]:
        paragraph(f"This rests on {len(rest)} more lemmas, which --lemmas prints in full.")
        if named := [f"{x.number}: {x.name}" for x in rest if x.number in cited]:
            paragraph(f"Those cited above are {'; '.join(named)}.")
        typer.echo()
