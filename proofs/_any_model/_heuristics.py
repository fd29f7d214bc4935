"""What the two heuristics lose in a model, and how near the model is to the real system."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np
from flint import arb

from ...numeric import Comparison, InputError, System, compare
from ...numeric._inputs import TABLE_1
from ...symbolic._arithmetic import ball
from .._core import Record
from .._evidence import Claim, Extent, Finding, Size, Unit, decimal, shown
from .._studies import BAND, PRINTED_LOSSES, Study, study
from ._exact import BudgetLine, short_decimal
from ._judge import UNCONFIRMED, finding, sampling_step, witness_step
from ._sample import Sample, observe

_RANGE = "budgets at which the search finds 0.5 ≤ F_R* ≤ 0.99"
_BRACKET = Fraction(1, 10**8)  # on each side of the kernels' midband
_ABOVE_MIDBAND = "N*S_R - (NS_R_L + NS_R_U)/2"


@dataclass(frozen=True)
class _Loss:
    """What one heuristic loses, on one budget of a study."""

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
        """The S_w of a policy at the kernels' optimum."""
        return self.line.decimal_policy(
            self.study.system.optimize(self.study.budgets[self.index]).S_w
        )

    def _heuristic_stock(self) -> Fraction | arb:
        """The midband's is a root, enclosed by a change of sign; NaN if there is none."""
        line, banded = self.line, self.study.system._or_printed(*BAND).model
        if self.heuristic == "vertical":
            return -line.system["Q_w"]
        guess = short_decimal(self.study.stocks[self.heuristic][self.index])
        left, right = guess - _BRACKET, guess + _BRACKET
        at_left, at_right = (line.value(_ABOVE_MIDBAND, S_w, banded) for S_w in (left, right))
        return ball(left).union(ball(right)) if at_left * at_right < 0 else arb.nan()

    def at_least(self) -> arb:
        """A lower bound, in percent: the loss against the rival, which may not be the optimum."""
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


def _names_a_policy(one: Study, heuristic: str) -> list[bool]:
    """For each budget. The midband names none where it does not cross the budget line."""
    if heuristic == "vertical":
        return [True] * len(one.budgets)
    return list(one.system._or_printed(*BAND)._lenient().midband(one.budgets).status == "heuristic")


def _judged_losses(studies: list[Study], heuristic: str) -> list[_Loss]:
    return [
        _Loss(one, heuristic, int(k))
        for one in studies
        for k in np.flatnonzero(
            np.isfinite(one.losses[heuristic]) & _names_a_policy(one, heuristic)
        )
    ]


def _extent(studies: list[Study], judged: int, budgets: int) -> Extent:
    if len(studies) == len(TABLE_1) and judged == budgets:
        return Extent(systems="Table 1")
    part = f"judged at {judged} of {budgets} budgets, on {len(studies)} of the ten problems"
    return Extent(part=part, systems="Table 1")


def _refutation(judged: list[_Loss], worst: _Loss, mean_limit: int, worst_limit: int) -> Record:
    """Arb's check that the worst loss, or else the mean, exceeds the paper's figure."""
    if worst.percent > worst_limit and (least := worst.at_least()) > worst_limit:
        return witness_step(
            f"On budget {decimal(worst.line.budget)}, the heuristic loses {shown(least, 4)}% "
            "against this policy."
        )
    if np.mean([one.percent for one in judged]) >= mean_limit:
        mean = sum((one.at_least() for one in judged), arb(0)) / len(judged)
        if mean > mean_limit:
            return witness_step(
                f"Against a policy on each budget, the heuristic loses {shown(mean, 4)}% on "
                "average. This is the one against which it loses most."
            )
    return UNCONFIRMED


def losses(heuristic: str, claim: Claim, sample: Sample) -> Iterator[Finding]:
    """On Table 1, whatever the sample is, since the claim is about that table."""
    model, studies = sample.model, _studies(sample.model)
    judged, budgets = _judged_losses(studies, heuristic), sum(len(one.budgets) for one in studies)
    extent = _extent(studies, len(judged), budgets)
    if not judged:
        step = sampling_step("No budget of Table 1 could be judged in this model.", passed=False)
        yield finding(claim, model, "undecided", extent, [step])
        return
    percents = np.array([one.percent for one in judged])
    mean, worst = float(percents.mean()), max(judged, key=lambda one: one.percent)
    sentences = [
        f"Over {len(judged):,} {_RANGE}, a unit apart, the mean loss is {mean:.3f}% and the worst "
        f"{worst.percent:.3f}%."
    ]
    if unjudged := budgets - len(judged):
        sentences.append(f"On another {unjudged:,} the heuristic names no policy that has a value.")
    if heuristic == "midband":
        sentences += sample.notes_on(*BAND)
    step = sampling_step(" ".join(sentences), passed=True)

    at = {**worst.study.system.parameters, "S": float(worst.line.budget)}
    size = Size("it loses", Unit.SHARE, max(worst.percent, 0) / 100, at)
    instead = observe("its loss, in percent,", percents)
    with_verdict = partial(finding, claim, model, size=size, instead=instead)
    mean_limit, worst_limit = PRINTED_LOSSES[heuristic]
    if mean < mean_limit and worst.percent <= worst_limit:
        yield with_verdict("tested", extent, [step])
    elif (refutation := _refutation(judged, worst, mean_limit, worst_limit)).passed:
        witness = worst.line.witness(worst.rival)
        yield with_verdict("refuted", extent, [refutation, step], witness=witness)
    else:
        yield with_verdict("undecided", extent, [refutation, step])


@lru_cache(maxsize=4)
def comparison(model: str) -> Comparison:
    """The model against the real system, with `compare`'s defaults."""
    return compare(model)


def adequate(claim: Claim, sample: Sample) -> Iterator[Finding]:
    """That the model is near enough to the real system. This is measured, and not judged."""
    try:
        found = comparison(sample.model)
    except InputError as why:
        step = sampling_step(f"It was not compared, since {why}.", passed=False)
        yield finding(claim, sample.model, "undecided", Extent(), [step])
        return
    said = " ".join([found._headline, *found._remarks])
    step = Record("", "Compare it with the real system", "measurement", said, True)
    size = Size(
        "F_R misses the real fill rate by", Unit.FILL_RATE, found.worst_error, found.worst_at
    )
    extent = Extent(systems=f"{len(found.points['S_w']):,} policies")
    yield finding(claim, sample.model, "measured", extent, [step], size=size)
