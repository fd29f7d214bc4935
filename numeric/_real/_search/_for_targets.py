"""The cheapest policy that reaches each group's target.

At a given r_w, each group needs a least r_R, which falls as r_w rises. So between two values of
r_w that were tried, a policy costs at least the lower r_w plus what the retailers need at the
higher. The search goes in rounds, and each cuts the gaps in which that bound allows a best policy.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from ..._workers import run_on_threads
from .._exact import KINDS_AT_ONCE
from ._candidates import DECIMALS, Candidates, Optimum, ReorderPoints

_WIDE_CUT = 8  # the parts to cut a gap into, when rounds are costly or limited

Gap = list[int]  # rising values of k: the two ends of a gap, and those to try between them


class _Requirements:
    """The least r_R with which each group reaches its target, at each k that has been tried."""

    def __init__(self, candidates: Candidates, targets: Sequence[float]) -> None:
        self._candidates, self._targets = candidates, targets
        # Groups of one kind with one target need the same r_R, so the first represents them all.
        firsts: dict[tuple[int, float], int] = {}
        keys = zip(candidates.layout.kind_of, targets, strict=True)
        self._representatives = [firsts.setdefault(key, group) for group, key in enumerate(keys)]
        self._known: dict[int, dict[int, int]] = {group: {} for group in firsts.values()}

    def at(self, k: int) -> ReorderPoints:
        return tuple(self._known[group][k] for group in self._representatives)

    def compute(self, gaps: list[Gap]) -> None:
        """Try every k in these gaps, a group at a time, while that group's tables are in memory."""
        groups = list(self._known)

        def compute_some(some: list[int], start: int, stop: int) -> None:
            for group in some[start:stop]:
                for gap in gaps:
                    self._compute_gap(group, gap)

        if not self._candidates.source.rebuilds_tables:
            compute_some(groups, 0, len(groups))
            return
        for first in range(0, len(groups), KINDS_AT_ONCE):
            run_on_threads(
                partial(compute_some, groups[first : first + KINDS_AT_ONCE]), KINDS_AT_ONCE, 1
            )

    def _compute_gap(self, group: int, gap: Gap) -> None:
        """Bisect the gap. The r_R at its ends bound those between, and settle them if equal."""
        known, low, high = self._known[group], gap[0], gap[-1]
        for k in (low, high):
            if k not in known:
                known[k] = self._least_r_R(group, k)
        if known[low] == known[high]:
            known.update(dict.fromkeys(gap, known[low]))
        elif len(gap) > 2:
            half = len(gap) // 2
            known[gap[half]] = self._least_r_R(group, gap[half], range(known[high], known[low] + 1))
            self._compute_gap(group, gap[: half + 1])
            self._compute_gap(group, gap[half:])

    def _least_r_R(self, group: int, k: int, among: range | None = None) -> int:
        if self._targets[group] == 0:
            return -self._candidates.layout.groups[group].Q_R
        return self._candidates.curve(group, k).least_r_R(self._targets[group], among)


def _cut_gaps(
    candidates: Candidates, gaps: list[Gap], tried: dict[int, ReorderPoints], cap: int, parts: int
) -> list[Gap]:
    """The next round's gaps: those between values just tried where a policy may cost ≤ `cap`."""
    narrower = []
    for gap in gaps:
        for low, high in pairwise(gap):
            last = min(candidates.last_affordable(candidates.total(tried[high]), cap), high - 1)
            if last > low:
                inner = (min(low + (high - low) * part // parts, last) for part in range(1, parts))
                narrower.append(sorted({low, *inner, high}))
    return narrower


def _fewest_backorders(candidates: Candidates, tied: dict[int, ReorderPoints]) -> int:
    """Among policies of equal cost, the k of the one with the least stock on hand."""
    if len(tied) == 1:
        return next(iter(tied))
    backorders = dict.fromkeys(tied, 0.0)
    for group, count in enumerate(candidates.counts):  # a group at a time, to reuse its tables
        for k, r_R in tied.items():
            backorders[k] += count * candidates.curve(group, k).backorders(r_R[group])
    return min(tied, key=lambda k: round(backorders[k], DECIMALS))


def best_for_targets(
    candidates: Candidates, targets: Sequence[float], most_gaps: int | None = None
) -> Optimum:
    """The policy with the least stock on hand, among the cheapest that reach the targets.

    With `most_gaps` the search is bounded. Each round cuts only so many gaps, those beside the
    cheapest policies, and the result's `excess` is the most that the others could have saved.
    """
    parts = _WIDE_CUT if most_gaps or candidates.source.rebuilds_tables else 2
    requirements = _Requirements(candidates, targets)
    tried: dict[int, ReorderPoints] = {}
    costs: dict[int, int] = {}
    skipped_bounds: list[int] = []  # the least that a policy can cost, in each gap left uncut
    gaps = [sorted({candidates.last * part // parts for part in range(parts + 1)})]
    while gaps:
        requirements.compute(gaps)
        for k in {k for gap in gaps for k in gap}.difference(tried):
            tried[k] = requirements.at(k)
            costs[k] = candidates.cost(k, tried[k])
        least = min(costs.values())
        gaps = _cut_gaps(candidates, gaps, tried, least, parts)
        if most_gaps:
            gaps.sort(key=lambda gap: min(costs[gap[0]], costs[gap[-1]]))
            gaps, skipped = sorted(gaps[:most_gaps]), gaps[most_gaps:]
            skipped_bounds += [candidates.cost(gap[0] + 1, tried[gap[-1]]) for gap in skipped]
    best = _fewest_backorders(candidates, {k: tried[k] for k in sorted(costs) if costs[k] == least})
    return Optimum(candidates.r_w[best], tried[best], least - min([least, *skipped_bounds]))
