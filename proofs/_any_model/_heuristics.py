"""What the two heuristics lose in a model, and how near the model is to the real system."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import arb

from ...numeric import Comparison, InputError, System, compare
from ...numeric._inputs import TABLE_1
from ...symbolic._arithmetic import ball
from .._core import Record
from .._evidence import Claim, Extent, Finding, Size, Unit, decimal, shown
from .._studies import BAND, PRINTED_LOSSES, Study, study
from ._exact import BudgetLine, exact
from ._judge import UNCONFIRMED, confirmed, finding, sampled
from ._sample import Sample, observe

_RANGE = "budgets at which the search finds 0.5 ≤ F_R* ≤ 0.99"
_BRACKET = Fraction(1, 10**8)  # on each side of the kernels' midband
_ABOVE_MIDBAND = "N*S_R - (NS_R_L + NS_R_U)/2"


@dataclass(frozen=True)
class _Loss:
    """Under one heuristic, on one budget of a study."""

    study: Study
    heuristic: str
    index: int

    @property
    def percent(self) -> float:
        return float(self.study.losses[self.heuristic][self.index])

    @property
    def line(self) -> BudgetLine:
        s = self.study.system
        return BudgetLine.of(s.model, s.parameters, self.study.budgets[self.index])

    @property
    def rival(self) -> Fraction:
        return self.line.near(self.study.system.optimize(self.study.budgets[self.index]).S_w)

    def _heuristic_stock(self) -> Fraction | arb:
        """The midband's is a root, enclosed by a change of sign; NaN if there is none."""
        line, banded = self.line, self.study.system._or_printed(*BAND).model
        if self.heuristic == "vertical":
            return -line.system["Q_w"]
        guess = exact(self.study.stocks[self.heuristic][self.index])
        left, right = guess - _BRACKET, guess + _BRACKET
        crosses = line.value(_ABOVE_MIDBAND, left, banded) * line.value(
            _ABOVE_MIDBAND, right, banded
        )
        return ball(left).union(ball(right)) if crosses < 0 else arb.nan()

    def at_least(self) -> arb:
        """In percent: the loss against one policy, which is no better than the optimum."""
        reached = self.line.value("F_R", self._heuristic_stock())
        return 100 * (1 - reached / self.line.value("F_R", self.rival))


@lru_cache(maxsize=4)
def _studies(model: str) -> list[Study]:
    """Those of Table 1 that the model takes, and on which it reaches 0.99."""
    found = []
    for number in TABLE_1:
        with suppress(InputError):
            found.append(study(System.problem(number, model=model)))
    return found


def _is_named(one: Study, heuristic: str) -> list[bool]:
    """Where the midband does not cross the budget line, it names no policy."""
    if heuristic == "vertical":
        return [True] * len(one.budgets)
    return list(one.system._or_printed(*BAND)._lenient().midband(one.budgets).status == "heuristic")


def _refutation(judged: list[_Loss], worst: _Loss, limits: tuple[int, int]) -> Record:
    if worst.percent > limits[1] and (least := worst.at_least()) > limits[1]:
        return confirmed(
            f"On budget {decimal(worst.line.budget)}, the heuristic loses {shown(least, 4)}% "
            "against this policy."
        )
    if np.mean([one.percent for one in judged]) >= limits[0]:
        mean = sum((one.at_least() for one in judged), arb(0)) / len(judged)
        if mean > limits[0]:
            return confirmed(
                f"Against a policy on each budget, the heuristic loses {shown(mean, 4)}% on "
                "average. This is the one against which it loses most."
            )
    return UNCONFIRMED


def losses(heuristic: str, claim: Claim, sample: Sample) -> Iterator[Finding]:
    """On Table 1, whatever the sample is, since the claim is about that table."""
    model, studies, limits = sample.model, _studies(sample.model), PRINTED_LOSSES[heuristic]
    judged = [
        _Loss(one, heuristic, int(k))
        for one in studies
        for k in np.flatnonzero(np.isfinite(one.losses[heuristic]) & _is_named(one, heuristic))
    ]
    budgets = sum(len(one.budgets) for one in studies)
    is_whole = len(studies) == len(TABLE_1) and len(judged) == budgets
    part = f"judged at {len(judged)} of {budgets} budgets, on {len(studies)} of the ten problems"
    extent = Extent(part="" if is_whole else part, systems="Table 1")
    if not judged:
        step = sampled("No budget of Table 1 could be judged in this model.", passed=False)
        yield finding(claim, model, "undecided", extent, [step])
        return
    worst = max(judged, key=lambda one: one.percent)
    mean = float(np.mean([one.percent for one in judged]))
    at = {**worst.study.system.parameters, "S": float(worst.line.budget)}
    said = (
        f"Over {len(judged):,} {_RANGE}, a unit apart, the mean loss is {mean:.3f}% and the worst "
        f"{worst.percent:.3f}%."
    )
    if unjudged := budgets - len(judged):
        said += f" On another {unjudged:,} the heuristic names no policy that has a value."
    said += sample.whose(*BAND) if heuristic == "midband" else ""
    steps, verdict, witness = [sampled(said, passed=True)], "tested", None
    if mean >= limits[0] or worst.percent > limits[1]:
        steps.insert(0, _refutation(judged, worst, limits))
        verdict = "refuted" if steps[0].passed else "undecided"
        witness = worst.line.witness(worst.rival) if steps[0].passed else None
    size = Size("it loses", Unit.SHARE, max(worst.percent, 0) / 100, at)
    instead = observe("its loss, in percent,", np.array([one.percent for one in judged]))
    yield finding(claim, model, verdict, extent, steps, witness=witness, size=size, instead=instead)


@lru_cache(maxsize=4)
def comparison(model: str) -> Comparison:
    """With `compare`'s defaults."""
    return compare(model)


def adequate(claim: Claim, sample: Sample) -> Iterator[Finding]:
    try:
        found = comparison(sample.model)
    except InputError as why:
        step = sampled(f"It was not compared, since {why}.", passed=False)
        yield finding(claim, sample.model, "undecided", Extent(), [step])
        return
    said = " ".join([found._headline, *found._remarks])
    step = Record("", "Compare it with the real system", "measurement", said, True)
    size = Size(
        "F_R misses the real fill rate by", Unit.FILL_RATE, found.worst_error, found.worst_at
    )
    extent = Extent(systems=f"{len(found.points['S_w']):,} policies")
    yield finding(claim, sample.model, "measured", extent, [step], size=size)
