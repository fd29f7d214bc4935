"""The study of the paper's section 4: how much each heuristic loses against the optimum."""

import math
from dataclasses import dataclass

import numpy as np

from ...numeric import System
from ...numeric._inputs import TABLE_1, Floats

HEURISTICS = ("midband", "vertical")
# The paper's mean and worst loss for each heuristic, in percent.
PRINTED_LOSSES = {"midband": (1, 2), "vertical": (1, 3)}
# The other systems that it mentions.
VARIANTS: tuple[dict[str, float], ...] = ({"N": 1}, {"N": 5}, {"lam": 10}, {"lam": 300})
_MOST_BUDGETS = 2000


@dataclass(frozen=True)
class Study:
    """One system on budgets a unit apart, from S_c to F_R* = 0.99. Losses are percent of F_R*."""

    system: System
    budgets: Floats
    best: Floats
    losses: dict[str, Floats]


def study(system: System) -> Study:
    """If there are more than 2,000 such budgets, or under two, 2,000 even steps replace them."""
    first, last = system.critical_budget, system.optimize(target=0.99).budget
    if 1 <= last - first <= _MOST_BUDGETS:
        budgets = first + np.arange(math.floor(last - first) + 1)
    else:
        budgets = np.linspace(first, last, _MOST_BUDGETS)
    best = system.optimize(budgets).fill_rate
    losses = {
        name: 100 * (1 - getattr(system, name)(budgets).fill_rate / best) for name in HEURISTICS
    }
    return Study(system, budgets, best, losses)


def table_1(model: str, **changes: float) -> list[Study]:
    return [study(System.problem(number, model=model, **changes)) for number in TABLE_1]


def pooled(studies: list[Study], heuristic: str) -> Floats:
    return np.concatenate([one.losses[heuristic] for one in studies])
