"""Service and stock at both levels, from the distributions of lead-time demand.

At either level the position k is uniform on r + 1 … r + Q. Against a lead-time demand X the
fill rate is P(X < k), the stock on hand E(k − X)⁺ and the backorders E(X − k)⁺.
"""

from .._inputs import Floats
from .._runtime import compiled
from ._counts import Counts, orders_in_steady_state
from ._records import Parameters, Performance


@compiled
def _fill_rate(mass: Floats, r: float, Q: float) -> float:
    served = missed = 0.0
    for x in range(mass.size):
        late = min(max(x - r, 0.0), Q)
        served += mass[x] * (Q - late)
        missed += mass[x] * late
    # The smaller sum is the accurate one, and gives exactly 0 or 1 beyond the support.
    return max(served, 0.0) / Q if served < missed else 1 - max(missed, 0.0) / Q


@compiled
def _stock(mass: Floats, r: float, Q: float) -> tuple[float, float]:
    on_hand = backorders = 0.0
    for x in range(mass.size):
        late = min(max(x - r, 0.0), Q)  # the positions k ≤ x
        on_hand += mass[x] * (Q - late) * (r - x + (Q + late + 1) / 2)
        backorders += mass[x] * late * (x - r - (late + 1) / 2)
    return max(on_hand, 0.0) / Q, max(backorders, 0.0) / Q


def fill_rate(demand: Counts, r: int, Q: int) -> float:
    """The share of demand that a (Q, r) policy meets from stock."""
    return _fill_rate(demand.mass, float(r - demand.first), float(Q))


def stock(demand: Counts, r: int, Q: int) -> tuple[float, float]:
    """The mean stock on hand and backorders of a (Q, r) policy."""
    return _stock(demand.mass, float(r - demand.first), float(Q))


def warehouse_demand(system: Parameters) -> Counts:
    """The orders that the warehouse receives during L_w."""
    return orders_in_steady_state(system.N, system.Q_R, system.lam * system.L_w)


def performance(
    system: Parameters, orders: Counts, demand: Counts, R: int, r_R: int
) -> Performance:
    """All measures at r_w = R Q_R, given the warehouse's and a retailer's lead-time demand."""
    Q = system.Q_R
    on_hand, backorders = stock(demand, r_R, Q)
    batches, waiting = stock(orders, R, system.Q_w // Q)
    return Performance(
        fill_rate=fill_rate(demand, r_R, Q),
        delay=Q * waiting / (system.N * system.lam),  # Little's law
        backorders=backorders,
        on_hand=on_hand,
        warehouse_on_hand=Q * batches,
        warehouse_backorders=Q * waiting,
    )
