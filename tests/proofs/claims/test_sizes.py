"""Each failure's size comes from a search, and mpmath confirms the worst case that it found."""

from fractions import Fraction

import numpy as np
import pytest

from fillrate import System, reference
from fillrate.proofs._studies import failures
from fillrate.symbolic._names import PARAMETERS

pytestmark = pytest.mark.xdist_group("proofs")

# A fill rate moves by under |δS_R|/Q_R, so rounding a stock below 1e5 costs it under this.
ROUNDING = 1e-9


@pytest.fixture
def size(findings):
    def of(claim, model="printed"):
        (found,) = (f.size for f in findings if (f.claim, f.model) == (claim, model) and f.size)
        return found, System(*(found.at[name] for name in PARAMETERS), model=model)

    return of


def true(expr, s, S_w, budget):
    S_R = (Fraction(budget) - Fraction(S_w)) / Fraction(s.N)
    return reference(expr, model=s.model, digits=15, S_w=S_w, S_R=S_R, **s.parameters)


def floor(s):
    return -s.N * s.lam * s.L_w - s.Q_w


def scanned(s, budget, low, high, choose):
    """The S_w that `choose` picks on a fine grid, by its fill rate."""
    S_w = np.linspace(low, high, 2001)
    return S_w[choose(s.fill_rate(S_w, (budget - S_w) / s.N))]


def test_every_failure_has_a_size_and_says_whom_it_concerns(findings):
    refuted = [f for f in findings if f.verdict == "refuted"]
    assert len(refuted) == 16
    for f in refuted:
        assert f.deviation == f.size.worst >= f.size.high_demand >= f.size.table_1 >= 0
        assert "high-demand items" in f.evidence
    concerning = [f.claim for f in refuted if f.size.concerns_high_demand]
    assert concerning == ["3", "3", "line-convex", "line-convex"]


def test_table_1_is_high_demand_and_the_sample_has_both_kinds():
    is_high = failures.is_high_demand(System(**failures._sample()))
    assert is_high[:10].all()
    assert 250 < is_high.sum() < 750
    assert not failures.is_high_demand(System.problem(1, lam=99))


@pytest.mark.parametrize(
    ("search", "model"),
    [
        (failures.over_half_at_critical, "untruncated"),
        (failures.over_half_below_critical, "untruncated"),
        (failures.rise_below_critical, "untruncated"),
        (failures.valley_between_peaks, "untruncated"),
        (failures.dip_between_optima, "untruncated"),
        (failures.fall_with_warehouse_stock, "printed"),
    ],
)
def test_a_search_finds_nothing_where_the_claim_is_proved(search, model):
    assert search(model).run().worst < ROUNDING


@pytest.mark.parametrize("model", ["printed", "untruncated"])
def test_the_gap_to_11(size, model):
    found, s = size("3", model)
    slopes = [
        true("diff(F_R, S_w) - diff(F_R, S_R)/N", s, found.at["S_w"], s.critical_budget + gap)
        for gap in (0.999 * found.worst, 1.001 * found.worst)
    ]
    assert found.at["S_w"] < floor(s)
    assert slopes[0] < 0 < slopes[1]


@pytest.mark.parametrize("claim", ["4a", "4b"])
def test_the_excess_over_one_half(size, claim):
    found, s = size(claim)
    assert np.sign(found.at["S"] - s.critical_budget) == {"4a": 0, "4b": -1}[claim]
    excess = true("F_R - 1/2", s, found.at["S_w"], found.at["S"])
    assert float(excess) == pytest.approx(found.worst, abs=ROUNDING)


@pytest.mark.parametrize(("claim", "model"), [("4c", "printed"), ("linear-region", "untruncated")])
def test_the_gain_from_going_further_left(size, claim, model):
    found, s = size(claim, model)
    S_w, budget = found.at["S_w"], found.at["S"]
    assert S_w < floor(s)
    assert budget > s.critical_budget
    gain = true("F_R", s, S_w, budget) - true("F_R", s, s.optimize(budget).S_w, budget)
    assert float(gain) == pytest.approx(found.worst, abs=ROUNDING)


@pytest.mark.parametrize("model", ["printed", "untruncated"])
def test_the_spread_at_the_critical_budget(size, model):
    found, s = size("equally-good", model)
    higher, lower = (true("F_R", s, x, s.critical_budget) for x in (found.at["S_w"], floor(s)))
    assert higher - lower >= found.worst - ROUNDING


def test_the_fall_with_warehouse_stock(size):
    found, s = size("monotone", "untruncated")
    S_w, S_R = found.at["S_w"], found.at["S_R"]
    less = np.linspace(floor(s), S_w, 2001)
    rival = less[s.fill_rate(less, S_R).argmax()]
    higher, lower = (true("F_R", s, x, x + s.N * S_R) for x in (rival, S_w))
    assert higher - lower >= found.worst - ROUNDING


def test_the_rise_below_the_critical_budget(size):
    found, s = size("backordered")
    S_w, budget = found.at["S_w"], found.at["S"]
    lowest = scanned(s, budget, floor(s), S_w, np.argmin)
    assert budget < s.critical_budget
    assert true("F_R", s, S_w, budget) - true("F_R", s, lowest, budget) >= found.worst - ROUNDING


def test_the_valley_between_two_peaks(size):
    found, s = size("unimodal")
    S_w, budget = found.at["S_w"], found.at["S"]
    for end in (floor(s), budget + s.N * (s.lam * s.L_R + s.Q_R)):
        peak = scanned(s, budget, S_w, end, np.argmax)
        assert true("F_R", s, peak, budget) - true("F_R", s, S_w, budget) >= found.worst - ROUNDING


def test_the_dip_is_between_two_policies_that_tie(size):
    found, s = size("single-valued")
    budget, step = found.at["S"], 1e-6
    ends = s.optimize([budget - step, budget + step]).S_w
    assert budget > s.critical_budget
    assert ends.min() < found.at["S_w"] < ends.max()
    one, other, lowest = (true("F_R", s, x, budget) for x in (*ends, found.at["S_w"]))
    allowed = 2 * step / (s.N * s.Q_R) + ROUNDING
    assert abs(one - other) <= allowed
    assert float(one - lowest) == pytest.approx(found.worst, abs=allowed)


@pytest.mark.parametrize(("model", "gap"), [("printed", 441), ("untruncated", 283)])
def test_a_high_demand_item_with_large_lots_is_far_from_11(size, model, gap):
    s = System(20, 20, 2, 0.05, 100, 100, model)
    assert round(-121 + s.policy_line(-121) - s.critical_budget) == gap
    assert size("3", model)[0].high_demand >= gap - 0.5


def highest_above_a_chord(x, y, k):
    """By trying every chord that spans point k."""
    left, right = np.ogrid[:k, k + 1 : len(x)]
    share = (x[k] - x[left]) / (x[right] - x[left])
    return np.nanmax(y[k] - y[left] - share * (y[right] - y[left]))


@pytest.mark.parametrize("model", ["printed", "untruncated"])
def test_the_bulges(size, model):
    found, s = size("band-convex", model)
    S_w = np.linspace(floor(s), s.optimize(target=0.99).S_w, 100)
    top = np.array([float(true("NS_R_U", s, x, 0)) for x in S_w])
    bulge = highest_above_a_chord(S_w, top, np.abs(S_w - found.at["S_w"]).argmin())
    assert bulge == pytest.approx(found.worst, abs=ROUNDING * np.abs(top).max())

    found, s = size("line-convex", model)
    budgets = np.linspace(s.critical_budget, s.optimize(target=0.99).budget, 25)[1:]
    best = s.optimize(budgets)
    NS_R = np.where(best.status == "interior", s.N * best.S_R, np.nan)
    bulge = highest_above_a_chord(budgets, NS_R, np.abs(budgets - found.at["S"]).argmin())
    assert bulge == pytest.approx(found.worst, abs=ROUNDING * np.nanmax(np.abs(NS_R)))
