"""The heuristics of section 4, and whether the model is adequate."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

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
from ._notation import TABLE, claim, rounded_up

CLAIMS: list[Claim] = []
# The parts of the claim `adequate` that the overview and the report quote.
REAL_FILL_RATE, REAL_PLACEMENT = "fill rate", "where to hold stock"
_SLACK = 2e-3  # F_R* is enclosed to 0.2%, which the paper's figures leave room for
_ROOT_RADIUS = 1e-7  # the midband's S_w is sought this near to the kernels' value


def _heuristic_stock(line: Line, heuristic: str, S: float) -> arb:
    """S_w under a heuristic. The midband's is a root, enclosed by a change of sign."""
    if heuristic == "vertical":
        return ball(-line.exact["Q_w"])
    if S == line.system.critical_budget:  # the midband runs beside this line: Hypothesis.STAND_IN
        return ball(line.floor)
    guess = line.system.midband(S).S_w
    left, right = ball(guess - _ROOT_RADIUS), ball(guess + _ROOT_RADIUS)
    height = m.N * m.S_R - (m.NS_R_L + m.NS_R_U) / 2
    if not line.at(height, left, S) > 0 > line.at(height, right, S):
        raise Rejected(f"the midband is not shown to cross budget {S:g}")
    return left.union(right)


def _require_the_papers_range(line: Line, first: float, last: float) -> None:
    """Confirm that the whole budgets from `first` to `last` are those with 0.5 ≤ F_R* ≤ 0.99.

    The kernels proposed them. F_R* rises with the budget, so it is enough to look at the two ends.
    """
    inside, outside = (line.best(S, 0.5, above=0.99) for S in (last, last + 1))
    below = line.best(first - 1, 0.5, above=0.5)
    if not (below < 0.5 and inside < ball("0.99") and outside > ball("0.99")):
        raise Rejected(f"the budgets from {first:g} to {last:g} are not shown to be the range")


class _BestAtBudget(NamedTuple):
    """An upper bound on F_R*, for one problem at one budget."""

    line: Line
    budget: float
    upper_bound: arb


@cache
def _best_fill_rates(th: Theory) -> list[_BestAtBudget]:
    """For each problem of Table 1, at each budget of section 4's study."""
    found = []
    for study in table_1(th.model):
        line = Line(th, study.system.parameters)
        S_c, *higher = study.budgets.tolist()
        _require_the_papers_range(line, S_c, higher[-1])
        # In the untruncated model F_R*(S_c) is the supremum 1/2, which no policy reaches.
        found.append(_BestAtBudget(line, S_c, max(line.best(S_c, _SLACK).high, arb(0.5))))
        for S in higher:
            if not line.slope_on(line.floor, line.floor, S) > 0:
                raise Rejected(f"the optimum at budget {S:g} may be on the boundary")
            found.append(_BestAtBudget(line, S, line.best(S, _SLACK).high))
    return found


def _loss_bound(best: _BestAtBudget, heuristic: str) -> arb:
    """An upper bound on what the heuristic loses at one budget, in percent of F_R*."""
    line, S = best.line, best.budget
    reached = line.at(m.F_R, _heuristic_stock(line, heuristic, S), S)
    return (100 * (1 - reached / best.upper_bound)).upper()


def _certified_losses(th: Theory, heuristic: str) -> list[Case]:
    """The case that a heuristic's mean and worst losses are under the paper's figures."""
    has_stand_in = heuristic == "midband"

    def within_printed_losses() -> Outcome:
        bounds, above_critical = [], []
        for best in _best_fill_rates(th):
            bounds.append(_loss_bound(best, heuristic))
            if best.budget > best.line.system.critical_budget:
                above_critical.append(bounds[-1])
        mean, mean_above = (sum(x, arb(0)) / len(x) for x in (bounds, above_critical))
        worst = max(bounds)
        losses = pooled(table_1(th.model), heuristic)
        text = (
            f"Over the {len(losses)} whole budgets from S_c to F_R* = 0.99, the mean loss is "
            f"{losses.mean():.3f}% and the worst {losses.max():.3f}%; Arb bounds them by "
            f"{rounded_up(mean, 2)}% and {rounded_up(worst, 2)}%."
        )
        if has_stand_in:
            text += (
                " At S = S_c the midband runs beside the budget line and names no policy, so we "
                f"put r_w = −Q_w in its place. Without those {len(bounds) - len(above_critical)} "
                f"budgets, Arb bounds the mean by {rounded_up(mean_above, 2)}%."
            )
        most_mean, most_worst = PRINTED_LOSSES[heuristic]
        passed = mean < most_mean and mean_above < most_mean and worst < most_worst
        return Outcome(bool(passed), text, deviation=float(losses.max()) / 100)

    lemmas = [] if th.printed else [budget.below_half(th)]
    hypotheses = [Hypothesis.STAND_IN] if has_stand_in else []
    optima = on_optima(th, "Enclose every optimum", within_printed_losses, lemmas, hypotheses)
    return [Case("", [optima], systems=TABLE)]


@claim(
    CLAIMS,
    "figure-2",
    place="section 3",
    title="Figure 2's policy is nearly the best",
    statement="The policy on the piecewise linear line of Figure 2 is approximately optimal.",
)
def _(th: Theory) -> list[Case]:
    return [Case("", [measures.figure_2(th.model)], systems=TABLE)]


@claim(
    CLAIMS,
    "midband",
    place="section 4",
    title="The midband heuristic loses under 2%, and 1% on average",
    statement=(
        "On Table 1, for 0.5 ≤ F_R* ≤ 0.99, the midband heuristic loses under 1% on average, and "
        "always under 2%."
    ),
)
def _(th: Theory) -> list[Case]:
    return _certified_losses(th, "midband")


@claim(
    CLAIMS,
    "vertical",
    place="section 4",
    title="The vertical heuristic loses at most 3%, and 1% on average",
    statement=(
        "On Table 1, for 0.5 ≤ F_R* ≤ 0.99, the vertical heuristic loses under 1% on average, and "
        "at worst 3%."
    ),
)
def _(th: Theory) -> list[Case]:
    return _certified_losses(th, "vertical")


@claim(
    CLAIMS,
    "comparable",
    place="section 4",
    title="Other N and λ give comparable losses",
    statement="N = 1 or 5, and λ = 10 or 300, give comparable results.",
)
def _(th: Theory) -> list[Case]:
    return [Case("", [measures.other_systems(th.model)], systems=TABLE)]


@claim(
    CLAIMS,
    "clearing-house",
    place="section 4",
    title="The vertical heuristic leaves the warehouse nearly empty",
    statement="At S_w = −Q_w the warehouse holds little stock, and most retailers' orders wait.",
)
def _(th: Theory) -> list[Case]:
    return [Case("", [measures.clearing_house(th.model)], systems=TABLE)]


@cache
def _delivered() -> arb:
    """The real system's fill rate on problem 3, at r_w = 0 and r_R = 190."""
    return real_fill_rate({name: Fraction(str(x)) for name, x in problem(3).items()}, 0, 190)


@claim(
    CLAIMS,
    "adequate",
    place="section 1",
    title="The model approximates the real system adequately",
    statement=(
        "In earlier simulations of a wide range of high-demand problems, the model approximated "
        "the real F_R, backorders and T_w adequately."
    ),
)
def _(th: Theory) -> list[Case]:
    def overstated() -> Outcome:
        promised, delivered = Line(th, problem(3)).fill(-400, -180), _delivered()
        text = (
            f"Arb confirms that on problem 3, r_w = 0 and r_R = 190 are promised "
            f"{shown(promised, 5)} and deliver {shown(delivered, 5)}."
        )
        return Outcome(bool(promised > delivered), text)

    confirmed = Enclosure("Enclose the real fill rate", overstated)
    parts: dict[str, list[Evidence]] = {
        REAL_FILL_RATE: [measures.fill_rates(th.model), confirmed],
        "delay and backorders": [measures.delay_and_backorders(th.model)],
        REAL_PLACEMENT: [measures.placement(th.model)],
    }
    return [Case("", evidence, part=part, systems=TABLE) for part, evidence in parts.items()]
