"""What rounding drops from a reorder point, so that code can tell which side of a join it is on.

A second derivative jumps there, so the last bit of S + λL decides its value. Sums are Knuth's and
products Dekker's; both are exact without fused multiply-add, which exported code may lack.
"""

from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from .._language import op
from ._code import Step, select

_SPLITTER = 2**27 + 1


class _Steps(list[Step]):
    def __init__(self, target: Symbol) -> None:
        self.prefix = target.name

    def named(self, value: Expr) -> Symbol:
        """A step of its own, which nothing rearranges."""
        self.append(Step((Symbol(f"{self.prefix}{len(self)}", real=True),), value))
        return self[-1].targets[0]

    def halves(self, x: Expr) -> tuple[Symbol, Symbol]:
        scaled = self.named(_SPLITTER * x)
        high = self.named(scaled - self.named(scaled - x))
        return high, self.named(x - high)

    def lost_from_product(self, x: Expr, y: Expr, rounded: Expr) -> Expr:
        (a, b), (c, d) = self.halves(x), self.halves(y)
        lost = -rounded
        for term in (a * c, a * d, b * c, b * d):
            lost = self.named(term + lost)
        return lost


def dropped(target: Symbol, stock: Symbol, origin: Symbol, factors: Sequence[Symbol]) -> list[Step]:
    """Steps for stock + ∏ factors, less the double stock + origin. It is 0 if that is infinite."""
    steps = _Steps(target)
    product, lost = factors[0], sympy.S.Zero
    for factor in factors[1:]:
        rounded = steps.named(product * factor)
        product, lost = rounded, lost * factor + steps.lost_from_product(product, factor, rounded)
    lost = steps.named(steps.named(product - origin) + steps.named(lost))
    total = steps.named(stock + origin)
    part = steps.named(total - stock)
    from_sum = steps.named(stock - steps.named(total - part)) + steps.named(origin - part)
    lost = steps.named(steps.named(from_sum) + lost)
    return [*steps, Step((target,), select(op.Abs(lost) < 1e300, lost, sympy.S.Zero))]
