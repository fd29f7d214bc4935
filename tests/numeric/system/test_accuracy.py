"""The kernels against the reference, within the contract, over its whole domain."""

import math

import mpmath
import pytest
from domain import CONTRACT, assert_accurate, cases, policies, system_of, systems, true_value
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fillrate.numeric import System, audit, reference


def values(s, S_w, S_R):
    found = {"T_w": s.delay(S_w), "h": s.h(S_w), "F_R": s.fill_rate(S_w, S_R)}
    return found | {"shortfall": s.shortfall(S_w, S_R)}


@pytest.mark.parametrize("case", cases("printed_values.csv", str))
def test_reference_values(case):
    s, S_w, S_R = system_of(case), float(case["S_w"]), float(case["S_R"])
    found = values(s, S_w, S_R) | {"NS_R_U": s.band(S_w)[1]}
    for name in ("T_w", "h", "F_R", "NS_R_U"):
        with mpmath.workdps(30):
            printed = mpmath.mpf(case[name])  # twenty digits
            assert abs(reference(name, S_w=S_w, S_R=S_R, **s.parameters) / printed - 1) < 1e-19
            assert abs(found[name] - printed) <= CONTRACT * true_value(name, s, S_w, S_R)[1]


@settings(max_examples=settings().max_examples * 5)
@given(policies())
def test_every_branch_join_and_tail(policy):
    for name, got in values(*policy).items():
        assert_accurate(got, name, *policy)


@given(policies())
def test_the_band(policy):
    s, S_w, _ = policy
    # The band divides by p, so it inherits the contract only while p has all its digits.
    if true_value("p", s, S_w)[0] > 1e-300:
        for name, got in zip(("NS_R_L", "NS_R_U"), s.band(S_w), strict=True):
            assert_accurate(got, name, s, S_w)
    else:
        assert s.band(S_w)[0] > 1e295


@example(System(1, 1, 1, 1, 1, 1), -1.5e308, 0.0)  # 2 r_w overflows
@given(systems(), *[st.floats(allow_nan=False, allow_infinity=False)] * 2)
def test_any_finite_stock(s, S_w, S_R):
    for name, got in values(s, S_w, S_R).items():
        assert_accurate(got, name, s, S_w, S_R)


@pytest.mark.parametrize("model", ["printed", "untruncated"])
@pytest.mark.parametrize("quantity", ["T_w", "h", "F_R", "shortfall"])
def test_stratified_audit(quantity, model):
    found = audit(quantity, model=model, samples=190, seed=1)
    assert found.passed
    assert not found.baseline.passed  # so the samples do reach the hard places


@given(systems(), st.floats(), st.floats())
def test_ranges_hold_for_every_double(s, S_w, S_R):
    found = values(s, S_w, S_R)
    if math.isnan(S_w):
        assert all(map(math.isnan, found.values()))
    elif math.isnan(S_R) or (S_w, S_R) == (-math.inf, math.inf):
        assert math.isnan(found["F_R"])
        assert math.isnan(found["shortfall"])
    else:
        assert min(found.values()) >= 0
        assert max(found["F_R"], found["shortfall"]) <= 1


@pytest.mark.parametrize("model", ["printed", "untruncated"])
@pytest.mark.parametrize("number", [1, 3])
def test_infinite_stocks_give_the_limits(number, model):
    s, inf = System.problem(number, model=model), math.inf
    assert s.delay([inf, -inf]).tolist() == [0, inf]
    assert s.h(inf) == 0
    assert s.h(-inf) == pytest.approx(s.h(-1e15), rel=CONTRACT, abs=0)
    assert s.fill_rate([0, inf, -inf, -inf], [inf, inf, 5, -inf]).tolist() == [1, 1, 0, 0]
    assert s.fill_rate(inf, 5) == s.fill_rate(1e15, 5)
    assert s.fill_rate(0, -inf) == s.fill_rate(0, -1e15)
    assert s.band(inf) == s.band(-inf) == (inf, inf)
    assert s.policy_line([inf, -inf]).tolist() == [inf, inf]
    for stocks in ((inf, inf), (0, inf), (-inf, 5), (-inf, -inf)):
        assert not any(s.gradient(*stocks).values())
        assert not s.hessian(*stocks).any()
