"""What the paper observes of the policy line's shape."""

import numpy as np

from ...numeric import System
from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from .._evidence import (
    Case,
    Claim,
    Line,
    Measurement,
    Outcome,
    Unit,
    counterexample,
    on_optima,
    sampling,
    shown,
)
from .._lemmas import Hypothesis as H
from .._lemmas import Theory, stationary, theorems
from .._studies import failures, table_1
from ._notation import TABLE, at_optimum, claim, derivative, on_problem

CLAIMS: list[Claim] = []


@claim(
    CLAIMS,
    "rising",
    place="section 3",
    title="The policy line rises for large S_w",
    statement="The policy line is increasing for large S_w.",
)
def _(th: Theory) -> list[Case]:
    says = "Property 1(b) shows only that it tends to ∞."
    return [Case(says, [sampling.line_rises], systems="samples")]


@claim(
    CLAIMS,
    "band-convex",
    place="section 3",
    title="The band is convex",
    statement="The policy band is convex (observed).",
)
def _(th: Theory) -> list[Case]:
    words = (
        "On problem 8 the band bends down slightly: its second derivative is −{}. That is "
        "where F_R* is about 0.9997, beyond the 0.99 at which the paper's tests stop."
    )
    witness = counterexample(
        th, on_problem(8, S_w=-130), words, -derivative(m.NS_R_U, m.S_w, m.S_w)
    )
    return [Case("", [witness, failures.bulge_of_band(th.model)], theorem="band_not_convex")]


@claim(
    CLAIMS,
    "line-convex",
    place="section 3",
    title="The policy line is convex",
    statement="The policy line is convex (observed).",
)
def _(th: Theory) -> list[Case]:
    def bulges() -> Outcome:
        line, budgets = Line(th, problem(8)), (-72, -68, -64)
        x0, x1, x2 = optima = [line.argmax(budget) for budget in budgets]
        y0, y1, y2 = (budget - S_w for budget, S_w in zip(budgets, optima, strict=True))  # NS_R
        chord = y0 + (y2 - y0) * (x1 - x0) / (x2 - x0)
        bulge = y1 - chord
        text = (
            f"On problem 8, the optimum for budget −68 is {shown(bulge, 4)} units above the chord "
            "between those for −72 and −64. All three have F_R* < 0.99."
        )
        witness = at_optimum(line, -68, x1)
        return Outcome(bool(x0 < x1 < x2 and bulge > 0), text, witness=witness)

    optima = on_optima(th, "Enclose three optima", bulges)
    return [Case("", [optima, failures.bulge_of_line(th.model)])]


@claim(
    CLAIMS,
    "centered",
    place="section 3",
    title="The policy line runs near the middle of the band",
    statement=(
        "The policy line is approximately centered in the band, and provably so for S_w < −μ_w − "
        "Q_w."
    ),
    premises=[H.OPTIMUM],
)
def _(th: Theory) -> list[Case]:
    def heights() -> Outcome:
        shares = []
        for study in table_1(th.model):
            system = study.system
            best = system.optimize(study.budgets[1:])  # the first budget is S_c
            bottom, _ = system.band(best.S_w)
            shares.append((system.N * best.S_R - bottom) / (system.N * system.Q_R))
        low, middle, high = np.quantile(np.concatenate(shares), (0, 0.5, 1))
        text = (
            f"Above S_c and up to F_R* = 0.99, the optima lie from {low:.0%} to {high:.0%} of the "
            f"way up the band, with a median of {middle:.0%}."
        )
        return Outcome(True, text, deviation=float(high) - 0.5)

    says = (
        "A stationary point is above the middle, by under N(U − μ_R)Q_R²/(12μ_R − Q_R²), which "
        "is little on the left."
    )
    measure = "optima lie above the middle, in shares of the band's height, by"
    placed = Measurement("Place each optimum in its band", heights, measure, Unit.SHARE)
    argument = [stationary.near_middle(th), stationary.above_mid_band(th)]
    return [
        Case(
            says, [theorems.centered(th)], theorem="centered", approximate=True, argument=argument
        ),
        Case("", [placed], systems=TABLE),
    ]


@claim(
    CLAIMS,
    "elbow",
    place="section 3",
    title="The policy line is lowest near S_w = −Q_w",
    statement="The policy line's minimum is in the neighbourhood of S_w = −Q_w (observed).",
)
def _(th: Theory) -> list[Case]:
    def lowest(s: System) -> float:
        """The S_w at which the policy line is lowest, as a multiple of Q_w."""
        shares = np.linspace(-3, 0, 3001)
        return float(shares[np.nanargmin(s.policy_line(shares * s.Q_w))])

    def lowest_points() -> Outcome:
        places = [lowest(System.problem(k, model=th.model)) for k in TABLE_1]
        text = f"The minimum lies from {min(places):.2f} Q_w to {max(places):.2f} Q_w."
        return Outcome(True, text, deviation=-min(places) - 1)

    measure = "its lowest point differs from −Q_w by"
    scan = Measurement("Scan each line from −3 Q_w to 0", lowest_points, measure, Unit.SHARE)
    return [Case("", [scan], systems=TABLE)]
