"""Properties 1 to 4."""

from fractions import Fraction

from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from ...symbolic._arithmetic import ArbInterval, ball, precision
from .._evidence import (
    SLOPE,
    Case,
    Claim,
    Enclosure,
    Evidence,
    Line,
    Outcome,
    Reading,
    counterexample,
    on_optima,
    point,
    premises,
    sampling,
    shown,
)
from .._lemmas import HALF, Theory, budget, clipped, stages, stationary, theorems
from .._lemmas import Hypothesis as H
from .._studies import failures, measures
from ._notation import TABLE, claim, on_problem, rounded_down

CLAIMS: list[Claim] = []
_ZERO_SLOPE = "At an optimum that is not on a boundary, the slope along the budget line is zero."
_OPTIMA_EXCEED_HALF = "Above S_c some policy exceeds 1/2, so every optimum does."
NO_OPTIMUM = "F_R < 1 everywhere and tends to 1 as S_w → −∞, so a whole line has no optimum."
_CLOSE_TO_HALF = 1e-5  # how near to 1/2 we certify F_R*(S_c) to be, on Table 1


@claim(
    CLAIMS,
    "1a",
    place="Property 1(a)",
    title="Each retailer's best safety stock is at least −Q_R",
    statement="The policy line has NS_R* ≥ −NQ_R.",
    premises=[H.OPTIMUM],
)
def _(th: Theory) -> list[Case]:
    first_branch = Case(
        f"{_ZERO_SLOPE} Every such point even has NS_R > −NQ_R/2.",
        [theorems.property_1a(th)],
        theorem="property_1a",
        argument=[
            stationary.slope_sign(th),
            stages.mean_side(th),
            stationary.stationary_lower_bound(th),
        ],
    )
    if not th.printed:
        return [first_branch]
    above_critical = Case(
        f"{_OPTIMA_EXCEED_HALF} And no policy reaches 1/2 with S_R ≤ −Q_R, whatever the sign of "
        "r_R.",
        [theorems.property_1a_above_critical(th)],
        theorem="property_1a_above_critical",
        argument=[theorems.exceeds_half(th), clipped.reaches_the_mean(th)],
    )
    return [above_critical, first_branch]


@claim(
    CLAIMS,
    "1b",
    place="Property 1(b)",
    title="The retailers' best stock is large at both extremes of S_w",
    statement="The policy line has NS_R* → ∞ as S_w → ±∞.",
    premises=[H.OPTIMUM],
)
def _(th: Theory) -> list[Case]:
    right, left = theorems.property_1b_right(th), theorems.property_1b_left(th)
    bounds = [stationary.band_grows_to_the_right(th), stationary.line_rises_to_the_left(th)]
    on_the_right = "To the right every optimum is inside the band, whose bottom tends to ∞."
    on_the_left = "To the left every stationary point is above NλT_w − NQ_R/2, which tends to ∞."
    if not th.printed:
        return [
            Case(
                f"{_ZERO_SLOPE} {on_the_right} {on_the_left}",
                [right, left],
                theorem="property_1b",
                argument=bounds,
            )
        ]
    return [
        Case(
            f"{_OPTIMA_EXCEED_HALF} {on_the_right}",
            [right],
            theorem="property_1b_right",
            argument=bounds[:1],
            part="S_w → ∞",
        ),
        Case(
            f"{NO_OPTIMUM} So the printed policy line has no points far to the left, and the claim "
            "is neither true nor false of them. Its stationary points do behave so. "
            f"{on_the_left}",
            [*budget.tends_to_one(th), left, measures.left_slope(th.model)],
            theorem="property_1b_left",
            part="S_w → −∞",
            reading=Reading.VACUOUS,
        ),
    ]


@claim(
    CLAIMS,
    "2",
    place="Property 2",
    title="The best policy lies in the band (9)–(10)",
    statement="The policy line lies between NS_R^L and NS_R^U, which (9) and (10) give.",
    premises=[H.OPTIMUM],
)
def _(th: Theory) -> list[Case]:
    first_branch = Case(
        f"{_ZERO_SLOPE} The slope has the sign of M − U, and M lies between r_R and r_R + Q_R. "
        "So r_R < U < r_R + Q_R, which is the band.",
        [theorems.property_2(th), sampling.optimum_in_band],
        theorem="property_2",
        argument=[stages.mean_in_window(th), stationary.slope_sign(th), stationary.band(th)],
    )
    if not th.printed:
        return [first_branch]
    above_critical = Case(
        f"{_OPTIMA_EXCEED_HALF} {_ZERO_SLOPE} For r_R ≥ 0, such a point is inside the band. For "
        "r_R < 0, the top of the band holds since r_R < 0 < U; and F_R ≥ 1/2 gives M < r_R + Q_R, "
        "which at M = U is the bottom. An optimum on our own boundary, r_w = −Q_w, is not covered. "
        "That happens just above S_c, and well above it for slow movers or large lots.",
        [theorems.property_2_above_critical(th), sampling.optimum_in_band],
        theorem="property_2_above_critical",
        argument=[*first_branch.argument, clipped.mean_inside(th), clipped.clipped_band(th)],
    )
    return [above_critical, first_branch]


def _dip(th: Theory) -> Outcome:
    """Far to the left, a printed stationary point can be a minimum of its budget line."""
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
    place="Property 3",
    title="Far to the left, the policy line is the straight line (11)",
    statement="For S_w < −μ_w − Q_w and S_R ≥ −λL_R, the policy line is (11).",
    premises=[H.OPTIMUM, H.FAR_LEFT, H.FIRST_BRANCH],
)
def _(th: Theory) -> list[Case]:
    says = (
        "(11) says that the gap D = S_w + NS_R − S_c is zero. At a stationary point it lies "
        "between D₀ = I_w + N(U − μ_R) and D₀ + N(U − μ_R)Q_R²/(12μ_R − Q_R²). The hypothesis "
        "12μ_R > Q_R² is ours. It holds far enough left, but on problems 6 and 8 not yet at "
        "r_w = −Q_w."
    )
    evidence: list[Evidence] = [theorems.property_3(th), sampling.linear_part]
    if th.printed:
        says += " Here 1 − p = ε = Φ(√μ_w), so D is small like ε|S_w|, and grows with it."
        evidence.append(Enclosure("Evaluate three policies", lambda: _dip(th)))
    else:
        says += " Every optimum is stationary."
    argument = [stationary.above_mid_band(th), *stationary.linear_part(th)]
    words = "On (11) F_R is not stationary: it falls along the budget line at the rate {}."
    witness = counterexample(th, on_problem(1, S_w=-60, S_R="22.5"), words, -SLOPE)
    gap = failures.gap_to_line(th.model)
    return [
        Case(says, evidence, theorem="property_3", approximate=True, argument=argument),
        Case("", [witness, gap], theorem="property_3_not_exact", reading=Reading.EXACTLY),
    ]


def _excess_at_critical_budget(th: Theory, parameters: dict[str, float]) -> ArbInterval:
    """F_R*(S_c) − 1/2 on r_w ≥ −Q_w, to within 1%."""
    # It is of the order of ε, about exp(−μ_w/2), so μ_w more bits are enough to resolve it.
    mu_w = parameters["N"] * parameters["lam"] * parameters["L_w"]
    with precision(128 + int(mu_w)):
        line = Line(th, parameters)
        values = {m.INPUT_SYMBOLS[name]: x for name, x in line.exact.items()}
        S_c = Fraction(str(th.S_c.subs(values)))
        return line.best(S_c, 0.01, above=0.5) + ArbInterval.around(ball(-0.5))


def _near_half(th: Theory) -> Outcome:
    """On Table 1, F_R*(S_c) is close to 1/2 but is not equal to it."""
    gaps = [abs(_excess_at_critical_budget(th, problem(k))) for k in TABLE_1]
    listing = ", ".join(f"{float(gap.high):.1e}" for gap in gaps)
    text = f"F_R*(S_c) is not exactly 0.5, but on problems 1 to 10 it differs by about {listing}."
    is_close = all(gap > 0 and gap < _CLOSE_TO_HALF for gap in gaps)
    return Outcome(is_close, text, deviation=max(float(gap.high) for gap in gaps))


@claim(
    CLAIMS,
    "4a",
    place="Property 4(a)",
    title="At the critical budget the best fill rate is 0.5",
    statement="F_R*(S_c) = 0.5.",
)
def _(th: Theory) -> list[Case]:
    if not th.printed:
        supremum = Case(
            "F_R is below 0.5 at every finite policy. As S_w → −∞ its distance from 0.5 is under a "
            "bound that tends to 0. So 0.5 is the supremum, which no policy attains.",
            [theorems.property_4a(th), sampling.half_at_critical_budget],
            theorem="property_4a",
            argument=[budget.side_of_half(th), budget.below_half(th), budget.near_half(th)],
            reading=Reading.SUPREMUM,
        )
        return [supremum]
    words = "At S_c, this policy exceeds 0.5 by {}."
    witness = counterexample(th, on_problem(1, S_w=-100, S_R="42.5"), words, m.F_R - HALF)
    optima = on_optima(th, "Enclose the ten optima", lambda: _near_half(th))
    return [
        Case(
            "", [optima, sampling.half_at_critical_budget], systems=TABLE, tolerance=_CLOSE_TO_HALF
        ),
        Case(
            "Over the whole budget line the supremum is 1, as S_w → −∞.",
            [*budget.tends_to_one(th), witness, failures.over_half_at_critical(th.model)],
            theorem="property_4a_fails",
        ),
    ]


@claim(
    CLAIMS,
    "4b",
    place="Property 4(b)",
    title="Below the critical budget the fill rate is under 0.5",
    statement="For S < S_c, every finite policy has F_R < 0.5.",
    premises=[H.BELOW_CRITICAL],
)
def _(th: Theory) -> list[Case]:
    says, lemma = "F_R − 1/2 has the sign of S − S_c − I_w", theorems.property_4b(th)
    argument = [stationary.window_offset(th), budget.side_of_half(th)]
    if not th.printed:
        says += ", and the warehouse's stock on hand I_w is always positive."
        argument.append(stages.on_hand_bounds(th))
        return [Case(says, [lemma, sampling.below_half], theorem="property_4b", argument=argument)]
    words = "Half a unit below S_c, with λ = 10 and r_w = −Q_w, this policy exceeds 0.5 by {}."
    witness = counterexample(th, on_problem(1, lam=10, S_w=-22, S_R="3.25"), words, m.F_R - HALF)
    says += (
        ". So with r_R ≥ 0 it holds unless the mass below zero makes the stock on hand I_w "
        "negative, as it does for r_w ≤ −Q_w when Q_w ≥ 2."
    )
    return [
        Case(says, [lemma], theorem="property_4b", argument=argument),
        Case(
            "", [witness, failures.over_half_below_critical(th.model)], theorem="property_4b_fails"
        ),
    ]


@claim(
    CLAIMS,
    "4c",
    place="Property 4(c)",
    title="Above it, a finite policy is best, and exceeds 0.5",
    statement="For S > S_c, F_R* > 0.5 and the optimal policy is finite.",
    premises=[H.ABOVE_CRITICAL],
)
def _(th: Theory) -> list[Case]:
    attained = Case(
        "Some policy exceeds 0.5 and the far ends are lower, so a maximum is attained.",
        [
            budget.finite_optimum_in_range(th) if th.printed else budget.finite_optimum(th),
            sampling.above_half,
        ],
        theorem="property_4c",
    )
    if not th.printed:
        return [attained]

    def beaten_far_left() -> Outcome:
        line, far = Line(th, problem(1)), -(10**13)
        gain = line.fill(far, 0) - line.best(0, 1e-3).high
        text = (
            "On problem 1 this takes an absurd backlog: at budget 0, S_w = −1e13 beats every "
            f"policy with r_w ≥ −Q_w, by over {rounded_down(gain, 3)}."
        )
        return Outcome(bool(gain > 0), text, witness=point(line.exact, S_w=far, S_R=-far // 2))

    witness = Enclosure("Compare", beaten_far_left, premises(th))
    evidence: list[Evidence] = [
        *budget.tends_to_one(th),
        witness,
        failures.advantage_far_left(th.model),
    ]
    return [attained, Case(NO_OPTIMUM, evidence, theorem="no_printed_optimum")]
