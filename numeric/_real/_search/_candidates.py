"""The policies that a search chooses among, and what both searches rely on.

Each search is a branch and bound over r_w. Raising any reorder point makes no unit arrive later
relative to the demand that it serves. So fill rates rise, and the retailers' backorders fall, with
r_w and with each r_R. Nothing else is assumed.

A policy's `cost` is r_w + Σ r_R: its safety stock plus the mean demand in all lead times. Units
are conserved, so the stock on hand at all sites is the cost, plus the retailers' backorders, plus
a constant. That stock need not rise with r_w: one more unit can complete a batch that was waiting.
"""

from operator import mul
from typing import NamedTuple, Protocol

from .._exact import ServiceCurve
from .._records import Layout

DECIMALS = 9  # the evaluator's accuracy: closer values are tied
TIE = 10.0**-DECIMALS

ReorderPoints = tuple[int, ...]  # an r_R for each group


class Optimum(NamedTuple):
    """The policy that a search chose."""

    r_w: int
    r_R: ReorderPoints
    excess: int = 0  # the most by which its cost can exceed the least among the candidates


class CurveSource(Protocol):
    """A layout's service curves, exact or simulated. R is r_w, counted in the layout's steps."""

    layout: Layout
    rebuilds_tables: bool  # if so, it is slow to come back to a group after working on others

    def curve(self, group: int, R: int) -> ServiceCurve: ...


class Candidates:
    """The policies whose r_w is in a range. Throughout a search, k is an index into that range."""

    def __init__(self, source: CurveSource, r_w: range) -> None:
        self.source, self.layout, self.r_w = source, source.layout, r_w
        self.counts = [group.count for group in self.layout.groups]
        self.last = len(r_w) - 1

    def curve(self, group: int, k: int) -> ServiceCurve:
        return self.source.curve(group, self.r_w[k] // self.layout.step)

    def curves(self, k: int) -> list[ServiceCurve]:
        return [self.curve(group, k) for group in range(len(self.counts))]

    def total(self, r_R: ReorderPoints) -> int:
        """Σ r_R, over all retailers."""
        total: int = sum(map(mul, self.counts, r_R))
        return total

    def cost(self, k: int, r_R: ReorderPoints) -> int:
        return self.r_w[k] + self.total(r_R)

    def last_affordable(self, total: int, cap: int) -> int:
        """The highest k that leaves this total for the retailers, within a cost of `cap`."""
        return (cap - total - self.r_w.start) // self.r_w.step

    def backorders(self, k: int, r_R: ReorderPoints) -> float:
        each = zip(self.counts, self.curves(k), r_R, strict=True)
        return sum(count * curve.backorders(r) for count, curve, r in each)
