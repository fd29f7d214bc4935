"""Properties 1 to 4, and what the paper concludes from them."""

from fractions import Fraction

from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from ...symbolic._arithmetic import Span, ball, precision
from .._evidence import (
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
from .._lemmas import HALF, Theory, budget, stationary
from ._notation import (
    EVERYWHERE,
    SLOPE,
    SLOW_MOVER,
    STOCKED,
    at_optimum,
    claim,
    first_branch,
    on_problem,
)

CLAIMS: list[Claim] = []
IN_RANGE = "r_w ≥ −Q_w"


def _optimum_below(th: Theory, at: int, bound: object, name: str) -> Case:
    """A slow mover whose global optimum has r_R < 0, and NS_R under a claimed lower bound."""

    def run() -> Outcome:
        line = Line(th, SLOW_MOVER)
        S_w = line.argmax(at)
        gap = line.at(bound - m.N * m.S_R, S_w, at)
        text = (
            f"At budget {at} the optimum on {IN_RANGE} is enclosed at S_w = {shown(S_w, 9)}, "
            f"where NS_R is {shown(gap)} below {name}."
        )
        return Outcome(bool(gap > 0), text, float(gap), at_optimum(line, at, S_w))

    return Case(
        EVERYWHERE,
        "It fails for slow movers below S_c.",
        [*premises(th), Enclosure("Enclose the optimum", run)],
    )


@claim(CLAIMS, "1a", "Property 1(a)", "The policy line has NS_R* ≥ −NQ_R.")
def _(th: Theory) -> list[Case]:
    says = "Every stationary point, so every interior optimum, even has NS_R > −NQ_R/2."
    holds = Case(first_branch(th), says, [stationary.floor_of_line(th)])
    return [holds, _optimum_below(th, -96, -m.N * m.Q_R, "−NQ_R")] if th.printed else [holds]


@claim(CLAIMS, "1b", "Property 1(b)", "NS_R* → ∞ as S_w → ±∞.")
def _(th: Theory) -> list[Case]:
    says = "On each side, every stationary point lies above a function that tends to ∞."
    return [Case(first_branch(th), says, stationary.unbounded(th))]


@claim(CLAIMS, "2", "Property 2", "The policy line lies in the band (9)–(10).")
def _(th: Theory) -> list[Case]:
    says = "Every stationary point, so every interior optimum, lies strictly inside the band."
    holds = Case(first_branch(th), says, [stationary.band(th), sampling.optimum_in_band])
    return [holds, _optimum_below(th, -95, m.NS_R_L, "the band")] if th.printed else [holds]


@claim(CLAIMS, "3", "Property 3", "For S_w < −μ_w − Q_w the policy line is (11), with slope −1.")
def _(th: Theory) -> list[Case]:
    says = (
        "The gap D = S_w + NS_R* − S_c lies between D₀ = I_w + N(U − μ_R) and "
        "D₀ + N(U − μ_R)Q_R²/(12μ_R − Q_R²)."
    )
    if th.printed:
        says += " In this region 1 − p = ε = Φ(√μ_w), so D is small like ε|S_w|, and grows with it."
    near = Case(
        "r_R ≥ 0, 12μ_R > Q_R²", says, [*stationary.linear_part(th), sampling.linear_part], True
    )
    words = "On (11), F_R is not stationary: it falls along the budget line at the rate {}."
    witness = counterexample(th, on_problem(1, S_w=-60, S_R="22.5"), words, -SLOPE)
    return [near, Case("exactly", "", [witness])]


@claim(
    CLAIMS,
    "critical-budget",
    "section 3",
    "Equation (11) is the budget line S_c = −(Q_w + NQ_R)/2.",
)
def _(th: Theory) -> list[Case]:
    says = "The retailer's window is centred (S − S_c − I_w)/N above its mean demand."
    return [Case(EVERYWHERE, says, [stationary.critical_budget(th)])]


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


@claim(CLAIMS, "4a", "Property 4(a)", "F_R*(S_c) = 0.5.")
def _(th: Theory) -> list[Case]:
    if not th.printed:
        says = (
            "0.5 is the supremum: F_R is below it at every finite policy, and tends to it as "
            "S_w → −∞."
        )
        evidence: list[Evidence] = [
            budget.tends_to_half(th),
            budget.below_half(th),
            sampling.half_at_critical_budget,
        ]
        return [Case(EVERYWHERE, says, evidence)]
    words = "At S_c, this policy exceeds 0.5 by {}."
    witness = counterexample(th, on_problem(1, S_w=-100, S_R="42.5"), words, m.F_R - HALF)
    enclosure = Enclosure("Enclose the ten optima", lambda: _near_half(th))
    return [
        Case(EVERYWHERE, "The supremum is 1, as S_w → −∞.", [*budget.tends_to_one(th), witness]),
        Case(
            f"to 1e-5: Table 1, {IN_RANGE}",
            "",
            [*premises(th), enclosure, sampling.half_at_critical_budget],
        ),
    ]


@claim(CLAIMS, "4b", "Property 4(b)", "Below S_c, every finite policy has F_R < 0.5.")
def _(th: Theory) -> list[Case]:
    if not th.printed:
        says = "Stock on hand at the warehouse is always positive, so the retailers fall short."
        return [Case(EVERYWHERE, says, [budget.below_half(th), sampling.below_half])]
    words = "Half a unit below S_c, with λ = 10 and r_w = −Q_w, this policy exceeds 0.5 by {}."
    witness = counterexample(th, on_problem(1, lam=10, S_w=-22, S_R="3.25"), words, m.F_R - HALF)
    says = "It holds unless the mass below zero makes the warehouse's stock on hand negative."
    return [
        Case("r_R ≥ 0, I_w ≥ 0", says, [budget.below_half(th)]),
        Case(EVERYWHERE, "", [witness]),
    ]


@claim(CLAIMS, "4c", "Property 4(c)", "Above S_c, F_R* > 0.5 and the optimal policy is finite.")
def _(th: Theory) -> list[Case]:
    says = "Some policy exceeds 0.5 and the far ends are lower, so a maximum is attained."
    if not th.printed:
        return [Case(EVERYWHERE, says, [budget.finite_optimum(th), sampling.above_half])]

    def beaten() -> Outcome:
        line, far = Line(th, problem(1)), -(10**13)
        gain = line.fill(far, 0) - line.best(0, 1e-3).high
        text = (
            "At budget 0, S_w = −1e13 beats every policy with r_w ≥ −Q_w, "
            f"by over {float(gain) - 5e-4:.3f}."
        )
        return Outcome(bool(gain > 0), text, float(gain), point(line.exact, S_w=far, S_R=-far // 2))

    none = "F_R < 1 everywhere and tends to 1 as S_w → −∞, so no finite policy is optimal."
    return [
        Case(
            f"{IN_RANGE}, Q_w ≥ 2", says, [budget.finite_optimum_in_range(th), sampling.above_half]
        ),
        Case(
            EVERYWHERE,
            none,
            [*budget.tends_to_one(th), *premises(th), Enclosure("Compare", beaten)],
        ),
    ]


@claim(CLAIMS, "equally-good", "section 3", "At the budget S_c all policies are equally good.")
def _(th: Theory) -> list[Case]:
    def differ() -> Outcome:
        line = Line(th, problem(1))
        far, near = line.fill(-60, -15), line.fill(0, -15)
        text = f"At S_c, S_w = −60 gives {shown(far)} and S_w = 0 gives {shown(near)}."
        return Outcome(bool(far > near), text, float(far - near), on_problem(1, S_w=0, S_R="-7.5"))

    says = "At S_c, |F_R − 1/2| ≤ |I_w|/(Nσ_R), so policies are near-equal where I_w is small."
    return [
        Case(STOCKED, says, [budget.side_of_half(th)], True),
        Case(EVERYWHERE, "", [Enclosure("Evaluate two policies", differ)]),
    ]


@claim(CLAIMS, "backordered", "section 3", "Below S_c, F_R rises as S_w falls.")
def _(th: Theory) -> list[Case]:
    says = "The slope along the budget line is negative."
    if not th.printed:
        says += " As S_w → −∞, F_R → 0.5."
        return [Case(EVERYWHERE, says, [budget.tends_to_half(th), budget.falls_with_stock(th)])]
    words = "At budget −95, below S_c = −55, F_R rises with S_w at the rate {}."
    witness = counterexample(th, point(SLOW_MOVER, S_w=-14, S_R=-9), words, SLOPE)
    return [
        Case("r_R ≥ 0, I_w ≥ 0", says, [budget.falls_with_stock(th)]),
        Case(EVERYWHERE, "", [witness]),
    ]
