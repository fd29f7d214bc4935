"""SymPy's formulas as z3's, in which each transcendental term is a variable.

z3 decides polynomial arithmetic over the reals, and knows nothing of Φ or exp. A variable in place
of such a term can take more values than the term can. So whatever z3 proves is true, but it may
find a "counterexample" that is none, if no lemma has told it the relevant fact about the term.
"""

import operator
from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple

import sympy
import z3
from sympy import Basic

from ._algebra import canonical
from ._exact import Formula, Rejected
from ._terms import Statement

_OPERATORS: dict[type[Basic], Callable[..., z3.ExprRef]] = {
    sympy.Lt: operator.lt,
    sympy.Le: operator.le,
    sympy.Gt: operator.gt,
    sympy.Ge: operator.ge,
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.ITE: z3.If,
    sympy.And: z3.And,
    sympy.Or: z3.Or,
    sympy.Not: z3.Not,
    sympy.Implies: z3.Implies,
    sympy.Equivalent: operator.eq,
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
}
# Terms that have become variables. A dict keeps them in order, which a set would not.
_Terms = dict[Basic, None]


class _Variable(NamedTuple):
    """The z3 variable that stands for a term, and all that is assumed of it."""

    symbol: z3.ExprRef
    assumptions: list[z3.BoolRef]


class _Translated(NamedTuple):
    """A term as z3's, and which of its parts became variables."""

    expr: z3.ExprRef
    variables: _Terms


class Translation:
    """Translates formulas into one z3 context, and remembers each term that it has translated."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self._variables: dict[Basic, _Variable] = {}
        self._remembered: dict[Basic, _Translated] = {}
        self._met: _Terms = {}  # the variables met so far in what is being translated

    @property
    def size(self) -> int:
        """How many terms it remembers."""
        return len(self._remembered)

    def assertions(self, formulas: Iterable[Formula]) -> list[z3.BoolRef]:
        """The formulas, followed by what is assumed of the variables in them."""
        self._met = {}
        translated = [self._translate(formula) for formula in formulas]
        assumed = [fact for term in self._met for fact in self._variables[term].assumptions]
        return translated + assumed

    def _translate(self, term: Basic) -> z3.ExprRef:
        """The term as z3's. Its variables are added to `_met`, even if it was seen before."""
        if term not in self._remembered:
            met_outside, self._met = self._met, {}
            expr = self._translate_afresh(term)
            self._remembered[term] = _Translated(expr, self._met)
            self._met = met_outside
        translated = self._remembered[term]
        self._met |= translated.variables
        return translated.expr

    def _translate_afresh(self, term: Basic) -> z3.ExprRef:
        if term in (sympy.true, sympy.false) and not isinstance(term, sympy.Number):
            return z3.BoolVal(bool(term), self.context)
        if term.is_Rational:
            return z3.Q(term.p, term.q, self.context)
        if term.func in _OPERATORS:
            return _OPERATORS[term.func](*map(self._translate, term.args))
        if isinstance(term, sympy.Piecewise) and term.args[-1].cond is sympy.true:
            return self._branches(term)
        if term.is_Pow and (2 * term.exp).is_Integer:
            return self._power(term.base, term.exp)
        if isinstance(term, sympy.Function) and not isinstance(term, sympy.Piecewise):
            call = canonical(term)
            # Expanding the argument may let SymPy evaluate the call, as in exp(0) = 1.
            return self._variable(call) if call.func == term.func else self._translate(call)
        if term.is_Symbol or term == sympy.pi or isinstance(term, Statement | sympy.Integral):
            return self._variable(term)
        raise Rejected(f"z3 cannot be given {term}")

    def _branches(self, piecewise: sympy.Piecewise) -> z3.ExprRef:
        """Nested if-then-else, built outwards from the last branch, which has no condition."""
        *conditional, otherwise = piecewise.args
        nested = self._translate(otherwise.expr)
        for branch in reversed(conditional):
            nested = z3.If(self._translate(branch.cond), self._translate(branch.expr), nested)
        return nested

    def _power(self, base: Basic, exponent: sympy.Rational) -> z3.ExprRef:
        """x^n as a product of x's, and x^(n/2) as a product of √x's."""
        if exponent.is_Integer:
            factor = self._translate(base)
        else:
            factor = self._variable(sympy.sqrt(base, evaluate=False))
        product = reduce(operator.mul, [factor] * abs(exponent.p))
        return product if exponent > 0 else 1 / product

    def _variable(self, term: Basic) -> z3.ExprRef:
        """The variable for a symbol, π, a square root, a call, an integral or a `Statement`."""
        # Translated on every visit, so that the variables under a root are always met with it.
        radicand = self._translate(term.base) if term.is_Pow else None
        if term not in self._variables:
            kind = z3.Bool if isinstance(term, Statement) else z3.Real
            x = kind(f"v{len(self._variables)}", self.context)
            self._variables[term] = _Variable(x, _assumptions(term, x, radicand))
        self._met[term] = None
        return self._variables[term].symbol


def _assumptions(term: Basic, x: z3.ExprRef, radicand: z3.ExprRef | None) -> list[z3.BoolRef]:
    """All that z3 is told, without proof, of the variable x that stands for a term."""
    if isinstance(term, sympy.exp) or (term.is_Symbol and term.is_positive):
        return [x > 0]
    if term == sympy.pi:
        return [x > 3, x < 4]
    if radicand is not None:
        return [z3.Implies(radicand >= 0, z3.And(x >= 0, x * x == radicand))]
    return []
