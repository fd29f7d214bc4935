"""The real optimum against brute force, and its rules for ties and decimals."""

from fractions import Fraction
from functools import cache
from math import floor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fillrate.numeric._inputs._problems import problem
from fillrate.numeric._real import RealSystem
from fillrate.numeric._real._exact import _limits

# Small enough that r_w ≤ 45 and r_R ≤ 35 hold every optimum, even at a fill rate of 1 − 1e-9.
SMALL = [
    RealSystem(1, 2, 1, 2, 2, 6),
    RealSystem(2, 1.5, 0.5, 2, 3, 9),
    RealSystem(3, 0.5, 2, 3, 1, 4),
    RealSystem(5, 0.1, 1, 4, 4, 4),
    RealSystem(2, 0.25, 1, 1, 5, 20),
]
PROBLEM_1 = RealSystem(**problem(1))


def held(system, performance):
    return performance.warehouse_on_hand + system.N * performance.on_hand


@cache
def every_policy(system):
    """(r_w + N r_R, fill rate, stock on hand) for every policy in a box."""
    return [
        (r_w + system.N * r_R, got.fill_rate, held(system, got))
        for r_w in range(-system.Q_w, 46, system.Q_R)
        for r_R in range(-system.Q_R - 20, 36)
        for got in [system.evaluate(r_w, r_R)]
    ]


@pytest.mark.parametrize("system", SMALL)
@given(budget=st.integers(-25, 120) | st.just(10**9))
def test_budget_matches_brute_force(system, budget):
    lead_times = Fraction(system.L_R) + Fraction(system.L_w)
    cap = floor(budget + system.N * Fraction(str(system.lam)) * lead_times)
    allowed = [policy for policy in every_policy(system) if policy[0] <= cap]
    level = max(fill for _, fill, _ in allowed) - 1e-9
    got = system.optimize(budget)
    assert got.budget <= budget
    assert got.fill_rate >= level
    least = min(stock for _, fill, stock in allowed if fill >= level)
    assert held(system, got.performance) == pytest.approx(least, abs=1e-9)


@pytest.mark.parametrize("system", SMALL)
@given(target=st.floats(1e-9, 1 - 1e-9))
def test_target_matches_brute_force(system, target):
    cost, least = min((cost, stock) for cost, fill, stock in every_policy(system) if fill >= target)
    got = system.optimize(target=target)
    assert got.fill_rate >= target
    assert got.r_w + system.N * got.r_R == cost
    assert held(system, got.performance) == pytest.approx(least, abs=1e-9)


@pytest.mark.parametrize("number", range(1, 11))
def test_table_1_matches_a_scan_of_the_budget_line(number):
    system = RealSystem(**problem(number))
    cap = round(2 * system.lam * (system.L_R + system.L_w))
    line = range(-system.Q_w, 2 * cap + system.Q_w, system.Q_R)
    best = max(system.evaluate(r_w, (cap - r_w) // 2).fill_rate for r_w in line)
    got = system.optimize(0)
    assert got.fill_rate == pytest.approx(best, abs=1e-9)
    assert got.performance == system.evaluate(got.r_w, got.r_R)
    assert system.optimize(target=got.fill_rate).budget <= got.budget


def test_the_policy_record():
    got = PROBLEM_1.optimize(0)
    assert (got.r_w, got.r_R, got.S_w, got.S_R, got.budget) == (0, 20, -20, 10, 0)
    assert (type(got.r_w), type(got.r_R), type(got.fill_rate)) == (int, int, float)
    assert got.status == "interior"


def test_one_retailer_needs_no_warehouse_stock():
    got = RealSystem(1, 10, 1, 1, 5, 5).optimize(target=0.9)
    assert (got.r_w, got.status, got.performance.warehouse_on_hand) == (-5, "boundary", 0)


@pytest.mark.parametrize(
    ("lam", "L_R", "L_w", "budget", "units"),
    [(100, 0.07, 0.1, 0, 17), (100, 0.29, 0.57, 0, 86), (1, 0.1, 0.7, 0.2, 1), (1 / 3, 3, 6, 0, 3)],
)
def test_decimals_lose_no_unit(lam, L_R, L_w, budget, units):
    got = RealSystem(1, lam, L_R, L_w, 1, 1).optimize(budget)
    assert (got.r_w + got.r_R, got.budget) == (units, budget)


@given(st.floats(0.5, 20), st.floats(0.3, 0.99))
def test_a_policys_own_budget_buys_it(lam, target):
    system = RealSystem(3, lam, 0.7, 1.3, 2, 6)
    first = system.optimize(target=target)
    assert system.optimize(first.budget).fill_rate >= first.fill_rate - 1e-9


def test_extreme_budgets():
    rich, poor = PROBLEM_1.optimize(1e30), PROBLEM_1.optimize(-1e30)
    assert rich == PROBLEM_1.optimize(1000)
    assert (poor.fill_rate, held(PROBLEM_1, poor.performance), poor.status) == (0, 0, "boundary")
    assert poor.budget <= -1e30


def test_evicted_tables_are_rebuilt_alike(monkeypatch):
    system = RealSystem(**problem(4))
    expected = system.optimize(10)
    monkeypatch.setattr(_limits, "KEPT_PANEL_ENTRIES", 0)
    monkeypatch.setattr(_limits, "KEPT_DEMAND_ENTRIES", 0)
    assert system.optimize(10) == expected


@pytest.mark.parametrize(
    "parameters",
    [
        (2, 50_000, 1, 1, 1, 100),
        (107, 5195, 1.19, 5.11, 58, 13_514),
        (2, 30_000, 1, 1, 1000, 100_000),
        (300, 5000, 1, 1, 1, 100),
        (300, 5000, 1, 1, 2, 200),
        (300, 10_000, 1, 1, 100, 10_000),
    ],
)
def test_large_systems_are_within_the_limit(parameters):
    assert _limits.plan_search(RealSystem(*parameters)._layout).panels > 0
