"""Look for a proof: find the lemmas that let SymPy or z3 settle a sign, and have the core check it.

The stages' partials are variables. First z3 is told only their signs, which are lemmas found in the
same way; then their formulas, one printed branch at a time. So too for a model's own names: each is
a variable with a proved sign, until it is opened.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import product
from typing import Any

import sympy
from sympy import And, Eq, Implies, Symbol

from ...._messages import InputError
from ....symbolic import _model as m
from ....symbolic._calculus import (
    PARTIALS,
    RETAILER,
    WAREHOUSE,
    Local,
    MeansCalculus,
    Partial,
    Stage,
    StageCalculus,
)
from ....symbolic._language import Sign, input_symbol, quantities
from ....symbolic._model import NORMAL
from ....symbolic._names import PARAMETERS
from ..._core import Lemma, Rejected, Stalled, written
from ..._evidence import SLOPE
from ..._lemmas import Reach, library
from .._question import HEIGHT, Question, within
from ._algebra import RELATIONS, Algebra, Names, branches, ends, form
from ._inference import impossible, proved, terms_of

_SLOPES = Partial("F", (1, 0, 0)), Partial("F", (0, 0, 1))
_MOST_VARIABLES, _MOST_NAMES, _DEEPEST = 24, 16, 3
_MOST_SIGNED = 40  # names of a model, whose signs are sought one by one
_GIVEN_UP = Rejected, Stalled, InputError, TypeError  # SymPy raises the last on comparing 1/0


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
            found = proved(
                name, [_window(partial.stage)], branch, guess.subs(x, value), Reach.RATIOS
            )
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
    lemmas = proved(
        "the mean is in the window", [_window(RETAILER)], first, written_out, Reach.RATIOS
    )
    return (sympy.true, []) if lemmas is None else (Implies(first, fact), lemmas)


def _hypotheses(question: Question) -> list[Sign]:
    """Those given, the ranges, and what is necessary at an optimum."""
    signs = [sign for sign in question.given if not sign.corner and sign.proviso == 1]
    moving = question.coordinates(*question.goals, *signs)
    for name, (low, high) in question.ranges:
        if name != HEIGHT.name and (name in moving or question.at_optimum):
            implied = name in PARAMETERS and low == 0
            signs += within(input_symbol(name), (-math.inf if implied else low, high))
    if question.at_optimum:
        height = m.r_w + m.Q_w
        signs.append(Sign(height, ">="))
        if question.has_papers_line:  # any other may have corners and edges
            signs += [Sign(-SLOPE, ">="), Sign(height * SLOPE, "==")]
        if question.follows_optimum:
            signs.append(Sign(height - HEIGHT, "=="))
    return signs


def _relevant(facts: dict[Symbol, Any], formulas: list[Any]) -> list[Any]:
    wanted, kept = sympy.Tuple(*formulas).free_symbols, []
    for symbol, fact in reversed(facts.items()):
        if symbol in wanted:
            wanted |= fact.free_symbols
            kept.append(fact)
    return kept[::-1]


def _attempts(hypotheses: int, stated: int) -> Iterator[tuple[int, list[Stage]]]:
    """How many hypotheses to use and which stages to write out, the least first."""
    for stages in ([], [RETAILER], [WAREHOUSE], [RETAILER, WAREHOUSE]):
        yield from ((count, stages) for count in dict.fromkeys((0, stated, hypotheses)))


def _is_linear(formula: sympy.Expr) -> bool:
    return all(term.as_coeff_Mul()[1].is_Atom for term in sympy.Add.make_args(formula))


class Prover:
    """For one goal, in one translation of it and of some hypotheses."""

    def __init__(self, model: str, algebra: Algebra, name: str, reach: Reach) -> None:
        self.model, self.algebra, self.name, self.reach = model, algebra, name, reach
        self.goal, *self.hypotheses = algebra.formulas
        if RETAILER in algebra.stages:
            self.hypotheses.append(algebra.change[m.L_R] > 0)

    def _attempt(self, hypotheses: list[Any], opened: list[Stage]) -> list[Lemma] | None:
        given = [*hypotheses, *_relevant(self.algebra.facts, [self.goal, *hypotheses])]
        symbols = sympy.Tuple(self.goal, *given).free_symbols
        partials = PARTIALS.among(symbols)
        if len(symbols) > _MOST_VARIABLES or {*opened} - {x.stage for x in partials.values()}:
            return None
        lemmas = [
            lemma for y, shown in self.algebra.lemmas.items() if y in symbols for lemma in shown
        ]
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
            name = self.name + "".join(f", on branch {k + 1} at {s.tag}" for s, k in which.items())
            kept = [fact for fact in given if not fact.has(*forms)]
            if (found := proved(name, kept, where, self.goal.xreplace(forms), self.reach)) is None:
                return None
            lemmas += found
        return lemmas

    def proof(self, attempts: Iterable[tuple[int, list[Stage]]]) -> list[Lemma] | None:
        found = (self._attempt(self.hypotheses[:count], stages) for count, stages in attempts)
        return next((lemmas for lemmas in found if lemmas is not None), None)


class OwnNames:
    """The names of a question's model, with the signs that follow from its plain hypotheses."""

    def __init__(self, question: Question) -> None:
        self.question, self.calculus = question, StageCalculus()
        self.hypotheses = [self.resolved(sign) for sign in _hypotheses(question)]
        self._plain = [
            x for x in self.hypotheses if not self.calculus.needed([x.expr]).keys() & self._own()
        ]
        self._signs: dict[Symbol, tuple[Any, list[Lemma]]] = {}

    def _own(self) -> set[Symbol]:
        return {name for name in self.calculus.names if isinstance(name, Local)}

    def resolved(self, sign: Sign) -> Sign:
        return Sign(self.calculus.resolve(sign.expr), sign.relation)

    def _has_losses(self, name: Symbol) -> bool:
        return any(x.has(*NORMAL) for x in self.calculus.needed([name]).values())

    def _under(self, names: Iterable[Symbol]) -> set[Symbol]:
        """The model's own names in their formulas; those in a corner's formula count too."""
        found = {x for name in names for x in self.calculus.names[name].free_symbols}
        corners = {x for x in found - self._own() if self.calculus.is_corner(x)}
        return found & self._own() | (self._under(corners) if corners else set())

    def _prover(
        self, signs: list[Sign], opened: set[Symbol], defined: set[Symbol], name: str, reach: Reach
    ) -> Prover:
        # A sum such as low + span is always opened, so that a window's width shows.
        sums = {x for x in self._own() if _is_linear(self.calculus.names[x])}
        names = Names(self.calculus, self._own() - opened - sums, defined, self.sign_of)
        return Prover(self.question.paper, Algebra(signs, names, self.question), name, reach)

    def sign_of(self, name: Local) -> tuple[Any, list[Lemma]]:
        """From its own formula and the signs of the names in that; or else their formulas too."""
        if name not in self._signs:

            def shown(expr: sympy.Expr, relation: str) -> tuple[Any, list[Lemma]] | None:
                fact, signs = RELATIONS[relation](expr, 0), [Sign(expr, relation), *self._plain]
                title = written(fact.xreplace({name: Symbol(name.label)}))
                for defined in (set(), {x for x in self._under([name]) if not self._has_losses(x)}):
                    prover = self._prover(signs, {name}, defined, title, Reach.ENDS)
                    if (lemmas := prover.proof([(len(prover.hypotheses), [])])) is not None:
                        return fact, lemmas
                return None

            found = [shown(name, ">") or shown(name, ">=") or shown(-name, ">")]
            found += [shown(1 - name, ">")] if found[0] and self._has_losses(name) else []
            known = [one for one in found if one]
            self._signs[name] = And(*(x for x, _ in known)), [y for _, ys in known for y in ys]
        return self._signs[name]

    def provers(self, goal: Sign) -> Iterator[Prover]:
        """With ever more of the names that hold a loss function opened."""
        signs, opened = [self.resolved(goal), *self.hypotheses], set[Symbol]()
        level = signs[0].expr.free_symbols & self._own()
        yield self._prover(signs, set(), set(), "the claim", Reach.ENDS)
        for _ in range(_DEEPEST):
            if not (level := set(filter(self._has_losses, level)) - opened):
                return
            opened, level = opened | level, self._under(level)
            for defined in (set(), {x for x in self._own() if not self._has_losses(x)}):
                yield self._prover(signs, opened, defined, "the claim", Reach.ALL)


_own_names = lru_cache(maxsize=2)(OwnNames)


def _written_out(question: Question, goal: Sign) -> Prover:
    """With every name opened."""
    signs, calculus = [goal, *_hypotheses(question)], MeansCalculus()
    if len(quantities(sympy.Tuple(*(sign.expr for sign in signs)))) > _MOST_NAMES:
        raise Rejected("the claim rests on too many names to look for a proof")
    resolved = [Sign(calculus.resolve(sign.expr), sign.relation) for sign in signs]
    algebra = Algebra(resolved, Names(calculus), question)
    return Prover(question.paper, algebra, "the claim", Reach.ALL)


def _proofs(question: Question, goal: Sign) -> Iterator[tuple[Prover, list[Lemma] | None]]:
    if 0 < len(quantities(goal.expr)) <= _MOST_SIGNED:
        with suppress(*_GIVEN_UP):
            for prover in _own_names(question).provers(goal):
                yield prover, prover.proof([(len(prover.hypotheses), [])])
    with suppress(*_GIVEN_UP):
        prover = _written_out(question, goal)
        stated = sum(sign in question.given for sign in _hypotheses(question))
        yield prover, prover.proof(_attempts(len(prover.hypotheses), stated))


def prove(question: Question, goal: Sign) -> tuple[dict[Symbol, sympy.Expr], list[Lemma]] | None:
    """What the proof's variables stand for, and its lemmas; None if none is found."""
    for prover, lemmas in _proofs(question, goal):
        if lemmas is not None:
            return prover.algebra.change | prover.algebra.meanings, lemmas
    return None


def contradictory(question: Question) -> bool:
    """Whether z3 shows that the hypotheses hold nowhere."""
    with suppress(*_GIVEN_UP):
        prover = _written_out(question, question.claims[0])
        windows = map(_window, prover.algebra.stages)
        facts = [*prover.hypotheses, *prover.algebra.facts.values(), *windows]
        partials = PARTIALS.among(sympy.Tuple(*facts).free_symbols).values()
        facts += [_sign_of(partial, question.paper)[0] for partial in partials]
        return impossible(facts, library.signs(terms_of(*facts)))
    return False
