"""Claims that the paper does not make, on which its results or our code lean."""

import numpy as np

from .._evidence import (
    OURS,
    Case,
    Claim,
    Enclosure,
    Line,
    Measurement,
    Outcome,
    Unit,
    on_optima,
    point,
    sampling,
    shown,
)
from .._lemmas import Hypothesis, Theory, formulas, stages, unimodal
from .._studies import failures, networks
from ._notation import claim

CLAIMS: list[Claim] = []
_NEARLY_BEST = 1e-3  # of fill rate
SLOW_MOVERS = 12


@claim(
    CLAIMS,
    "unimodal",
    OURS,
    "A budget line has at most one peak",
    "F_R has at most one peak on a budget line.",
)
def _(th: Theory) -> list[Case]:
    if not th.printed:
        says = "Every stationary point is a strict local maximum, so there is at most one."
        return [Case(says, [unimodal.one_peak(th)], "one_peak")]

    def two_peaks() -> Outcome:
        line = Line(th, failures.SLOW_MOVER)
        stocks = (-290, -252, -122, -2, 48)
        a, b, c, d, e = values = [line.fill(S_w, -312) for S_w in stocks]
        listing = ", ".join(
            f"{shown(F, 7)} at {S_w}" for S_w, F in zip(stocks, values, strict=True)
        )
        text = f"For this slow mover at budget −312, F_R has two peaks: it is {listing}."
        return Outcome(bool(a < b > c < d > e), text, witness=point(line.exact, S_w=-2, S_R=-31))

    witness = Enclosure("Evaluate five policies", two_peaks)
    return [Case("", [witness, failures.valley_between_peaks(th.model)], "two_peaks")]


def optimiser_gaps(th: Theory, count: int) -> Outcome:
    """Enclose F_R* for seeded slow movers above S_c, where a line can have two peaks."""
    rng, gaps, negative = np.random.default_rng(0), [], 0
    for _ in range(count):
        lam, L_R, L_w = (
            round(10 ** rng.uniform(*ends), 2) for ends in ((-1, 1), (-1.5, 0.3), (-1, 1))
        )
        N, Q_R, batches = (int(rng.integers(*ends)) for ends in ((1, 11), (2, 41), (1, 9)))
        line = Line(
            th, {"N": N, "lam": lam, "L_R": L_R, "L_w": L_w, "Q_R": Q_R, "Q_w": Q_R * batches}
        )
        budget = line.system.critical_budget + round(N * Q_R * 10 ** rng.uniform(-2, -0.3), 2)
        policy = line.system.optimize(budget)
        reached = line.fill(max(policy.S_w, line.floor), budget)
        gaps.append((line.best(budget, _NEARLY_BEST).high - reached).upper())
        negative += policy.r_R < 0
    worst = float(max(gaps))
    text = (
        f"For {count} slow movers above S_c, {negative} of them with r_R < 0, no policy with "
        f"r_w ≥ −Q_w has a fill rate more than {worst + 5e-5:.4f} above the optimiser's. For all "
        "parameters the question is open."
    )
    return Outcome(worst < _NEARLY_BEST, text, worst)


@claim(
    CLAIMS,
    "optimiser",
    OURS,
    "Our optimiser finds the best policy",
    "`System.optimize` finds the best policy with r_w ≥ −Q_w.",
    Hypothesis.IN_RANGE,
)
def _(th: Theory) -> list[Case]:
    if not th.printed:  # there a stationary point is the best, by `unimodal`
        return []
    enclosure = on_optima(th, "Enclose each optimum", lambda: optimiser_gaps(th, SLOW_MOVERS))
    return [Case("", [enclosure], systems=f"{SLOW_MOVERS} slow movers", tolerance=_NEARLY_BEST)]


@claim(
    CLAIMS,
    "networks",
    OURS,
    "The model and its advice, for lumpy demand and unlike retailers",
    "The model and the vertical heuristic carry over to lumpy demand and to unlike retailers.",
)
def _(th: Theory) -> list[Case]:
    def corners() -> Outcome:
        plain, lumpy, uneven = found = [networks.trial(2, *x) for x in ((1, 1), (10, 1), (1, 40))]
        text = (
            f"On problem 2, near the vertical heuristic, the model overstates the fill rate by "
            f"{plain.error:.1f} points. That becomes {lumpy.error:.1f} when demand's variance is "
            f"10 times its mean, and {uneven.error:.1f} when one retailer sells 40 times as "
            "much as the other. With r_R set for the real system, the heuristic's r_w costs at "
            f"most {max(one.extra for one in found):.1f}% more stock than the best."
        )
        return Outcome(True, text, max(one.error for one in found) / 100)

    measure = "the model overstates the fill rate by"
    measurement = Measurement("Evaluate three networks exactly", corners, measure, Unit.FILL_RATE)
    return [Case("", [measurement], systems="problem 2")] if th.printed else []


@claim(
    CLAIMS,
    "integrals",
    OURS,
    "The Appendix's formulas are means of normal tails",
    "(A1)–(A5) are window means of normal tails and losses.",
)
def _(th: Theory) -> list[Case]:
    says = "Each branch is that integral" + (
        ", with demand below zero left out." if th.printed else "."
    )
    return [Case(says, [formulas.losses, *formulas.window_means(th)], "integrals")]


@claim(
    CLAIMS,
    "joins",
    OURS,
    "Their pieces meet smoothly",
    "The pieces of (A1), (A3) and (A5) meet smoothly.",
)
def _(th: Theory) -> list[Case]:
    if not th.printed:
        return []
    says = "At each join h and F_R have a derivative, and T_w has two."
    return [Case(says, [*formulas.joins(th), sampling.continuous], "joins")]


@claim(
    CLAIMS,
    "delay-slope",
    OURS,
    "The delay falls at the rate p/(Nλ)",
    "dT_w/dS_w = −p/(Nλ), with p = σ_w h/Q_w.",
)
def _(th: Theory) -> list[Case]:
    return [Case("It holds on every branch.", [stages.delay_slope(th)], "delay_slope")]


@claim(
    CLAIMS,
    "accuracy",
    OURS,
    "Our kernels keep their accuracy contract",
    "T_w, h, F_R and 1 − F_R are accurate to 16(1 + κ)u, where κ is the condition number and u "
    "= 2⁻⁵³.",
)
def _(th: Theory) -> list[Case]:
    return [Case("", [sampling.accuracy], systems="samples")]
