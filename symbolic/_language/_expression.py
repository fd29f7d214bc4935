"""The node that stands for a derivative, and the inputs on which an expression depends."""

from collections.abc import Mapping
from functools import cache
from itertools import groupby
from typing import Any, Protocol, Self, TypeVar, cast

import sympy
from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ..._messages import InputError
from .. import _model as m
from .._names import INPUTS, STOCKS, ModelName, text_of
from ._quantity import Free, Quantity, cached_per_name, quantities
from ._sign import Sign
from ._simplify import simplified

T = TypeVar("T")
SYMBOLS = m.INPUT_SYMBOLS | m.QUANTITIES
MAX_ORDER = 8


def input_symbol(name: str) -> Symbol:
    """The symbol for a name that `inputs_of` gives."""
    return Free(name, real=True) if name.startswith(Free.MARK) else SYMBOLS[name]


class UsersModel(Protocol):
    """What a derivative needs to know of the model that it is taken in."""

    _symbols: Mapping[str, Expr]
    _conditions: tuple[Sign, ...]


class Derivative(sympy.AtomicExpr):  # type: ignore[misc]
    """The derivative of `source` by each of `variables` in turn, not yet evaluated.

    `along` is "budget", "optimum", or None for a partial derivative. `model` is the name of the
    model whose conditions and optimum apply, if one was given. With no variables, the node only
    attaches that model to its source. SymPy takes it for an atom, and so never rewrites inside it.
    """

    __slots__ = ("along", "model", "source", "variables")
    is_commutative, is_number, is_real = True, False, True
    source: Expr
    variables: tuple[Symbol, ...]
    along: str | None
    model: str | None

    def __new__(
        cls, source: Expr, variables: tuple[Symbol, ...], along: str | None, model: str | None
    ) -> Self:
        if (order := len(variables) + order_of(source)) > MAX_ORDER:
            raise InputError(f"a derivative's order may be at most {MAX_ORDER}, not {order}")
        self: Self = super().__new__(cls)
        self.source, self.variables, self.along, self.model = source, variables, along, model
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.source, self.variables, self.along, self.model

    def _hashable_content(self) -> tuple[Any, ...]:
        model = f"{self.model} {text_of(self.model)}" if self.model else ""
        return self.source, sympy.Tuple(*self.variables), self.along or "", model

    def sort_key(self, order: object = None) -> Any:
        key = f"{self.source} {self.variables} {self.along} {self.model}"
        return self.class_key(), (1, (key,)), sympy.S.One.sort_key(), sympy.S.One

    @property
    def free_symbols(self) -> set[Symbol]:
        return set(map(input_symbol, inputs_of(self)))

    def _sympystr(self, printer: StrPrinter) -> str:
        parts = [printer._print(x) for x in (simplified(self.source), *self.variables)]
        if self.along:
            parts.append(f"along={self.along}")
        return f"diff({', '.join(parts)})"

    def _latex(self, printer: LatexPrinter) -> str:
        """The notation alone, such as ∂²F_R/∂S_w²."""
        source = simplified(self.source)
        function = str(printer._print(source))
        if not self.variables:
            return function
        d = r"\mathrm{d}" if self.along else r"\partial"
        above = d + _superscript(len(self.variables))
        below = r"\,".join(f"{d} {{{printer._print(x)}}}{_superscript(n)}" for x, n in self.runs)
        if source.is_Symbol:
            fraction = rf"\frac{{{above} {function}}}{{{below}}}"
        else:
            fraction = rf"\frac{{{above}}}{{{below}}}\left({function}\right)"
        if self.along is None:
            return fraction
        return rf"\left.{fraction}\right|_{{\text{{{self.along}}}}}"

    def moves(self, expr: Expr) -> bool:
        """Whether `expr` depends on anything that this derivative varies."""
        varied = {x.name for x in self.variables}
        if self.along:
            varied.update(STOCKS)
        return not varied.isdisjoint(inputs_of(expr))

    @property
    def _users_model(self) -> UsersModel | None:
        return cast(UsersModel, self.model.model) if isinstance(self.model, ModelName) else None

    @property
    def objective(self) -> Expr:
        """The fill rate whose optimum a derivative along the optimum follows."""
        return self._users_model._symbols.get("F_R", m.F_R) if self._users_model else m.F_R

    @property
    def stated(self) -> tuple[Sign, ...]:
        """The conditions in its model's text that apply to it."""
        if self._users_model is None:
            return ()
        inputs = STOCKS if self.along else inputs_of(self.source)
        return applicable_conditions(self._users_model._conditions, inputs)

    @property
    def runs(self) -> list[tuple[Symbol, int]]:
        """Each variable, with how many times in a row it is differentiated by."""
        return [(x, len(list(run))) for x, run in groupby(self.variables)]


def _superscript(order: int) -> str:
    return f"^{{{order}}}" if order > 1 else ""


def applicable_conditions(stated: tuple[Sign, ...], inputs: tuple[str, ...]) -> tuple[Sign, ...]:
    """A model's conditions, without those on a stock that is not among these inputs."""
    unused_stocks = set(STOCKS).difference(inputs)
    return tuple(sign for sign in stated if unused_stocks.isdisjoint(inputs_of(sign.expr)))


def order_of(expr: Expr) -> int:
    """The highest order of derivative in an expression."""
    orders = (len(node.variables) + order_of(node.source) for node in expr.atoms(Derivative))
    return max((0, *orders, *map(_order_of_name, expr.atoms(Quantity))))


@cached_per_name
def _order_of_name(quantity: Quantity) -> int:
    return order_of(quantity.formula)


def derivatives(expr: Expr) -> list[Derivative]:
    """The derivatives in an expression, with nested ones, but not those inside its names."""
    return [x for node in expr.atoms(Derivative) for x in (node, *derivatives(node.source))]


def redefined(expr: Expr, name: Quantity, formula: Expr) -> Expr:
    """The expression, with another formula for one of the names on which it depends."""
    new_names = {name: Quantity(name.label, formula)}

    def visit(part: Expr) -> Expr:
        new_derivatives = {
            x: Derivative(visit(x.source), x.variables, x.along, x.model)
            for x in part.atoms(Derivative)
        }
        return part.xreplace(new_names | new_derivatives)

    for other in quantities(expr):
        if other != name:
            new_names[other] = Quantity(other.label, visit(other.formula))
    return visit(expr)


def model_of(expr: Expr) -> str:
    """The name of the model in which its derivatives are taken, which by default is printed."""
    return next((node.model for node in derivatives(expr) if node.model), "printed")


@cached_per_name
def _inputs_of_name(quantity: Quantity) -> frozenset[str]:
    return frozenset(inputs_of(quantity.formula))


@cache
def _inputs_of_symbol(symbol: Symbol) -> frozenset[str]:
    value = m.definitions("printed").get(symbol)
    if value is None:
        return frozenset([symbol.name])
    return frozenset().union(*map(_inputs_of_symbol, value.free_symbols))


def inputs_of(expr: Expr) -> tuple[str, ...]:
    """The inputs on which an expression depends, in their usual order, then its free variables.

    The name of a free variable has its mark.
    """
    used = set[str]()
    for symbol in expr.atoms(Symbol):
        if isinstance(symbol, Quantity):
            used |= _inputs_of_name(symbol)
        else:
            used |= _inputs_of_symbol(symbol)
    for node in expr.atoms(Derivative):
        used.update(inputs_of(sympy.Tuple(node.source, *(sign.expr for sign in node.stated))))
        if node.along:
            used.update(INPUTS)
        if node.along == "optimum":
            used.update(inputs_of(node.objective))
    free = sorted(name for name in used if name.startswith(Free.MARK))
    return (*(name for name in INPUTS if name in used), *free)


def keywords_of(expr: Expr) -> tuple[str, ...]:
    """The names that `inputs_of` gives, as a user spells them."""
    return tuple(name.removeprefix(Free.MARK) for name in inputs_of(expr))


def by_symbol_name(point: Mapping[str, T]) -> dict[str, T]:
    """The values of a user's keywords, under the names that `inputs_of` gives."""
    return {name if name in INPUTS else Free.MARK + name: x for name, x in point.items()}
