"""A claim's argument and its lemmas, as plain text."""

from collections.abc import Sequence

import typer

from ...proofs import Finding
from ...proofs._core import written
from ...proofs._evidence import english
from ...proofs._exposition import CONVENTIONS, Citation, NumberedLemma, book, definitions
from .._terminal import paragraph


def print_arguments(findings: Sequence[Finding], *, in_detail: bool) -> None:
    """Print the verdicts, and then the lemmas that carry their arguments.

    `in_detail` prints every lemma that they rest on, with the values at which each is cited.
    """
    lemmas = book()
    for group in english.by_claim(findings):
        paragraph(f"{group[0].claim} ({group[0].place}): {group[0].statement}", hanging=2)
        for finding in group:
            _print_finding(finding, lemmas.argument(finding))
        typer.echo()

    used = lemmas.below([lemma for finding in findings for lemma in lemmas.own(finding)])
    in_argument = {lemma.number for finding in findings for lemma in lemmas.argument(finding)}
    shown = [lemma for lemma in used if in_detail or lemma.number in in_argument]
    if shown:
        _print_definitions(shown)
        _print_lemmas(shown, name_models=len(english.models_of(findings)) > 1, in_detail=in_detail)
        typer.echo()
    if omitted := [lemma for lemma in used if lemma not in shown]:
        _print_omitted(omitted, shown)
        typer.echo()


def _print_finding(finding: Finding, argument: Sequence[NumberedLemma]) -> None:
    typer.echo(f"\n{finding.verdict.upper()} in the {finding.model} model, scope: {finding.scope}")
    lines = [finding.evidence]
    if finding.hypotheses:
        lines.append(f"Hypotheses: {'; '.join(finding.hypotheses)}.")
    if finding.witness:
        lines.append("Witness: " + ", ".join(f"{name}={x}" for name, x in finding.witness.items()))
    if numbers := sorted({lemma.number for lemma in argument}):
        noun = "Lemmas" if len(numbers) > 1 else "Lemma"
        lines.append(f"See {noun} {english.listed([str(number) for number in numbers])}.")
    for step in finding.steps:
        if step.checker == "Arb" and not step.lemma:
            lines.append(f"{step.name}. [{step.checker}]")
    if finding.theorem:
        lines.append(f"Coq statement: {finding.theorem}. Only --coq runs Coq.")
    for line in lines:
        paragraph(line, indent=2)


def _print_definitions(lemmas: Sequence[NumberedLemma]) -> None:
    paragraph(CONVENTIONS)
    for definition in definitions(lemmas):
        paragraph(f"{written(definition.equation)}  -- {definition.meaning}", indent=2, hanging=4)


def _print_lemmas(lemmas: Sequence[NumberedLemma], *, name_models: bool, in_detail: bool) -> None:
    """Unless `in_detail`, a proof that has the same steps in both models is printed only once."""
    first_with_outline: dict[tuple[str, ...], NumberedLemma] = {}
    for lemma in lemmas:
        model = f" ({lemma.models[0]} model)" if name_models and len(lemma.models) == 1 else ""
        typer.echo()
        paragraph(f"Lemma {lemma.number}{model}: {lemma.name}.", hanging=2)
        paragraph(f"{written(*lemma.statement)}.", indent=2)
        outline = (lemma.name, *(step.name for step in lemma.passages))
        first = first_with_outline.setdefault(outline, lemma)
        if in_detail or first.models == lemma.models or len(lemma.passages) == 1:
            _print_steps(lemma, in_detail)
        else:
            paragraph(f"The steps are those of Lemma {first.number}, in this model.", indent=4)


def _print_steps(lemma: NumberedLemma, in_detail: bool) -> None:
    for number, step in enumerate(lemma.passages, 1):
        is_last = number == len(lemma.passages)
        text = "The lemma follows" if is_last else f"{step.name}: {written(*step.told)}"
        if citations := dict.fromkeys(_cite(citation, in_detail) for citation in step.citations):
            text += f", by {'; '.join(citations)}"
        paragraph(f"{number}. {text}. [{step.checker}]", indent=4, hanging=3)


def _cite(citation: Citation, in_detail: bool) -> str:
    if in_detail and citation.values:
        return f"Lemma {citation.number} at {', '.join(map(written, citation.values))}"
    return f"Lemma {citation.number}"


def _print_omitted(omitted: Sequence[NumberedLemma], shown: Sequence[NumberedLemma]) -> None:
    """Count the lemmas that were not printed, and name those that the printed ones cite."""
    paragraph(f"This rests on {len(omitted)} more lemmas, which --lemmas prints in full.")
    steps = (step for lemma in shown for step in lemma.passages)
    cited = {citation.number for step in steps for citation in step.citations}
    if names := [f"{lemma.number}: {lemma.name}" for lemma in omitted if lemma.number in cited]:
        paragraph(f"Those cited above are {'; '.join(names)}.")
