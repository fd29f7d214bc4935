"""`Retailer` and `Network`: the checks on their input, and a network's operations."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from math import fsum, gcd, lcm
from typing import Any

import numpy as np

from ..._messages import InputError, Message, Progress, Refusal, brief, one_of
from .._inputs import SHIPMENTS, floats, goal, single
from . import _arguments as arguments
from ._promise import promise
from ._records import (
    Customers,
    Fault,
    Group,
    Layout,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    Remark,
)
from ._search import evaluate, optimize
from ._simulation import simulate

_LARGEST_ORDER = 1e9  # of a size, and of the variance over the mean
_ROUNDING = 1e-9  # by which probabilities may miss 1, and a variance the mean


def with_deviation(lam: float, sd: float) -> tuple[Customers, Message | None]:
    """The customers whose demand has this standard deviation, and a note if none can have it."""
    lumpiness = sd**2 / lam
    if lumpiness > _LARGEST_ORDER:
        raise Refusal(Fault.TOO_LUMPY(limit=_LARGEST_ORDER, value=lumpiness))
    if lumpiness > 1 + _ROUNDING:
        return Customers(lam, lumpiness=lumpiness), None
    note = Remark.STEADIER_THAN_POISSON(sd=sd, root=lam**0.5)
    return Customers(lam), note if lumpiness < 1 - _ROUNDING else None


def _sizes(sizes: object) -> dict[int, float]:
    if not hasattr(sizes, "items") or not (pairs := list(sizes.items())):
        raise InputError(
            "sizes must map each order size to its probability, such as {1: 0.8, 5: 0.2}, "
            f"not {brief(sizes)}"
        )
    found = {}
    for size, chance in pairs:
        units = arguments.whole("each size in sizes", size, 1, _LARGEST_ORDER)
        share = floats(f"the probability of size {units}", chance)
        if share.ndim or not 0 <= share <= 1:
            raise InputError(
                f"the probability of size {units} must be from 0 to 1, not {brief(chance)}"
            )
        found[units] = float(share)
    if abs((total := fsum(found.values())) - 1) > _ROUNDING:
        raise InputError(f"the probabilities in sizes must sum to 1, not {total:.12g}")
    return dict(sorted(found.items()))


@dataclass(frozen=True)
class Retailer:
    """A retailer with a mean demand of `lam` units, which orders `Q_R` and waits `L_R` for it.

    Customers come at random, and each takes one unit. Or they take a number from `sizes`, which
    maps each to its probability. Or they take one from the logarithmic law that gives demand the
    standard deviation `sd` in a unit of time.

    With `L_R_sd`, the lead time follows the gamma law. A single location may have a `review`
    period: the time between its chances to order.
    """

    lam: float
    L_R: float
    Q_R: int
    sizes: Mapping[int, float] | None = field(default=None, hash=False)
    sd: float | None = None
    _: KW_ONLY
    L_R_sd: float = 0.0
    review: float = 0.0
    _group: Group = field(init=False, repr=False, compare=False)
    _note: Message | None = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        lam, L_R = single("lam", self.lam), arguments.lead_time("L_R", self.L_R)
        Q_R = arguments.whole("Q_R", self.Q_R)
        customers, note, sizes, sd = Customers(lam), None, None, None
        if self.sizes is not None and self.sd is not None:
            raise InputError("give a retailer either sizes or sd, not both")
        if self.sizes is not None:
            sizes = _sizes(self.sizes)
            total = fsum(sizes.values())
            customers = Customers(lam, tuple((z, p / total) for z, p in sizes.items() if p))
        if self.sd is not None:
            customers, note = with_deviation(lam, sd := single("sd", self.sd))
        timing = {name: single(name, getattr(self, name)) for name in ("L_R_sd", "review")}
        group = Group(customers, L_R, Q_R, 1, timing["L_R_sd"], timing["review"])
        group.transit.check("L_R")
        checked = {"lam": lam, "L_R": L_R, "Q_R": Q_R, "sizes": sizes, "sd": sd, **timing}
        vars(self).update(checked, _group=group, _note=note)


def _tied_to_start(layout: Layout) -> Message | None:
    """A note, if packs keep the warehouse's stock from ever forgetting where it began."""
    cycle = gcd(layout.Q_w, *(lcm(kind.customers.pack, kind.Q_R) for kind in layout.kinds))
    return Remark.TIED_TO_START(cycle=cycle) if cycle > layout.step else None


@dataclass(frozen=True)
class Network:
    """One warehouse and any retailers, all on (Q, r) policies.

    The warehouse orders `Q_w`, which arrives after `L_w`, and serves its retailers in turn. With
    "whole" `shipments` a batch leaves when all of it is there, and with "partial" ones units leave
    as they come. With `L_w_sd`, its lead time follows the gamma law. `notes` say where the input
    could not be taken at its word.

    >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
    >>> [round(one.fill_rate, 4) for one in network.evaluate(5, [6, 9]).retailers]
    [0.9445, 0.9122]
    """

    retailers: Sequence[Retailer]
    L_w: float
    Q_w: int
    shipments: str = "whole"
    _: KW_ONLY
    L_w_sd: float = 0.0
    notes: tuple[str, ...] = field(init=False, repr=False, compare=False)
    _layout: Layout = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        retailers = tuple(self.retailers) if isinstance(self.retailers, Iterable) else ()
        if not retailers or not all(isinstance(one, Retailer) for one in retailers):
            raise InputError(
                f"retailers must be a list of one or more Retailer, not {brief(self.retailers)}"
            )
        L_w, Q_w = arguments.lead_time("L_w", self.L_w), arguments.whole("Q_w", self.Q_w)
        partial = one_of("shipments", self.shipments, SHIPMENTS) == "partial"
        L_w_sd = single("L_w_sd", self.L_w_sd)
        layout = Layout(self._groups(retailers), L_w, Q_w, partial, L_w_sd)
        notes = [f"retailers[{k}]: {one._note}" for k, one in enumerate(retailers) if one._note]
        if tied := _tied_to_start(layout):
            notes.append(str(tied))
            warnings.warn(str(tied), stacklevel=3)
        checked = {"retailers": retailers, "L_w": L_w, "Q_w": Q_w, "L_w_sd": L_w_sd}
        vars(self).update(checked, notes=(*notes,), _layout=layout)

    def _groups(self, retailers: Sequence[Retailer]) -> tuple[Group, ...]:
        return tuple(one._group for one in retailers)

    # A subclass may refuse where these two fall back on simulation.
    _evaluate = staticmethod(evaluate)
    _optimize = staticmethod(optimize)

    def _each(self, name: str, values: Any) -> list[tuple[str, object]]:
        """One named value for each retailer, from a list of them or from one for all."""
        count = len(self.retailers)
        if isinstance(values, str) or not isinstance(values, Iterable):
            return [(name, values)] * count
        if isinstance(values, np.ndarray) and not values.ndim:
            return [(name, values)] * count
        if isinstance(values, Mapping | set) or len(listed := list(values)) != count:
            raise InputError(
                f"{name} must be one number for all retailers, or a list with one for each of the "
                f"{count}, not {brief(values)}"
            )
        return [(f"{name}[{k}]", value) for k, value in enumerate(listed)]

    def _reorder_points(self, r_w: object, r_R: object) -> tuple[int, list[int]]:
        warehouse = arguments.warehouse_point(self._layout, r_w)
        return warehouse, [arguments.reorder_point(*named) for named in self._each("r_R", r_R)]

    def evaluate(self, r_w: float, r_R: float | Iterable[float]) -> NetworkPerformance:
        """What these reorder points deliver, to 1e-9 (relative, for values above 1).

        `r_w` is a multiple of the greatest common divisor of all order quantities. Past the limits
        of exact work the result is a `NetworkSimulation`, whose `method` is "simulated".
        """
        return self._evaluate(self._layout, *self._reorder_points(r_w, r_R))

    def simulate(
        self,
        r_w: float,
        r_R: float | Iterable[float],
        demands: float = 10**6,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> NetworkSimulation:
        """Estimate what `evaluate` computes, from `demands` customers after a warm-up."""
        warehouse, retailers = self._reorder_points(r_w, r_R)
        return simulate(self._layout, warehouse, retailers, *arguments.run(demands, seed, progress))

    def optimize(
        self, budget: float | None = None, *, target: float | Iterable[float] | None = None
    ) -> NetworkPolicy:
        """The highest fill rate with S_w + Σ S_R ≤ `budget`, or the least budget for the targets.

        A target of 0 leaves a retailer unstocked. The search covers every whole policy with
        r_w ≥ −Q_w and r_R ≥ −Q_R, if the result's `method` is "exact".
        """
        if goal(budget, target)[0] == "budget":
            return self._optimize(self._layout, single("budget", budget))
        named = self._each("target", target)
        targets = [single("target", value, or_zero=True, label=name) for name, value in named]
        return self._optimize(self._layout, targets)

    def promise(self, r_w: float, r_R: float | Iterable[float]) -> tuple[float, ...]:
        """Each retailer's fill rate by the printed model: Poisson demand, and mean lead times."""
        return promise(self._layout, *self._reorder_points(r_w, r_R))
