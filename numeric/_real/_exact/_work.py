"""How much work the exact methods would take, counted from the sizes of their tables.

The unit is a step, of roughly a nanosecond on one core. The weights below are fits to timings of
the code that each describes. They decide only whether work is attempted, and never a value.
"""

from enum import Enum
from math import sqrt
from operator import add
from typing import NamedTuple

from .._records import Group, Layout
from ._panels import fits_a_table
from ._quadrature import NODES, STEP
from ._ranges import Flow, demanded, ordered
from ._shortfall import least_R_without_delay

# Steps to build a panel. All but the first are for each of its nodes.
_BUILD_PANEL = 1e5
_BUILD_KERNEL_ENTRY = 4
_BUILD_DEMAND_ENTRY = 8
_BUILD_ORDER_ENTRY = 35  # by Fourier transforms
_BUILD_FREQUENCY = 70  # to raise it to the power of the number of retailers
_BUILD_TABLE_ENTRY = 30  # in `_panels._by_table`
_BUILD_LUMPY_ENTRY = 60  # where orders of several sizes need transforms
_MIX_PANEL, _MIX_ENTRY = 1e3, 1 / 8  # to average over one panel of a variable L_w

# Steps to add a panel to an integral. All but the first are for each of its nodes.
_USE_PANEL = 4e3
_USE_EARLIER_ENTRY = 0.2
_USE_LATER_ENTRY, _USE_LATER_BATCH = 1, 2
_USE_TABLE, _USE_TABLE_PRODUCT = 400, 1 / 16
_USE_LUMPY_ENTRY = 12

# Steps to make a distribution out of the integrals. All but the first are for each of its entries.
_RESULT = 3e4
_RESULT_ENTRY = 6
_RESULT_LATER_ENTRY = 40  # to add the demand in L_R + L_w to Z
_RESULT_CONVOLVED_ENTRY = 100  # for orders of several sizes, or a time that varies

_WAREHOUSE_ENTRY = 60  # in the distribution of the warehouse's lead-time demand

# Steps at each r_w that a search tries.
_TRY_ORDER_ENTRY, _TRY_RESULT_ENTRY = 1 / 2, 4
_MENU, _MENU_ENTRY = 2e5, 200  # to list a group's options for a frontier
_SPLIT_RETAILER = 1e5
_SPLIT_PAIR = 0.005  # for a total and a retailer's part of it; few totals are worth extending

_GRADED_PANELS = 16  # the extra panels near 0, where a gamma density is singular
_FREQUENCIES = 9  # times √N: those that survive the power, if rounding to batches sets the support

# How many values of r_w a search tries.
_TRIALS_PER_TOTAL, _EXTRA_TRIALS = 4, 30  # a total is a value of the retailers' stock
_CURVED_TRIALS = 5  # times √n, to prove the minimum of a curved cost among n values
_BOUNDED_TRIALS = 150
_NEGATIVE_TRIALS = 10  # the best r_w for unlike retailers with targets is seldom below 0
# Past so many standard deviations, the warehouse runs short too seldom for a flat fill rate.
_AMPLE_TIME_SDS, _AMPLE_DEMAND_SDS = 10, 5


class Aim(Enum):
    """What a search is for."""

    TARGETS = "targets"
    NEAR_TARGETS = "near targets"  # a bounded search, which does not rule out every other r_w
    BUDGET = "budget"
    FRONTIER = "frontier"

    @property
    def passes(self) -> int:
        """A budget takes one pass to find the highest fill rate, and another to break ties."""
        return 2 if self is Aim.BUDGET else 1

    def has_curved_cost(self, layout: Layout) -> bool:
        """Whether the cost can be taken to curve along r_w, so that bounds prune most of it."""
        return self is Aim.NEAR_TARGETS or (self is Aim.TARGETS and len(layout.kinds) > 1)


class Work(NamedTuple):
    """The work of computing some distributions of shortfalls."""

    panels: float = 0.0
    entries: float = 0.0  # in those panels
    build: float = 0.0  # steps to build them
    use: float = 0.0  # steps to add them up
    width: float = 0.0  # entries in the resulting distributions

    def plus(self, other: "Work") -> "Work":
        return Work(*map(add, self, other))


def _panels(count: float, entries: float, build: float, use: float) -> Work:
    """The work of `count` panels, from the entries and the steps at each node."""
    return Work(
        panels=count,
        entries=count * (NODES * entries),
        build=count * (_BUILD_PANEL + NODES * build),
        use=count * (_USE_PANEL + NODES * use),
    )


def _panel_length(layout: Layout, start: float) -> float:
    return (2 * STEP * sqrt(layout.arrival_rate * start) + STEP**2) / layout.arrival_rate


def _supply_panels(layout: Layout) -> float:
    """At most how many panels cover the times that a variable L_w can take."""
    law = layout.supply_time
    root_rate = sqrt(layout.arrival_rate) + sqrt(1 / law.scale)
    return root_rate * (sqrt(law.longest) - sqrt(law.shortest)) / STEP + 1


def _order_steps(layout: Layout, kind: Group, demands: int, orders: int) -> float:
    """The steps to find the orders in one window, from the widths of demand and of the orders."""
    if len(layout.kinds) == 1 and kind.Q_R == 1:  # the orders are simply a demand
        return _BUILD_DEMAND_ENTRY * orders
    frequencies = min(orders, _FREQUENCIES * sqrt(layout.N))
    return (
        _BUILD_DEMAND_ENTRY * demands + _BUILD_ORDER_ENTRY * orders + _BUILD_FREQUENCY * frequencies
    )


def _earlier_panels(
    layout: Layout, flow: Flow, kind: Group, count: float, window: float, longest: float
) -> Work:
    """Panels of the first integral, with up to `window` before the order and `longest` after it."""
    own, sizes = demanded(kind.customers), kind.customers.largest_order
    length = min(_panel_length(layout, window), layout.supply_time.longest)
    kernel, before = own.width(longest, longest + length), own.width(window, window + length)
    orders = flow.width(window, window + length, layout.lot)
    mixing = 0.0
    if layout.supply_time.varies:  # each node averages the demand over all times that may be left
        mixing = _supply_panels(layout) * (_MIX_PANEL + _MIX_ENTRY * NODES * kernel)
        kernel = own.width(0, longest)
    build = mixing + _BUILD_KERNEL_ENTRY * kernel + _order_steps(layout, kind, before, orders)
    if sizes == 1:
        return _panels(count, kernel + orders, build, _USE_EARLIER_ENTRY * kernel)
    batches = (before + sizes) / kind.Q_R + 2
    if fits_a_table(sizes, batches, before + sizes):
        build += _BUILD_TABLE_ENTRY * (kernel + before + batches * sizes)
        use = _USE_TABLE + sizes * (_USE_TABLE_PRODUCT * kernel + batches)
        return _panels(count, kernel + batches * sizes + orders, build, use)
    transform = max(kernel, before) + sizes
    build += _BUILD_LUMPY_ENTRY * transform
    return _panels(count, 2 * transform + orders, build, _USE_LUMPY_ENTRY * transform)


def _later_panels(layout: Layout, flow: Flow, kind: Group, count: float, window: float) -> Work:
    """Panels of the second integral, with up to `window` after the order."""
    end = window + _panel_length(layout, window)
    kernel = demanded(kind.customers).width(window, end)
    orders = flow.width(window, end, layout.lot)
    build = _BUILD_KERNEL_ENTRY * kernel + _order_steps(layout, kind, kernel, orders)
    use = kernel * (_USE_LATER_ENTRY + _USE_LATER_BATCH / kind.Q_R)
    if (sizes := kind.customers.largest_order) > 1:
        kernel += sizes
        build += _BUILD_LUMPY_ENTRY * kernel
    return _panels(count, kernel + orders, build, use)


def _result(kind: Group, shortest: float, longest: float, has_later_panels: bool) -> Work:
    """One distribution of a shortfall, which is the demand in a time between these two."""
    customers = kind.customers
    width = demanded(customers).width(shortest, longest + kind.variable_time)
    entries = width + customers.lam * kind.variable_time + customers.largest_order
    if kind.pack > 1:
        entries += kind.Q_R
    steps = _RESULT_ENTRY
    if has_later_panels:
        steps += _RESULT_LATER_ENTRY
    if customers.largest_order > 1 or kind.variable_time > 0:
        steps += _RESULT_CONVOLVED_ENTRY
    return Work(use=_RESULT + steps * entries, width=entries)


def shortfall_work(layout: Layout, low: int, high: int) -> Work:
    """The work for every kind of retailer, if the warehouse's position is `low` … `high` steps.

    It finds the times that each integral of `_shortfall` covers, and counts the panels on them.
    """
    flow, rate, L_w = ordered(layout.kinds), layout.arrival_rate, layout.supply_time.longest
    low, high, total = low * layout.step, high * layout.step, Work()
    for kind in layout.kinds:
        L_R = kind.fixed_time
        own_order = kind.Q_R - layout.lot + kind.customers.largest_order - 1
        shortest, longest = L_R + L_w, L_R  # an empty range, which each integral widens
        if high >= 0:
            start, stop = (min(time, L_w) for time in flow.times(max(low, 0) - own_order, high))
            shortest, longest = L_R + (L_w - stop), L_R + (L_w - start)
            before = sqrt(rate * stop) - sqrt(rate * start)
            after = sqrt(kind.customers.arrival_rate) * (sqrt(longest) - sqrt(shortest))
            count = max(before, after) / STEP
            if stop > start:
                count += 1.5  # for the panels that the two ends cut
            if layout.supply_time.varies:
                count += _GRADED_PANELS + (stop - start) / (2 * STEP * layout.L_w_sd)
            total = total.plus(_earlier_panels(layout, flow, kind, count, stop, longest))
        if low < 0:
            start, stop = flow.times(max(-high, 1) - own_order, layout.lot - 1 - low)
            shortest, longest = min(shortest, L_R + L_w + start), L_R + L_w + stop
            count = (sqrt(rate * stop) - sqrt(rate * start)) / STEP + 1
            total = total.plus(_later_panels(layout, flow, kind, count, stop))
        if layout.supply_time.varies:
            shortest = 0
        total = total.plus(_result(kind, shortest, longest, has_later_panels=low < 0))
    return total


def warehouse_width(layout: Layout) -> int:
    """The entries in the distribution of the warehouse's lead-time demand."""
    law = layout.supply_time
    return ordered(layout.kinds).width(law.shortest, law.longest, layout.lot) if layout.L_w else 1


def warehouse_steps(layout: Layout) -> float:
    """The steps to compute that distribution."""
    if not layout.supply_time.varies:
        return _WAREHOUSE_ENTRY * warehouse_width(layout)
    longest = layout.supply_time.longest
    window = ordered(layout.kinds).width(longest, longest, layout.lot)
    panels = _supply_panels(layout) + _GRADED_PANELS
    return _WAREHOUSE_ENTRY * NODES * 2 * window * len(layout.kinds) * panels


def batch_parts(layout: Layout) -> int:
    """The most parts in which a batch may be shipped. Each needs a distribution of its own."""
    return max(kind.Q_R for kind in layout.kinds) // layout.step if layout.partial else 1


class SplitWork(NamedTuple):
    """The work of splitting a budget among several retailers, at one r_w."""

    entries: float
    steps: float


def split_work(layout: Layout) -> SplitWork:
    if len(layout.groups) == 1:
        return SplitWork(0, 0)
    longest_delay = layout.supply_time.longest + layout.Q_w / layout.lam
    widths = totals = 0
    for group in layout.groups:
        flow, time = demanded(group.customers), group.transit_time.longest + longest_delay
        widths += flow.width(time, time) + group.Q_R
        totals += flow.support(time, time)[1] + group.Q_R
    count = len(layout.groups)
    return SplitWork(count * totals / 2, _SPLIT_RETAILER * count + _SPLIT_PAIR * totals * widths)


def _ample_R(layout: Layout) -> int:
    """An r_w, in steps, above which the warehouse seldom runs short."""
    flow = ordered(layout.kinds)
    L_w = min(layout.L_w + _AMPLE_TIME_SDS * layout.L_w_sd, layout.supply_time.longest)
    units = flow.rate * L_w + _AMPLE_DEMAND_SDS * sqrt(flow.variance * L_w) + flow.slack
    return int(units / layout.step)


def _trials(layout: Layout, aim: Aim, low: int, high: int) -> float:
    """How many values of R from `low` to `high` one pass of a search tries.

    Unless the cost is curved, this assumes a flat fill rate along the budget line, where no bound
    prunes the search.
    """
    every = high - low + 1
    if aim is Aim.FRONTIER:
        return every
    trials = min(every, _TRIALS_PER_TOTAL * (high - low) * layout.step / layout.N + _EXTRA_TRIALS)
    if not aim.has_curved_cost(layout):
        return trials
    if low < -1:
        return min(trials, _NEGATIVE_TRIALS)
    if aim is Aim.NEAR_TARGETS:
        return min(trials, _BOUNDED_TRIALS)
    return min(trials, _CURVED_TRIALS * sqrt(high - low))


def _trial_steps(layout: Layout, aim: Aim) -> tuple[float, float]:
    """The steps to try one r_w, given its shortfalls: a fixed number, and more for each entry."""
    fixed = _TRY_ORDER_ENTRY * warehouse_width(layout)
    per_entry: float = _TRY_RESULT_ENTRY * batch_parts(layout)
    if aim is Aim.BUDGET:
        fixed += split_work(layout).steps
    if aim is Aim.FRONTIER:
        fixed += sum(_MENU + _MENU_ENTRY * group.Q_R for group in layout.groups)
        per_entry += _MENU_ENTRY * len(layout.groups) / len(layout.kinds)
    return fixed, per_entry


def search_work(layout: Layout, aim: Aim) -> Work:
    """The steps of a whole search that keeps no panel, with the most panels and width at one r_w.

    It samples the ends and the middle of each of two ranges: negative R, and the rest.
    """
    positions, parts = layout.Q_w // layout.step, batch_parts(layout)
    top = least_R_without_delay(layout)
    if aim is not Aim.FRONTIER:
        top = min(top, _ample_R(layout))
    fixed, per_entry = _trial_steps(layout, aim)
    use = build = panels = width = 0.0
    for low, high in ((-positions, -1), (-1, top)):
        trials = _trials(layout, aim, low, high)
        distributions = min(trials * parts, high - low + parts)
        samples = {low, (low + high) // 2, high}
        weight = aim.passes / len(samples)
        for R in samples:
            work = shortfall_work(layout, R + 1, R + positions)
            panels, width = max(panels, work.panels), max(width, work.width)
            use += weight * (distributions * work.use + trials * (fixed + per_entry * work.width))
            build += weight * distributions * work.build
    return Work(panels=panels, build=build, use=use, width=width)
