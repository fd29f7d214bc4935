"""The limit of a function as t → ±∞, by the axiom of Gaussian decay.

The function must be a ratio of polynomials in t and in calls of φ and Φ whose arguments are linear
in t. Each such call tends to 0 or 1 faster than any power of t grows. So it can be replaced by
that limit, and the leading terms of what is left decide.
"""

from typing import NamedTuple

import sympy
from sympy import And, Expr, Gt, Ne, oo

from ...symbolic._model import Phi, phi
from ._algebra import canonical, is_zero, unfolded
from ._exact import Formula, Rejected, compare, substitute
from ._known import Known
from ._terms import at, t
from ._values import domain_condition

_EQUALITY_TESTS = ("==", "!=")


class _Term(NamedTuple):
    """coefficient · t^power."""

    power: int
    coefficient: Expr


# What is left of a polynomial whose every term has a Gaussian factor. Its power is below any other
# polynomial's, so a ratio with it on top tends to 0. Its coefficient bars it from being a divisor.
_VANISHING = _Term(-1, sympy.S.Zero)


def limit_of(f: Expr, side: Expr, known: Known) -> Expr:
    """The limit of f as t → side, which is ∞ or −∞. Raise `Rejected` if it cannot be found."""
    if side not in (oo, -oo) or f.has(sympy.Integral):
        raise Rejected("a limit must be of a plain term, at ∞ or −∞")
    _require_value_eventually(f, side, known)
    power, coefficient = _leading_term(_eventual_form(f, side, known), known)
    if power < 0:
        return sympy.S.Zero
    if power == 0:
        return coefficient
    return oo if _tends_upward(t * coefficient, known) else -oo


def _require_value_eventually(f: Expr, side: Expr, known: Known) -> None:
    """Far enough out, each divisor in f is nonzero and each radicand positive.

    For one that depends on t, it is enough that the coefficient of its leading term is.
    """
    for condition in And.make_args(domain_condition(f)):
        if condition.has(t):
            leading = _leading_term(_eventual_form(_margin(condition), side, known), known)
            relation = Ne if isinstance(condition, Ne) else Gt
            known.require(compare(relation, leading.coefficient, 0))
        else:
            known.require(condition)


def _eventual_form(expr: Expr, side: Expr, known: Known) -> Expr:
    """`expr` unfolded, on the branch that applies far enough towards `side`.

    For the side −∞, t is replaced by −t. So the result is always to be read as t → +∞.
    """
    expr = at(unfolded(expr), t if side == oo else -t)
    tests = expr.atoms(sympy.Rel)
    if any(test.rel_op in _EQUALITY_TESTS for test in tests):
        raise Rejected("a limit's branches must be chosen by inequalities")
    eventual_truth = {
        test: sympy.S(_tends_upward(_margin(test), known)) for test in tests if test.has(t)
    }
    branch, *others = known.cases(substitute(expr, eventual_truth))
    if others:
        raise Rejected("a limit must lie on one branch")
    return canonical(branch)


def _margin(test: Formula) -> Expr:
    """The difference of a comparison's sides, which is positive where an inequality holds."""
    return test.lhs - test.rhs if test.rel_op in _EQUALITY_TESTS else test.gts - test.lts


def _tends_upward(line: Expr, known: Known) -> bool:
    """True if a linear function of t tends to +∞, and False if to −∞. Anything else is rejected."""
    slope = sympy.expand(line.diff(t))
    if not slope.has(t):
        if known.implies(compare(Gt, slope, 0)):
            return True
        if known.implies(compare(Gt, -slope, 0)):
            return False
    raise Rejected(f"{line} is not known to tend to either infinity")


def _leading_term(f: Expr, known: Known) -> _Term:
    """The term that f approaches as t → ∞."""
    tails, in_tails = [], {}
    for call in f.atoms(phi, Phi):
        if call.has(t):
            tail = sympy.Dummy()  # stands for something that vanishes like a Gaussian
            tails.append(tail)
            # φ vanishes at both infinities. Φ does at +∞, and 1 − Φ at −∞.
            vanishes = _tends_upward(call.args[0], known) or call.func == phi
            in_tails[call] = tail if vanishes else 1 - tail
    ratio = sympy.together(substitute(f, in_tails))
    top, bottom = (_highest_term(sympy.expand(part), tails) for part in ratio.as_numer_denom())
    known.require(compare(Ne, bottom.coefficient, 0))
    return _Term(top.power - bottom.power, top.coefficient / bottom.coefficient)


def _highest_term(polynomial: Expr, tails: list[sympy.Dummy]) -> _Term:
    """The highest nonzero term in t, once the Gaussian `tails` are set to 0."""
    if not polynomial.is_polynomial(t, *tails):
        raise Rejected(f"{polynomial} is no polynomial in t and Gaussian terms")
    rest = sympy.Poly(polynomial.xreplace(dict.fromkeys(tails, sympy.S.Zero)), t)
    for (power,), coefficient in rest.terms():
        if not is_zero(coefficient):
            return _Term(power, coefficient)
    return _VANISHING
