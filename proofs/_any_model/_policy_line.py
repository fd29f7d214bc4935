"""Properties 1 to 3, which say where the best policies lie."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ...numeric import Policy
from ...numeric._inputs import Floats
from .._evidence import Claim, Extent, Finding, Unit, decimal, shown
from .._lemmas import Hypothesis as H
from .._studies import BAND
from ._exact import EVER_STOCKED, BudgetLine, exact
from ._judge import Index, Test, Witness, judge, judge_a_limit
from ._sample import Sample, observe

_OF_OPTIMA = H.INTERIOR.value, H.ABOVE_CRITICAL.value
_OPTIMA = "interior optima above S_c with F_R* ≤ 0.99"
_MARGIN = 0.05  # around the band, as a share of the optimum's distance from it
_POINTS_IN_BAND = 33
_LEAST_SLOPE = 0.1  # the paper's line has 1 far to the left, and more to the right
_OUTERMOST = 4  # of the points far to the left, for what holds in the limit


def _is_interior(best: Policy) -> NDArray[np.bool_]:
    """In the paper's range of fill rates. Where the search failed, there is no knowing."""
    is_unknown = np.isin(best.status, ("unsettled", "undefined"))
    is_peak = np.isin(best.status, ("interior", "corner"))
    return np.asarray(is_peak & (best.fill_rate <= 0.99) | is_unknown)


def _settled(best: Policy, values: Floats) -> Floats:
    return np.where(best.status == "unsettled", np.nan, values)


def _beats(line: BudgetLine, S_w: Fraction, low: Fraction, high: Fraction) -> str:
    """Words for a policy's beating all with S_w from `low` to `high`; none unless Arb shows it."""
    reached = line.value("F_R", S_w)
    if not (reached.is_finite() and S_w >= line.floor):
        return ""
    level = Fraction(f"{float(reached) - 1e-9:.9f}")
    if not (line.value(f"F_R - {level}", S_w) > 0 and line.holds(f"F_R < {level}", low, high)):
        return ""
    return f"On budget {decimal(line.budget)}, this policy has F_R = {shown(reached)}, and beats"


def least_retail_stock(claim: Claim, sample: Sample) -> Iterator[Finding]:
    best, s = sample.above_critical, sample.systems

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        S_w, last = line.near(best.S_w[at]), line.budget + line.system["N"] * line.system["Q_R"]
        if words := _beats(line, S_w, line.floor, last):
            return Witness(line.witness(S_w), f"{words} all with S_R ≥ −Q_R.", (H.IN_RANGE.value,))
        return None

    applies = _is_interior(best)
    test = Test(
        _OPTIMA,
        best.budget,
        best.S_w,
        _settled(best, -s.N * (best.S_R + s.Q_R)),
        "NS_R* is below −NQ_R by",
        Unit.STOCK,
        confirm,
        applies,
        instead=observe("S_R*/Q_R", (best.S_R / s.Q_R)[applies]),
        conditions=_OF_OPTIMA,
    )
    return judge(claim, sample, test)


def large_at_both_extremes(claim: Claim, sample: Sample) -> Iterator[Finding]:
    best = sample.optima(sample.critical_budget + sample.scale * (2, 4, 8))
    is_found = np.isin(best.status, ("interior", "corner", "edge"))
    left = sample.far_left[:, -_OUTERMOST:]
    sides = {
        "S_w → ∞": (best.S_w, np.where(is_found, best.budget - best.S_w, np.nan), 1),
        "S_w → −∞": (left, sample.systems.policy_line(left), -1),
    }
    sign = f"NS_R* rises by over {_LEAST_SLOPE:g} of a step outwards in S_w"
    for part, (S_w, line, outwards) in sides.items():
        step, rise = outwards * np.diff(S_w), np.diff(line)
        is_seen, is_judged = rise > _LEAST_SLOPE * step, np.isfinite(rise) & (step > 0)
        yield judge_a_limit(claim, sample, Extent(part=part), sign, is_seen, is_judged)


def _stretch_in_band(sample: Sample, budget: Floats) -> tuple[Floats, Floats]:
    """The S_w at which each budget line enters the band and leaves it, if it does so once."""
    s, ends = sample.defining(*BAND), []
    for edge in (1, 0):
        low, high = sample.floor + 0 * budget, budget + s.N * (s.lam * s.L_R + s.Q_R)
        for _ in range(60):
            middle = (low + high) / 2
            is_above = budget - middle > s.band(middle)[edge]
            low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
        ends.append(low)
    return ends[0], ends[1]


def in_band(claim: Claim, sample: Sample) -> Iterator[Finding]:
    best, banded = sample.above_critical, sample.defining(*BAND)
    (lower, upper), retail = banded.band(best.S_w), best.budget - best.S_w
    enters, leaves = _stretch_in_band(sample, best.budget)
    inside = [sample.along(best.budget, x) for x in np.linspace(enters, leaves, _POINTS_IN_BAND)]

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        margin = _MARGIN * min(abs(best.S_w[at] - end[at]) for end in (enters, leaves))
        low = max(exact(enters[at] - margin), line.floor)
        high, S_w = exact(leaves[at] + margin), line.near(best.S_w[at])
        if (
            S_w <= line.ceiling
            and (low == line.floor or line.holds("N*S_R > NS_R_U", line.floor, low, banded.model))
            and line.holds("N*S_R < NS_R_L", high, line.ceiling, banded.model)
            and (words := _beats(line, S_w, low, high))
        ):
            told = f"all in the band, whose S_w lie between {float(low):.6g} and {float(high):.6g}."
            return Witness(line.witness(S_w), f"{words} {told}", (H.IN_RANGE.value, EVER_STOCKED))
        return None

    applies, loss = _is_interior(best), best.fill_rate - np.fmax.reduce(inside)
    height = ((retail - lower) / (upper - lower))[applies]
    test = Test(
        _OPTIMA,
        best.budget,
        best.S_w,
        _settled(best, np.maximum(lower - retail, retail - upper)),
        "NS_R* is outside the band by",
        Unit.STOCK,
        confirm,
        applies,
        clarity=loss / np.maximum(leaves - enters, 1) ** 2,  # Arb's parts shrink with its root
        instead=(
            *observe("its height, from 0 at the band's bottom to 1 at its top,", height),
            *observe("the loss from staying in it, in points,", 100 * loss.clip(0)[applies]),
        ),
        conditions=_OF_OPTIMA,
        borrowed=BAND,
    )
    return judge(claim, sample, test)


def _papers_critical_budget(sample: Sample) -> Floats:
    """(11) is this budget's line, whatever a model calls S_c."""
    return np.reshape(replace(sample.systems, model="printed").critical_budget, (-1, 1))


def _is_critical(line: BudgetLine) -> bool:
    return bool(line.value("S - S_c", line.floor, "printed") == 0)


def straight_far_left(claim: Claim, sample: Sample) -> Iterator[Finding]:
    s, S_w, S_c = sample.systems, sample.far_left, _papers_critical_budget(sample)
    line_found = s.policy_line(S_w)
    gap = S_w + line_found - S_c

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        on_it = line.near(S_w[at])
        for step in (1, -1):
            gain = line.value("F_R", on_it + step) - line.value("F_R", on_it)
            if gain > 0 and on_it < line.floor and _is_critical(line):
                told = f"with one unit {'more' if step > 0 else 'less'} at the warehouse"
                said = f"This policy is on (11), but that {told} beats it, by {shown(gain, 3)}."
                return Witness(line.witness(on_it), said)
        return None

    test = Test(
        "stationary points with r_w < −Q_w",
        S_c,
        S_w,
        np.abs(gap),
        "stationary points miss (11) by",
        Unit.STOCK,
        confirm,
        (S_c - S_w) / s.N >= -s.lam * s.L_R,
        clarity=np.abs(gap) / S_w**2,
        instead=(
            *observe("their slope far out", (np.diff(line_found) / np.diff(S_w))[:, -_OUTERMOST:]),
            *observe("their (S − S_c)/Q_R there", (gap / s.Q_R)[:, -_OUTERMOST:]),
        ),
    )
    return judge(claim, sample, test)


def critical_budget_line(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """(11) in its first form, NS_R = NλT_w − NQ_R/2."""
    s, S_w, S_c = sample.defining("T_w"), sample.far_left, _papers_critical_budget(sample)
    gap = S_w + s.N * (s.lam * s.delay(S_w) - s.Q_R / 2) - S_c

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        on_it = line.near(S_w[at])
        apart = line.value("N*(lam*T_w - Q_R/2 - S_R)", on_it, s.model)
        if (apart > 0 or apart < 0) and on_it < line.floor and _is_critical(line):
            said = f"This policy spends S_c, but NλT_w − NQ_R/2 − NS_R is {shown(apart)}."
            return Witness(line.witness(on_it), said)
        return None

    test = Test(
        "values of S_w with r_w < −Q_w",
        S_c,
        S_w,
        np.abs(gap),
        "the budget on NS_R = NλT_w − NQ_R/2 misses S_c by",
        Unit.STOCK,
        confirm,
        instead=observe("its (S − S_c)/Q_R", gap / s.Q_R),
        borrowed=("T_w",),
    )
    return judge(claim, sample, test)
