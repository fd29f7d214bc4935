"""The optimiser is global, its status is right, and the heuristics are the paper's."""

import math

import numpy as np
import pytest
from domain import cases, magnitudes, system_of, systems
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from fillrate.numeric import System, reference
from fillrate.proofs._evidence._sampling import ROUNDING, floor, sigma_w


@pytest.mark.parametrize("case", cases("printed_optima.csv"))
def test_reference_optima(case):
    best = system_of(case).optimize(case["budget"])
    assert best.status == "interior"
    assert best.S_w == pytest.approx(case["S_w"], rel=1e-12, abs=0)  # given to 14 digits
    assert best.fill_rate == pytest.approx(case["F_R"], rel=1e-14, abs=0)


def scanned(s, budget):
    """The best F_R and the least shortfall on a fine grid wherever either stage bends."""
    edge = budget + s.N * s.lam * s.L_R
    near = [centre + sigma_w(s) * np.linspace(-40, 40, 4001) for centre in (floor(s), -s.Q_w, 0)]
    S_w = np.concatenate(
        [*near, np.linspace(floor(s), 0, 4001), edge + s.N * s.Q_R * np.linspace(0, 1.1, 8001)]
    )
    S_w = S_w[S_w >= floor(s)]
    S_R = (budget - S_w) / s.N
    return s.fill_rate(S_w, S_R).max(), s.shortfall(S_w, S_R).min()


def assert_global(s, budget):
    best, (highest, least) = s.optimize(budget), scanned(s, budget)
    # Rounding S_R = (S − S_w)/N shifts the retailer's window, against a spread of √(λL_R) or more.
    slack = ROUNDING * (1 + (abs(budget) - floor(s)) / (s.N * math.sqrt(s.lam * s.L_R)))
    assert best.fill_rate >= highest * (1 - slack) - 1e-300
    assert best.shortfall <= least * (1 + slack) + 1e-300
    if best.status != "supremum":
        assert best.r_w >= -s.Q_w - ROUNDING * abs(floor(s))
        assert best.S_w + s.N * best.S_R == pytest.approx(
            budget, abs=1e-15 * (abs(best.S_w) + abs(budget))
        )


@settings(max_examples=settings().max_examples * 5)
@given(systems(), st.floats(-3, 6))
def test_no_scan_beats_the_optimum(s, z):
    assert_global(
        s, s.critical_budget + z * (s.N * math.sqrt(s.lam * s.L_R) + s.Q_w / 2 + s.N * s.Q_R / 2)
    )


def test_no_scan_beats_the_optimum_for_slow_movers_where_peaks_multiply():
    rng = np.random.default_rng(0)
    for _ in range(1500):
        lam, L_R, L_w, Q_R, batches = np.exp(
            rng.uniform(np.log([0.01, 0.01, 0.01, 1, 1]), np.log([5, 3, 30, 200, 30]))
        )
        s = System(rng.integers(1, 30), lam, L_R, L_w, Q_R, Q_R * batches)
        assert_global(
            s, s.critical_budget * rng.choice([rng.uniform(-0.2, 2.5), rng.normal(1, 0.03)])
        )


def test_a_peak_that_rises_for_less_than_a_step_of_the_search():
    """F_R is ½ from the boundary almost to r_R = 0, and has one low peak just past it."""
    s = System(90, 5.24, 1, 15.6, 18, 18)
    best = s.optimize(-819)
    assert (best.status, best.S_w) == ("interior", pytest.approx(-252.4297, abs=5e-5))
    left, top, right = (
        reference("F_R", S_w=x, S_R=(-819 - x) / 90, **s.parameters)
        for x in best.S_w + np.array([-1e-3, 0, 1e-3])
    )
    assert top > max(left, right, 0.50002)


def test_no_scan_beats_the_optimum_at_the_critical_budget_where_peaks_are_low():
    rng = np.random.default_rng(0)
    for _ in range(3000):
        N, Q_R, share, L_w, batches = np.exp(
            rng.uniform(np.log([10, 5, 0.1, 1, 1]), np.log([500, 40, 0.6, 30, 4]))
        )
        s = System(round(N), share * Q_R, 1, L_w, Q_R, Q_R * batches)
        assert_global(s, s.critical_budget)


def test_midband_finds_a_crossing_where_the_budget_line_barely_cuts_the_band():
    s = System(1, 2.5, 0.03, 4, 50, 300)
    S_w = np.linspace(floor(s), floor(s) + 50, 5001)
    budgets = S_w + sum(s.band(S_w)) / 2
    found = s.midband(budgets.min() + 1e-9)
    assert found.status == "heuristic"
    assert abs(found.S_w - S_w[budgets.argmin()]) <= S_w[1] - S_w[0]


def test_the_policy_line_runs_on_until_its_two_branches_meet():
    s = System(60, 12, 0.08, 0.5, 9, 27)
    on, off = -180.0, -170.0
    for _ in range(30):
        middle = (on + off) / 2
        on, off = (on, middle) if math.isnan(s.policy_line(middle)) else (middle, off)
    slopes = s.gradient(off, s.policy_line(on) / s.N + np.linspace(-0.1, 0.1, 2001))
    assert np.all(slopes["S_w"] > slopes["S_R"] / s.N * (1 - 1e-12))  # the derivatives' contract


def test_statuses():
    best = System.problem(1).optimize([0, -15, -16, -100])
    assert best.status.tolist() == ["interior", "boundary", "boundary", "supremum"]
    assert best.r_w[1] == best.r_w[2] == -20
    assert (best.S_w[3], best.S_R[3]) == (math.inf, -math.inf)
    assert best.fill_rate[3] == pytest.approx(ndtr(-math.sqrt(10)), rel=1e-14, abs=0)
    assert "Raise the budget" in best.message[3]
    assert System.problem(1, model="untruncated").optimize(-100).status == "boundary"
    assert System.problem(3, lam=1e4).optimize(-1e6).status == "supremum"  # although F_R underflows


@pytest.mark.parametrize("budget", [60, 1000, 1e6, 1e30])
def test_where_the_fill_rate_rounds_to_one(budget):
    s = System.problem(1)
    best = s.optimize(budget)
    assert (best.status, best.fill_rate) == ("interior", 1.0)
    lower, upper = s.band(best.S_w)
    assert lower * (1 - ROUNDING) <= 2 * best.S_R <= upper * (1 + ROUNDING)
    if budget <= 60:
        worse = (
            reference("shortfall", S_w=x, S_R=(budget - x) / 2, **s.parameters)
            for x in best.S_w + np.array([-1e-5, 1e-5])
        )
        assert min(worse) > reference(
            "shortfall", S_w=best.S_w, S_R=(budget - best.S_w) / 2, **s.parameters
        )


@given(systems(), st.floats(0.001, 0.999) | magnitudes(1e-15, 1e-3).map(lambda x: 1 - x))
def test_a_target_gets_the_least_budget_that_reaches_it(s, target):
    best = s.optimize(target=target)
    assert best.fill_rate >= target
    if best.status == "supremum" and best.budget == -math.inf:
        assert s.optimize(-1e25).fill_rate >= target
    else:
        less = best.budget - 1e-9 * (abs(best.budget) - floor(s) + s.N * s.Q_R)
        assert s.optimize(less).shortfall > 1 - target


@given(systems(), magnitudes(1e-3, 10))
def test_the_heuristics_follow_their_definitions_and_never_beat_the_optimum(s, surplus):
    budget = s.critical_budget * (1 - surplus)
    best, midband, vertical = s.optimize(budget), s.midband(budget), s.vertical(budget)
    assert (vertical.S_w, vertical.S_R) == (-s.Q_w, (budget + s.Q_w) / s.N)
    if midband.status == "heuristic":
        step = 1e-11 * (abs(floor(s)) + abs(budget))
        left, right = (x + sum(s.band(x)) / 2 for x in (midband.S_w - step, midband.S_w + step))
        assert left - step <= budget <= right + step
    assert max(midband.fill_rate, vertical.fill_rate) <= best.fill_rate + ROUNDING


def test_batches_agree_with_single_systems():
    rates, budgets = np.array([[10.0], [100.0], [300.0]]), np.linspace(-30, 40, 700)
    batch = System.problem(1, lam=rates)
    for method in ("optimize", "midband", "vertical"):
        found = getattr(batch, method)(budgets)
        assert found.S_w.shape == found.status.shape == (3, 700)
        for i, j in ((0, 0), (1, 350), (2, 699)):
            one = getattr(System.problem(1, lam=rates[i, 0]), method)(budgets[j])
            assert (one.S_w, one.fill_rate, one.status) == (
                found.S_w[i, j],
                found.fill_rate[i, j],
                found.status[i, j],
            )
    assert batch.optimize(target=[0.9, 0.99]).budget.shape == (3, 2)
    assert batch.optimize([]).S_w.shape == batch.policy_line([]).shape == (3, 0)
    assert math.isnan(System.problem(1).policy_line(math.nan))
