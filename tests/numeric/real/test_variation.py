"""Lead times that vary, review periods, and all the stock: against sums, means and simulation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import SURE, numbers, policies, quietly, step
from scipy import special, stats

from fillrate import InputError, Network, RealSystem, Retailer
from fillrate.numeric._real import Customers, Group, Layout, evaluate
from fillrate.numeric._real._exact import _quadrature
from fillrate.numeric._real._records import LeadTime
from fillrate.numeric._real._simulation import _lead_times, simulate

ACCURACY = {"abs": 1e-9, "rel": 1e-9}
RATIOS = st.sampled_from([0, 0.02, 0.3, 1.5])  # of a lead time's deviation to its mean


@st.composite
def varying(draw, **options):
    network, r_w, r_R = draw(policies(**{"most": 3} | options))
    sites = [replace(one, L_R_sd=draw(RATIOS) * one.L_R) for one in network.retailers]
    L_w, shipments = network.L_w, network.shipments
    return quietly(sites, L_w, network.Q_w, shipments, L_w_sd=draw(RATIOS) * L_w), r_w, r_R


def agree(run, exact):
    return (np.abs(numbers(run) - numbers(exact)) <= SURE * numbers(run.half_width) + 1e-9).all()


def over_gamma(mean, sd, measure, nodes=80):
    """By Gauss–Laguerre. The measures are entire, and change little over one scale."""
    shape, scale = (mean / sd) ** 2, sd**2 / mean
    places, weights = special.roots_genlaguerre(nodes, shape - 1)
    return np.average([measure(scale * x) for x in places], axis=0, weights=weights)


def test_figures_from_separate_sums():
    site = Retailer(40, 10, 300, sd=14, L_R_sd=3)
    assert Network([site], 0, 1).evaluate(-1, 408).fill_rate == pytest.approx(0.844669, abs=5e-7)
    assert Network([site], 0, 1).optimize(target=0.95).r_R == (519,)
    reviewed = Network([Retailer(10, 3, 100, review=7)], 0, 1)
    assert reviewed.evaluate(-1, 40).fill_rate == pytest.approx(0.740024, abs=5e-7)
    third = Network([Retailer(100, 0.8, 40)] * 2, 2, 400, L_w_sd=0.6)
    assert third.evaluate(280, 106).fill_rate == pytest.approx(0.866928, abs=5e-7)
    assert third.promise(280, 106) == replace(third, L_w_sd=0).promise(280, 106)


@pytest.mark.parametrize("sd", [0.002, 0.5, 2, 20])
def test_poisson_demand_in_a_gamma_time_is_negative_binomial(sd):
    """At the retailer, and at a warehouse that passes single units on."""
    lam, mean, Q, r = 3, 2, 5, 7
    law = stats.nbinom((mean / sd) ** 2, 1 / (1 + lam * sd**2 / mean))
    expected = law.cdf(np.arange(r, r + Q)).mean()
    at_retailer = Network([Retailer(lam, mean, Q, L_R_sd=sd)], 0, 1).evaluate(-1, r)
    at_warehouse = Network([Retailer(lam, 0, 1)], mean, Q, L_w_sd=sd).evaluate(r - 1, 0)
    assert [at_retailer.fill_rate, at_warehouse.fill_rate] == pytest.approx(
        [expected] * 2, **ACCURACY
    )


@pytest.mark.parametrize("shipments", ["whole", "partial"])
@pytest.mark.parametrize(("r_w", "sd"), [(-13, 0.5), (-4, 0.9), (6, 0.2)])
def test_each_measure_is_its_mean_over_the_warehouses_law(shipments, r_w, sd):
    sites = [Retailer(0.6, 1, 4), Retailer(0.4, 0.5, 3, sd=1), Retailer(0.4, 0, 4, {2: 1})]

    def found(L_w, L_w_sd=0):
        return numbers(quietly(sites, L_w, 7, shipments, L_w_sd=L_w_sd).evaluate(r_w, [6, 5, 2]))

    assert found(0.8, sd) == pytest.approx(over_gamma(0.8, sd, found), **ACCURACY)


def test_each_measure_is_its_mean_over_a_retailers_law_and_a_review():
    def found(L_R, **more):
        return numbers(Network([Retailer(1, L_R, 4, sd=1.5, **more)], 0, 1).evaluate(-1, 5))

    times, weights = np.polynomial.legendre.leggauss(20)
    expected = np.average([found(2 + 1.5 * (1 + t)) for t in times], axis=0, weights=weights)
    assert found(2, review=3) == pytest.approx(expected, **ACCURACY)
    both = over_gamma(2, 1, lambda L_R: found(L_R, review=3))
    assert found(2, L_R_sd=1, review=3) == pytest.approx(both, **ACCURACY)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 3)
@given(varying())
def test_agrees_with_simulation_of_the_process(policy):
    network, r_w, r_R = policy
    assert agree(network.simulate(r_w, r_R, 400_000), network.evaluate(r_w, r_R))


@settings(max_examples=settings().max_examples // 3)
@given(st.floats(0.2, 9), st.integers(1, 30), RATIOS, st.floats(0.05, 6), st.integers(-3, 40))
def test_a_review_agrees_with_simulation(lam, Q_R, ratio, review, r_R):
    site = Retailer(lam, 2, Q_R, sd=(2 * lam) ** 0.5, L_R_sd=2 * ratio, review=review)
    network = Network([site], 0, 1)
    assert agree(network.simulate(-1, r_R, 400_000), network.evaluate(-1, r_R))


def test_a_simulated_lead_time_has_its_law_and_never_overtakes():
    rng, gaps = np.random.default_rng(0), np.random.default_rng(1).exponential(2, 20_000)
    leads, times = _lead_times.start([LeadTime(10, 3)], 1, rng), np.cumsum(gaps)
    lengths = np.array([_lead_times.length.py_func(leads, 0, now, rng) for now in times])
    assert (np.diff(times + lengths) > 0).all()
    apart = lengths[:: int(10 / leads["decay"][0] / 2)]  # by ten decay times, so independent
    assert stats.kstest(apart, stats.gamma(100 / 9, scale=0.9).cdf).pvalue > 1e-6


@settings(max_examples=settings().max_examples // 2)
@given(varying(), st.integers(1, 3))
def test_units_are_conserved_over_the_whole_network(policy, case):
    """What is on the shelves is all positions, less what is on its way, plus what is owed."""
    network, r_w, r_R = policy
    sites, r_w = [replace(one, Q_R=case * one.Q_R) for one in network.retailers], case * r_w
    network = quietly(
        sites, network.L_w, case * network.Q_w, network.shipments, L_w_sd=network.L_w_sd
    )
    found = network.evaluate(r_w, r_R)
    positions = r_w + (network.Q_w + step(network)) / 2
    positions += sum(r + (one.Q_R + one._group.pack) / 2 for one, r in zip(sites, r_R, strict=True))
    in_transit = sum(one.lam * (one.L_R + network.L_w) for one in sites)
    shelves = found.on_hand + found.warehouse_on_hand + found.warehouse_set_aside
    error = 1e-9 * (4 + shelves + found.backorders + found.warehouse_backorders)
    assert shelves == pytest.approx(positions - in_transit + found.backorders, abs=error, rel=0)
    assert 0 <= found.warehouse_set_aside <= max(one.Q_R for one in sites) - 1 + error


def test_an_item_with_no_free_stock_still_holds_what_waits_for_its_batch():
    """The warehouse's stock is its position less whole batches, so its remainder by 48."""
    found = RealSystem(1, 3, 2, 21, 48, 50).evaluate(-50, -48)
    assert found.warehouse_set_aside == pytest.approx(
        np.mean(np.arange(-48, 1, 2) % 48), **ACCURACY
    )
    assert found.on_hand == found.warehouse_on_hand == 0


@pytest.mark.parametrize("r_w", [0, 10_000])
def test_finer_panels_change_nothing(monkeypatch, r_w):
    network = Network([Retailer(900, 1, 50), Retailer(40, 2, 20, sd=9)], 10, 2000, L_w_sd=0.7)
    coarse = network.evaluate(r_w, [5000, 300])
    monkeypatch.setattr(_quadrature, "STEP", 2.5)
    assert numbers(network.evaluate(r_w, [5000, 300])) == pytest.approx(numbers(coarse), **ACCURACY)


def test_optima_are_searched_on_the_means():
    network = Network([Retailer(2, 1, 4, L_R_sd=0.5), Retailer(1, 2, 2)], 3, 8, L_w_sd=1)
    best = network.optimize(target=0.9)
    for r_w in range(-8, 40, 2):
        spare = best.r_w + sum(best.r_R) - 1 - r_w
        first = next(r for r in range(99) if network.evaluate(r_w, r).retailers[0].fill_rate >= 0.9)
        assert network.evaluate(r_w, [first, spare - first]).retailers[1].fill_rate < 0.9
    assert min(one.fill_rate for one in best.performance.retailers) >= 0.9


@pytest.mark.parametrize(("r_w", "reserve"), [(-5, 3), (9, -1), (9, 1), (40, -1)])
@pytest.mark.parametrize("customers", [Customers(1), Customers(1, lumpiness=3)])
def test_the_warehouses_own_customers_take_its_free_stock(customers, r_w, reserve):
    layout = Layout((Group(Customers(2), 1, 4), Group(customers, 0, 1, is_direct=True)), 3, 9)
    exact = evaluate(layout, r_w, [5, reserve])
    assert agree(simulate(layout, r_w, [5, reserve], 10**6, 0), exact)
    assert exact.retailers[1].fill_rate > 0


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: Retailer(1, 0, 1, L_R_sd=1), "L_R_sd must be 0, or from 0.0001 to 10 times L_R"),
        (lambda: Retailer(1, 1, 1, L_R_sd=-1), "L_R_sd must be a standard deviation"),
        (lambda: Retailer(1, 1, 1, review=-1), "review must be a time"),
        (lambda: Network([Retailer(1, 1, 1)], 1, 1, L_w_sd=11), "L_w_sd must be 0, or"),
        (lambda: Network([Retailer(1, 1, 1, review=1)], 1, 1), "only for a single location"),
        (lambda: Network([Retailer(1, 1, 1, review=1)] * 2, 0, 1), "only for a single location"),
        (lambda: Network([Retailer(1, 1, 1, review=1)], 0, 1).evaluate(-2, 0), "at least -1"),
    ],
)
def test_bad_input_names_its_cause(work, message):
    with pytest.raises(InputError, match=message):
        work()
