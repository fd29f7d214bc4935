"""The exact evaluator against published figures, closed forms and an independent derivation."""

from collections import Counter
from dataclasses import astuple, replace

import mpmath
import numpy as np
import pytest
from domain import cases
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fillrate.numeric._real import RealSystem
from fillrate.numeric._real._exact import _quadrature, _shortfall
from fillrate.symbolic._names import PARAMETERS

ACCURACY = {"abs": 1e-9, "rel": 1e-9}  # the promise: whichever is larger


def evaluated(case):
    return RealSystem(*(case[name] for name in PARAMETERS)).evaluate(case["r_w"], case["r_R"])


@pytest.mark.parametrize("case", cases("axsater_costs.csv"))
def test_axsater_costs(case):
    """Axsäter (1993), as transcribed in M. Rossetti's RossettiInventoryBookCode, to ±0.0051."""
    got = evaluated(case)
    cost = got.warehouse_on_hand + case["N"] * (got.on_hand + case["b"] * got.backorders)
    assert cost == pytest.approx(case["cost"], abs=0.0051)


@pytest.mark.parametrize("case", cases("real_fill_rates.csv"))
def test_table_1_fill_rates(case):
    """The file's values are good to 1e-8."""
    assert evaluated(case).fill_rate == pytest.approx(case["real_fill_rate"], abs=1e-8)


def test_rossetti_two_levels():
    """From M. Rossetti's RossettiInventoryBookCode."""
    got = RealSystem(N=4, lam=1, L_R=1, L_w=3, Q_R=1, Q_w=8).evaluate(9, 2)
    published = (2.5273098089, 0.0726389473, 1.8158114951, 0.2568274522)
    values = (got.warehouse_on_hand, got.backorders, got.on_hand, got.delay)
    assert values == pytest.approx(published, **ACCURACY)


@pytest.mark.parametrize(("r_R", "published"), [(7, 0.7492), (9, 0.8990), (11, 0.9683)])
def test_rossetti_one_level(r_R, published):
    """From the same repository, to four decimals. The warehouse never runs out."""
    got = RealSystem(N=3, lam=7.5, L_R=1, L_w=1, Q_R=5, Q_w=5).evaluate(10**15, r_R)
    assert got.fill_rate == pytest.approx(published, abs=5e-5)
    assert got.delay == got.warehouse_backorders == 0


def measures(values, masses, r, Q):
    """Fill rate, backorders and stock of a (Q, r) policy, straight from their definitions."""
    gaps = np.arange(r + 1, r + Q + 1)[:, None] - np.asarray(values)
    return [(f @ masses).mean() for f in (gaps > 0, np.maximum(-gaps, 0), np.maximum(gaps, 0))]


def poisson(mean):
    """Poisson masses from 30-digit arithmetic, out to ten standard deviations and 40 more."""
    reach = 10 * mean**0.5 + 40
    values = np.arange(max(int(mean - reach), 0), int(mean + reach))
    with mpmath.workdps(30):
        mass = mpmath.mpf(mean) ** int(values[0]) * mpmath.exp(-mean) / mpmath.fac(int(values[0]))
        masses = []
        for k in values:
            masses.append(float(mass))
            mass = mass * mean / int(k + 1)
    return values, np.array(masses)


def demands_until(N, Q, orders):
    """The law of (system, own) demands up to the `orders`-th order after one of our own."""
    states = {(0, (*phases,), 0, 0): Q ** (1.0 - N) for phases in np.ndindex(*[Q] * (N - 1))}
    law, steps = Counter({(0, 0): float(orders == 0)}), 0
    while states and orders:
        steps, after = steps + 1, Counter()
        for (mine, theirs, own, placed), mass in states.items():
            for visited in range(N):
                phases = [mine, *theirs]
                phases[visited] = (phases[visited] + 1) % Q
                counts = own + (visited == 0), placed + (phases[visited] == 0)
                if counts[1] == orders:
                    law[steps, counts[0]] += mass / N
                else:
                    after[phases[0], tuple(sorted(phases[1:])), *counts] += mass / N
        states = after
    return law


def by_counting(system, r_w, r_R):
    """The retailer's measures from the chain of demands, with no integral over time.

    For j > 0 the delay holds the warehouse lead time's system demands less those back to the
    j-th earlier order, and each is ours with probability 1/N.
    """
    N, Q = system.N, system.Q_R
    a, b = system.lam * system.L_R, system.lam * system.L_w
    x, totals = np.arange(150), np.arange(150)
    thinning = stats.binom.pmf(x[:, None], totals, 1 / N)
    law = np.zeros(x.size)
    for j in range(r_w // Q + 1, (r_w + system.Q_w) // Q + 1):
        for (steps, own), mass in demands_until(N, Q, abs(j)).items():
            if j <= 0:
                law += mass * stats.poisson.pmf(x - own, a + b)
            else:
                left = stats.poisson.pmf(totals + steps, N * b)
                left[0] = stats.poisson.cdf(steps, N * b)
                law += mass * np.convolve(thinning @ left, stats.poisson.pmf(x, a))[: x.size]
    return measures(x, law / (system.Q_w // Q), r_R, Q)


@given(
    st.integers(1, 4),
    st.floats(0.01, 8),
    st.floats(0.01, 8),
    st.integers(1, 3),
    st.integers(1, 3),
    st.integers(-6, 5),
    st.integers(-4, 15),
)
def test_agrees_with_counting_demands(N, L_R, L_w, Q, batches, R, r_R):
    system = RealSystem(N, 1, L_R, L_w, Q, Q * batches)
    got = system.evaluate(R * Q, r_R)
    expected = by_counting(system, R * Q, r_R)
    assert [got.fill_rate, got.backorders, got.on_hand] == pytest.approx(expected, **ACCURACY)


@pytest.mark.parametrize("r_w", [-1000, -30, 0, 20_000, 39_800, 40_500])
def test_one_retailer_with_large_means(r_w):
    """With N = 1, X = (D_w − j Q_R)⁺ + D_R for independent Poisson D_w and D_R."""
    (upper, p), (lower, q) = poisson(40_000), poisson(3000)
    r_R = 3000 + max(40_000 - r_w, 0)
    expected = np.zeros(3)
    for units in range(r_w + 10, r_w + 51, 10):
        short = np.maximum(upper - units, 0)
        law = np.convolve(np.bincount(short - short[0], p), q)
        expected += measures(short[0] + lower[0] + np.arange(law.size), law, r_R, 10)
    got = RealSystem(1, 1000, 3, 40, 10, 50).evaluate(r_w, r_R)
    assert [got.fill_rate, got.backorders, got.on_hand] == pytest.approx(expected / 5, **ACCURACY)


@pytest.mark.parametrize("r_w", [-150, 299_000, 300_000, 301_000])
def test_unit_orders_from_many_retailers(r_w):
    """With Q_R = 1 the warehouse's demand is Poisson, and each backorder is ours with odds 1/N."""
    (upper, p), (lower, q) = poisson(300_000), poisson(2000)
    shorts = np.maximum(upper - np.arange(r_w + 1, r_w + 101)[:, None], 0)
    short = np.bincount((shorts - shorts.min()).ravel(), np.tile(p, 100)) / 100
    values = shorts.min() + np.arange(short.size)
    ours = np.arange(700, 1300) if r_w < 0 else np.arange(120)
    law = np.convolve(stats.binom.pmf(ours[:, None], values, 1 / 300) @ short, q)
    r_R = 3020 if r_w < 0 else 2020
    expected = measures(ours[0] + lower[0] + np.arange(law.size), law, r_R, 1)
    expected += measures(upper, p, r_w, 100)[1:]
    got = RealSystem(300, 1000, 2, 1, 1, 100).evaluate(r_w, r_R)
    retailer = [got.fill_rate, got.backorders, got.on_hand]
    warehouse = [got.warehouse_backorders, got.warehouse_on_hand]
    assert retailer + warehouse == pytest.approx(expected, **ACCURACY)


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@st.composite
def wide_policies(draw):
    N, Q, batches = (int(draw(powers(0, top))) for top in (2.7, 2.5, 2))
    a, b = draw(powers(-4, 4.3)), draw(powers(-4, 4.3))
    spread = (N * b) ** 0.5 + Q * (N**0.5 + batches)
    r_w = Q * round(
        (draw(st.sampled_from([0, 0.5, 1])) * N * b + draw(st.floats(-2, 2)) * spread) / Q
    )
    mean = a + max(b - r_w / N, 0)
    r_R = round(mean + draw(st.floats(-3, 3)) * (mean**0.5 + Q))
    return RealSystem(N, 1, a, b, Q, Q * batches), r_w, r_R


@given(wide_policies())
def test_littles_law_links_the_levels(policy):
    """The retailer's measures come from quadrature, and the delay from a separate convolution."""
    system, r_w, r_R = policy
    got = system.evaluate(r_w, r_R)
    assert min(astuple(got)) >= 0
    assert got.fill_rate <= 1
    position = r_R + (system.Q_R + 1) / 2
    error = 1e-9 * sum(max(value, 1) for value in (got.on_hand, got.backorders, got.delay))
    net = position - system.L_R - got.delay
    assert got.on_hand - got.backorders == pytest.approx(net, abs=error, rel=0)


@given(wide_policies())
def test_finer_panels_change_nothing(policy):
    system, r_w, r_R = policy
    coarse = system.evaluate(r_w, r_R)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_shortfall, "STEP", 2.5)
        patch.setattr(_quadrature, "STEP", 2.5)
        fine = system.evaluate(r_w, r_R)
    assert astuple(fine) == pytest.approx(astuple(coarse), **ACCURACY)


def test_far_reorder_points():
    system = RealSystem(2, 100, 0.1, 0.1, 5, 20)
    full, empty = system.evaluate(10**30, 10**30), system.evaluate(10**30, -(10**30))
    assert astuple(full) == pytest.approx((1, 0, 0, 1e30, 1e30, 0, 0), **ACCURACY)
    assert astuple(empty) == pytest.approx((0, 0, 1e30, 0, 1e30, 0, 0), **ACCURACY)
    assert (full.fill_rate, empty.fill_rate) == (1, 0)


@pytest.mark.parametrize("Q", [1, 7])
def test_delay_survives_a_tiny_demand_rate(Q):
    """At position 0 every order waits exactly L_w; at position 1, almost none waits at all."""
    system = RealSystem(3, 1e-12, 1, 2, Q, Q)
    assert system.evaluate(-Q, 0).delay == pytest.approx(2, **ACCURACY)
    assert replace(system, Q_w=2 * Q).evaluate(-Q, 0).delay == pytest.approx(1, **ACCURACY)
