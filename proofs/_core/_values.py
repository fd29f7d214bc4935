"""The rule for every term in a proof: it must be finite, and it must have a value."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

import sympy
from sympy import And, Expr, Implies, Symbol
from sympy.logic.boolalg import BooleanAtom

from ...symbolic._model import NORMAL
from ._algebra import is_zero, unfolded
from ._exact import Formula, Rejected, compare, require_exact, substitute
from ._solver import is_contradictory
from ._terms import Defined, Statement

_LOGIC = (sympy.Rel, And, sympy.Or, sympy.Not, sympy.Equivalent, sympy.ITE)
# These have a value wherever their arguments do.
_TOTAL_FUNCTIONS = (sympy.Add, sympy.Mul, sympy.exp, sympy.erfc, *NORMAL, sympy.Tuple, *_LOGIC)
# A symbol is real, or positive. SymPy would act on any other assumption, such as `integer`, and
# nothing would check it when a lemma is used.
_ALLOWED_ASSUMPTIONS = (
    Symbol("x", real=True).assumptions0,
    Symbol("x", positive=True).assumptions0,
)


@cache
def domain_condition(term: Formula, *, in_definitions: bool = True) -> Formula:
    """What must hold for a term to have a value, such as y ≠ 0 for x/y.

    A kind of term that is not listed in this file is rejected. Unless `in_definitions`, only the
    arguments of a defined function are examined, and not its formula.

    Statements and integrals bind t, so the theorem that establishes one checks what is inside it.
    """
    if isinstance(term, sympy.Rational | BooleanAtom | Statement | sympy.Integral):
        return sympy.true
    if term in (sympy.pi, sympy.E):
        return sympy.true
    if term.is_Symbol and term.assumptions0 in _ALLOWED_ASSUMPTIONS:
        return sympy.true
    require_exact(term.func, term.args)
    of_parts = (domain_condition(part, in_definitions=in_definitions) for part in term.args)
    if isinstance(term, Implies):
        # The consequence needs a value only where the premise is true.
        premise, _ = term.args
        of_premise, of_consequence = of_parts
        return And(of_premise, Implies(premise, of_consequence))
    return And(*_own_conditions(term, in_definitions), *of_parts)


def _own_conditions(term: Formula, in_definitions: bool) -> Iterator[Formula]:
    """What the outermost operation of a term needs, given that its arguments have values."""
    if isinstance(term, Defined):
        if in_definitions:
            yield from _conditions_of_call(term)
    elif term.is_Pow and term.exp.is_Rational:
        if not term.exp.is_Integer:  # a root
            yield compare(sympy.Gt, term.base, 0)
        elif term.exp <= 0:  # a division
            yield compare(sympy.Ne, term.base, 0)
    elif isinstance(term, sympy.Piecewise):
        if term.args[-1].cond is not sympy.true:
            raise Rejected(f"{term} has no value where none of its conditions holds")
    elif not isinstance(term, _TOTAL_FUNCTIONS):
        raise Rejected(f"{term} is not a finite real term that the core knows")


def _conditions_of_call(call: Defined) -> Iterator[Formula]:
    """The function's formula has a value, and each positive variable gets a positive argument."""
    for function in call.lineage():  # a derivative has a value only where its function does
        _require_continuity(function)
        # Find the condition before putting in the arguments, or x/y would cancel at y = x.
        yield call.at_arguments(domain_condition(function.body))
    for variable, argument in zip(call.variables, call.args, strict=True):
        if variable.is_positive:
            yield compare(sympy.Gt, argument, 0)


class _Branch(NamedTuple):
    """One piece of a function: its formula, and where it applies, edges included."""

    value: Expr
    region: Formula


@cache
def _require_continuity(function: type[Defined]) -> None:
    """Reject a function unless its branches agree wherever two of them can touch.

    SymPy differentiates branch by branch. That gives the true derivative only if nothing jumps.
    """
    domain_condition(sympy.Tuple(function.body, *function.variables))  # rejects unknown terms
    body, variable = sympy.piecewise_fold(function.body), function.variables[0]
    if not body.is_Piecewise:
        if body.has(sympy.Piecewise):
            raise Rejected(f"the branches of {function.__name__} cannot be laid side by side")
        return
    branches = _branches(body)
    for join in dict.fromkeys(_joins(function, body)):
        at_join = {variable: join}
        for one, other in combinations(branches, 2):
            if is_contradictory([substitute(one.region & other.region, at_join)]):
                continue  # these two do not touch here
            if not is_zero(unfolded(substitute(one.value - other.value, at_join))):
                raise Rejected(f"{function.__name__} jumps at {variable} = {join}")


def _branches(body: sympy.Piecewise) -> list[_Branch]:
    """Each branch applies where its own condition holds and no earlier one does."""
    branches, earlier = [], sympy.false
    for value, condition in body.args:
        branches.append(_Branch(value, _closure(condition & ~earlier)))
        earlier |= condition
    return branches


def _closure(region: Formula) -> Formula:
    """A region with its edges: each strict inequality is made weak."""
    return sympy.to_nnf(region, simplify=False).replace(
        lambda part: isinstance(part, sympy.Lt | sympy.Gt), lambda test: test.gts >= test.lts
    )


def _joins(function: type[Defined], body: Expr) -> Iterator[Expr]:
    """The values of the function's first variable at which a branch's condition changes."""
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
