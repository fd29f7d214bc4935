"""Claims about the formulas themselves."""

import sympy

from ...numeric._inputs import TABLE_1
from ...symbolic import _model as m
from .._core import Identity, Lemma
from .._evidence import Case, Claim, Evidence, counterexample, sampling
from .._lemmas import Theory, delay_slope, formulas, monotone
from ._notation import EVERYWHERE, claim, derivative, on_problem

CLAIMS: list[Claim] = []


@claim(CLAIMS, "accuracy", "our kernels", "T_w, h, F_R and 1 − F_R are accurate to 16(1 + κ)u.")
def _(th: Theory) -> list[Case]:
    return [Case("samples", "", [sampling.accuracy])]


@claim(CLAIMS, "integrals", "Appendix", "(A1)–(A5) are window means of normal tails and losses.")
def _(th: Theory) -> list[Case]:
    says = "Each branch is that integral" + (
        ", with demand below zero left out." if th.printed else "."
    )
    return [Case(EVERYWHERE, says, [formulas.losses, *formulas.window_means(th)])]


@claim(CLAIMS, "joins", "Appendix", "The pieces of (A1), (A3) and (A5) meet.")
def _(th: Theory) -> list[Case]:
    says = "T_w is C², h is C¹ and F_R is C¹, and none is smoother."
    return (
        [Case(EVERYWHERE, says, [*formulas.joins(th), sampling.continuous])] if th.printed else []
    )


@claim(CLAIMS, "delay-slope", "Appendix", "dT_w/dS_w = −p/(Nλ), with p = σ_w h/Q_w.")
def _(th: Theory) -> list[Case]:
    return [Case(EVERYWHERE, "It holds on every branch.", [delay_slope(th)])]


@claim(CLAIMS, "monotone", "section 2", "F_R increases in both S_w and S_R.")
def _(th: Theory) -> list[Case]:
    evidence: list[Evidence] = [monotone(th), sampling.monotone]
    if th.printed:
        says = "F_R rises with S_w, and with S_R except on the third branch, where it is flat."
        return [Case(EVERYWHERE, says, evidence)]
    says = "F_R rises with S_R; its slope in S_w has the sign of M + μ_R, positive if r_R ≥ −μ_R."
    words = "With r_R = −30, F_R falls with S_w, at the rate {}."
    witness = counterexample(th, on_problem(1, S_w=-10, S_R=-40), words, -derivative(m.F_R, m.S_w))
    return [Case(EVERYWHERE, "", [witness]), Case("r_R ≥ −μ_R", says, evidence)]


@claim(CLAIMS, "table-1", "Table 1", "The columns L_w/L_R and Q_w/Q_R agree with the others.")
def _(th: Theory) -> list[Case]:
    steps = []
    for number, row in TABLE_1.items():
        Q_R, L_R, Q_w, L_w, times, batches = map(sympy.Rational, row)
        steps.append(Identity(f"Problem {number}, lead times", L_w / L_R, times))
        steps.append(Identity(f"Problem {number}, quantities", Q_w / Q_R, batches))
    agree = sympy.And(*(sympy.Eq(step.left, step.right, evaluate=False) for step in steps))
    return [
        Case("Table 1", "All twenty ratios are exact.", [Lemma("the ratios", [], [], agree, steps)])
    ]
