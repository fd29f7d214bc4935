"""A lemma is hypotheses, steps and a conclusion. It may use only lemmas that already exist."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar

import sympy
from sympy import Expr, Symbol

from ._algebra import is_zero, unfolded
from ._exact import Formula, Rejected, compare, substitute
from ._solver import satisfiable
from ._terms import Defined, require_variables, t
from ._values import needs
from ._wording import Telling, written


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

    def require_values(self, *terms: Formula) -> None:
        """Each term is finite and has a value, and any integral in it has been established."""
        together = sympy.Tuple(*terms)
        if stray := together.atoms(sympy.Integral) - sympy.Tuple(*self.facts).atoms(sympy.Integral):
            raise Rejected(f"{stray.pop()} is not known to exist")
        self.require(needs(together))

    def require_smooth(self, *terms: Expr) -> None:
        """They have values, and as functions of t they have no jump that goes unchecked."""
        unchecked = sympy.Tuple(*terms).atoms(sympy.Piecewise, sympy.Integral)
        if any(part.has(t) for part in unchecked):
            raise Rejected(
                "a function of t may have branches only in a definition, and no integral"
            )
        self.require_values(*terms)

    def cases(self, expr: Expr) -> Iterator[Expr]:
        """`expr` on each combination of branches that is not ruled out."""
        pieces = sorted(expr.atoms(sympy.Piecewise), key=sympy.count_ops)
        if not pieces:
            yield expr
            return
        condition = pieces[0].args[0].cond
        for value, fact in ((sympy.true, condition), (sympy.false, ~condition)):
            if not self.implies(~fact):
                yield from self.plus(fact).cases(substitute(expr, {condition: value}))


def _frozen(value: Any) -> Any:
    if isinstance(value, Iterable) and not isinstance(value, str | sympy.Basic):
        return tuple(map(_frozen, value))
    return value


@dataclass(frozen=True, eq=False)
class _Frozen:
    """Its fields are copied into tuples, so what is checked is what is later used and shown."""

    def __post_init__(self) -> None:
        for each in fields(self):
            object.__setattr__(self, each.name, _frozen(getattr(self, each.name)))


@dataclass(frozen=True)
class Use(_Frozen):
    """An earlier lemma, at particular values of its variables."""

    lemma: "Lemma"
    values: tuple[Expr, ...]

    @property
    def formula(self) -> Formula:
        lemma, values = self.lemma, sympy.Tuple(*self.values)
        statement = sympy.Tuple(*lemma.given, lemma.conclusion)
        if statement.has(t) and values.has(t):
            raise Rejected(f"t would be captured in '{lemma.name}'")
        if len(values) != len(lemma.variables) or values.atoms(sympy.Integral):
            raise Rejected(f"'{lemma.name}' takes one plain term for each of its variables")
        swap = dict(zip(lemma.variables, self.values, strict=True))
        signs = [compare(sympy.Gt, value, 0) for x, value in swap.items() if x.is_positive]
        # Substitution lets SymPy cancel x/x, so the lemma applies only where all of it is defined.
        defined = needs(values, False), substitute(needs(statement, False), swap)
        *given, conclusion = substitute(statement, swap)
        return sympy.Implies(sympy.And(*signs, *defined, *given), conclusion)


@dataclass(frozen=True)
class Step(_Frozen):
    """One step: a name for the reader, and the lemmas that it may use."""

    name: str
    using: Sequence[Use] = field(default=(), kw_only=True)
    checker: ClassVar[str]

    def establish(self, known: Known) -> Formula:
        """The new fact, or `Rejected`."""
        raise NotImplementedError

    @property
    def told(self) -> Telling:
        """What the step establishes, for the reader."""
        raise NotImplementedError


@dataclass(frozen=True)
class Identity(Step):
    """left = right, on every branch that can apply. Functions in `keep` stay folded."""

    left: Expr
    right: Expr
    keep: Sequence[Any] = ()
    checker = "SymPy"

    def establish(self, known: Known) -> Formula:
        left, right = sympy.S(self.left), sympy.S(self.right)
        known.require_smooth(left, right)
        if not all(map(is_zero, known.cases(unfolded(left - right, self.keep)))):
            raise Rejected(f"SymPy does not reduce {left} - ({right}) to zero")
        return self.told[0]

    @property
    def told(self) -> Telling:
        return (sympy.Eq(self.left, self.right, evaluate=False),)


@dataclass(frozen=True)
class Unfold(Step):
    """Show z3 the definitions of some terms."""

    terms: Sequence[Defined]
    checker = "definition"

    def establish(self, known: Known) -> Formula:
        known.require_smooth(*self.terms)
        return self.told[0]

    @property
    def told(self) -> Telling:
        return (sympy.And(*(sympy.Eq(x, x.unfolded(), evaluate=False) for x in self.terms)),)


@dataclass(frozen=True)
class Follows(Step):
    """A consequence, in real arithmetic, of what is known."""

    goal: Formula
    also_defined: Sequence[Formula] = field(default=(), kw_only=True)
    checker = "z3"

    def establish(self, known: Known) -> Formula:
        known.require_values(self.goal, *self.also_defined)
        known.require(self.goal)
        return self.goal

    @property
    def told(self) -> Telling:
        return (self.goal,)


@dataclass(frozen=True)
class Record:
    """One step as it was checked: what it established, or why it was rejected."""

    lemma: str
    name: str
    checker: str
    statement: str
    passed: bool


@dataclass(frozen=True, eq=False)
class Lemma(_Frozen):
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
    def last_step(self) -> Step:
        return Follows("Therefore", self.conclusion, using=self.using, also_defined=self.given)

    @property
    def proved(self) -> bool:
        return all(record.passed for lemma in self.support for record in lemma.records)

    @cached_property
    def records(self) -> tuple[Record, ...]:
        """This lemma's own steps, checked in order up to the first that fails."""
        given = tuple(map(sympy.S, self.given))
        known, records = Known(given), list[Record]()
        last = self.last_step
        for step in (_Hypotheses("Assume", self), *self.steps, last):
            try:
                fact = step.establish(known.plus(*(use.formula for use in step.using)))
            except Rejected as why:
                return (*records, Record(self.name, step.name, step.checker, str(why), False))
            known = known.plus(fact)
            if fact is not sympy.true or step is last:
                records.append(
                    Record(self.name, step.name, step.checker, written(*step.told), True)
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
        require_variables(self.lemma.variables, "a lemma")
        if t in given.free_symbols:
            raise Rejected("a lemma may not assume anything of t")
        needs(sympy.Tuple(given, *self.lemma.variables))
        if self.lemma.conclusion in (*known.facts, given):
            raise Rejected("the conclusion is assumed")
        if satisfiable(known.facts) is not True:
            raise Rejected(f"z3 finds no case in which {written(given)}")
        return given

    @property
    def told(self) -> Telling:
        return (sympy.And(*self.lemma.given),)
