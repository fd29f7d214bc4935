"""How Numba, NumPy and C each spell a step."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

import sympy
from sympy import Expr, Symbol
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from ...._messages import InputError, brief
from ._operations import IsNan, as_fraction, select
from ._steps import Step

_MOST_FUSED = 32  # multiply-adds in one sum: each is a pair of brackets, and Python nests only 200


@dataclass(frozen=True)
class Dialect:
    """How one language spells what differs between them."""

    function_prefix: str  # of sqrt, exp and the like
    select: str  # a template for the condition and the two values
    infinity: str
    nan: str
    power: str = "pow"
    true: str = "True"
    false: str = "False"
    logical_and: str = "&"
    logical_or: str = "|"
    has_fma: bool = False  # whether sums are written with fused multiply-adds


NUMBA = Dialect("lanes.", "select({}, {}, {})", "math.inf", "math.nan", has_fma=True)
NUMPY = Dialect("np.", "np.where({}, {}, {})", "np.inf", "np.nan", power="power")
C99 = Dialect(
    "", "({} ? {} : {})", "INFINITY", "NAN", true="1", false="0", logical_and="&&", logical_or="||"
)


def spell(expr: Expr, dialect: Dialect) -> str:
    """An expression as source code."""
    return str(_Printer(dialect).doprint(expr))


def listed(symbols: Iterable[Symbol]) -> str:
    """The symbols' names, with commas between them."""
    return ", ".join(symbol.name for symbol in symbols)


def python_body(steps: Iterable[Step], dialect: Dialect) -> list[str]:
    """The steps as indented lines of Python."""
    return [f"    {listed(step.targets)} = {spell(step.value, dialect)}" for step in steps]


def _two_factors(term: Expr) -> tuple[Expr, Expr] | None:
    """A term as all but its last factor, and that factor; None unless it is a plain product."""
    if term.is_Atom:
        return None
    is_negative, above, below = as_fraction(term)
    if below or len(above) < 2:
        return None
    return sympy.Mul(-1 if is_negative else 1, *above[:-1]), above[-1]


class _Printer(StrPrinter):  # type: ignore[misc]
    """Prints every number as a double with all its digits, and every whole power as a product."""

    printmethod = None

    def __init__(self, dialect: Dialect) -> None:
        super().__init__()
        self.dialect = dialect

    def _print_Number(self, number: Expr) -> str:
        value = float(number)
        if math.isinf(value):
            raise InputError(f"the constant {brief(number.evalf(3))} does not fit in a double")
        return repr(value)

    _print_Integer = _print_Rational = _print_Float = _print_Zero = _print_Number
    _print_Pi = _print_Exp1 = _print_Number

    def _print_Infinity(self, _: Expr) -> str:
        return self.dialect.infinity

    def _print_NaN(self, _: Expr) -> str:
        return self.dialect.nan

    _print_ComplexInfinity = _print_NaN

    def _print_BooleanTrue(self, _: Expr) -> str:
        return self.dialect.true

    def _print_BooleanFalse(self, _: Expr) -> str:
        return self.dialect.false

    def _factor(self, expr: Expr) -> str:
        return str(self.parenthesize(expr, PRECEDENCE["Mul"]))

    def _print_Mul(self, expr: Expr) -> str:
        """Divide and multiply in turns, so that a ratio of tails neither under- nor overflows."""
        is_negative, (first, *above), below = as_fraction(expr)
        text = self._factor(first)
        for divisor, factor in zip_longest(below, above):
            if divisor is not None:
                text += f" / {self._factor(divisor)}"
            if factor is not None:
                text += f" * {self._factor(factor)}"
        return "-" + text if is_negative else text

    def _print_Add(self, expr: Expr, order: object = None) -> str:
        return self._fused_sum(expr) if self.dialect.has_fma else str(super()._print_Add(expr))

    def _fused_sum(self, total: Expr) -> str:
        """Add the terms that are not products, and then each product by a fused multiply-add."""
        terms = total.as_ordered_terms()
        pairs = {term: pair for term in terms if (pair := _two_factors(term)) is not None}
        plain = [term for term in terms if term not in pairs] or terms[:1]
        products = [term for term in terms if term not in plain]
        text = " + ".join(map(self._print, plain + products[_MOST_FUSED:])).replace("+ -", "- ")
        for term in products[:_MOST_FUSED]:
            text = f"fma({self.stringify(pairs[term], ', ')}, {text})"
        return text

    def _print_Pow(self, expr: Expr) -> str:
        base, power = expr.args
        if expr.is_Pow and power.is_Integer:
            return f"({self._print_Mul(expr)})"
        if abs(power) == sympy.S.Half:
            root = self._call("sqrt", base)
            return root if power > 0 else f"(1.0 / {root})"
        return self._call(self.dialect.power, base, power)

    def _call(self, name: str, *args: Expr) -> str:
        return f"{self.dialect.function_prefix}{name}({self.stringify(args, ', ')})"

    def _print_power(self, expr: Expr) -> str:
        return self._print_Pow(expr)

    def _print_Abs(self, expr: Expr) -> str:
        return self._call("fabs", *expr.args)

    def _print_Function(self, expr: Expr) -> str:
        if isinstance(expr, select):
            return self.dialect.select.format(*map(self._print, expr.args))
        if isinstance(expr, sympy.core.function.AppliedUndef) and expr.func != IsNan:
            return f"{expr.func}({self.stringify(expr.args, ', ')})"  # a routine of ours
        return self._call(expr.func.__name__, *expr.args)

    def _join(self, expr: Expr, operator: str) -> str:
        return f" {operator} ".join(f"({self._print(arg)})" for arg in expr.args)

    def _print_And(self, expr: Expr) -> str:
        return self._join(expr, self.dialect.logical_and)

    def _print_Or(self, expr: Expr) -> str:
        return self._join(expr, self.dialect.logical_or)
