"""The limits of exact work: what is refused, and how much may stay in memory.

`_work` counts the work from the inputs alone, so every machine accepts the same systems.
"""

from .._records import Layout, Limit, TooLarge
from ._evaluator import CacheSizes
from ._shortfall import least_R_without_delay
from ._work import (
    Aim,
    Work,
    batch_parts,
    search_work,
    shortfall_work,
    split_work,
    warehouse_steps,
    warehouse_width,
)

MOST_RETAILERS = 100_000  # the Fourier power multiplies rounding errors by N
MOST_UNITS = 1e8  # the largest mean of a demand
MOST_ENTRIES = 5e6  # in a distribution

# A step is roughly a nanosecond, so these are about 5 and 50 seconds.
EVALUATE_STEPS, OPTIMIZE_STEPS = 5e9, 5e10
_SPLIT_STEPS = OPTIMIZE_STEPS  # for all the splits of a budget in a simulated search
# A network gets the first two for every ten kinds of retailer, up to six times over.
_KINDS_PER_LIMIT, _MOST_LIMITS = 10, 6
_BOUNDED_SEARCH_LIMITS = 2  # it is the last exact method, so it may take twice as long
_SMALL_SEARCH = 1 / 100  # of the limit: a search that is surely below this needs no closer count
_SEARCH_WIDTHS = 10  # a search that builds panels is held to a tenth of `MOST_ENTRIES`

# The entries that stay in memory for each kind of retailer, up to four kinds.
KEPT_PANEL_ENTRIES, KEPT_DEMAND_ENTRIES = 4e7, 4e6
_MOST_KINDS_KEPT = 4
# If not all panels fit, a search for targets works on this many kinds at once, each on a thread.
KINDS_AT_ONCE = 4
_DISTRIBUTIONS_PER_KIND = 8  # such a search asks for few of them again


def _refuse_above(limit: float, value: float, name: str) -> None:
    if value > limit:
        raise TooLarge(Limit.SIZE(name=name, limit=limit, value=value))


def _check_size(layout: Layout) -> None:
    _refuse_above(MOST_RETAILERS, layout.N, "N")
    _refuse_above(MOST_UNITS, layout.lam * layout.supply_time.longest, "N*lam*L_w")
    demands = (kind.customers.lam * (kind.fixed_time + kind.variable_time) for kind in layout.kinds)
    _refuse_above(MOST_UNITS, max(demands), "lam*L_R")


def _limits_allowed(layout: Layout) -> float:
    """The factor by which many kinds of retailer raise a limit on steps."""
    return min(max(len(layout.kinds) / _KINDS_PER_LIMIT, 1), _MOST_LIMITS)


def _memory_share(work: Work, widest: float) -> float:
    """The widest distribution or the mean panel, whichever is the larger share of its limit."""
    return max(widest / MOST_ENTRIES, work.entries / max(work.panels, 1) / KEPT_PANEL_ENTRIES)


def _cache_sizes(layout: Layout, work: Work, width: float) -> CacheSizes:
    """What fits in memory, if one distribution for each kind has `width` entries in all."""
    kinds = len(layout.kinds)
    kinds_kept = min(kinds, _MOST_KINDS_KEPT)
    panels = kinds_kept * KEPT_PANEL_ENTRIES * work.panels / max(work.entries, 1)
    distributions = kinds_kept * KEPT_DEMAND_ENTRIES * kinds / width
    return CacheSizes(int(panels), max(int(distributions), kinds), work.panels <= panels)


def plan_evaluation(layout: Layout, R: int) -> CacheSizes:
    """What to keep in memory while evaluating r_w = R steps. Refuses work past the limits."""
    _check_size(layout)
    _refuse_above(MOST_UNITS, -R * layout.step, "-r_w")
    R, parts, kinds = min(R, least_R_without_delay(layout)), batch_parts(layout), len(layout.kinds)
    work = shortfall_work(layout, R + 1, R + layout.Q_w // layout.step + parts - 1)
    panels_that_fit = _cache_sizes(layout, work, work.width).panels
    # The parts of a batch share their retailer's panels, if those fit in memory.
    panels_per_kind = int(work.panels / kinds) + 2
    builds = 1 if panels_per_kind <= panels_that_fit else parts
    steps = warehouse_steps(layout) + parts * work.use + builds * work.build
    share = max(
        steps / (EVALUATE_STEPS * _limits_allowed(layout)),
        _memory_share(work, max(work.width / kinds, warehouse_width(layout))),
    )
    if share > 1:
        raise TooLarge(Limit.EVALUATION(share=share))
    return CacheSizes(min(panels_that_fit, 2 * panels_per_kind) if parts > 1 else 0, kinds)


def check_splits(layout: Layout, count: int) -> None:
    """Refuse to split a budget among the retailers so many times, if that is past the limits."""
    _check_split_size(layout)
    if count * split_work(layout).steps > _SPLIT_STEPS:
        raise TooLarge(Limit.SPLIT())


def _check_split_size(layout: Layout) -> None:
    _refuse_above(MOST_ENTRIES, split_work(layout).entries, "the retailers times their stock")


def _check_search_size(layout: Layout, aim: Aim) -> None:
    _check_size(layout)
    _refuse_above(MOST_UNITS, layout.Q_w, "Q_w")
    if aim is Aim.FRONTIER:  # a frontier lists every useful r_R
        _refuse_above(MOST_ENTRIES, sum(group.Q_R for group in layout.groups), "the sum of Q_R")
    if aim is Aim.BUDGET:
        _check_split_size(layout)


def _is_small_search(layout: Layout, aim: Aim, whole: Work) -> bool:
    """Whether it is far within the limit, even if each pass uses all panels at every r_w."""
    if aim is Aim.FRONTIER or (aim is Aim.BUDGET and len(layout.groups) > 1):
        return False  # this bound leaves out the work of combining the retailers
    parts = batch_parts(layout)
    trials = aim.passes * (least_R_without_delay(layout) + layout.Q_w // layout.step + parts)
    steps = warehouse_steps(layout) + whole.build
    steps += trials * parts * (whole.use + warehouse_width(layout))
    return steps < _SMALL_SEARCH * OPTIMIZE_STEPS


def _caching(layout: Layout, aim: Aim, whole: Work, search: Work) -> tuple[CacheSizes, float]:
    """What a search keeps in memory, and the most steps that it then spends building panels."""
    sizes, kinds = _cache_sizes(layout, whole, search.width), len(layout.kinds)
    if whole.panels <= sizes.panels:
        return sizes, min(search.build, whole.build)
    panels_per_kind = int(whole.panels / kinds) + 1
    if aim.has_curved_cost(layout) and panels_per_kind <= sizes.panels / 2:
        # A round takes a few kinds at a time. The rounds together build each panel about twice.
        few_kinds = CacheSizes(
            panels=min(sizes.panels, KINDS_AT_ONCE * panels_per_kind),
            distributions=min(sizes.distributions, _DISTRIBUTIONS_PER_KIND * kinds),
            holds_all_panels=False,
        )
        return few_kinds, min(search.build, 2 * whole.build)
    if search.panels < sizes.panels:
        # Each pass sweeps over the panels once, and builds some again after each wide bisection.
        sweeps = aim.passes * (1 + search.panels / (sizes.panels - search.panels))
        return sizes, min(search.build, sweeps * whole.build)
    return sizes, search.build


def plan_search(layout: Layout, aim: Aim = Aim.BUDGET) -> CacheSizes:
    """What to keep in memory during a search. Refuses one that could go past the limits."""
    _check_search_size(layout, aim)
    positions = layout.Q_w // layout.step
    # This has each panel that any r_w needs, once.
    whole = shortfall_work(layout, 1 - positions, least_R_without_delay(layout) + positions)
    if _is_small_search(layout, aim, whole):
        return _cache_sizes(layout, whole, whole.width)
    search = search_work(layout, aim)
    sizes, build = _caching(layout, aim, whole, search)
    limit = OPTIMIZE_STEPS * _limits_allowed(layout)
    if aim is Aim.NEAR_TARGETS:
        limit *= _BOUNDED_SEARCH_LIMITS
    widest = _SEARCH_WIDTHS * search.width / len(layout.kinds) if search.panels else search.width
    share = max(
        (warehouse_steps(layout) + build + search.use) / limit,
        _memory_share(whole, max(widest, warehouse_width(layout))),
    )
    if share > 1:
        raise TooLarge(Limit.SEARCH(share=share))
    return sizes
