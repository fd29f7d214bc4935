"""What the paper observes of the policy line's shape."""

import numpy as np

from ...numeric import System
from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from .._evidence import (
    STATIONARY,
    Case,
    Claim,
    Enclosure,
    Line,
    Measurement,
    Outcome,
    counterexample,
    global_premises,
    sampling,
    shown,
)
from .._lemmas import Theory, stationary
from .._studies import table_1
from ._notation import STOCKED, TABLE, at_optimum, claim, derivative, on_problem

CLAIMS: list[Claim] = []


@claim(
    CLAIMS,
    "rising",
    "section 3",
    "The policy line rises for large S_w",
    "The policy line is increasing for large S_w.",
)
def _(th: Theory) -> list[Case]:
    return [Case("samples", "Property 1(b) shows only that it tends to ∞.", [sampling.line_rises])]


@claim(
    CLAIMS,
    "band-convex",
    "section 3",
    "The band is convex",
    "The policy band is convex (observed).",
)
def _(th: Theory) -> list[Case]:
    words = (
        "On problem 8 the band bends down slightly: its second derivative is −{}. That is "
        "where F_R* is about 0.9997, beyond the 0.99 at which the paper's tests stop."
    )
    witness = counterexample(
        th, on_problem(8, S_w=-130), words, -derivative(m.NS_R_U, m.S_w, m.S_w)
    )
    return [Case("problem 8", "", [witness], "band_not_convex")]


@claim(
    CLAIMS,
    "line-convex",
    "section 3",
    "The policy line is convex",
    "The policy line is convex (observed).",
)
def _(th: Theory) -> list[Case]:
    def bulges() -> Outcome:
        line, budgets = Line(th, problem(8)), (-72, -68, -64)
        x = [line.argmax(budget) for budget in budgets]
        y = [budget - S_w for budget, S_w in zip(budgets, x, strict=True)]
        bulge = y[1] - (y[0] + (y[2] - y[0]) * (x[1] - x[0]) / (x[2] - x[0]))
        text = (
            f"On problem 8, the optimum for budget −68 is {shown(bulge, 4)} units above the chord "
            "between those for −72 and −64. All three have F_R* < 0.99."
        )
        return Outcome(
            bool(x[0] < x[1] < x[2] and bulge > 0), text, float(bulge), at_optimum(line, -68, x[1])
        )

    return [
        Case("problem 8", "", [*global_premises(th), Enclosure("Enclose three optima", bulges)])
    ]


@claim(
    CLAIMS,
    "centered",
    "section 3",
    "The policy line runs near the middle of the band",
    "The policy line is approximately centered in the band, and provably so for S_w < −μ_w − Q_w.",
)
def _(th: Theory) -> list[Case]:
    def heights() -> Outcome:
        found = []
        for one in table_1(th.model):
            s, best = one.system, one.system.optimize(one.budgets[1:])
            found.append((s.N * best.S_R - s.band(best.S_w)[0]) / (s.N * s.Q_R))
        low, middle, high = np.quantile(np.concatenate(found), (0, 0.5, 1))
        text = (
            f"Above S_c and up to F_R* = 0.99, the optima lie from {low:.0%} to {high:.0%} of the "
            f"way up the band, with a median of {middle:.0%}."
        )
        return Outcome(True, text, float(high) - 0.5)

    says = (
        "A stationary point is above the middle, by under N(U − μ_R)Q_R²/(12μ_R − Q_R²), which "
        "is little on the left."
    )
    scope = f"{STATIONARY}, {STOCKED}, 12μ_R > Q_R²" if th.printed else "12μ_R > Q_R²"
    return [
        Case(scope, says, [stationary.centred(th)], "centered", approximate=True),
        Case(TABLE, "", [Measurement("Place each optimum in its band", heights)]),
    ]


@claim(
    CLAIMS,
    "elbow",
    "section 3",
    "The policy line is lowest near S_w = −Q_w",
    "The policy line's minimum is in the neighbourhood of S_w = −Q_w (observed).",
)
def _(th: Theory) -> list[Case]:
    def lowest(s: System) -> float:
        shares = np.linspace(-3, 0, 3001)
        return float(shares[np.nanargmin(s.policy_line(shares * s.Q_w))])

    def run() -> Outcome:
        places = [lowest(System.problem(k, model=th.model)) for k in TABLE_1]
        text = f"The minimum lies from {min(places):.2f} Q_w to {max(places):.2f} Q_w."
        return Outcome(True, text, -min(places) - 1)

    return [Case(TABLE, "", [Measurement("Scan each line from −3 Q_w to 0", run)])]
