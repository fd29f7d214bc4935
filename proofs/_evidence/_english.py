"""Findings in words. Every sentence here is made from their fields, and none is read back."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ...symbolic._names import is_papers
from .._lemmas import Hypothesis as H
from ._findings import NEGLIGIBLE, RESOLUTION, Extent, Finding, Observation, Reading, Size, Unit

_MODEL_LABELS = {"printed": "As printed", "untruncated": "Untruncated"}
_OF_STATIONARY_POINTS = "of stationary points, not optima"
_READINGS = {
    Reading.AS_STATED: "",
    Reading.EXACTLY: "exactly",
    Reading.SUPREMUM: "as a supremum",
    Reading.VACUOUS: "vacuous: no such optimum exists",
}
_CONDITIONS: dict[str, str] = {
    H.IN_RANGE: "optima are sought with r_w ≥ −Q_w",
    H.INTERIOR: "the optimum has r_w > −Q_w",
    H.ABOVE_CRITICAL: "the budget is above S_c",
    H.BELOW_CRITICAL: "the budget is below S_c",
    H.ON_HAND: "the warehouse's stock on hand is not negative",
    H.SHORT_WINDOW: "retailers' lots are small (Q_R² < 12μ_R)",
    H.STAND_IN: "r_w = −Q_w is used at S_c, where the heuristic has no answer",
}
_HOLDS = {
    "proved": "proved",
    "bounded": "true up to a proved error term",
    "certified": "confirmed",
    "tested": "not proved, but it held",
}


def model_label(model: str) -> str:
    return _MODEL_LABELS.get(model, model)


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _conditions(extent: Extent) -> list[str]:
    """Those that read as "if …", less any that another implies."""
    hidden = {H.STATIONARY, *([H.IN_RANGE] if H.INTERIOR in extent.conditions else [])}
    return [condition for condition in extent.conditions if condition not in hidden]


def _subject(extent: Extent) -> str:
    return _OF_STATIONARY_POINTS if H.STATIONARY in extent.conditions else ""


def _closeness(extent: Extent) -> str:
    return f"to {extent.tolerance:g}" if extent.tolerance else ""


def scope_of(extent: Extent) -> str:
    parts = [extent.part, _READINGS[extent.reading], extent.systems, _closeness(extent)]
    if extent.reading is not Reading.VACUOUS:  # which it is under any conditions
        parts += [_subject(extent), ", ".join(_conditions(extent))]
    return "; ".join(filter(None, parts)) or "all"


def amount(value: float, unit: Unit) -> str:
    """To three digits, with its unit."""
    if value < RESOLUTION[unit]:
        return "under " + amount(RESOLUTION[unit], unit)
    scale, name = {Unit.FILL_RATE: (100, " points"), Unit.STOCK: (1, " units")}.get(
        unit, (100, "%")
    )
    number = float(f"{scale * value:.3g}")
    return f"{number:g}{name.removesuffix('s') if number == 1 else name}"


def measured(size: Size, value: float) -> str:
    bound = "up to " if value >= RESOLUTION[size.unit] else ""
    return f"{size.measure} {bound}{amount(value, size.unit)}"


def search_told(size: Size, among: str) -> str:
    where = ", ".join(f"{name} {x:.6g}" for name, x in (size.at or {}).items())
    matters = "which matters" if size.concerns_high_demand else "too little to matter"
    return (
        f"Among {among}, {measured(size, size.worst)} (at {where}). For high-demand items, "
        f"which the paper was meant for, the most is {amount(size.high_demand or 0, size.unit)}, "
        f"{matters}. On Table 1 it is {amount(size.table_1 or 0, size.unit)}."
    )


def spanned(*ends: float, form: str = ".3g") -> str:
    """One number, if both ends read the same."""
    return " to ".join(dict.fromkeys(format(x, f"z{form}").replace("-", "−") for x in ends))


def _observed(seen: Observation) -> str:
    span, median = spanned(seen.low, seen.high), spanned(seen.median)
    return f"{seen.quantity} is {span}" + ("" if span == median else f" (median {median})")


def observed(observations: Sequence[Observation]) -> str:
    return "; ".join(map(_observed, observations))


def _failure(size: Size | None) -> str:
    if size is None:
        return ""
    if size.high_demand is None:
        return f": {measured(size, size.worst)}"
    if size.concerns_high_demand:
        on_table = amount(size.table_1 or 0, size.unit)
        return (
            f", even for some high-demand items: {measured(size, size.high_demand)}, against "
            f"{on_table} on Table 1"
        )
    if size.worst < NEGLIGIBLE[size.unit]:
        return f", though barely: {measured(size, size.worst)}"
    return f", but found to matter only for slow movers: {measured(size, size.worst)}"


def in_plain_words(finding: Finding) -> str:
    """Where the claim holds or fails, by this finding."""
    extent, size = finding.extent, finding.size
    conditions = listed([_CONDITIONS.get(x, x) for x in _conditions(extent)])
    systems = extent.systems and f"on {extent.systems}"
    if finding.verdict == "undecided":
        words = "undecided"
    elif extent.reading is Reading.VACUOUS:
        words = "says nothing, because the model has no optimum there"
    elif finding.verdict == "refuted":
        words = "not exact" if extent.reading is Reading.EXACTLY else "false"
        if conditions and not is_papers(finding.model):
            words += f", if {conditions}"
        words += _failure(size)
    elif finding.verdict == "measured":
        words = f"measured {systems}".strip() + (f": {measured(size, size.worst)}" if size else "")
    else:
        closeness = _closeness(extent)
        if size and extent.tolerance:
            closeness = f"to within {amount(extent.tolerance, size.unit)}"
        words = " ".join(filter(None, (_HOLDS[finding.verdict], closeness, systems)))
        if extent.reading is Reading.SUPREMUM:
            words += ", as a limit that no policy reaches"
        if H.STATIONARY in extent.conditions:
            words = f"for stationary points, which need not be optima, {words}"
        words += conditions and f", if {conditions}"
    if finding.instead and finding.verdict == "refuted" and extent.reading is not Reading.EXACTLY:
        words += f". Instead, {observed(finding.instead)}"
    return f"({extent.part}) {words}" if extent.part else words


def by_claim(findings: Iterable[Finding]) -> list[list[Finding]]:
    return [list(group) for _, group in groupby(findings, lambda finding: finding.claim)]


def models_of(findings: Iterable[Finding]) -> list[str]:
    return list(dict.fromkeys(finding.model for finding in findings))


def headlines(findings: Sequence[Finding]) -> list[tuple[str, str]]:
    """For one claim: a model's name beside each finding in words. What both say is said once."""
    said = {
        model: [in_plain_words(finding) for finding in findings if finding.model == model]
        for model in models_of(findings)
    }
    first, *others = said.values()
    shared = [words for words in first if others and all(words in other for other in others)]
    return [("Both models", words) for words in shared] + [
        (model_label(model), words)
        for model in said
        for words in said[model]
        if words not in shared
    ]
