"""One simulated history of the real system, event by event.

The clock counts mean gaps between customers, so the whole system sees one demand per unit time.
Lead times are constant and orders are served in turn, so every queue is first in, first out, and
a ring buffer stands in for an event calendar.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._inputs import Floats
from .._runtime import compiled
from ._records import Parameters

Integers = NDArray[np.int64]

# The columns of a tally. The four stocks are integrals over time, summed over all retailers.
DEMANDS, SERVED, TIME, SHIPMENTS, WAITED, BACKORDERS, ON_HAND, STORED, UNSHIPPED = range(9)
TALLIES = 9


class State(NamedTuple):
    """Stocks are doubles so that any reorder point fits. Counters to the next order are exact."""

    net: Floats  # each retailer's stock on hand less backorders
    until_order: Integers  # demands left until each retailer orders
    owners: Integers  # ring of retailer orders: who placed each
    times: Floats  # and when, until it is shipped; then, when it will arrive
    supplies: Floats  # ring of warehouse orders: when each will arrive
    counts: Integers  # orders placed, shipped, delivered; supplies ordered, received; orders left
    levels: Floats  # the clock; batches in the warehouse; retailers' stock; their backorders


def start(system: Parameters, r_w: int, r_R: int, ring: int, rng: np.random.Generator) -> State:
    """Inventory positions drawn from their steady state, uniform and independent."""
    until_order = rng.integers(1, system.Q_R, system.N, endpoint=True)
    until_supply = int(rng.integers(1, system.Q_w // system.Q_R, endpoint=True))
    position = r_w // system.Q_R + until_supply
    # A negative position is a queue of orders. Whose they are is forgotten once they are filled.
    waiting = max(-position, 0)
    net = until_order.astype(np.float64) + float(r_R)
    net[0] -= waiting * system.Q_R
    levels = [0.0, float(max(position, 0)), np.maximum(net, 0).sum(), np.maximum(-net, 0).sum()]
    counts = np.array([waiting, 0, 0, 0, 0, until_supply], np.int64)
    owners, times, supplies = np.zeros(ring, np.int64), np.zeros(ring), np.zeros(ring)
    return State(net, until_order, owners, times, supplies, counts, np.array(levels))


@compiled
def advance(
    state: State,
    gaps: Floats,
    visited: Integers,
    L_R: float,
    L_w: float,
    Q_R: int,
    batches: int,
    tally: Floats,
) -> None:
    """Let customer n come `gaps[n]` after the last, to retailer `visited[n]`; add to the tally."""
    net, until_order, owners, times, supplies, counts, levels = state
    placed, shipped, delivered = counts[0], counts[1], counts[2]
    ordered, received, until_supply = counts[3], counts[4], counts[5]
    now, stored, on_hand, backorders = levels[0], levels[1], levels[2], levels[3]
    wrap = times.size - 1  # the rings' length is a power of two
    tally[TIME] -= now
    tally[SHIPMENTS] -= shipped
    served = waited = short_area = on_hand_area = stored_area = queue_area = 0.0
    n, customer = 0, now + gaps[0]
    while True:
        supply = supplies[received & wrap] if received < ordered else np.inf
        delivery = times[delivered & wrap] if delivered < shipped else np.inf
        event = min(customer, min(supply, delivery))
        elapsed, now = event - now, event
        short_area += elapsed * backorders
        on_hand_area += elapsed * on_hand
        stored_area += elapsed * stored
        queue_area += elapsed * (placed - shipped)

        if event == customer:
            retailer = visited[n]
            in_stock = 1.0 if net[retailer] > 0 else 0.0
            served += in_stock
            on_hand -= in_stock
            backorders += 1 - in_stock
            net[retailer] -= 1
            until_order[retailer] -= 1
            if until_order[retailer] == 0:
                until_order[retailer] = Q_R
                owners[placed & wrap], times[placed & wrap] = retailer, now
                placed += 1
                until_supply -= 1
                if until_supply == 0:
                    until_supply = batches
                    supplies[ordered & wrap] = now + L_w
                    ordered += 1
            n += 1
            customer = now + gaps[n] if n < gaps.size else np.inf
        elif event == supply:
            stored += batches
            received += 1
        else:
            retailer = owners[delivered & wrap]
            owed = min(max(-net[retailer], 0.0), Q_R)
            backorders -= owed
            on_hand += Q_R - owed
            net[retailer] += Q_R
            delivered += 1

        while stored > 0 and shipped < placed:
            waited += now - times[shipped & wrap]
            times[shipped & wrap] = now + L_R
            stored -= 1
            shipped += 1
        if n == gaps.size:
            break

    counts[0], counts[1], counts[2] = placed, shipped, delivered
    counts[3], counts[4], counts[5] = ordered, received, until_supply
    levels[0], levels[1], levels[2], levels[3] = now, stored, on_hand, backorders
    tally[DEMANDS] += gaps.size
    tally[SERVED] += served
    tally[TIME] += now
    tally[SHIPMENTS] += shipped
    tally[WAITED] += waited
    tally[BACKORDERS] += short_area
    tally[ON_HAND] += on_hand_area
    tally[STORED] += stored_area * Q_R
    tally[UNSHIPPED] += queue_area * Q_R
