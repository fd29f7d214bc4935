"""The verdicts on all claims at a glance, and the tables of the numerical studies."""

from collections.abc import Collection, Sequence

import typer

from ...proofs import Finding
from ...proofs._evidence import english
from ...proofs._exposition import by_scope, by_source, conclusion, key
from ...proofs._studies import Summary, side_by_side, summaries
from ...symbolic._names import MODELS, is_papers
from .._terminal import line_width, paragraph, print_table


def print_summary(summary: Summary, text_columns: int = 1) -> None:
    typer.echo(f"\n{summary.title}")
    print_table(summary.header, summary.rows, text_columns=text_columns)


def print_studies(claims: Collection[str], model: str) -> None:
    """Print the tables that bear on these claims."""
    if is_papers(model) and any(name in claims for name in ("midband", "vertical", "comparable")):
        print_summary(summaries.heuristics(model))
    if "adequate" in claims:
        if is_papers(model):
            print_summary(summaries.reality(model))
        for summary in side_by_side.summaries(model):
            print_summary(summary)
    if "networks" in claims:
        print_summary(summaries.networks())


def print_overview(findings: list[Finding], model: str, *, list_scopes: bool) -> None:
    """Print every claim in brief, as sentences or as a table of scopes, and then the conclusion."""
    if list_scopes:
        summary = by_scope(findings)
        print_table(summary.header, summary.rows, text_columns=len(summary.header))
    else:
        _print_headlines(findings, model)
    typer.echo()
    for finding in findings:
        if finding.verdict == "undecided":
            paragraph(f"{finding.claim} ({finding.model}): {finding.evidence}")
    paragraph(" ".join(conclusion(findings)))


def _print_headlines(findings: list[Finding], model: str) -> None:
    for text in key(findings):
        paragraph(text)
    for heading, claims in by_source(findings).items():
        typer.secho(f"\n{heading}", bold=True)
        for group in claims:
            _print_title(group, model)
            for model_name, headline in english.headlines(group):
                label = f"{model_name + ':':<12}" if findings[0].model in MODELS else "-"
                paragraph(f"{label} {headline}.", indent=4, hanging=len(label) + 1)


def _print_title(group: Sequence[Finding], model: str) -> None:
    """Print a claim's title, and the command that shows its argument: on one line if they fit."""
    claim = group[0].claim
    model_flag = "" if model in MODELS else " --model …"
    title, command = f"{claim}: {group[0].title}", f"[fillrate verify {claim}{model_flag}]"
    if len(line := f"{title}  {command}") <= line_width():
        paragraph(line)
    else:
        paragraph(title, hanging=4)
        paragraph(command, indent=4)
