"""A running bound on rounding error (Higham, 2002, section 3.3), added to straight-line code.

Each operation becomes a step of its own, beside a bound on how far its result is from the exact
one, in units of u = 2⁻⁵³. A bound that is infinite or NaN means that nothing is known.
"""

import sys
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from .._language import op
from ._code import Group, IsNan, Step, at_least, at_most, defined, factors, select
from ._losses import Losses, ScaledLosses

U = sympy.Rational(1, 2**53)
_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_UNDERFLOW = sympy.Rational(1, 2**1021)  # the least double, in units of u
_LIBRARY = 8  # roundings allowed to a C library's function: four units in the last place
_LOSSES = 32  # and to our loss functions, besides the rounding of the Gaussian's exponent
_SAFETY = 2  # for the rounding of the bounds themselves, and the remainders of our series


class Bounded(NamedTuple):
    value: Expr
    error: Expr


class _Analysis:
    """Writes steps into one group after another."""

    def __init__(self) -> None:
        self.errors: dict[Symbol, Expr] = {}
        self._count = 0
        self.begin([])

    def begin(self, steps: list[Step]) -> None:
        """A group may be skipped, so it shares no temporary with another."""
        self.steps, self._known = steps, dict[Expr, Bounded]()

    def named(self, value: Expr) -> Expr:
        if value.is_Atom:
            return value
        self._count += 1
        self.steps.append(Step((Symbol(f"e{self._count}", real=True),), value))
        return self.steps[-1].targets[0]

    def _result(self, value: Expr, error: Callable[[Expr], Expr]) -> Bounded:
        """`error` takes the result's size."""
        name = self.named(value)
        return Bounded(name, self.named(error(self._size(name))))

    def _size(self, x: Expr) -> Expr:
        return abs(x) if x.is_Number else op.Abs(x)

    def _least(self, size: Expr, error: Expr) -> Expr:
        """The least that a size can truly be. Dividing by it leaves no bound if that is 0."""
        return size if error == 0 else self.named(at_least(size - U * error, 0))

    def _underflow(self, size: Expr) -> Expr:
        """What a result can lose by underflow. An operand of this size that is 0 loses nothing."""
        return self.named(select(sympy.Gt(size, 0, evaluate=False), _UNDERFLOW, _ZERO))

    def step(self, step: Step) -> None:
        if step.value.func in (Losses, ScaledLosses):
            self._losses(step)
        else:
            (target,), found = step.targets, self.of(step.value)
            self.steps.append(Step(step.targets, found.value))
            self.errors[target] = found.error

    def of(self, e: Expr) -> Bounded:
        if e not in self._known:
            self._known[e] = self._of(e)
        return self._known[e]

    def _of(self, e: Expr) -> Bounded:
        if e.is_Symbol:
            return Bounded(e, self.errors.get(e, _ZERO))
        if e.is_Atom:
            return _constant(e)
        if isinstance(e, select):
            return self._choice(e)
        if e.is_Add:
            return reduce(self._sum, map(self.of, e.as_ordered_terms()))
        if e.is_Mul or (e.is_Pow and e.exp.is_Integer):
            return self._in_turns(e)
        if e.is_Pow or e.func is op.power:
            return self._power(*e.args)
        return self._function(e, self.of(*e.args))

    def _sum(self, x: Bounded, y: Bounded) -> Bounded:
        total = sympy.Add(x.value, y.value, evaluate=False)
        return self._result(total, lambda size: x.error + y.error + size)

    def _in_turns(self, product: Expr) -> Bounded:
        """In the order of the plain code, which keeps a ratio of tails in range."""
        negative, above, below = factors(product)
        found = self.of(above[0])
        for divisor, factor in zip_longest(below, above[1:]):
            found = found if divisor is None else self._quotient(found, self.of(divisor))
            found = found if factor is None else self._product(found, self.of(factor))
        return Bounded(self.named(-found.value), found.error) if negative else found

    def _product(self, x: Bounded, y: Bounded) -> Bounded:
        a, b = self._size(x.value), self._size(y.value)
        carried = a * y.error + (b + U * y.error) * x.error
        # An exact 0 stays exact, and any other factor may be part of a product that underflows.
        sizes = [
            self.named(size + z.error) for size, z in ((a, x), (b, y)) if not z.value.is_Number
        ]
        lost = self._underflow(reduce(at_most, sizes)) if sizes else _UNDERFLOW
        return self._result(x.value * y.value, lambda size: carried + size + lost)

    def _quotient(self, x: Bounded, y: Bounded) -> Bounded:
        """It counts two roundings, since a parameter's reciprocal is found once and multiplied."""
        least = self._least(self._size(y.value), y.error)
        lost = self._underflow(self._size(x.value) + x.error)
        return self._result(
            x.value / y.value,
            lambda size: (x.error + (size + U * lost) * y.error) / least + 2 * size + lost,
        )

    def _growth(self, change: Expr) -> Expr:
        """exp(d) − 1 < d/(1 − d): the relative error that an error in an exponent makes."""
        change = self.named(change)
        return change / self._least(_ONE, change)

    def _power(self, base: Expr, exponent: Expr) -> Bounded:
        if exponent == -sympy.S.Half:
            return self._quotient(Bounded(_ONE, _ZERO), self._power(base, -exponent))
        x, k = self.of(base), self.of(exponent)
        size = self._size(x.value)
        is_zero = sympy.Le(size + x.error, 0, evaluate=False)
        if exponent == sympy.S.Half:  # |√a − √b| ≤ |a − b|/√a
            return self._result(
                op.power(x.value, exponent),
                lambda root: select(is_zero, _ZERO, x.error / root + root),
            )
        of_log = self.named(x.error / self._least(size, x.error))
        change = self._size(k.value) * of_log + k.error * (op.Abs(op.log(size)) + U * of_log)
        relative = self.named(self._growth(change) + _LIBRARY)
        return self._result(
            op.power(x.value, k.value),
            lambda power: select(is_zero, _ZERO, (power + U * _UNDERFLOW) * relative + _UNDERFLOW),
        )

    def _function(self, call: Expr, x: Bounded) -> Bounded:
        name, value = call.func.__name__, call.func(x.value)
        if name == "Abs":
            return Bounded(self.named(value), x.error)
        if name == "exp":
            relative = self._growth(x.error) + _LIBRARY
            return self._result(
                value, lambda size: size * relative + _UNDERFLOW * (2 + U * relative)
            )
        if name == "expm1":
            value = self.named(value)
            carried = (op.Abs(value + 1) + _LIBRARY * U) * self._growth(x.error)
        elif name in ("log", "log1p"):
            carried = x.error / self._least(x.value + int(name == "log1p"), x.error)
        else:  # sin, cos, tanh and erf, whose slopes are under 2
            carried = 2 * x.error
        lost = self._underflow(self._size(x.value)) if name != "log" else _ZERO
        return self._result(value, lambda size: carried + _LIBRARY * size + lost)

    def _losses(self, step: Step) -> None:
        """For x ≥ 0, each falls at a relative rate under x + 3, of which x is the Gaussian's."""
        x, *exponent = map(self.of, step.value.args)
        self.steps.append(
            Step(step.targets, step.value.func(x.value, *(y.value for y in exponent)))
        )
        if exponent:
            ((square, error),) = exponent
            change = 3 * x.error + error / 2 + square
        else:
            change = (x.value + U * x.error + 3) * x.error + x.value**2
        relative = self.named(self._growth(change) + _LOSSES)
        lost = self.named(_UNDERFLOW * (_LOSSES + U * relative))
        for target in step.targets:
            self.errors[target] = self.named(target * relative + lost)

    def _test(self, test: Expr) -> tuple[Expr, Expr]:
        """A condition on computed values, and that rounding cannot have changed its outcome."""
        if test.func == IsNan:  # of an input
            return IsNan(self.of(*test.args).value), sympy.true
        left, right = self.of(test.lhs), self.of(test.rhs)
        reach = _SAFETY * U * (left.error + right.error)
        apart = op.Abs(sympy.Add(left.value, -right.value))
        is_sure = sympy.true if reach == 0 else sympy.Ge(apart, reach, evaluate=False)
        return test.func(left.value, right.value, evaluate=False), is_sure

    def _choice(self, choice: Expr) -> Bounded:
        (test, is_sure), yes, no = self._test(choice.args[0]), *map(self.of, choice.args[1:])
        if isinstance(choice, defined):  # its NaN is the right answer, if the test is of a number
            no = no._replace(error=_ZERO)
            is_sure = sympy.And(is_sure, sympy.Ge(op.Abs(test.lhs), 0, evaluate=False))
        # A clamp moves no more than its two sides do, whichever of them rounding has it take.
        is_clamp = choice.args[0].args == choice.args[1:]
        unsure = yes.error + no.error if is_clamp else sympy.oo
        error = select(is_sure, select(test, yes.error, no.error), unsure)
        return Bounded(self.named(select(test, yes.value, no.value)), self.named(error))


def _constant(number: Expr) -> Bounded:
    """Even a whole number may stand for the nearest double to something else, unless it is 0."""
    if number == 0 or not number.is_finite:
        return Bounded(number, _ZERO if number == 0 else sympy.oo)
    return Bounded(number, sympy.Rational(max(abs(float(number)), float(_UNDERFLOW))))


def within(
    groups: dict[str, Group], results: list[Symbol], tolerance: float, rounded: Iterable[Symbol]
) -> dict[str, Group]:
    """The same code, but a result is +∞ unless its relative error is surely within tolerance.

    The inputs are exact, but for those that may be `rounded`.
    """
    analysis, bounded = _Analysis(), {}
    analysis.errors |= {x: op.Abs(x) + _UNDERFLOW for x in rounded}
    unchecked = {result: Symbol(f"unchecked_{result}", real=True) for result in results}
    for name, group in groups.items():
        bounded[name] = new = Group([], group.guard, dict(group.revises))
        analysis.begin(new.steps)
        for step in group.steps:
            analysis.step(Step(tuple(unchecked.get(x, x) for x in step.targets), step.value))
        for target in (x for step in group.steps for x in step.targets if x not in unchecked):
            if (error := analysis.errors[target]) != 0:
                analysis.errors[target] = Symbol(f"error_{target}", real=True)
                new.steps.append(Step((analysis.errors[target],), error))
        new.revises |= {
            analysis.errors[x]: analysis.errors[old] for x, old in group.revises.items()
        }
    for result, value in unchecked.items():
        error, size = analysis.errors[value], op.Abs(value)
        # A subnormal result is too coarse for a relative error, and must be the nearest double.
        allowed = (size - sys.float_info.min) * sympy.Rational(tolerance / _SAFETY) / U
        is_close = sympy.Or(*(sympy.Le(error, x, evaluate=False) for x in (allowed, _ZERO)))
        analysis.steps.append(Step((result,), select(is_close, value, sympy.oo)))
    return bounded
