"""Expressions in the model's names, and the node that stands for a derivative of one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from typing import Any, Protocol, Self

import sympy
from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ..._messages import InputError
from .. import _model as m
from .._names import INPUTS, MODELS, STOCKS, ModelName, text_of
from ._quantity import Free, Quantity, once_for_each, quantities
from ._simplify import simplified

SYMBOLS = m.INPUT_SYMBOLS | m.QUANTITIES
MAX_ORDER = 8


def input_symbol(name: str) -> Symbol:
    """The symbol for a name that `inputs_of` gives."""
    return Free(name, real=True) if name.startswith(Free.MARK) else SYMBOLS[name]


@dataclass(frozen=True)
class Sign:
    """A requirement on an expression: `relation` is ">", ">=", "==" or "!=", against 0.

    As a condition for having a value, its failure shows that there is none only where `proviso` is
    not zero. Elsewhere there may be a value that our formulas cannot give. If it marks a `corner`,
    they give a one-sided derivative there, which is right if the derivative exists.

    A condition of a model is `stated` in its words. One that is made only on a branch keeps the
    `unguarded` one from which it came. One that `is_summary` stands for those of many lines.
    """

    expr: Expr
    relation: str
    proviso: Expr = sympy.S.One
    corner: bool = False
    stated: str = ""
    is_summary: bool = False
    unguarded: "Sign | None" = field(default=None, compare=False)


class UsersModel(Protocol):
    """What a derivative needs to know of the model that it is taken in."""

    _symbols: Mapping[str, Expr]
    _conditions: tuple[Sign, ...]


class Derivative(sympy.AtomicExpr):  # type: ignore[misc]
    """`source`, differentiated by each of `variables` in turn, and not yet worked out."""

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
        parts = [*map(printer._print, (simplified(self.source), *self.variables))]
        return f"diff({', '.join([*parts, f'along={self.along}'] if self.along else parts)})"

    def _latex(self, printer: LatexPrinter) -> str:
        """Such as ∂²F_R/∂S_w², without working it out."""
        source, order = printer._print(plain := simplified(self.source)), len(self.variables)
        if not order:
            return str(source)
        d = r"\mathrm{d}" if self.along else r"\partial"
        below = r"\,".join(
            f"{d} {{{printer._print(x)}}}" + (f"^{{{count}}}" if count > 1 else "")
            for x, count in self.runs
        )
        above = d + (f"^{{{order}}}" if order > 1 else "")
        if plain.is_Symbol:
            fraction = rf"\frac{{{above} {source}}}{{{below}}}"
        else:
            fraction = rf"\frac{{{above}}}{{{below}}}\left({source}\right)"
        if self.along is None:
            return fraction
        return rf"\left.{fraction}\right|_{{\text{{{self.along}}}}}"

    def moves(self, expr: Expr) -> bool:
        """Whether `expr` depends on anything that this derivative varies."""
        varied = {x.name for x in self.variables} | ({*STOCKS} if self.along else set())
        return not varied.isdisjoint(inputs_of(expr))

    @property
    def _users_model(self) -> UsersModel | None:
        return self.model.model if isinstance(self.model, ModelName) else None

    @property
    def objective(self) -> Expr:
        """The fill rate whose optimum it may follow."""
        return self._users_model._symbols.get("F_R", m.F_R) if self._users_model else m.F_R

    @property
    def stated(self) -> tuple[Sign, ...]:
        """The model's conditions that apply to it."""
        if self._users_model is None:
            return ()
        inputs = STOCKS if self.along else inputs_of(self.source)
        return applying(self._users_model._conditions, inputs)

    @property
    def runs(self) -> list[tuple[Symbol, int]]:
        """Each variable, with how many times in a row it is differentiated by."""
        return [(x, len(list(run))) for x, run in groupby(self.variables)]


def applying(stated: tuple[Sign, ...], inputs: tuple[str, ...]) -> tuple[Sign, ...]:
    """A model's conditions, but for those on a stock that is not among the inputs."""
    unused = {*STOCKS} - {*inputs}
    return tuple(sign for sign in stated if unused.isdisjoint(inputs_of(sign.expr)))


def order_of(expr: Expr) -> int:
    """The highest order of derivative in an expression."""
    orders = (len(node.variables) + order_of(node.source) for node in expr.atoms(Derivative))
    return max((0, *orders, *map(_order_of_name, expr.atoms(Quantity))))


@once_for_each
def _order_of_name(quantity: Quantity) -> int:
    return order_of(quantity.formula)


def derivatives(expr: Expr) -> list[Derivative]:
    """Those that are written in it, and within each other."""
    return [x for node in expr.atoms(Derivative) for x in (node, *derivatives(node.source))]


def redefined(expr: Expr, name: Quantity, formula: Expr) -> Expr:
    """With another formula for one of the names that it rests on."""
    done = {name: Quantity(name.label, formula)}

    def visit(part: Expr) -> Expr:
        inner = part.atoms(Derivative)
        new = {x: Derivative(visit(x.source), x.variables, x.along, x.model) for x in inner}
        return part.xreplace(done | new)

    for each in (each for each in quantities(expr) if each != name):
        done[each] = Quantity(each.label, visit(each.formula))
    return visit(expr)


def model_of(expr: Expr) -> str:
    """The model that its derivatives are taken in; by default, printed."""
    return next((node.model for node in derivatives(expr) if node.model), MODELS[0])


@once_for_each
def _inputs_of_name(quantity: Quantity) -> frozenset[str]:
    return frozenset(inputs_of(quantity.formula))


@cache
def _inputs_of_symbol(symbol: Symbol) -> frozenset[str]:
    value = m.definitions("printed").get(symbol)
    if value is None:
        return frozenset([symbol.name])
    return frozenset().union(*map(_inputs_of_symbol, value.free_symbols))


def inputs_of(expr: Expr) -> tuple[str, ...]:
    """The inputs that an expression depends on, in their usual order; then its free variables."""
    used = set[str]()
    for symbol in expr.atoms(Symbol):
        used |= (_inputs_of_name if isinstance(symbol, Quantity) else _inputs_of_symbol)(symbol)
    for node in expr.atoms(Derivative):
        used.update(inputs_of(sympy.Tuple(node.source, *(sign.expr for sign in node.stated))))
        if node.along:
            used.update(INPUTS, inputs_of(node.objective) if node.along == "optimum" else ())
    free = sorted(name for name in used if name.startswith(Free.MARK))
    return (*(name for name in INPUTS if name in used), *free)


def keywords_of(expr: Expr) -> tuple[str, ...]:
    """The same, as a user spells them."""
    return tuple(name.removeprefix(Free.MARK) for name in inputs_of(expr))


def by_symbol_name(point: Mapping[str, Any]) -> dict[str, Any]:
    """Values that a user's keywords give, under the names that `inputs_of` gives."""
    return {name if name in INPUTS else Free.MARK + name: x for name, x in point.items()}
