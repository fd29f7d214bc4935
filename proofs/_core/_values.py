"""The one rule for every term in a proof: it is finite, and it has a value."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import sympy
from sympy import And, Expr, Implies, Symbol
from sympy.logic.boolalg import BooleanAtom

from ...symbolic._model import NORMAL
from ._algebra import is_zero, unfolded
from ._exact import Formula, Rejected, compare, require_exact, substitute
from ._solver import satisfiable
from ._terms import Defined, Statement

_LOGIC = (sympy.Rel, And, sympy.Or, sympy.Not, sympy.Equivalent, sympy.ITE)
_TOTAL = (sympy.Add, sympy.Mul, sympy.exp, sympy.erfc, *NORMAL, sympy.Tuple, *_LOGIC)
_PLAIN = (Symbol("x", real=True).assumptions0, Symbol("x", positive=True).assumptions0)


@cache
def needs(term: Formula, unfolding: bool = True) -> Formula:
    """What must hold for a term to have a value. Anything that is not listed here is rejected.

    Statements and integrals bind t, so the theorem that establishes one checks its insides.
    """
    if isinstance(term, sympy.Rational | BooleanAtom | Statement | sympy.Integral):
        return sympy.true
    if term in (sympy.pi, sympy.E) or (term.is_Symbol and term.assumptions0 in _PLAIN):
        return sympy.true
    require_exact(term.func, term.args)
    if isinstance(term, Implies):
        premise, consequence = (needs(part, unfolding) for part in term.args)
        return And(premise, Implies(term.args[0], consequence))
    return And(*_own_needs(term, unfolding), *(needs(part, unfolding) for part in term.args))


def _own_needs(term: Formula, unfolding: bool) -> Iterator[Formula]:
    if isinstance(term, Defined):
        if unfolding:
            for function in term.lineage():  # a partial has a value only where its function does
                _require_continuity(function)
                # Ask first and substitute afterwards, or x/y would cancel at y = x.
                yield term.at_arguments(needs(function.body))
            pairs = zip(term.variables, term.args, strict=True)
            yield from (compare(sympy.Gt, arg, 0) for x, arg in pairs if x.is_positive)
    elif term.is_Pow and term.exp.is_Rational:
        if not (term.exp.is_Integer and term.exp > 0):
            yield compare(sympy.Ne if term.exp.is_Integer else sympy.Gt, term.base, 0)
    elif isinstance(term, sympy.Piecewise):
        if term.args[-1].cond is not sympy.true:
            raise Rejected(f"{term} has no value where none of its conditions holds")
    elif not isinstance(term, _TOTAL):
        raise Rejected(f"{term} is not a finite real term that the core knows")


def _closure(region: Formula) -> Formula:
    """A region with its edges."""
    return sympy.to_nnf(region, simplify=False).replace(
        lambda e: isinstance(e, sympy.Lt | sympy.Gt), lambda e: e.gts >= e.lts
    )


def _joins(function: type[Defined], body: Expr) -> Iterator[Expr]:
    variable, *others = function.variables
    for test in body.atoms(sympy.Rel):
        gap = test.lhs - test.rhs
        slope = gap.diff(variable)
        if test.rel_op in ("==", "!=") or gap.has(*others) or not slope.is_Rational:
            raise Rejected(
                f"the branches of {function.__name__} must be chosen by linear inequalities in its "
                "first argument"
            )
        if slope:
            yield sympy.expand(variable - gap / slope)


@cache
def _require_continuity(function: type[Defined]) -> None:
    """Any two branches that can touch must meet, so that a partial is a true derivative."""
    needs(sympy.Tuple(function.body, *function.variables))
    body, variable = sympy.piecewise_fold(function.body), function.variables[0]
    if not body.is_Piecewise:
        if body.has(sympy.Piecewise):
            raise Rejected(f"the branches of {function.__name__} cannot be laid side by side")
        return
    branches, earlier = [], sympy.false
    for value, condition in body.args:
        branches.append((value, _closure(condition & ~earlier)))
        earlier |= condition
    for join in dict.fromkeys(_joins(function, body)):
        for (left, one), (right, other) in combinations(branches, 2):
            touch = satisfiable([substitute(one & other, {variable: join})]) is not False
            if touch and not is_zero(unfolded(substitute(left - right, {variable: join}))):
                raise Rejected(f"{function.__name__} jumps at {variable} = {join}")
