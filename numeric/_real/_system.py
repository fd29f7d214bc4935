"""`RealSystem`: a network of identical retailers, whose results are given for each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from operator import methodcaller
from typing import Any, Self

from ..._messages import Progress
from .._inputs import goal, single
from .._workers import run_in_background
from . import _arguments as arguments
from ._exact import is_compiled
from ._network import Network, Retailer
from ._promise import promise, promised_delay
from ._records import (
    Group,
    Layout,
    NetworkPerformance,
    Performance,
    RealPolicy,
    Simulation,
)
from ._search import evaluate_exactly, optimize_exactly

_NOT_A_RETAILERS = ("N", "L_w", "Q_w", "L_w_sd")  # parameters


def _at_each_retailer(found: NetworkPerformance) -> Performance:
    """The measures of identical retailers, with stock and backorders for each and not in all."""
    totals = {measure.name: getattr(found, measure.name) for measure in fields(Performance)}
    return Performance(**(totals | vars(found.retailers[0])))


@dataclass(frozen=True)
class IdenticalRetailers(Network):
    """`N` copies of one retailer, which share a reorder point.

    Unlike those of a `RealSystem`, they may have any demand and lead times.
    """

    N: int = field(kw_only=True)

    @classmethod
    def of(cls, parameters: Mapping[str, Any], shipments: str) -> Self:
        """From the parameters of the retailer and of the warehouse, by name."""
        shared = {name: x for name, x in parameters.items() if name in _NOT_A_RETAILERS}
        retailer = Retailer(**{name: x for name, x in parameters.items() if name not in shared})
        return cls([retailer], shipments=shipments, **shared)

    def _groups(self, retailers: Sequence[Retailer]) -> tuple[Group, ...]:
        return (replace(retailers[0]._group, count=int(self.N)),)

    def evaluate_each(self, r_w: float, r_R: float) -> Performance:
        """The exact measures at each retailer. Past the limits it refuses, and never simulates."""
        return _at_each_retailer(evaluate_exactly(self._layout, *self._reorder_points(r_w, r_R)))

    def simulate_each(
        self, r_w: float, r_R: float, demands: float, seed: int, progress: Progress | None
    ) -> Simulation:
        """The simulated measures at each retailer."""
        run = self.simulate(r_w, r_R, demands, seed, progress)
        return Simulation(
            **vars(_at_each_retailer(run)),
            half_width=_at_each_retailer(run.half_width),
            demands=run.demands,
            warm_up=run.warm_up,
            seed=run.seed,
        )

    def model_measures(self, r_w: int, r_R: int, model: str) -> dict[str, float]:
        """Those measures of a `Performance` that a model predicts."""
        return {
            "fill_rate": promise(self._layout, r_w, [r_R], model)[0],
            "delay": promised_delay(self._layout, r_w, model),
        }


class _ExactSearchOnly(IdenticalRetailers):
    """Its search refuses work past the exact limits, and never simulates it instead."""

    _optimize = staticmethod(optimize_exactly)


@dataclass(frozen=True, init=False)
class RealSystem:
    """The system that the paper's model approximates: one warehouse and N identical retailers.

    Demand is Poisson, and every site follows a (Q, r) policy. The warehouse ships whole orders,
    first come, first served. Unmet demand waits at both levels. Unlike the model, this does not
    replace the warehouse's delay by its mean, or demand by a normal law. For unlike retailers, see
    `Network`.

    Parameters
    ----------
    N : int
        The number of retailers, from 1 to 1e12.
    lam : float
        λ_R, each retailer's demand in units per unit of time, from 1e-12 to 1e12.
    L_R, L_w : float
        The lead times from the warehouse to a retailer, and from the supplier to the warehouse.
        Each is 0, or from 1e-12 to 1e12.
    Q_R, Q_w : int
        The order quantities of a retailer and of the warehouse, from 1 to 1e12 units.

    Raises
    ------
    InputError
        If an argument is not a single number in its range.

    Examples
    --------
    The paper's problem 1:

    >>> from fillrate import RealSystem
    >>> real = RealSystem(N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20)
    >>> round(real.evaluate(0, 20).fill_rate, 8)
    0.94523212
    """

    N: int
    lam: float
    L_R: float
    L_w: float
    Q_R: int
    Q_w: int

    def __init__(
        self, N: float, lam: float, L_R: float, L_w: float, Q_R: float, Q_w: float
    ) -> None:
        vars(self).update(
            N=int(single("N", N)),
            lam=single("lam", lam),
            L_R=arguments.lead_time("L_R", L_R),
            L_w=arguments.lead_time("L_w", L_w),
            Q_R=arguments.whole("Q_R", Q_R),
            Q_w=arguments.whole("Q_w", Q_w),
        )

    @property
    @lru_cache(16)  # noqa: B019 (a network holds only a few numbers)
    def _network(self) -> IdenticalRetailers:
        retailer = Retailer(self.lam, self.L_R, self.Q_R)
        return _ExactSearchOnly([retailer], self.L_w, self.Q_w, N=self.N)

    @property
    def _layout(self) -> Layout:
        return self._network._layout

    def evaluate(self, r_w: float, r_R: float) -> Performance:
        """Compute exactly what a policy delivers.

        Parameters
        ----------
        r_w : int
            The warehouse's reorder point, in units, of either sign. It must be a multiple of the
            greatest common divisor of Q_R and Q_w.
        r_R : int
            Each retailer's reorder point, in units, of either sign.

        Returns
        -------
        Performance
            The long-run averages, each to 1e-9, or to 1e-9 of its size if that is above 1.

        Raises
        ------
        InputError
            If a reorder point is not allowed, or the system is too large to evaluate exactly.

        Examples
        --------
        In the paper's problem 3, the model promises 0.9549 for this policy.

        >>> from fillrate import RealSystem
        >>> real = RealSystem(N=2, lam=100, L_R=0.8, L_w=2, Q_R=40, Q_w=400)
        >>> round(real.evaluate(r_w=0, r_R=190).fill_rate, 4)
        0.7012
        """
        return self._network.evaluate_each(r_w, arguments.reorder_point("r_R", r_R))

    def simulate(
        self,
        r_w: float,
        r_R: float,
        demands: float = 10**6,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> Simulation:
        """Estimate what a policy delivers, by following individual customers.

        Parameters
        ----------
        r_w, r_R : int
            The reorder points, as for `evaluate`.
        demands : int, default 1,000,000
            The customers to measure, up to 1e12. They are shared among 32 independent replications,
            each of which first discards a warm-up.
        seed : int, default 0
            The seed of the random numbers, from 0 to 1e40. The same seed gives the same result.
        progress : callable, optional
            Called as ``progress(done, total)``, with counts of customers that include the warm-up.

        Returns
        -------
        Simulation
            Estimates of what `evaluate` computes, with their 95% confidence intervals.

        Raises
        ------
        InputError
            If an argument is out of range, the system is too large to simulate, or `demands` is too
            few for the lead times and order cycles. The message then gives the number needed.

        Examples
        --------
        >>> from fillrate import RealSystem
        >>> real = RealSystem(N=2, lam=100, L_R=0.8, L_w=2, Q_R=40, Q_w=400)
        >>> round(real.simulate(r_w=0, r_R=190, seed=0).fill_rate, 2)
        0.7
        """
        shared = arguments.reorder_point("r_R", r_R)
        return self._network.simulate_each(r_w, shared, demands, seed, progress)

    def optimize(self, budget: float | None = None, *, target: float | None = None) -> RealPolicy:
        """Find the highest fill rate for a budget, or the least budget for a target.

        The first is the paper's problem (1)–(2). The search covers every whole policy with
        r_w ≥ −Q_w. Fill rates within 1e-9 of the highest are tied, as are equal budgets for a
        target. A tie goes to the policy with less stock on hand, over all sites.

        Parameters
        ----------
        budget : float, optional
            S, the most safety stock S_w + N S_R to use, from −1e30 to 1e30 units.
        target : float, optional
            The least fill rate F_R to reach, strictly between 0 and 1.

        Returns
        -------
        RealPolicy
            The best reorder points, and what they deliver.

        Raises
        ------
        InputError
            Unless exactly one of `budget` and `target` is given, in its range; or if the system is
            too large to optimize exactly.

        Examples
        --------
        >>> from fillrate import RealSystem
        >>> real = RealSystem(N=2, lam=100, L_R=0.8, L_w=2, Q_R=40, Q_w=400)
        >>> best = real.optimize(target=0.95)
        >>> best.r_w, best.r_R, round(best.fill_rate, 4)
        (280, 106, 0.9509)
        """
        name, value = goal(budget, target)
        best = self._network.optimize(**{name: single(name, value)})
        return RealPolicy(
            r_w=best.r_w,
            r_R=best.r_R[0],
            S_w=best.S_w,
            S_R=best.S_R[0],
            budget=best.budget,
            fill_rate=best.fill_rate,
            status=best.status,
            performance=_at_each_retailer(best.performance),
        )


def compile_in_background() -> None:
    """If the evaluator's loops have never been compiled, have another core compile them now."""
    if not is_compiled():
        run_in_background(methodcaller("evaluate", -4, 1), RealSystem(2, 1, 1, 1, 2, 8))
