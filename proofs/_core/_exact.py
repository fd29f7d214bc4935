"""Build formulas without letting SymPy judge the sign of an irrational constant.

SymPy would do so in floating point, and call (Φ(1) + Φ(−1) − 1)² positive, though it is exactly 0.
It asks for a sign whenever it builds a comparison, a root or the condition of a branch. So the core
leaves a comparison with such a constant for z3 to decide, and rejects a root or a condition that
has one.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy
from sympy import Basic, Expr

Formula = Any  # a SymPy Boolean


class Rejected(Exception):
    """A checker does not accept a step. The message says why."""


@lru_cache(1 << 16)
def _has_irrational(term: Basic) -> bool:
    """Whether any part of a term is a constant other than a rational, such as π or Φ(1)."""
    if term.is_Rational:
        return False
    return bool(term.is_number) or any(map(_has_irrational, term.args))


def compare(relation: type[sympy.Rel], left: Expr | int, right: Expr | int) -> Formula:
    """`relation(left, right)`, which SymPy may settle only if it can do so exactly."""
    sides = sympy.S(left), sympy.S(right)
    return relation(*sides, evaluate=not any(map(_has_irrational, sides)))


def require_exact(kind: type[Basic], parts: tuple[Basic, ...]) -> None:
    """Reject `kind(*parts)` if SymPy would ask for an irrational constant's sign to build it."""
    if kind is sympy.Pow:
        base, exponent = parts
        if exponent.is_Integer or base.is_Atom:
            return
        judged = base
    elif kind is sympy.functions.elementary.piecewise.ExprCondPair:
        _, judged = parts  # a branch's value, and its condition
    else:
        return
    if _has_irrational(judged):
        raise Rejected(f"a root or a branch's condition has an irrational constant: {judged}")


def substitute(term: Basic, values: Mapping[Basic, Basic | int]) -> Basic:
    """`term.xreplace(values)`, with each changed part rebuilt by `compare` and `require_exact`.

    A power that is left with no real value, such as 1/0 or √−1, is rejected.
    """
    done: dict[Basic, Basic] = {old: sympy.S(new) for old, new in values.items()}

    def rebuilt(node: Basic) -> Basic:
        if node not in done:
            parts = tuple(map(rebuilt, node.args))
            done[node] = node if parts == node.args else _built(node, parts)
        return done[node]

    return rebuilt(term)


def _built(like: Basic, parts: tuple[Basic, ...]) -> Basic:
    """A node of the same kind as `like`, with `parts` as its arguments."""
    require_exact(like.func, parts)
    if like.is_Relational:
        return compare(like.func, *parts)
    node = like.func(*parts)
    if like.is_Pow and (node is sympy.zoo or node.has(sympy.I)):
        raise Rejected(f"{like} has no value where it is used")
    return node
