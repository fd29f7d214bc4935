"""A claim as data, and the kinds of evidence for it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr

from ...numeric import System
from ...symbolic._arithmetic import enclose
from .._core import Lemma
from .._lemmas import Hypothesis, Theory
from ._digits import decimal, shown
from ._findings import Point, Reading, Size, Unit


@dataclass(frozen=True)
class Outcome:
    """What a computation found. `deviation` is how far the claim was from exact, at worst.

    A computation that had no case to work on has `judged` false, and has not passed.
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

    The lemmas in `evidence` state it. The last four fields go into the finding's `Extent`.
    """

    says: str  # the argument, in words
    evidence: Sequence[Evidence]
    theorem: str | None = None  # its name in Statements.v
    approximate: bool = False  # whether the lemmas state it only up to an error term
    argument: Sequence[Lemma] = ()  # the lemmas that carry the argument, for the reader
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


def point(values: Mapping[str, object], **more: object) -> Point:
    """Inputs as a witness gives them: integers, or decimals as text."""
    return {name: decimal(Fraction(str(x))) for name, x in {**values, **more}.items()}


def counterexample(th: Theory, where: Point, words: str, margin: Expr) -> Enclosure:
    """Evidence against a claim that needs `margin` ≤ 0 at a point: Arb shows it positive there.

    `words` is a template, into which its value is put.
    """

    def run() -> Outcome:
        exact = {name: Fraction(x) for name, x in where.items()}
        value = enclose(margin, exact, th.model, th.formulas)
        return Outcome(bool(value > 0), words.format(shown(value)), witness=where)

    return Enclosure("Evaluate the witness", run)
