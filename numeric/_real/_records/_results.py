"""The real system's results, as plain records."""

from dataclasses import dataclass, field, fields
from typing import Literal

from ...._views import Shown, View

Method = Literal["exact", "bounded", "simulated"]


@dataclass(frozen=True, repr=False)
class Performance(Shown):
    """Long-run averages under one policy. Stocks and backorders are in units."""

    fill_rate: float
    """The share of customer demand that is met at once from stock."""
    delay: float
    """How long a retailer's order waits at the warehouse."""
    backorders: float
    """At each retailer."""
    on_hand: float
    """At each retailer."""
    warehouse_on_hand: float
    """Without the units that are set aside."""
    warehouse_backorders: float
    warehouse_set_aside: float = field(default=0.0, kw_only=True)
    """The units that wait at the warehouse for their batch to be complete."""

    def _view(self) -> View:
        return View.of_rows("What the real system delivers", [_measures(self)])


def _measures(found: "Performance | NetworkPerformance") -> dict[str, float]:
    return {measure.name: getattr(found, measure.name) for measure in fields(Performance)}


@dataclass(frozen=True, repr=False)
class Simulation(Performance):
    """Estimates of the long-run averages, with their 95% confidence half-widths."""

    half_width: Performance
    demands: int
    """Customer demands measured, over all retailers and replications."""
    warm_up: int
    """Further demands simulated and discarded, over all replications."""
    seed: int

    def _view(self) -> View:
        rows = [{"": "estimate"} | _measures(self), {"": "± (95%)"} | _measures(self.half_width)]
        return View.of_rows(f"Simulated, over {self.demands:,} customers", rows)


@dataclass(frozen=True, repr=False)
class RealPolicy(Shown):
    """The best whole reorder points, and what they deliver."""

    r_w: int
    r_R: int
    S_w: float
    S_R: float
    budget: float
    """The safety stock that the policy uses, S_w + N S_R."""
    fill_rate: float
    status: Literal["interior", "boundary"]
    """The boundary is r_w = −Q_w, where the warehouse never holds stock."""
    performance: Performance

    def _view(self) -> View:
        row = {name: x for name, x in vars(self).items() if name != "performance"}
        return View.of_rows("The real system's best policy", [row])


@dataclass(frozen=True)
class RetailerPerformance:
    """Long-run averages at one retailer of a network."""

    fill_rate: float
    """The share of its units demanded that is met at once from stock."""
    backorders: float
    on_hand: float


@dataclass(frozen=True, repr=False)
class NetworkPerformance(Shown):
    """Long-run averages of a network under one policy. Stocks and backorders are in units."""

    fill_rate: float
    """The share of all units demanded that is met at once from stock."""
    delay: float
    """How long a unit that a retailer orders waits at the warehouse."""
    backorders: float
    """At all retailers together."""
    on_hand: float
    """At all retailers together."""
    warehouse_on_hand: float
    """Without the units that are set aside for a waiting batch."""
    warehouse_backorders: float
    """The units that retailers have ordered and that have not left."""
    retailers: tuple[RetailerPerformance, ...]
    warehouse_set_aside: float = field(default=0.0, kw_only=True)
    """The units that wait at the warehouse for their batch to be complete."""

    @property
    def method(self) -> Method:
        return "exact"

    def _view(self) -> View:
        rows = [{"retailer": k, **vars(one)} for k, one in enumerate(self.retailers)]
        totals = ", ".join(f"{name} {x:.6g}" for name, x in _measures(self).items())
        return View.of_rows("What the network delivers", rows, [f"In all: {totals}."])


@dataclass(frozen=True, repr=False)
class NetworkSimulation(NetworkPerformance):
    """Estimates of a network's long-run averages, with their 95% confidence half-widths."""

    half_width: NetworkPerformance
    demands: int
    """Customers measured, over all retailers and replications."""
    warm_up: int
    """Further customers simulated and discarded, over all replications."""
    seed: int

    @property
    def method(self) -> Method:
        return "simulated"

    def _view(self) -> View:
        view, widths = super()._view(), [one.fill_rate for one in self.half_width.retailers]
        title = f"Simulated, over {self.demands:,} customers"
        return View(title, {**view.columns, "fill rate ± (95%)": widths}, view.notes)


@dataclass(frozen=True, repr=False)
class NetworkPolicy(Shown):
    """The best whole reorder points of a network, and what they deliver."""

    r_w: int
    r_R: tuple[int, ...]
    S_w: float
    S_R: tuple[float, ...]
    budget: float
    """The safety stock that the policy uses, S_w + Σ S_R."""
    fill_rate: float
    status: Literal["interior", "boundary"]
    """The boundary is r_w = −Q_w, where the warehouse never holds stock."""
    performance: NetworkPerformance
    method: Method
    """How r_w was chosen. Only an exact search is sure to find the best."""
    excess_budget: float | None = 0
    """The most by which `budget` can exceed the least; None if that is not known."""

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
