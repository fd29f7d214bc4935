"""The heuristics of section 4, and whether the model is adequate."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from flint import arb

from ...numeric import System
from ...numeric._inputs import TABLE_1, problem
from ...symbolic import _model as m
from ...symbolic._arithmetic import ball
from .._core import Rejected
from .._evidence import (
    Case,
    Claim,
    Enclosure,
    Line,
    Outcome,
    Sampling,
    global_premises,
    point,
    shown,
)
from .._lemmas import Theory
from .._studies import (
    HEURISTICS,
    PRINTED_LOSSES,
    VARIANTS,
    compare,
    pooled,
    real_fill_rate,
    table_1,
)
from ._notation import TABLE, claim

CLAIMS: list[Claim] = []
_SLACK = 2e-3  # F_R* is enclosed to 0.2%, which the paper's figures leave room for


def _heuristic_stock(line: Line, heuristic: str, budget: float) -> arb:
    """S_w under a heuristic. The midband's is a root, enclosed by a change of sign."""
    if heuristic == "vertical":
        return ball(-line.exact["Q_w"])
    guess = line.system.midband(budget).S_w
    left, right = ball(guess - 1e-7), ball(guess + 1e-7)
    height = m.N * m.S_R - (m.NS_R_L + m.NS_R_U) / 2
    if not line.at(height, left, budget) > 0 > line.at(height, right, budget):
        raise Rejected(f"the midband is not shown to cross budget {budget:g}")
    return left.union(right)


@cache
def _ceilings(th: Theory) -> list[tuple[Line, float, arb]]:
    """An upper bound on F_R* at each budget of the study."""
    lines = [(Line(th, one.system.parameters), one.budgets) for one in table_1(th.model)]
    ceilings = []
    for line, budgets in lines:
        for S in budgets.tolist():
            if not line.slope_on(line.floor, line.floor, S) > 0:
                raise Rejected(f"the optimum at budget {S:g} may be on the boundary")
            ceilings.append((line, S, line.best(S, _SLACK).high))
    return ceilings


def _certified_losses(th: Theory, heuristic: str) -> list[Case]:
    def run() -> Outcome:
        bounds = [
            (100 * (1 - line.at(m.F_R, _heuristic_stock(line, heuristic, S), S) / ceiling)).upper()
            for line, S, ceiling in _ceilings(th)
        ]
        mean, worst = sum(bounds, arb(0)) / len(bounds), max(bounds)
        losses, limits = pooled(table_1(th.model), heuristic), PRINTED_LOSSES[heuristic]
        text = (
            f"Over the {len(losses)} whole budgets above S_c with F_R* ≤ 0.99, the mean loss is "
            f"{losses.mean():.3f}% and the worst {losses.max():.3f}%; Arb bounds them by "
            f"{float(mean) + 0.005:.2f}% and {float(worst) + 0.005:.2f}%."
        )
        return Outcome(
            bool(mean < limits[0] and worst < limits[1]), text, float(losses.max()) / 100
        )

    return [Case(TABLE, "", [*global_premises(th), Enclosure("Enclose every optimum", run)])]


@claim(
    CLAIMS,
    "midband",
    "section 4",
    "The midband heuristic loses under 1% on average, and always under 2%.",
)
def _(th: Theory) -> list[Case]:
    return _certified_losses(th, "midband")


@claim(
    CLAIMS,
    "vertical",
    "section 4",
    "The vertical heuristic loses under 1% on average, and at worst 3%.",
)
def _(th: Theory) -> list[Case]:
    return _certified_losses(th, "vertical")


@claim(CLAIMS, "comparable", "section 4", "N = 1 or 5, and λ = 10 or 300, give comparable results.")
def _(th: Theory) -> list[Case]:
    def run() -> Outcome:
        variants = [table_1(th.model, **changes) for changes in VARIANTS]
        everything = [one for studies in variants for one in studies]
        one = max(everything, key=lambda study: study.losses["vertical"].max())
        budget = Fraction(one.budgets[one.losses["vertical"].argmax()])
        line = Line(th, one.system.parameters)
        S_w, best = -line.exact["Q_w"], line.best(budget, 1e-5)
        loss = 100 * (1 - line.fill(S_w, budget) / best.low.union(best.high))
        mean = max(pooled(studies, name).mean() for studies in variants for name in HEURISTICS)
        text = (
            f"The means stay small, at most {mean:.2f}%. We read 'comparable' as within the "
            "paper's worst cases too, and those are passed: at "
            f"budget {budget} of this system the vertical heuristic loses {shown(loss, 3)}%."
        )
        witness = point(line.exact, S_w=S_w, S_R=(budget - S_w) / line.exact["N"])
        return Outcome(bool(loss > PRINTED_LOSSES["vertical"][1]), text, float(loss) / 100, witness)

    return [
        Case(
            "worst loss within 3%",
            "",
            [*global_premises(th), Enclosure("Enclose the worst loss", run)],
        )
    ]


@cache
def _delivered() -> arb:
    return real_fill_rate({name: Fraction(str(x)) for name, x in problem(3).items()}, 0, 190)


@claim(CLAIMS, "adequate", "section 1", "The model approximates the real system adequately.")
def _(th: Theory) -> list[Case]:
    def overstates() -> Outcome:
        line = Line(th, problem(3))
        promised, delivered = line.fill(-400, -180), _delivered()
        text = (
            f"On problem 3 the vertical heuristic's r_w = 0, r_R = 190 is promised a fill "
            f"rate of {shown(promised, 5)} and delivers {shown(delivered, 5)}."
        )
        witness = point(line.exact, S_w=-400, S_R=110)
        return Outcome(
            bool(promised - delivered > 0.05), text, float(promised - delivered), witness
        )

    def placement(_: Sequence[System]) -> Outcome:
        rows = [compare(System.problem(number, model=th.model)) for number in TABLE_1]
        loss, delivered = (
            max(row.best - row.delivered for row in rows),
            [row.delivered for row in rows],
        )
        text = (
            f"Where the model promises 95%, the vertical heuristic delivers "
            f"{min(delivered):.1%} to {max(delivered):.1%}; but no real policy on its budget gains "
            f"over {100 * loss + 0.005:.2f} points."
        )
        return Outcome(loss < 0.01, text, loss)

    return [
        Case("within 5 points", "", [Enclosure("Enclose the real fill rate", overstates)]),
        Case("where to hold stock", "", [Sampling("Optimise the real system", placement)]),
    ]
