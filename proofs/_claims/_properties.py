"""Properties 1 to 4."""

from fractions import Fraction

from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from ...symbolic._arithmetic import Span, ball, precision
from .._evidence import (
    SLOPE,
    STATIONARY,
    Case,
    Claim,
    Enclosure,
    Evidence,
    Line,
    Outcome,
    counterexample,
    point,
    premises,
    sampling,
    shown,
)
from .._lemmas import HALF, Theory, budget, clipped, stationary
from ._notation import EVERYWHERE, STOCKED, claim, on_problem

CLAIMS: list[Claim] = []
IN_RANGE, ABOVE, INTERIOR = "r_w ≥ −Q_w", "S > S_c, Q_w ≥ 2", "r_w > −Q_w"
_ZERO_SLOPE = "At an optimum that is not on a boundary, the slope along the budget line is zero."
_HIGH = "Above S_c some policy exceeds 1/2, so every optimum does."


@claim(
    CLAIMS,
    "1a",
    "Property 1(a)",
    "Each retailer's best safety stock is at least −Q_R",
    "The policy line has NS_R* ≥ −NQ_R.",
)
def _(th: Theory) -> list[Case]:
    says = f"{_ZERO_SLOPE} Every such point even has NS_R > −NQ_R/2."
    if not th.printed:
        return [Case(EVERYWHERE, says, [stationary.floor_of_line(th)], "property_1a")]
    above = f"{_HIGH} And no policy reaches 1/2 with S_R ≤ −Q_R, whatever the sign of r_R."
    lemmas = [budget.finite_optimum_in_range(th), clipped.floor_above_half(th)]
    return [
        Case(ABOVE, above, lemmas, "property_1a"),
        Case(f"{INTERIOR}, {STOCKED}", says, [stationary.floor_of_line(th)], "property_1a"),
    ]


@claim(
    CLAIMS,
    "1b",
    "Property 1(b)",
    "The retailers' best stock is large at both extremes of S_w",
    "The policy line has NS_R* → ∞ as S_w → ±∞.",
)
def _(th: Theory) -> list[Case]:
    right, left = stationary.unbounded(th)
    east = "To the right every optimum is inside the band, whose bottom tends to ∞."
    west = "To the left every stationary point is above NλT_w − NQ_R/2, which tends to ∞."
    if not th.printed:
        lemmas = [stationary.band(th), right, left]
        return [Case(EVERYWHERE, f"{_ZERO_SLOPE} {east} {west}", lemmas, "property_1b")]
    lemmas = [budget.finite_optimum_in_range(th), clipped.band_above_half(th), right]
    west += " But the printed policy line has no points so far left, so this is not the claim."
    return [
        Case(f"S_w → ∞; {ABOVE}", f"{_HIGH} {east}", lemmas, "property_1b_right"),
        Case(f"S_w → −∞; {STATIONARY}, {STOCKED}", west, [left], "property_1b_left"),
    ]


@claim(
    CLAIMS,
    "2",
    "Property 2",
    "The best policy lies in the band (9)–(10)",
    "The policy line lies between NS_R^L and NS_R^U, which (9) and (10) give.",
)
def _(th: Theory) -> list[Case]:
    says = (
        f"{_ZERO_SLOPE} The slope has the sign of M − U, and M lies between r_R and r_R + Q_R. "
        "So r_R < U < r_R + Q_R, which is the band."
    )
    evidence: list[Evidence] = [stationary.band(th), sampling.optimum_in_band]
    if not th.printed:
        return [Case(EVERYWHERE, says, evidence, "property_2")]
    above = (
        f"{_HIGH} {_ZERO_SLOPE} For r_R ≥ 0, such a point is inside the band. For r_R < 0, "
        "the top of the band holds since r_R < 0 < U; and F_R ≥ 1/2 gives M < r_R + Q_R, which at "
        "M = U is the bottom. An optimum on our own boundary, r_w = −Q_w, is not covered; slow "
        "movers just above S_c have theirs there."
    )
    lemmas = [budget.finite_optimum_in_range(th), clipped.band_above_half(th)]
    return [
        Case(f"{INTERIOR}, {ABOVE}", above, [*lemmas, sampling.optimum_in_band], "property_2"),
        Case(f"{INTERIOR}, {STOCKED}", says, evidence, "property_2"),
    ]


def _dip(th: Theory) -> Outcome:
    line, S = Line(th, problem(1)), Fraction("-14.99954")
    left, middle, right = (line.fill(S_w, S) for S_w in (-80, -60, -41))
    text = (
        "These points are not optima: on problem 1 at budget −14.99954, F_R at S_w = −60 is "
        f"{shown(left - middle, 2)} below its value at −80, and {shown(right - middle, 2)} below "
        "that at −41."
    )
    return Outcome(bool(left > middle < right), text)


@claim(
    CLAIMS,
    "3",
    "Property 3",
    "Far to the left, the policy line is the straight line (11)",
    "For S_w < −μ_w − Q_w and S_R ≥ −λL_R, the policy line is (11).",
)
def _(th: Theory) -> list[Case]:
    says = (
        "(11) says that the gap D = S_w + NS_R − S_c is zero. At a stationary point it lies "
        "between D₀ = I_w + N(U − μ_R) and D₀ + N(U − μ_R)Q_R²/(12μ_R − Q_R²). The hypothesis "
        "12μ_R > Q_R² is ours. It holds far enough left, but on problems 6 and 8 not yet at "
        "r_w = −Q_w."
    )
    evidence: list[Evidence] = [*stationary.linear_part(th), sampling.linear_part]
    scope = "12μ_R > Q_R²"
    if th.printed:
        scope = f"{STATIONARY}, {scope}"
        says += " Here 1 − p = ε = Φ(√μ_w), so D is small like ε|S_w|, and grows with it."
        evidence.append(Enclosure("Evaluate three policies", lambda: _dip(th)))
    else:
        says += " Every optimum is stationary."
    words = "On (11) F_R is not stationary: it falls along the budget line at the rate {}."
    witness = counterexample(th, on_problem(1, S_w=-60, S_R="22.5"), words, -SLOPE)
    return [
        Case(scope, says, evidence, "property_3", approximate=True),
        Case("exactly", "", [witness], "property_3_not_exact"),
    ]


def best_at_critical_budget(th: Theory, parameters: dict[str, float]) -> Span:
    """F_R*(S_c) − 1/2 on r_w ≥ −Q_w, to 1%. The precision must outlast ε, about exp(−μ_w/2)."""
    with precision(128 + int(parameters["N"] * parameters["lam"] * parameters["L_w"])):
        line = Line(th, parameters)
        S_c = Fraction(
            str(th.S_c.subs({m.INPUT_SYMBOLS[name]: x for name, x in line.exact.items()}))
        )
        return line.best(S_c, 0.01, above=0.5) + Span.around(ball(-0.5))


def _near_half(th: Theory) -> Outcome:
    gaps = [abs(best_at_critical_budget(th, problem(k))) for k in TABLE_1]
    text = ", ".join(f"{float(gap.high):.1e}" for gap in gaps)
    text = f"F_R*(S_c) is not exactly 0.5, but on problems 1 to 10 it differs by about {text}."
    return Outcome(
        all(gap > 0 and gap < 1e-5 for gap in gaps), text, max(float(gap.high) for gap in gaps)
    )


@claim(
    CLAIMS,
    "4a",
    "Property 4(a)",
    "At the critical budget the best fill rate is 0.5",
    "F_R*(S_c) = 0.5.",
)
def _(th: Theory) -> list[Case]:
    if not th.printed:
        says = (
            "F_R is below 0.5 at every finite policy. As S_w → −∞ its distance from 0.5 is under a "
            "bound that tends to 0. So 0.5 is the supremum, which no policy attains."
        )
        lemmas = budget.tends_to_half(th), budget.below_half(th)
        return [
            Case("as a supremum", says, [*lemmas, sampling.half_at_critical_budget], "property_4a")
        ]
    words = "At S_c, this policy exceeds 0.5 by {}."
    witness = counterexample(th, on_problem(1, S_w=-100, S_R="42.5"), words, m.F_R - HALF)
    enclosure = Enclosure("Enclose the ten optima", lambda: _near_half(th))
    says = "Over the whole budget line the supremum is 1, as S_w → −∞."
    return [
        Case(
            f"to 1e-5: Table 1, {IN_RANGE}",
            "",
            [*premises(th), enclosure, sampling.half_at_critical_budget],
        ),
        Case(EVERYWHERE, says, [*budget.tends_to_one(th), witness], "property_4a_fails"),
    ]


@claim(
    CLAIMS,
    "4b",
    "Property 4(b)",
    "Below the critical budget the fill rate is under 0.5",
    "For S < S_c, every finite policy has F_R < 0.5.",
)
def _(th: Theory) -> list[Case]:
    says = "F_R − 1/2 has the sign of S − S_c − I_w"
    if not th.printed:
        says += ", and the warehouse's stock on hand I_w is always positive."
        return [Case(EVERYWHERE, says, [budget.below_half(th), sampling.below_half], "property_4b")]
    words = "Half a unit below S_c, with λ = 10 and r_w = −Q_w, this policy exceeds 0.5 by {}."
    witness = counterexample(th, on_problem(1, lam=10, S_w=-22, S_R="3.25"), words, m.F_R - HALF)
    says += (
        ". So it holds unless the mass below zero makes the stock on hand I_w negative, as it does "
        "for r_w ≤ −Q_w when Q_w ≥ 2."
    )
    return [
        Case("r_R ≥ 0, I_w ≥ 0", says, [budget.below_half(th)], "property_4b"),
        Case(EVERYWHERE, "", [witness], "property_4b_fails"),
    ]


@claim(
    CLAIMS,
    "4c",
    "Property 4(c)",
    "Above it, a finite policy is best, and exceeds 0.5",
    "For S > S_c, F_R* > 0.5 and the optimal policy is finite.",
)
def _(th: Theory) -> list[Case]:
    says = "Some policy exceeds 0.5 and the far ends are lower, so a maximum is attained."
    if not th.printed:
        return [
            Case(EVERYWHERE, says, [budget.finite_optimum(th), sampling.above_half], "property_4c")
        ]

    def beaten() -> Outcome:
        line, far = Line(th, problem(1)), -(10**13)
        gain = line.fill(far, 0) - line.best(0, 1e-3).high
        text = (
            "This takes an absurd backlog: at budget 0, S_w = −1e13 beats every policy with "
            f"r_w ≥ −Q_w, by over {float(gain) - 5e-4:.3f}."
        )
        return Outcome(bool(gain > 0), text, float(gain), point(line.exact, S_w=far, S_R=-far // 2))

    none = "F_R < 1 everywhere and tends to 1 as S_w → −∞, so a whole line has no optimum."
    lemmas = [*budget.tends_to_one(th), *premises(th)]
    in_range: list[Evidence] = [budget.finite_optimum_in_range(th), sampling.above_half]
    return [
        Case(f"{IN_RANGE}, Q_w ≥ 2", says, in_range, "property_4c"),
        Case(EVERYWHERE, none, [*lemmas, Enclosure("Compare", beaten)], "no_printed_optimum"),
    ]
