"""Audits as text and as JSON."""

from typing import TYPE_CHECKING

import typer

from ..._messages import counted
from .._terminal import paragraph, print_json, print_table

if TYPE_CHECKING:
    from ...numeric import Audit

_COUNT_TITLES = ("points", "missed", "excused", "NaN", "raised", "range")
_ERROR_TITLES = ("ULP: median", "worst", "scaled: median", "worst")


def print_audits_as_json(audits: list["Audit"], bad_rows: int) -> None:
    from ...numeric._audit import as_record, verdict

    print_json(
        {
            "passed": all(audit.passed for audit in audits),
            "verdict": verdict(audits),
            "bad_rows": bad_rows,
            "audits": [as_record(audit) | {"passed": audit.passed} for audit in audits],
        }
    )


def print_audits(audits: list["Audit"], bad_rows: int, absolute: str) -> None:
    """Print one audit in detail, or several in brief. `absolute` is that option, as typed."""
    from ...numeric._audit import suite

    if len(audits) == 1:
        _print_regions(audits[0])
        _print_worst_inputs(audits[0])
        typer.echo()
        for sentence in audits[0]._for_command_line().summary:
            paragraph(sentence)
    if audits[0].baseline:
        print_table(suite.HEADER, suite.comparison(audits))
    if len(audits) > 1:
        for audit in audits:
            _print_lost_digits(audit)
    paragraph(
        "Scaled errors are in units of (1 + kappa) 2^-53, where kappa is the condition number."
    )
    paragraph(_conclusion(audits, bad_rows, absolute))


def _print_regions(audit: "Audit") -> None:
    from ...numeric._audit import figure

    rows = []
    for r in (*audit.regions, audit.overall):
        counts = r.samples, r.missed, r.excused, r.nans, r.exceptions, r.out_of_range
        errors = r.median_ulps, r.worst_ulps, r.median_scaled, r.worst_scaled
        rows.append((r.name, *map(str, counts), *map(figure, errors)))
    print_table(("region", *_COUNT_TITLES, *_ERROR_TITLES), rows)


def _print_worst_inputs(audit: "Audit") -> None:
    """Print the worst point overall, and the worst in the first region where the misses lie."""
    located = [region for region in audit.regions if region.name in audit.located[:1]]
    # If the two are the same point, it is printed once, with its region's name.
    by_worst_point = {str(region.worst): region for region in (audit.overall, *located)}
    for region in by_worst_point.values():
        worst = region.worst
        place = "" if region is audit.overall else f" in {region.name}"
        inputs = ", ".join(f"{name}={value!r}" for name, value in worst.inputs.items())
        typer.echo()
        paragraph(f"Worst input{place}: {inputs}", hanging=2)
        typer.echo(f"  right     {worst.expected!r}  (kappa = {worst.condition:.3g})")
        paragraph(f"returned  {worst.exception or repr(worst.returned)}", indent=2)


def _print_lost_digits(audit: "Audit") -> None:
    places = [
        f"{loss.name} (line {loss.line})" if loss.line else loss.name for loss in audit.losses
    ]
    if places:
        paragraph(f"{audit.quantity} loses digits in {', '.join(places)}.", hanging=2)


def _conclusion(audits: list["Audit"], bad_rows: int, absolute: str) -> str:
    """The verdict, and the points that it does not cover."""
    from ...numeric._audit import verdict

    subject = audits[0].quantity if len(audits) == 1 else "our kernels"
    clauses = [f"{verdict(audits).upper()}: {subject}, in the {audits[0].model} model"]
    if excused := sum(audit.overall.excused for audit in audits):
        clauses.append(f"{excused} points were excused by --absolute {absolute}")
    if unsettled := sum(len(audit.unsettled) for audit in audits):
        clauses.append(f"{counted(unsettled, 'point')} could not be judged")
    if bad_rows:
        clauses.append(f"{bad_rows} bad rows were left out")
    return "; ".join(clauses) + "."
