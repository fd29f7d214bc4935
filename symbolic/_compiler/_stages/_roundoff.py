"""What rounding drops from a reorder point, so that code can tell which side of a join it is on.

A second derivative jumps there, so the last bit of S + λL decides its value. Sums are Knuth's and
products Dekker's; both are exact without fused multiply-add, which exported code may lack.
"""

from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from ..._language import op
from .._code import Step, select

_SPLITTER = 2**27 + 1  # it cuts a double into two halves, whose products are exact
_OVERFLOWED = 1e300  # an error this large, or NaN, means that an operand was too large


class _ExactArithmetic:
    """Writes each operation as a step of its own, so that nothing rearranges it."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self.steps: list[Step] = []

    def named(self, value: Expr) -> Symbol:
        name = Symbol(f"{self._prefix}{len(self.steps)}", real=True)
        self.steps.append(Step((name,), value))
        return name

    def error_of_sum(self, x: Expr, y: Expr) -> Symbol:
        """The exact x + y, minus the rounded one."""
        total = self.named(x + y)
        from_y = self.named(total - x)
        from_x = self.named(total - from_y)
        return self.named(self.named(x - from_x) + self.named(y - from_y))

    def error_of_product(self, x: Expr, y: Expr, rounded: Expr) -> Expr:
        """The exact x·y, minus the rounded one."""
        (a, b), (c, d) = self._halves(x), self._halves(y)
        error = -rounded
        for term in (a * c, a * d, b * c, b * d):
            error = self.named(term + error)
        return error

    def _halves(self, x: Expr) -> tuple[Symbol, Symbol]:
        scaled = self.named(_SPLITTER * x)
        high = self.named(scaled - self.named(scaled - x))
        return high, self.named(x - high)


def roundoff_steps(
    target: Symbol, stock: Symbol, origin: Symbol, factors: Sequence[Symbol]
) -> list[Step]:
    """Set `target` to the exact stock + ∏ factors, minus the rounded stock + origin.

    `origin` is that product as a double. Where the reorder point is infinite, the target is 0.
    """
    exact = _ExactArithmetic(target.name)
    product, error = factors[0], sympy.S.Zero
    for factor in factors[1:]:
        rounded = exact.named(product * factor)
        error = error * factor + exact.error_of_product(product, factor, rounded)
        product = rounded
    error_of_origin = exact.named(exact.named(product - origin) + exact.named(error))
    total = exact.named(exact.error_of_sum(stock, origin) + error_of_origin)
    return [*exact.steps, Step((target,), select(op.Abs(total) < _OVERFLOWED, total, sympy.S.Zero))]
