"""Users' arithmetic as steps that the code printers know, and that keep what doubles can hold."""

import math
import sys
from collections.abc import Callable, Iterable
from functools import cache

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError, brief
from .._arithmetic import certainly, enclose
from .._calculus import MILLS_FROM, PARTIALS, Mean, Window, mills
from .._language import op
from .._model import NORMAL
from ._code import at_least, at_most, in_code, select
from ._means import Means
from ._writer import Writer

_HUGE = 1e60
_PLAIN_EXPONENT = 100  # exponentials up to this size are added as they are
_ZERO, _ONE = sympy.S.Zero, sympy.S.One


class Lowering:
    """Writes whatever steps the expressions that it is given need. `means` are all of theirs.

    A constant past the doubles is refused; or, if it `may_overflow`, is left to the error's bound.
    """

    def __init__(self, writer: Writer, means: Iterable[Mean], *, may_overflow: bool) -> None:
        self._may_overflow = may_overflow
        self.value: Callable[[Expr], Expr] = cache(self._hoisted)
        self._writer, self._named, self._means = writer, writer.named, Means(writer)
        self._windows = dict[Window, list[Mean]]()
        for mean in sympy.ordered(means):
            self._windows.setdefault(mean.window, []).append(mean)
        self._over = cache(self._means_over)

    def _hoisted(self, e: Expr) -> Expr:
        """What the parameters alone fix gets a name, so that it is found once for a batch."""
        value = self._value(e)
        is_fixed = value.free_symbols and value.free_symbols <= self._writer.fixed
        return self._named(value) if is_fixed else value

    def _means_over(self, window: Window) -> dict[Mean, Expr]:
        parts = window.sigma, window.start, *window.widths
        sigma, start, *widths = (self._named(self.value(part)) for part in parts)
        return self._means.of(self._windows[window], sigma, start, widths)

    def sign(self, expr: Expr) -> Expr:
        """A value with the sign of `expr`, which need not underflow where that does."""
        if expr.free_symbols:
            return self._named(self._scaled(expr)[0])
        value = enclose(expr, {})
        if certainly(value, False) is None and not value.rad() < 1e-300:
            return sympy.nan
        return sympy.Integer(bool(value > 0) - bool(value < 0))

    def _value(self, e: Expr) -> Expr:
        if not e.free_symbols and e.is_finite is not False and _overflows(e):
            if not self._may_overflow:
                raise InputError(
                    f"the constant {brief(e.evalf(3) if e.is_Atom else e)} does not fit in a double"
                )
            return self._writer.copied(sympy.oo)
        if e.is_Atom:
            return sympy.nan if e is sympy.zoo else in_code(e)
        if not e.free_symbols:
            return _constant(e)
        if isinstance(e, op.when):
            return _chosen(self.sign(e.args[0]), *map(self.value, e.args[1:]))
        if e.func in (op.first_nonzero, op.sech):
            return self.value(e.definition(*e.args))
        if isinstance(e, Mean):
            return self._over(e.window)[e]
        if e.func is mills:
            return self._mills(int(e.args[0]), self._named(self.value(e.args[1])))
        if e.func is op.log and _has_exponential(e.args[0]):
            mantissa, exponent = self._scaled(e.args[0])
            return op.log(mantissa) + exponent
        if (e.is_Mul or e.is_Pow) and _has_exponential(e):
            mantissa, exponent = self._scaled(e)
            half = self._named(op.exp(exponent / 2))  # the whole may be out of range
            return mantissa if exponent == 0 else self._named(mantissa * half) * half
        if e.is_Add or e.is_Mul:
            constant, rest = e.as_independent(*e.free_symbols, as_Add=e.is_Add)
            args = [self.value(arg) for arg in (constant, *e.func.make_args(rest))]
            if e.is_Mul and any(map(_vanishes_far_out, e.args)):
                args = [_finite(arg, self._writer.fixed) for arg in args]
            return e.func(*args)
        return self._call(e, list(map(self.value, e.args)))

    def _call(self, e: Expr, args: list[Expr]) -> Expr:
        if isinstance(e, NORMAL):
            return self._means.loss(e.order, self._named(args[0]))
        if e.func in (op.Min, op.Max):
            a, b = args[::-1] if e.func is op.Min else args
            return select(sympy.Gt(a, b, evaluate=False), *args)
        if e.func is op.off_whole:  # adding 2⁵² rounds, and every double past it is whole
            size = self._named(at_most(op.Abs(args[0]), 2**52))
            return op.Abs(self._named(self._named(size + 2**52) - 2**52) - size)
        return e.func(*args)

    def _mills(self, order: int, x: Expr) -> Expr:
        """The product of the ratios r(k) = 1/(x + (k + 1) r(k + 1)), for k up to `order`.

        Starting at level n leaves a relative error of about exp(−2x(√n − √k)), here under e⁻⁴⁰.
        """
        ratio, product = _ZERO, _ONE
        for k in range(math.ceil((math.sqrt(order + 1) + 21 / MILLS_FROM) ** 2), -1, -1):
            ratio = self._named(1 / (x + (k + 1) * ratio))
            product *= ratio if k <= order else 1
        return self._named(product)

    def _scaled(self, e: Expr) -> tuple[Expr, Expr]:
        """A mantissa and an exponent, whose value is mantissa × exp(exponent)."""
        if not _has_exponential(e):
            return self.value(e), _ZERO
        if e.func is op.exp:
            return _ONE, self._named(self.value(e.args[0]))
        if e.is_Pow:
            mantissa, exponent = self._scaled(e.base)
            return mantissa**e.exp, exponent * e.exp
        constant, rest = e.as_independent(*e.free_symbols, as_Add=e.is_Add)
        parts = [constant] * (constant != e.func.identity) + [*e.func.make_args(rest)]
        mantissas, exponents = zip(*map(self._scaled, parts), strict=True)
        if e.is_Mul:
            return sympy.Mul(*mantissas), sympy.Add(*exponents)
        top, *others = sympy.ordered(set(exponents))
        for other in others:
            top = self._named(select(sympy.Gt(top, other, evaluate=False), top, other))
        if others:
            top = self._named(select(sympy.Gt(op.Abs(top), _PLAIN_EXPONENT), top, _ZERO))
        terms = (
            x if u == top else x * op.exp(u - top)
            for x, u in zip(mantissas, exponents, strict=True)
        )
        return self._named(sympy.Add(*terms)), top


def _chosen(sign: Expr, yes: Expr, no: Expr) -> Expr:
    if sign.is_Number:
        return sign if sign is sympy.nan else (no, yes)[bool(sign >= 0)]
    below = select(sympy.Lt(sign, 0, evaluate=False), no, sympy.nan)
    return select(sympy.Ge(sign, 0, evaluate=False), yes, below)


def _overflows(constant: Expr) -> bool:
    size = abs(constant) if constant.is_Atom else abs(enclose(constant, {}))
    return constant is not sympy.nan and bool(size > sys.float_info.max)


def _constant(expr: Expr) -> Expr:
    """The nearest double, however much the constant cancels on the way."""
    value = enclose(expr, {})
    if not (value.rel_accuracy_bits() > 53 or abs(value) < 1e-320):
        return sympy.nan
    if float(value) == 0 and not value.is_zero():  # it prints as 0, but is not exactly that
        return sympy.Rational(1, 2**1100)
    return sympy.Rational(float(value))


def _has_exponential(e: Expr) -> bool:
    """Whether sums, products and whole powers lead from `e` to an exponential that varies."""
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
        return any(map(_has_exponential, e.args))
    return e.func is op.exp and bool(e.free_symbols)


def _vanishes_far_out(factor: Expr) -> bool:
    """Whether every term has a derivative of the retailer's stage as a factor."""
    if factor.is_Add or factor.is_Mul:
        return (all if factor.is_Add else any)(map(_vanishes_far_out, factor.args))
    partial = PARTIALS.get(factor)
    return bool(partial and partial.family == "F" and any(partial.orders))


def _finite(factor: Expr, fixed: set[Symbol]) -> Expr:
    """Cap a factor that grows with the stock, so that its product with a zero tail is zero."""
    if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0:
        return _finite(factor.base, fixed) ** factor.exp
    partial = PARTIALS.get(factor)
    grows = partial.family in ("B", "E") if partial else factor.is_Symbol and factor not in fixed
    return at_most(at_least(factor, -_HUGE), _HUGE) if grows else factor
