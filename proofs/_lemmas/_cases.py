"""One lemma from several that each cover a case."""

from collections.abc import Sequence

from sympy import And, Implies, Or

from .._core import Lemma


def in_every_case(name: str, cases: Sequence[Lemma]) -> Lemma:
    """It has no hypothesis, because z3 checks that those of the cases leave nothing out."""
    if len(cases) == 1:
        return cases[0]
    conditions = [And(*case.given) for case in cases]
    outcomes = (
        Implies(when, case.conclusion) for when, case in zip(conditions, cases, strict=True)
    )
    uses = [case(*case.variables) for case in cases]
    return Lemma(name, [], [], And(Or(*conditions), *outcomes), [], uses)
