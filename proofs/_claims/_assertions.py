"""What the paper asserts in passing, and what it concludes from its properties."""

from functools import cache

import sympy

from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from .._core import Identity, Lemma
from .._evidence import (
    SLOPE,
    Case,
    Claim,
    Enclosure,
    Evidence,
    Line,
    Outcome,
    counterexample,
    sampling,
    shown,
)
from .._lemmas import Theory, budget, deterministic, mean_rises, monotone, one_peak, stationary
from ._notation import EVERYWHERE, STOCKED, claim, derivative, on_problem

CLAIMS: list[Claim] = []


@claim(
    CLAIMS,
    "monotone",
    "section 2",
    "More stock at either level raises the fill rate",
    "F_R increases in both S_w and S_R.",
)
def _(th: Theory) -> list[Case]:
    evidence: list[Evidence] = [monotone(th), sampling.monotone]
    if th.printed:
        says = (
            "The slope in S_w is positive everywhere. That in S_R is positive if r_R > −Q_R; "
            "on the "
            "third branch it is zero, so there F_R only does not fall."
        )
        return [Case("r_R > −Q_R", says, evidence, "monotone_printed")]
    says = "F_R rises with S_R; its slope in S_w has the sign of M + μ_R, positive if r_R ≥ −μ_R."
    words = (
        "The paper says it of the printed model, and it does not carry over to ours. At r_R = "
        "−30, F_R falls with S_w at "
        "the rate {}."
    )
    witness = counterexample(th, on_problem(1, S_w=-10, S_R=-40), words, -derivative(m.F_R, m.S_w))
    return [
        Case("r_R ≥ −μ_R", says, evidence, "monotone_untruncated"),
        Case(EVERYWHERE, "", [witness], "monotone_untruncated_fails"),
    ]


@claim(
    CLAIMS,
    "binding",
    "section 2",
    "The best policy spends its whole budget",
    "The budget (2) binds at an optimum.",
)
def _(th: Theory) -> list[Case]:
    stock = "S_w" if th.printed else "S_R"
    says = f"F_R's slope in {stock} is positive everywhere, so any budget left over could raise it."
    return [Case(EVERYWHERE, says, [monotone(th)], "binding")]


@claim(
    CLAIMS,
    "single-valued",
    "section 2",
    "Each budget has one best S_w, and each S_w one budget",
    "The policy line may be defined by S or by S_w, and the two definitions agree.",
)
def _(th: Theory) -> list[Case]:
    lemmas = [stationary.slope_sign(th), mean_rises(th)]
    once = (
        "At a given S_w the slope is zero only where M = U, and M rises with r_R, so for at "
        "most one budget."
    )
    if th.printed:
        says = f"{once} Whether a budget above S_c can have two optima is open."
        return [
            Case(
                f"in part: at most one budget for each S_w; r_w > −Q_w, {STOCKED}",
                says,
                lemmas,
                "one_budget",
            )
        ]
    says = (
        f"{once} The slope changes sign across the band, so there is one; and a stationary "
        "point is "
        "the one maximum on its budget line. Each budget above S_c has a maximum."
    )
    lemmas += [stationary.band(th), one_peak(th), budget.finite_optimum(th)]
    return [Case("S > S_c", says, lemmas, "single_valued")]


@claim(
    CLAIMS,
    "critical-budget",
    "section 3",
    "The line (11) is the budget line of S_c",
    "Equation (11) is the budget line S_c = −(Q_w + NQ_R)/2.",
)
def _(th: Theory) -> list[Case]:
    lemmas = [stationary.critical_budget(th)]
    first = (
        "The first form, NλT_w − NQ_R/2, differs from it by exactly I_w. In that region I_w is "
        "tiny for fast movers; as printed it is negative, and small only while Φ(√μ_w)|S_w| is."
    )
    return [
        Case("its second form", "The second form is S_c − S_w.", lemmas, "critical_budget"),
        Case("its first form", first, lemmas, "critical_budget", approximate=True),
    ]


@claim(
    CLAIMS,
    "equally-good",
    "section 3",
    "At S_c, all policies on that line are equally good",
    "At the budget S_c, all policies with S_w < −μ_w − Q_w are equally good.",
)
def _(th: Theory) -> list[Case]:
    def differ() -> Outcome:
        line = Line(th, problem(1))
        gap = line.fill(-100, -15) - line.fill(-41, -15)
        text = f"On problem 1, S_w = −100 beats S_w = −41, though only by {shown(gap, 3)}."
        return Outcome(bool(gap > 0), text, float(gap), on_problem(1, S_w=-41, S_R=13))

    says = "At S_c, |F_R − 1/2| ≤ |I_w|/(Nσ_R), so policies are near-equal where I_w is small."
    if th.printed:
        says += " At absurd backlogs it is not small, and F_R tends to 1."
    scope = STOCKED if th.printed else EVERYWHERE
    return [
        Case(scope, says, [budget.side_of_half(th)], "equally_good", approximate=True),
        Case("exactly", "", [Enclosure("Evaluate two policies", differ)], "equally_good_not_exact"),
    ]


@claim(
    CLAIMS,
    "linear-region",
    "section 3",
    "For other budgets, no optimum lies that far left",
    "For S ≠ S_c, no finite optimum has S_w < −μ_w − Q_w.",
)
def _(th: Theory) -> list[Case]:
    if th.printed:
        says = (
            "F_R < 1 everywhere and tends to 1 as S_w → −∞, so a whole line has no optimum at all."
        )
        return [
            Case(
                "vacuously: no optimum exists", says, budget.tends_to_one(th), "no_printed_optimum"
            )
        ]
    says = (
        "The paper says it of the printed model, and it does not carry over to ours. Above S_c "
        "the one peak is attained. For slow movers, or just above S_c, it lies that "
        "far left."
    )
    words = "With λ = 10 and 0.01 units above S_c, F_R already falls at r_w = −Q_w, at the rate {}."
    witness = counterexample(th, on_problem(1, lam=10, S_w=-22, S_R="3.505"), words, -SLOPE)
    return [
        Case(
            "S < S_c",
            "The slope is never zero there.",
            [budget.falls_with_stock(th)],
            "linear_region",
        ),
        Case(
            "S > S_c",
            says,
            [budget.finite_optimum(th), one_peak(th), witness],
            "linear_region_fails",
        ),
    ]


@claim(
    CLAIMS,
    "backordered",
    "section 3",
    "Below S_c, a more backordered warehouse is better",
    "For S < S_c, F_R rises as S_w falls.",
)
def _(th: Theory) -> list[Case]:
    says = (
        "The retailer's window lies below its mean demand, so M < μ_R < U and the slope is "
        "negative."
    )
    if not th.printed:
        lemmas = [budget.tends_to_half(th), budget.falls_with_stock(th)]
        return [Case(EVERYWHERE, f"{says} As S_w → −∞, F_R → 0.5.", lemmas, "backordered")]
    words = (
        "It fails only by a little. On problem 1 at budget −30, below S_c = −15, F_R is under "
        "0.001 and rises with S_w at the rate {}."
    )
    witness = counterexample(th, on_problem(1, S_w=2, S_R=-16), words, SLOPE)
    return [
        Case(
            "r_R ≥ 0, I_w ≥ 0",
            f"{says} For Q_w ≥ 2, I_w ≥ 0 leaves out all of r_w ≤ −Q_w.",
            [budget.falls_with_stock(th)],
            "backordered",
        ),
        Case(EVERYWHERE, "", [witness], "backordered_fails"),
    ]


@claim(
    CLAIMS,
    "deterministic",
    "sections 3, 4",
    "Without variance, S_w = −Q_w is best",
    "Without variance, S_w = −Q_w is optimal, with warehouse fill rate 0 and backorders Q_w/2.",
)
def _(th: Theory) -> list[Case]:
    says = "It holds in the formulas' limit as σ → 0, at every budget; any lower S_w ties with it."
    lemmas = [*deterministic.limits(th), deterministic.vertical_is_optimal]
    return [Case(EVERYWHERE, says, lemmas, "deterministic")]


@claim(
    CLAIMS,
    "table-1",
    "Table 1",
    "The ratios in Table 1 are right",
    "The columns L_w/L_R and Q_w/Q_R agree with the others.",
)
def _(th: Theory) -> list[Case]:
    return [Case(EVERYWHERE, "All twenty ratios are exact.", [_ratios()], "table_1")]


@cache
def _ratios() -> Lemma:
    steps = []
    for number, row in TABLE_1.items():
        Q_R, L_R, Q_w, L_w, times, batches = map(sympy.Rational, row)
        steps.append(Identity(f"Problem {number}, lead times", L_w / L_R, times))
        steps.append(Identity(f"Problem {number}, quantities", Q_w / Q_R, batches))
    agree = sympy.And(*(sympy.Eq(step.left, step.right, evaluate=False) for step in steps))
    return Lemma("the ratios", [], [], agree, steps)
