"""The reference's arithmetic at one exact point and one precision."""

from collections.abc import Mapping
from fractions import Fraction
from typing import ClassVar

from mpmath import libmp as mp
from sympy import Expr

from ...symbolic._arithmetic import AtPoint, Node
from . import _error_bounds as bounded
from ._error_bounds import Unsettled, Value, magnitude


class MpmathAtPoint(AtPoint[Value]):
    """Values with error bounds. A tail far below 1 is found to `tail_bits`, all else to `bits`."""

    functions: ClassVar = bounded.FUNCTIONS

    def __init__(self, inputs: Mapping[str, Fraction], bits: int, tail_bits: int) -> None:
        self.bits, self.tail_bits = bits, tail_bits
        super().__init__(inputs)

    def number(self, x: Fraction) -> Value:
        return bounded.number(x, self.bits)

    def pi(self) -> Value:
        return mp.mpf_pi(self.bits), 3 - self.bits

    def add(self, x: Value, y: Value) -> Value:
        return bounded.add(x, y, self.bits)

    def multiply(self, x: Value, y: Value) -> Value:
        return bounded.multiply(x, y, self.bits)

    def power(self, x: Value, n: Fraction) -> Value:
        return bounded.power(x, n, self.bits)

    def apply(self, name: str, *args: Value) -> Value:
        if name == "Phi":
            return bounded.tail(args[0], self.bits, self.tail_bits)
        return bounded.FUNCTIONS[name](*args, self.bits)

    def compare(self, x: Value, strictly: bool) -> bool | None:
        """Whether x > 0, or None if its error leaves that open."""
        value, error = x
        return mp.mpf_sign(value) > 0 if magnitude(value) > error + 1 else None

    def either(self, choice: Expr, yes: Node, no: Node) -> Value:
        raise Unsettled
