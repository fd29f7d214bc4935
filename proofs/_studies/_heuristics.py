"""The study of the paper's section 4: how much each heuristic loses against the optimum."""

import math
from dataclasses import dataclass

import numpy as np

from ...numeric import System
from ...numeric._inputs import TABLE_1, Floats
from ...symbolic._names import is_papers

BAND = ("NS_R_L", "NS_R_U")  # a model's names for the band's edges, (10) and (9)
HEURISTICS = ("midband", "vertical")
# The paper's mean and worst loss for each heuristic, in percent.
PRINTED_LOSSES = {"midband": (1, 2), "vertical": (1, 3)}
# The other systems that it mentions.
VARIANTS: tuple[dict[str, float], ...] = ({"N": 1}, {"N": 5}, {"lam": 10}, {"lam": 300})
_MOST_BUDGETS = 2000


@dataclass(frozen=True)
class Study:
    """One system on budgets a unit apart, from F_R* = 0.5 to 0.99. Losses are percent of F_R*.

    `best` has F_R*, and `stocks` each heuristic's S_w. A loss is NaN where the model has no value.
    """

    system: System
    budgets: Floats
    best: Floats
    stocks: dict[str, Floats]
    losses: dict[str, Floats]


def _budgets(system: System) -> Floats:
    """A unit apart. If that gives too many, or only one, evenly spaced ones replace them."""
    first, last = system._or_printed("S_c").critical_budget, system.optimize(target=0.99).budget
    if not is_papers(system.model):  # then F_R* may be one half at another budget than S_c
        half = system._lenient().optimize(target=0.5).budget
        if math.isfinite(half):
            first += math.ceil(half - first)
    if 1 <= last - first <= _MOST_BUDGETS:
        return np.asarray(first + np.arange(math.floor(last - first) + 1))
    return np.linspace(first, last, _MOST_BUDGETS)


def study(system: System) -> Study:
    budgets, lenient = _budgets(system), system._lenient()
    best, banded = lenient.optimize(budgets).fill_rate, system._or_printed(*BAND)._lenient()
    stocks = {"midband": banded.midband(budgets).S_w, "vertical": lenient.vertical(budgets).S_w}
    losses = {
        name: 100 * (1 - lenient.fill_rate(S_w, (budgets - S_w) / system.N) / best)
        for name, S_w in stocks.items()
    }
    return Study(system, budgets, best, stocks, losses)


def table_1(model: str, **changes: float) -> list[Study]:
    return [study(System.problem(number, model=model, **changes)) for number in TABLE_1]


def pooled(studies: list[Study], heuristic: str) -> Floats:
    """One heuristic's losses, on every budget of all the studies."""
    return np.concatenate([one.losses[heuristic] for one in studies])
