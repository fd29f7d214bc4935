"""Prove one translated goal, from the signs of the stages' partials or from their formulas."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import sympy
from sympy import And, Expr, Symbol
from sympy.logic.boolalg import Boolean

from ....symbolic import _model as m
from ....symbolic._calculus import PARTIALS, RETAILER, WAREHOUSE, Partial, Stage
from ..._core import Lemma, Record, written
from ..._lemmas import Reach
from ._algebra import Algebra, Fact, branch_formula, branches
from ._inference import find_lemmas
from ._stage_facts import FILL_RATE_SLOPES, mean_in_window, sign_of_partial, window_has_width

_MOST_VARIABLES = 24


@dataclass(frozen=True)
class Proof:
    meanings: Mapping[Symbol, Expr]  # what its variables stand for
    lemmas: Sequence[Lemma]

    @property
    def steps(self) -> list[Record]:
        """The change of variables, and then each step of each lemma that it rests on."""
        support = dict.fromkeys(used for lemma in self.lemmas for used in lemma.support)
        change = "; ".join(f"{written(x)} = {written(y)}" for x, y in self.meanings.items())
        first = Record("the variables", "Write", "definition", change or "as given", True)
        return [first, *(record for lemma in support for record in lemma.records)]


def _relevant(facts: dict[Symbol, Boolean], formulas: list[Boolean]) -> list[Boolean]:
    """The facts about the formulas' variables, and about the earlier variables in those facts."""
    wanted, kept = sympy.Tuple(*formulas).free_symbols, []
    for symbol, fact in reversed(facts.items()):
        if symbol in wanted:
            wanted |= fact.free_symbols
            kept.append(fact)
    return kept[::-1]


class Prover:
    """The first of the algebra's formulas is the goal, and the rest are hypotheses."""

    def __init__(self, model: str, algebra: Algebra, name: str, reach: Reach) -> None:
        self.model, self.algebra, self.name, self.reach = model, algebra, name, reach
        self.goal, *self.hypotheses = algebra.formulas
        if RETAILER in algebra.stages:
            self.hypotheses.append(algebra.change[m.L_R] > 0)

    def attempt(self, count: int | None = None, opened: Sequence[Stage] = ()) -> Proof | None:
        """Use the first `count` hypotheses, or all, and write out the `opened` stages' partials."""
        hypotheses, algebra = self.hypotheses[:count], self.algebra
        given = [*hypotheses, *_relevant(algebra.facts, [self.goal, *hypotheses])]
        symbols = sympy.Tuple(self.goal, *given).free_symbols
        partials = PARTIALS.among(symbols)
        opens_unused_stage = {*opened} - {partial.stage for partial in partials.values()}
        if len(symbols) > _MOST_VARIABLES or opens_unused_stage:
            return None
        given += [window_has_width(x) for x in (WAREHOUSE, RETAILER) if x in algebra.stages]
        lemmas = [lemma for y, some in algebra.lemmas.items() if y in symbols for lemma in some]
        for fact in self._facts_of([x for x in partials.values() if x.stage not in opened]):
            given.append(fact.formula)
            lemmas += fact.lemmas
        for numbers in product(*(range(len(branches(stage, self.model))) for stage in opened)):
            case = dict(zip(opened, numbers, strict=True))
            if (found := self._on_branches(case, given, partials)) is None:
                return None
            lemmas += found
        return Proof(algebra.change | algebra.meanings, lemmas)

    def _facts_of(self, partials: Collection[Partial]) -> list[Fact]:
        """What is known of the partials that stay variables."""
        facts = [sign_of_partial(partial, self.model) for partial in partials]
        if all(slope in partials for slope in FILL_RATE_SLOPES):
            facts.append(mean_in_window(self.model))
        return facts

    def _on_branches(
        self, case: Mapping[Stage, int], given: list[Boolean], partials: Mapping[Symbol, Partial]
    ) -> list[Lemma] | None:
        """Lemmas for the goal where each opened stage is on the branch that `case` gives it."""
        formulas = {
            y: branch_formula(x, case[x.stage]) for y, x in partials.items() if x.stage in case
        }
        # A hypothesis may rule a branch out, so those that change are part of the case.
        changed = [fact.xreplace(formulas) for fact in given if fact.has(*formulas)]
        unchanged = [fact for fact in given if not fact.has(*formulas)]
        where = And(*(branches(stage, self.model)[k] for stage, k in case.items()), *changed)
        name = self.name + "".join(f", on branch {k + 1} at {s.tag}" for s, k in case.items())
        return find_lemmas(name, unchanged, where, self.goal.xreplace(formulas), self.reach)
