"""`fillrate verify`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ..._messages import InputError
from ...symbolic._names import MODELS, is_papers
from .._endings import FAILED_CHECK
from .._options import Given, Json, start_importing
from .._terminal import line_width, paragraph, print_json, table, working

if TYPE_CHECKING:
    from ...proofs import Finding
    from ...proofs._recheck import Recheck
    from ...proofs._studies import Summary


def _show(summary: "Summary", left: int = 1) -> None:
    typer.echo(f"\n{summary.title}")
    table(summary.header, summary.rows, left)


def _in_words(findings: list["Finding"], flags: str) -> None:
    from ...proofs._evidence import english
    from ...proofs._exposition import by_source, key

    for text in key(findings):
        paragraph(text)
    for heading, claims in by_source(findings).items():
        typer.secho(f"\n{heading}", bold=True)
        for group in claims:
            name = group[0].claim
            title, command = f"{name}: {group[0].title}", f"[fillrate verify {name}{flags}]"
            fits = len(title) + len(command) + 2 <= line_width()
            paragraph(f"{title}  {command}" if fits else title, "", "    ")
            if not fits:
                paragraph(command, "    ")
            for model, words in english.headlines(group):
                label = f"{model + ':':<12}" if findings[0].model in MODELS else "-"
                paragraph(f"{label} {words}.", "    ", " " * (5 + len(label)))


def _overview(findings: list["Finding"], scopes: bool, flags: str) -> None:
    from ...proofs._exposition import by_scope, conclusion

    if scopes:
        summary = by_scope(findings)
        table(summary.header, summary.rows, len(summary.header))
    else:
        _in_words(findings, flags)
    typer.echo()
    for finding in findings:
        if finding.verdict == "undecided":
            paragraph(f"{finding.claim} ({finding.model}): {finding.evidence}")
    paragraph(" ".join(conclusion(findings)))


def _rechecked(findings: list["Finding"]) -> "Recheck":
    from ...proofs._recheck import recheck

    with working("Rechecking in Coq") as progress:
        return recheck(required={f.theorem for f in findings if f.theorem}, progress=progress)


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
    coq: Annotated[
        bool,
        typer.Option("--coq", help="Also recheck all theorems in Coq, which must be installed."),
    ] = False,
    json: Json = False,
) -> None:
    """Decide the paper's claims, in both models unless --model picks one.

    Any other model, such as --model repaired or a file, is asked the paper's main properties.
    With a system, also say which hypotheses it meets and how large the error terms are for it.
    A claim of the paper that is refuted is a finding, so the exit code is still 0.
    """
    model = given.model or "printed"
    has_proofs = is_papers(model)
    if coq:
        if not has_proofs:
            raise InputError(f"Coq has theorems for the paper's formulas only, and not for {model}")
        from ...proofs._recheck import require_coq

        require_coq()
    if not claims:
        start_importing("fillrate.proofs._claims")
    system = given.system_if_any()
    with working("Checking the claims") as progress:
        from ... import proofs
        from ...proofs._studies import described, side_by_side, standing, summaries
        from ._proof_text import in_full

        findings = proofs.verify(*claims or (), model=given.model, system=system, progress=progress)
        yours = standing(system) if system and has_proofs else None
    rechecked = _rechecked(findings) if coq else None
    if json:
        out: dict[str, object] = {"findings": [asdict(finding) for finding in findings]}
        if system:
            out["system"] = {**system.parameters, "standing": yours and asdict(yours)}
        if rechecked:
            out["coq"] = {"passed": rechecked.passed, **asdict(rechecked)}
        print_json(out)
    else:
        named = {finding.claim for finding in findings} if claims else set()
        if claims or lemmas:
            in_full(findings, lemmas)
        if has_proofs and named & {"midband", "vertical", "comparable"}:
            _show(summaries.heuristics(model))
        if has_proofs and "adequate" in named:
            _show(summaries.reality(model))
        for summary in side_by_side.summaries(model) if "adequate" in named else ():
            _show(summary)
        if "networks" in named:
            _show(summaries.networks())
        if system and yours:
            _show(described(system, yours), 2)
            typer.echo()
        if not claims:
            _overview(findings, scopes, "" if model in MODELS else " --model …")
        if rechecked:
            from ._recheck import show_recheck

            typer.echo()
            show_recheck(rechecked)
    if any(f.verdict == "undecided" for f in findings) or (rechecked and not rechecked.passed):
        raise typer.Exit(FAILED_CHECK)
