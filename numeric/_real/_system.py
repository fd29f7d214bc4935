"""`RealSystem`: a network of identical retailers, whose results are given for each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from operator import methodcaller

from ..._messages import Progress
from .._inputs import goal, single
from .._runtime import is_ready
from .._workers import ahead
from . import _arguments as arguments
from ._exact import add_later
from ._network import Network, Retailer
from ._records import (
    Group,
    Layout,
    NetworkPerformance,
    NetworkSimulation,
    Performance,
    RealPolicy,
    Simulation,
)
from ._search import evaluate_exactly, optimize_exactly


@dataclass(frozen=True)
class IdenticalRetailers(Network):
    """`N` copies of one retailer, which share a reorder point."""

    N: int = field(kw_only=True)

    def _groups(self, retailers: Sequence[Retailer]) -> tuple[Group, ...]:
        return (replace(retailers[0]._group, count=int(self.N)),)


class _ExactOrRefused(IdenticalRetailers):
    _evaluate = staticmethod(evaluate_exactly)
    _optimize = staticmethod(optimize_exactly)


def at_each_retailer(found: NetworkPerformance) -> Performance:
    """The measures of a layout that has one group."""
    totals = {measure.name: getattr(found, measure.name) for measure in fields(Performance)}
    return Performance(**totals | vars(found.retailers[0]))


def simulated_at_each_retailer(run: NetworkSimulation) -> Simulation:
    return Simulation(
        **vars(at_each_retailer(run)),
        half_width=at_each_retailer(run.half_width),
        demands=run.demands,
        warm_up=run.warm_up,
        seed=run.seed,
    )


@dataclass(frozen=True, init=False)
class RealSystem:
    """One warehouse and N identical retailers with Poisson demand, all on (Q, r) policies.

    Each retailer sees demand at rate `lam` and orders `Q_R`, which arrives `L_R` after the
    warehouse ships it. The warehouse ships whole orders in turn, and orders `Q_w`, which arrives
    after `L_w`. Unmet demand waits at both levels. This is a `Network` whose retailers are alike
    and share one reorder point.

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
    def _network(self) -> Network:
        retailer = Retailer(self.lam, self.L_R, self.Q_R)
        return _ExactOrRefused([retailer], self.L_w, self.Q_w, N=self.N)

    @property
    def _layout(self) -> Layout:
        return self._network._layout

    def evaluate(self, r_w: float, r_R: float) -> Performance:
        """What these reorder points deliver, to 1e-9 (relative, for values above 1).

        Both are whole numbers of units, of either sign, and `r_w` is a multiple of the greatest
        common divisor of `Q_R` and `Q_w`.
        """
        return at_each_retailer(self._network.evaluate(r_w, arguments.reorder_point("r_R", r_R)))

    def simulate(
        self,
        r_w: float,
        r_R: float,
        demands: float = 10**6,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> Simulation:
        """Estimate what `evaluate` computes, from this many customer demands after a warm-up.

        `progress(done, total)` is called as the run goes, with counts that include the warm-up.
        """
        shared = arguments.reorder_point("r_R", r_R)
        return simulated_at_each_retailer(
            self._network.simulate(r_w, shared, demands, seed, progress)
        )

    def optimize(self, budget: float | None = None, *, target: float | None = None) -> RealPolicy:
        """The highest fill rate with S_w + N S_R ≤ `budget`, or the least budget for a `target`.

        The search covers every whole policy with r_w ≥ −Q_w. Fill rates within 1e-9 of the
        highest are tied, as are equal budgets for a target, and ties go to less stock on hand.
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
            performance=at_each_retailer(best.performance),
        )


def compile_ahead() -> None:
    """If the evaluator's loops have never been compiled, have another core compile them now."""
    if not is_ready(add_later):
        ahead(methodcaller("evaluate", -4, 1), RealSystem(2, 1, 1, 1, 2, 8))
