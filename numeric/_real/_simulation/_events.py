"""One simulated history of a network, customer by customer.

The clock counts mean gaps between customers. Lead times are constant and orders are served in
turn, so every queue is first in, first out, and none needs an event calendar. Each group of
retailers takes in its deliveries when a customer next comes to it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from ..._runtime import compiled, inlined
from .._records import Layout

Integers = NDArray[np.int64]
Records = NDArray[np.void]


def _record(floats: str, integers: str) -> np.dtype[np.void]:
    kinds = ((floats, np.float64), (integers, np.int64))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# Stocks are doubles so that any reorder point fits. Counters to the next order are exact.
# `first` and `last` are the ends of a group's list of shipments, or −1.
RETAILER = _record("net", "until_order group")
GROUP = _record("L_R since on_hand backorders", "Q_R piece first last")
PARCEL = _record("time", "units owner next")  # a waiting order, a shipment or a supply
WAREHOUSE = _record(
    "now since L_w stock owed",
    "Q_w until_order placed filled ordered received free unused",
)
# A tally has a row for each group. Stocks are integrals over time.
DEMANDED, SERVED, BACKORDERS, ON_HAND = range(4)
TIME, SHIPPED, WAITED, STORED, UNSHIPPED = range(5)  # the warehouse's row, which is the last
TALLIES = 5


class State(NamedTuple):
    retailers: Records
    groups: Records
    warehouse: Records  # of one
    orders: Records  # a ring
    supplies: Records  # a ring
    shipments: Records  # a pool, in which `next` links each list


def start(
    layout: Layout, r_w: int, r_R: Sequence[int], ring: int, chunk: int, rng: np.random.Generator
) -> State:
    """Inventory positions drawn from their steady state, uniform and independent."""
    rate, step = layout.arrivals, layout.step
    groups, retailers = np.zeros(len(r_R), GROUP), np.zeros(layout.N, RETAILER)
    groups["L_R"] = [rate * group.L_R for group in layout.groups]
    groups["Q_R"] = [group.Q_R for group in layout.groups]
    groups["piece"] = 1 if layout.partial else groups["Q_R"]
    groups["first"] = groups["last"] = -1
    places = np.repeat(np.arange(len(r_R)), [group.count for group in layout.groups])
    packs = np.array([group.pack for group in layout.groups])[places]
    until_order = packs * rng.integers(1, groups["Q_R"][places] // packs, endpoint=True)
    retailers["group"], retailers["until_order"] = places, until_order
    retailers["net"] = net = until_order + np.array(r_R, float)[places]
    groups["on_hand"] = np.bincount(places, np.maximum(net, 0))
    groups["backorders"] = np.bincount(places, np.maximum(-net, 0))

    warehouse = np.zeros(1, WAREHOUSE)
    until_supply = step * int(rng.integers(1, layout.Q_w // step, endpoint=True))
    warehouse["L_w"], warehouse["Q_w"] = rate * layout.L_w, layout.Q_w
    warehouse["until_order"], warehouse["free"] = until_supply, -1
    # Stock below 0 is owed to earlier orders. Whose they were is forgotten once they are filled.
    warehouse["stock"] = float(r_w + until_supply)
    # An order leaves in one shipment, and in one more for each supply that runs out within it.
    pool = np.empty(2 * (ring + chunk), PARCEL)
    return State(retailers, groups, warehouse, np.empty(ring, PARCEL), np.empty(ring, PARCEL), pool)


@inlined
def _hold(warehouse: Records, until: float, tally: Floats) -> None:
    """Add the warehouse's stocks up to this time to the tally."""
    w = warehouse[0]
    elapsed, w["since"] = until - w["since"], until
    tally[-1, STORED] += elapsed * max(w["stock"] - w["owed"], 0.0)
    tally[-1, UNSHIPPED] += elapsed * w["owed"]


@inlined
def _ship(state: State, now: float, tally: Floats) -> None:
    """Fill waiting orders in turn, as far as the stock and the shipping rule allow."""
    w, wrap = state.warehouse[0], state.orders.size - 1  # a ring's length is a power of two
    while w["filled"] < w["placed"]:
        order = state.orders[w["filled"] & wrap]
        group = state.groups[state.retailers[order["owner"]]["group"]]
        if w["stock"] < group["piece"]:
            return
        units = order["units"]
        if units > w["stock"]:
            units = int(w["stock"]) // group["piece"] * group["piece"]
        order["units"] -= units
        w["filled"] += order["units"] == 0
        w["stock"] -= units
        w["owed"] -= units
        tally[-1, SHIPPED] += units
        tally[-1, WAITED] += units * (now - order["time"])

        slot = w["free"]
        if slot < 0:
            slot = w["unused"]
            w["unused"] += 1
        else:
            w["free"] = state.shipments[slot]["next"]
        shipment = state.shipments[slot]
        shipment["time"], shipment["units"] = now + group["L_R"], units
        shipment["owner"], shipment["next"] = order["owner"], -1
        if group["first"] < 0:
            group["first"] = slot
        else:
            state.shipments[group["last"]]["next"] = slot
        group["last"] = slot


@inlined
def _catch_up(state: State, place: int, now: float, tally: Floats) -> None:
    """Take in a group's deliveries, and add its stocks up to this time to the tally."""
    w, group = state.warehouse[0], state.groups[place]
    while True:
        slot = group["first"]
        due = slot >= 0 and state.shipments[slot]["time"] <= now
        until = state.shipments[slot]["time"] if due else now
        elapsed, group["since"] = until - group["since"], until
        tally[place, ON_HAND] += elapsed * group["on_hand"]
        tally[place, BACKORDERS] += elapsed * group["backorders"]
        if not due:
            return
        shipment = state.shipments[slot]
        retailer = state.retailers[shipment["owner"]]
        owed = min(max(-retailer["net"], 0.0), shipment["units"])
        group["backorders"] -= owed
        group["on_hand"] += shipment["units"] - owed
        retailer["net"] += shipment["units"]
        group["first"], shipment["next"], w["free"] = shipment["next"], w["free"], slot


@inlined
def _batches(until_order: int, Q: int) -> int:
    """The units that lift a position, now at or below its reorder point, above it."""
    return Q if until_order > -Q else (-until_order // Q + 1) * Q


@compiled
def advance(
    state: State, gaps: Floats, visited: Integers, sizes: Integers, found: Floats, tally: Floats
) -> None:
    """Let customer n come `gaps[n]` after the last, for `sizes[n]` units at retailer `visited[n]`.

    `found[n]` becomes the net stock that they find there.
    """
    w, wrap = state.warehouse[0], state.orders.size - 1
    now = w["now"]
    for n in range(gaps.size):
        now += gaps[n]
        while w["received"] < w["ordered"] and state.supplies[w["received"] & wrap]["time"] <= now:
            supply = state.supplies[w["received"] & wrap]
            _hold(state.warehouse, supply["time"], tally)
            w["stock"] += supply["units"]
            w["received"] += 1
            _ship(state, supply["time"], tally)

        retailer, size = state.retailers[visited[n]], sizes[n]
        place = retailer["group"]
        group = state.groups[place]
        _catch_up(state, place, now, tally)
        found[n] = retailer["net"]
        served = min(max(retailer["net"], 0.0), size)
        tally[place, DEMANDED] += size
        tally[place, SERVED] += served
        group["on_hand"] -= served
        group["backorders"] += size - served
        retailer["net"] -= size
        retailer["until_order"] -= size
        if retailer["until_order"] > 0:
            continue

        units = _batches(retailer["until_order"], group["Q_R"])
        retailer["until_order"] += units
        order = state.orders[w["placed"] & wrap]
        order["time"], order["units"], order["owner"] = now, units, visited[n]
        _hold(state.warehouse, now, tally)
        w["placed"] += 1
        w["owed"] += units
        w["until_order"] -= units
        if w["until_order"] <= 0:
            supply = state.supplies[w["ordered"] & wrap]
            supply["time"], supply["units"] = now + w["L_w"], _batches(w["until_order"], w["Q_w"])
            w["until_order"] += supply["units"]
            w["ordered"] += 1
        _ship(state, now, tally)

    _hold(state.warehouse, now, tally)
    for place in range(state.groups.size):
        _catch_up(state, place, now, tally)
    tally[-1, TIME] += now - w["now"]
    w["now"] = now
