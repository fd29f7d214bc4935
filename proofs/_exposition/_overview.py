"""All the verdicts by scope, and what they come to."""

from collections.abc import Sequence

from .._evidence import STATIONARY, Finding, by_claim, in_a_word, models_of
from .._studies import Summary

MEANINGS = {
    "proved": (
        "true for all parameters in the scope; each step is machine-checked or a named theorem"
    ),
    "bounded": "true up to an error term that is itself proved",
    "certified": "shown by ball arithmetic on the stated finite set",
    "tested": "supported by sampling only",
    "measured": "the paper's words are loose, so we give the size and do not judge",
    "refuted": "false, by a witness that ball arithmetic confirms",
    "undecided": "a step failed, so nothing is claimed",
}


def by_scope(findings: Sequence[Finding]) -> Summary:
    """One row for each claim and scope, with the models side by side."""
    models, rows = models_of(findings), []
    for group in by_claim(findings):
        for scope in dict.fromkeys(finding.scope for finding in group):
            found = {finding.model: finding for finding in group if finding.scope == scope}
            sizes = [f.deviation for f in found.values() if f.deviation is not None]
            said = (found[model].verdict if model in found else "" for model in models)
            rows.append((group[0].claim, scope, *said, f"{max(sizes):.2g}" if sizes else ""))
    return Summary("Verdicts by scope", ("claim", "scope", *models, "size"), rows)


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _standing(findings: Sequence[Finding]) -> str:
    words = {in_a_word(finding) for finding in findings}
    if "undecided" in words:
        return "undecided"
    if "refuted" in words:
        return (
            "false in general, though true or nearly so under hypotheses"
            if len(words) > 1
            else "false"
        )
    stationary = any(STATIONARY in finding.scope for finding in findings)
    if words & {"bounded", "bounded*"}:
        where = STATIONARY if stationary else "under a hypothesis"
        return f"nearly true {where}"
    if stationary:
        return "proved in part"
    if any(finding.scope == "as a supremum" for finding in findings):
        return "proved as a supremum"
    return "proved" if "proved" in words else "proved under hypotheses"


def conclusion(findings: Sequence[Finding]) -> list[str]:
    """A sentence on the properties in each model, and one on the advice. It needs all claims."""
    sentences = []
    for model in reversed(models_of(findings)):
        groups: dict[str, list[str]] = {}
        for group in by_claim(f for f in findings if f.model == model):
            if group[0].place.startswith("Property "):
                groups.setdefault(_standing(group), []).append(group[0].place.split()[1])
        parts = (
            f"{_listed(x)} {'is' if len(x) == 1 else 'are'} {how}" for how, x in groups.items()
        )
        opening = "As printed" if model == "printed" else "With the normal left untruncated"
        sentences.append(f"{opening}, Properties {'; '.join(parts)}.")
    heuristics = {f.verdict for f in findings if f.claim in ("midband", "vertical")}
    gaps = [f.deviation or 0 for f in findings if (f.claim, f.scope) == ("adequate", "fill rate")]
    good = (
        "are as good as the paper says" if heuristics == {"certified"} else "are not both confirmed"
    )
    return [
        *sentences,
        f"On the ten problems pooled, the two heuristics {good}; but near the vertical one, the "
        f"model overstates the real fill rate by up to {100 * max(gaps):.0f} points.",
    ]
