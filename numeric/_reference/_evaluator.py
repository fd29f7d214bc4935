"""The reference's arithmetic at one exact point and one precision."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cmp_to_key
from typing import Any, ClassVar

from mpmath import libmp as mp

from ...symbolic._arithmetic import Arithmetic, Node
from . import _error_bounds as bounded
from ._error_bounds import Unsettled, Value, size


def _ordered(pick: Any) -> Any:
    return lambda *values, bits: (
        pick((x for x, _ in values), key=cmp_to_key(mp.mpf_cmp)),
        max(error for _, error in values),
    )


class _Rationals(Arithmetic[Fraction]):
    """Polynomials in the inputs, exactly: they decide a point on a join."""

    functions: ClassVar = {}

    def number(self, x: Fraction) -> Fraction:
        return x

    def _irrational(self, *_: Any, **__: Any) -> Any:
        raise Unsettled

    pi = power = apply = exceeds_zero = _irrational


class Point(Arithmetic[Value]):
    """A tail far below 1 is found to `tail_bits`, and all else to `bits`."""

    functions: ClassVar = bounded.FUNCTIONS | {
        "Min": _ordered(min),
        "Max": _ordered(max),
        "Phi": bounded.tail,
    }

    def __init__(self, inputs: Mapping[str, Fraction], bits: int, tail_bits: int) -> None:
        self.inputs, self.bits, self.tail_bits = inputs, bits, tail_bits
        super().__init__({name: self.number(x) for name, x in inputs.items()})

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
        value: Value = self.functions[name](*args, bits=self.bits)
        return value

    def exceeds_zero(self, margin: Node, strictly: bool) -> bool:
        x, error = margin(self)
        sign = mp.mpf_sign(x) if size(x) > error + 1 else margin(_Rationals(self.inputs))
        return bool(sign > 0 if strictly else sign >= 0)
