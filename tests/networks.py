"""Small networks for Hypothesis, and an evaluator that shares nothing with the product."""

import warnings
from collections import Counter
from dataclasses import astuple, fields
from itertools import product
from math import gcd

import numpy as np
from hypothesis import strategies as st
from scipy import stats

from fillrate import Network, Retailer
from fillrate.numeric import Performance
from fillrate.numeric._real._simulation import _intervals

# Half-widths within which an estimate lies except with probability 1e-8.
SURE = stats.t.isf(0.5e-8, _intervals.REPLICATIONS - 1) / _intervals.STUDENT


def numbers(found):
    totals = [getattr(found, measure.name) for measure in fields(Performance)]
    return np.array([*totals, *np.ravel([astuple(one) for one in found.retailers])])


def quietly(*arguments, **options):
    """A network, without the warning about packs."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return Network(*arguments, **options)


def step(network):
    return gcd(network.Q_w, *(one.Q_R for one in network.retailers))


@st.composite
def retailers(draw, most_Q=6, largest=9, rate=3.0, deviations=True):
    lam, L_R = draw(st.floats(0.05, rate)), draw(st.just(0) | st.floats(0.05, 2))
    weights = st.dictionaries(st.integers(1, largest), st.integers(1, 9), min_size=1, max_size=3)
    sizes = weights.map(lambda w: {"sizes": {z: n / sum(w.values()) for z, n in w.items()}})
    sd = st.floats(1, 3).map(lambda ratio: {"sd": (lam * ratio) ** 0.5})
    law = draw(st.one_of(st.just({}), sizes, *[sd] * deviations))
    return Retailer(lam, L_R, draw(st.integers(1, most_Q)), **law)


@st.composite
def networks(draw, most=4, most_Q_w=14, longest=3.0, **each):
    sites = draw(st.lists(retailers(**each), min_size=1, max_size=most))
    if len(sites) < most and draw(st.booleans()):
        sites.append(sites[0])
    L_w, Q_w = draw(st.just(0) | st.floats(0.05, longest)), draw(st.integers(1, most_Q_w))
    return quietly(sites, L_w, Q_w, draw(st.sampled_from(["whole", "partial"])))


@st.composite
def policies(draw, lowest=-20, **options):
    network = draw(networks(**options))
    r_w = draw(st.integers(lowest, 20)) // step(network) * step(network)
    return network, r_w, [draw(st.integers(-4, 14)) for _ in network.retailers]


def by_enumeration(network, r_w, r_R, customers=22):
    """Each retailer's fill rate, backorders and stock, from the chain of customers in one L_w.

    It needs explicit sizes and r_w ≥ −1. The warehouse's position at the start is all that it can
    ship by the end. What it ships is on the shelf one L_R later, less the demand of both times.
    """
    sites, unit = network.retailers, step(network)
    laws = [one.sizes or {1: 1.0} for one in sites]
    means = [sum(z * p for z, p in law.items()) for law in laws]
    rates = [one.lam / mean for one, mean in zip(sites, means, strict=True)]
    results = []
    for me, (site, law) in enumerate(zip(sites, laws, strict=True)):
        packs = [gcd(one.Q_R, *sizes) for one, sizes in zip(sites, laws, strict=True)]
        phases = [range(d, one.Q_R + 1, d) for one, d in zip(sites, packs, strict=True)]
        starts = list(product(product(*phases), range(r_w + unit, r_w + network.Q_w + 1, unit)))
        states = {(above, left, above[me]): 1 / len(starts) for above, left in starts}
        covered = Counter()
        for count in range(customers):
            chance, after = stats.poisson.pmf(count, sum(rates) * network.L_w), Counter()
            for (above, left, mine), mass in states.items():
                covered[mine] += chance * mass
                for k, one in enumerate(sites):
                    for size, p in laws[k].items():
                        units = max(size - above[k] + one.Q_R, 0) // one.Q_R * one.Q_R
                        sent = min(units, left)
                        if network.shipments == "whole":
                            sent -= sent % one.Q_R
                        moved = (*above[:k], above[k] - size + units, *above[k + 1 :])
                        state = moved, max(left - units, 0), mine + (k == me) * (sent - size)
                        after[state] += mass * p * rates[k] / sum(rates)
            states = after
        one_order = np.bincount(list(law), list(law.values()))
        demand, power = np.zeros(60 * max(law) + 1), np.ones(1)
        for count in range(60):
            demand[: power.size] += stats.poisson.pmf(count, rates[me] * site.L_R) * power
            power = np.convolve(power, one_order)
        net = r_R[me] + np.array(list(covered))[:, None] - np.arange(demand.size)
        mass = np.outer(list(covered.values()), demand)
        met = sum(p * np.clip(net, 0, z) for z, p in law.items()) / means[me]
        results.append([(mass * x).sum() for x in (met, np.maximum(-net, 0), np.maximum(net, 0))])
    return results
