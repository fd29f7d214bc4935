"""A lemma is hypotheses, steps and a conclusion. It may use only lemmas that already exist."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import sympy
from sympy import Expr, Symbol

from ...symbolic._model import NORMAL
from ._algebra import is_zero, require_continuity, unfolded
from ._solver import satisfiable
from ._terms import CONSTANTS, Defined, Rejected, Statement, t
from ._wording import written

Formula = Any  # a SymPy Boolean
_SMOOTH = (Defined, *NORMAL, sympy.exp, sympy.erfc, sympy.Piecewise)


@dataclass(frozen=True)
class Known:
    """What may be assumed at one point of a proof."""

    facts: tuple[Formula, ...]

    def plus(self, *facts: Formula) -> "Known":
        return Known((*self.facts, *facts))

    def implies(self, goal: Formula) -> bool:
        return goal is sympy.true or satisfiable([*self.facts, sympy.Not(goal)]) is False

    def require(self, goal: Formula) -> None:
        if goal is not sympy.true:
            answer = satisfiable([*self.facts, sympy.Not(goal)])
            if answer is not False:
                raise Rejected(
                    f"z3 {'finds a case against' if answer else 'cannot decide'} {written(goal)}"
                )

    def require_smooth(self, expr: Expr) -> None:
        """No division by zero, no root of a number that is not positive, and no jump."""
        if any(piece.has(t) for piece in expr.atoms(sympy.Piecewise)):
            raise Rejected(
                "a piecewise function of t must be a definition, so that its joins are checked"
            )
        needs = set(_conditions(expr)) - {sympy.true}
        self.require(sympy.And(*needs))

    def cases(self, expr: Expr) -> Iterator[Expr]:
        """`expr` on each combination of branches that is not ruled out."""
        pieces = sorted(expr.atoms(sympy.Piecewise), key=sympy.count_ops)
        if not pieces:
            yield expr
            return
        condition = pieces[0].args[0].cond
        for value, fact in ((sympy.true, condition), (sympy.false, ~condition)):
            if not self.implies(~fact):
                yield from self.plus(fact).cases(expr.xreplace({condition: value}))


def _domain(expr: Formula) -> Iterator[Formula]:
    """Where the roots and quotients in an expression mean what SymPy takes them to mean."""
    if expr.is_Pow and not (expr.exp.is_Integer and expr.exp > 0):
        yield sympy.Ne(expr.base, 0) if expr.exp.is_Integer else expr.base > 0
    if not isinstance(expr, Statement | sympy.Integral):
        for part in expr.args:
            yield from _domain(part)


def _conditions(expr: Expr) -> Iterator[Formula]:
    for term in expr.atoms(sympy.Function, sympy.Min, sympy.Max):
        if not isinstance(term, _SMOOTH):
            raise Rejected(f"{term} is not known to be smooth")
    yield from _domain(expr)
    for use in expr.atoms(Defined):
        for function in use.lineage():
            require_continuity(function)
        yield from (
            arg > 0 for x, arg in zip(use.variables, use.args, strict=True) if x.is_positive
        )
        yield from _conditions(use.unfolded())


@dataclass(frozen=True)
class Use:
    """An earlier lemma, at particular values of its variables."""

    lemma: "Lemma"
    values: tuple[Expr, ...]

    @property
    def formula(self) -> Formula:
        lemma, values = self.lemma, sympy.Tuple(*self.values)
        statement = sympy.Tuple(*lemma.given, lemma.conclusion)
        if statement.has(t) and values.has(t):
            raise Rejected(f"t would be captured in '{lemma.name}'")
        swap = dict(zip(lemma.variables, self.values, strict=True))
        signs = [value > 0 for variable, value in swap.items() if variable.is_positive]
        # Substitution lets SymPy cancel x/x, so the lemma applies only where all of it is defined.
        defined = [*_domain(values), *(need.xreplace(swap) for need in _domain(statement))]
        *given, conclusion = statement.xreplace(swap)
        return sympy.Implies(sympy.And(*signs, *defined, *given), conclusion)


@dataclass(frozen=True)
class Step:
    """One step: a name for the reader, and the lemmas that it may use."""

    name: str
    using: Sequence[Use] = field(default=(), kw_only=True)
    checker: ClassVar[str]

    def establish(self, known: Known) -> Formula:
        """The new fact, or `Rejected`."""
        raise NotImplementedError

    def describe(self, fact: Formula) -> str:
        return written(fact)


@dataclass(frozen=True)
class Identity(Step):
    """left = right, on every branch that can apply. Functions in `keep` stay folded."""

    left: Expr
    right: Expr
    keep: Sequence[Any] = ()
    checker = "SymPy"

    def establish(self, known: Known) -> Formula:
        left, right = sympy.S(self.left), sympy.S(self.right)
        known.require_smooth(sympy.Tuple(left, right))
        if not all(map(is_zero, known.cases(unfolded(left - right, self.keep)))):
            raise Rejected(f"SymPy does not reduce {left} - ({right}) to zero")
        return sympy.Eq(left, right, evaluate=False)


@dataclass(frozen=True)
class Unfold(Step):
    """Show z3 the definitions of some terms."""

    terms: Sequence[Defined]
    checker = "definition"

    def establish(self, known: Known) -> Formula:
        known.require_smooth(sympy.Tuple(*self.terms))
        return sympy.And(*(sympy.Eq(term, term.unfolded(), evaluate=False) for term in self.terms))


@dataclass(frozen=True)
class Follows(Step):
    """A consequence, in real arithmetic, of what is known."""

    goal: Formula
    checker = "z3"

    def establish(self, known: Known) -> Formula:
        known.require(self.goal)
        return self.goal


@dataclass(frozen=True)
class Record:
    """One step as it was checked: what it established, or why it was rejected."""

    lemma: str
    name: str
    checker: str
    statement: str
    passed: bool


@dataclass(frozen=True, eq=False)
class Lemma:
    """For all values of `variables` and of the parameters, `given` implies `conclusion`."""

    name: str
    variables: Sequence[Symbol]
    given: Sequence[Formula]
    conclusion: Formula
    steps: Sequence[Step]
    using: Sequence[Use] = ()  # for the last step, from the others to the conclusion

    def __call__(self, *values: Any) -> Use:
        return Use(self, tuple(map(sympy.S, values)))

    @cached_property
    def support(self) -> tuple["Lemma", ...]:
        """Every lemma that this rests on, each after those that it uses, and then this one."""
        uses = [*(use for step in self.steps for use in step.using), *self.using]
        return (*dict.fromkeys(lemma for use in uses for lemma in use.lemma.support), self)

    @property
    def proved(self) -> bool:
        return all(record.passed for lemma in self.support for record in lemma.records)

    @cached_property
    def records(self) -> tuple[Record, ...]:
        """This lemma's own steps, checked in order up to the first that fails."""
        given = tuple(map(sympy.S, self.given))
        known, records = Known(given), list[Record]()
        last = Follows("Therefore", self.conclusion, using=self.using)
        for step in (_Hypotheses("Assume", self), *self.steps, last):
            try:
                fact = step.establish(known.plus(*(use.formula for use in step.using)))
            except Rejected as why:
                return (*records, Record(self.name, step.name, step.checker, str(why), False))
            known = known.plus(fact)
            if fact is not sympy.true or step is last:
                records.append(
                    Record(self.name, step.name, step.checker, step.describe(fact), True)
                )
        # Atoms that were free at first are now tied by what was proved of them.
        if satisfiable(known.facts) is not True:
            why_not = "z3 finds no case in which the hypotheses hold together"
            records.append(Record(self.name, "Assume", "z3", why_not, False))
        return tuple(records)


@dataclass(frozen=True)
class _Hypotheses(Step):
    lemma: Lemma
    checker = "z3"

    def establish(self, known: Known) -> Formula:
        given = sympy.And(*known.facts)
        if {t, *CONSTANTS} & {*self.lemma.variables} or t in given.free_symbols:
            raise Rejected("a lemma may not vary a parameter, or assume anything of t")
        plain = (Symbol("x", real=True).assumptions0, Symbol("x", positive=True).assumptions0)
        if any(variable.assumptions0 not in plain for variable in self.lemma.variables):
            raise Rejected("a lemma's variables must be just real, or just positive")
        if self.lemma.conclusion in (*known.facts, given):
            raise Rejected("the conclusion is assumed")
        if satisfiable(known.facts) is not True:
            raise Rejected(f"z3 finds no case in which {written(given)}")
        return given
