"""Look for a counterexample: try many points quickly, and confirm a failure rigorously."""

from dataclasses import dataclass

from .._boxes import Point
from .._question import Question
from .._signs import Truth
from .._trial import Trial, quick_trial, rigorous_trial
from ._draws import Draws

# Rigorous trials are costly. So many are allowed for each result that a quick one can have.
_MOST_TRIALS, _MOST_TRIALS_AT_OPTIMUM = 25, 10
_MOST_EDGES = 30  # points that are sought on the edge of a hypothesis


@dataclass
class Hunt:
    """What a search for a counterexample found."""

    has_a_point: bool  # whether some point is known to meet the hypotheses
    witness: Trial | None = None
    tried: int = 0
    held: int = 0
    closest: Trial | None = None  # of the points where the claim held, that of the least margin

    @classmethod
    def not_begun(cls, question: Question) -> "Hunt":
        return cls(has_a_point=not question.given and not question.at_optimum)

    def record_success(self, trial: Trial) -> None:
        self.held += 1
        least = self.closest.margin if self.closest else None
        if trial.margin is not None and (least is None or trial.margin.mid() < least.mid()):
            self.closest = trial


def _next_point(question: Question, draws: Draws, closest: Trial | None, turn: int) -> Point:
    """Every fourth lies beside the closest call so far, and at first every eighth on an edge."""
    if question.given and not question.at_optimum and turn % 8 == 6 and turn < 8 * _MOST_EDGES:
        return draws.on_an_edge()
    if closest and turn % 4 == 3:
        return draws.beside(closest.point)
    return draws.fresh()


def hunt(question: Question, count: int, *, to_refute: bool) -> Hunt:
    """Try `count` points. Unless it is `to_refute`, stop at one that meets the hypotheses."""
    found, draws, seen = Hunt.not_begun(question), Draws(question), set()
    most = _MOST_TRIALS_AT_OPTIMUM if question.at_optimum else _MOST_TRIALS
    trials_left = dict.fromkeys(Truth, most)
    for turn in range(count if draws.varying else 1):
        point = _next_point(question, draws, found.closest, turn)
        if (key := tuple(point[name] for name in draws.varying)) in seen:
            continue
        seen.add(key)
        trial = quick_trial(question, point)
        found.tried += 1
        if trial.admitted is Truth.NO:
            continue
        may_tell_more = trial.holds is not Truth.YES or not found.has_a_point
        if may_tell_more and trials_left[trial.holds]:
            trials_left[trial.holds] -= 1
            trial = rigorous_trial(question, point)
            found.has_a_point |= trial.admitted is Truth.YES
            if question.at_optimum and trial.admitted is Truth.UNKNOWN:
                # An optimum that cannot be enclosed costs the most, so allow fewer from here on.
                trials_left = {result: left // 2 for result, left in trials_left.items()}
            if trial.refutes:
                found.witness = trial
                break
        if found.has_a_point and not to_refute:
            break
        if trial.confirms:
            found.record_success(trial)
    return found
