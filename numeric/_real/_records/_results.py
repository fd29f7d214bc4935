"""The real system's results, as plain records."""

from dataclasses import dataclass, field, fields
from typing import Literal

from ...._views import Shown, View

Method = Literal["exact", "bounded", "simulated"]


@dataclass(frozen=True, repr=False)
class Performance(Shown):
    """The long-run averages of a `RealSystem` under one policy.

    Attributes
    ----------
    fill_rate : float
        F_R, the share of customer demand that is met at once from stock.
    delay : float
        T_w, how long a retailer's order waits at the warehouse, in the lead times' unit.
    backorders : float
        B_R, the units that each retailer owes its customers.
    on_hand : float
        The units in stock at each retailer.
    warehouse_on_hand : float
        The free units at the warehouse, without those that are set aside.
    warehouse_backorders : float
        The units that retailers have ordered and that have not left the warehouse.
    warehouse_set_aside : float
        The units that wait at the warehouse for the rest of their batch.

    Examples
    --------
    >>> from fillrate import RealSystem
    >>> real = RealSystem(N=2, lam=100, L_R=0.8, L_w=2, Q_R=40, Q_w=400)
    >>> performance = real.evaluate(r_w=0, r_R=190)
    >>> round(performance.fill_rate, 4), round(performance.delay, 2)
    (0.7012, 0.91)
    """

    fill_rate: float
    delay: float
    backorders: float
    on_hand: float
    warehouse_on_hand: float
    warehouse_backorders: float
    warehouse_set_aside: float = field(default=0.0, kw_only=True)

    def _view(self) -> View:
        return View.of_rows("What the real system delivers", [_measures(self)])


def _measures(found: "Performance | NetworkPerformance") -> dict[str, float]:
    return {measure.name: getattr(found, measure.name) for measure in fields(Performance)}


@dataclass(frozen=True, repr=False)
class Simulation(Performance):
    """Simulated estimates of a `Performance`, with their 95% confidence intervals.

    Attributes
    ----------
    fill_rate, delay, backorders, on_hand : float
        Estimates of the measures of `Performance`. The last two are for each retailer.
    warehouse_on_hand, warehouse_backorders, warehouse_set_aside : float
        Estimates of the warehouse's measures, as in `Performance`.
    half_width : Performance
        The half-width of each estimate's interval.
    demands : int
        The customers measured, over all retailers and replications.
    warm_up : int
        The further customers that were simulated and discarded, over all replications.
    seed : int
        The seed of the random numbers.

    Examples
    --------
    >>> from fillrate import RealSystem
    >>> real = RealSystem(N=2, lam=100, L_R=0.8, L_w=2, Q_R=40, Q_w=400)
    >>> run = real.simulate(r_w=0, r_R=190)
    >>> round(run.fill_rate, 2), round(run.half_width.fill_rate, 3)
    (0.7, 0.003)
    """

    half_width: Performance
    demands: int
    warm_up: int
    seed: int

    def _view(self) -> View:
        rows = [{"": "estimate"} | _measures(self), {"": "± (95%)"} | _measures(self.half_width)]
        return View.of_rows(f"Simulated, over {self.demands:,} customers", rows)


@dataclass(frozen=True, repr=False)
class RealPolicy(Shown):
    """The best whole reorder points of a `RealSystem`, and what they deliver.

    Attributes
    ----------
    r_w, r_R : int
        The reorder points of the warehouse and of each retailer, in units.
    S_w, S_R : float
        Their safety stocks: S_w = r_w − N λ_R L_w, and S_R = r_R − λ_R L_R.
    budget : float
        The safety stock that the policy uses, S_w + N S_R.
    fill_rate : float
        F_R, the share of customer demand that is met at once from stock.
    status : {"interior", "boundary"}
        It is "boundary" if r_w = −Q_w, where the warehouse never has free stock.
    performance : Performance
        What `RealSystem.evaluate` gives for these reorder points.

    Examples
    --------
    >>> from fillrate import RealSystem
    >>> real = RealSystem(N=2, lam=100, L_R=0.8, L_w=2, Q_R=40, Q_w=400)
    >>> best = real.optimize(target=0.95)
    >>> best.S_w, best.S_R, best.budget, best.status
    (-120.0, 26.0, -68.0, 'interior')
    """

    r_w: int
    r_R: int
    S_w: float
    S_R: float
    budget: float
    fill_rate: float
    status: Literal["interior", "boundary"]
    performance: Performance

    def _view(self) -> View:
        row = {name: x for name, x in vars(self).items() if name != "performance"}
        return View.of_rows("The real system's best policy", [row])


@dataclass(frozen=True)
class RetailerPerformance:
    """The long-run averages at one retailer of a `Network`.

    Attributes
    ----------
    fill_rate : float
        The share of the units demanded there that is met at once from stock.
    backorders : float
        The units that it owes its customers.
    on_hand : float
        The units that it has in stock.

    Examples
    --------
    >>> from fillrate import Network, Retailer
    >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
    >>> first, second = network.evaluate(r_w=5, r_R=[6, 9]).retailers
    >>> round(second.fill_rate, 4)
    0.9122
    """

    fill_rate: float
    backorders: float
    on_hand: float


@dataclass(frozen=True, repr=False)
class NetworkPerformance(Shown):
    """The long-run averages of a `Network` under one policy.

    Attributes
    ----------
    fill_rate : float
        The share of all units demanded that is met at once from stock.
    delay : float
        How long a unit that a retailer orders waits at the warehouse, in the lead times' unit.
    backorders : float
        The units that all the retailers together owe their customers.
    on_hand : float
        The units in stock at all the retailers together.
    warehouse_on_hand : float
        The free units at the warehouse, without those that are set aside.
    warehouse_backorders : float
        The units that retailers have ordered and that have not left the warehouse.
    warehouse_set_aside : float
        The units that wait at the warehouse for the rest of their batch.
    retailers : tuple of RetailerPerformance
        Each retailer's own measures, in the network's order.

    Examples
    --------
    >>> from fillrate import Network, Retailer
    >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
    >>> performance = network.evaluate(r_w=5, r_R=[6, 9])
    >>> round(performance.fill_rate, 3), performance.method
    (0.934, 'exact')
    """

    fill_rate: float
    delay: float
    backorders: float
    on_hand: float
    warehouse_on_hand: float
    warehouse_backorders: float
    retailers: tuple[RetailerPerformance, ...]
    warehouse_set_aside: float = field(default=0.0, kw_only=True)

    @property
    def method(self) -> Method:
        """How the measures were found: "exact", or "simulated" in a `NetworkSimulation`."""
        return "exact"

    def _view(self) -> View:
        rows = [{"retailer": k, **vars(one)} for k, one in enumerate(self.retailers)]
        totals = ", ".join(f"{name} {x:.6g}" for name, x in _measures(self).items())
        return View.of_rows("What the network delivers", rows, [f"In all: {totals}."])


@dataclass(frozen=True, repr=False)
class NetworkSimulation(NetworkPerformance):
    """Simulated estimates of a `NetworkPerformance`, with their 95% confidence intervals.

    Attributes
    ----------
    fill_rate, delay, backorders, on_hand : float
        Estimates of the measures of `NetworkPerformance`, for all the retailers together.
    warehouse_on_hand, warehouse_backorders, warehouse_set_aside : float
        Estimates of the warehouse's measures, as in `NetworkPerformance`.
    retailers : tuple of RetailerPerformance
        Estimates of each retailer's own measures.
    half_width : NetworkPerformance
        The half-width of each estimate's interval. It is 1 for the fill rate of a retailer that no
        customer visited.
    demands : int
        The customers measured, over all retailers and replications.
    warm_up : int
        The further customers that were simulated and discarded, over all replications.
    seed : int
        The seed of the random numbers.

    Examples
    --------
    >>> from fillrate import Network, Retailer
    >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
    >>> run = network.simulate(r_w=5, r_R=[6, 9], demands=100_000)
    >>> round(run.fill_rate, 2), run.half_width.fill_rate < 0.01
    (0.93, True)
    """

    half_width: NetworkPerformance
    demands: int
    warm_up: int
    seed: int

    @property
    def method(self) -> Method:
        """How the measures were found, which is always "simulated"."""
        return "simulated"

    def _view(self) -> View:
        view, widths = super()._view(), [one.fill_rate for one in self.half_width.retailers]
        title = f"Simulated, over {self.demands:,} customers"
        return View(title, {**view.columns, "fill rate ± (95%)": widths}, view.notes)


@dataclass(frozen=True, repr=False)
class NetworkPolicy(Shown):
    """The best whole reorder points of a `Network`, and what they deliver.

    Attributes
    ----------
    r_w : int
        The warehouse's reorder point, in units.
    r_R : tuple of int
        Each retailer's reorder point.
    S_w : float
        The warehouse's safety stock: r_w less the mean demand at all retailers during L_w.
    S_R : tuple of float
        Each retailer's safety stock, r_R − λ_R L_R.
    budget : float
        The safety stock that the policy uses, S_w + Σ S_R.
    fill_rate : float
        The share of all units demanded that is met at once from stock.
    status : {"interior", "boundary"}
        It is "boundary" if r_w = −Q_w, where the warehouse never has free stock.
    performance : NetworkPerformance
        What `Network.evaluate` gives for these reorder points.
    method : {"exact", "bounded", "simulated"}
        How r_w was chosen. Only an exact search is sure to find the best. A bounded search meets
        the targets exactly, but does not rule out every other r_w. A simulated one tries a grid
        of r_w.
    excess_budget : float or None
        The most by which `budget` can exceed the least. It is 0 after an exact search, and None
        after a simulated one, which proves no bound.

    Examples
    --------
    >>> from fillrate import Network, Retailer
    >>> network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)
    >>> best = network.optimize(target=0.9)
    >>> best.r_w, best.r_R, best.method
    (4, (6, 9), 'exact')
    """

    r_w: int
    r_R: tuple[int, ...]
    S_w: float
    S_R: tuple[float, ...]
    budget: float
    fill_rate: float
    status: Literal["interior", "boundary"]
    performance: NetworkPerformance
    method: Method
    excess_budget: float | None = 0

    def _view(self) -> View:
        view = self.performance._view()
        how = {
            "exact": "",
            "bounded": f", to within {self.excess_budget} units",
            "simulated": ", found by simulation",
        }[self.method]
        title = (
            f"The network's best policy{how}: r_w = {self.r_w}, on a budget of {self.budget:.6g}"
        )
        first = {"retailer": view.columns["retailer"], "r_R": self.r_R, "S_R": self.S_R}
        return View(title, {**first, **view.columns}, view.notes)
