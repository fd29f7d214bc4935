"""Properties 1 to 3, which say where the best policies lie."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ...numeric import Policy, System
from ...numeric._inputs import Floats
from .._evidence import Claim, Extent, Finding, Unit, decimal, shown
from .._lemmas import Hypothesis as H
from .._studies import BAND
from ._exact import EVER_STOCKED, BudgetLine, short_decimal
from ._judge import Index, SampledClaim, Witness, judge, judge_a_limit
from ._sample import Sample, observe, where_settled

_OF_OPTIMA = H.INTERIOR.value, H.ABOVE_CRITICAL.value
_OPTIMA = "interior optima above S_c with F_R* ≤ 0.99"
_MARGIN = 0.05  # around the band, as a share of the optimum's distance from it
_POINTS_IN_BAND = 33
_HALVINGS = 60
_LEAST_SLOPE = 0.1  # the paper's line has 1 far to the left, and more to the right
_OUTERMOST = 4  # of the points far to the left, for what holds in the limit


def _is_interior(best: Policy) -> NDArray[np.bool_]:
    """The interior optima in the paper's range of fill rates, and those that might be."""
    is_unknown = np.isin(best.status, ("unsettled", "undefined"))
    is_peak = np.isin(best.status, ("interior", "corner"))
    return np.asarray(is_peak & (best.fill_rate <= 0.99) | is_unknown)


def _beats_in_words(line: BudgetLine, S_w: Fraction, low: Fraction, high: Fraction) -> str | None:
    """The start of a sentence, if Arb shows that a policy beats all with S_w in a range."""
    reached = line.value("F_R", S_w)
    if not (reached.is_finite() and S_w >= line.left_end):
        return None
    level = Fraction(f"{float(reached) - 1e-9:.9f}")
    if not (line.value(f"F_R - {level}", S_w) > 0 and line.holds(f"F_R < {level}", low, high)):
        return None
    return f"On budget {decimal(line.budget)}, this policy has F_R = {shown(reached)}, and beats"


def least_retail_stock(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """Property 1(a): at an optimum, NS_R is at least −NQ_R."""
    best, s = sample.above_critical, sample.systems

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        S_w = line.decimal_policy(best.S_w[at])
        last = line.budget + line.system["N"] * line.system["Q_R"]  # where S_R = −Q_R
        if words := _beats_in_words(line, S_w, line.left_end, last):
            return Witness(line.witness(S_w), f"{words} all with S_R ≥ −Q_R.", (H.IN_RANGE.value,))
        return None

    applies = _is_interior(best)
    sampled = SampledClaim(
        _OPTIMA,
        best.budget,
        best.S_w,
        where_settled(best, -s.N * (best.S_R + s.Q_R)),
        "NS_R* is below −NQ_R by",
        Unit.STOCK,
        confirm,
        applies,
        instead=observe("S_R*/Q_R", (best.S_R / s.Q_R)[applies]),
        conditions=_OF_OPTIMA,
    )
    return judge(claim, sample, sampled)


def large_at_both_extremes(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """Property 1(b): NS_R* grows without end as S_w goes either way."""
    best = sample.optima(sample.critical_budget + sample.scale * (2, 4, 8))
    is_found = np.isin(best.status, ("interior", "corner", "edge"))
    left = sample.far_left[:, -_OUTERMOST:]
    sides = {
        "S_w → ∞": (best.S_w, np.where(is_found, best.budget - best.S_w, np.nan), 1),
        "S_w → −∞": (left, sample.systems.policy_line(left), -1),
    }
    trend = f"NS_R* rises by over {_LEAST_SLOPE:g} of a step outwards in S_w"
    for part, (S_w, NS_R, outwards) in sides.items():
        step, rise = outwards * np.diff(S_w), np.diff(NS_R)
        is_seen, is_judged = rise > _LEAST_SLOPE * step, np.isfinite(rise) & (step > 0)
        yield judge_a_limit(claim, sample, Extent(part=part), trend, is_seen, is_judged)


def _crossing(s: System, budget: Floats, edge: Callable[[Floats], Floats], start: Floats) -> Floats:
    """The S_w at which each budget line falls through an edge of the band, if it does so once."""
    low, high = np.broadcast_to(start, budget.shape), budget + s.N * (s.lam * s.L_R + s.Q_R)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_above = budget - middle > edge(middle)
        low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
    return low


def _outside_band(
    line: BudgetLine, best_S_w: float, enters: float, leaves: float, band_model: str
) -> Witness | None:
    """Arb shows that the line meets the band only in one stretch, and that a policy beats that."""
    margin = _MARGIN * min(abs(best_S_w - enters), abs(best_S_w - leaves))
    low, high = max(short_decimal(enters - margin), line.left_end), short_decimal(leaves + margin)
    S_w = line.decimal_policy(best_S_w)
    if (
        S_w <= line.right_end
        and (low == line.left_end or line.holds("N*S_R > NS_R_U", line.left_end, low, band_model))
        and line.holds("N*S_R < NS_R_L", high, line.right_end, band_model)
        and (words := _beats_in_words(line, S_w, low, high))
    ):
        beaten = f"all in the band, whose S_w lie between {float(low):.6g} and {float(high):.6g}."
        return Witness(line.witness(S_w), f"{words} {beaten}", (H.IN_RANGE.value, EVER_STOCKED))
    return None


def in_band(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """Property 2: the optimum lies in the band of (9) and (10)."""
    best, banded = sample.above_critical, sample.defining(*BAND)
    (lower, upper), NS_R = banded.band(best.S_w), best.budget - best.S_w
    enters = _crossing(banded, best.budget, lambda S_w: banded.band(S_w)[1], sample.boundary)
    leaves = _crossing(banded, best.budget, lambda S_w: banded.band(S_w)[0], sample.boundary)
    inside = np.linspace(enters, leaves, _POINTS_IN_BAND)
    loss = best.fill_rate - np.fmax.reduce([sample.fill_rate(best.budget, S_w) for S_w in inside])

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        return _outside_band(line, best.S_w[at], enters[at], leaves[at], banded.model)

    applies = _is_interior(best)
    height = ((NS_R - lower) / (upper - lower))[applies]
    sampled = SampledClaim(
        _OPTIMA,
        best.budget,
        best.S_w,
        where_settled(best, np.maximum(lower - NS_R, NS_R - upper)),
        "NS_R* is outside the band by",
        Unit.STOCK,
        confirm,
        applies,
        # Arb's parts are about as wide as the square root of the loss, so this needs the fewest.
        priority=loss / np.maximum(leaves - enters, 1) ** 2,
        instead=(
            *observe("its height, from 0 at the band's bottom to 1 at its top,", height),
            *observe("the loss from staying in it, in points,", 100 * loss.clip(0)[applies]),
        ),
        conditions=_OF_OPTIMA,
        borrowed=BAND,
    )
    return judge(claim, sample, sampled)


def _papers_critical_budget(sample: Sample) -> Floats:
    """(11) is this budget's line, whatever a model calls S_c."""
    return np.reshape(replace(sample.systems, model="printed").critical_budget, (-1, 1))


def _is_critical(line: BudgetLine) -> bool:
    return bool(line.value("S - S_c", line.left_end, "printed") == 0)


def straight_far_left(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """Property 3: with r_w < −Q_w, the stationary points lie on the straight line (11)."""
    s, S_w, S_c = sample.systems, sample.far_left, _papers_critical_budget(sample)
    NS_R = s.policy_line(S_w)
    gap = S_w + NS_R - S_c

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        policy = line.decimal_policy(S_w[at])
        for step, change in ((1, "more"), (-1, "less")):
            improvement = line.value("F_R", policy + step) - line.value("F_R", policy)
            if improvement > 0 and policy < line.left_end and _is_critical(line):
                said = (
                    f"This policy is on (11), but that with one unit {change} at the warehouse "
                    f"beats it, by {shown(improvement, 3)}."
                )
                return Witness(line.witness(policy), said)
        return None

    sampled = SampledClaim(
        "stationary points with r_w < −Q_w",
        S_c,
        S_w,
        np.abs(gap),
        "stationary points miss (11) by",
        Unit.STOCK,
        confirm,
        (S_c - S_w) / s.N >= -s.lam * s.L_R,
        priority=np.abs(gap) / S_w**2,
        instead=(
            *observe("their slope far out", (np.diff(NS_R) / np.diff(S_w))[:, -_OUTERMOST:]),
            *observe("their (S − S_c)/Q_R there", (gap / s.Q_R)[:, -_OUTERMOST:]),
        ),
    )
    return judge(claim, sample, sampled)


def critical_budget_line(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """The first form of (11), NS_R = NλT_w − NQ_R/2, is the budget line of S_c."""
    s, S_w, S_c = sample.defining("T_w"), sample.far_left, _papers_critical_budget(sample)
    gap = S_w + s.N * (s.lam * s.delay(S_w) - s.Q_R / 2) - S_c

    def confirm(line: BudgetLine, at: Index) -> Witness | None:
        policy = line.decimal_policy(S_w[at])
        apart = line.value("N*(lam*T_w - Q_R/2 - S_R)", policy, s.model)
        if (apart > 0 or apart < 0) and policy < line.left_end and _is_critical(line):
            said = f"This policy spends S_c, but NλT_w − NQ_R/2 − NS_R is {shown(apart)}."
            return Witness(line.witness(policy), said)
        return None

    sampled = SampledClaim(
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
    return judge(claim, sample, sampled)
