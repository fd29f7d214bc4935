"""Check a case's evidence, and work out the verdict, hypotheses and extent that it adds up to."""

from collections.abc import Sequence

from ...numeric import System
from ...symbolic._arithmetic import precision
from .._core import Lemma, Record, Rejected
from .._lemmas import Theory, hypotheses_of
from ._english import scope_of, search_in_words
from ._findings import Extent, Finding, Reading, Size
from ._kinds import Case, Claim, Computation, Measurement, Outcome, Sampling, Search

_BITS = 128  # of Arb's precision


def _hypotheses(case: Case, th: Theory) -> tuple[str, ...]:
    enclosed = (hypothesis.value for item in case.enclosures for hypothesis in item.hypotheses)
    return tuple(dict.fromkeys((*hypotheses_of(th, case.proof), *enclosed)))


def extent_of(claim: Claim, case: Case, th: Theory) -> Extent:
    conditions = tuple(x for x in _hypotheses(case, th) if x not in claim.premises)
    return Extent(conditions, case.part, case.systems, case.tolerance, case.reading)


def _run(item: Computation, systems: Sequence[System]) -> tuple[Outcome, Size | None]:
    """What it found; and its size, if it is a search or a measurement."""
    try:
        with precision(_BITS):
            if isinstance(item, Search):
                size = item.run()
                return Outcome(True, search_in_words(size, item.among)), size
            found = item.run(systems) if isinstance(item, Sampling) else item.run()
    except (Rejected, ArithmeticError) as why:
        return Outcome(False, str(why) or "the expression has no value there"), None
    if isinstance(item, Measurement) and found.deviation is not None:
        return found, Size(item.measure, item.unit, float(found.deviation))
    return found, None


def _verdict(case: Case, steps: Sequence[Record], is_witnessed: bool) -> str:
    if not steps or not all(step.passed for step in steps):
        return "undecided"
    if case.reading is Reading.VACUOUS or any(isinstance(x, Measurement) for x in case.evidence):
        return "measured"
    if is_witnessed:
        return "refuted"
    if case.proof:
        return "bounded" if case.approximate else "proved"
    return "certified" if case.enclosures else "tested"


def _evidence_in_words(
    case: Case, steps: Sequence[Record], outcomes: Sequence[Outcome], is_decided: bool
) -> str:
    """The first step that failed, if one did. The argument is given only if it was upheld."""
    if failed := next((step for step in steps if not step.passed), None):
        lemma = f" in {failed.lemma!r}" if failed.lemma else ""
        return f"Failed at '{failed.name}'{lemma}: {failed.statement}"
    results = [found.text for found in outcomes]
    return " ".join(filter(None, [case.says, *results] if is_decided else results))


def decide(claim: Claim, case: Case, th: Theory, systems: Sequence[System]) -> Finding:
    """Check every piece of evidence. One failure leaves the claim undecided.

    A computation that judged nothing is no step, so it can neither earn a verdict nor undo a proof.
    """
    support = dict.fromkeys(used for lemma in case.lemmas for used in lemma.support)
    steps = [record for lemma in support for record in lemma.records]
    outcomes, sizes = [], []
    for item in (item for item in case.evidence if not isinstance(item, Lemma)):
        found, size = _run(item, systems)
        outcomes.append(found)
        if size:
            sizes.append(size)
        if found.judged:
            steps.append(Record("", item.name, item.checker, found.text, found.passed))
    witness = next((found.witness for found in outcomes if found.witness), None)
    verdict, extent = _verdict(case, steps, witness is not None), extent_of(claim, case, th)
    deviations = [*(size.worst for size in sizes), *(found.deviation for found in outcomes)]
    is_decided = verdict != "undecided"
    return Finding(
        claim=claim.id,
        model=th.model,
        scope=scope_of(extent),
        verdict=verdict,
        evidence=_evidence_in_words(case, steps, outcomes, is_decided),
        witness=witness if is_decided else None,
        deviation=next((x for x in deviations if x is not None), None),
        place=claim.place,
        statement=claim.statement,
        hypotheses=_hypotheses(case, th),
        steps=tuple(steps),
        theorem=case.theorem if is_decided else None,
        title=claim.title,
        extent=extent,
        size=sizes[0] if sizes and is_decided else None,
    )
