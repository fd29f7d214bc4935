"""And, or and implication for conditions.

A compound condition is still the sign of one expression. So whatever can evaluate, enclose or
compile an expression can do the same for any condition. This file alone knows the encoding.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Expr

from . import _operations as op
from ._quantity import Quantity
from ._sign import Sign, plainly_met
from ._simplify import simplified

# MET satisfies each of "> 0", ">= 0" and "!= 0". FAILED does not satisfy ">= 0".
MET, FAILED = sympy.S.One, sympy.S.NegativeOne
_MOST_GUARDED = 6  # A branch repeats this many conditions of a model's names one by one.


def if_met(sign: Sign, yes: Expr, no: Expr) -> Expr:
    """`yes` where the requirement is met, and `no` elsewhere."""
    return op.if_sign(sign.expr, sign.relation, yes, no)


def by_sign(x: Expr, *, positive: Expr, zero: Expr, negative: Expr) -> Expr:
    """One of three values, according to the sign of x."""
    return op.if_sign(x, ">=", op.if_sign(x, ">", positive, zero), negative)


def if_whole(x: Expr, yes: Expr, no: Expr) -> Expr:
    """`yes` where x is a whole number, and `no` elsewhere."""
    return op.if_sign(op.off_whole(x), "<=", yes, no)


def nonzero_if_any(*nonnegative: Expr) -> Expr:
    """Or: terms that are never negative have a sum that is nonzero if any of them is."""
    return op.plus(*nonnegative)


def only_where(guard: Expr, relation: str, signs: Iterable[Sign]) -> Iterator[Sign]:
    """Implication: the same conditions, but required only where `guard relation 0`."""
    for sign in signs:
        guarded = op.if_sign(guard, relation, sign.expr, MET)
        yield replace(sign, expr=guarded, unguarded=sign.unguarded or sign)


def _all_met(label: str, signs: Iterable[Sign]) -> Expr:
    """And: a name that is MET where all are met, and FAILED elsewhere.

    Each condition is evaluated only where those before it are met, as it may have no value
    elsewhere. Each gets a name of its own, so that no expression is deeply nested.
    """
    so_far = MET
    for sign in signs:
        so_far = Quantity(label, op.if_sign(so_far, ">=", if_met(sign, MET, FAILED), FAILED))
    return so_far


def distinct(signs: Iterable[Sign]) -> tuple[Sign, ...]:
    """The conditions that may fail, each once and in order.

    A condition that is required everywhere need not be required again on a branch.
    """
    given = dict.fromkeys(signs)
    widest = (x.unguarded if x.unguarded and x.unguarded in given else x for x in given)
    return tuple(filter(_may_fail, dict.fromkeys(widest)))


@lru_cache(maxsize=4096)
def _may_fail(sign: Sign) -> bool:
    return not plainly_met(simplified(sign.expr), sign.relation)


def summarised(signs: Iterable[Sign]) -> tuple[Sign, ...]:
    """The conditions of a branch. A long list from a model's names becomes three at most.

    Otherwise a model with a branch on every line would multiply its conditions at each.
    """
    signs = distinct(signs)
    if len(signs) <= _MOST_GUARDED or not any(sign.expr.has(Quantity) for sign in signs):
        return signs
    value = _all_met("has_a_value", (x for x in signs if not x.corner and not x.has_proviso))
    formula = _all_met("has_a_formula", (x for x in signs if not x.corner and x.has_proviso))
    off_corners = _all_met("is_off_corners", (x for x in signs if x.corner))
    summaries = (
        Sign(value, ">=", is_summary=True),
        Sign(formula, ">=", proviso=sympy.S.Zero, is_summary=True),
        Sign(off_corners, ">=", corner=True, is_summary=True),
    )
    return distinct(summaries)
