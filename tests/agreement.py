"""What the reference and code must give, where the separate evaluator knows the truth."""

import math
from fractions import Fraction

import oracle
from oracle import NoValue, Unsure, mp, real

from fillrate import InputError, reference


def truth(text, point):
    """A `Number`, or the exception that stands in its place."""
    try:
        return oracle.value(text, {name: Fraction(x) for name, x in point.items()})
    except (NoValue, Unsure) as why:
        return why


def checked_reference(expression, text, point, true, **options):
    """The reference's value, or None if it gives none. `text` is the expression, written out."""
    try:
        found = reference(expression, **options, **point)
    except InputError as refusal:
        if isinstance(true, oracle.Number):
            # It may decline only where a root just touches 0, or on the edge of a condition.
            oracle.value(text, point, touched=(touched := set()))
            assert touched
            assert "no derivative that can be found" in str(refusal)  # noqa: PT017
        return None
    assert not isinstance(true, NoValue)
    if isinstance(true, oracle.Number):
        assert abs(mp.mpf(found) - real(true.x)) <= abs(real(true.x)) / 10**30 + 10 * true.error
    return found


def assert_code_agrees(found, true):
    """A check of meaning, and not of accuracy, which audits measure."""
    if isinstance(true, NoValue):
        assert math.isnan(found)
    else:
        assert abs(found - real(true.x)) <= 1e-6 * (1 + abs(real(true.x)))
