"""One step of a search for a proof: which rules let SymPy or z3 reach a goal from some facts."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

import sympy
from sympy import Eq, Implies

from ....symbolic._model import NORMAL
from ..._core import CONSTANTS, Identity, Lemma, Step, Use, briefly, satisfiable
from ..._lemmas import Reach, library

_MOST_POINTS, _MOST_FACTORS = 4, 4
_MOST_EXPANDED, _MOST_OPERATIONS = 120, 1500  # in a goal; SymPy has no limit of its own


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


def terms_of(*formulas: Any) -> set[sympy.Expr]:
    return {*sympy.Tuple(*formulas).atoms(*NORMAL, sympy.exp)}


def impossible(facts: list[Any], uses: list[Use]) -> bool:
    with briefly():
        return satisfiable([*facts, *(use.formula for use in uses)]) is False


def _needed(facts: list[Any], uses: list[Use]) -> list[Use]:
    """Without each lemma that z3 can do without, so that the proof can be read."""
    for lemma in dict.fromkeys(use.lemma for use in reversed(uses)):
        fewer = [use for use in uses if use.lemma is not lemma]
        if impossible(facts, fewer):
            uses = fewer
    return uses


def _is_tangled(goal: Any) -> bool:
    """z3 stalls on products among many values of φ, Φ, α and β."""
    values = goal.atoms(*NORMAL)
    products = (x for x in goal.atoms(sympy.Mul) if sum(y.has(*NORMAL) for y in x.args) > 1)
    return len(values) > _MOST_FACTORS and any(True for _ in products)


def _by_falls(name: str, given: Sequence[Any], goal: Any) -> list[Lemma] | None:
    """For a goal that has φ, Φ, α and β only as their falls across one window."""
    points, rule = library.arguments(terms_of(goal), *NORMAL), library.log_concave_falls
    is_small = sympy.count_ops(goal) <= _MOST_EXPANDED
    for a, b in permutations(points) if is_small and len(points) == 2 and rule.proved else ():
        named = {f(b): f(a) - fall for f, fall in library.FALLS.items()}
        plain = goal.xreplace(named).replace(lambda x: x.is_Add, sympy.expand_mul)
        facts = Implies(
            a < b, rule.conclusion.xreplace(dict(zip(rule.variables, (a, b), strict=False)))
        )
        kept = [fact for fact in given if not fact.has(*NORMAL)]
        if not plain.has(*NORMAL) and (lemma := _lemma(name, [*kept, facts], plain, [], [])):
            return [rule, lemma]
    return None


def _follows(name: str, given: Sequence[Any], goal: Any, reach: Reach) -> list[Lemma] | None:
    """By z3, with the first set of the library's lemmas that serves."""
    facts = [*given, sympy.Not(goal)]
    terms = terms_of(*facts)
    if (
        reach is Reach.ALL
        and len(terms) > _MOST_FACTORS
        and (found := _by_falls(name, given, goal))
    ):
        return found
    points = (library.arguments(terms, *kinds) for kinds in (NORMAL, [sympy.exp]))
    if max(map(len, points)) > _MOST_POINTS or _is_tangled(goal):
        return None
    for uses in library.uses(terms, reach):
        if impossible(facts, uses):
            for chosen in (_needed(facts, uses), uses):  # a divisor may need one that was left out
                if lemma := _lemma(name, given, goal, [], chosen):
                    return [lemma]
    return None


def proved(
    name: str, given: Sequence[Any], case: Any, goal: Any, reach: Reach
) -> list[Lemma] | None:
    """Lemmas that show the goal in that case, if any are found; an evident goal needs none."""
    claim = Implies(case, goal)
    if claim is sympy.true or goal in given:
        return []
    if sympy.count_ops(goal) > _MOST_OPERATIONS:
        return None
    if isinstance(goal, Eq):
        nonzero = library.signs(terms_of(goal))
        step = Identity("Reduce it", goal.lhs, goal.rhs, using=nonzero)
        if lemma := _lemma(name, given, claim, [step], nonzero):
            return [lemma]
    return _follows(name, given, claim, reach)
