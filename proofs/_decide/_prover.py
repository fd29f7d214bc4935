"""Look for a proof: find the lemmas that let SymPy or z3 settle a sign, and have the core check it.

The stages' partials are variables. First z3 is told only their signs, which are lemmas found in the
same way; then their formulas, one printed branch at a time.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Any

import sympy
from sympy import And, Eq, Implies, Symbol

from ...symbolic import _model as m
from ...symbolic._calculus import PARTIALS, RETAILER, WAREHOUSE, Partial, Stage
from ...symbolic._language import Sign, input_symbol
from ...symbolic._model import NORMAL
from ...symbolic._names import PARAMETERS, InputError
from .._core import (
    CONSTANTS,
    Identity,
    Lemma,
    Rejected,
    Stalled,
    Step,
    Use,
    briefly,
    satisfiable,
    written,
)
from .._evidence import SLOPE
from .._lemmas import library
from ._algebra import Algebra, branches, ends, form
from ._question import HEIGHT, Question, within

_SLOPES = Partial("F", (1, 0, 0)), Partial("F", (0, 0, 1))
_MOST_POINTS, _MOST_FACTORS, _MOST_VARIABLES = 4, 4, 24


def _lemma(
    name: str, given: Sequence[Any], goal: Any, steps: Sequence[Step], uses: Sequence[Use]
) -> Lemma | None:
    given = [fact for fact in given if fact is not sympy.true]
    variables = sympy.Tuple(*given, goal).free_symbols - CONSTANTS
    lemma = Lemma(name, list(sympy.ordered(variables)), given, goal, steps, uses)
    if not all(used.proved for used in lemma.support[:-1]):
        return None
    with briefly():
        return lemma if lemma.proved else None


def _arguments(formulas: Sequence[Any], *kinds: Any) -> list[sympy.Expr]:
    return list(sympy.ordered({f.args[0] for f in sympy.Tuple(*formulas).atoms(*kinds)}))


def _impossible(facts: list[Any], uses: list[Use]) -> bool:
    with briefly():
        return satisfiable([*facts, *(use.formula for use in uses)]) is False


def _needed(facts: list[Any], uses: list[Use]) -> list[Use]:
    """Without each lemma that z3 can do without, so that the proof can be read."""
    for lemma in dict.fromkeys(use.lemma for use in reversed(uses)):
        fewer = [use for use in uses if use.lemma is not lemma]
        if _impossible(facts, fewer):
            uses = fewer
    return uses


def _is_tangled(goal: Any) -> bool:
    """z3 stalls on products among many values of φ, Φ, α and β."""
    values = goal.atoms(*NORMAL)
    products = (x for x in goal.atoms(sympy.Mul) if sum(y.has(*NORMAL) for y in x.args) > 1)
    return len(values) > _MOST_FACTORS and any(True for _ in products)


def _follows(name: str, given: Sequence[Any], goal: Any) -> Lemma | None:
    """By z3, with the first set of the library's lemmas that serves."""
    facts = [*given, sympy.Not(goal)]
    normals, exponents = _arguments(facts, *NORMAL), _arguments(facts, sympy.exp)
    if max(len(normals), len(exponents)) > _MOST_POINTS or _is_tangled(goal):
        return None
    for uses in library.uses(normals, exponents):
        if _impossible(facts, uses):
            for chosen in (_needed(facts, uses), uses):  # a divisor may need one that was left out
                if lemma := _lemma(name, given, goal, [], chosen):
                    return lemma
    return None


def _proved(name: str, given: Sequence[Any], case: Any, goal: Any) -> list[Lemma] | None:
    """A lemma that the goal holds in that case, if one is found; an evident goal needs none."""
    claim, lemma = Implies(case, goal), None
    if claim is sympy.true or goal in given:
        return []
    if isinstance(goal, Eq):
        nonzero = next(library.uses(_arguments([goal], *NORMAL), []))
        step = Identity("Reduce it", goal.lhs, goal.rhs, using=nonzero)
        lemma = _lemma(name, given, claim, [step], nonzero)
    lemma = lemma or _follows(name, given, claim)
    return [lemma] if lemma else None


def _window(stage: Stage) -> Any:
    a, b = ends(stage)
    return a < b


@cache
def _sign_of(partial: Partial, model: str) -> tuple[Any, tuple[Lemma, ...]]:
    """What is known of a partial on each branch, and the lemmas that show it."""
    x, facts, lemmas = partial.symbol, [], []
    is_share = not any(partial.orders) and partial.family in ("p", "F")
    for k, branch in enumerate(branches(partial.stage, model)):
        if (value := form(partial, k)) == 0:
            facts.append(Implies(branch, Eq(x, 0)))
            continue
        for guess in [And(x > 0, x < 1)] if is_share else [x > 0, x < 0]:
            name = f"{written(guess)} on branch {k + 1}"
            found = _proved(name, [_window(partial.stage)], branch, guess.subs(x, value))
            if found is not None:
                facts.append(Implies(branch, guess))
                lemmas += found
                break
    return And(*facts), tuple(lemmas)


@cache
def _mean_in_window(model: str) -> tuple[Any, list[Lemma]]:
    """On the first branch −2σF_μ/F_S is a mean over the window, which places the policy line."""
    (a, b), first = ends(RETAILER), branches(RETAILER, model)[0]
    gain, drain = (x.symbol for x in _SLOPES)
    fact = And(a * gain < -2 * m.sigma_R * drain, -2 * m.sigma_R * drain < b * gain)
    written_out = fact.xreplace({x.symbol: form(x, 0) for x in _SLOPES})
    lemmas = _proved("the mean is in the window", [_window(RETAILER)], first, written_out)
    return (sympy.true, []) if lemmas is None else (Implies(first, fact), lemmas)


def _hypotheses(question: Question, goal: Sign) -> list[Sign]:
    """Those given, the ranges, and what is necessary at an optimum."""
    signs = [sign for sign in question.given if not sign.corner and sign.proviso == 1]
    moving = question.coordinates(goal, *signs)
    for name, (low, high) in question.ranges:
        if name != HEIGHT.name and (name in moving or question.at_optimum):
            implied = name in PARAMETERS and low == 0
            signs += within(input_symbol(name), (-math.inf if implied else low, high))
    if question.at_optimum:
        height = m.r_w + m.Q_w
        signs += [Sign(height, ">="), Sign(-SLOPE, ">="), Sign(height * SLOPE, "==")]
    return signs


def _relevant(facts: dict[Symbol, Any], formulas: list[Any]) -> list[Any]:
    wanted, kept = sympy.Tuple(*formulas).free_symbols, []
    for symbol, fact in reversed(facts.items()):
        if symbol in wanted:
            wanted |= fact.free_symbols
            kept.append(fact)
    return kept[::-1]


def _attempts(hypotheses: list[Any], needed: int) -> Iterator[tuple[list[Any], list[Stage]]]:
    """Which hypotheses to use and which stages to write out, the least first."""
    choices = [hypotheses[:k] for k in dict.fromkeys((0, needed, len(hypotheses)))]
    for stages in ([], [RETAILER], [WAREHOUSE], [RETAILER, WAREHOUSE]):
        yield from ((chosen, stages) for chosen in choices)


class Prover:
    """For one sign of a question."""

    def __init__(self, question: Question, goal: Sign) -> None:
        self.model, signs = question.paper, _hypotheses(question, goal)
        self.stated = sum(sign in question.given for sign in signs)
        self.algebra = algebra = Algebra([goal, *signs], question.defaults)
        self.goal, self.hypotheses = algebra.formula(goal), list(map(algebra.formula, signs))
        if RETAILER in algebra.stages:
            self.hypotheses.append(algebra.change[m.L_R] > 0)

    def _attempt(self, hypotheses: list[Any], opened: list[Stage]) -> list[Lemma] | None:
        given = [*hypotheses, *_relevant(self.algebra.facts, [self.goal, *hypotheses])]
        symbols = sympy.Tuple(self.goal, *given).free_symbols
        partials = PARTIALS.among(symbols)
        if len(symbols) > _MOST_VARIABLES or {*opened} - {x.stage for x in partials.values()}:
            return None
        lemmas: list[Lemma] = []
        given += [_window(stage) for stage in (WAREHOUSE, RETAILER) if stage in self.algebra.stages]
        for partial in (x for x in partials.values() if x.stage not in opened):
            fact, shown = _sign_of(partial, self.model)
            given.append(fact)
            lemmas += shown
        if RETAILER not in opened and {*_SLOPES} <= {*partials.values()}:
            fact, placed = _mean_in_window(self.model)
            given.append(fact)
            lemmas += placed
        for case in product(*(enumerate(branches(stage, self.model)) for stage in opened)):
            which = {stage: k for stage, (k, _) in zip(opened, case, strict=True)}
            forms = {y: form(x, which[x.stage]) for y, x in partials.items() if x.stage in which}
            # A hypothesis may rule a branch out, so those that change go into the case.
            changed = [fact.xreplace(forms) for fact in given if fact.has(*forms)]
            where = And(*(branch for _, branch in case), *changed)
            name = "the claim" + "".join(
                f", on branch {k + 1} at {s.tag}" for s, k in which.items()
            )
            kept = [fact for fact in given if not fact.has(*forms)]
            if (found := _proved(name, kept, where, self.goal.xreplace(forms))) is None:
                return None
            lemmas += found
        return lemmas

    def proof(self) -> list[Lemma] | None:
        found = (self._attempt(*attempt) for attempt in _attempts(self.hypotheses, self.stated))
        return next((lemmas for lemmas in found if lemmas is not None), None)


def prove(question: Question, goal: Sign) -> tuple[dict[Symbol, sympy.Expr], list[Lemma]] | None:
    """What the proof's variables stand for, and its lemmas; None if none is found."""
    try:
        prover = Prover(question, goal)
        lemmas = prover.proof()
    except (Rejected, Stalled, InputError, TypeError):  # SymPy raises the last on comparing 1/0
        return None
    algebra = prover.algebra
    return None if lemmas is None else (algebra.change | algebra.meanings, lemmas)


def contradictory(question: Question) -> bool:
    """Whether z3 shows that the hypotheses hold nowhere."""
    try:
        prover = Prover(question, question.claims[0])
    except (Rejected, InputError, TypeError):
        return False
    windows = map(_window, prover.algebra.stages)
    facts = [*prover.hypotheses, *prover.algebra.facts.values(), *windows]
    partials = PARTIALS.among(sympy.Tuple(*facts).free_symbols).values()
    facts += [_sign_of(partial, question.paper)[0] for partial in partials]
    signs = next(library.uses(_arguments(facts, *NORMAL), []))
    with suppress(Stalled):
        return _impossible(facts, signs)
    return False
