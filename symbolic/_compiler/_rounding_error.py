"""A running bound on rounding error (Higham, 2002, section 3.3), added to straight-line code.

Each operation becomes a step of its own, beside a bound on how far its result is from the exact
one, in units of u = 2⁻⁵³. A bound that is infinite or NaN means that nothing is known.
"""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from .._language import op
from ._code import Group, IsNan, Step, as_fraction, at_least, at_most, defined, select
from ._losses import Losses, ScaledLosses

U = sympy.Rational(1, 2**53)  # the unit roundoff
_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_UNDERFLOW = sympy.Rational(1, 2**1021)  # the least double, in units of u
_LIBM_ERROR = 8  # roundings allowed to a C library's function: four units in the last place
_LOSS_ERROR = 32  # and to our loss functions, besides the rounding of the Gaussian's exponent
_SAFETY = 2  # for the rounding of the bounds themselves, and the remainders of our series


class _Bounded(NamedTuple):
    """A computed value, and a bound on its absolute error in units of u."""

    value: Expr
    error: Expr


def with_error_bounds(
    groups: Mapping[str, Group],
    results: Sequence[Symbol],
    tolerance: float,
    rounded: Iterable[Symbol],
) -> dict[str, Group]:
    """The same code, but a result is +∞ unless its relative error is surely within tolerance.

    The inputs are exact, but for those that may be `rounded`.
    """
    analysis = _ErrorAnalysis({x: op.Abs(x) + _UNDERFLOW for x in rounded})
    unchecked = {result: Symbol(f"unchecked_{result}", real=True) for result in results}
    bounded = {name: analysis.group(group, unchecked) for name, group in groups.items()}
    *_, last = bounded.values()
    for result, value in unchecked.items():
        last.steps.append(Step((result,), _if_accurate(value, analysis.errors[value], tolerance)))
    return bounded


def _if_accurate(value: Expr, error: Expr, tolerance: float) -> Expr:
    """The value if its error is within a relative tolerance, and else +∞."""
    # A subnormal result is too coarse for a relative error, and must be the nearest double.
    allowed = (op.Abs(value) - sys.float_info.min) * sympy.Rational(tolerance / _SAFETY) / U
    is_close = sympy.Or(*(sympy.Le(error, x, evaluate=False) for x in (allowed, _ZERO)))
    return select(is_close, value, sympy.oo)


class _ErrorAnalysis:
    """Rewrites one group after another. `errors` has the bound for each symbol so far."""

    def __init__(self, errors: dict[Symbol, Expr]) -> None:
        self.errors = errors
        self._count = 0
        self._steps: list[Step] = []
        self._known: dict[Expr, _Bounded] = {}

    def group(self, group: Group, renamed: Mapping[Symbol, Symbol]) -> Group:
        """A group with the steps that bound its errors, and with some targets `renamed`."""
        # A group may be skipped, so it shares no temporary with another.
        self._steps, self._known = [], {}
        for step in group.steps:
            self._step(Step(tuple(renamed.get(x, x) for x in step.targets), step.value))
        for target in (x for step in group.steps for x in step.targets if x not in renamed):
            if (error := self.errors[target]) != 0:  # later groups read it by a name of its own
                self.errors[target] = Symbol(f"error_{target}", real=True)
                self._steps.append(Step((self.errors[target],), error))
        of_errors = {self.errors[x]: self.errors[old] for x, old in group.fallbacks.items()}
        return replace(group, steps=self._steps, fallbacks=group.fallbacks | of_errors)

    def _named(self, value: Expr) -> Expr:
        if value.is_Atom:
            return value
        self._count += 1
        name = Symbol(f"e{self._count}", real=True)
        self._steps.append(Step((name,), value))
        return name

    def _result(self, value: Expr, error: Callable[[Expr], Expr]) -> _Bounded:
        """Name a value, and bound its error by a function of its size."""
        name = self._named(value)
        return _Bounded(name, self._named(error(_size(name))))

    def _lower_bound(self, size: Expr, error: Expr) -> Expr:
        """The least that a size can truly be. Dividing by it leaves no bound if that is 0."""
        return size if error == 0 else self._named(at_least(size - U * error, 0))

    def _underflow(self, size: Expr) -> Expr:
        """What a result can lose by underflow. An operand of this size that is 0 loses nothing."""
        return self._named(select(sympy.Gt(size, 0, evaluate=False), _UNDERFLOW, _ZERO))

    def _step(self, step: Step) -> None:
        if step.value.func in (Losses, ScaledLosses):
            self._losses(step)
        else:
            (target,), found = step.targets, self._bounded(step.value)
            self._steps.append(Step(step.targets, found.value))
            self.errors[target] = found.error

    def _bounded(self, expr: Expr) -> _Bounded:
        if expr not in self._known:
            self._known[expr] = self._operation(expr)
        return self._known[expr]

    def _operation(self, expr: Expr) -> _Bounded:
        if expr.is_Symbol:
            return _Bounded(expr, self.errors.get(expr, _ZERO))
        if expr.is_Atom:
            return _constant(expr)
        if isinstance(expr, select):
            return self._choice(expr)
        if expr.is_Add:
            return reduce(self._sum, map(self._bounded, expr.as_ordered_terms()))
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return self._fraction(expr)
        if expr.is_Pow or expr.func is op.power:
            return self._power(*expr.args)
        return self._function(expr, self._bounded(*expr.args))

    def _sum(self, x: _Bounded, y: _Bounded) -> _Bounded:
        total = sympy.Add(x.value, y.value, evaluate=False)
        return self._result(total, lambda size: x.error + y.error + size)

    def _fraction(self, product: Expr) -> _Bounded:
        """Divide and multiply in turns, as plain code does, to keep a ratio of tails in range."""
        is_negative, (first, *above), below = as_fraction(product)
        found = self._bounded(first)
        for divisor, factor in zip_longest(below, above):
            if divisor is not None:
                found = self._quotient(found, self._bounded(divisor))
            if factor is not None:
                found = self._product(found, self._bounded(factor))
        return _Bounded(self._named(-found.value), found.error) if is_negative else found

    def _product(self, x: _Bounded, y: _Bounded) -> _Bounded:
        a, b = _size(x.value), _size(y.value)
        carried = a * y.error + (b + U * y.error) * x.error
        # An exact 0 stays exact, and any other factor may be part of a product that underflows.
        sizes = [
            self._named(size + z.error) for size, z in ((a, x), (b, y)) if not z.value.is_Number
        ]
        lost = self._underflow(reduce(at_most, sizes)) if sizes else _UNDERFLOW
        return self._result(x.value * y.value, lambda size: carried + size + lost)

    def _quotient(self, x: _Bounded, y: _Bounded) -> _Bounded:
        """It counts two roundings, since a parameter's reciprocal is found once and multiplied."""
        least = self._lower_bound(_size(y.value), y.error)
        lost = self._underflow(_size(x.value) + x.error)
        return self._result(
            x.value / y.value,
            lambda size: (x.error + (size + U * lost) * y.error) / least + 2 * size + lost,
        )

    def _error_of_exp(self, change: Expr) -> Expr:
        """exp(d) − 1 < d/(1 − d): the relative error that an error in an exponent makes."""
        change = self._named(change)
        return change / self._lower_bound(_ONE, change)

    def _power(self, base: Expr, exponent: Expr) -> _Bounded:
        if exponent == -sympy.S.Half:
            return self._quotient(_Bounded(_ONE, _ZERO), self._power(base, -exponent))
        x, k = self._bounded(base), self._bounded(exponent)
        size = _size(x.value)
        is_zero = sympy.Le(size + x.error, 0, evaluate=False)
        if exponent == sympy.S.Half:  # |√a − √b| ≤ |a − b|/√a
            return self._result(
                op.power(x.value, exponent),
                lambda root: select(is_zero, _ZERO, x.error / root + root),
            )
        of_log = self._named(x.error / self._lower_bound(size, x.error))
        change = _size(k.value) * of_log + k.error * (op.Abs(op.log(size)) + U * of_log)
        relative = self._named(self._error_of_exp(change) + _LIBM_ERROR)
        return self._result(
            op.power(x.value, k.value),
            lambda power: select(is_zero, _ZERO, (power + U * _UNDERFLOW) * relative + _UNDERFLOW),
        )

    def _function(self, call: Expr, x: _Bounded) -> _Bounded:
        # The name covers both SymPy's own function, which the stages use, and the language's.
        name, value = call.func.__name__, call.func(x.value)
        if name == "Abs":
            return _Bounded(self._named(value), x.error)
        if name == "exp":
            relative = self._error_of_exp(x.error) + _LIBM_ERROR
            return self._result(
                value, lambda size: size * relative + _UNDERFLOW * (2 + U * relative)
            )
        if name == "expm1":
            value = self._named(value)
            carried = (op.Abs(value + 1) + _LIBM_ERROR * U) * self._error_of_exp(x.error)
        elif name == "log":
            carried = x.error / self._lower_bound(x.value, x.error)
        elif name == "log1p":
            carried = x.error / self._lower_bound(x.value + 1, x.error)
        else:  # sin, cos, tanh and erf, whose slopes are under 2
            carried = 2 * x.error
        lost = self._underflow(_size(x.value)) if name != "log" else _ZERO
        return self._result(value, lambda size: carried + _LIBM_ERROR * size + lost)

    def _losses(self, step: Step) -> None:
        """For x ≥ 0, each falls at a relative rate under x + 3, of which x is the Gaussian's."""
        args = list(map(self._bounded, step.value.args))
        self._steps.append(Step(step.targets, step.value.func(*(arg.value for arg in args))))
        if step.value.func == ScaledLosses:
            x, square = args
            change = 3 * x.error + square.error / 2 + square.value
        else:
            (x,) = args
            change = (x.value + U * x.error + 3) * x.error + x.value**2
        relative = self._named(self._error_of_exp(change) + _LOSS_ERROR)
        lost = self._named(_UNDERFLOW * (_LOSS_ERROR + U * relative))
        for target in step.targets:
            self.errors[target] = self._named(target * relative + lost)

    def _test(self, test: Expr) -> tuple[Expr, Expr]:
        """A condition on computed values, and that rounding cannot have changed its outcome."""
        if test.func == IsNan:  # of an input
            return IsNan(self._bounded(*test.args).value), sympy.true
        left, right = self._bounded(test.lhs), self._bounded(test.rhs)
        doubt = _SAFETY * U * (left.error + right.error)
        apart = op.Abs(sympy.Add(left.value, -right.value))
        is_sure = sympy.true if doubt == 0 else sympy.Ge(apart, doubt, evaluate=False)
        return test.func(left.value, right.value, evaluate=False), is_sure

    def _choice(self, choice: Expr) -> _Bounded:
        condition, *branches = choice.args
        test, is_sure = self._test(condition)
        yes, no = map(self._bounded, branches)
        if isinstance(choice, defined):  # its NaN is the right answer, if the test is of a number
            no = no._replace(error=_ZERO)
            is_sure = sympy.And(is_sure, sympy.Ge(op.Abs(test.lhs), 0, evaluate=False))
        # A clamp moves no more than its two sides do, whichever of them rounding has it take.
        is_clamp = condition.args == tuple(branches)
        unsure = yes.error + no.error if is_clamp else sympy.oo
        error = select(is_sure, select(test, yes.error, no.error), unsure)
        return _Bounded(self._named(select(test, yes.value, no.value)), self._named(error))


def _constant(number: Expr) -> _Bounded:
    """Even a whole number may stand for the nearest double to something else, unless it is 0."""
    if number == 0 or not number.is_finite:
        return _Bounded(number, _ZERO if number == 0 else sympy.oo)
    return _Bounded(number, sympy.Rational(max(abs(float(number)), float(_UNDERFLOW))))


def _size(x: Expr) -> Expr:
    return abs(x) if x.is_Number else op.Abs(x)
