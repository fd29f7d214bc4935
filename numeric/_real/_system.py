"""`RealSystem`: the checks on its input, and its three operations."""

from dataclasses import dataclass
from functools import lru_cache
from operator import methodcaller

from .._inputs import goal, single
from .._runtime import is_ready
from .._workers import ahead
from . import _arguments as arguments
from ._exact import add_later
from ._network import with_deviation
from ._records import (
    Customers,
    Group,
    Layout,
    NetworkPerformance,
    NetworkSimulation,
    Parameters,
    Performance,
    RealPolicy,
    Simulation,
)
from ._search import evaluate_exactly, optimize_exactly
from ._simulation import simulate


def at_each_retailer(found: NetworkPerformance) -> Performance:
    """The measures of a layout that has one group."""
    return Performance(
        **vars(found.retailers[0]),
        delay=found.delay,
        warehouse_on_hand=found.warehouse_on_hand,
        warehouse_backorders=found.warehouse_backorders,
    )


def simulated_at_each_retailer(run: NetworkSimulation) -> Simulation:
    return Simulation(
        **vars(at_each_retailer(run)),
        half_width=at_each_retailer(run.half_width),
        demands=run.demands,
        warm_up=run.warm_up,
        seed=run.seed,
    )


@dataclass(frozen=True, init=False)
class RealSystem(Parameters):
    """One warehouse and N identical retailers with Poisson demand, all on (Q, r) policies.

    Each retailer sees demand at rate `lam` and orders `Q_R`, which arrives `L_R` after the
    warehouse ships it. The warehouse ships whole orders in turn, and orders `Q_w`, which arrives
    after `L_w`. Unmet demand waits at both levels. This is a `Network` whose retailers are alike
    and share one reorder point.

    >>> real = RealSystem(N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20)
    >>> round(real.evaluate(0, 20).fill_rate, 8)
    0.94523212
    """

    def __init__(
        self, N: float, lam: float, L_R: float, L_w: float, Q_R: float, Q_w: float
    ) -> None:
        super().__init__(
            N=int(single("N", N)),
            lam=single("lam", lam),
            L_R=arguments.lead_time("L_R", L_R),
            L_w=arguments.lead_time("L_w", L_w),
            Q_R=arguments.whole("Q_R", Q_R),
            Q_w=arguments.whole("Q_w", Q_w),
        )

    @property
    @lru_cache(16)  # noqa: B019 (a layout holds only a few numbers)
    def _layout(self) -> Layout:
        return self._with(None, partial=False)[0]

    def _with(self, sd: float | None, partial: bool) -> tuple[Layout, str]:
        """The layout with a deviation of demand and a shipping rule, and a note on the first."""
        customers, note = (Customers(self.lam), "") if sd is None else with_deviation(self.lam, sd)
        group = Group(customers, self.L_R, self.Q_R, self.N)
        return Layout((group,), self.L_w, self.Q_w, partial), note

    def _under(self, r_w: float, r_R: float) -> tuple[Layout, int, list[int]]:
        layout = self._layout
        return layout, arguments.warehouse_point(layout, r_w), [arguments.reorder_point("r_R", r_R)]

    def evaluate(self, r_w: float, r_R: float) -> Performance:
        """What these reorder points deliver, to 1e-9 (relative, for values above 1).

        Both are whole numbers of units, of either sign, and `r_w` is a multiple of the greatest
        common divisor of `Q_R` and `Q_w`.
        """
        return at_each_retailer(evaluate_exactly(*self._under(r_w, r_R)))

    def simulate(
        self,
        r_w: float,
        r_R: float,
        demands: float = 10**6,
        seed: int = 0,
        progress: arguments.Progress | None = None,
    ) -> Simulation:
        """Estimate what `evaluate` computes, from this many customer demands after a warm-up.

        `progress(done, total)` is called as the run goes, with counts that include the warm-up.
        """
        run = simulate(*self._under(r_w, r_R), *arguments.run(demands, seed, progress))
        return simulated_at_each_retailer(run)

    def optimize(self, budget: float | None = None, *, target: float | None = None) -> RealPolicy:
        """The highest fill rate with S_w + N S_R ≤ `budget`, or the least budget for a `target`.

        The search covers every whole policy with r_w ≥ −Q_w. Fill rates within 1e-9 of the
        highest are tied, as are equal budgets for a target, and ties go to less stock on hand.
        """
        name, value = goal(budget, target)
        aim = single(name, value)
        best = optimize_exactly(self._layout, aim if name == "budget" else [aim])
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
