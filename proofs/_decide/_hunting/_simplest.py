"""Make a counterexample as easy to read as it can be."""

from fractions import Fraction

from .._question import Question
from .._signs import Truth
from .._trial import Trial, quick_trial, rigorous_trial
from ._draws import drawn_coordinates, rounded

_POWERS_TRIED = 32
_PASSES = 2  # since one coordinate's change may let an earlier one be simpler


def _powers_towards(x: Fraction) -> list[Fraction]:
    """For a huge or tiny number, some powers of ten on the way from 1 to it."""
    exponent = len(str(abs(x.numerator))) - len(str(x.denominator))
    if abs(exponent) <= _POWERS_TRIED:
        return []
    exponents = (exponent * k // _POWERS_TRIED for k in range(1, _POWERS_TRIED))
    return [x / abs(x) * Fraction(10) ** k for k in exponents]


def _with_simpler(question: Question, witness: Trial, name: str) -> Trial:
    """The witness, with the simplest value of one coordinate that still refutes the claim."""
    x = witness.point[name]
    options = [*map(Fraction, (0, 1, -1, 2, 10, -10)), *_powers_towards(x)]
    options += [rounded(x, digits) for digits in (1, 2, 3, 5)]
    for option in options:
        if option == x:
            break
        point = witness.point | {name: option}
        if not question.allows(name, option) or quick_trial(question, point).holds is Truth.YES:
            continue
        if (simpler := rigorous_trial(question, point)).refutes:
            return simpler
    return witness


def simplest_witness(question: Question, witness: Trial) -> Trial:
    for name in _PASSES * drawn_coordinates(question):
        witness = _with_simpler(question, witness, name)
    return witness
