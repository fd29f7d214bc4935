"""The paper's properties on the kernels, over the whole domain, each under its stated hypothesis.

Tolerances are the proved error terms, plus what the accuracy contract allows the values compared.
"""

import math

import numpy as np
import pytest
from domain import CONTRACT, allowance, magnitudes, policies, systems, true_value
from hypothesis import given
from hypothesis import strategies as st

from fillrate.numeric import System, reference
from fillrate.proofs._evidence._sampling import (
    ROUNDING,
    floor,
    gap_bounds,
    mean_demand,
    on_hand,
    sigma_w,
)


def scale(s):
    return s.N * (math.sqrt(mean_demand(s, -s.Q_w)) + s.Q_R) + sigma_w(s)


def first_branch(s, S_R):
    return s.model == "untruncated" or S_R + s.lam * s.L_R >= 0


def slope(s, S_w, budget):
    """The reference's slope along the budget line, which knows nothing of the band."""
    S_R = (budget - S_w) / s.N
    return reference(
        "diff(F_R, S_w) - diff(F_R, S_R)/N",
        model=s.model,
        digits=5,
        S_w=S_w,
        S_R=S_R,
        **s.parameters,
    )


@given(systems(), magnitudes(1e-4, 30))
def test_the_optimum_lies_in_the_band(s, surplus):
    """For an interior optimum, on the first branch. `optimize` does not use the band."""
    best = s.optimize(s.critical_budget + surplus * scale(s))
    if best.status == "interior" and first_branch(s, best.S_R):
        lower, upper = s.band(best.S_w)
        slack = ROUNDING * (abs(upper) + s.N * s.Q_R)
        assert lower - slack <= s.N * best.S_R <= upper + slack
        assert s.N * best.S_R > -s.N * s.Q_R / 2 - slack  # Property 1(a), sharpened
    else:
        assert best.status == "boundary" or best.r_R < 0


def test_with_a_negative_reorder_point_the_optimum_leaves_the_band():
    s = System(N=9, lam=1, L_R=1, L_w=1, Q_R=10, Q_w=20)
    assert 9 * s.optimize(-95).S_R < s.band(s.optimize(-95).S_w)[0] - 50
    assert 9 * s.optimize(-96).S_R < -9 * 10  # and Property 1(a) fails


@given(systems(), magnitudes(1.0001, 1000))
def test_left_of_the_boundary_the_line_is_11_up_to_the_proved_gap(s, times):
    """On the first branch. The upper bound needs 12μ_R > Q_R², and is infinite otherwise."""
    S_w = times * floor(s)
    line, ((least,), (most,)) = s.policy_line(S_w), gap_bounds(s, np.array([S_w]))
    if math.isnan(line):
        assert s.model == "printed"
        assert s.band(S_w)[0] < -s.N * s.lam * s.L_R
    elif first_branch(s, line / s.N):
        slack = ROUNDING * (abs(S_w) + abs(line) + s.N * s.Q_R)
        assert least - slack <= S_w + line - s.critical_budget <= most + slack


@pytest.mark.parametrize(("changes", "gap"), [({}, 4.6294e-4), ({"lam": 10}, 5.2557)])
def test_11_is_not_exact(changes, gap):
    s = System.problem(1, **changes)
    assert -60 + s.policy_line(-60) - s.critical_budget == pytest.approx(gap, rel=2e-5, abs=0)


@given(systems())
def test_the_critical_budget_is_12(s):
    assert s.critical_budget == pytest.approx(-(s.Q_w + s.N * s.Q_R) / 2, rel=CONTRACT, abs=0)


@given(systems())
def test_at_the_critical_budget_the_best_fill_rate_is_a_half(s):
    """Up to |I_w|/(Nσ_R), on the first branch; and never below what the boundary gives."""
    best = s.optimize(s.critical_budget)
    if math.isfinite(best.S_w) and first_branch(s, best.S_R):
        I_w = float(true_value("S_w + Q_w/2 + N*lam*T_w", s, best.S_w)[0])
        term = abs(I_w) / (s.N * math.sqrt(mean_demand(s, best.S_w)))
        assert abs(best.fill_rate - 0.5) <= term + 2 * allowance("F_R", s, best.S_w, best.S_R)
    else:  # clipping only credits the retailer
        assert best.fill_rate >= s.fill_rate(floor(s), (best.budget - floor(s)) / s.N) - ROUNDING


@given(policies(["untruncated"]), magnitudes(1e-6, 100))
def test_below_the_critical_budget_every_policy_is_under_a_half(policy, deficit):
    """Property 4(b), for the untruncated model."""
    s, S_w, _ = policy
    S_R = (s.critical_budget - deficit * scale(s) - S_w) / s.N
    assert s.fill_rate(S_w, S_R) <= 0.5 + 2 * allowance("F_R", s, S_w, S_R)


def test_as_printed_4a_and_4b_are_false():
    assert System.problem(1).fill_rate(-100, 42.5) == pytest.approx(0.500007060649, abs=1e-12)
    assert System.problem(1, lam=10).fill_rate(-50, 17) == pytest.approx(0.582447941, abs=1e-9)
    assert System.problem(1).fill_rate(-1e7, (1e7 - 20) / 2) == pytest.approx(0.503008094, abs=1e-9)


@given(systems(), magnitudes(1e-6, 100))
def test_above_the_critical_budget_a_finite_policy_beats_a_half(s, surplus):
    """Property 4(c) on r_w ≥ −Q_w, once the surplus covers the stock on hand at that boundary."""
    best = s.optimize(s.critical_budget + max(float(on_hand(s, floor(s))), 0) + surplus * scale(s))
    assert math.isfinite(best.S_w)
    assert best.fill_rate > 0.5 - 2 * allowance("F_R", s, best.S_w, best.S_R)


def test_with_a_tiny_warehouse_batch_4c_fails_on_that_range_just_above_the_critical_budget():
    s = System(N=1, lam=4, L_R=1, L_w=1, Q_R=1, Q_w=1)
    assert s.optimize(s.critical_budget + 0.001).fill_rate < 0.4995


@given(policies(), magnitudes(1e-9, 10))
def test_monotone_and_continuous(policy, share):
    """Over a step δ: T_w falls by at most δ/Nλ, h by δ/σ_w, and F_R rises by at most δ/Q_R."""
    s, S_w, S_R = policy
    further = S_w + share * (s.Q_w + sigma_w(s))
    for name, f, steepest in (("T_w", s.delay, 1 / (s.N * s.lam)), ("h", s.h, 1 / sigma_w(s))):
        slack = allowance(name, s, S_w) + allowance(name, s, further)
        assert -slack <= f(S_w) - f(further) <= (further - S_w) * steepest + slack
    F, more, here = s.fill_rate(S_w, S_R), S_R + share * s.Q_R, allowance("F_R", s, S_w, S_R)
    slack = here + allowance("F_R", s, S_w, more)
    assert -slack <= s.fill_rate(S_w, more) - F <= (more - S_R) / s.Q_R + slack
    # Untruncated, F_R rises with S_w only where r_R ≥ −μ_R.
    if s.model == "printed" or S_R + s.lam * s.L_R >= -mean_demand(s, further):
        assert s.fill_rate(further, S_R) >= F - here - allowance("F_R", s, further, S_R)


@given(systems(), st.floats(-12, 6))
def test_the_slope_changes_sign_across_the_policy_line(s, z):
    S_w = -s.Q_w + z * sigma_w(s)
    line = s.policy_line(S_w)
    if math.isfinite(line):
        step = 1e-9 * (abs(line) + abs(S_w) + s.N * s.Q_R)
        # A slope under 1e-2000 comes back as 0.
        assert slope(s, S_w, S_w + line - step) <= 0 <= slope(s, S_w, S_w + line + step)
    else:
        assert s.band(S_w)[0] < -s.N * s.lam * s.L_R or line == math.inf
