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
from ._notation import claim, rounded_up

CLAIMS: list[Claim] = []
_NEARLY_BEST = 1e-3  # of fill rate
_SLOW_MOVER_COUNT = 12  # how many the optimiser is checked on


@claim(
    CLAIMS,
    "unimodal",
    place=OURS,
    title="A budget line has at most one peak",
    statement="F_R has at most one peak on a budget line.",
)
def _(th: Theory) -> list[Case]:
    if not th.printed:
        says = "Every stationary point is a strict local maximum, so there is at most one."
        return [Case(says, [unimodal.one_peak(th)], theorem="one_peak")]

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
    return [Case("", [witness, failures.valley_between_peaks(th.model)], theorem="two_peaks")]


def _random_slow_mover(rng: np.random.Generator) -> dict[str, float]:
    """Parameters with little demand in a lead time. Rates and times are uniform in logarithm."""
    lam = round(10 ** rng.uniform(-1, 1), 2)
    L_R = round(10 ** rng.uniform(-1.5, 0.3), 2)
    L_w = round(10 ** rng.uniform(-1, 1), 2)
    N = int(rng.integers(1, 11))
    Q_R = int(rng.integers(2, 41))
    Q_w = Q_R * int(rng.integers(1, 9))
    return {"N": N, "lam": lam, "L_R": L_R, "L_w": L_w, "Q_R": Q_R, "Q_w": Q_w}


def _optimiser_gaps(th: Theory, count: int) -> Outcome:
    """How far the optimiser is from F_R*, for slow movers above S_c, which can have two peaks."""
    rng = np.random.default_rng(0)
    gaps, negative = [], 0
    for _ in range(count):
        parameters = _random_slow_mover(rng)
        line = Line(th, parameters)
        surplus = round(parameters["N"] * parameters["Q_R"] * 10 ** rng.uniform(-2, -0.3), 2)
        budget = line.system.critical_budget + surplus
        policy = line.system.optimize(budget)
        reached = line.fill(max(policy.S_w, line.floor), budget)
        gaps.append((line.best(budget, _NEARLY_BEST).high - reached).upper())
        if policy.r_R < 0:
            negative += 1
    worst = float(max(gaps))
    text = (
        f"For {count} slow movers above S_c, {negative} of them with r_R < 0, no policy with "
        f"r_w ≥ −Q_w has a fill rate more than {rounded_up(worst, 4)} above the optimiser's. For "
        "all parameters the question is open."
    )
    return Outcome(worst < _NEARLY_BEST, text, deviation=worst)


@claim(
    CLAIMS,
    "optimiser",
    place=OURS,
    title="Our optimiser finds the best policy",
    statement="`System.optimize` finds the best policy with r_w ≥ −Q_w.",
    premises=[Hypothesis.IN_RANGE],
)
def _(th: Theory) -> list[Case]:
    if not th.printed:  # there a stationary point is the best, by `unimodal`
        return []
    enclosure = on_optima(
        th, "Enclose each optimum", lambda: _optimiser_gaps(th, _SLOW_MOVER_COUNT)
    )
    return [
        Case("", [enclosure], systems=f"{_SLOW_MOVER_COUNT} slow movers", tolerance=_NEARLY_BEST)
    ]


@claim(
    CLAIMS,
    "networks",
    place=OURS,
    title="The model and its advice, for lumpy demand and unlike retailers",
    statement=(
        "The model and the vertical heuristic carry over to lumpy demand and to unlike retailers."
    ),
)
def _(th: Theory) -> list[Case]:
    def three_networks() -> Outcome:
        plain = networks.trial(2, lumpiness=1, spread=1)
        lumpy = networks.trial(2, lumpiness=10, spread=1)
        uneven = networks.trial(2, lumpiness=1, spread=40)
        found = plain, lumpy, uneven
        text = (
            f"On problem 2, near the vertical heuristic, the model overstates the fill rate by "
            f"{plain.error:.1f} points. That becomes {lumpy.error:.1f} when demand's variance is "
            f"10 times its mean, and {uneven.error:.1f} when one retailer sells 40 times as "
            "much as the other. With r_R set for the real system, the heuristic's r_w costs at "
            f"most {max(one.extra for one in found):.1f}% more stock than the best."
        )
        return Outcome(True, text, deviation=max(one.error for one in found) / 100)

    measure = "the model overstates the fill rate by"
    measurement = Measurement(
        "Evaluate three networks exactly", three_networks, measure, Unit.FILL_RATE
    )
    return [Case("", [measurement], systems="problem 2")] if th.printed else []


@claim(
    CLAIMS,
    "integrals",
    place=OURS,
    title="The Appendix's formulas are means of normal tails",
    statement="(A1)–(A5) are window means of normal tails and losses.",
)
def _(th: Theory) -> list[Case]:
    clipping = ", with demand below zero left out" if th.printed else ""
    says = f"Each branch is that integral{clipping}."
    return [Case(says, [formulas.losses, *formulas.window_means(th)], theorem="integrals")]


@claim(
    CLAIMS,
    "joins",
    place=OURS,
    title="Their pieces meet smoothly",
    statement="The pieces of (A1), (A3) and (A5) meet smoothly.",
)
def _(th: Theory) -> list[Case]:
    if not th.printed:
        return []
    says = "At each join h and F_R have a derivative, and T_w has two."
    return [Case(says, [*formulas.joins(th), sampling.continuous], theorem="joins")]


@claim(
    CLAIMS,
    "delay-slope",
    place=OURS,
    title="The delay falls at the rate p/(Nλ)",
    statement="dT_w/dS_w = −p/(Nλ), with p = σ_w h/Q_w.",
)
def _(th: Theory) -> list[Case]:
    return [Case("It holds on every branch.", [stages.delay_slope(th)], theorem="delay_slope")]


@claim(
    CLAIMS,
    "accuracy",
    place=OURS,
    title="Our kernels keep their accuracy contract",
    statement=(
        "T_w, h, F_R and 1 − F_R are accurate to 16(1 + κ)u, where κ is the condition number and u "
        "= 2⁻⁵³."
    ),
)
def _(th: Theory) -> list[Case]:
    return [Case("", [sampling.accuracy], systems="samples")]
