"""The paper's four main results, confirmed through the public `System`, in both models.

Every bound is written out here from the paper's equations, which `paper.py` holds, and the error
terms are those that `fillrate verify` proves. Each system is built to meet the hypotheses, so every
example is judged. The counterexamples at the end lie just outside them.
"""

import math

import paper
import pytest
from hypothesis import given
from hypothesis import strategies as st
from paper import Phi, mp, phi

from fillrate import System

in_both_models = pytest.mark.parametrize("model", ["printed", "untruncated"])

# A double is within u = 2⁻⁵³ of the truth, and code is allowed 16 roundings. A normal tail that
# has not underflowed is under 38.6σ out, where it magnifies an error by under 3·38.6² + 8 < 4,500.
ROUNDING = 16 * 4500 * 2.0**-53


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@st.composite
def systems(draw, model, at_warehouse=0.01, at_retailer=0.01):
    """With at least that much demand in each lead time, and lots of 2 or more."""
    N, lam, Q_R = round(draw(between(1, 100))), draw(between(0.1, 1000)), draw(between(2, 200))
    L_R = draw(between(at_retailer, 3000)) / lam
    L_w = draw(between(at_warehouse, 30_000)) / (N * lam)
    return System(N, lam, L_R, L_w, Q_R, Q_R * round(draw(between(1, 30))), model)


def high_demand_systems(model):
    """Under 2.2e-8 of a normal's mass is below zero. Untruncated, a retailer's does not matter."""
    return systems(model, at_warehouse=30, at_retailer=30 if model == "printed" else 0.1)


def S_c(s):
    """(12)."""
    return -s.Q_w / 2 - s.N * s.Q_R / 2


def floor(s):
    """S_w where r_w = −Q_w. `optimize` goes no lower, and the region of (11) lies below it."""
    return -float(paper.mu_w(s)) - s.Q_w


def epsilon(s):
    """The mass of the warehouse's demand below zero."""
    return Phi(mp.sqrt(paper.mu_w(s)))


def clipping(s):
    """The most that (A1)'s other branches add to the first: a retailer's mass below zero."""
    return Phi(mp.sqrt(s.lam * s.L_R)) if s.model == "printed" else 0


def least_spread(s):
    """Nσ_R with no delay. A unit of budget moves F_R by less than one over this."""
    return s.N * math.sqrt(s.lam * s.L_R)


def rounding_of_fill_rate(s):
    """F_R's own, and that of the stocks, whose sizes near S_c are under those of S_c and floor."""
    return ROUNDING * (1 - (floor(s) + S_c(s)) / least_spread(s))


def a_good_policy(s, budget):
    """F_R with the warehouse 4σ_w short of holding stock. No optimum can be worse."""
    S_w = -s.Q_w - 4 * mp.sqrt(paper.mu_w(s))
    assert S_w > floor(s)
    return paper.F_R(s, S_w, (budget - S_w) / s.N)


def least_interior_budget(s):
    """Above this budget F_R rises from r_w = −Q_w, so the optimum is not on that boundary.

    With r_R ≥ 0 it rises if the mean demand M within the window exceeds U = μ_R(2/p − 1), and there
    1 − p ≤ ε. M rises with r_R, so bisect.
    """
    mean = paper.mu_R(s, floor(s))
    sigma, excess = mp.sqrt(mean), 2 * mean * epsilon(s) / (1 - epsilon(s))
    low, high = mean - s.Q_R / 2, mean + excess
    for _ in range(20):
        r_R = (low + high) / 2
        a, b = (r_R - mean) / sigma, (r_R + s.Q_R - mean) / sigma
        if sigma * (phi(a) - phi(b)) > excess * (Phi(a) - Phi(b)):
            high = r_R
        else:
            low = r_R
    return float(floor(s) + s.N * (max(high, 0) - s.lam * s.L_R))


@in_both_models
@given(data=st.data(), surplus=between(1e-3, 10))
def test_band_the_optimum_lies_between_9_and_10(model, data, surplus):
    """Property 2. As printed it needs S > S_c, Q_w ≥ 2, and an optimum with r_w > −Q_w."""
    s = data.draw(systems(model))
    budget = least_interior_budget(s) + surplus * (least_spread(s) + s.N * s.Q_R)
    assert budget > S_c(s)

    best = s.optimize(budget)

    T_w, h, sigma_w = paper.T_w(s, best.S_w), paper.h(s, best.S_w), mp.sqrt(paper.mu_w(s))
    lead = mp.mpf(s.lam) * s.L_R
    upper = s.N * (lead + s.lam * T_w) * (2 * s.Q_w / (sigma_w * h) - 1) - s.N * lead  # (9)
    lower = upper - s.N * s.Q_R  # (10)
    assert lower < s.N * best.S_R < upper
    assert best.S_w + s.N * best.S_R == pytest.approx(
        budget, abs=ROUNDING * (abs(budget) - floor(s))
    )
    assert best.status == "interior"
    rounding = float(ROUNDING * (abs(upper) + s.N * (lead + s.Q_R)))
    assert s.band(best.S_w) == pytest.approx((float(lower), float(upper)), abs=rounding)


def gap_bounds(s, S_w):
    """(11) says that D = S_w + NS_R* − S_c is 0. It is proved to lie between these."""
    mean = paper.mu_R(s, S_w)
    assert 12 * mean > s.Q_R**2
    assert mean > s.Q_R / 2  # so the line has S_R ≥ −λL_R, as Property 3 asks
    p = mp.sqrt(paper.mu_w(s)) * paper.h(s, S_w) / s.Q_w
    on_hand = mp.mpf(S_w) + s.Q_w / 2 + paper.T_w(s, S_w) * s.N * s.lam
    excess = 2 * s.N * mean * (1 - p) / p
    rounding = ROUNDING * (abs(S_w) + s.N * s.Q_R)
    least = on_hand + excess
    return least - rounding, least + excess * s.Q_R**2 / (12 * mean - s.Q_R**2) + rounding


@in_both_models
@given(data=st.data(), depth=between(1.001, 100), step=between(0.1, 2))
def test_slope_of_the_policy_line_is_minus_one_in_the_region_of_11(model, data, depth, step):
    """Property 3, for S_w < −NλL_w − Q_w. Its error term needs 12μ_R > Q_R²."""
    s = data.draw(systems(model, at_warehouse=20))
    # A backlog that meets that hypothesis, and outweighs λL_R, with which the error term grows.
    backlog = s.N * max(s.Q_R**2 / 6 + s.Q_R, s.lam * s.L_R)
    right = depth * min(floor(s), -s.Q_w / 2 - backlog)
    left = right * (1 + step)
    (least_left, most_left), (least_right, most_right) = gap_bounds(s, left), gap_bounds(s, right)
    steepest = -1 + (least_right - most_left) / (right - left)
    flattest = -1 + (most_right - least_left) / (right - left)
    assert -1.001 < steepest < flattest < -0.999

    NS_R_left, NS_R_right = s.policy_line([left, right])

    assert steepest < (NS_R_right - NS_R_left) / (right - left) < flattest
    assert least_right < NS_R_right - (-right - (s.Q_w + s.N * s.Q_R) / 2) < most_right  # (11)


@in_both_models
@given(data=st.data(), share=between(1e-4, 1e-2))
def test_critical_budget_parts_best_fill_rates_under_and_over_50_percent(model, data, share):
    """Property 4(b) and (c), a step from S_c that moves F_R by under 0.01, and down to 0.00003.

    F_R − 1/2 has the sign of S − S_c − I_w, but for clipping. On r_w ≥ −Q_w the stock on hand I_w
    exceeds −εQ_w/2, and the most variance, at r_w = −Q_w, draws F_R nearest to 1/2.
    """
    s = data.draw(high_demand_systems(model))
    variance = paper.mu_R(s, floor(s))
    step = share * s.N * (s.Q_R + math.sqrt(variance))
    offset = (-step + epsilon(s) * s.Q_w / 2) / s.N  # of the window's middle from the mean
    ceiling = paper.first_branch(s, offset - s.Q_R / 2, variance) + clipping(s)
    rounding = rounding_of_fill_rate(s)
    assert ceiling + rounding < 0.5

    below, above = s.optimize(s.critical_budget - step), s.optimize(s.critical_budget + step)

    assert s.critical_budget == pytest.approx(S_c(s), rel=ROUNDING, abs=0)
    assert below.fill_rate <= ceiling + rounding
    assert above.fill_rate > 0.5
    assert above.fill_rate >= a_good_policy(s, S_c(s) + step) - rounding
    assert math.isfinite(above.S_w)
    assert below.budget < s.optimize(target=0.5).budget < above.budget


@in_both_models
@given(data=st.data(), share=between(1e-5, 1e-3))
def test_half_is_the_best_fill_rate_at_S_c(model, data, share):
    """Property 4(a), to within |I_w|/(Nσ_R) and clipping. At r_w = −Q_w, −εQ_w/2 < I_w < ε.

    At S_c itself the best policy is on the boundary, or all but ties with it. So F_R* must also
    come down to 0.5 from a sliver above S_c, where the boundary is no longer best.
    """
    s = data.draw(high_demand_systems(model))
    error = epsilon(s) * (1 + s.Q_w / 2) / least_spread(s) + clipping(s) + rounding_of_fill_rate(s)
    sliver = share * least_spread(s)
    assert error < 0.0003

    at, near = s.optimize(S_c(s)), s.optimize(S_c(s) + sliver)

    assert abs(at.fill_rate - 0.5) <= error
    assert near.fill_rate <= 0.5 + share + error
    assert near.fill_rate >= a_good_policy(s, S_c(s) + sliver) - rounding_of_fill_rate(s)


# Outside the hypotheses, each claim fails as printed.


def test_counterexample_to_properties_1a_and_2_below_S_c():
    s = System(N=9, lam=1, L_R=1, L_w=1, Q_R=10, Q_w=20)
    best = s.optimize(-95)
    assert (best.status, best.budget < S_c(s)) == ("interior", True)
    assert 9 * best.S_R < s.band(best.S_w)[0] - 50
    assert s.optimize(-96).S_R < -s.Q_R


def test_counterexample_to_property_2_on_the_boundary():
    s = System.problem(1)
    best = s.optimize(-30)
    assert (best.status, best.r_R >= 0) == ("boundary", True)
    assert s.N * best.S_R < s.band(best.S_w)[0]


@pytest.mark.parametrize(("lam", "gap"), [(100, 4.6294e-4), (10, 5.2557)])
def test_counterexample_to_property_3_as_an_exact_equation(lam, gap):
    s = System.problem(1, lam=lam)
    assert float(f"{-60 + s.policy_line(-60) - S_c(s):.5g}") == gap


def test_counterexample_to_property_3_for_a_slow_mover():
    left, right = System.problem(1, lam=10).policy_line([-120, -60])
    assert (right - left) / 60 < -1.05


@pytest.mark.parametrize(
    ("lam", "S_w", "budget", "fill_rate"),
    [(100, -100, -15, 0.500007061), (10, -50, -16, 0.582447941), (100, -1e7, -20, 0.503008094)],
)
def test_counterexample_to_properties_4a_and_4b(lam, S_w, budget, fill_rate):
    s, S_R = System.problem(1, lam=lam), (budget - S_w) / 2
    assert budget <= S_c(s)
    assert round(s.fill_rate(S_w, S_R), 9) == round(float(paper.F_R(s, S_w, S_R)), 9) == fill_rate


def test_counterexample_to_property_4c_with_lots_of_one():
    s = System(N=1, lam=4, L_R=1, L_w=1, Q_R=1, Q_w=1)
    assert s.optimize(S_c(s) + 0.001).fill_rate < 0.4995
