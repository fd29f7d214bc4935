"""The claims that can be asked of any model, and the function that judges each."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from ..._messages import Progress
from ...numeric import InputError, System
from .._evidence import Claim, Finding, english
from . import _heuristics, _policy_line, _thresholds
from ._sample import Sample

QUESTIONS: dict[str, Callable[[Claim, Sample], Iterable[Finding]]] = {
    "1a": _policy_line.least_retail_stock,
    "1b": _policy_line.large_at_both_extremes,
    "2": _policy_line.in_band,
    "3": _policy_line.straight_far_left,
    "4a": _thresholds.half_at_critical_budget,
    "4b": _thresholds.under_half_below,
    "4c": _thresholds.over_half_above,
    "monotone": _thresholds.monotone,
    "critical-budget": _policy_line.critical_budget_line,
    "midband": partial(_heuristics.losses, "midband"),
    "vertical": partial(_heuristics.losses, "vertical"),
    "adequate": _heuristics.adequate,
}


def findings(
    claims: Sequence[Claim], model: str, system: System | None, progress: Progress | None
) -> list[Finding]:
    if others := [claim.id for claim in claims if claim.id not in QUESTIONS]:
        raise InputError(
            f"{others[0]} is decided only for the paper's own formulas. Of the {model} model you "
            f"can ask {english.listed([*QUESTIONS])}"
        )
    sample, found = Sample(model, system), list[Finding]()
    for done, claim in enumerate(claims, 1):
        with np.errstate(all="ignore"):  # a point with no value is NaN, and is counted
            found += QUESTIONS[claim.id](claim, sample)
        if progress:
            progress(done, len(claims))
    return found
