"""Expressions in the model's names, and the node that stands for a derivative of one."""

from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any, Self

import sympy
from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from .. import _model as m
from .._names import INPUTS, MODELS, STOCKS, InputError, one_of
from ._simplify import simplified

SYMBOLS = m.INPUT_SYMBOLS | m.QUANTITIES
MAX_ORDER = 8


class Free(Symbol):  # type: ignore[misc]
    """A user's own variable. A mark before its name keeps it apart from every name of ours."""

    MARK = "$"

    def _sympystr(self, printer: StrPrinter) -> str:
        return str(self.name).removeprefix(self.MARK)


def input_symbol(name: str) -> Symbol:
    """The symbol for a name that `inputs_of` gives."""
    return Free(name, real=True) if name.startswith(Free.MARK) else SYMBOLS[name]


@dataclass(frozen=True)
class Sign:
    """A requirement on an expression: `relation` is ">", ">=", "==" or "!=", against 0.

    As a condition for having a value, its failure shows that there is none only where `proviso` is
    not zero. Elsewhere there may be a value that our formulas cannot give. If it marks a `corner`,
    they give a one-sided derivative there, which is right if the derivative exists.
    """

    expr: Expr
    relation: str
    proviso: Expr = sympy.S.One
    corner: bool = False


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
        return self.source, sympy.Tuple(*self.variables), self.along or "", self.model or ""

    def sort_key(self, order: object = None) -> Any:
        key = f"{self.source} {self.variables} {self.along} {self.model}"
        return self.class_key(), (1, (key,)), sympy.S.One.sort_key(), sympy.S.One

    @property
    def free_symbols(self) -> set[Symbol]:
        return set(map(input_symbol, inputs_of(self)))

    def _sympystr(self, printer: StrPrinter) -> str:
        return f"diff({', '.join(map(printer._print, (simplified(self.source), *self.variables)))})"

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
    def runs(self) -> list[tuple[Symbol, int]]:
        """Each variable, with how many times in a row it is differentiated by."""
        return [(x, len(list(run))) for x, run in groupby(self.variables)]


def order_of(expr: Expr) -> int:
    """The highest order of derivative in an expression."""
    nodes = expr.atoms(Derivative)
    return max((len(node.variables) + order_of(node.source) for node in nodes), default=0)


def _nodes(expr: Expr) -> list[Derivative]:
    return [inner for node in expr.atoms(Derivative) for inner in (node, *_nodes(node.source))]


@cache
def _inputs_of_symbol(symbol: Symbol) -> frozenset[str]:
    value = m.definitions("printed").get(symbol)
    if value is None:
        return frozenset([symbol.name])
    return frozenset().union(*map(_inputs_of_symbol, value.free_symbols))


def inputs_of(expr: Expr) -> tuple[str, ...]:
    """The inputs that an expression depends on, in their usual order; then its free variables."""
    nodes = _nodes(expr)
    if any(node.along for node in nodes):
        return INPUTS
    symbols = expr.atoms(Symbol).union(*(node.source.atoms(Symbol) for node in nodes))
    used = frozenset().union(*map(_inputs_of_symbol, symbols))
    free = sorted(name for name in used if name.startswith(Free.MARK))
    return (*(name for name in INPUTS if name in used), *free)


def model_of(expr: Expr, model: str | None) -> str:
    """The one model that the caller and the derivatives in `expr` name; by default, printed."""
    models = {node.model for node in _nodes(expr) if node.model}
    if model is not None:
        models.add(one_of("model", model, MODELS))
    if len(models) > 1:
        raise InputError("the expression mixes the printed and the untruncated model; choose one")
    return models.pop() if models else "printed"
