"""What the paper asserts in passing, and what it concludes from its properties."""

from fractions import Fraction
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
    Reading,
    counterexample,
    on_optima,
    point,
    sampling,
    shown,
)
from .._lemmas import Hypothesis as H
from .._lemmas import Theory, all_of, budget, deterministic, stages, stationary, theorems, unimodal
from .._studies import failures
from ._notation import at_optimum, claim, derivative, on_problem
from ._properties import NO_OPTIMUM

_NOT_THE_PAPERS = "The paper says it of the printed model, and it does not carry over to ours."
CLAIMS: list[Claim] = []


@claim(
    CLAIMS,
    "monotone",
    place="section 2",
    title="More stock at either level raises the fill rate",
    statement="F_R increases in both S_w and S_R.",
)
def _(th: Theory) -> list[Case]:
    evidence: list[Evidence] = [theorems.rises_in_both(th), sampling.monotone]
    argument = [stages.monotone(th)]
    if th.printed:
        says = "Both slopes are positive. For r_R ≤ −Q_R, (A1) does not depend on S_R at all."
        return [Case(says, evidence, theorem="monotone_printed", argument=argument)]
    says = "F_R rises with S_R; its slope in S_w has the sign of M + μ_R, positive if r_R ≥ −μ_R."
    words = "At r_R = −30, F_R falls with S_w at the rate {}."
    witness = counterexample(th, on_problem(1, S_w=-10, S_R=-40), words, -derivative(m.F_R, m.S_w))
    fall = failures.fall_with_warehouse_stock(th.model)
    return [
        Case(says, evidence, theorem="monotone_untruncated", argument=argument),
        Case(_NOT_THE_PAPERS, [witness, fall], theorem="monotone_untruncated_fails"),
    ]


@claim(
    CLAIMS,
    "binding",
    place="section 2",
    title="The best policy spends its whole budget",
    statement="The budget (2) binds at an optimum.",
)
def _(th: Theory) -> list[Case]:
    stock = "S_w" if th.printed else "S_R"
    says = f"F_R's slope in {stock} is positive everywhere, so any budget left over could raise it."
    return [Case(says, [stages.monotone(th)], theorem="binding")]


def _tie(th: Theory) -> Outcome:
    """At some budget, two peaks are equally high.

    The best F_R on each side of S_w = `cut` is continuous in S. The right side wins at one budget
    and the left at another, so they are equal in between.
    """
    line, cut = Line(th, failures.TIED), -20
    low, high = Fraction("-47.10"), Fraction("-47.06")
    # The right one is the witness. Of the left one, two decimals are shown.
    right, left = line.argmax(low), line.argmax(high, narrowest=1e-4)
    # F_R does not fall as S rises, so between these budgets the cut itself is never best.
    cut_is_never_best = line.fill(cut, high) < line.fill(float(right), low)
    text = (
        f"For this slow mover, well above S_c = −70, the best S_w is {float(right):.2f} at budget "
        f"−47.10 and {float(left):.2f} at −47.06, and it is never {cut} in between. So at some "
        "budget two peaks tie."
    )
    return Outcome(
        bool(left < cut < right and cut_is_never_best), text, witness=at_optimum(line, low, right)
    )


@claim(
    CLAIMS,
    "single-valued",
    place="section 2",
    title="Each budget has one best S_w, and each S_w one budget",
    statement="The policy line may be defined by S or by S_w, and the two definitions agree.",
    premises=[H.OPTIMUM],
)
def _(th: Theory) -> list[Case]:
    lemma, argument = theorems.one_budget(th), [stationary.slope_sign(th), stages.mean_rises(th)]
    once = (
        "At a given S_w the slope is zero only where M = U, and M rises with r_R, so for at "
        "most one budget."
    )
    if th.printed:
        tie = on_optima(th, "Enclose two optima", lambda: _tie(th))
        return [
            Case(
                once,
                [lemma],
                theorem="one_budget",
                argument=argument,
                part="at most one budget for each S_w",
            ),
            Case("", [tie, failures.dip_between_optima(th.model)], part="one S_w for each budget"),
        ]
    says = (
        f"{once} The slope changes sign across the band, so there is one; and a stationary point "
        "is the one maximum on its budget line. Each budget above S_c has a maximum."
    )
    lemmas = [lemma, stationary.band(th), unimodal.one_peak(th), budget.finite_optimum(th)]
    return [Case(says, lemmas, theorem="single_valued", argument=argument)]


@claim(
    CLAIMS,
    "critical-budget",
    place="section 3",
    title="The line (11) is the budget line of S_c",
    statement="For S_w < −μ_w − Q_w, equation (11) is the budget line S_c = −(Q_w + NQ_R)/2.",
    premises=[H.FAR_LEFT],
)
def _(th: Theory) -> list[Case]:
    first = "The first form, NλT_w − NQ_R/2, differs from it by exactly I_w. With ε = Φ(√μ_w), "
    if th.printed:
        first += (
            "I_w lies between ε(r_w + Q_w/2) and that plus ε. So it is negative if Q_w ≥ 2, and "
            "small only while ε|r_w| is."
        )
    else:
        first += "I_w lies between 0 and ε."
    second = "The second form is S_c − S_w."
    return [
        Case(
            second, [stationary.second_form(th)], theorem="critical_budget", part="its second form"
        ),
        Case(
            first,
            [theorems.first_form(th)],
            theorem="first_form",
            approximate=True,
            part="its first form",
        ),
    ]


@claim(
    CLAIMS,
    "equally-good",
    place="section 3",
    title="At S_c, all policies on that line are equally good",
    statement=(
        "At the budget S_c, all policies with S_w < −μ_w − Q_w and S_R ≥ −λL_R are equally good."
    ),
    premises=[H.FAR_LEFT, H.FIRST_BRANCH],
)
def _(th: Theory) -> list[Case]:
    def differ() -> Outcome:
        line = Line(th, problem(1))
        gap = line.fill(-100, -15) - line.fill(-41, -15)
        text = f"On problem 1, S_w = −100 beats S_w = −41, though only by {shown(gap, 3)}."
        return Outcome(bool(gap > 0), text, witness=on_problem(1, S_w=-41, S_R=13))

    says = "At S_c, |F_R − 1/2| ≤ |I_w|/(Nσ_R), so policies are near-equal where I_w is small."
    if th.printed:
        says += " Far enough left it is not small, and F_R tends to 1."
    unequal = Enclosure("Evaluate two policies", differ), failures.spread_at_critical(th.model)
    return [
        Case(says, [budget.side_of_half(th)], theorem="equally_good", approximate=True),
        Case("", unequal, theorem="equally_good_not_exact", reading=Reading.EXACTLY),
    ]


@claim(
    CLAIMS,
    "linear-region",
    place="section 3",
    title="For other budgets, no optimum lies that far left",
    statement="For S ≠ S_c, no finite optimum has S_w < −μ_w − Q_w.",
)
def _(th: Theory) -> list[Case]:
    if th.printed:
        says = (
            f"{NO_OPTIMUM} The claim is then true only for want of any optimum, at S_c too, so we "
            "do not count it as proved. The paper draws it from (11), and the stationary points "
            "there do lie on other budget lines, by as much as they miss (11)."
        )
        evidence: list[Evidence] = [*budget.tends_to_one(th), failures.gap_to_line(th.model)]
        return [Case(says, evidence, theorem="no_printed_optimum", reading=Reading.VACUOUS)]
    says = (
        f"{_NOT_THE_PAPERS} Above S_c the one peak is attained. It lies that far left just above "
        "S_c, and well above it for slow movers or large lots."
    )
    words = "With λ = 10 and 0.01 units above S_c, F_R already falls at r_w = −Q_w, at the rate {}."
    witness = counterexample(th, on_problem(1, lam=10, S_w=-22, S_R="3.505"), words, -SLOPE)
    lemmas = budget.finite_optimum(th), unimodal.one_peak(th)
    return [
        Case(
            "The slope is never zero there.",
            [theorems.no_optimum_below_critical(th)],
            theorem="linear_region",
            argument=[budget.falls_with_stock(th)],
        ),
        Case(
            says,
            [*lemmas, witness, failures.advantage_far_left(th.model)],
            theorem="linear_region_fails",
        ),
    ]


@claim(
    CLAIMS,
    "backordered",
    place="section 3",
    title="Below S_c, a more backordered warehouse is better",
    statement="For S < S_c, F_R rises as S_w falls.",
    premises=[H.BELOW_CRITICAL],
)
def _(th: Theory) -> list[Case]:
    says = (
        "The retailer's window lies below its mean demand, so M < μ_R < U and the slope is "
        "negative."
    )
    if not th.printed:
        lemmas = [budget.tends_to_half(th), budget.falls_with_stock(th)]
        return [Case(f"{says} As S_w → −∞, F_R → 0.5.", lemmas, theorem="backordered")]

    def rises() -> Outcome:
        line = Line(th, failures.SLOW_MOVER)
        low, high = line.fill(-122, -321), line.fill(-2, -321)
        text = (
            f"For this slow mover at budget −321, below S_c = −320, F_R rises from {shown(low, 5)} "
            f"at S_w = −122 to {shown(high, 5)} at −2. That breaks Property 4(b) too."
        )
        witness = point(line.exact, S_w=-2, S_R="-31.9")
        return Outcome(bool(low < 0.5 < high), text, witness=witness)

    says += " For Q_w ≥ 2, I_w ≥ 0 leaves out all of r_w ≤ −Q_w."
    failure = Enclosure("Evaluate two policies", rises), failures.rise_below_critical(th.model)
    return [
        Case(says, [budget.falls_with_stock(th)], theorem="backordered"),
        Case("", failure, theorem="backordered_fails"),
    ]


@claim(
    CLAIMS,
    "deterministic",
    place="sections 3, 4",
    title="Without variance, S_w = −Q_w is best",
    statement=(
        "Without variance, S_w = −Q_w is optimal, with warehouse fill rate 0 and backorders Q_w/2."
    ),
)
def _(th: Theory) -> list[Case]:
    says = "It holds in the formulas' limit as σ → 0, at every budget; any lower S_w ties with it."
    lemmas = [*deterministic.limits(th), deterministic.vertical_is_optimal]
    return [Case(says, lemmas, theorem="deterministic")]


@claim(
    CLAIMS,
    "table-1",
    place="Table 1",
    title="The ratios in Table 1 are right",
    statement="The columns L_w/L_R and Q_w/Q_R agree with the others.",
)
def _(th: Theory) -> list[Case]:
    return [Case("All twenty ratios are exact.", [_ratios()], theorem="table_1")]


@cache
def _ratios() -> Lemma:
    """In each row of Table 1, L_w and Q_w are the printed ratios times L_R and Q_R."""
    steps = []
    for number, row in TABLE_1.items():
        Q_R, L_R, Q_w, L_w, L_ratio, Q_ratio = map(sympy.Rational, row)
        for what, whole, factors in (("L_w", L_w, (L_ratio, L_R)), ("Q_w", Q_w, (Q_ratio, Q_R))):
            product = sympy.Mul(*factors, evaluate=False)
            steps.append(Identity(f"Problem {number}, {what}", whole, product))
    return all_of("the ratios", [], steps)
