"""The vocabulary of proofs: defined functions, and statements about a whole function of t."""

from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar

import sympy
from sympy import Expr, Symbol

from ...symbolic import _model as m
from ._exact import Rejected, substitute

# The only bound variable: that of integrals, of limits and of the mean value theorem.
t = Symbol("t", real=True)
# The system's parameters. A definition may use them without listing them as its variables, so
# substituting for one in a lemma would miss those uses, and is not allowed.
CONSTANTS = frozenset((m.N, m.lam, m.L_R, m.Q_R, m.Q_w, m.mu_w))


def at(f: Expr, value: Expr) -> Expr:
    """A function of t, at t = value."""
    return substitute(f, {t: value})


def require_variables(variables: Sequence[Any], owner: str) -> None:
    """Reject variables that cannot safely be substituted for.

    They must be distinct symbols, none of them t or a parameter. `owner` names them in the message.
    """
    if not all(isinstance(x, Symbol) for x in variables):
        raise Rejected(f"each variable of {owner} must be a symbol")
    if len({*variables} - CONSTANTS - {t}) < len(variables):
        raise Rejected(
            f"the variables of {owner} must differ from each other, t and the parameters"
        )


class Defined(sympy.Function):  # type: ignore[misc]
    """A function with a name and a formula, made by `define`.

    Each function is a subclass, and each call of it an instance. SymPy may unfold a call into the
    formula. To z3 a call is one real variable.
    """

    variables: ClassVar[tuple[Symbol, ...]]
    body: ClassVar[Expr]
    meaning: ClassVar[str]  # for the reader
    # A partial derivative is that of `parent` by the argument at `position`, counted from 0. Any
    # other function has no parent.
    parent: ClassVar[Any] = None
    position: ClassVar[int] = 0
    is_real = True

    def at_arguments(self, term: Any) -> Any:
        """A term in the definition's variables, with this call's arguments put in for them."""
        return substitute(term, dict(zip(self.variables, self.args, strict=True)))

    def unfolded(self) -> Expr:
        """The function's formula at this call's arguments."""
        return self.at_arguments(self.body)

    def fdiff(self, argindex: int = 1) -> Expr:
        """SymPy's hook for differentiating. It counts arguments from 1."""
        return _partial(self.func, argindex - 1)(*self.args)

    @classmethod
    def lineage(cls) -> list[Any]:
        """This function, then the one that it is a derivative of, and so on to the original."""
        return [cls, *(cls.parent.lineage() if cls.parent else [])]


def define(name: str, variables: Sequence[Symbol], body: Expr, meaning: str = "") -> Any:
    """Make the function `name(*variables) = body`. `meaning` describes it for the reader."""
    variables = tuple(variables)
    require_variables(variables, name)
    if stray := body.free_symbols - {*variables} - CONSTANTS:
        raise Rejected(f"the definition of {name} mentions {stray}")
    if body.has(t) or body.atoms(sympy.Integral, Statement):
        raise Rejected(f"the definition of {name} may not use t, which unfolding would capture")
    return type(name, (Defined,), {"variables": variables, "body": body, "meaning": meaning})


@cache
def _partial(function: Any, position: int) -> Any:
    """The derivative of a function by one argument, as a defined function such as F_r."""
    if function.parent and function.position > position:
        # Always differentiate in the order of the arguments, so that F_r_mu and F_mu_r are one.
        return _partial(_partial(function.parent, position), function.position)
    variable = function.variables[position]
    suffix = "'" if len(function.variables) == 1 else f"_{variable}"
    body = function.body.diff(variable)
    partial = define(function.__name__ + suffix, function.variables, body)
    partial.parent, partial.position = function, position
    return partial


class Statement(sympy.logic.boolalg.Boolean):  # type: ignore[misc]
    """A statement about a whole function of t, in which t is bound.

    Only a step that applies a theorem can look inside one. To z3 it is a single truth value.
    """

    def __new__(cls, *args: Any) -> Any:
        return sympy.Basic.__new__(cls, *map(sympy.S, args))

    @property
    def free_symbols(self) -> set[Symbol]:
        return {*sympy.Tuple(*self.args).free_symbols} - {t}


class Tends(Statement):
    """Tends(f, side, limit): f → limit as t → side, which is ∞ or −∞."""


class HasMaximum(Statement):
    """HasMaximum(f, floor): f attains its maximum over t ≥ floor. The floor may be −∞."""


class Maximises(Statement):
    """Maximises(f, floor, point): over t ≥ floor, f is greatest at t = point."""


class OneCriticalPoint(Statement):
    """OneCriticalPoint(f): f has at most one critical point in t, and that is its maximum."""
