"""The vocabulary of proofs: defined functions, and statements about a whole function of t."""

from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar

import sympy
from sympy import Expr, Symbol

from ...symbolic import _model as m

Formula = Any  # a SymPy Boolean
# The one bound variable: of integrals, of limits, and of the mean value theorem.
t = Symbol("t", real=True)
# Definitions may mention these without naming them, so no lemma may substitute for them.
CONSTANTS = frozenset((m.N, m.lam, m.L_R, m.Q_R, m.Q_w, m.mu_w))


class Rejected(Exception):
    """A step that its checker does not accept."""


class Defined(sympy.Function):  # type: ignore[misc]
    """A named function. SymPy may unfold it; to z3 each use is one real variable."""

    variables: ClassVar[tuple[Symbol, ...]]
    body: ClassVar[Expr]
    meaning: ClassVar[str]  # for the reader
    # For a partial derivative: of which function, and by which argument.
    parent: ClassVar[Any] = None
    position: ClassVar[int] = 0
    is_real = True

    def unfolded(self) -> Expr:
        return self.body.xreplace(dict(zip(self.variables, self.args, strict=True)))

    def fdiff(self, argindex: int = 1) -> Expr:
        return _partial(self.func, argindex - 1)(*self.args)

    @classmethod
    def lineage(cls) -> list[Any]:
        return [cls, *(cls.parent.lineage() if cls.parent else [])]


def define(name: str, variables: Sequence[Symbol], body: Expr, meaning: str = "") -> Any:
    """The function `name(*variables) = body`."""
    if stray := body.free_symbols - {*variables} - CONSTANTS:
        raise Rejected(f"the definition of {name} mentions {stray}")
    if body.has(t) or body.atoms(sympy.Integral, Statement):
        raise Rejected(f"the definition of {name} may not use t, which unfolding would capture")
    if len({*variables} - CONSTANTS) < len(variables):
        raise Rejected(f"the variables of {name} must differ, from each other and the parameters")
    return type(name, (Defined,), {"variables": tuple(variables), "body": body, "meaning": meaning})


@cache
def _partial(function: Any, position: int) -> Any:
    if function.parent and function.position > position:  # mixed partials share one name
        return _partial(_partial(function.parent, position), function.position)
    variable = function.variables[position]
    suffix = "'" if len(function.variables) == 1 else f"_{variable}"
    body = function.body.diff(variable)
    partial = define(function.__name__ + suffix, function.variables, body)
    partial.parent, partial.position = function, position
    return partial


class Statement(sympy.logic.boolalg.Boolean):  # type: ignore[misc]
    """A statement that binds t. Only a theorem can establish one; to z3 it is one truth value."""

    def __new__(cls, *args: Any) -> Any:
        return sympy.Basic.__new__(cls, *map(sympy.S, args))


class Tends(Statement):
    """Tends(f, side, limit)."""


class HasMaximum(Statement):
    """HasMaximum(f, floor): f attains its maximum over t ≥ floor."""


class OneCriticalPoint(Statement):
    """f has at most one critical point in t, and that is its maximum."""
