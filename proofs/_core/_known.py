"""The facts at one point of a proof, and the questions that a step may ask of them."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy import Expr

from ._exact import Formula, Rejected, substitute
from ._solver import is_contradictory, satisfiable
from ._terms import t
from ._values import domain_condition
from ._wording import written


@dataclass(frozen=True)
class Known:
    """What may be assumed at one point of a proof.

    Each `require` method raises `Rejected` unless what it asks for follows from the facts.
    """

    facts: tuple[Formula, ...]

    def plus(self, *facts: Formula) -> "Known":
        """These facts and some more."""
        return Known((*self.facts, *facts))

    def implies(self, goal: Formula) -> bool:
        """Whether z3 shows that the goal follows. False does not mean that its negation does."""
        return goal is sympy.true or is_contradictory([*self.facts, sympy.Not(goal)])

    def require(self, goal: Formula) -> None:
        """The goal is true."""
        if goal is sympy.true:
            return
        has_counterexample = satisfiable([*self.facts, sympy.Not(goal)])
        if has_counterexample is None:
            raise Rejected(f"z3 cannot decide {written(goal)}")
        if has_counterexample:
            raise Rejected(f"z3 finds a case against {written(goal)}")

    def require_values(self, *terms: Formula) -> None:
        """Each term is finite and has a value, and any integral in it appears in a known fact."""
        together = sympy.Tuple(*terms)
        known_integrals = sympy.Tuple(*self.facts).atoms(sympy.Integral)
        if unknown_integrals := together.atoms(sympy.Integral) - known_integrals:
            raise Rejected(f"{unknown_integrals.pop()} is not known to exist")
        self.require(domain_condition(together))

    def require_fixed(self, *points: Expr) -> None:
        """Each point, such as an end of an interval, has a value that does not depend on t."""
        if sympy.Tuple(*points).has(t):
            raise Rejected("the ends of an interval may not depend on t")
        self.require_values(*points)

    def require_smooth(self, *terms: Expr) -> None:
        """Each term has a value, and is continuous in t.

        Branches in t are allowed only inside a defined function, whose joins are checked.
        """
        unchecked = sympy.Tuple(*terms).atoms(sympy.Piecewise, sympy.Integral)
        if any(part.has(t) for part in unchecked):
            raise Rejected(
                "a function of t may have branches only in a definition, and no integral"
            )
        self.require_values(*terms)

    def cases(self, expr: Expr) -> Iterator[Expr]:
        """`expr` on each combination of its branches that the facts do not rule out."""
        piecewise_parts = sorted(expr.atoms(sympy.Piecewise), key=sympy.count_ops)
        if not piecewise_parts:
            yield expr
            return
        # Split on the first condition of the smallest, so that nested ones go from the inside out.
        condition = piecewise_parts[0].args[0].cond
        for truth, fact in ((sympy.true, condition), (sympy.false, ~condition)):
            if not self.implies(~fact):
                yield from self.plus(fact).cases(substitute(expr, {condition: truth}))
