"""Look for a counterexample: glance at many points, confirm a failure, and make it simple."""

from dataclasses import dataclass
from fractions import Fraction

from ....symbolic._arithmetic import ball
from .._parts import inside
from .._question import Point, Question
from .._witness import Trial, glance, in_balls, trial
from ._draws import Draws, rounded

# Rigorous trials, for each thing that a glance can show: a failure, a close call, or that it holds.
_MOST_TRIALS, _MOST_OPTIMA = 25, 10
_RUNGS = 32
_MOST_EDGES, _EDGE_STARTS, _EDGE_STEPS = 30, 8, 40


@dataclass
class Hunt:
    """`admitted` says that some point is known to meet the hypotheses."""

    witness: Trial | None = None
    admitted: bool = False
    tried: int = 0
    held: int = 0
    closest: Trial | None = None


def _nearer_to_one(x: Fraction) -> list[Fraction]:
    """For a huge or tiny number, some powers of ten on the way out to it."""
    exponent = len(str(abs(x.numerator))) - len(str(x.denominator))
    shares = range(1, _RUNGS) if abs(exponent) > _RUNGS else ()
    return [x / abs(x) * Fraction(10) ** (exponent * k // _RUNGS) for k in shares]


def simplest(question: Question, found: Trial) -> Trial:
    """A witness with each coordinate in turn made as round as will still refute the claim."""
    draws = Draws(question)
    for name in 2 * [name for name in question.box if name in draws.moving]:
        x = found.point[name]
        options = [*map(Fraction, (0, 1, -1, 2, 10, -10)), *_nearer_to_one(x)]
        options += [rounded(x, digits) for digits in (1, 2, 3, 5)]
        for option in options:
            if option == x:
                break
            point = found.point | {name: option}
            promising = question.allows(name, option) and glance(question, point).holds is not True
            if promising and (simpler := trial(question, point)).refutes:
                found = simpler
                break
    return found


def _on_an_edge(question: Question, draws: Draws) -> Point:
    """A point at which a hypothesis only just holds, by bisecting a coordinate in round numbers."""
    point, sign = draws.plain(), draws.random.choice(question.given)
    if not (names := question.moving(sign)):
        return point
    name = draws.random.choice(names)

    def holds(x: Fraction) -> bool | None:
        balls = {n: ball(y) for n, y in (point | {name: x}).items()}
        value = in_balls(question, balls)(sign.expr)
        return True if value > 0 else False if value < 0 else None

    sides = {holds(x): x for x in (draws.anywhere(name) for _ in range(_EDGE_STARTS))}
    for _ in range(_EDGE_STEPS if {True, False} <= {*sides} else 0):
        x = inside(name, *sorted((sides[True], sides[False])))
        if x in sides.values():
            break
        if (side := holds(x)) is None and sign.relation != ">":
            return point | {name: x}
        sides[bool(side)] = x
    return point | {name: sides.get(True, point[name])}


def _closer(one: Trial, other: Trial | None) -> bool:
    if one.margin is None:
        return False
    return other is None or other.margin is None or bool(one.margin.mid() < other.margin.mid())


def hunt(question: Question, count: int, *, to_refute: bool) -> Hunt:
    """Every fourth point lies beside the closest call so far, and some on a hypothesis's edge.

    If the aim is not `to_refute`, it stops at the first point that meets the hypotheses.
    """
    found = Hunt(admitted=not question.given and not question.at_optimum)
    draws, seen = Draws(question), set()
    left = dict.fromkeys((False, None, True), _MOST_OPTIMA if question.at_optimum else _MOST_TRIALS)
    for k in range(count if draws.moving else 1):
        if question.given and not question.at_optimum and k % 8 == 6 and k < 8 * _MOST_EDGES:
            point = _on_an_edge(question, draws)
        elif found.closest and k % 4 == 3:
            point = draws.beside(found.closest.point)
        else:
            point = draws.fresh()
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
            if question.at_optimum and look.admitted is None:  # such failures are the costly trials
                left = {kind: count // 2 for kind, count in left.items()}
            if look.refutes:
                found.witness = look
                break
        if found.admitted and not to_refute:
            break
        if look.admitted and look.holds:
            found.held += 1
            found.closest = look if _closer(look, found.closest) else found.closest
    return found
