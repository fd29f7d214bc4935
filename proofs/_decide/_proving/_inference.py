"""One step of a search for a proof: which rules let SymPy or z3 reach a goal from some facts."""

from collections.abc import Sequence
from itertools import permutations

import sympy
from sympy import Eq, Implies
from sympy.logic.boolalg import Boolean

from ....symbolic._model import NORMAL
from ..._core import CONSTANTS, Identity, Lemma, Step, Use, briefly, satisfiable
from ..._lemmas import Reach, library

# z3 stalls beyond so many arguments of φ, Φ, α and β or of exp, or so many values in products.
_MOST_ARGUMENTS, _MOST_VALUES = 4, 4
# The operations in a goal that is expanded, and in any goal. SymPy has no limit of its own.
_MOST_EXPANDED, _MOST_OPERATIONS = 120, 1500


def _checked_lemma(
    name: str, given: Sequence[Boolean], goal: Boolean, steps: Sequence[Step], uses: Sequence[Use]
) -> Lemma | None:
    """That lemma, if the core accepts it."""
    given = [fact for fact in given if fact is not sympy.true]
    variables = sympy.Tuple(*given, goal).free_symbols - CONSTANTS
    lemma = Lemma(name, list(sympy.ordered(variables)), given, goal, steps, uses)
    if not all(used.proved for used in lemma.support[:-1]):
        return None
    with briefly():
        return lemma if lemma.proved else None


def transcendental_terms(*formulas: Boolean) -> set[sympy.Expr]:
    return {*sympy.Tuple(*formulas).atoms(*NORMAL, sympy.exp)}


def impossible(facts: list[Boolean], uses: list[Use]) -> bool:
    with briefly():
        return satisfiable([*facts, *(use.formula for use in uses)]) is False


def _needed(facts: list[Boolean], uses: list[Use]) -> list[Use]:
    """The uses, less those of each lemma that z3 can do without, so that the proof is short."""
    for lemma in dict.fromkeys(use.lemma for use in reversed(uses)):
        fewer = [use for use in uses if use.lemma is not lemma]
        if impossible(facts, fewer):
            uses = fewer
    return uses


def _would_stall(goal: Boolean, terms: set[sympy.Expr]) -> bool:
    """z3 stalls on many arguments, and on products among many values of φ, Φ, α and β."""
    if any(len(library.arguments(terms, *f)) > _MOST_ARGUMENTS for f in (NORMAL, [sympy.exp])):
        return True
    return len(goal.atoms(*NORMAL)) > _MOST_VALUES and any(
        sum(factor.has(*NORMAL) for factor in term.args) > 1 for term in goal.atoms(sympy.Mul)
    )


def _by_differences(name: str, given: Sequence[Boolean], goal: Boolean) -> list[Lemma] | None:
    """For a goal that has φ, Φ, α and β only in differences f(a) − f(b), across one window.

    Each difference becomes a variable, and the rule for log-concavity relates them.
    """
    ends = library.arguments(transcendental_terms(goal), *NORMAL)
    rule = library.log_concave_falls
    if sympy.count_ops(goal) > _MOST_EXPANDED or len(ends) != 2 or not rule.proved:
        return None
    algebraic = [fact for fact in given if not fact.has(*NORMAL)]
    for a, b in permutations(ends):
        differences = {f(b): f(a) - difference for f, difference in library.FALLS.items()}
        rewritten = goal.xreplace(differences).replace(lambda x: x.is_Add, sympy.expand_mul)
        conclusion = rule.conclusion.xreplace(dict(zip(rule.variables, (a, b), strict=False)))
        facts = [*algebraic, Implies(a < b, conclusion)]
        if not rewritten.has(*NORMAL) and (lemma := _checked_lemma(name, facts, rewritten, [], [])):
            return [rule, lemma]
    return None


def _by_solver(
    name: str, given: Sequence[Boolean], goal: Boolean, reach: Reach
) -> list[Lemma] | None:
    """By z3, with the first set of the library's lemmas that serves."""
    facts = [*given, sympy.Not(goal)]
    terms = transcendental_terms(*facts)
    has_many_values = len(terms) > _MOST_VALUES
    if reach is Reach.ALL and has_many_values and (found := _by_differences(name, given, goal)):
        return found
    if _would_stall(goal, terms):
        return None
    for uses in library.uses(terms, reach):
        if impossible(facts, uses):
            for chosen in (_needed(facts, uses), uses):  # a divisor may need one that was left out
                if lemma := _checked_lemma(name, given, goal, [], chosen):
                    return [lemma]
    return None


def find_lemmas(
    name: str, given: Sequence[Boolean], case: Boolean, goal: Boolean, reach: Reach
) -> list[Lemma] | None:
    """The lemmas that a proof of the goal needs in that case, if a proof is found.

    An evident goal needs none.
    """
    claim = Implies(case, goal)
    if claim is sympy.true or goal in given:
        return []
    if sympy.count_ops(goal) > _MOST_OPERATIONS:
        return None
    if isinstance(goal, Eq):
        nonzero = library.signs(transcendental_terms(goal))
        step = Identity("Reduce it", goal.lhs, goal.rhs, using=nonzero)
        if lemma := _checked_lemma(name, given, claim, [step], nonzero):
            return [lemma]
    return _by_solver(name, given, claim, reach)
