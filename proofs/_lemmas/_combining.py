"""One lemma from several parts: from steps that are all true, or from lemmas that cover cases."""

from collections.abc import Sequence

from sympy import And, Implies, Or, Symbol

from .._core import Identity, Integrates, Lemma


def all_of(name: str, variables: Sequence[Symbol], steps: Sequence[Identity | Integrates]) -> Lemma:
    """The lemma that states just what its steps show."""
    return Lemma(
        name,
        variables=variables,
        given=[],
        conclusion=And(*(step.fact for step in steps)),
        steps=steps,
    )


def in_every_case(name: str, cases: Sequence[Lemma]) -> Lemma:
    """The lemma that one of the cases always applies, and that each then gives its conclusion."""
    if len(cases) == 1:
        return cases[0]
    conditions = [And(*case.given) for case in cases]
    outcomes = (
        Implies(when, case.conclusion) for when, case in zip(conditions, cases, strict=True)
    )
    uses = [case(*case.variables) for case in cases]
    return Lemma(
        name, variables=[], given=[], conclusion=And(Or(*conditions), *outcomes), using=uses
    )
