"""The knapsack against enumeration, and its bound when the work is cut short."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fillrate.numeric._knapsack import Menu, _choose, cheapest, efficient, fullest

# Eighths add exactly in doubles, so that every comparison below is exact.
EIGHTHS = st.integers(-40, 400).map(lambda n: n / 8)


@st.composite
def menus(draw):
    costs, gains = np.array(draw(st.lists(st.tuples(EIGHTHS, EIGHTHS), min_size=1, max_size=9))).T
    kept = efficient(costs, gains)
    return Menu(costs[kept], gains[kept])


def totals(menus, picks):
    return np.sum([(m.costs[k], m.gains[k]) for m, k in zip(menus, picks, strict=True)], axis=0)


@pytest.mark.parametrize("room", [_choose.MOST_AT_ONCE, 1])
@given(st.lists(menus(), min_size=1, max_size=6), st.integers(-80, 1200))
def test_against_enumeration(room, menus, eighths):
    limit = eighths / 8
    costs, gains = (reduce(np.add.outer, column) for column in zip(*menus, strict=True))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_choose, "MOST_AT_ONCE", room)
        full, cheap = fullest(menus, limit), cheapest(menus, limit)
    assert (full is None, cheap is None) == (costs.min() > limit, gains.max() < limit)
    if full:
        cost, gain = totals(menus, full.picks)
        assert cost <= limit
        assert gains[costs <= limit].max() <= full.bound + 1e-12  # the bound has one division
        assert full.bound <= full.relaxed + 1e-12
        assert full.is_best == (gain == full.bound)
        assert full.is_best or room == 1
    if cheap:
        cost, gain = totals(menus, cheap.picks)
        assert gain >= limit
        assert costs[gains >= limit].min() >= cheap.bound - 1e-12
        assert cheap.is_best == (cost == cheap.bound)
        assert cheap.is_best or room == 1
