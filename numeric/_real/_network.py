"""`Retailer` and `Network`: the checks on their input, and a network's operations."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from math import fsum, gcd, lcm
from typing import Any

import numpy as np

from ..._messages import InputError, Message, Progress, brief, one_of
from .._inputs import SHIPMENTS, floats, goal, single
from . import _arguments as arguments
from ._promise import promise
from ._records import (
    LARGEST_ORDER,
    Customers,
    Group,
    Layout,
    NetworkPerformance,
    NetworkPolicy,
    NetworkSimulation,
    Remark,
)
from ._search import evaluate, optimize
from ._simulation import simulate

_ROUNDING = 1e-9  # by which the sum of the probabilities may miss 1


def _checked_sizes(sizes: object) -> dict[int, float]:
    if not hasattr(sizes, "items") or not (pairs := list(sizes.items())):
        raise InputError(
            "sizes must map each order size to its probability, such as {1: 0.8, 5: 0.2}, "
            f"not {brief(sizes)}"
        )
    found = {}
    for size, chance in pairs:
        units = arguments.whole("each size in sizes", size, 1, LARGEST_ORDER)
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
    """One retailer of a `Network`: its demand, lead time and order quantity.

    Customers come as a Poisson process. Each takes one unit, unless `sizes` or `sd` is given.

    Parameters
    ----------
    lam : float
        λ_R, the mean demand in units per unit of time, from 1e-12 to 1e12.
    L_R : float
        The mean lead time from the warehouse: 0, or from 1e-12 to 1e12.
    Q_R : int
        The order quantity, from 1 to 1e12 units.
    sizes : mapping of int to float, optional
        The probability of each number of units, from 1 to 1e9, that a customer may take. The
        probabilities must sum to 1.
    sd : float, optional
        The standard deviation of the demand in a unit of time, with sd²/lam at most 1e9. Customers'
        orders then follow the logarithmic law that gives it. A value below √lam is treated as
        Poisson demand, and `Network.notes` says so.
    L_R_sd : float, default 0
        The standard deviation of the lead time, which then follows the gamma law. It is 0, or from
        0.0001 to 10 times `L_R`.
    review : float, default 0
        The time between chances to order, or 0 for continuous review. Only a single location may
        have one: that is a network of one retailer, with L_w = 0 and Q_w = 1.

    Raises
    ------
    InputError
        If an argument is out of range, or both `sizes` and `sd` are given.

    Examples
    --------
    >>> from fillrate import Network, Retailer
    >>> city = Retailer(lam=3, L_R=2, Q_R=5, sizes={1: 0.6, 3: 0.3, 10: 0.1})
    >>> village = Retailer(lam=1, L_R=1, Q_R=2, sd=1.8)
    >>> Network([city, village], L_w=3, Q_w=18).optimize(target=[0.98, 0.9]).r_R
    (30, 7)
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
            sizes = _checked_sizes(self.sizes)
            total = fsum(sizes.values())
            customers = Customers(lam, tuple((z, p / total) for z, p in sizes.items() if p))
        if self.sd is not None:
            sd = single("sd", self.sd)
            customers, note = Customers.with_deviation(lam, sd)
        L_R_sd, review = single("L_R_sd", self.L_R_sd), single("review", self.review)
        group = Group(customers, L_R, Q_R, L_R_sd=L_R_sd, review=review)
        group.transit_time.check("L_R")
        # The dataclass is frozen, so the checked values go straight into its dictionary.
        vars(self).update(lam=lam, L_R=L_R, Q_R=Q_R, sizes=sizes, sd=sd, L_R_sd=L_R_sd)
        vars(self).update(review=review, _group=group, _note=note)


def _tied_to_start(layout: Layout) -> Message | None:
    """A note, if sales in packs make the long run depend on the warehouse's first stock."""
    cycle = gcd(layout.Q_w, *(lcm(kind.customers.pack, kind.Q_R) for kind in layout.kinds))
    return Remark.TIED_TO_START(cycle=cycle) if cycle > layout.step else None


@dataclass(frozen=True)
class Network:
    """One warehouse and any retailers, each on its own (Q, r) policy.

    The warehouse serves its retailers first come, first served. Unmet demand waits at both levels.

    Parameters
    ----------
    retailers : sequence of Retailer
        One or more retailers.
    L_w : float
        The mean lead time from the supplier to the warehouse: 0, or from 1e-12 to 1e12.
    Q_w : int
        The warehouse's order quantity, from 1 to 1e12 units.
    shipments : {"whole", "partial"}, default "whole"
        With "whole", the paper's rule, a batch leaves when all of it is there. With "partial",
        units leave as they come.
    L_w_sd : float, default 0
        The standard deviation of the warehouse's lead time, which then follows the gamma law. It is
        0, or from 0.0001 to 10 times `L_w`.

    Attributes
    ----------
    notes : tuple of str
        A sentence for each assumption that had to be made about the input.

    Raises
    ------
    InputError
        If an argument is out of range, or a retailer has a review period and the network is not a
        single location.

    Warns
    -----
    UserWarning
        If customers buy only in packs, so that the long run depends on the warehouse's first stock.
        The results are then the mean over all such starts.

    Examples
    --------
    >>> from fillrate import Network, Retailer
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
        vars(self).update(retailers=retailers, L_w=L_w, Q_w=Q_w, L_w_sd=L_w_sd)
        vars(self).update(notes=tuple(notes), _layout=layout)

    def _groups(self, retailers: Sequence[Retailer]) -> tuple[Group, ...]:
        return tuple(one._group for one in retailers)

    # It falls back on simulation. `RealSystem` replaces it with a search that refuses instead.
    _optimize = staticmethod(optimize)

    def _per_retailer(self, name: str, values: Any) -> list[tuple[str, object]]:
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
        warehouse = arguments.reorder_point("r_w", r_w)
        self._layout.check_r_w(warehouse)
        return warehouse, [
            arguments.reorder_point(*named) for named in self._per_retailer("r_R", r_R)
        ]

    def evaluate(self, r_w: float, r_R: float | Iterable[float]) -> NetworkPerformance:
        """Compute what a policy delivers: exactly, or by simulation if the network is too large.

        Parameters
        ----------
        r_w : int
            The warehouse's reorder point, in units, of either sign. It must be a multiple of the
            greatest common divisor of all the order quantities.
        r_R : int or iterable of int
            Each retailer's reorder point, in units, or one for them all.

        Returns
        -------
        NetworkPerformance
            The long-run averages, each to 1e-9, or to 1e-9 of its size if that is above 1. Past the
            limits of exact work it is a `NetworkSimulation`, whose `method` is "simulated".

        Raises
        ------
        InputError
            If a reorder point is not allowed, or the network is too large for both methods.

        Examples
        --------
        >>> from fillrate import Network, Retailer
        >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
        >>> round(network.evaluate(r_w=5, r_R=[6, 9]).fill_rate, 3)
        0.934
        """
        return evaluate(self._layout, *self._reorder_points(r_w, r_R))

    def simulate(
        self,
        r_w: float,
        r_R: float | Iterable[float],
        demands: float = 10**6,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> NetworkSimulation:
        """Estimate what a policy delivers, by following individual customers.

        Parameters
        ----------
        r_w : int
            The warehouse's reorder point, as for `evaluate`.
        r_R : int or iterable of int
            Each retailer's reorder point, or one for them all.
        demands : int, default 1,000,000
            The customers to measure, up to 1e12. They are shared among 32 independent
            replications, each of which first discards a warm-up.
        seed : int, default 0
            The seed of the random numbers, from 0 to 1e40. The same seed gives the same result.
        progress : callable, optional
            Called as ``progress(done, total)``, with counts of customers that include the warm-up.

        Returns
        -------
        NetworkSimulation
            Estimates of what `evaluate` computes, with their 95% confidence intervals.

        Raises
        ------
        InputError
            If an argument is out of range, the network is too large to simulate, or `demands` is
            too few for the lead times and order cycles. The message then gives the number needed.

        Examples
        --------
        >>> from fillrate import Network, Retailer
        >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
        >>> round(network.simulate(r_w=5, r_R=[6, 9], demands=100_000).fill_rate, 2)
        0.93
        """
        warehouse, retailers = self._reorder_points(r_w, r_R)
        run = arguments.simulation(demands, seed, progress)
        return simulate(self._layout, warehouse, retailers, *run)

    def optimize(
        self, budget: float | None = None, *, target: float | Iterable[float] | None = None
    ) -> NetworkPolicy:
        """Find the highest fill rate for a budget, or the least budget for the targets.

        An exact search covers every whole policy with r_w ≥ −Q_w and r_R ≥ −Q_R. A tie goes to the
        policy with less stock on hand. If the network is too large for that search, the result's
        `method` names the one that was used.

        Parameters
        ----------
        budget : float, optional
            S, the most safety stock S_w + Σ S_R to use, from −1e30 to 1e30 units. The fill rate to
            maximize is that of all units demanded, so a small budget may leave a retailer empty.
        target : float or iterable of float, optional
            Each retailer's least fill rate, or one for them all, from 0 to below 1. A target of 0
            leaves a retailer unstocked, at r_R = −Q_R.

        Returns
        -------
        NetworkPolicy
            The best reorder points, and what they deliver.

        Raises
        ------
        InputError
            Unless exactly one of `budget` and `target` is given, in its range; or if the network is
            too large for every method.

        Examples
        --------
        >>> from fillrate import Network, Retailer
        >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
        >>> best = network.optimize(target=[0.95, 0.9])
        >>> best.r_w, best.r_R
        (7, (5, 8))
        """
        if goal(budget, target)[0] == "budget":
            return self._optimize(self._layout, single("budget", budget))
        named = self._per_retailer("target", target)
        targets = [single("target", value, or_zero=True, label=name) for name, value in named]
        return self._optimize(self._layout, targets)

    def promise(self, r_w: float, r_R: float | Iterable[float]) -> tuple[float, ...]:
        """Compute the fill rates that the paper's printed model promises for a policy.

        The model takes demand as Poisson and each lead time as its mean. Each retailer is treated
        as one of N like itself, where N gives the network's total demand and need not be whole.

        Parameters
        ----------
        r_w : int
            The warehouse's reorder point, as for `evaluate`.
        r_R : int or iterable of int
            Each retailer's reorder point, or one for them all.

        Returns
        -------
        tuple of float
            F_R for each retailer.

        Raises
        ------
        InputError
            If a reorder point is not allowed.

        Examples
        --------
        >>> from fillrate import Network, Retailer
        >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
        >>> [round(fill_rate, 3) for fill_rate in network.promise(r_w=5, r_R=[6, 9])]
        [0.995, 1.0]
        """
        return promise(self._layout, *self._reorder_points(r_w, r_R))
