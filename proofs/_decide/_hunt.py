"""Look for a counterexample: glance at many points, confirm a failure, and make it simple."""

from dataclasses import dataclass
from fractions import Fraction

from ._draws import Draws, rounded
from ._question import Question
from ._witness import Trial, glance, trial

# Rigorous trials, for each thing that a glance can show: a failure, a close call, or that it holds.
_MOST_TRIALS, _MOST_OPTIMA = 25, 10


@dataclass
class Hunt:
    """`admitted` says that some point is known to meet the hypotheses."""

    witness: Trial | None = None
    admitted: bool = False
    tried: int = 0
    held: int = 0
    closest: Trial | None = None


def simplest(question: Question, found: Trial) -> Trial:
    """A witness with each coordinate in turn made as round as will still refute the claim."""
    draws = Draws(question)
    for name in 2 * [name for name in question.box if name in draws.moving]:
        x = found.point[name]
        options = [*map(Fraction, (0, 1, -1, 2, 10, -10)), *(rounded(x, k) for k in (1, 2, 3, 5))]
        for option in options:
            if option == x:
                break
            point = found.point | {name: option}
            promising = question.allows(name, option) and glance(question, point).holds is not True
            if promising and (simpler := trial(question, point)).refutes:
                found = simpler
                break
    return found


def _closer(one: Trial, other: Trial | None) -> bool:
    if one.margin is None:
        return False
    return other is None or other.margin is None or bool(one.margin.mid() < other.margin.mid())


def hunt(question: Question, count: int, *, to_refute: bool) -> Hunt:
    """Every fourth point lies beside the closest call so far.

    If the aim is not `to_refute`, it stops at the first point that meets the hypotheses.
    """
    found = Hunt(admitted=not question.given and not question.at_optimum)
    draws, seen = Draws(question), set()
    left = dict.fromkeys((False, None, True), _MOST_OPTIMA if question.at_optimum else _MOST_TRIALS)
    for k in range(count if draws.moving else 1):
        point = draws.beside(found.closest.point) if found.closest and k % 4 == 3 else draws.fresh()
        if (key := tuple(point[name] for name in draws.moving)) in seen:
            continue
        seen.add(key)
        look = glance(question, point)
        found.tried += 1
        if look.admitted is False:
            continue
        if left[look.holds] and not (look.holds and found.admitted):
            left[look.holds] -= 1
            look = trial(question, point)
            found.admitted |= look.admitted is True
            if look.refutes:
                found.witness = look
                break
        if found.admitted and not to_refute:
            break
        if look.admitted and look.holds:
            found.held += 1
            found.closest = look if _closer(look, found.closest) else found.closest
    return found
