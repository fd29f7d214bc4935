"""What the paper observes of the policy line's shape."""

import numpy as np
from flint import arb

from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from ...symbolic._arithmetic import Span, ball
from .._core import Rejected
from .._evidence import (
    Case,
    Claim,
    Enclosure,
    Line,
    Number,
    Outcome,
    counterexample,
    global_premises,
    point,
    premises,
    shown,
)
from .._lemmas import Theory, deterministic, mean_rises, one_peak, stationary
from ._notation import EVERYWHERE, TABLE, at_optimum, claim, derivative, on_problem

CLAIMS: list[Claim] = []


@claim(
    CLAIMS,
    "unimodal",
    "section 2",
    "F_R has one peak on a budget line, as a simple search needs (implied).",
)
def _(th: Theory) -> list[Case]:
    if not th.printed:
        return [
            Case(
                EVERYWHERE, "F_R has at most one stationary point on a budget line.", [one_peak(th)]
            )
        ]

    def two_peaks() -> Outcome:
        line = Line(th, {"N": 10, "lam": 0.5, "L_R": 0.05, "L_w": 10, "Q_R": 40, "Q_w": 240})
        stocks = (-290, -252, -122, -2, 48)
        a, b, c, d, e = values = [line.fill(S_w, -312) for S_w in stocks]
        listing = ", ".join(
            f"{shown(F, 7)} at {S_w}" for S_w, F in zip(stocks, values, strict=True)
        )
        text = f"At budget −312, F_R has two peaks: it is {listing}."
        return Outcome(
            bool(a < b > c < d > e), text, float(d - b), point(line.exact, S_w=-2, S_R=-31)
        )

    return [Case(EVERYWHERE, "", [Enclosure("Evaluate five policies", two_peaks)])]


@claim(CLAIMS, "band-convex", "section 3", "The policy band is convex (observed).")
def _(th: Theory) -> list[Case]:
    words = "On problem 8 the band bends down: its second derivative is −{}."
    margin = -derivative(m.NS_R_U, m.S_w, m.S_w)
    return [Case(TABLE, "", [counterexample(th, on_problem(8, S_w=-130), words, margin)])]


@claim(CLAIMS, "line-convex", "section 3", "The policy line is convex (observed).")
def _(th: Theory) -> list[Case]:
    def bulges() -> Outcome:
        line, budgets = Line(th, problem(8)), (-69, -65, -62)
        x = [line.argmax(budget) for budget in budgets]
        y = [budget - S_w for budget, S_w in zip(budgets, x, strict=True)]
        bulge = y[1] - (y[0] + (y[2] - y[0]) * (x[1] - x[0]) / (x[2] - x[0]))
        text = (
            f"On problem 8, the optimum for budget −65 is {shown(bulge, 4)} above the chord "
            "between those for −69 and −62."
        )
        return Outcome(
            bool(x[0] < x[1] < x[2] and bulge > 0), text, float(bulge), at_optimum(line, -65, x[1])
        )

    return [Case(TABLE, "", [*global_premises(th), Enclosure("Enclose three optima", bulges)])]


@claim(
    CLAIMS, "centered", "section 3", "The policy line runs near the middle of the band (observed)."
)
def _(th: Theory) -> list[Case]:
    def off_centre() -> Outcome:
        line, budget = Line(th, problem(8)), -64
        S_w = line.argmax(budget)
        height = line.at((m.N * m.S_R - m.NS_R_L) / (m.N * m.Q_R), S_w, budget)
        fill = line.at(m.F_R, S_w, budget)
        text = (
            f"On problem 8 at F_R* = {shown(fill, 4)}, the optimum is at {shown(height, 3)} of "
            "the band's height."
        )
        return Outcome(
            bool(height > 0.75 and fill < 0.99),
            text,
            float(height - 0.5),
            at_optimum(line, budget, S_w),
        )

    says = (
        "The line is above the middle, by under N(U − μ_R)Q_R²/(12μ_R − Q_R²): little, on the left."
    )
    return [
        Case("r_R ≥ 0, 12μ_R > Q_R²", says, [stationary.centred(th)], True),
        Case(
            TABLE,
            "It leaves the band's middle half.",
            [*global_premises(th), Enclosure("Enclose the optimum", off_centre)],
        ),
    ]


def _lowest_point(line: Line, left: float, right: float) -> float:
    """Show that the policy line is lower somewhere in [left, right] than anywhere outside.

    Take a level just above the line's least. At one point inside, the slope is positive at that
    level and negative at r_R = 0, so the line is under the level there. Outside, the slope at that
    level is negative, so the line is above.
    """
    stocks = np.linspace(left, right, 2001)
    heights = line.system.policy_line(stocks)
    S_w, level = float(stocks[heights.argmin()]), float(heights.min()) + 1e-6
    r_R = Span.around(line.at(m.r_R, arb(0), level))
    if not (
        r_R > 0 and line.slope(S_w, S_w, r_R) > 0 and line.slope(S_w, S_w, Span.around(arb(0))) < 0
    ):
        raise Rejected("the line is not shown to pass under the level")
    # Two lower bounds on the line, of Property 1(a) and of the band. The first grows without
    # end to the left, and the second to the right, so each clears a half-line.
    west = m.N * (m.lam * m.T_w - m.Q_R / 2)
    east = m.N * (2 * m.lam * m.L_R * (1 / m.p - 1) - m.Q_R)
    start, end = left - 2 * abs(level), -left
    if not (line.at(west, ball(start)) > level and line.at(east, ball(end)) > level):
        raise Rejected("the far ends are not shown to be above the level")
    stack: list[tuple[Number, Number]] = [(start, left), (right, end)]
    while stack:
        low, high = stack.pop()
        cleared = line.at(west, ball(high)) > level or line.at(east, ball(low)) > level
        if not (cleared or line.slope(low, high, r_R) < 0):
            stack += line.halves(low, high)
    return S_w


@claim(CLAIMS, "elbow", "section 3", "The policy line's minimum is near S_w = −Q_w (observed).")
def _(th: Theory) -> list[Case]:
    def run() -> Outcome:
        lines = [Line(th, problem(k)) for k in TABLE_1]
        places = [
            _lowest_point(line, -1.2 * line.system.Q_w, -line.system.Q_w) / line.system.Q_w
            for line in lines
        ]
        text = (
            "On each problem the minimum is enclosed between −1.2 Q_w and −Q_w; the kernels put it "
            f"from {min(places):.2f} Q_w to {max(places):.2f} Q_w."
        )
        return Outcome(True, text, -min(places) - 1)

    lemmas = [*premises(th), mean_rises(th), stationary.floor_of_line(th), stationary.band(th)]
    return [
        Case(f"{TABLE}, r_R ≥ 0", "", [*lemmas, Enclosure("Exclude the rest of each line", run)])
    ]


@claim(
    CLAIMS,
    "deterministic",
    "sections 3, 4",
    "Without variance, S_w = −Q_w is optimal, with warehouse fill rate 0 and backorders Q_w/2.",
)
def _(th: Theory) -> list[Case]:
    says = "It holds in the formulas' limit as σ → 0, at every budget; any lower S_w ties with it."
    return [Case(EVERYWHERE, says, [*deterministic.limits(th), deterministic.vertical_is_optimal])]
