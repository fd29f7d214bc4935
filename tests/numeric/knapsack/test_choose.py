"""The knapsack against enumeration, and its bound when the work is cut short."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fillrate.numeric._knapsack import Menu, _choose, efficient, maximize_benefit, minimize_cost

# Eighths add exactly in doubles, so that every comparison below is exact.
EIGHTHS = st.integers(-40, 400).map(lambda n: n / 8)


@st.composite
def menus(draw):
    costs, benefits = np.array(
        draw(st.lists(st.tuples(EIGHTHS, EIGHTHS), min_size=1, max_size=9))
    ).T
    kept = efficient(costs, benefits)
    return Menu(costs[kept], benefits[kept])


def totals(menus, picks):
    return np.sum([(m.costs[k], m.benefits[k]) for m, k in zip(menus, picks, strict=True)], axis=0)


@pytest.mark.parametrize("room", [_choose.MOST_AT_ONCE, 1])
@given(st.lists(menus(), min_size=1, max_size=6), st.integers(-80, 1200))
def test_against_enumeration(room, menus, eighths):
    limit = eighths / 8
    costs, benefits = (reduce(np.add.outer, column) for column in zip(*menus, strict=True))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_choose, "MOST_AT_ONCE", room)
        full, cheap = maximize_benefit(menus, limit), minimize_cost(menus, limit)
    assert (full is None, cheap is None) == (costs.min() > limit, benefits.max() < limit)
    if full:
        cost, benefit = totals(menus, full.picks)
        assert cost <= limit
        assert benefits[costs <= limit].max() <= full.bound + 1e-12  # the bound has one division
        assert full.bound <= full.lagrangian_bound + 1e-12
        assert full.is_optimal == (benefit == full.bound)
        assert full.is_optimal or room == 1
    if cheap:
        cost, benefit = totals(menus, cheap.picks)
        assert benefit >= limit
        assert costs[benefits >= limit].min() >= cheap.bound - 1e-12
        assert cheap.is_optimal == (cost == cheap.bound)
        assert cheap.is_optimal or room == 1
