"""A lemma, the basic kinds of step, and the loop that checks them.

A lemma has hypotheses, steps and a conclusion. Checking starts from the hypotheses. Each step adds
one fact to what is known, or is rejected. At the end, z3 must derive the conclusion.

A lemma is immutable, and can use only lemmas that already exist, so no proof is circular.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar

import sympy
from sympy import Expr, Symbol

from ._algebra import is_zero, unfolded
from ._exact import Formula, Rejected, compare, substitute
from ._known import Known
from ._solver import is_consistent
from ._terms import Defined, require_variables, t
from ._values import domain_condition
from ._wording import Sentence, written


def _frozen(value: Any) -> Any:
    """The value, with every list or generator in it copied into a tuple."""
    if isinstance(value, Iterable) and not isinstance(value, str | sympy.Basic):
        return tuple(map(_frozen, value))
    return value


@dataclass(frozen=True, eq=False)
class _Frozen:
    """A record whose fields are copied into tuples, so that nothing changes after it is checked."""

    def __post_init__(self) -> None:
        for each in fields(self):
            object.__setattr__(self, each.name, _frozen(getattr(self, each.name)))


@dataclass(frozen=True)
class Use(_Frozen):
    """An earlier lemma at particular values of its variables. Calling a lemma makes one."""

    lemma: "Lemma"
    values: tuple[Expr, ...]

    @property
    def formula(self) -> Formula:
        """What the use provides: if the hypotheses hold at these values, so does the conclusion."""
        lemma, values = self.lemma, sympy.Tuple(*self.values)
        statement = sympy.Tuple(*lemma.given, lemma.conclusion)
        if statement.has(t) and values.has(t):
            raise Rejected(f"t would be captured in '{lemma.name}'")
        if len(values) != len(lemma.variables) or values.atoms(sympy.Integral):
            raise Rejected(f"'{lemma.name}' takes one plain term for each of its variables")
        value_of = dict(zip(lemma.variables, self.values, strict=True))
        # A variable that was declared positive is a hypothesis too.
        signs = [compare(sympy.Gt, value, 0) for x, value in value_of.items() if x.is_positive]
        # Substitution lets SymPy cancel x/x, so the lemma applies only where all of it is defined.
        defined = (
            domain_condition(values, in_definitions=False),
            substitute(domain_condition(statement, in_definitions=False), value_of),
        )
        *given, conclusion = substitute(statement, value_of)
        return sympy.Implies(sympy.And(*signs, *defined, *given), conclusion)


@dataclass(frozen=True)
class Step(_Frozen):
    """One step of a proof. Each subclass is one kind of inference.

    `name` tells the reader what the step does. `using` lists the earlier lemmas that it may assume;
    later steps do not see them. `checker` names the program or theorem that justifies it.
    """

    name: str
    using: Sequence[Use] = field(default=(), kw_only=True)
    checker: ClassVar[str]

    def establish(self, known: Known) -> Formula:
        """Check the step, and return the fact that it adds. Raise `Rejected` if it fails."""
        raise NotImplementedError

    @property
    def told(self) -> Sentence:
        """The step in words and formulas, for the reader. It plays no part in checking."""
        raise NotImplementedError


@dataclass(frozen=True)
class Identity(Step):
    """left = right, because SymPy reduces the difference to zero on each branch that can apply.

    Every defined function is first replaced by its formula, except those in `keep`.
    """

    left: Expr
    right: Expr
    keep: Sequence[type[Defined]] = ()
    checker = "SymPy"

    def establish(self, known: Known) -> Formula:
        left, right = sympy.S(self.left), sympy.S(self.right)
        known.require_smooth(left, right)
        if not all(map(is_zero, known.cases(unfolded(left - right, self.keep)))):
            raise Rejected(f"SymPy does not reduce {left} - ({right}) to zero")
        return self.fact

    @property
    def fact(self) -> Formula:
        return sympy.Eq(self.left, self.right, evaluate=False)

    @property
    def told(self) -> Sentence:
        return (self.fact,)


@dataclass(frozen=True)
class Unfold(Step):
    """Each of these calls equals its formula. Without this step, z3 sees a call as a variable."""

    terms: Sequence[Defined]
    checker = "definition"

    def establish(self, known: Known) -> Formula:
        known.require_smooth(*self.terms)
        return self.fact

    @property
    def fact(self) -> Formula:
        return sympy.And(*(sympy.Eq(x, x.unfolded(), evaluate=False) for x in self.terms))

    @property
    def told(self) -> Sentence:
        return (self.fact,)


@dataclass(frozen=True)
class Follows(Step):
    """The goal follows from what is known, in real arithmetic.

    The goal must have a value, and so must each formula in `also_defined`.
    """

    goal: Formula
    also_defined: Sequence[Formula] = field(default=(), kw_only=True)
    checker = "z3"

    def establish(self, known: Known) -> Formula:
        known.require_values(self.goal, *self.also_defined)
        known.require(self.goal)
        return self.goal

    @property
    def told(self) -> Sentence:
        return (self.goal,)


@dataclass(frozen=True)
class Record:
    """One step as it was checked.

    Attributes
    ----------
    lemma, name : str
        The names of the lemma and of the step.
    checker : str
        What checked it, such as SymPy, z3 or Arb.
    statement : str
        What the step established if it passed, and otherwise why it was rejected.
    passed : bool
        Whether the checker accepted it.

    Examples
    --------
    >>> from fillrate import verify
    >>> (finding,) = verify("delay-slope", model="printed")
    >>> {step.passed for step in finding.steps}
    {True}
    """

    lemma: str
    name: str
    checker: str
    statement: str
    passed: bool


@dataclass(frozen=True, eq=False)
class Lemma(_Frozen):
    """For all values of `variables` and of the parameters, `given` implies `conclusion`.

    The proof is `steps`, in order. After them z3 derives the conclusion, with the help of the
    lemmas in `using`. Nothing is checked until `records` or `proved` is first read.
    """

    name: str
    variables: Sequence[Symbol]
    given: Sequence[Formula]
    conclusion: Formula
    steps: Sequence[Step] = ()
    using: Sequence[Use] = ()

    def __call__(self, *values: Expr | int) -> Use:
        """This lemma with `values` put in for its variables, for a later step to use."""
        return Use(self, tuple(map(sympy.S, values)))

    @cached_property
    def support(self) -> tuple["Lemma", ...]:
        """Every lemma that this rests on, each after those that it uses, and then this one."""
        uses = [*(use for step in self.steps for use in step.using), *self.using]
        return (*dict.fromkeys(lemma for use in uses for lemma in use.lemma.support), self)

    @property
    def last_step(self) -> Step:
        """The step from all the others to the conclusion."""
        return Follows("Therefore", self.conclusion, using=self.using, also_defined=self.given)

    @property
    def proved(self) -> bool:
        """Whether every step passes, in this lemma and in all that it rests on."""
        return all(record.passed for lemma in self.support for record in lemma.records)

    @cached_property
    def records(self) -> tuple[Record, ...]:
        """This lemma's own steps, checked in order up to the first that fails.

        The lemmas that they use are taken on trust here; `proved` checks those too.
        """
        known = Known(tuple(map(sympy.S, self.given)))
        records: list[Record] = []
        last = self.last_step
        for step in (_Hypotheses("Assume", self), *self.steps, last):
            try:
                fact = step.establish(known.plus(*(use.formula for use in step.using)))
            except Rejected as why:
                return (*records, self._record(step, str(why), passed=False))
            known = known.plus(fact)
            if fact is not sympy.true or step is last:
                records.append(self._record(step, written(*step.told), passed=True))
        # Check again that the hypotheses can hold. At first z3 knew nothing of a term such as
        # Φ(x), and would have let Φ(x) < 0 pass. If a step has shown Φ(x) > 0, it is caught here.
        # If no step has, it is not: the lemma is then true, but only because it never applies.
        if not is_consistent(known.facts):
            why_not = "z3 finds no case in which the hypotheses hold together"
            records.append(Record(self.name, "Assume", "z3", why_not, passed=False))
        return tuple(records)

    def _record(self, step: Step, statement: str, *, passed: bool) -> Record:
        return Record(self.name, step.name, step.checker, statement, passed)


@dataclass(frozen=True)
class _Hypotheses(Step):
    """The first step of every proof: the lemma is well formed, and its hypotheses can hold."""

    lemma: Lemma
    checker = "z3"

    def establish(self, known: Known) -> Formula:
        given = sympy.And(*known.facts)
        require_variables(self.lemma.variables, "a lemma")
        if t in given.free_symbols:
            raise Rejected("a lemma may not assume anything of t")
        domain_condition(sympy.Tuple(given, *self.lemma.variables))  # rejects unknown terms
        if self.lemma.conclusion in (*known.facts, given):
            raise Rejected("the conclusion is assumed")
        if not is_consistent(known.facts):
            raise Rejected(f"z3 finds no case in which {written(given)}")
        return given

    @property
    def told(self) -> Sentence:
        return (sympy.And(*self.lemma.given),)
