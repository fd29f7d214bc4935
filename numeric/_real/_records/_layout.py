"""A network as plain, checked data. `RealSystem` is the layout with one group of retailers."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, gcd, log, log1p

import numpy as np

from ...._messages import InputError, Message, Refusal
from ..._inputs import Floats
from ._lead_time import CUT, LeadTime
from ._messages import Fault, Remark

LARGEST_ORDER = 1e9  # the limit on an order's size, and on the variance of demand over its mean
_ROUNDING = 1e-9  # a variance this near the mean, in proportion, is that of Poisson demand


@dataclass(frozen=True)
class Customers:
    """A Poisson stream of customers who demand `lam` units in a unit of time.

    Each takes one of `sizes`, with its probability. If `lumpiness` exceeds 1 they take z units
    with probability proportional to θᶻ/z, where θ = 1 − 1/lumpiness. That is the logarithmic law
    under which the variance of demand is `lumpiness` times its mean.
    """

    lam: float
    sizes: tuple[tuple[int, float], ...] = ((1, 1.0),)
    lumpiness: float = 1.0

    @classmethod
    def with_deviation(cls, lam: float, sd: float) -> tuple["Customers", Message | None]:
        """The customers whose demand has this standard deviation, with a note if none can."""
        lumpiness = sd**2 / lam
        if lumpiness > LARGEST_ORDER:
            raise Refusal(Fault.TOO_LUMPY(limit=LARGEST_ORDER, value=lumpiness))
        if lumpiness > 1 + _ROUNDING:
            return cls(lam, lumpiness=lumpiness), None
        if lumpiness < 1 - _ROUNDING:
            return cls(lam), Remark.STEADIER_THAN_POISSON(sd=sd, root=lam**0.5)
        return cls(lam), None

    @cached_property
    def largest_order(self) -> int:
        """The largest order, or one beyond which orders hold a negligible share of all units."""
        if self.lumpiness > 1:
            return ceil(-CUT / log1p(-1 / self.lumpiness))
        return self.sizes[-1][0]

    @cached_property
    def arrival_rate(self) -> float:
        """Customers in a unit of time."""
        if self.lumpiness > 1:
            return self.lam * log(self.lumpiness) / (self.lumpiness - 1)
        return self.lam / sum(size * chance for size, chance in self.sizes)

    @cached_property
    def variance(self) -> float:
        """The variance of the demand in a unit of time."""
        if self.lumpiness > 1:
            return self.lam * self.lumpiness
        return self.arrival_rate * sum(size**2 * chance for size, chance in self.sizes)

    @cached_property
    def fourth_cumulant(self) -> float:
        if (ratio := self.lumpiness) > 1:
            return self.lam * ratio * (6 * ratio * (ratio - 1) + 1)
        return self.arrival_rate * sum(float(size) ** 4 * chance for size, chance in self.sizes)

    @cached_property
    def bernstein_scale(self) -> float:
        """Bernstein's c: the k-th cumulant is at most k! cᵏ⁻² times half the variance."""
        return self.lumpiness if self.lumpiness > 1 else self.largest_order / 3

    @cached_property
    def pack(self) -> int:
        """What every order is a multiple of."""
        return gcd(*(size for size, _ in self.sizes))

    @cached_property
    def size_rates(self) -> Floats:
        """How often customers come for 1, 2, … `largest_order` units."""
        if self.lumpiness > 1:
            sizes = np.arange(1, self.largest_order + 1)
            powers = np.exp((sizes - 1) * log1p(-1 / self.lumpiness))
            return np.asarray(self.lam / self.lumpiness * powers / sizes)
        sizes, chances = np.transpose(self.sizes)
        return np.asarray(self.arrival_rate * np.bincount(sizes.astype(np.int64) - 1, chances))

    @cached_property
    def units_before(self) -> Floats:
        """The share of all units that have 0, 1, … others before them in their order."""
        return np.asarray(np.cumsum(self.size_rates[::-1])[::-1] / self.lam)


@dataclass(frozen=True)
class Group:
    """`count` identical retailers, which share one reorder point.

    With a `review` period, a retailer can order only that often. A group that `is_direct` is the
    warehouse's own customers: its stock is a reserve for them, with L_R = 0 and Q_R = 1, and they
    also take the warehouse's free stock at once.
    """

    customers: Customers
    L_R: float
    Q_R: int
    count: int = 1
    L_R_sd: float = 0.0
    review: float = 0.0
    is_direct: bool = False

    @cached_property
    def transit_time(self) -> LeadTime:
        return LeadTime(self.L_R, self.L_R_sd)

    @cached_property
    def fixed_time(self) -> float:
        """The part of the time from shipping to the shelf that never varies."""
        return 0.0 if self.transit_time.varies else self.L_R

    @cached_property
    def variable_time(self) -> float:
        """The longest that the rest of that time can be, with the wait for a review."""
        return self.transit_time.longest - self.fixed_time + self.review

    @property
    def pack(self) -> int:
        """The position starts at r_R + Q_R, so its height above r_R stays a multiple of this."""
        return gcd(self.customers.pack, self.Q_R)


@dataclass(frozen=True)
class Layout:
    """Groups of retailers under one warehouse.

    With `partial`, units leave the warehouse as they come, and otherwise in whole batches.
    """

    groups: tuple[Group, ...]
    L_w: float
    Q_w: int
    partial: bool = False
    L_w_sd: float = 0.0

    def __post_init__(self) -> None:
        self.supply_time.check("L_w")
        for group in self.groups:
            group.transit_time.check("L_R")
            if group.review and not self.is_single_location:
                raise Refusal(Fault.REVIEW_IN_A_NETWORK())

    def check_r_w(self, r_w: int) -> None:
        """Refuse a reorder point that this layout's warehouse cannot have."""
        step = self.step
        if rest := r_w % step:
            if all(group.Q_R == step for group in self.groups):
                unit = f"Q_R = {step}"
            else:
                unit = f"{step}, the greatest common divisor of Q_R and Q_w,"
            raise InputError(
                f"r_w must be a multiple of {unit} in the real system, "
                f"such as {r_w - rest} or {r_w - rest + step}, not {r_w}"
            )
        if self.groups[0].review and r_w < -step:
            raise Refusal(Fault.REVIEW_HELD_BACK(least=-step))

    @cached_property
    def supply_time(self) -> LeadTime:
        return LeadTime(self.L_w, self.L_w_sd)

    @property
    def is_single_location(self) -> bool:
        """Whether the warehouse can pass every order straight on, and hold nothing."""
        return self.N == 1 and self.L_w == 0 and self.step == self.Q_w

    @cached_property
    def kind_of(self) -> tuple[int, ...]:
        """The index in `kinds` of each group's kind."""
        indices: dict[tuple[object, ...], int] = {}
        keys = ((g.customers, g.transit_time, g.Q_R, g.review, g.is_direct) for g in self.groups)
        return tuple(indices.setdefault(key, len(indices)) for key in keys)

    @cached_property
    def kinds(self) -> tuple[Group, ...]:
        """The groups, with those merged that can differ only in their reorder points."""
        kinds: dict[int, Group] = {}
        for index, group in zip(self.kind_of, self.groups, strict=True):
            seen = kinds.get(index)
            kinds[index] = replace(seen, count=seen.count + group.count) if seen else group
        return tuple(kinds.values())

    @cached_property
    def N(self) -> int:
        return sum(group.count for group in self.groups)

    @cached_property
    def lam(self) -> float:
        """Units demanded in a unit of time, at all retailers."""
        return sum(group.count * group.customers.lam for group in self.groups)

    @cached_property
    def arrival_rate(self) -> float:
        """Customers in a unit of time, at all retailers."""
        return sum(group.count * group.customers.arrival_rate for group in self.groups)

    @cached_property
    def shares(self) -> tuple[float, ...]:
        """Each group's share of the demand."""
        return tuple(group.count * group.customers.lam / self.lam for group in self.groups)

    @cached_property
    def lot(self) -> int:
        """What every retailer's batch is a multiple of."""
        return gcd(*(group.Q_R for group in self.groups))

    @cached_property
    def step(self) -> int:
        """What the warehouse's stock and reorder point are multiples of."""
        return gcd(self.lot, self.Q_w)
