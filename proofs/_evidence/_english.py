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
_SCALES_AND_SUFFIXES = {
    Unit.FILL_RATE: (100, " points"),
    Unit.STOCK: (1, " units"),
    Unit.SHARE: (100, "%"),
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
    """Such as "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _conditions(extent: Extent) -> list[str]:
    """Those that read as "if …", less any that another implies."""
    hidden = {H.STATIONARY, H.IN_RANGE} if H.INTERIOR in extent.conditions else {H.STATIONARY}
    return [condition for condition in extent.conditions if condition not in hidden]


def _subject(extent: Extent) -> str:
    return _OF_STATIONARY_POINTS if H.STATIONARY in extent.conditions else ""


def _closeness(extent: Extent) -> str:
    return f"to {extent.tolerance:g}" if extent.tolerance else ""


def scope_of(extent: Extent) -> str:
    """An extent in a few words."""
    parts = [extent.part, _READINGS[extent.reading], extent.systems, _closeness(extent)]
    if extent.reading is not Reading.VACUOUS:  # a vacuous claim is so under any conditions
        parts += [_subject(extent), ", ".join(_conditions(extent))]
    return "; ".join(filter(None, parts)) or "all"


def amount(value: float, unit: Unit) -> str:
    """To three digits, with its unit."""
    if value < RESOLUTION[unit]:
        return "under " + amount(RESOLUTION[unit], unit)
    scale, suffix = _SCALES_AND_SUFFIXES[unit]
    number = float(f"{scale * value:.3g}")
    return f"{number:g}{suffix.removesuffix('s') if number == 1 else suffix}"


def measured(size: Size, value: float) -> str:
    """Such as "F_R exceeds 0.5 by up to 2 points"."""
    bound = "up to " if value >= RESOLUTION[size.unit] else ""
    return f"{size.measure} {bound}{amount(value, size.unit)}"


def worst_case(size: Size) -> str:
    """Its greatest value, and the inputs that gave it."""
    where = ", ".join(f"{name} {x:.6g}" for name, x in (size.at or {}).items())
    return f"{measured(size, size.worst)} (at {where})"


def search_in_words(size: Size, among: str) -> str:
    matters = "which matters" if size.concerns_high_demand else "too little to matter"
    return (
        f"Among {among}, {worst_case(size)}. For high-demand items, "
        f"which the paper was meant for, the most is {amount(size.high_demand or 0, size.unit)}, "
        f"{matters}. On Table 1 it is {amount(size.table_1 or 0, size.unit)}."
    )


def spanned(*ends: float, form: str = ".3g") -> str:
    """Such as "1 to 2"; or one number, if both ends read the same."""
    return " to ".join(dict.fromkeys(format(x, f"z{form}").replace("-", "−") for x in ends))


def _observed(seen: Observation) -> str:
    span, median = spanned(seen.low, seen.high), spanned(seen.median)
    return f"{seen.quantity} is {span}" + ("" if span == median else f" (median {median})")


def observed(observations: Sequence[Observation]) -> str:
    return "; ".join(map(_observed, observations))


def _how_badly(size: Size) -> str:
    """What follows "false": by how much, and for which items."""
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


def _proviso(extent: Extent) -> str:
    """Such as ", if the budget is above S_c". It is empty if there are no conditions."""
    conditions = listed([_CONDITIONS.get(x, x) for x in _conditions(extent)])
    return f", if {conditions}" if conditions else ""


def _how_it_fails(finding: Finding) -> str:
    words = "not exact" if finding.extent.reading is Reading.EXACTLY else "false"
    if not is_papers(finding.model):
        words += _proviso(finding.extent)
    return words + _how_badly(finding.size) if finding.size else words


def _what_was_measured(finding: Finding) -> str:
    systems, size = finding.extent.systems, finding.size
    words = f"measured on {systems}" if systems else "measured"
    return f"{words}: {measured(size, size.worst)}" if size else words


def _how_it_holds(finding: Finding) -> str:
    extent, size, words = finding.extent, finding.size, _HOLDS[finding.verdict]
    if size and extent.tolerance:
        words += f" to within {amount(extent.tolerance, size.unit)}"
    elif extent.tolerance:
        words += f" {_closeness(extent)}"
    if extent.systems:
        words += f" on {extent.systems}"
    if extent.reading is Reading.SUPREMUM:
        words += ", as a limit that no policy reaches"
    if H.STATIONARY in extent.conditions:
        words = f"for stationary points, which need not be optima, {words}"
    return words + _proviso(extent)


def in_plain_words(finding: Finding) -> str:
    """Where the claim holds or fails, by this finding."""
    extent = finding.extent
    if finding.verdict == "undecided":
        words = "undecided"
    elif extent.reading is Reading.VACUOUS:
        words = "says nothing, because the model has no optimum there"
    elif finding.verdict == "refuted":
        words = _how_it_fails(finding)
    elif finding.verdict == "measured":
        words = _what_was_measured(finding)
    else:
        words = _how_it_holds(finding)
    if finding.instead and finding.verdict == "refuted" and extent.reading is not Reading.EXACTLY:
        words += f". Instead, {observed(finding.instead)}"
    return f"({extent.part}) {words}" if extent.part else words


def by_claim(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Each run of findings that are about one claim."""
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
    lines = [("Both models", words) for words in shared]
    for model, each in said.items():
        lines += [(model_label(model), words) for words in each if words not in shared]
    return lines
