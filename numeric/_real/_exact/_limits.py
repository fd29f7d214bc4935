"""What exact work would cost, and the refusal when that is too much.

Work is counted from the sizes of the tables, in steps of roughly a nanosecond on one core. The
count depends on the inputs alone, so every machine accepts the same systems. Its weights are fits
to timings, and decide only whether work is attempted.
"""

from math import sqrt
from typing import Literal, NamedTuple

from .._records import Group, Layout, Limit, TooLarge
from ._measures import Kept
from ._panels import fits_a_table
from ._quadrature import NODES, STEP
from ._ranges import Flow, demanded, ordered
from ._shortfall import never_late

MOST_RETAILERS = 100_000  # the Fourier power multiplies rounding errors by N
MOST_UNITS = 1e8  # the largest mean of a demand
MOST_ENTRIES = 5e6  # in a distribution
EVALUATE_STEPS, OPTIMIZE_STEPS = 5e9, 5e10
# Those limits are for each so many unlike retailers, up to a number of times.
_KINDS_IN_A_LIMIT, _MOST_LIMITS = 10, 6
KINDS_AT_ONCE = 4  # whose tables a search for targets may be using, each on its own thread
_GRADED_PANELS = 16  # near 0, where a gamma density is singular
KEPT_PANEL_ENTRIES, KEPT_DEMAND_ENTRIES = 4e7, 4e6  # and up to four times that for unlike retailers
# "near targets" is a search for targets that tries only about so many values of r_w.
Aim = Literal["targets", "near targets", "budget", "frontier"]
_NEAR_TRIALS, _NEAR_LIMITS = 150, 2  # being the last resort for a chain, it may take longer


class _Work(NamedTuple):
    """The cost of one distribution of a shortfall, or of one for each kind of retailer."""

    panels: float = 0.0
    entries: float = 0.0  # in those panels
    build: float = 0.0  # steps to build them
    use: float = 0.0  # steps to sum them
    width: float = 0.0  # of the results

    def plus(self, other: "_Work") -> "_Work":
        return _Work(*map(float.__add__, self, other))


def _supply_panels(layout: Layout) -> float:
    """At most how many panels cover the times that a variable L_w can take."""
    law = layout.supply
    return (sqrt(layout.arrivals) + sqrt(1 / law.scale)) * (
        sqrt(law.longest) - sqrt(law.shortest)
    ) / STEP + 1


def _panels(
    layout: Layout, flow: Flow, kind: Group, count: float, time: float, longest: float, later: bool
) -> _Work:
    """`count` panels, for windows up to `time` and a kernel of the demand in up to `longest`."""
    rate, own, sizes = layout.arrivals, demanded(kind.customers), kind.customers.largest
    span = (2 * STEP * sqrt(rate * time) + STEP**2) / rate
    span = span if later else min(span, layout.supply.longest)
    kernel, before = float(own.width(longest, longest + span)), own.width(time, time + span)
    mixing = 0.0
    if layout.supply.varies and not later:  # each node mixes the demands in all that may be left
        mixing = _supply_panels(layout) * (1e3 + NODES * kernel / 8)
        kernel = own.width(0, longest)
    orders, alike = flow.width(time, time + span, layout.lot), len(layout.kinds) == 1
    # Where rounding to batches sets the support, most frequencies survive and need their power.
    fourier = 8 * before + 35 * orders + 70 * min(orders, 9 * sqrt(layout.N))
    build = mixing + 4 * kernel + (8 * orders if alike and kind.Q_R == 1 else fourier)
    use = kernel * (1 + 2 / kind.Q_R if later else 0.2)
    if sizes > 1:
        batches = (before + sizes) / kind.Q_R + 2
        if not later and fits_a_table(sizes, batches, before + sizes):
            build += 30 * (kernel + before + batches * sizes)
            use, kernel = 400 + sizes * (kernel / 16 + batches), kernel + batches * sizes
        else:
            kernel = max(kernel, before) + sizes
            build += 60 * kernel
            use, kernel = (use, kernel) if later else (12 * kernel, 2 * kernel)
    entries, steps = NODES * (kernel + orders), (1e5 + NODES * build, 4e3 + NODES * use)
    return _Work(count, count * entries, count * steps[0], count * steps[1])


def _work(layout: Layout, low: int, high: int) -> _Work:
    """The cost when the warehouse's position is uniform on `low` … `high` steps."""
    flow, rate, L_w = ordered(layout.kinds), layout.arrivals, layout.supply.longest
    low, high, total = low * layout.step, high * layout.step, _Work()
    for kind in layout.kinds:
        own, L_R, sizes = demanded(kind.customers), kind.fixed_time, kind.customers.largest
        shortest, longest, behind = L_R + L_w, L_R, kind.Q_R - layout.lot + sizes - 1
        if high >= 0:
            start, stop = (min(time, L_w) for time in flow.times(max(low, 0) - behind, high))
            shortest, longest = L_R + (L_w - stop), L_R + (L_w - start)
            after = sqrt(kind.customers.arrivals) * (sqrt(longest) - sqrt(shortest))
            count = max(sqrt(rate * stop) - sqrt(rate * start), after) / STEP + 1.5 * (stop > start)
            if layout.supply.varies:
                count += _GRADED_PANELS + (stop - start) / (2 * STEP * layout.L_w_sd)
            total = total.plus(_panels(layout, flow, kind, count, stop, longest, later=False))
        if low < 0:
            start, stop = flow.times(max(-high, 1) - behind, layout.lot - 1 - low)
            shortest, longest = min(shortest, L_R + L_w + start), L_R + L_w + stop
            count = (sqrt(rate * stop) - sqrt(rate * start)) / STEP + 1
            total = total.plus(_panels(layout, flow, kind, count, stop, stop, later=True))
        shortest, longest = 0 if layout.supply.varies else shortest, longest + kind.variable_time
        width = float(
            own.width(shortest, longest)
            + kind.customers.lam * kind.variable_time
            + sizes
            + (kind.pack > 1) * kind.Q_R
        )
        transforms = 40 * (low < 0) + 100 * (sizes > 1 or kind.variable_time > 0)
        total = total.plus(_Work(use=3e4 + (6 + transforms) * width, width=width))
    return total


def _refuse_above(limit: float, value: float, name: str) -> None:
    if value > limit:
        raise TooLarge(Limit.SIZE(name=name, limit=limit, value=value))


def _warehouse_width(layout: Layout) -> int:
    """The support of the warehouse's lead-time demand, once the layout's size is accepted."""
    _refuse_above(MOST_RETAILERS, layout.N, "N")
    supply = layout.supply
    _refuse_above(MOST_UNITS, layout.lam * supply.longest, "N*lam*L_w")
    demands = (k.customers.lam * (k.fixed_time + k.variable_time) for k in layout.kinds)
    _refuse_above(MOST_UNITS, max(demands), "lam*L_R")
    width = ordered(layout.kinds).width(supply.shortest, supply.longest, layout.lot)
    return width if layout.L_w else 1


def _warehouse_steps(layout: Layout, width: int) -> float:
    """The work of the warehouse's lead-time demand."""
    if not layout.supply.varies:
        return 60 * width
    longest = layout.supply.longest
    window = ordered(layout.kinds).width(longest, longest, layout.lot)
    return 60 * NODES * 2 * window * len(layout.kinds) * (_supply_panels(layout) + _GRADED_PANELS)


def _allowance(layout: Layout) -> float:
    return min(max(len(layout.kinds) / _KINDS_IN_A_LIMIT, 1), _MOST_LIMITS)


def _parts(layout: Layout) -> int:
    """The most pieces in which a batch may be shipped."""
    return max(kind.Q_R for kind in layout.kinds) // layout.step if layout.partial else 1


def _kept(layout: Layout, work: _Work, width: float) -> Kept:
    kinds = len(layout.kinds)
    panels = min(kinds, 4) * KEPT_PANEL_ENTRIES * work.panels / max(work.entries, 1)
    distributions = min(kinds, 4) * KEPT_DEMAND_ENTRIES * kinds / width
    return Kept(int(panels), max(int(distributions), kinds), work.panels <= panels)


def plan_evaluation(layout: Layout, R: int) -> Kept:
    """What to keep while evaluating r_w = R steps. Refuses work of more than some seconds."""
    orders, parts = _warehouse_width(layout), _parts(layout)
    _refuse_above(MOST_UNITS, -R * layout.step, "-r_w")
    R = min(R, never_late(layout))
    work = _work(layout, R + 1, R + layout.Q_w // layout.step + parts - 1)
    kept, kinds = _kept(layout, work, work.width), len(layout.kinds)
    each = int(work.panels / kinds) + 2  # the parts of a batch share a retailer's panels
    steps = _warehouse_steps(layout, orders) + parts * work.use
    steps += work.build * (1 if each <= kept.panels else parts)
    share = steps / (EVALUATE_STEPS * _allowance(layout))
    share = max(share, max(work.width / kinds, orders) / MOST_ENTRIES)
    share = max(share, work.entries / max(work.panels, 1) / KEPT_PANEL_ENTRIES)
    if share > 1:
        raise TooLarge(Limit.EVALUATION(share=share))
    return Kept(min(kept.panels, 2 * each) if parts > 1 else 0, kinds)


def split_steps(layout: Layout) -> float:
    """The work of splitting a budget among the retailers, at one r_w."""
    if len(layout.groups) == 1:
        return 0
    longest = layout.supply.longest + layout.Q_w / layout.lam
    flows = [
        (demanded(group.customers), group.transit.longest + longest, group.Q_R)
        for group in layout.groups
    ]
    widths = [flow.width(time, time) + Q for flow, time, Q in flows]
    totals = sum(flow.support(time, time)[1] + Q for flow, time, Q in flows)
    _refuse_above(MOST_ENTRIES, len(widths) * totals / 2, "the retailers times their stock")
    return 1e5 * len(widths) + 0.005 * totals * sum(widths)  # few totals are worth extending


def plan_search(layout: Layout, aim: Aim = "budget") -> Kept:
    """What a search may keep. Refuses one that could take too long.

    The count is for a fill rate that is flat along the budget line, so that no bound prunes.
    But unlike retailers with targets have a curved cost, and a curved minimum among n places takes
    about 5√n trials to prove.
    """
    orders, parts, step = _warehouse_width(layout), _parts(layout), layout.step
    _refuse_above(MOST_UNITS, layout.Q_w, "Q_w")
    passes, groups = 2 if aim == "budget" else 1, len(layout.groups)
    menus = groups if aim == "frontier" else 0
    batches = sum(group.Q_R for group in layout.groups) if menus else 0
    _refuse_above(MOST_ENTRIES, batches, "the sum of Q_R")  # a menu lists every useful r_R
    splitting = split_steps(layout) if aim == "budget" else 0
    positions, top, flow = layout.Q_w // step, never_late(layout), ordered(layout.kinds)
    whole = _work(layout, 1 - positions, top + positions)
    kept = _kept(layout, whole, whole.width)
    at_most = _warehouse_steps(layout, orders) + whole.build
    at_most += passes * (top + positions + parts) * parts * (whole.use + orders)
    if at_most < OPTIMIZE_STEPS / 100 and not (
        menus or splitting
    ):  # most searches need no closer count
        return kept
    # Beyond this the warehouse so rarely runs short that the line cannot be flat.
    L_w = min(layout.L_w + 10 * layout.L_w_sd, layout.supply.longest)
    ample = (flow.rate * L_w + 5 * sqrt(flow.variance * L_w) + flow.slack) / step
    is_chain = aim == "near targets" or (aim == "targets" and len(layout.kinds) > 1)
    use = build = panels = width = 0.0
    for low, high in ((-positions, -1), (-1, top if aim == "frontier" else min(top, int(ample)))):
        samples = {low + (high - low) * k // 2 for k in range(3)}
        works = [_work(layout, R + 1, R + positions) for R in samples]
        panels = max(panels, *(work.panels for work in works))
        width = max(width, *(work.width for work in works))
        # Each pass tries every r_w, or else a few for each total of the retailers' stock.
        few = 4 * (high - low) * step / layout.N + 30
        if is_chain:
            most = _NEAR_TRIALS if aim == "near targets" else 5 * sqrt(high - low)
            few = min(few, most if low == -1 else 10)  # a chain's optimum seldom has r_w < 0
        tried = high - low + 1 if aim == "frontier" else min(high - low + 1, few)
        summed = min(tried * parts, high - low + parts)
        for work in works:
            weight = passes / len(works)
            use += weight * (summed * work.use + tried * (orders / 2 + 4 * parts * work.width))
            use += (
                weight
                * tried
                * (menus * (2e5 + 200 * work.width / len(layout.kinds)) + 200 * batches)
            )
            use += weight * tried * splitting
            build += weight * summed * work.build
    kept = _kept(layout, whole, width)
    if whole.panels <= kept.panels:
        build = min(build, whole.build)
    elif is_chain and (each := int(whole.panels / len(layout.kinds)) + 1) <= kept.panels / 2:
        # A round takes a few kinds at a time. The rounds together build each panel about twice.
        build = min(build, 2 * whole.build)
        distributions = min(kept.distributions, 8 * len(layout.kinds))  # few are asked for again
        kept = Kept(min(kept.panels, KINDS_AT_ONCE * each), distributions, all_panels=False)
    elif panels < kept.panels:  # each pass sweeps the panels, and jumps when it bisects widely
        build = min(build, passes * whole.build * (1 + panels / (kept.panels - panels)))
    widest = max(10 * width / len(layout.kinds) if panels else width, orders)
    steps = _warehouse_steps(layout, orders) + build + use
    limit = OPTIMIZE_STEPS * _allowance(layout) * (_NEAR_LIMITS if aim == "near targets" else 1)
    share = max(steps / limit, widest / MOST_ENTRIES)
    share = max(share, whole.entries / max(whole.panels, 1) / KEPT_PANEL_ENTRIES)
    if share > 1:
        raise TooLarge(Limit.SEARCH(share=share))
    return kept
