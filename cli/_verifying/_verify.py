"""`fillrate verify`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ..._messages import InputError
from ...symbolic._names import is_papers
from .._endings import FAILED_CHECK
from .._options import Json, SystemOptions, start_importing
from .._terminal import print_json, show_progress

if TYPE_CHECKING:
    from ...proofs import Finding
    from ...proofs._recheck import Recheck


def _check_coq_can_run(model: str) -> None:
    if not is_papers(model):
        raise InputError(f"Coq has theorems for the paper's formulas only, and not for {model}")
    from ...proofs._recheck import require_coq

    require_coq()


def _run_coq(findings: list["Finding"]) -> "Recheck":
    from ...proofs._recheck import recheck

    theorems = {finding.theorem for finding in findings if finding.theorem}
    with show_progress("Rechecking in Coq") as progress:
        return recheck(required=theorems, progress=progress)


def verify(
    system_options: SystemOptions,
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
    model = system_options.model_or_printed
    if coq:
        _check_coq_can_run(model)
    if not claims:
        start_importing("fillrate.proofs._claims")
    system = system_options.system_if_any()
    with show_progress("Checking the claims") as progress:
        from ... import proofs
        from ...proofs._studies import standing, standing_summary
        from ._overview import print_overview, print_studies, print_summary
        from ._proof_text import print_arguments

        findings = proofs.verify(
            *claims or (), model=system_options.chosen_model, system=system, progress=progress
        )
        # Which hypotheses the user's system meets, and how large the error terms are for it.
        own_standing = standing(system) if system and is_papers(model) else None
    recheck = _run_coq(findings) if coq else None

    if json:
        document: dict[str, object] = {"findings": [asdict(finding) for finding in findings]}
        if system:
            standing_record = asdict(own_standing) if own_standing else None
            document["system"] = {**system.parameters, "standing": standing_record}
        if recheck:
            document["coq"] = {"passed": recheck.passed, **asdict(recheck)}
        print_json(document)
    else:
        if claims or lemmas:
            print_arguments(findings, in_detail=lemmas)
        if claims:
            print_studies({finding.claim for finding in findings}, model)
        if system and own_standing:
            print_summary(standing_summary(system, own_standing), text_columns=2)
            typer.echo()
        if not claims:
            print_overview(findings, model, list_scopes=scopes)
        if recheck:
            from ._recheck import show_recheck

            typer.echo()
            show_recheck(recheck)

    is_undecided = any(finding.verdict == "undecided" for finding in findings)
    if is_undecided or (recheck and not recheck.passed):
        raise typer.Exit(FAILED_CHECK)
