"""One simulated history of a network, customer by customer.

The clock counts mean gaps between customers. Orders are served in turn and never overtake, so
every queue is first in, first out, and none needs an event calendar. Each group of retailers
takes in its deliveries when a customer next comes to it. Its retailers share one course of their
lead time, which changes no mean.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from ..._runtime import compiled, inlined
from .._records import Layout
from . import _lead_times as lead_times
from ._lead_times import Records

Integers = NDArray[np.int64]
Random = np.random.Generator | None  # None if no lead time varies


def _record(floats: str, integers: str) -> np.dtype[np.void]:
    kinds = ((floats, np.float64), (integers, np.int64))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# Stocks are doubles so that any reorder point fits. `until_order` is a site's position less its
# reorder point, and is an exact integer. `since` is the time up to which stocks have been tallied.
RETAILER = _record("net", "until_order group")
# `first` and `last` are the ends of a group's linked list of shipments in transit.
GROUP = _record("since on_hand backorders", "Q_R least_shipment first last is_direct")
PARCEL = _record("time", "units owner next")  # a waiting order, a shipment or a supply
# `placed` and `filled` count the retailers' orders, and `ordered` and `received` the warehouse's.
# In the pool of shipments, `free_slot` heads the list of slots to use again, and `new_slot` is the
# first that has never been used.
WAREHOUSE = _record(
    "now since stock owed review next_review",
    "Q_w until_order placed filled ordered received free_slot new_slot",
)
END = -1  # of a linked list

# A tally has a row for each group, and a last row for the warehouse. These are their columns.
# Stocks are tallied as integrals over time.
DEMANDED, SERVED, BACKORDERS, ON_HAND = range(4)
TIME, SHIPPED, WAITED, STORED, SET_ASIDE, UNSHIPPED = range(6)
TALLIES = 6


class State(NamedTuple):
    retailers: Records
    groups: Records
    warehouse: Records  # of one
    orders: Records  # a ring buffer of the retailers' orders that wait
    supplies: Records  # a ring buffer of the warehouse's orders that are on their way
    shipments: Records  # a pool, in which `next` links each list
    leads: Records  # the lead time of each group, and then of the warehouse


def _start_retailers(
    layout: Layout, r_R: Sequence[int], rng: np.random.Generator
) -> tuple[Records, Records]:
    """The retailers, and their groups."""
    groups, retailers = np.zeros(len(r_R), GROUP), np.zeros(layout.N, RETAILER)
    groups["is_direct"] = [group.is_direct for group in layout.groups]
    groups["Q_R"] = [group.Q_R for group in layout.groups]
    groups["least_shipment"] = 1 if layout.partial else groups["Q_R"]
    groups["first"] = groups["last"] = END
    group_of = np.repeat(np.arange(len(r_R)), [group.count for group in layout.groups])
    packs = np.array([group.pack for group in layout.groups])[group_of]
    until_order = packs * rng.integers(1, groups["Q_R"][group_of] // packs, endpoint=True)
    retailers["group"], retailers["until_order"] = group_of, until_order
    retailers["net"] = net = until_order + np.array(r_R, float)[group_of]
    groups["on_hand"] = np.bincount(group_of, np.maximum(net, 0))
    groups["backorders"] = np.bincount(group_of, np.maximum(-net, 0))
    return retailers, groups


def _start_warehouse(layout: Layout, r_w: int, rng: np.random.Generator) -> Records:
    warehouse, rate, step = np.zeros(1, WAREHOUSE), layout.arrival_rate, layout.step
    until_supply = step * int(rng.integers(1, layout.Q_w // step, endpoint=True))
    warehouse["Q_w"], warehouse["next_review"] = layout.Q_w, np.inf
    if review := rate * layout.groups[0].review:  # only a single location has one
        warehouse["review"], warehouse["next_review"] = review, rng.uniform(0, review)
    warehouse["until_order"], warehouse["free_slot"] = until_supply, END
    # Stock below 0 is owed to earlier orders. Whose they were is forgotten once they are filled.
    warehouse["stock"] = float(r_w + until_supply)
    return warehouse


def start(
    layout: Layout, r_w: int, r_R: Sequence[int], ring: int, chunk: int, rng: np.random.Generator
) -> State:
    """A state whose inventory positions are drawn from their steady state: uniform, independent."""
    retailers, groups = _start_retailers(layout, r_R, rng)
    warehouse = _start_warehouse(layout, r_w, rng)
    # An order leaves in one shipment, and in one more for each supply that runs out within it.
    pool = np.empty(2 * (ring + chunk), PARCEL)
    orders, supplies = np.empty(ring, PARCEL), np.empty(ring, PARCEL)
    laws = [*(group.transit_time for group in layout.groups), layout.supply_time]
    leads = lead_times.start(laws, layout.arrival_rate, rng)
    return State(retailers, groups, warehouse, orders, supplies, pool, leads)


@inlined
def _tally_warehouse(warehouse: Records, until: float, tally: Floats) -> None:
    """Add the warehouse's stocks up to this time to the tally."""
    w = warehouse[0]
    elapsed, w["since"] = until - w["since"], until
    tally[-1, STORED] += elapsed * max(w["stock"] - w["owed"], 0.0)
    tally[-1, SET_ASIDE] += elapsed * min(max(w["stock"], 0.0), w["owed"])
    tally[-1, UNSHIPPED] += elapsed * w["owed"]


@inlined
def _dispatch(state: State, index: int, owner: int, units: int, arrival: float) -> None:
    """Take a slot from the pool for a shipment, and put it at the end of its group's list."""
    w, group = state.warehouse[0], state.groups[index]
    slot = w["free_slot"]
    if slot == END:
        slot = w["new_slot"]
        w["new_slot"] += 1
    else:
        w["free_slot"] = state.shipments[slot]["next"]
    shipment = state.shipments[slot]
    shipment["time"], shipment["units"] = arrival, units
    shipment["owner"], shipment["next"] = owner, END
    if group["first"] == END:
        group["first"] = slot
    else:
        state.shipments[group["last"]]["next"] = slot
    group["last"] = slot


@inlined
def _ship(state: State, now: float, tally: Floats, rng: Random) -> None:
    """Fill waiting orders in turn, as far as the stock and the shipping rule allow."""
    w, wrap = state.warehouse[0], state.orders.size - 1  # a ring's length is a power of two
    while w["filled"] < w["placed"]:
        order = state.orders[w["filled"] & wrap]
        index = state.retailers[order["owner"]]["group"]
        group = state.groups[index]
        if w["stock"] < group["least_shipment"]:
            return
        units = order["units"]
        if units > w["stock"]:
            units = int(w["stock"]) // group["least_shipment"] * group["least_shipment"]
        order["units"] -= units
        w["filled"] += order["units"] == 0
        w["stock"] -= units
        w["owed"] -= units
        tally[-1, SHIPPED] += units
        tally[-1, WAITED] += units * (now - order["time"])
        arrival = now + lead_times.length(state.leads, index, now, rng)
        _dispatch(state, index, order["owner"], units, arrival)


@inlined
def _receive_shipments(state: State, index: int, now: float, tally: Floats) -> None:
    """Take in a group's deliveries, and add its stocks up to this time to the tally."""
    w, group = state.warehouse[0], state.groups[index]
    while True:
        slot = group["first"]
        due = slot != END and state.shipments[slot]["time"] <= now
        until = state.shipments[slot]["time"] if due else now
        elapsed, group["since"] = until - group["since"], until
        tally[index, ON_HAND] += elapsed * group["on_hand"]
        tally[index, BACKORDERS] += elapsed * group["backorders"]
        if not due:
            return
        shipment = state.shipments[slot]
        retailer = state.retailers[shipment["owner"]]
        owed = min(max(-retailer["net"], 0.0), shipment["units"])
        group["backorders"] -= owed
        group["on_hand"] += shipment["units"] - owed
        retailer["net"] += shipment["units"]
        group["first"] = shipment["next"]
        shipment["next"], w["free_slot"] = w["free_slot"], slot


@inlined
def _order_size(until_order: int, Q: int) -> int:
    """The whole batches, in units, that lift a position back above its reorder point."""
    return Q if until_order > -Q else (-until_order // Q + 1) * Q


@inlined
def _order(state: State, owner: int, now: float, tally: Floats, rng: Random) -> None:
    """Lift a retailer's position above its reorder point, and then the warehouse's."""
    w, wrap, retailer = state.warehouse[0], state.orders.size - 1, state.retailers[owner]
    units = _order_size(retailer["until_order"], state.groups[retailer["group"]]["Q_R"])
    retailer["until_order"] += units
    order = state.orders[w["placed"] & wrap]
    order["time"], order["units"], order["owner"] = now, units, owner
    _tally_warehouse(state.warehouse, now, tally)
    w["placed"] += 1
    w["owed"] += units
    w["until_order"] -= units
    if w["until_order"] <= 0:
        supply = state.supplies[w["ordered"] & wrap]
        supply["time"] = now + lead_times.length(state.leads, state.groups.size, now, rng)
        supply["units"] = _order_size(w["until_order"], w["Q_w"])
        w["until_order"] += supply["units"]
        w["ordered"] += 1
    _ship(state, now, tally, rng)


@compiled
def advance(
    state: State,
    gaps: Floats,
    visited: Integers,
    sizes: Integers,
    net_stocks: Floats,
    tally: Floats,
    rng: Random,
) -> None:
    """Let customer n come `gaps[n]` after the last, for `sizes[n]` units at retailer `visited[n]`.

    `net_stocks[n]` becomes the net stock that they find there.
    """
    w, wrap = state.warehouse[0], state.orders.size - 1
    now = w["now"]
    for n in range(gaps.size):
        now += gaps[n]
        if w["next_review"] <= now:  # only the first review since the last customer can order
            if state.retailers[0]["until_order"] <= 0:
                _order(state, 0, w["next_review"], tally, rng)
            w["next_review"] = now + w["review"] - (now - w["next_review"]) % w["review"]
        while w["received"] < w["ordered"] and state.supplies[w["received"] & wrap]["time"] <= now:
            supply = state.supplies[w["received"] & wrap]
            _tally_warehouse(state.warehouse, supply["time"], tally)
            w["stock"] += supply["units"]
            w["received"] += 1
            _ship(state, supply["time"], tally, rng)

        retailer, size = state.retailers[visited[n]], sizes[n]
        index = retailer["group"]
        group = state.groups[index]
        _receive_shipments(state, index, now, tally)
        free = max(w["stock"] - w["owed"], 0.0) if group["is_direct"] else 0.0
        net_stocks[n] = retailer["net"] + free
        from_shelf = min(max(retailer["net"], 0.0), size)
        tally[index, DEMANDED] += size
        tally[index, SERVED] += min(max(net_stocks[n], 0.0), size)
        group["on_hand"] -= from_shelf
        group["backorders"] += size - from_shelf
        retailer["net"] -= size
        retailer["until_order"] -= size
        if retailer["until_order"] <= 0 and w["review"] == 0:
            _order(state, visited[n], now, tally, rng)

    _tally_warehouse(state.warehouse, now, tally)
    for index in range(state.groups.size):
        _receive_shipments(state, index, now, tally)
    tally[-1, TIME] += now - w["now"]
    w["now"] = now
