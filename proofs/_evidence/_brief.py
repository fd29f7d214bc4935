"""Findings, a claim to a line."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ._findings import OURS, Finding

_WHOLE = ("all", "samples", "Table 1")  # scopes that leave nothing of a claim out


def by_claim(findings: Iterable[Finding]) -> list[list[Finding]]:
    return [list(group) for _, group in groupby(findings, lambda finding: finding.claim)]


def models_of(findings: Iterable[Finding]) -> list[str]:
    return list(dict.fromkeys(finding.model for finding in findings))


def in_a_word(finding: Finding) -> str:
    if finding.verdict == "refuted" and finding.scope == "exactly":
        return "not exact"
    partly = finding.verdict in ("proved", "bounded", "certified") and finding.scope not in _WHOLE
    return finding.verdict + "*" * partly


def _cell(findings: Iterable[Finding], model: str) -> str:
    return ", ".join(dict.fromkeys(in_a_word(f) for f in findings if f.model == model))


def in_brief(findings: Sequence[Finding]) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """A header, and a row for each claim.

    A star marks a verdict that holds under a hypothesis, or for a part of the claim.
    """
    models = models_of(findings)
    rows = [
        (
            group[0].claim,
            ("Ours: " if group[0].place == OURS else "") + group[0].title,
            *(_cell(group, model) for model in models),
        )
        for group in by_claim(findings)
    ]
    return ("id", "claim", *models), rows
