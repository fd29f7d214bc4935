"""A user's expression in the core's terms: plain algebra in variables, φ, Φ, α, β and exp."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy
from flint import arb
from sympy import And, Eq, Expr, Implies, Symbol
from sympy.logic.boolalg import Boolean

from ....symbolic import _model as m
from ....symbolic._arithmetic import Balls, Walk
from ....symbolic._calculus import (
    PARTIALS,
    RETAILER,
    WAREHOUSE,
    B,
    Calculus,
    Local,
    Mean,
    Partial,
    Stage,
    q,
)
from ....symbolic._calculus import stable as st
from ....symbolic._language import Free, Sign, has_more_parts_than, op, simplified
from ....symbolic._model import NORMAL, Phi
from ..._core import Lemma, Rejected
from .._question import Question

RELATIONS = {">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}
_HIGHEST_DEGREE = 6  # of a root or a power that z3 is told about
_MOST_OPERATIONS = 400  # in one sign
_DIGITS = 40  # of the bounds on a constant
_LARGEST_WRITTEN_OUT = 150  # parts in the formula of a model's own name; a larger one is a variable
_REWRITES: dict[Any, Any] = {
    op.expm1: lambda x: op.exp(x) - 1,
    op.log1p: lambda x: op.log(1 + x),
    op.tanh: lambda x: 1 - 2 / (op.exp(2 * x) + 1),
    op.erfc: lambda x: 2 * Phi(x * op.power(2, sympy.S.Half)),
    op.erf: lambda x: 1 - op.erfc(x),
    **{kind: kind.definition for kind in (*op.CORNERS, op.sech, op.first_nonzero)},
}


class Fact(NamedTuple):
    """A formula, and the lemmas that show it."""

    formula: Boolean
    lemmas: Sequence[Lemma]

    @classmethod
    def all_of(cls, facts: Sequence["Fact"]) -> "Fact":
        lemmas = [lemma for fact in facts for lemma in fact.lemmas]
        return cls(And(*(fact.formula for fact in facts)), lemmas)


NO_FACT = Fact(sympy.true, ())


def window_ends(stage: Stage) -> tuple[Symbol, Symbol]:
    """The ends of a stage's window, in standard deviations above the mean."""
    return Symbol(f"a_{stage.tag}", real=True), Symbol(f"b_{stage.tag}", real=True)


def branches(stage: Stage, model: str) -> list[Boolean]:
    """Where each printed branch applies: r ≥ 0, −Q < r < 0 and r ≤ −Q."""
    a, b = (end + stage.sigma for end in window_ends(stage))
    return [a >= 0, And(a < 0, b > 0), b <= 0] if model == "printed" else [sympy.true]


@cache
def branch_formula(partial: Partial, branch: int) -> Expr:
    """A partial on one branch, in the window's ends and σ."""
    (a, b), sigma = window_ends(partial.stage), partial.stage.sigma
    change = {st.S: a * sigma, st.Q: (b - a) * sigma, st.v: sigma**2}
    printed = st.differentiated(st.printed(partial.family, branch), partial.orders).xreplace(change)
    return sympy.factor(st.losses_written_out(printed, sigma))


def _change_of_variables(stages: set[Stage]) -> dict[Symbol, Expr]:
    """The inputs in terms of each stage's ends and σ, which leaves z3 no equations to solve."""
    change: dict[Symbol, Expr] = {}
    for stage in stages:
        (a, b), sigma = window_ends(stage), stage.sigma
        change |= {stage.S: a * sigma, stage.Q: (b - a) * sigma, stage.v: sigma**2}
    if WAREHOUSE in stages:
        change |= {
            q: 1 - m.p,
            m.L_w: m.sigma_w**2 / (m.N * m.lam),
            m.h: m.p * change[m.Q_w] / m.sigma_w,
        }
    if RETAILER in stages:
        change |= {
            m.shortfall: 1 - m.F_R,
            m.S_R: change[m.S_e] + B / m.N,
            m.L_R: (m.sigma_R**2 - B / m.N) / m.lam,
        }
    return change


@dataclass(frozen=True)
class NameRules:
    """How to translate a model's names. By default each is *opened*: replaced by its formula.

    A `closed` one stays a variable, of which only its sign is known. If it is `defined` too, it is
    also known to equal its formula.
    """

    calculus: Calculus
    closed: Collection[Symbol] = ()
    defined: Collection[Symbol] = ()
    sign_of: Callable[[Local], Fact] = lambda name: NO_FACT


def _stages_used(signs: list[Sign], rules: NameRules) -> set[Stage]:
    """Those whose quantities will appear. The retailer's depend on the warehouse's."""
    used = sympy.Tuple(*(sign.expr for sign in signs)).free_symbols
    for name, formula in reversed(rules.calculus.names.items()):
        if name in used and (name not in rules.closed or name in rules.defined):
            used |= formula.free_symbols
    stages = {partial.stage for partial in PARTIALS.among(used).values()}
    if m.S_e in used or m.mu_R in used or RETAILER in stages:
        return {WAREHOUSE, RETAILER}
    return stages | {WAREHOUSE} if m.sigma_w in used else stages


class Algebra:
    """Translates signs. Each root, logarithm or choice becomes a variable, with `facts` about it.

    Those facts only define the variable, so they rule out no point at which the claim has a value.
    SymPy never sees a constant such as exp(1), which it would compare in floating point.
    """

    def __init__(self, signs: list[Sign], rules: NameRules, question: Question) -> None:
        """The signs must have been resolved by the calculus of `rules`."""
        self._rules, self._fixed = rules, question.fixed
        free = {x: value for x, value in self._fixed.items() if isinstance(x, Free)}
        values = {x: simplified(value) for x, value in question.defaults.items()} | free
        self._names = rules.calculus.names | values
        self.stages = _stages_used(signs, rules)
        self.change = _change_of_variables(self.stages)
        self.facts: dict[Symbol, Boolean] = {}
        self.meanings: dict[Symbol, Expr] = {}  # what each new variable stands for
        self.lemmas: dict[Symbol, Sequence[Lemma]] = {}  # that show the facts of a closed name
        self._terms: dict[Expr, Expr] = {}
        self.formulas = list(map(self._formula, signs))

    def _formula(self, sign: Sign) -> Boolean:
        term = self.term(sign.expr)
        if sympy.count_ops(term) > _MOST_OPERATIONS:
            raise Rejected("the claim is too long to look for a proof")
        return RELATIONS[sign.relation](term, 0)

    def term(self, e: Expr) -> Expr:
        if e not in self._terms:
            self._terms[e] = self._translated(e)
        return self._terms[e]

    def _variable(
        self, e: Expr, facts: Callable[[Symbol], Boolean] = lambda y: sympy.true
    ) -> Symbol:
        """A new variable y that stands for an expression."""
        y = Symbol(f"y_{len(self.meanings) + 1}", real=True)
        self.meanings[y] = e
        self.facts[y] = facts(y)
        if not e.free_symbols and (value := Walk({}).node(e)(Balls({}))).is_finite():
            self.facts[y] &= _bounds(y, value)
        return y

    def _closed(self, name: Local) -> Symbol:
        fact, lemmas = self._rules.sign_of(name)
        if name in self._rules.defined:
            fact = And(fact, Eq(name, self.term(self._names[name])))
        self.facts[name], self.lemmas[name] = fact, lemmas
        return name

    def _argument(self, e: Expr) -> Expr:
        """That of φ, Φ, α, β or exp. It is expanded, so that equal arguments look the same."""
        x = sympy.expand(self.term(e))
        return x if x.free_symbols else self._constant(x)

    def _constant(self, x: Expr) -> Symbol:
        key = sympy.Tuple(x)  # since the number itself may be there, as its own translation
        if key not in self._terms:
            self._terms[key] = self._variable(x, lambda y: Eq(y, x))
        return self._terms[key]

    def _translated(self, e: Expr) -> Expr:
        if e in self.change:
            return self.change[e]
        if e.is_Rational or e in (m.sigma_w, m.sigma_R) or e in PARTIALS:
            return e
        if e in self._rules.closed:
            return self._closed(e)
        if isinstance(e, Local):
            value = self.term(self._names[e])
            if has_more_parts_than(value, _LARGEST_WRITTEN_OUT):
                return self._variable(e, lambda y: Eq(y, value))
        if isinstance(e, Mean):
            return self.term(e.definition())
        if e.is_Symbol:
            return self.term(self._names[e]) if e in self._names else e
        if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
            return e.func(*map(self.term, e.args))
        if e.is_Pow or e.func is op.power:
            return self._power(e)
        if e == sympy.pi:
            return self._variable(e, lambda y: Eq(y, sympy.pi))
        if e.is_Atom:
            raise Rejected("the claim has a part with no value")
        return self._function(e)

    def _function(self, e: Expr) -> Expr:
        """A function that the core does not know becomes a variable with no facts."""
        if e.func in _REWRITES:
            return self.term(_REWRITES[e.func](*e.args))
        if e.func in (*NORMAL, op.exp):
            value = (sympy.exp if e.func is op.exp else e.func)(self._argument(*e.args))
            return value if e.free_symbols else self._variable(e, lambda y: Eq(y, value))
        if e.func is op.log:
            x = self.term(*e.args)
            return self._variable(e, lambda y: Implies(x > 0, Eq(sympy.exp(y), x)))
        if e.func is op.when:
            gap, yes, no = map(self.term, e.args)
            return self._variable(
                e, lambda y: And(Implies(gap >= 0, Eq(y, yes)), Implies(gap < 0, Eq(y, no)))
            )
        return self._variable(e)

    def _power(self, e: Expr) -> Expr:
        """A small rational power is a whole power of a root. Any other is a variable."""
        base, k = e.args[0], e.args[1].xreplace(self._fixed)
        if not k.is_Rational or max(abs(k.p), k.q) > _HIGHEST_DEGREE:
            return self._variable(e)
        if k.is_Integer:
            return self.term(base) ** k
        if k.p != 1:
            return self.term(op.power(base, sympy.Rational(1, k.q))) ** k.p
        x = self.term(base)
        return self._variable(e, lambda y: Implies(x >= 0, And(y >= 0, Eq(y**k.q, x))))


def _bounds(y: Symbol, value: arb) -> Boolean:
    """Bounds on a constant, from Arb; none if it is too large or small to write down."""
    if not (abs(value) < 10**_DIGITS and value.rad() < 1):
        return sympy.true
    scaled = value * 10**_DIGITS
    low, high = (int(x.unique_fmpz()) for x in (scaled.lower().floor(), scaled.upper().ceil()))
    return And(y >= Fraction(low, 10**_DIGITS), y <= Fraction(high, 10**_DIGITS))
