"""The model's promise against the real system, and a ball-arithmetic check of the real system."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import arb, arb_poly

from ...numeric import InputError, RealSystem, System
from ...symbolic._arithmetic import ball

_MOST_STOCK = 2**53


@dataclass(frozen=True)
class NearVertical:
    """A usable policy near the vertical heuristic, and the best real policy on the same budget."""

    r_w: int
    r_R: int
    promised: float
    delivered: float
    best: float


def near_vertical(system: System, target: float = 0.95, S_w: float | None = None) -> NearVertical:
    """r_w is the multiple of Q_R nearest `S_w` or −Q_w, and r_R the least to promise `target`."""
    real, s = RealSystem(**system.parameters), system
    mu_w, lead = s.N * s.lam * s.L_w, s.lam * s.L_R
    r_w = round(round((mu_w + (-s.Q_w if S_w is None else S_w)) / s.Q_R, 9)) * round(s.Q_R)
    low, high = -round(s.Q_R), 1
    while not s.fill_rate(r_w - mu_w, high - lead) >= target:
        low, high = high, 2 * high
        if high > _MOST_STOCK:
            raise InputError(f"the {s.model} model promises {target:g} for no r_R with r_w = {r_w}")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (
            (middle, high) if s.fill_rate(r_w - mu_w, middle - lead) < target else (low, middle)
        )
    # Half a unit of slack keeps rounding from costing the budget a whole one.
    best = real.optimize(r_w - mu_w + s.N * (high - lead) + 0.5).fill_rate
    promised = s.fill_rate(r_w - mu_w, high - lead)
    return NearVertical(r_w, high, promised, real.evaluate(r_w, high).fill_rate, best)


def _poisson(mean: arb, count: int) -> list[arb]:
    masses = [(-mean).exp()]
    for k in range(1, count):
        masses.append(masses[-1] * mean / k)
    return masses


def real_fill_rate(exact: dict[str, Fraction], r_w: int, r_R: int) -> arb:
    """The real fill rate for two retailers and r_w ≥ 0, sharing nothing with `RealSystem`.

    Look back from an order, one system demand at a time, to the j-th earlier order, whose batch
    serves it. If that takes K demands, the demands that fall in the order's delay number
    (Poisson(2λL_w) − K)⁺, and each is the retailer's own with probability 1/2.
    """
    Q, batches = int(exact["Q_R"]), int(exact["Q_w"] / exact["Q_R"])
    js = range(r_w // Q + 1, r_w // Q + batches + 1)

    def still_looking(n: int) -> Fraction:
        """P(K > n). The other retailer, at a uniform phase, may have ordered once more."""
        total = 0
        for own in range(n + 1):
            orders, extra = own // Q + (n - own) // Q, (n - own) % Q
            waiting = (Q - extra) * sum(j > orders for j in js) + extra * sum(
                j > orders + 1 for j in js
            )
            total += math.comb(n, own) * waiting
        return Fraction(total, 2**n * Q * batches)

    survival = [still_looking(n) for n in range(Q * (js[-1] + 1))]
    mean = 2 * exact["lam"] * exact["L_w"]
    count = math.ceil(mean + 12 * math.sqrt(mean) + 20)
    arrivals = _poisson(ball(mean), count)
    stops = [
        ball(before - after) for before, after in pairwise([Fraction(1), *survival, Fraction(0)])
    ]
    # The polynomial's coefficients are the masses of Poisson − K, shifted by K's range.
    shifted = (arb_poly(arrivals) * arb_poly(stops[::-1])).coeffs()
    delayed = [sum(shifted[: len(stops)], arb(0)), *shifted[len(stops) :]]
    own = arb_poly([0])
    for mass in reversed(delayed):
        own = own * arb_poly([0.5, 0.5]) + mass
    demand = (own * arb_poly(_poisson(ball(exact["lam"] * exact["L_R"]), r_R + Q))).coeffs()
    # Unit k of the batch is on time if fewer than k demands come first.
    on_time = (
        sum((mass * min(Q, r_R + Q - d) for d, mass in enumerate(demand[: r_R + Q])), arb(0)) / Q
    )
    return on_time.union(on_time + (1 - sum(arrivals, arb(0))))
