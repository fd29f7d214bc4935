"""The kernels' shape over the whole domain: where they rise, and which side of 1/2 they are on.

Tolerances are what the accuracy contract allows the values compared.
"""

import math

from domain import allowance, magnitudes, policies, systems
from hypothesis import given
from hypothesis import strategies as st

from fillrate.numeric import reference
from fillrate.proofs._evidence import floor, mean_demand, sigma_w


def scale(s):
    return s.N * (math.sqrt(mean_demand(s, -s.Q_w)) + s.Q_R) + sigma_w(s)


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


@given(policies(["untruncated"]), magnitudes(1e-6, 100))
def test_below_the_critical_budget_every_policy_is_under_a_half(policy, deficit):
    """Property 4(b), for the untruncated model."""
    s, S_w, _ = policy
    S_R = (s.critical_budget - deficit * scale(s) - S_w) / s.N
    assert s.fill_rate(S_w, S_R) <= 0.5 + 2 * allowance("F_R", s, S_w, S_R)


@given(systems(), magnitudes(1e-6, 100))
def test_above_the_critical_budget_a_finite_policy_beats_a_half(s, surplus):
    """Property 4(c) on r_w ≥ −Q_w, once the surplus covers the stock on hand at that boundary."""
    on_hand = floor(s) + s.Q_w / 2 + s.N * s.lam * s.delay(floor(s))
    best = s.optimize(s.critical_budget + max(on_hand, 0) + surplus * scale(s))
    assert math.isfinite(best.S_w)
    assert best.fill_rate > 0.5 - 2 * allowance("F_R", s, best.S_w, best.S_R)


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
