"""Networks' best policies against brute force."""

import gc
from fractions import Fraction
from functools import reduce
from math import floor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import networks, step

from fillrate import Network, RealSystem, Retailer
from fillrate.numeric._real._exact import Aim, Evaluator, _limits
from fillrate.numeric._real._records import Limit, TooLarge
from fillrate.numeric._real._search import _answers
from fillrate.numeric._real._search._candidates import Candidates
from fillrate.numeric._real._search._for_targets import best_for_targets

TINY = networks(most=3, most_Q_w=6, longest=1.5, most_Q=4, largest=5, rate=1.2)
TOP = 45  # above any r_R that the goals below can call for, as each test confirms


def every_policy(network, highest):
    """For each r_w: the warehouse's stock, and each retailer's r_R, fill rates and stocks."""
    exact = Evaluator(network._layout, _limits.plan_search(network._layout))
    for r_w in range(-network.Q_w, highest + 1, step(network)):
        R, each = r_w // step(network), []
        for site, curve in zip(network.retailers, exact.curves(R), strict=True):
            points = range(-site.Q_R, TOP)
            each.append(np.array([(r, curve.fill_rate(r), curve.stock(r)[0]) for r in points]))
        yield r_w, exact.warehouse(R).free + exact.warehouse(R).set_aside, each


def held(policy):
    found = policy.performance
    return found.on_hand + found.warehouse_on_hand + found.warehouse_set_aside


@settings(max_examples=30)
@given(TINY, st.lists(st.just(0.0) | st.floats(0.01, 0.99), min_size=3, max_size=3))
def test_targets_match_brute_force(network, targets):
    targets = targets[: len(network.retailers)]
    found, best = network.optimize(target=targets), (np.inf, np.inf)
    cost = found.r_w + sum(found.r_R)
    assert max(found.r_R) < TOP
    for r_w, stored, each in every_policy(network, cost + 12):
        rows = [x[x[:, 1] >= target][:1] for x, target in zip(each, targets, strict=True)]
        if all(map(len, rows)):
            total = np.sum(rows, axis=(0, 1))
            best = min(best, (r_w + total[0], stored + total[2]))
    assert (cost, held(found)) == pytest.approx(best, abs=1e-9)
    assert found.performance == network.evaluate(found.r_w, found.r_R)
    assert all(np.greater_equal([one.fill_rate for one in found.performance.retailers], targets))


@settings(max_examples=30)
@given(TINY, st.integers(-12, 14))
def test_a_budget_matches_brute_force(network, budget):
    sites, found = network.retailers, network.optimize(budget)
    lead = sum(Fraction(one.lam) * (Fraction(one.L_R) + Fraction(network.L_w)) for one in sites)
    cap = floor(budget + lead + Fraction(1, 10**12))  # decimals count as written
    assert found.budget <= budget
    assert found.r_w + sum(found.r_R) <= cap
    shares = np.array([one.lam for one in sites]) / sum(one.lam for one in sites)
    unstocked = network.evaluate(-network.Q_w, [-one.Q_R for one in sites])
    candidates = [(0.0, unstocked.warehouse_set_aside)]
    for r_w, stored, each in every_policy(network, cap + 12):
        weighted = [x * (1, share, 1) for x, share in zip(each, shares, strict=True)]
        cost, fill, stock = (reduce(np.add.outer, [x[:, k] for x in weighted]) for k in range(3))
        # Of the splits of one total, only the fullest are candidates.
        for total in np.unique(cost[(cost <= cap - r_w) & (fill >= found.fill_rate - 2e-9)]):
            top = fill[cost == total].max()
            candidates.append((top, stored + stock[(cost == total) & (fill >= top - 1e-14)].min()))
    level = max(candidates)[0] - 1e-9
    assert found.fill_rate >= level - 1e-11
    if level <= 0:  # with no service to buy, the warehouse has no free stock
        assert (found.r_w, found.performance.on_hand) == (-network.Q_w, pytest.approx(0, abs=1e-9))
        return
    assert held(found) <= min(stock for fill, stock in candidates if fill >= level + 1e-11) + 1e-9


def test_a_small_budget_goes_to_one_of_two_equal_retailers():
    """The fill rate is convex at low stock, so an even split is not the best."""
    found = Network([Retailer(10, 1, 1)] * 2, 0, 1).optimize(-10)
    assert sorted(found.r_R) == [-1, 12]
    assert found.fill_rate > RealSystem(2, 10, 1, 0, 1, 1).optimize(-10).fill_rate + 0.3


def test_equal_fill_rates_go_to_less_stock():
    """With no lead times each unit buys the same, and an even split holds least."""
    assert Network([Retailer(1, 0, 8)] * 2, 0, 8).optimize(-16).r_R == (-4, -4)


@pytest.mark.parametrize("target", [0.5, 0.95])
def test_identical_retailers_match_the_real_system(target):
    found = Network([Retailer(7, 0.5, 4)] * 5, 2, 30).optimize(target=target)
    real = RealSystem(5, 7, 0.5, 2, 4, 30).optimize(target=target)
    assert (found.r_w, found.r_R, found.budget) == (real.r_w, (real.r_R,) * 5, real.budget)


def test_a_budget_that_buys_no_service_backorders_least():
    assert Network([Retailer(1, 1, 3)] * 2, 1, 3).optimize(-13).r_R == (-3, -3)


def test_a_budget_with_very_many_equal_splits():
    """With large batches the fill rate is linear over hundreds of units."""
    found = Network([Retailer(50, 1, 1000)] * 8, 1, 1000).optimize(-3500)
    even = RealSystem(8, 50, 1, 1, 1000, 1000).optimize(-3500)
    assert (found.method, found.fill_rate >= even.fill_rate - 1e-9) == ("exact", True)


def test_extreme_budgets():
    network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], 3, 10)
    rich, poor = network.optimize(1e30), network.optimize(-1e6)
    assert 1 - 2e-9 < rich.fill_rate < 1
    assert rich == network.optimize(1e4)
    assert (poor.fill_rate, poor.status) == (0, "boundary")
    assert held(poor) == poor.performance.warehouse_set_aside > 0
    assert poor.budget <= -1e6


@pytest.mark.parametrize("evaluation_too", [False, True])
def test_past_the_limit_the_search_is_simulated(monkeypatch, evaluation_too):
    network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, {1: 0.8, 4: 0.2})], 3, 10)
    exact = network.optimize(target=0.9)
    monkeypatch.setattr(_limits, "OPTIMIZE_STEPS", 1)
    if evaluation_too:
        monkeypatch.setattr(_limits, "EVALUATE_STEPS", 1)
    found = network.optimize(target=0.9)
    assert found.method == "simulated"
    assert found.performance.method == ("simulated" if evaluation_too else "exact")
    assert abs(found.budget - exact.budget) <= len(network.retailers)  # one unit at each
    assert evaluation_too or min(one.fill_rate for one in found.performance.retailers) >= 0.9


def chain(count):
    rng = np.random.default_rng(count)
    rates = np.exp(rng.uniform(np.log(0.1), np.log(8), count))
    sites = [Retailer(x, 2, 2 * round(x + 1), sd=(1.3 * x) ** 0.5) for x in rates]
    return Network(sites, 9, 2 * round(3 * rates.sum()))


@pytest.mark.parametrize("count", [3, 6, 9])
def test_a_bounded_search_meets_the_targets_within_its_stated_excess(monkeypatch, count):
    network = chain(count)
    exact, plan_search = network.optimize(target=0.95), _limits.plan_search

    def only_near(layout, aim):
        if aim is Aim.TARGETS:
            raise TooLarge(Limit.SEARCH(share=2))
        return plan_search(layout, aim)

    monkeypatch.setattr(_answers, "plan_search", only_near)
    found = network.optimize(target=0.95)
    assert (exact.method, exact.excess_budget, found.method) == ("exact", 0, "bounded")
    assert 0 <= round(found.budget - exact.budget) <= found.excess_budget
    assert found.performance == network.evaluate(found.r_w, found.r_R)
    assert min(one.fill_rate for one in found.performance.retailers) >= 0.95
    assert f"to within {found.excess_budget} units" in repr(found)


def test_the_excess_covers_a_best_policy_that_a_bounded_search_passes_over():
    """Rounding makes the cost ragged, so one gap a round loses the best of some of these."""
    missed = 0
    for count in range(3, 9):
        layout = chain(count)._layout
        evaluator = Evaluator(layout, _limits.plan_search(layout))
        candidates = Candidates(evaluator, _answers.every_r_w(layout))
        best, near = (best_for_targets(candidates, [0.9] * count, gaps) for gaps in (None, 1))
        extra = near.r_w + sum(near.r_R) - best.r_w - sum(best.r_R)
        assert 0 <= extra <= near.excess
        missed += extra > 0
    assert missed


def test_a_chain_whose_tables_do_not_fit_gets_the_same_policy(monkeypatch):
    expected = chain(8).optimize(target=0.95)
    monkeypatch.setattr(_limits, "KEPT_PANEL_ENTRIES", 1e5)
    assert not _limits.plan_search(chain(8)._layout, Aim.TARGETS).holds_all_panels
    assert chain(8).optimize(target=0.95) == expected


def test_a_search_frees_its_tables_without_the_collector():
    network = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], 3, 10)
    gc.collect()
    gc.disable()
    try:
        network.optimize(5)
        assert not [
            x for x in gc.get_objects() if type(x).__name__ in ("ServiceCurve", "WindowOrders")
        ]
    finally:
        gc.enable()
