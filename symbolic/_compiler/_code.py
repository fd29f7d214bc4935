"""Straight-line code as data, and how Numba, NumPy and C each spell it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from ..._messages import InputError, brief
from .._calculus import PARTIALS
from .._language import Free, Marked

_MOST_FUSED = 32  # each is a pair of brackets, and Python nests 200 at most
IsNan = sympy.Function("isnan")


class select(sympy.Function):  # type: ignore[misc]
    """`yes` where the condition holds, else `no`. Both are computed; the other may be garbage."""

    is_commutative = is_extended_real = True

    @classmethod
    def eval(cls, condition: sympy.Basic, yes: Expr, no: Expr) -> Expr | None:
        if condition is sympy.true or yes == no:
            return yes
        return no if condition is sympy.false else None


class defined(select):
    """A value where its condition for having one holds, and else NaN."""


def in_code(symbol: Expr) -> Expr:
    """A user's name gets a prefix, so that no language takes it for anything else."""
    if isinstance(symbol, Marked):
        return Symbol(f"u_{symbol.label}" if isinstance(symbol, Free) else symbol.name, real=True)
    return symbol


def at_most(x: Expr, limit: Expr | float) -> Expr:
    """The lesser of the two; the limit if x is NaN."""
    return select(sympy.Lt(x, limit, evaluate=False), x, sympy.S(limit))


def at_least(x: Expr, limit: float) -> Expr:
    return select(sympy.Gt(x, limit, evaluate=False), x, sympy.S(limit))


@dataclass(frozen=True)
class Step:
    """`targets = value`. With several targets, the value is a call that returns as many."""

    targets: tuple[Symbol, ...]
    value: Expr


@dataclass
class Group:
    """Steps that run together. With a `guard`, they matter only where that is below 1; elsewhere
    each symbol in `revises` keeps the value of the one that it maps to."""

    steps: list[Step] = field(default_factory=list)
    guard: Symbol | None = None
    revises: dict[Symbol, Symbol] = field(default_factory=dict)


@dataclass(frozen=True)
class Routine:
    """A function without branches.

    It may be skipped wherever `guard` is 1 or more. Each output then keeps the value of the input
    that `revises` maps it to.
    """

    name: str
    inputs: tuple[Symbol, ...]
    steps: tuple[Step, ...]
    outputs: tuple[Symbol, ...]
    guard: Symbol | None = None
    revises: Mapping[Symbol, Symbol] = field(default_factory=dict)


def pruned(steps: Sequence[Step], outputs: Iterable[Symbol]) -> list[Step]:
    """The steps that the outputs depend on."""
    wanted, kept = set(outputs), []
    for step in reversed(steps):
        if wanted.intersection(step.targets):
            wanted |= step.value.free_symbols
            kept.append(step)
    return kept[::-1]


@dataclass(frozen=True)
class Dialect:
    """How one target spells what differs between them."""

    functions: str  # the prefix of sqrt, exp and the like
    select: str
    infinity: str
    nan: str
    both: str = "&"
    either: str = "|"


NUMBA = Dialect("lanes.", "select({}, {}, {})", "math.inf", "math.nan")
NUMPY = Dialect("np.", "np.where({}, {}, {})", "np.inf", "np.nan")
C99 = Dialect("", "({} ? {} : {})", "INFINITY", "NAN", "&&", "||")


def factors(product: Expr) -> tuple[bool, list[Expr], list[Expr]]:
    """A product's sign, and its factors above and below the line, in the order of evaluation."""
    scale, rest = product.as_coeff_Mul()
    above, below = list[Expr](), list[Expr]()
    # A partial may be zero, so it goes first: the product of the others may overflow.
    for factor in sorted(
        rest.as_ordered_factors(), key=lambda f: not PARTIALS.among(f.free_symbols)
    ):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        (above if power > 0 else below).extend([base] * abs(int(power)))
    if abs(scale) != 1 or not above:
        above.append(abs(scale))
    return bool(scale < 0), above, below


def _two_factors(term: Expr) -> tuple[Expr, Expr] | None:
    """A term as all but its last factor, and that factor; None unless it is a plain product."""
    if term.is_Atom:
        return None
    negative, above, below = factors(term)
    if below or len(above) < 2:
        return None
    return sympy.Mul(-1 if negative else 1, *above[:-1]), above[-1]


class _Printer(StrPrinter):  # type: ignore[misc]
    """Prints every number as a double with all its digits, and every whole power as a product."""

    printmethod = None

    def __init__(self, dialect: Dialect) -> None:
        super().__init__()
        self.dialect = dialect

    def _print_Number(self, number: Expr) -> str:
        value = float(number)
        if abs(value) == float("inf"):
            raise InputError(f"the constant {brief(number.evalf(3))} does not fit in a double")
        return repr(value)

    _print_Integer = _print_Rational = _print_Float = _print_Zero = _print_Number
    _print_Pi = _print_Exp1 = _print_Number

    def _print_Infinity(self, _: Expr) -> str:
        return self.dialect.infinity

    def _print_NaN(self, _: Expr) -> str:
        return self.dialect.nan

    _print_ComplexInfinity = _print_NaN

    def _print_BooleanTrue(self, truth: Expr) -> str:
        return str(int(bool(truth)) if self.dialect is C99 else bool(truth))

    _print_BooleanFalse = _print_BooleanTrue

    def _factor(self, expr: Expr) -> str:
        return str(self.parenthesize(expr, PRECEDENCE["Mul"]))

    def _print_Mul(self, expr: Expr) -> str:
        negative, *sides = factors(expr)
        above, below = ([self._factor(factor) for factor in side] for side in sides)
        text = above.pop(0)
        while above or below:  # in turns, so that a ratio of tails neither under- nor overflows
            text += f" / {below.pop(0)}" if below else ""
            text += f" * {above.pop(0)}" if above else ""
        return "-" + text if negative else text

    def _print_Add(self, expr: Expr, order: object = None) -> str:
        if self.dialect is not NUMBA:
            return str(super()._print_Add(expr))
        products = {term: _two_factors(term) for term in expr.as_ordered_terms()}
        plain = [term for term, pair in products.items() if pair is None] or [next(iter(products))]
        fused = [term for term in products if term not in plain]
        plain, fused = plain + fused[_MOST_FUSED:], fused[:_MOST_FUSED]
        text = " + ".join(map(self._print, plain)).replace("+ -", "- ")
        for term, pair in products.items():
            if pair is not None and term in fused:
                text = f"fma({self.stringify(pair, ', ')}, {text})"
        return text

    def _print_Pow(self, expr: Expr) -> str:
        base, power = expr.args
        if expr.is_Pow and power.is_Integer:
            return f"({self._print_Mul(expr)})"
        if abs(power) == sympy.S.Half:
            root = self._call("sqrt", base)
            return root if power > 0 else f"(1.0 / {root})"
        return self._call("power" if self.dialect is NUMPY else "pow", base, power)

    def _call(self, name: str, *args: Expr) -> str:
        return f"{self.dialect.functions}{name}({self.stringify(args, ', ')})"

    def _print_power(self, expr: Expr) -> str:
        return self._print_Pow(expr)

    def _print_Abs(self, expr: Expr) -> str:
        return self._call("fabs", *expr.args)

    def _print_Function(self, expr: Expr) -> str:
        if isinstance(expr, select):
            return self.dialect.select.format(*map(self._print, expr.args))
        if isinstance(expr, sympy.core.function.AppliedUndef) and expr.func != IsNan:
            return f"{expr.func}({self.stringify(expr.args, ', ')})"
        return self._call(expr.func.__name__, *expr.args)

    def _join(self, expr: Any, operator: str) -> str:
        return f" {operator} ".join(f"({self._print(arg)})" for arg in expr.args)

    def _print_And(self, expr: Any) -> str:
        return self._join(expr, self.dialect.both)

    def _print_Or(self, expr: Any) -> str:
        return self._join(expr, self.dialect.either)


def spell(expr: Expr, dialect: Dialect) -> str:
    return str(_Printer(dialect).doprint(expr))


def listed(symbols: Iterable[Symbol]) -> str:
    return ", ".join(symbol.name for symbol in symbols)


def python_body(steps: Iterable[Step], dialect: Dialect) -> list[str]:
    """The steps as indented lines of Python."""
    return [f"    {listed(step.targets)} = {spell(step.value, dialect)}" for step in steps]
