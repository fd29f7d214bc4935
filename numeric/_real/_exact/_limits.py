"""What exact work would cost, and the refusal when that is too much.

Work is counted from the sizes of the tables, in steps of roughly a nanosecond on one core. The
count depends on the inputs alone, so every machine accepts the same systems.
"""

from math import sqrt
from typing import Literal, NamedTuple

from .._records import Group, Layout, TooLarge
from ._measures import Kept
from ._panels import NODES, STEP
from ._ranges import Flow, demanded, ordered
from ._shortfall import never_late

MOST_RETAILERS = 100_000  # the Fourier power multiplies rounding errors by N
MOST_UNITS = 1e8  # the largest mean of a demand
MOST_ENTRIES = 5e6  # in a distribution
EVALUATE_STEPS, OPTIMIZE_STEPS = 5e9, 5e10
KEPT_PANEL_ENTRIES, KEPT_DEMAND_ENTRIES = 4e7, 4e6  # and up to four times that for unlike retailers


class _Work(NamedTuple):
    """The cost of one distribution of a shortfall, or of one for each kind of retailer."""

    panels: float = 0.0
    entries: float = 0.0  # in those panels
    build: float = 0.0  # steps to build them
    use: float = 0.0  # steps to sum them
    width: float = 0.0  # of the results

    def plus(self, other: "_Work") -> "_Work":
        return _Work(*map(float.__add__, self, other))


def _panels(
    layout: Layout, flow: Flow, kind: Group, count: float, time: float, longest: float, later: bool
) -> _Work:
    """`count` panels, for windows up to `time` and a kernel of the demand in up to `longest`."""
    rate, own, sizes = layout.arrivals, demanded(kind.customers), kind.customers.largest
    span = (2 * STEP * sqrt(rate * time) + STEP**2) / rate
    span = span if later else min(span, layout.L_w)
    kernel, before = own.width(longest, longest + span), own.width(time, time + span)
    orders, alike = flow.width(time, time + span, layout.lot), len(layout.kinds) == 1
    # Where rounding to batches sets the support, most frequencies survive and need their power.
    fourier = 8 * before + 35 * orders + 70 * min(orders, 9 * sqrt(layout.N))
    build = 4 * kernel + (8 * orders if alike and kind.Q_R == 1 else fourier)
    use = kernel * (1 + 2 / kind.Q_R if later else 0.2)
    if sizes > 1:
        kernel = max(kernel, before) + sizes
        build += 60 * kernel
        use, kernel = (use, kernel) if later else (12 * kernel, 2 * kernel)
    entries, steps = NODES * (kernel + orders), (1e5 + NODES * build, 4e3 + NODES * use)
    return _Work(count, count * entries, count * steps[0], count * steps[1])


def _work(layout: Layout, low: int, high: int) -> _Work:
    """The cost when the warehouse's position is uniform on `low` … `high` steps."""
    flow, rate, L_w = ordered(layout.kinds), layout.arrivals, layout.L_w
    low, high, total = low * layout.step, high * layout.step, _Work()
    for kind in layout.kinds:
        own, L_R, sizes = demanded(kind.customers), kind.L_R, kind.customers.largest
        shortest, longest, behind = L_R + L_w, L_R, kind.Q_R - layout.lot + sizes - 1
        if high >= 0:
            start, stop = (min(time, L_w) for time in flow.times(max(low, 0) - behind, high))
            shortest, longest = L_R + (L_w - stop), L_R + (L_w - start)
            after = sqrt(kind.customers.arrivals) * (sqrt(longest) - sqrt(shortest))
            count = max(sqrt(rate * stop) - sqrt(rate * start), after) / STEP + 1.5 * (stop > start)
            total = total.plus(_panels(layout, flow, kind, count, stop, longest, later=False))
        if low < 0:
            start, stop = flow.times(max(-high, 1) - behind, layout.lot - 1 - low)
            shortest, longest = min(shortest, L_R + L_w + start), L_R + L_w + stop
            count = (sqrt(rate * stop) - sqrt(rate * start)) / STEP + 1
            total = total.plus(_panels(layout, flow, kind, count, stop, stop, later=True))
        width = float(own.width(shortest, longest) + sizes + (kind.pack > 1) * kind.Q_R)
        transforms = 40 * (low < 0) + 100 * (sizes > 1)
        total = total.plus(_Work(use=3e4 + (6 + transforms) * width, width=width))
    return total


def _refuse_above(limit: float, value: float, name: str) -> None:
    if value > limit:
        raise TooLarge(
            f"too large to compute exactly: {name} must be at most {limit:g}, not {value:.6g}"
        )


def _warehouse_width(layout: Layout) -> int:
    """The support of the warehouse's lead-time demand, once the layout's size is accepted."""
    _refuse_above(MOST_RETAILERS, layout.N, "N")
    _refuse_above(MOST_UNITS, layout.lam * layout.L_w, "N*lam*L_w")
    _refuse_above(MOST_UNITS, max(k.customers.lam * k.L_R for k in layout.kinds), "lam*L_R")
    width = ordered(layout.kinds).width(layout.L_w, layout.L_w, layout.lot)
    return width if layout.L_w else 1


def _parts(layout: Layout) -> int:
    """The most pieces in which a batch may be shipped."""
    return max(kind.Q_R for kind in layout.kinds) // layout.step if layout.partial else 1


def _refuse_work(verb: str, share: float, remedy: str) -> None:
    if share > 1:
        raise TooLarge(
            f"too large to {verb} exactly: the work is {share:.3g} times the limit; it falls with "
            f"fewer unlike retailers, less lumpy demand, and smaller N, lam*L_w, lam*L_R{remedy}"
        )


def _kept(layout: Layout, work: _Work, width: float) -> Kept:
    kinds = len(layout.kinds)
    panels = min(kinds, 4) * KEPT_PANEL_ENTRIES * work.panels / max(work.entries, 1)
    distributions = min(kinds, 4) * KEPT_DEMAND_ENTRIES * kinds / width
    return Kept(int(panels), max(int(distributions), kinds))


def plan_evaluation(layout: Layout, R: int) -> Kept:
    """What to keep while evaluating r_w = R steps. Refuses work of more than some seconds."""
    orders, parts = _warehouse_width(layout), _parts(layout)
    _refuse_above(MOST_UNITS, -R * layout.step, "-r_w")
    R = min(R, never_late(layout))
    work = _work(layout, R + 1, R + layout.Q_w // layout.step + parts - 1)
    kept, kinds = _kept(layout, work, work.width), len(layout.kinds)
    each = int(work.panels / kinds) + 2  # the parts of a batch share a retailer's panels
    steps = 60 * orders + work.build * (1 if each <= kept.panels else parts) + parts * work.use
    share = max(steps / EVALUATE_STEPS, max(work.width / kinds, orders) / MOST_ENTRIES)
    share = max(share, work.entries / max(work.panels, 1) / KEPT_PANEL_ENTRIES)
    _refuse_work("evaluate", share, ", Q_R and Q_w, or a higher r_w")
    return Kept(min(kept.panels, 2 * each) if parts > 1 else 0, kinds)


def split_steps(layout: Layout) -> float:
    """The work of splitting a budget among the retailers, at one r_w."""
    if len(layout.groups) == 1:
        return 0
    longest = layout.L_w + layout.Q_w / layout.lam
    flows = [(demanded(group.customers), group.L_R + longest, group.Q_R) for group in layout.groups]
    widths = [flow.width(time, time) + Q for flow, time, Q in flows]
    totals = sum(flow.support(time, time)[1] + Q for flow, time, Q in flows)
    _refuse_above(MOST_ENTRIES, len(widths) * totals / 2, "the retailers times their stock")
    return 1e5 * len(widths) + 0.005 * totals * sum(widths)  # few totals are worth extending


def plan_search(layout: Layout, aim: Literal["targets", "budget", "frontier"] = "budget") -> Kept:
    """What a search may keep. Refuses one that could take too long.

    The count is for a fill rate that is flat along the budget line, so that no bound prunes.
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
    at_most = whole.build + passes * (top + positions + parts) * parts * (whole.use + orders)
    if at_most < OPTIMIZE_STEPS / 100 and not (
        menus or splitting
    ):  # most searches need no closer count
        return kept
    # Beyond this the warehouse so rarely runs short that the line cannot be flat.
    ample = (flow.rate * layout.L_w + 5 * sqrt(flow.variance * layout.L_w) + flow.slack) / step
    use = build = panels = width = 0.0
    for low, high in ((-positions, -1), (-1, top if aim == "frontier" else min(top, int(ample)))):
        samples = {low + (high - low) * k // 2 for k in range(3)}
        works = [_work(layout, R + 1, R + positions) for R in samples]
        panels = max(panels, *(work.panels for work in works))
        width = max(width, *(work.width for work in works))
        # Each pass tries every r_w, or else a few for each total of the retailers' stock.
        few = 4 * (high - low) * step / layout.N + 30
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
    elif panels < kept.panels:  # each pass sweeps the panels, and jumps when it bisects widely
        build = min(build, passes * whole.build * (1 + panels / (kept.panels - panels)))
    widest = max(10 * width / len(layout.kinds) if panels else width, orders)
    share = max((60 * orders + build + use) / OPTIMIZE_STEPS, widest / MOST_ENTRIES)
    share = max(share, whole.entries / max(whole.panels, 1) / KEPT_PANEL_ENTRIES)
    _refuse_work("optimize", share, " and Q_w")
    return kept
