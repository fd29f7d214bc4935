"""The lemmas behind the claims, numbered and laid out for a reader."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import sympy

from ...symbolic import _model as m
from ...symbolic._arithmetic import precision
from ...symbolic._names import MODELS, is_papers, paper_of
from .._claims import CLAIMS
from .._core import (
    ABBREVIATIONS,
    CONSTANTS,
    UNTRUNCATED_MARK,
    Defined,
    Lemma,
    Sentence,
    Step,
    Unabbreviated,
    t,
    written,
)
from .._evidence import Case, Extent, Finding, extent_of
from .._lemmas import theory

CONVENTIONS = (
    "N, λ, L_R, Q_R, Q_w and μ_w = NλL_w are any positive numbers. S is a budget, and S_w the "
    "warehouse's share of it, so the retailers have NS_R = S − S_w. Also r_w = S_w + μ_w and "
    "S_e = r_R − μ_R. Each σ is the square root of its μ, which for σ_R is our reading. A window "
    "is the positions from r to r + Q. The kernels are our fast code for the formulas. Φ is the "
    "normal's upper tail, φ its density, and α and β are (A2) and (A4). A function whose name "
    f"ends in {UNTRUNCATED_MARK} is the untruncated model's. A prime marks a "
    "derivative, and a subscript on F or f a partial derivative. Each step that differentiates "
    "also checks that the branches meet, for the function and for that derivative, so it exists "
    "at the joins. A step in t holds for every t in the range that it names."
)
_ABBREVIATED = {m.r_R: "a retailer's reorder point", m.S_c: "(12): the critical budget"}


@dataclass(frozen=True)
class Citation:
    """A use of an earlier lemma, with the values put in for those variables that change."""

    number: int
    name: str
    values: tuple[sympy.Eq, ...]


@dataclass(frozen=True)
class Passage:
    """One step of a proof: its name, what checks it, what it says, and the lemmas that it cites."""

    name: str
    checker: str
    told: Sentence
    citations: tuple[Citation, ...]


@dataclass(frozen=True)
class Definition:
    """A name that the lemmas use: its formula, and what it means in words."""

    equation: sympy.Eq
    meaning: str


@dataclass
class NumberedLemma:
    """A lemma as a reader sees it. `functions` are the definitions that it needs.

    A lemma that reads the same in both models is stated once, and lists both in `models`.
    """

    number: int
    name: str
    statement: Sentence
    passages: tuple[Passage, ...]
    functions: tuple[type[Defined], ...]
    models: list[str] = field(default_factory=list)


def _statement(lemma: Lemma) -> Sentence:
    """A lemma as a sentence. It gives each variable's range, since that is a hypothesis too."""
    free = sympy.Tuple(*lemma.given, lemma.conclusion).free_symbols - CONSTANTS - {t}
    real = [x for x in sympy.ordered(free) if not x.is_positive]
    positive = [x for x in sympy.ordered(free) if x.is_positive]
    opening: list[Any] = []
    if real:
        opening += ["For all real", *real]
    if positive:
        opening += ["and all positive" if real else "For all positive", *positive]
    if (given := sympy.And(*lemma.given)) is not sympy.true:
        opening += ["with" if free else "If", given]
    return (*opening, "we have", lemma.conclusion) if opening else (lemma.conclusion,)


def _functions(formulas: Iterable[Any]) -> Iterator[type[Defined]]:
    """The definitions that some formulas rest on, each after those that it uses."""
    for formula in formulas:
        if not isinstance(formula, str):
            for use in sympy.ordered(sympy.S(formula).atoms(Defined)):
                function = use.lineage()[-1]
                yield from _functions([function.body])
                yield function


class _CaseKey(NamedTuple):
    """What tells one case of a claim from the others. A finding has the same three things."""

    claim: str
    model: str
    extent: Extent

    @classmethod
    def of(cls, finding: Finding) -> "_CaseKey":
        return cls(finding.claim, paper_of(finding.model), finding.extent)


class Book:
    """Every lemma of every claim, numbered so that each comes after those that it cites.

    The numbers do not depend on which claims are asked for.
    """

    def __init__(self, formulas: m.Formulas) -> None:
        self.lemmas: list[NumberedLemma] = []
        self._by_text: dict[tuple[str, ...], NumberedLemma] = {}
        self._by_lemma: dict[Lemma, NumberedLemma] = {}
        self._own: dict[_CaseKey, list[NumberedLemma]] = {}
        self._argument: dict[_CaseKey, list[NumberedLemma]] = {}
        for claim in CLAIMS.values():
            for model in MODELS:
                th = theory(model, formulas)
                for case in claim.cases(th):
                    self._add_case(case, _CaseKey(claim.id, model, extent_of(claim, case, th)))

    def _add_case(self, case: Case, key: _CaseKey) -> None:
        """Number all that a case rests on, and note that its model uses them."""
        for lemma in (used for one in case.lemmas for used in one.support):
            if lemma not in self._by_lemma:
                self._by_lemma[lemma] = self._number(lemma)
            models = self._by_lemma[lemma].models
            if key.model not in models:
                models.append(key.model)
        self._own[key] = [self._by_lemma[x] for x in case.lemmas]
        self._argument[key] = [self._by_lemma[x] for x in (*case.argument, *case.proof)]

    def _number(self, lemma: Lemma) -> NumberedLemma:
        """The entry for a lemma. It is a new one, unless an earlier lemma reads the same."""
        statement = _statement(lemma)
        passages = tuple(map(self._passage, (*lemma.steps, lemma.last_step)))
        parts = [*statement, *(part for passage in passages for part in passage.told)]
        citations = (cited for passage in passages for cited in passage.citations)
        text = lemma.name, written(*parts), *(written(*x.values, str(x.number)) for x in citations)
        if text not in self._by_text:
            functions = tuple(dict.fromkeys(_functions(parts)))
            entry = NumberedLemma(len(self.lemmas) + 1, lemma.name, statement, passages, functions)
            self.lemmas.append(entry)
            self._by_text[text] = entry
        return self._by_text[text]

    def _passage(self, step: Step) -> Passage:
        citations = []
        for use in step.using:
            pairs = zip(use.lemma.variables, use.values, strict=True)
            values = tuple(sympy.Eq(x, y, evaluate=False) for x, y in pairs if x != y)
            citations.append(Citation(self._by_lemma[use.lemma].number, use.lemma.name, values))
        return Passage(step.name, step.checker, step.told, tuple(dict.fromkeys(citations)))

    def own(self, finding: Finding) -> list[NumberedLemma]:
        """The lemmas that a finding's argument uses directly."""
        return self._own[_CaseKey.of(finding)] if is_papers(finding.model) else []

    def argument(self, finding: Finding) -> list[NumberedLemma]:
        """The lemmas that carry a finding's idea, and those that state it. The rest is routine."""
        return self._argument[_CaseKey.of(finding)] if is_papers(finding.model) else []

    def below(self, lemmas: Sequence[NumberedLemma]) -> list[NumberedLemma]:
        """Those lemmas and all that they rest on, in order."""
        wanted = {lemma.number for lemma in lemmas}
        for lemma in reversed(self.lemmas):
            if lemma.number in wanted:
                wanted |= {cited.number for step in lemma.passages for cited in step.citations}
        return [lemma for lemma in self.lemmas if lemma.number in wanted]


@cache
def _book(formulas: m.Formulas) -> Book:
    return Book(formulas)


def book() -> Book:
    """The numbered lemmas for the paper's formulas. They are built once."""
    with precision(128):  # as in `verify`, one thread at a time builds a theory
        return _book(m.PAPER)


def definitions(lemmas: Sequence[NumberedLemma]) -> list[Definition]:
    """What the lemmas' names stand for."""
    found = [
        Definition(sympy.Eq(name, Unabbreviated(value), evaluate=False), _ABBREVIATED[name])
        for name, value in ABBREVIATIONS.items()
    ]
    for function in dict.fromkeys(f for lemma in lemmas for f in lemma.functions):
        equation = sympy.Eq(function(*function.variables), function.body, evaluate=False)
        found.append(Definition(equation, function.meaning))
    return found
