"""The vocabulary of proofs: defined functions, and statements about a whole function of t."""

from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar

import sympy
from sympy import Expr, Symbol

from ...symbolic import _model as m
from ._exact import Rejected, substitute

# The one bound variable: of integrals, of limits, and of the mean value theorem.
t = Symbol("t", real=True)
# Definitions may mention these without naming them, so no lemma may substitute for them.
CONSTANTS = frozenset((m.N, m.lam, m.L_R, m.Q_R, m.Q_w, m.mu_w))


def require_variables(variables: Sequence[Any], owner: str) -> None:
    """Only distinct symbols can be substituted for, and neither t nor a parameter may be."""
    if not all(isinstance(x, Symbol) for x in variables):
        raise Rejected(f"each variable of {owner} must be a symbol")
    if len({*variables} - CONSTANTS - {t}) < len(variables):
        raise Rejected(
            f"the variables of {owner} must differ from each other, t and the parameters"
        )


class Defined(sympy.Function):  # type: ignore[misc]
    """A named function. SymPy may unfold it; to z3 each use is one real variable."""

    variables: ClassVar[tuple[Symbol, ...]]
    body: ClassVar[Expr]
    meaning: ClassVar[str]  # for the reader
    # For a partial derivative: of which function, and by which argument.
    parent: ClassVar[Any] = None
    position: ClassVar[int] = 0
    is_real = True

    def at_arguments(self, term: Any) -> Any:
        """A term in the definition's variables, at this use's arguments."""
        return substitute(term, dict(zip(self.variables, self.args, strict=True)))

    def unfolded(self) -> Expr:
        return self.at_arguments(self.body)

    def fdiff(self, argindex: int = 1) -> Expr:
        return _partial(self.func, argindex - 1)(*self.args)

    @classmethod
    def lineage(cls) -> list[Any]:
        return [cls, *(cls.parent.lineage() if cls.parent else [])]


def define(name: str, variables: Sequence[Symbol], body: Expr, meaning: str = "") -> Any:
    """The function `name(*variables) = body`."""
    variables = tuple(variables)
    require_variables(variables, name)
    if stray := body.free_symbols - {*variables} - CONSTANTS:
        raise Rejected(f"the definition of {name} mentions {stray}")
    if body.has(t) or body.atoms(sympy.Integral, Statement):
        raise Rejected(f"the definition of {name} may not use t, which unfolding would capture")
    return type(name, (Defined,), {"variables": variables, "body": body, "meaning": meaning})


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
    """A statement that binds t. Only a theorem can look inside; to z3 it is one truth value."""

    def __new__(cls, *args: Any) -> Any:
        return sympy.Basic.__new__(cls, *map(sympy.S, args))

    @property
    def free_symbols(self) -> set[Symbol]:
        return {*sympy.Tuple(*self.args).free_symbols} - {t}


class Tends(Statement):
    """Tends(f, side, limit)."""


class HasMaximum(Statement):
    """HasMaximum(f, floor): f attains its maximum over t ≥ floor."""


class Maximises(Statement):
    """Maximises(f, floor, point): over t ≥ floor, f is greatest at t = point."""


class OneCriticalPoint(Statement):
    """f has at most one critical point in t, and that is its maximum."""
