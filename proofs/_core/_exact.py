"""Build formulas without letting SymPy judge an irrational constant.

It would do so in floating point, and call (Φ(1) + Φ(−1) − 1)² positive. It asks for a sign as it
builds a comparison, a root or a branch's condition. So the core leaves such a comparison for z3,
and allows no such constant in the other two.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy
from sympy import Basic

Formula = Any  # a SymPy Boolean


class Rejected(Exception):
    """A step that its checker does not accept."""


@lru_cache(1 << 16)
def _has_irrational(term: Basic) -> bool:
    if term.is_Rational:
        return False
    return bool(term.is_number) or any(map(_has_irrational, term.args))


def compare(relation: Any, left: Any, right: Any) -> Formula:
    """`relation(left, right)`, which SymPy may settle only if it can do so exactly."""
    sides = sympy.S(left), sympy.S(right)
    return relation(*sides, evaluate=not any(map(_has_irrational, sides)))


def require_exact(kind: Any, parts: tuple[Basic, ...]) -> None:
    """SymPy can build `kind(*parts)` without the sign of an irrational constant."""
    if kind is sympy.Pow and not parts[1].is_Integer and not parts[0].is_Atom:
        asked = parts[0]
    elif kind is sympy.functions.elementary.piecewise.ExprCondPair:
        asked = parts[1]
    else:
        return
    if _has_irrational(asked):
        raise Rejected(f"a root or a branch's condition has an irrational constant: {asked}")


def substitute(term: Any, values: Mapping[Any, Any]) -> Any:
    """`term.xreplace(values)`, by the rules above. A part that is left with no value is refused."""
    done: dict[Basic, Basic] = {old: sympy.S(new) for old, new in values.items()}

    def rebuilt(node: Basic) -> Basic:
        if node not in done:
            parts = tuple(map(rebuilt, node.args))
            done[node] = node if parts == node.args else _built(node, parts)
        return done[node]

    return rebuilt(term)


def _built(like: Basic, parts: tuple[Basic, ...]) -> Basic:
    require_exact(like.func, parts)
    if like.is_Relational:
        return compare(like.func, *parts)
    node = like.func(*parts)
    if like.is_Pow and (node is sympy.zoo or node.has(sympy.I)):
        raise Rejected(f"{like} has no value where it is used")
    return node
