"""A claim as data, and the kinds of evidence for it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...numeric import System
from ...symbolic._arithmetic import enclose
from .._core import Lemma
from .._lemmas import Hypothesis, Theory
from ._findings import Point, Reading, Size, Unit
from ._witness import decimal, shown


@dataclass(frozen=True)
class Outcome:
    """What a computation found. `deviation` is how far the claim was from exact, at worst.

    One that had nothing to work on is not `judged`, and has not passed.
    """

    passed: bool
    text: str
    deviation: float | None = None
    witness: Point | None = None
    judged: bool = True


@dataclass(frozen=True)
class Enclosure:
    """A computation in ball arithmetic. With a witness it refutes the claim; else it certifies.

    It may rest on `lemmas`, and assume `hypotheses` of its own.
    """

    name: str
    run: Callable[[], Outcome]
    lemmas: Sequence[Lemma] = ()
    hypotheses: Sequence[Hypothesis] = ()
    checker = "Arb"


@dataclass(frozen=True)
class Sampling:
    """A computation in floating point, on each system in turn. Alone it earns only `tested`."""

    name: str
    run: Callable[[Sequence[System]], Outcome]
    checker = "sampling"


@dataclass(frozen=True)
class Measurement:
    """The size of something that the paper says only in loose words. It judges nothing.

    `measure` names the outcome's deviation, in words that "up to" can follow.
    """

    name: str
    run: Callable[[], Outcome]
    measure: str
    unit: Unit
    checker = "measurement"


@dataclass(frozen=True)
class Search:
    """The size of a failure, sought in floating point among many systems. It judges nothing."""

    run: Callable[[], Size]
    among: str
    name = "Search for the worst case"
    checker = "search"


Computation = Enclosure | Sampling | Measurement | Search
Evidence = Lemma | Computation


@dataclass(frozen=True)
class Case:
    """A claim, or a part of it. Its hypotheses are not written here: they come from its evidence.

    The lemmas in `evidence` state it, up to an error term if it is `approximate`, and `theorem`
    states it in Statements.v. For the reader, `says` is the argument in words and `argument` lists
    the lemmas that carry it. The last four fields go into the finding's `Extent`.
    """

    says: str
    evidence: Sequence[Evidence]
    theorem: str | None = None
    approximate: bool = False
    argument: Sequence[Lemma] = ()
    part: str = ""
    systems: str = ""
    tolerance: float | None = None
    reading: Reading = Reading.AS_STATED

    @property
    def proof(self) -> list[Lemma]:
        return [item for item in self.evidence if isinstance(item, Lemma)]

    @property
    def enclosures(self) -> list[Enclosure]:
        return [item for item in self.evidence if isinstance(item, Enclosure)]

    @property
    def lemmas(self) -> list[Lemma]:
        """Those of its proof, and those that its enclosures rest on."""
        return [*self.proof, *(lemma for item in self.enclosures for lemma in item.lemmas)]


@dataclass(frozen=True)
class Claim:
    """One assertion, and how to decide it in a theory. `place` is in the paper, or is OURS.

    `premises` are the hypotheses that the assertion itself makes.
    """

    id: str
    place: str
    title: str
    statement: str
    cases: Callable[[Theory], Sequence[Case]]
    premises: Sequence[Hypothesis] = ()


def point(values: Mapping[str, Any], **more: Any) -> Point:
    """Inputs as a witness gives them: integers, or decimals as text."""
    return {name: decimal(Fraction(str(x))) for name, x in {**values, **more}.items()}


def counterexample(th: Theory, where: Point, words: str, margin: Any) -> Enclosure:
    """The claim needs `margin` ≤ 0 here, and Arb shows it positive. `words` take its value."""

    def run() -> Outcome:
        value = enclose(
            margin, {name: Fraction(x) for name, x in where.items()}, th.model, th.formulas
        )
        return Outcome(bool(value > 0), words.format(shown(value)), witness=where)

    return Enclosure("Evaluate the witness", run)
