"""One walk over an expression, which leaves only the operations that code has."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from ...._messages import InputError, brief
from ..._calculus import MILLS_FROM, PARTIALS, Mean, Window, mills
from ..._language import op
from ..._model import NORMAL
from .._code import at_least, at_most, in_code, select
from ._constants import nearest_double, overflows, sign_of
from ._means import Means
from ._writer import Writer

_FACTOR_CAP = 1e60  # on a factor that multiplies a tail: see `_capped`
_PLAIN_EXPONENT = 100  # exponentials up to this size are added as they are
_ALL_WHOLE = 2**52  # every double from here on is whole, so adding this rounds
_ZERO, _ONE = sympy.S.Zero, sympy.S.One


class _Scaled(NamedTuple):
    """mantissa × exp(exponent), which need not be within the range of doubles."""

    mantissa: Expr
    exponent: Expr


class Lowering:
    """Writes the steps that expressions need. `means` are all the window means in them.

    A constant too large for a double is refused. But if it `may_overflow`, it becomes ∞, and is
    left to the bound on the rounding error.
    """

    def __init__(self, writer: Writer, means: Iterable[Mean], *, may_overflow: bool) -> None:
        self._writer, self._named, self._means = writer, writer.named, Means(writer)
        self._may_overflow = may_overflow
        self._by_window = dict[Window, list[Mean]]()
        for mean in sympy.ordered(means):
            self._by_window.setdefault(mean.window, []).append(mean)
        # Each expression and each window is written once.
        self.value: Callable[[Expr], Expr] = cache(self._value)
        self._means_over = cache(self._write_means_over)

    def sign(self, expr: Expr) -> Expr:
        """A value with the sign of `expr`, which need not underflow where that does."""
        return self._named(self._scaled(expr).mantissa) if expr.free_symbols else sign_of(expr)

    def _value(self, expr: Expr) -> Expr:
        """What the parameters alone fix gets a name, so that it is found once for a batch."""
        value = self._variable(expr) if expr.free_symbols else self._constant(expr)
        is_fixed = value.free_symbols and value.free_symbols <= self._writer.fixed
        return self._named(value) if is_fixed else value

    def _constant(self, expr: Expr) -> Expr:
        if overflows(expr):
            if self._may_overflow:
                return self._writer.copied(sympy.oo)
            shown = brief(expr.evalf(3) if expr.is_Atom else expr)
            raise InputError(f"the constant {shown} does not fit in a double")
        if expr is sympy.zoo:
            return sympy.nan
        return expr if expr.is_Atom else nearest_double(expr)

    def _variable(self, expr: Expr) -> Expr:
        if expr.is_Atom:
            return in_code(expr)
        if isinstance(expr, op.when):
            gap, yes, no = expr.args
            return _by_sign(self.sign(gap), self.value(yes), self.value(no))
        if expr.func in (op.first_nonzero, op.sech):
            return self.value(expr.definition(*expr.args))
        if isinstance(expr, Mean):
            return self._means_over(expr.window)[expr]
        if expr.func is mills:
            order, x = expr.args
            return self._mills(int(order), self._named(self.value(x)))
        if expr.func is op.log and _has_exponential(expr.args[0]):
            mantissa, exponent = self._scaled(expr.args[0])
            return op.log(mantissa) + exponent
        if (expr.is_Mul or expr.is_Pow) and _has_exponential(expr):
            return self._unscaled(self._scaled(expr))
        if expr.is_Add or expr.is_Mul:
            return self._sum_or_product(expr)
        return self._call(expr, list(map(self.value, expr.args)))

    def _sum_or_product(self, expr: Expr) -> Expr:
        operands = list(map(self.value, _operands(expr)))
        if expr.is_Mul and any(map(_vanishes_far_out, expr.args)):
            operands = [_capped(factor, self._writer.fixed) for factor in operands]
        return expr.func(*operands)

    def _call(self, call: Expr, args: Sequence[Expr]) -> Expr:
        if isinstance(call, NORMAL):
            return self._means.loss(call.order, self._named(args[0]))
        if call.func is op.Max:
            return _greater(*args)
        if call.func is op.Min:
            a, b = args
            return select(sympy.Gt(b, a, evaluate=False), a, b)
        if call.func is op.off_whole:
            size = self._named(at_most(op.Abs(args[0]), _ALL_WHOLE))
            nearest = self._named(self._named(size + _ALL_WHOLE) - _ALL_WHOLE)
            return op.Abs(nearest - size)
        return call.func(*args)

    def _write_means_over(self, window: Window) -> dict[Mean, Expr]:
        parts = window.sigma, window.start, *window.widths
        sigma, start, *widths = (self._named(self.value(part)) for part in parts)
        return self._means.over_window(self._by_window[window], sigma, start, widths)

    def _mills(self, order: int, x: Expr) -> Expr:
        """The product of the ratios r(k) = 1/(x + (k + 1) r(k + 1)), for k up to `order`.

        Starting at level n leaves a relative error of about exp(−2x(√n − √k)). With √n − √k at
        21/x or more, that is under e⁻⁴⁰.
        """
        deepest = math.ceil((math.sqrt(order + 1) + 21 / MILLS_FROM) ** 2)
        ratio, product = _ZERO, _ONE
        for k in range(deepest, -1, -1):
            ratio = self._named(1 / (x + (k + 1) * ratio))
            if k <= order:
                product *= ratio
        return self._named(product)

    # Exponentials, whose exponents are kept apart for as long as possible.

    def _scaled(self, expr: Expr) -> _Scaled:
        if not _has_exponential(expr):
            return _Scaled(self.value(expr), _ZERO)
        if expr.func is op.exp:
            return _Scaled(_ONE, self._named(self.value(expr.args[0])))
        if expr.is_Pow:
            base = self._scaled(expr.base)
            return _Scaled(base.mantissa**expr.exp, base.exponent * expr.exp)
        parts = list(map(self._scaled, _operands(expr)))
        if expr.is_Add:
            return self._scaled_sum(parts)
        mantissas, exponents = zip(*parts, strict=True)
        return _Scaled(sympy.Mul(*mantissas), sympy.Add(*exponents))

    def _scaled_sum(self, terms: Sequence[_Scaled]) -> _Scaled:
        """Take out the greatest exponent, as log-sum-exp does."""
        scale, *others = sympy.ordered({term.exponent for term in terms})
        for other in others:
            scale = self._named(_greater(scale, other))
        if others:
            scale = self._named(select(sympy.Gt(op.Abs(scale), _PLAIN_EXPONENT), scale, _ZERO))
        rescaled = (
            mantissa if exponent == scale else mantissa * op.exp(exponent - scale)
            for mantissa, exponent in terms
        )
        return _Scaled(self._named(sympy.Add(*rescaled)), scale)

    def _unscaled(self, value: _Scaled) -> Expr:
        """Apply the exponential in two halves, since the whole of it may be out of range."""
        half = self._named(op.exp(value.exponent / 2))
        return value.mantissa if value.exponent == 0 else self._named(value.mantissa * half) * half


def _operands(expr: Expr) -> list[Expr]:
    """The terms of a sum or the factors of a product, with all the constant ones as one."""
    constant, rest = expr.as_independent(*expr.free_symbols, as_Add=expr.is_Add)
    varying = list(expr.func.make_args(rest))
    return varying if constant == expr.func.identity else [constant, *varying]


def _greater(a: Expr, b: Expr) -> Expr:
    return select(sympy.Gt(a, b, evaluate=False), a, b)


def _by_sign(sign: Expr, yes: Expr, no: Expr) -> Expr:
    """`yes` where the sign is not negative, `no` where it is, and NaN where it is NaN."""
    if sign is sympy.nan:
        return sympy.nan
    if sign.is_Number:
        return yes if sign >= 0 else no
    otherwise = select(sympy.Lt(sign, 0, evaluate=False), no, sympy.nan)
    return select(sympy.Ge(sign, 0, evaluate=False), yes, otherwise)


def _has_exponential(expr: Expr) -> bool:
    """Whether sums, products and whole powers lead from `expr` to an exponential that varies."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return any(map(_has_exponential, expr.args))
    return expr.func is op.exp and bool(expr.free_symbols)


def _vanishes_far_out(expr: Expr) -> bool:
    """Whether every term has a derivative of the retailer's stage as a factor."""
    if expr.is_Add:
        return all(map(_vanishes_far_out, expr.args))
    if expr.is_Mul:
        return any(map(_vanishes_far_out, expr.args))
    partial = PARTIALS.get(expr)
    return partial is not None and partial.family == "F" and partial.total_order > 0


def _capped(factor: Expr, fixed: Collection[Symbol]) -> Expr:
    """Cap a factor that grows with the stock, so that its product with a zero tail is zero."""
    if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0:
        return _capped(factor.base, fixed) ** factor.exp
    if (partial := PARTIALS.get(factor)) is not None:
        may_grow = partial.family in ("B", "E")
    else:
        may_grow = factor.is_Symbol and factor not in fixed
    return at_most(at_least(factor, -_FACTOR_CAP), _FACTOR_CAP) if may_grow else factor
