"""A symbol says which partial it is, whatever was computed before."""

from itertools import product

import pytest
from sympy import Symbol

from fillrate.symbolic._calculus import PARTIALS, SCALED_FAMILIES, SLOPE_FAMILIES, Partial
from fillrate.symbolic._language import Free


@pytest.mark.parametrize(
    "family", ["E", *SCALED_FAMILIES, *SCALED_FAMILIES.values(), *SLOPE_FAMILIES]
)
def test_a_symbol_leads_back_to_its_partial(family):
    for orders in product(range(3), repeat=3):
        partial = Partial(family, orders)
        assert PARTIALS.get(partial.symbol) == partial


def test_a_partial_is_known_before_its_symbol_is_asked_for():
    assert PARTIALS.get(Symbol("h_SSSSSSSQmu", real=True)) == Partial("h", (7, 1, 1))


def test_other_symbols_are_not_partials():
    lookalikes = Free.called("B"), Symbol("B"), Symbol("F", real=True), Symbol("p_", real=True)
    assert not PARTIALS.among([*lookalikes, Partial("p_hat").exponent])
