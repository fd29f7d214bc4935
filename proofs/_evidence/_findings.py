"""A claim as data, the kinds of evidence for it, and the verdict that they add up to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...numeric import System
from ...symbolic._arithmetic import enclose, precision
from ...symbolic._showing import Shown, View
from .._core import Lemma, Record, Rejected, written
from .._lemmas import Theory
from ._witness import decimal, shown

OURS = "ours"
STATIONARY = "of stationary points, not optima"  # in a scope
Point = dict[str, int | str]


@dataclass(frozen=True)
class Outcome:
    """What a computation found. `deviation` is how far the claim was from exact, at worst."""

    passed: bool
    text: str
    deviation: float | None = None
    witness: Point | None = None


@dataclass(frozen=True)
class Enclosure:
    """A computation in ball arithmetic. With a witness it refutes the claim; else it certifies."""

    name: str
    run: Callable[[], Outcome]
    checker = "Arb"


@dataclass(frozen=True)
class Sampling:
    """A computation in floating point, on each system in turn. Alone it earns only `tested`."""

    name: str
    run: Callable[[Sequence[System]], Outcome]
    checker = "sampling"


@dataclass(frozen=True)
class Measurement:
    """The size of something that the paper says only in loose words. It judges nothing."""

    name: str
    run: Callable[[], Outcome]
    checker = "measurement"


def point(values: Mapping[str, Any], **more: Any) -> Point:
    """Inputs as a witness gives them: integers, or decimals as text."""
    return {name: decimal(Fraction(str(x))) for name, x in {**values, **more}.items()}


def counterexample(th: Theory, where: Point, words: str, margin: Any) -> Enclosure:
    """The claim needs `margin` ≤ 0 here, and Arb shows it positive. `words` take its value."""

    def run() -> Outcome:
        value = enclose(
            margin, {name: Fraction(x) for name, x in where.items()}, th.model, th.formulas
        )
        return Outcome(bool(value > 0), words.format(shown(value)), float(value), where)

    return Enclosure("Evaluate the witness", run)


Evidence = Lemma | Enclosure | Sampling | Measurement


@dataclass(frozen=True)
class Case:
    """A claim in one scope. `says` is the argument from the evidence to the claim.

    It is `approximate` if it holds up to an error term. `theorem` states it in Statements.v.
    """

    scope: str
    says: str
    evidence: Sequence[Evidence]
    theorem: str | None = None
    approximate: bool = False


@dataclass(frozen=True)
class Claim:
    """One assertion, and how to decide it in a theory. `place` is in the paper, or is OURS."""

    id: str
    place: str
    title: str
    statement: str
    cases: Callable[[Theory], Sequence[Case]]


@dataclass(frozen=True, repr=False)
class Finding(Shown):
    """The verdict on one claim, in one model and scope, with every step behind it.

    `verdict` is "proved", "bounded", "certified", "tested", "measured", "refuted" or "undecided".
    `deviation` is the size of a failure or of what was measured; for a claim that holds, the worst
    that the kernels strayed from it. `theorem` names the Coq statement that `make recheck` proves.
    `verify` itself does not run Coq.
    """

    claim: str
    model: str
    scope: str
    verdict: str
    evidence: str
    witness: Point | None
    deviation: float | None
    place: str
    statement: str
    hypotheses: tuple[str, ...]
    steps: tuple[Record, ...]
    theorem: str | None = None
    title: str = ""

    def _view(self) -> View:
        title = f"{self.claim} ({self.model}; {self.scope}): {self.verdict}"
        checked = "Every step behind it is in its steps, and in to_frame()."
        return View.of_rows(
            title, [*filter(None, [self.witness])], [self.statement, self.evidence, checked]
        )

    def _data(self) -> Any:
        return list(self.steps)


def _outcome(item: Enclosure | Sampling | Measurement, systems: Sequence[System]) -> Outcome:
    try:
        with precision(128):
            return item.run(systems) if isinstance(item, Sampling) else item.run()
    except (Rejected, ArithmeticError) as why:
        return Outcome(False, str(why) or "the expression has no value there")


def decide(claim: Claim, case: Case, model: str, systems: Sequence[System]) -> Finding:
    """Check every piece of evidence. One failure leaves the claim undecided."""
    lemmas = [item for item in case.evidence if isinstance(item, Lemma)]
    support = dict.fromkeys(used for lemma in lemmas for used in lemma.support)
    steps = [record for lemma in support for record in lemma.records]
    runs = [
        (item, _outcome(item, systems)) for item in case.evidence if not isinstance(item, Lemma)
    ]
    steps += [Record("", item.name, item.checker, found.text, found.passed) for item, found in runs]
    enclosed = [found for item, found in runs if isinstance(item, Enclosure)]
    witness = next((found.witness for found in enclosed if found.witness), None)
    failed = [step for step in steps if not step.passed]
    if failed or not steps:
        verdict, witness = "undecided", None
        said = [
            f"Failed at '{s.name}'{s.lemma and f' in {s.lemma!r}'}: {s.statement}"
            for s in failed[:1]
        ]
    else:
        if any(isinstance(item, Measurement) for item in case.evidence):
            verdict = "measured"
        elif witness or (enclosed and not case.theorem):
            verdict = "refuted" if witness else "certified"
        elif lemmas:
            verdict = "bounded" if case.approximate else "proved"
        else:
            verdict = "tested"
        said = [case.says, *(found.text for _, found in runs)]
    deviation = next((found.deviation for _, found in runs if found.deviation is not None), None)
    hypotheses = (
        () if verdict not in ("proved", "bounded") else tuple(map(written, lemmas[-1].given))
    )
    return Finding(
        claim=claim.id,
        model=model,
        scope=case.scope,
        verdict=verdict,
        evidence=" ".join(filter(None, said)),
        witness=witness,
        deviation=deviation,
        place=claim.place,
        statement=claim.statement,
        hypotheses=hypotheses,
        steps=tuple(steps),
        theorem=None if verdict == "undecided" else case.theorem,
        title=claim.title,
    )
