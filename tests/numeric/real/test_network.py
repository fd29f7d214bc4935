"""Networks' exact values: against published figures, enumeration, simulation and `RealSystem`."""

import json
import pickle
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from networks import SURE, by_enumeration, numbers, policies, quietly, step
from scipy import stats

from fillrate import InputError, Network, RealSystem, Retailer, System
from fillrate.numeric._real._exact import _limits, _quadrature, _shortfall

ACCURACY = {"abs": 1e-9, "rel": 1e-9}
CASES = json.loads((Path(__file__).parents[2] / "cases" / "networks.json").read_text())
SMALL = Network([Retailer(2, 1, 4), Retailer(1, 2, 3, sd=2)], L_w=3, Q_w=10)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_networks_simulated_elsewhere(case):
    """Within four standard errors, and the file's rounding to six decimals."""
    sites = [
        Retailer(**one | {"sizes": {int(z): p for z, p in one.get("sizes", {1: 1}).items()}})
        for one in case["retailers"]
    ]
    network = Network(sites, case["L_w"], case["Q_w"], case["shipments"])
    found = network.evaluate(case["r_w"], case["r_R"])
    assert found.method == "exact"
    for name, known in case["simulated"].items():
        places = [found] if name.startswith("warehouse") else found.retailers
        error = np.array([getattr(place, name) for place in places]) - known["mean"]
        assert (np.abs(error) <= 4 * np.array(known["standard_error"]) + 5e-7).all()


@pytest.mark.parametrize(
    ("Q_R", "r_R", "Q_w", "r_w", "K", "published"),
    [(3, 3, 8, 12, 0, 5.6674969634), (29, 0, 48, 2, 82.5, 34.3462451283)],
)
def test_rossetti_with_demand_at_the_warehouse(Q_R, r_R, Q_w, r_w, K, published):
    """From M. Rossetti's RossettiInventoryBookCode.

    The first figure is 3.1e-8 above ours. Enumeration sides with us, so it gets seven decimals.
    """
    network = Network([Retailer(2, 1, Q_R), Retailer(2, 0, 1)], 3, Q_w)
    found = network.evaluate(r_w, [r_R, -1])
    held = found.on_hand + found.warehouse_on_hand
    cost = (28.75 * held + 287.5 * found.backorders) / 52 + K * (2 / Q_R + 4 / Q_w)
    assert cost == pytest.approx(published, abs=5e-8, rel=0)
    if Q_R == 3:
        counted = np.ravel(by_enumeration(network, r_w, [r_R, -1], customers=60))
        assert numbers(found)[7:] == pytest.approx(counted, **ACCURACY)


def test_rossetti_at_one_lumpy_location():
    """From the same repository, to four decimals."""
    site = Retailer(400 * 2, 1 / 26, 75, sizes={1: 0.4, 2: 0.4, 4: 0.2})
    assert Network([site], 0, 75).evaluate(-75, [25]).fill_rate == pytest.approx(0.8978, abs=5e-5)


@settings(max_examples=25)
@given(policies(-1, most=2, most_Q_w=5, longest=0.7, most_Q=4, largest=5, rate=1, deviations=False))
@example((quietly([Retailer(1, 1, 4, sizes={2: 0.5, 6: 0.5})], 0.6, 3, "partial"), 1, [3]))
def test_agrees_with_enumeration(policy):
    """At most 1.4 customers are expected in L_w, so more than 21 have a chance below 1e-18."""
    network, r_w, r_R = policy
    r_w = max(r_w, -step(network))
    found = [astuple(one) for one in network.evaluate(r_w, r_R).retailers]
    assert np.ravel(found) == pytest.approx(np.ravel(by_enumeration(network, r_w, r_R)), **ACCURACY)


@given(policies())
@example((Network([Retailer(2, 0, 1)], 0.25, 1), 6, [0]))  # the shelf is hardly ever empty
def test_agrees_with_simulation(policy):
    network, r_w, r_R = policy
    run, exact = network.simulate(r_w, r_R, 200_000), network.evaluate(r_w, r_R)
    assert run.method == "simulated"
    assert (np.abs(numbers(run) - numbers(exact)) <= SURE * numbers(run.half_width) + 1e-9).all()


@given(policies())
def test_no_unit_is_lost_between_the_levels(policy):
    """The retailers' stocks come from quadrature, and the warehouse's from a convolution."""
    network, r_w, r_R = policy
    found = network.evaluate(r_w, r_R)
    positions = sum(
        r + (one.Q_R + one._group.pack) / 2 - one.lam * one.L_R
        for one, r in zip(network.retailers, r_R, strict=True)
    )
    error = 1e-9 * (3 + found.on_hand + found.backorders + found.warehouse_backorders)
    net = found.on_hand - found.backorders + found.warehouse_backorders
    assert net == pytest.approx(positions, abs=error, rel=0)
    demand = sum(one.lam for one in network.retailers) * network.L_w
    short = found.warehouse_on_hand - (r_w + (network.Q_w + step(network)) / 2 - demand)
    set_aside = 0 if network.shipments == "partial" else max(one.Q_R for one in network.retailers)
    assert -error <= found.warehouse_backorders - short <= set_aside + error


@given(
    st.integers(1, 30),
    st.floats(0.05, 40),
    st.integers(1, 12),
    st.integers(1, 40),
    st.integers(-30, 60),
    st.integers(-5, 60),
)
def test_agrees_with_the_real_system(N, lam, Q_R, Q_w, r_w, r_R):
    """A lead time that differs in its last bit makes two kinds, and so takes the general path."""
    sites = [Retailer(lam, np.nextafter(1, 2) if k % 2 else 1, Q_R) for k in range(N)]
    network = Network(sites, 0.7, Q_w)
    r_w -= r_w % step(network)
    found, real = (
        network.evaluate(r_w, r_R),
        RealSystem(N, lam, 1, 0.7, Q_R, Q_w).evaluate(r_w, r_R),
    )
    totals = replace(real, backorders=N * real.backorders, on_hand=N * real.on_hand)
    assert numbers(found)[:7] == pytest.approx(astuple(totals), abs=N * 1e-9, rel=1e-9)


@pytest.mark.parametrize("shipments", ["whole", "partial"])
@pytest.mark.parametrize("r_w", [-30, -5, 0, 25])
def test_packs_scale_a_poisson_network(shipments, r_w):
    def found(pack):
        sites = [Retailer(pack * lam, 1, pack * Q, {pack: 1}) for lam, Q in ((2, 2), (5, 3))]
        return Network(sites, 2, 7 * pack, shipments).evaluate(pack * r_w, [pack * 6, pack * 15])

    units = np.array([1, 1, 6, 6, 6, 6, 6, 1, 6, 6, 1, 6, 6])
    assert numbers(found(6)) == pytest.approx(units * numbers(found(1)), **ACCURACY)


@pytest.mark.parametrize("ratio", [1.0001, 3, 1000])
def test_a_deviation_gives_negative_binomial_demand(ratio):
    lam, Q, r = 40, 30, 200
    found = Network([Retailer(lam, 2, Q, sd=(ratio * lam) ** 0.5)], 0, 1).evaluate(-1, r)
    net = np.arange(r + 1, r + Q + 1)[:, None] - np.arange(r + Q)
    mass = stats.nbinom.pmf(np.arange(r + Q), 2 * lam / (ratio - 1), 1 / ratio) / Q
    size = stats.logser(1 - 1 / ratio)
    met = np.append(0, np.cumsum(size.sf(np.arange(r + Q)))) / size.mean()
    expected = [(x @ mass).sum() for x in (met[np.maximum(net, 0)], np.maximum(net, 0))]
    assert [found.fill_rate, found.on_hand] == pytest.approx(expected, **ACCURACY)


@settings(max_examples=20)
@given(policies(rate=300.0, most_Q=40, most_Q_w=300, largest=30), st.floats(-0.3, 1.3))
def test_finer_panels_change_nothing(policy, share):
    network, _, r_R = policy
    r_w = int(share * network.L_w * sum(one.lam for one in network.retailers))
    r_w -= r_w % step(network)
    r_R = [r + int(one.lam * one.L_R) for one, r in zip(network.retailers, r_R, strict=True)]
    coarse = network.evaluate(r_w, r_R)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_shortfall, "STEP", 2.5)
        patch.setattr(_quadrature, "STEP", 2.5)
        assert numbers(network.evaluate(r_w, r_R)) == pytest.approx(numbers(coarse), **ACCURACY)


def test_identical_retailers_are_one_kind():
    network = Network([Retailer(1, 2, 3, sd=2)] * 5000, 0.1, 1000)
    assert len(network._layout.kinds) == 1
    found = network.evaluate(0, range(5000)).retailers
    assert found[0].fill_rate < found[5].fill_rate < found[-1].fill_rate == 1


def test_intervals_cover_for_each_lumpy_retailer():
    exact, runs = numbers(SMALL.evaluate(5, [6, 9])), 200
    each = [SMALL.simulate(5, [6, 9], 20_000, seed) for seed in range(runs)]
    covered = sum(np.abs(numbers(run) - exact) <= numbers(run.half_width) for run in each)
    assert covered.min() >= stats.binom.ppf(1e-5, runs, 0.95)


@pytest.mark.parametrize(
    ("sites", "r_w", "r_R", "demands"),
    [
        ([Retailer(10, 1, 5, {1: 1 - 2e-5, 3000: 2e-5})], 10, [15], 30_000),
        ([Retailer(100, 1, 1), Retailer(1, 1, 1, {500: 1})], 90, [110, 500], 30_000),
        ([Retailer(100, 1, 5), Retailer(0.1, 1, 200)], 90, [110, -20], 27_000),
    ],
)
def test_intervals_allow_for_large_orders_that_a_run_may_not_see(sites, r_w, r_R, demands):
    network, runs = Network(sites, 1, 10), 100
    exact = numbers(network.evaluate(r_w, r_R))
    each = [network.simulate(r_w, r_R, demands, seed) for seed in range(runs)]
    covered = sum(np.abs(numbers(run) - exact) <= numbers(run.half_width) for run in each)
    assert covered.min() >= stats.binom.ppf(1e-2, runs, 0.95)


def test_packs_leave_no_rounding_in_the_far_tail():
    """A backorder would take nine of the large orders within a lead time."""
    network = Network([Retailer(12, 1, 12, {12: 0.9, 60_000: 0.1})], 0, 12)
    assert network.evaluate(-12, 500_000).backorders < 1e-9


def test_the_warm_up_counts_customers_and_not_units():
    network = Network([Retailer(1e4, 1, 10**9, {10**6: 1})], 1, 10**6)
    assert network.simulate(-(10**6), 0, 10**5).warm_up < 10**5


def test_a_retailer_that_no_customer_visits_gets_no_estimate():
    run = Network([Retailer(1, 1, 1), Retailer(1e-12, 1, 1)], 1, 1).simulate(0, 3, 10**4)
    assert run.half_width.retailers[1].fill_rate == 1


def test_past_the_limit_the_answer_is_simulated(monkeypatch):
    exact = SMALL.evaluate(5, [6, 9])
    monkeypatch.setattr(_limits, "EVALUATE_STEPS", 1)
    run = SMALL.evaluate(5, [6, 9])
    assert run.method == "simulated"
    assert (np.abs(numbers(run) - numbers(exact)) <= SURE * numbers(run.half_width)).all()


def test_past_both_limits_both_are_named():
    with pytest.raises(InputError, match=r"^too large to .* exactly.* also too large to simulate"):
        Network([Retailer(1e10, 1, 1)], 1, 1).evaluate(0, 0)


def test_the_promise_is_the_papers_formula():
    sites = [Retailer(100, 0.8, 40), Retailer(300, 0.3, 20, sd=50)]
    promised = Network(sites, 2, 400).promise(400, [190, 400])
    assert promised[0] == System(4, 100, 0.8, 2, 40, 400).fill_rate(-400, 110)
    assert Network([Retailer(4, 0, 4)], 0, 4).promise(0, 1) == (1,)


def test_notes():
    (note,) = Network([Retailer(4, 1, 1), Retailer(4, 1, 1, sd=1)], 1, 1).notes
    assert note == "retailers[1]: sd = 1 is below sqrt(lam) = 2, so demand is treated as Poisson"
    assert not Network([Retailer(2, 1, 1, sd=2**0.5)], 1, 1).notes
    with pytest.warns(UserWarning, match="depends on the warehouse's first stock, modulo 2"):
        Network([Retailer(1, 1, 1, {2: 1})], 1, 4)


def test_networks_can_be_sent_and_changed():
    assert pickle.loads(pickle.dumps(SMALL)) == SMALL
    assert len({SMALL, replace(SMALL, shipments="partial"), replace(SMALL)}) == 2


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: Retailer(1, 1, 1, {1: 0.5, 2: 0.4}), "must sum to 1, not 0.9"),
        (lambda: Retailer(1, 1, 1, {0: 0.5, 2: 0.5}), "each size in sizes .* not 0"),
        (lambda: Retailer(1, 1, 1, {1.5: 1}), "each size in sizes .* not 1.5"),
        (lambda: Retailer(1, 1, 1, {1: 1.5, 2: -0.5}), "probability of size 1 must be from 0"),
        (lambda: Retailer(1, 1, 1, [0.5, 0.5]), "sizes must map"),
        (lambda: Retailer(1, 1, 1, {1: 1}, sd=2), "either sizes or sd"),
        (lambda: Retailer(1, 1, 1, sd=-1), "sd must be a standard deviation"),
        (lambda: Retailer(1, 1, 1, sd=1e6), r"sd\*\*2/lam must be at most"),
        (lambda: Retailer(1, -1, 1), "L_R must be a positive .*, or 0"),
        (lambda: Network([], 1, 1), "one or more Retailer"),
        (lambda: Network(SMALL.retailers[0], 1, 1), "one or more Retailer"),
        (lambda: replace(SMALL, shipments="parcial"), "did you mean partial"),
        (lambda: SMALL.evaluate(0, [1, 2, 3]), "r_R must be .* one for each of the 2, not"),
        (lambda: SMALL.evaluate(0, [1]), "one for each of the 2"),
        (lambda: SMALL.simulate(0, [1, 2.5]), r"r_R\[1\] must be a single whole number"),
        (lambda: SMALL.optimize(target=[0.9, 95]), r"target\[1\] must be a fill rate"),
        (lambda: SMALL.optimize(), "either a budget or a target"),
    ],
)
def test_bad_input_names_its_cause(work, message):
    with pytest.raises(InputError, match=message):
        work()
