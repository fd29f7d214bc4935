"""Evaluate SymPy expressions as they are written, in the arithmetic of `_bounded`."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cmp_to_key, reduce
from typing import Any

import sympy
from mpmath import libmp as mp
from sympy import Expr, Symbol

from ...symbolic._model import NORMAL, Phi
from . import _error_bounds as bounded
from ._error_bounds import EXACT, Undefined, Unsettled, Value, size

_RELATIONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_Node = Callable[["Point"], Value]


class Point:
    """Exact inputs, a precision, and the values found so far."""

    def __init__(self, inputs: Mapping[str, Fraction], bits: int, tail_bits: int) -> None:
        self.inputs, self.bits, self.tail_bits = inputs, bits, tail_bits
        self.known: dict[int, Value] = {}


class Evaluator:
    """Turns expressions over `names` into functions of a `Point`, sharing what they share."""

    def __init__(self, names: Mapping[Symbol, Expr]) -> None:
        self.names = names
        self._nodes: dict[Expr, _Node] = {}

    def node(self, expr: Expr) -> _Node:
        if expr not in self._nodes:
            compute = self._build(expr)
            key = len(self._nodes)

            def once(point: Point) -> Value:
                value = point.known.get(key)
                if value is None:
                    value = point.known[key] = compute(point)
                return value

            self._nodes[expr] = once
        return self._nodes[expr]

    def _build(self, expr: Expr) -> _Node:
        if expr in self.names:
            return self.node(self.names[expr])
        if expr.is_Symbol:
            return lambda point: bounded.number(point.inputs[expr.name], point.bits)
        if expr.is_Rational:
            exact = Fraction(expr.p, expr.q)
            return lambda point: bounded.number(exact, point.bits)
        if expr in (sympy.pi, sympy.E):
            constant = mp.mpf_pi if expr == sympy.pi else mp.mpf_e
            return lambda point: (constant(point.bits), 3 - point.bits)
        if isinstance(expr, sympy.Piecewise):
            return self._branches(expr)
        if isinstance(expr, sympy.Min | sympy.Max):
            pick = max if isinstance(expr, sympy.Max) else min
            parts = [self.node(arg) for arg in expr.args]
            order = cmp_to_key(mp.mpf_cmp)
            return lambda point: (
                pick((part(point)[0] for part in parts), key=order),
                max(part(point)[1] for part in parts),
            )
        if isinstance(expr, Phi):  # built by hand, or SymPy would rewrite erfc(−x) first
            scaled, half = self.node(expr.args[0] / sympy.sqrt(2)), (mp.fhalf, EXACT)
            return lambda point: bounded.multiply(
                bounded.erfc(scaled(point), point.bits, point.tail_bits), half, point.bits
            )
        if isinstance(expr, NORMAL):
            return self.node(expr.definition(expr.args[0]))
        if expr.is_Pow and not expr.exp.is_Rational:
            return self.node(sympy.exp(expr.exp * sympy.log(expr.base), evaluate=False))
        first, *rest = map(self.node, expr.args[:1] if expr.is_Pow else expr.args)
        if expr.is_Pow:
            power = Fraction(expr.exp.p, expr.exp.q)
            return lambda point: bounded.power(first(point), power, point.bits)
        if not rest:
            function = bounded.FUNCTIONS[expr.func]
            return lambda point: function(first(point), point.bits)
        combine = bounded.add if expr.is_Add else bounded.multiply

        def fold(point: Point) -> Value:
            value = first(point)
            for part in rest:
                value = combine(value, part(point), point.bits)
            return value

        return fold

    def _branches(self, expr: Expr) -> _Node:
        pieces = [(self.node(value), self._condition(when)) for value, when in expr.args]

        def choose(point: Point) -> Value:
            for value, holds in pieces:
                if holds(point):
                    return value(point)
            raise Undefined

        return choose

    def _condition(self, condition: Any) -> Callable[[Point], bool]:
        if condition is sympy.true:
            return lambda point: True
        if isinstance(condition, sympy.And | sympy.Or):
            parts = [self._condition(arg) for arg in condition.args]
            join = all if isinstance(condition, sympy.And) else any
            return lambda point: join(part(point) for part in parts)
        gap, compare = condition.lhs - condition.rhs, _RELATIONS[condition.rel_op]
        rounded = self.node(gap)

        def holds(point: Point) -> bool:
            x, error = rounded(point)
            if size(x) > error + 1:
                return bool(compare(mp.mpf_sign(x), 0))
            return bool(compare(self._exactly(gap, point), 0))

        return holds

    def _exactly(self, expr: Expr, point: Point) -> Fraction:
        """A polynomial in the inputs, in rational arithmetic: it decides a point on a join."""
        if expr in self.names:
            return self._exactly(self.names[expr], point)
        if expr.is_Symbol or expr.is_Rational:
            return point.inputs[expr.name] if expr.is_Symbol else Fraction(expr.p, expr.q)
        if not (expr.is_Add or expr.is_Mul):
            raise Unsettled
        terms = (self._exactly(arg, point) for arg in expr.args)
        return reduce(operator.add if expr.is_Add else operator.mul, terms)
