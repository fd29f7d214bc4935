"""The heuristics of section 4, and whether the model is adequate."""

from fractions import Fraction
from functools import cache

from flint import arb

from ...numeric._inputs import problem
from ...symbolic import _model as m
from ...symbolic._arithmetic import ball
from .._core import Rejected
from .._evidence import (
    Case,
    Claim,
    Enclosure,
    Evidence,
    Line,
    Outcome,
    on_optima,
    shown,
)
from .._lemmas import Hypothesis, Theory, budget
from .._studies import (
    PRINTED_LOSSES,
    measures,
    pooled,
    real_fill_rate,
    table_1,
)
from ._notation import TABLE, claim

CLAIMS: list[Claim] = []
# The parts of `adequate` that summaries quote.
REAL_FILL_RATE, REAL_PLACEMENT = "fill rate", "where to hold stock"
_SLACK = 2e-3  # F_R* is enclosed to 0.2%, which the paper's figures leave room for


def _heuristic_stock(line: Line, heuristic: str, S: float) -> arb:
    """S_w under a heuristic. The midband's is a root, enclosed by a change of sign."""
    if heuristic == "vertical":
        return ball(-line.exact["Q_w"])
    if S == line.system.critical_budget:  # the midband runs beside this line: Hypothesis.STAND_IN
        return ball(line.floor)
    guess = line.system.midband(S).S_w
    left, right = ball(guess - 1e-7), ball(guess + 1e-7)
    height = m.N * m.S_R - (m.NS_R_L + m.NS_R_U) / 2
    if not line.at(height, left, S) > 0 > line.at(height, right, S):
        raise Rejected(f"the midband is not shown to cross budget {S:g}")
    return left.union(right)


def _require_the_papers_range(line: Line, first: float, last: float) -> None:
    """The kernels propose the budgets with 0.5 ≤ F_R* ≤ 0.99. F_R* rises, so the ends settle it."""
    inside, outside = (line.best(S, 0.5, above=0.99) for S in (last, last + 1))
    below = line.best(first - 1, 0.5, above=0.5)
    if not (below < 0.5 and inside < ball("0.99") and outside > ball("0.99")):
        raise Rejected(f"the budgets from {first:g} to {last:g} are not shown to be the range")


@cache
def _ceilings(th: Theory) -> list[tuple[Line, float, arb]]:
    """An upper bound on F_R* at each budget of the study."""
    ceilings = []
    for one in table_1(th.model):
        line, (S_c, *above) = Line(th, one.system.parameters), one.budgets.tolist()
        _require_the_papers_range(line, S_c, above[-1])
        # Untruncated, F_R*(S_c) is the supremum 1/2.
        ceilings.append((line, S_c, max(line.best(S_c, _SLACK).high, arb(0.5))))
        for S in above:
            if not line.slope_on(line.floor, line.floor, S) > 0:
                raise Rejected(f"the optimum at budget {S:g} may be on the boundary")
            ceilings.append((line, S, line.best(S, _SLACK).high))
    return ceilings


def _certified_losses(th: Theory, heuristic: str) -> list[Case]:
    has_stand_in = heuristic == "midband"

    def run() -> Outcome:
        bounds, above_critical = [], []
        for line, S, ceiling in _ceilings(th):
            reached = line.at(m.F_R, _heuristic_stock(line, heuristic, S), S)
            bounds.append((100 * (1 - reached / ceiling)).upper())
            if S > line.system.critical_budget:
                above_critical.append(bounds[-1])
        mean, mean_above = (sum(x, arb(0)) / len(x) for x in (bounds, above_critical))
        worst = max(bounds)
        losses = pooled(table_1(th.model), heuristic)
        text = (
            f"Over the {len(losses)} whole budgets from S_c to F_R* = 0.99, the mean loss is "
            f"{losses.mean():.3f}% and the worst {losses.max():.3f}%; Arb bounds them by "
            f"{float(mean) + 0.005:.2f}% and {float(worst) + 0.005:.2f}%."
        )
        if has_stand_in:
            text += (
                " At S = S_c the midband runs beside the budget line and names no policy, so we "
                f"put r_w = −Q_w in its place. Without those {len(bounds) - len(above_critical)} "
                f"budgets, Arb bounds the mean by {float(mean_above) + 0.005:.2f}%."
            )
        most_mean, most_worst = PRINTED_LOSSES[heuristic]
        passed = mean < most_mean and mean_above < most_mean and worst < most_worst
        return Outcome(bool(passed), text, float(losses.max()) / 100)

    lemmas = [] if th.printed else [budget.below_half(th)]
    hypotheses = [Hypothesis.STAND_IN] if has_stand_in else []
    optima = on_optima(th, "Enclose every optimum", run, lemmas, hypotheses)
    return [Case("", [optima], systems=TABLE)]


@claim(
    CLAIMS,
    "figure-2",
    "section 3",
    "Figure 2's policy is nearly the best",
    "The policy on the piecewise linear line of Figure 2 is approximately optimal.",
)
def _(th: Theory) -> list[Case]:
    return [Case("", [measures.figure_2(th.model)], systems=TABLE)]


@claim(
    CLAIMS,
    "midband",
    "section 4",
    "The midband heuristic loses under 2%, and 1% on average",
    "On Table 1, for 0.5 ≤ F_R* ≤ 0.99, the midband heuristic loses under 1% on average, and "
    "always under 2%.",
)
def _(th: Theory) -> list[Case]:
    return _certified_losses(th, "midband")


@claim(
    CLAIMS,
    "vertical",
    "section 4",
    "The vertical heuristic loses at most 3%, and 1% on average",
    "On Table 1, for 0.5 ≤ F_R* ≤ 0.99, the vertical heuristic loses under 1% on average, and "
    "at worst 3%.",
)
def _(th: Theory) -> list[Case]:
    return _certified_losses(th, "vertical")


@claim(
    CLAIMS,
    "comparable",
    "section 4",
    "Other N and λ give comparable losses",
    "N = 1 or 5, and λ = 10 or 300, give comparable results.",
)
def _(th: Theory) -> list[Case]:
    return [Case("", [measures.other_systems(th.model)], systems=TABLE)]


@claim(
    CLAIMS,
    "clearing-house",
    "section 4",
    "The vertical heuristic leaves the warehouse nearly empty",
    "At S_w = −Q_w the warehouse holds little stock, and most retailers' orders wait.",
)
def _(th: Theory) -> list[Case]:
    return [Case("", [measures.clearing_house(th.model)], systems=TABLE)]


@cache
def _delivered() -> arb:
    return real_fill_rate({name: Fraction(str(x)) for name, x in problem(3).items()}, 0, 190)


@claim(
    CLAIMS,
    "adequate",
    "section 1",
    "The model approximates the real system adequately",
    "In earlier simulations of a wide range of high-demand problems, the model approximated "
    "the real F_R, backorders and T_w adequately.",
)
def _(th: Theory) -> list[Case]:
    def worst() -> Outcome:
        promised, delivered = Line(th, problem(3)).fill(-400, -180), _delivered()
        text = (
            f"Arb confirms that on problem 3, r_w = 0 and r_R = 190 are promised "
            f"{shown(promised, 5)} and deliver {shown(delivered, 5)}."
        )
        return Outcome(bool(promised > delivered), text)

    confirmed = Enclosure("Enclose the real fill rate", worst)
    parts: dict[str, list[Evidence]] = {
        REAL_FILL_RATE: [measures.fill_rates(th.model), confirmed],
        "delay and backorders": [measures.delay_and_backorders(th.model)],
        REAL_PLACEMENT: [measures.placement(th.model)],
    }
    return [Case("", evidence, part=part, systems=TABLE) for part, evidence in parts.items()]
