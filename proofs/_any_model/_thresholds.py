"""Property 4, which puts a fill rate of one half at S_c; and that more stock raises F_R."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...numeric import Policy
from .._core import Record
from .._decide import is_enclosed
from .._evidence import RESOLUTION, Claim, Extent, Finding, Unit, decimal, shown
from .._lemmas import Hypothesis as H
from ._exact import EVER_STOCKED, MOST_PARTS, BudgetLine, short_decimal
from ._judge import Index, SampledClaim, Witness, finding, judge, judge_a_limit
from ._sample import Best, Sample

_GRID = 40  # values of each stock
_CERTIFIED_BUDGETS = 10  # the width of the range of budgets on which Arb encloses F_R


def _exceeds_half(line: BudgetLine, S_w: float) -> Witness | None:
    policy = line.decimal_policy(S_w)
    if (excess := line.value("F_R - 1/2", policy)) > 0:
        said = f"On budget {decimal(line.budget)}, this policy exceeds 0.5 by {shown(excess)}."
        return Witness(line.witness(policy), said)
    return None


def _stays_under_half(line: BudgetLine, S_w: float) -> Witness | None:
    policy = line.decimal_policy(min(max(S_w, float(line.left_end)), float(line.right_end)))
    reached = line.value("F_R", policy)
    if reached.is_finite() and line.holds("F_R < 1/2", line.left_end, line.right_end):
        said = (
            f"On budget {decimal(line.budget)}, every policy with r_w ≥ −Q_w and r_R ≥ −Q_R is "
            f"under 0.5. This one has F_R = {shown(reached)}."
        )
        return Witness(line.witness(policy), said, (H.IN_RANGE.value, EVER_STOCKED))
    return None


def _against_half(sample: Sample, best: Best, side: int) -> SampledClaim:
    """The claim is that F_R* − 1/2 has the sign `side`, on budgets where S − S_c has it."""
    excess = best.fill_rate - 0.5

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        surplus = line.value("S - S_c", line.left_end, sample.defining("S_c").model)
        if not (side * surplus > 0 if side else surplus == 0):
            return None
        if excess[at] > 0:
            return _exceeds_half(line, best.S_w[at])
        return _stays_under_half(line, best.S_w[at])

    measures = {-1: "F_R exceeds 0.5 by", 0: "F_R* misses 0.5 by", 1: "F_R* is under 0.5 by"}
    return SampledClaim(
        "budgets",
        best.budget,
        best.S_w,
        -side * excess if side else np.abs(excess),
        measures[side],
        Unit.FILL_RATE,
        confirm,
        instead=sample.where_half_is_reached,
        borrowed=("S_c",),
    )


def half_at_critical_budget(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """Property 4(a)."""
    return judge(claim, sample, _against_half(sample, sample.at_critical, 0))


def _certified_under_half(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """On the first system, for ten units of budget, while the warehouse has no safety stock."""
    line = BudgetLine.of(sample.model, sample.rows[0], sample.critical_budget[0, 0])
    top = math.floor(line.budget) - 1
    box = {
        "S": (Fraction(top - _CERTIFIED_BUDGETS), Fraction(top)),
        "S_w": (line.left_end, Fraction(0)),
    }
    # If the model ruled out every policy of the box, any claim would hold on it.
    at_boundary = replace(line, budget=Fraction(top)).value("F_R", line.left_end)
    over = {**line.system, **box}
    if at_boundary.is_finite() and is_enclosed("F_R < 1/2", line.model, over, MOST_PARTS):
        ranges = [f"{name} {decimal(x)}" for name, x in line.system.items()]
        ranges += [f"{name} {decimal(low)} to {decimal(high)}" for name, (low, high) in box.items()]
        step = Record("", "Enclose the box", "Arb", "Arb encloses F_R under 0.5 on the box.", True)
        extent = Extent(systems=f"the box {', '.join(ranges)}")
        yield finding(claim, sample.model, "certified", extent, [step])


def under_half_below(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """Property 4(b)."""
    best = sample.best(sample.optima(sample.critical_budget - sample.steps))
    found = list(judge(claim, sample, _against_half(sample, best, -1)))
    yield from found
    if found[0].verdict == "tested":
        yield from _certified_under_half(claim, sample)


def _has_finite_optimum(claim: Claim, sample: Sample, optima: Policy, best: Best) -> Finding:
    inner, outer = (sample.fill_rate(optima.budget, sample.far_left[:, [k]]) for k in (-2, -1))
    rounding = RESOLUTION[Unit.FILL_RATE]
    may_rise = (outer - inner > rounding) | (outer > 1 - rounding)  # so near 1, a rise is not seen
    runs_left = may_rise & (outer >= best.fill_rate) & (outer > optima.fill_rate + rounding)
    return judge_a_limit(
        claim,
        sample,
        Extent(part="a finite optimum"),
        "F_R is not highest, and still rising, at an end of the search",
        (optima.status != "unbounded") & ~runs_left,
        np.isfinite(best.fill_rate),
    )


def over_half_above(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """Property 4(c)."""
    optima, best = sample.above_critical, sample.best(sample.above_critical)
    yield from judge(claim, sample, replace(_against_half(sample, best, 1), part="over 0.5"))
    yield _has_finite_optimum(claim, sample, optima, best)


def _rises(sample: Sample, stock: str) -> SampledClaim:
    """The claim that more of one stock raises F_R, on a grid over all branches of both stages."""
    s, scale, shares = sample.systems, sample.scale, np.linspace(0, 1, _GRID)
    lowest = -s.lam * s.L_R - 2 * s.Q_R
    S_w = np.round(2 * sample.boundary * (1 - shares) + scale * shares, 2).repeat(_GRID, axis=1)
    S_R = np.tile(np.round(lowest * (1 - shares) + 4 * scale / s.N * shares, 2), _GRID)
    step = np.ceil(scale / _GRID)  # of the budget
    more_S_w = S_w + step if stock == "S_w" else S_w
    budget = S_w + s.N * S_R
    fall = sample.fill_rate(budget, S_w) - sample.fill_rate(budget + step, more_S_w)

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        extra, policy = short_decimal(step[at[0], 0]), line.decimal_policy(S_w[at])
        richer = replace(line, budget=line.budget + extra)
        moved = policy + extra if stock == "S_w" else policy
        if (drop := line.value("F_R", policy) - richer.value("F_R", moved)) > 0:
            where = "S_w" if stock == "S_w" else "NS_R"
            said = f"Adding {decimal(extra)} to this policy's {where} lowers F_R by {shown(drop)}."
            return Witness(line.witness(policy), said)
        return None

    measure = "a step lowers F_R by"
    return SampledClaim(
        "steps", budget, S_w, fall, measure, Unit.FILL_RATE, confirm, part=f"in {stock}"
    )


def monotone(claim: Claim, sample: Sample) -> Iterator[Finding]:
    for stock in ("S_w", "S_R"):
        yield from judge(claim, sample, _rises(sample, stock))
