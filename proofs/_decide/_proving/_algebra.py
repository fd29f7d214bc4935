"""A user's expression in the core's terms: plain algebra in variables, φ, Φ, α, β and exp."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import sympy
from flint import arb
from sympy import And, Eq, Expr, Implies, Symbol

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
from ....symbolic._language import Free, Sign, is_larger, op, simplified
from ....symbolic._model import NORMAL, Phi, loss
from ..._core import Lemma, Rejected
from .._question import Question

RELATIONS = {">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}
_MOST_ROOT, _MOST_OPERATIONS, _DIGITS = 6, 400, 40
_LARGEST_WRITTEN_OUT = 150  # parts of a model's own name
_REWRITES: dict[Any, Any] = {
    op.expm1: lambda x: op.exp(x) - 1,
    op.log1p: lambda x: op.log(1 + x),
    op.tanh: lambda x: 1 - 2 / (op.exp(2 * x) + 1),
    op.erfc: lambda x: 2 * Phi(x * op.power(2, sympy.S.Half)),
    op.erf: lambda x: 1 - op.erfc(x),
    **{kind: kind.definition for kind in (*op.CORNERS, op.sech, op.first_nonzero)},
}


def ends(stage: Stage) -> tuple[Symbol, Symbol]:
    """The ends of a stage's window, in standard deviations above the mean."""
    return Symbol(f"a_{stage.tag}", real=True), Symbol(f"b_{stage.tag}", real=True)


def branches(stage: Stage, model: str) -> list[Any]:
    """Where each printed branch applies: r ≥ 0, −Q < r < 0 and r ≤ −Q."""
    a, b = (end + stage.sigma for end in ends(stage))
    return [a >= 0, And(a < 0, b > 0), b <= 0] if model == "printed" else [sympy.true]


@cache
def form(partial: Partial, branch: int) -> Expr:
    """A partial on one branch, in the window's ends and σ."""
    (a, b), sigma = ends(partial.stage), partial.stage.sigma
    own = {st.S: a * sigma, st.Q: (b - a) * sigma, st.v: sigma**2}
    printed = st.differentiated(st.printed(partial.family, branch), partial.orders).xreplace(own)
    plain = printed.replace(
        st.Loss, lambda k, y, _: sigma**k * loss(int(k), sympy.expand(y / sigma))
    )
    return sympy.factor(plain)


def _change_of_variables(stages: set[Stage]) -> dict[Symbol, Expr]:
    """The inputs in terms of each stage's ends and σ, which leaves z3 no equations to solve."""
    change: dict[Symbol, Expr] = {}
    for stage in stages:
        (a, b), sigma = ends(stage), stage.sigma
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
class Names:
    """A model's names. A `closed` one stays a variable, of which only `sign_of` it is known.

    If it is `defined` too, it is also known to equal its formula.
    """

    calculus: Calculus
    closed: Collection[Symbol] = ()
    defined: Collection[Symbol] = ()
    sign_of: Callable[[Local], tuple[Any, list[Lemma]]] = lambda name: (sympy.true, [])


class Algebra:
    """Translates signs. Each root, logarithm or choice becomes a variable, with `facts` about it.

    Those facts only define the variable, so they rule out no point at which the claim has a value.
    SymPy never sees a constant such as exp(1), which it would compare in floating point.
    """

    def __init__(self, signs: list[Sign], names: Names, question: Question) -> None:
        """The signs are resolved already, by the calculus of `names`."""
        self._own, self._fixed = names, question.fixed
        free = {x: value for x, value in self._fixed.items() if isinstance(x, Free)}
        values = {x: simplified(value) for x, value in question.defaults.items()} | free
        self._names = names.calculus.names | values
        used = sympy.Tuple(*(sign.expr for sign in signs)).free_symbols
        for name, formula in reversed(names.calculus.names.items()):
            if name in used and (name not in names.closed or name in names.defined):
                used |= formula.free_symbols
        partials = PARTIALS.among(used).values()
        self.stages = {partial.stage for partial in partials}
        if m.S_e in used or m.mu_R in used or RETAILER in self.stages:
            self.stages = {WAREHOUSE, RETAILER}
        elif m.sigma_w in used:
            self.stages.add(WAREHOUSE)
        self.change = _change_of_variables(self.stages)
        self.facts: dict[Symbol, Any] = {}
        self.meanings: dict[Symbol, Expr] = {}
        self.lemmas: dict[Symbol, list[Lemma]] = {}  # that show the facts of a closed name
        self._terms: dict[Expr, Expr] = {}
        self.formulas = list(map(self._formula, signs))

    def _formula(self, sign: Sign) -> Any:
        term = self.term(sign.expr)
        if sympy.count_ops(term) > _MOST_OPERATIONS:
            raise Rejected("the claim is too long to look for a proof")
        return RELATIONS[sign.relation](term, 0)

    def term(self, e: Expr) -> Expr:
        if e not in self._terms:
            self._terms[e] = self._translated(e)
        return self._terms[e]

    def _variable(self, e: Expr, facts: Any = lambda y: sympy.true) -> Symbol:
        y = Symbol(f"y_{len(self.meanings) + 1}", real=True)
        self.meanings[y] = e
        self.facts[y] = facts(y)
        if not e.free_symbols and (value := Walk({}).node(e)(Balls({}))).is_finite():
            self.facts[y] &= _between(y, value)
        return y

    def _closed(self, name: Local) -> Symbol:
        sign, lemmas = self._own.sign_of(name)
        value = self.term(self._names[name]) if name in self._own.defined else None
        self.facts[name], self.lemmas[name] = And(sign, value is None or Eq(name, value)), lemmas
        return name

    def _argument(self, e: Expr) -> Expr:
        x = sympy.expand(self.term(e))
        return x if x.free_symbols else self._constant(x)

    def _constant(self, x: Expr) -> Symbol:
        key = sympy.Tuple(x)
        if key not in self._terms:
            self._terms[key] = self._variable(x, lambda y: Eq(y, x))
        return self._terms[key]

    def _translated(self, e: Expr) -> Expr:
        if e in self.change:
            return self.change[e]
        if e.is_Rational or e in (m.sigma_w, m.sigma_R) or e in PARTIALS:
            return e
        if e in self._own.closed:
            return self._closed(e)
        if isinstance(e, Local) and is_larger(
            value := self.term(self._names[e]), _LARGEST_WRITTEN_OUT
        ):
            return self._variable(e, lambda y: Eq(y, value))
        if isinstance(e, Mean):
            return self.term(e.definition())
        if e.is_Symbol:
            return self.term(self._names[e]) if e in self._names else e
        if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
            return e.func(*map(self.term, e.args))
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
        is_power = e.is_Pow or e.func is op.power
        if is_power and (k := e.args[1].xreplace(self._fixed)).is_Rational and k.q <= _MOST_ROOT:
            if k.is_Integer and abs(k) <= _MOST_ROOT:
                return self.term(e.args[0]) ** k
            if k.p != 1 and abs(k.p) <= _MOST_ROOT:
                return self.term(op.power(e.args[0], sympy.Rational(1, k.q))) ** k.p
            if k.p == 1:
                x = self.term(e.args[0])
                return self._variable(e, lambda y: Implies(x >= 0, And(y >= 0, Eq(y**k.q, x))))
        if e == sympy.pi:
            return self._variable(e, lambda y: Eq(y, sympy.pi))
        if e.is_Atom:
            raise Rejected("the claim has a part with no value")
        return self._variable(e)


def _between(y: Symbol, value: arb) -> Any:
    """Bounds on a constant, from Arb; none if it is too large or small to write down."""
    if not (abs(value) < 10**_DIGITS and value.rad() < 1):
        return sympy.true
    scaled = value * 10**_DIGITS
    low, high = (int(x.unique_fmpz()) for x in (scaled.lower().floor(), scaled.upper().ceil()))
    return And(y >= Fraction(low, 10**_DIGITS), y <= Fraction(high, 10**_DIGITS))
