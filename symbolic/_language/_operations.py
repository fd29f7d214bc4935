"""The operations in users' expressions, as nodes that SymPy neither evaluates nor rewrites.

SymPy's own nodes do both as they are built: they compare constants in floating point, and turn
(√x)² into x even where x has no root. These only hold their arguments, and know their derivatives.
One that has a `definition` in terms of the others can be evaluated and compiled from that.
"""

from collections.abc import Callable
from typing import ClassVar

import sympy
from sympy import Expr, Rational
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter


class Inert(sympy.Function):  # type: ignore[misc]
    """An operation that stays as it was written."""

    is_number, is_real = False, True
    latex: ClassVar[str | None] = None  # A template for the arguments, where f(x) will not do.

    def _eval_evalf(self, prec: int) -> None:
        return None

    def typeset(self, printer: LatexPrinter) -> str:
        args = [printer._print(arg) for arg in self.args]
        if self.latex is not None:
            return self.latex % tuple(args)
        name = type(self).__name__.replace("_", r"\_")
        return rf"\operatorname{{{name}}}\left({', '.join(args)}\right)"

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        text = self.typeset(printer)
        return rf"\left({text}\right)^{{{exp}}}" if exp else text


class plus(Inert):
    """A sum as it was written. `simplified` makes it SymPy's."""


class times(Inert):
    """A product as it was written."""


class when(Inert):
    """The choice `when(gap, yes, no)`: `yes` where gap ≥ 0, and `no` elsewhere.

    Only the branch that applies need have a value.
    """

    def typeset(self, printer: LatexPrinter) -> str:
        gap, yes, no = map(printer._print, self.args)
        cases = r"\begin{cases} %s & \text{for}\: %s \geq 0 \\ %s & \text{otherwise} \end{cases}"
        return cases % (yes, gap, no)

    def _sympystr(self, printer: StrPrinter) -> str:
        gap, yes, no = self.args
        if (-gap).func is Abs:  # −|x| ≥ 0 says that x = 0.
            test = f"{printer._print((-gap).args[0])} == 0"
        else:
            test = f"{printer._print(gap)} >= 0"
        return f"where({test}, {printer._print(yes)}, {printer._print(no)})"


class first_nonzero(Inert):
    """A number with the sign of the first argument that is not zero, or zero if all are."""

    @staticmethod
    def definition(first: Expr, *rest: Expr) -> Expr:
        if not rest:
            return first
        unless_negative = when(-first, first_nonzero(*rest), 1)
        return when(first, unless_negative, -1)


class power(Inert):
    """xᵏ. `simplified` makes it SymPy's if k is a small whole number."""

    @staticmethod
    def definition(x: Expr, k: Expr) -> Expr:
        at_zero = when(-Abs(k), 1, 0)  # 0⁰ is 1.
        sign = when(x, 1, cos(sympy.pi * k))  # For x < 0, k is whole and cos πk = (−1)ᵏ.
        return when(-Abs(x), at_zero, sign * exp(k * log(Abs(x))))

    def fdiff(self, argindex: int = 1) -> Expr:
        x, k = self.args
        if argindex == 2:
            return when(-Abs(x), 0, self * log(x))  # 0ᵏ is flat for k > 0
        return when(-Abs(x) - Abs(k), 0, k * power(x, k - 1))  # x⁰ is flat, even at 0

    def _eval_power(self, n: Expr) -> Expr | None:
        """(√x)² = x, wherever the root exists."""
        x, k = self.args
        is_root = k.is_Rational and not k.is_Integer and n.is_Integer
        return x ** (k * n) if is_root and (k * n).is_Integer and abs(k * n) == 1 else None

    def _sympystr(self, printer: StrPrinter) -> str:
        if self.args[1] == sympy.S.Half:
            return f"sqrt({printer._print(self.args[0])})"
        x, k = (printer.parenthesize(arg, PRECEDENCE["Pow"]) for arg in self.args)
        return f"({x}**{k})"

    def typeset(self, printer: LatexPrinter) -> str:
        x, k = map(printer._print, self.args)
        return rf"\sqrt{{{x}}}" if self.args[1] == sympy.S.Half else rf"\left({x}\right)^{{{k}}}"


class off_whole(Inert):
    """The distance to the nearest whole number. It only says where a power has a value."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return sympy.nan


def _function(name: str, slope: Callable[..., Expr], latex: str | None = None) -> type[Inert]:
    """A new operation. `slope` takes its arguments, and gives the derivative by the first."""

    def fdiff(self: Expr, argindex: int = 1) -> Expr:
        first = slope(*self.args)
        return first if argindex == 1 else 1 - first  # min and max follow one or the other

    return type(name, (Inert,), {"fdiff": fdiff, "latex": latex, "__module__": __name__})


def _slope_of_erf(x: Expr) -> Expr:
    return 2 * exp(-(x**2)) / power(sympy.pi, Rational(1, 2))


exp: type[Inert] = _function("exp", lambda x: exp(x))
expm1 = _function("expm1", lambda x: exp(x))
log = _function("log", lambda x: 1 / x)
log1p = _function("log1p", lambda x: 1 / (1 + x))
sin = _function("sin", lambda x: cos(x))
cos: type[Inert] = _function("cos", lambda x: -sin(x))
tanh = _function("tanh", lambda x: sech(x) ** 2)  # 1 − tanh² would round to 0 past 19
sech: type[Inert] = _function("sech", lambda x: -sech(x) * tanh(x))
erf = _function("erf", _slope_of_erf)
erfc = _function("erfc", lambda x: -_slope_of_erf(x))
Abs = _function("Abs", lambda x: when(x, 1, -1), r"\left|%s\right|")
Max = _function("Max", lambda x, y: when(x - y, 1, 0), r"\max\left(%s, %s\right)")
Min = _function("Min", lambda x, y: when(y - x, 1, 0), r"\min\left(%s, %s\right)")
sech.definition = staticmethod(lambda x: 2 * exp(-Abs(x)) / (1 + exp(-2 * Abs(x))))

ELEMENTARY = (exp, expm1, log, log1p, sin, cos, tanh, erf, erfc)
CORNERS = (Abs, Max, Min)
_OPPOSITE = {"<": ">=", ">": "<=", "!=": "=="}


def if_sign(x: Expr, relation: str, yes: Expr, no: Expr) -> Expr:
    """`yes` where `x relation 0`, and `no` elsewhere. Any relation can be put as a gap ≥ 0."""
    if relation in _OPPOSITE:
        return if_sign(x, _OPPOSITE[relation], no, yes)
    if relation == "<=":
        return when(times(-1, x), yes, no)
    if relation == "==":
        return when(times(-1, Abs(x)), yes, no)
    return when(x, yes, no)


def compared(left: Expr, relation: str, right: Expr, yes: Expr, no: Expr) -> Expr:
    """`yes` where `left relation right`, and `no` elsewhere."""
    return if_sign(plus(left, times(-1, right)), relation, yes, no)


def as_cases(corner: Expr) -> Expr:
    """abs, min or max as a choice between two smooth branches."""
    x, y = corner.args[0], corner.args[-1]
    if corner.func is Abs:
        return when(x, x, -x)
    return when(x - y if corner.func is Max else y - x, x, y)


for _corner in CORNERS:
    _corner.definition = staticmethod(lambda *args, kind=_corner: as_cases(kind(*args)))
