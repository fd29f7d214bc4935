"""`RealSystem`: the checks on its input, and its three operations."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral

from ...symbolic._names import InputError, brief
from .._inputs import LARGEST, floats, goal, single
from ._demand import lead_time_demand
from ._exact import performance, warehouse_demand
from ._limits import check_evaluation
from ._optimum import best_for_budget, best_for_target
from ._records import Parameters, Performance, RealPolicy, Simulation
from ._simulation import simulate

# Far above any budget, and small enough that a simulation can square the stock.
_LARGEST_POINT = 1e100


def _whole(name: str, value: object, low: float, high: float) -> int:
    """One whole number in a range. An integer keeps all its digits."""
    refusal = f"{name} must be a single whole number, from {low:g} to {high:g}"
    try:
        array = floats(name, value)
    except InputError:
        huge = isinstance(value, int) and not isinstance(value, bool)
        raise InputError(refusal if huge else f"{refusal}, not {brief(value)}") from None
    if array.ndim or not (low <= array <= high and float(array).is_integer()):
        raise InputError(f"{refusal}, not {brief(value)}")
    return int(value) if isinstance(value, Integral) else int(array)


@dataclass(frozen=True, init=False)
class RealSystem(Parameters):
    """One warehouse and N identical retailers with Poisson demand, all on (Q, r) policies.

    Each retailer sees demand at rate `lam` and orders `Q_R`, which arrives `L_R` after the
    warehouse ships it. The warehouse ships whole orders in turn, and orders `Q_w`, a multiple of
    `Q_R`, which arrives after `L_w`. Unmet demand waits at both levels.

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
            L_R=single("L_R", L_R),
            L_w=single("L_w", L_w),
            Q_R=_whole("Q_R", Q_R, 1, LARGEST),
            Q_w=_whole("Q_w", Q_w, 1, LARGEST),
        )
        self._check_multiple("Q_w", self.Q_w)

    def _check_multiple(self, name: str, units: int) -> None:
        if units % self.Q_R:
            above = units + -units % self.Q_R
            below = "" if name == "Q_w" and units < self.Q_R else f"{above - self.Q_R} or "
            raise InputError(
                f"{name} must be a multiple of Q_R = {self.Q_R} in the real system, "
                f"such as {below}{above}, not {units}"
            )

    def _reorder_points(self, r_w: float, r_R: float) -> tuple[int, int]:
        warehouse = _whole("r_w", r_w, -_LARGEST_POINT, _LARGEST_POINT)
        self._check_multiple("r_w", warehouse)
        return warehouse, _whole("r_R", r_R, -_LARGEST_POINT, _LARGEST_POINT)

    def evaluate(self, r_w: float, r_R: float) -> Performance:
        """What these reorder points deliver, to 1e-9 (relative, for values above 1).

        Both are whole numbers of units, of either sign, and `r_w` is a multiple of `Q_R`.
        """
        r_w, r_R = self._reorder_points(r_w, r_R)
        R = r_w // self.Q_R
        check_evaluation(self, R)
        return performance(self, warehouse_demand(self), lead_time_demand(self)(R), R, r_R)

    def simulate(
        self,
        r_w: float,
        r_R: float,
        demands: float = 10**6,
        seed: int = 0,
        progress: Callable[[int, int], object] | None = None,
    ) -> Simulation:
        """Estimate what `evaluate` computes, from this many customer demands after a warm-up.

        `progress(done, total)` is called as the run goes, with counts that include the warm-up.
        """
        r_w, r_R = self._reorder_points(r_w, r_R)
        demands, seed = _whole("demands", demands, 1, LARGEST), _whole("seed", seed, 0, 1e40)
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of (done, total), not {brief(progress)}")
        return simulate(self, r_w, r_R, demands, seed, progress)

    def optimize(self, budget: float | None = None, *, target: float | None = None) -> RealPolicy:
        """The highest fill rate with S_w + N S_R ≤ `budget`, or the least budget for a `target`.

        The search covers every whole policy with r_w ≥ −Q_w. Fill rates within 1e-9 of the
        highest are tied, as are equal budgets for a target, and ties go to less stock on hand.
        """
        name, value = goal(budget, target)
        best = best_for_budget if name == "budget" else best_for_target
        return best(self, single(name, value))
