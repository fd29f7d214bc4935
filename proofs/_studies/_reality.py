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
    promised: float  # the model's fill rate
    delivered: float  # the real one
    best: float


def whole_lots(r_w: float, Q_R: float) -> int:
    """The nearest multiple of Q_R. It is rounded twice, so that rounding errors break no tie."""
    return round(round(r_w / Q_R, 9)) * round(Q_R)


def best_on_same_budget(real: RealSystem, r_w: int, r_R: int) -> float:
    """The best real fill rate for the safety stock of that policy."""
    budget = r_w - real.N * real.lam * real.L_w + real.N * (r_R - real.lam * real.L_R)
    # Half a unit of slack keeps rounding from costing the budget a whole one.
    return real.optimize(budget + 0.5).fill_rate


def near_vertical(system: System, target: float = 0.95, S_w: float | None = None) -> NearVertical:
    """r_w is the multiple of Q_R nearest `S_w` or −Q_w, and r_R the least to promise `target`."""
    real, s = RealSystem(**system.parameters), system
    mu_w = s.N * s.lam * s.L_w
    r_w = whole_lots(mu_w + (-s.Q_w if S_w is None else S_w), s.Q_R)

    def promised(r_R: int) -> float:
        return float(s.fill_rate(r_w - mu_w, r_R - s.lam * s.L_R))

    low, high = -round(s.Q_R), 1
    while not promised(high) >= target:
        low, high = high, 2 * high
        if high > _MOST_STOCK:
            raise InputError(f"the {s.model} model promises {target:g} for no r_R with r_w = {r_w}")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if promised(middle) < target else (low, middle)
    best = best_on_same_budget(real, r_w, high)
    return NearVertical(r_w, high, promised(high), real.evaluate(r_w, high).fill_rate, best)


def _poisson(mean: arb, count: int) -> list[arb]:
    """The probabilities of 0, 1, …, `count` − 1."""
    masses = [(-mean).exp()]
    for k in range(1, count):
        masses.append(masses[-1] * mean / k)
    return masses


def _look_back_masses(Q: int, batches: int, r_w: int) -> list[arb]:
    """P(K = n) for each n, where K is defined in `real_fill_rate`. Each j is equally likely."""
    js = range(r_w // Q + 1, r_w // Q + batches + 1)

    def beyond(orders: int) -> int:
        return sum(j > orders for j in js)

    def survival(n: int) -> Fraction:
        """P(K > n). The other retailer, at a uniform phase, may have ordered once more."""
        total = 0
        for own in range(n + 1):
            orders, extra = own // Q + (n - own) // Q, (n - own) % Q
            total += math.comb(n, own) * ((Q - extra) * beyond(orders) + extra * beyond(orders + 1))
        return Fraction(total, 2**n * Q * batches)

    tail = [Fraction(1), *map(survival, range(Q * (js[-1] + 1))), Fraction(0)]
    return [ball(before - after) for before, after in pairwise(tail)]


def real_fill_rate(exact: dict[str, Fraction], r_w: int, r_R: int) -> arb:
    """The real fill rate for two retailers and r_w ≥ 0, sharing nothing with `RealSystem`.

    Look back from an order, one system demand at a time, to the j-th earlier order, whose batch
    serves it. If that takes K demands, the demands that fall in the order's delay number
    (Poisson(2λL_w) − K)⁺, and each is the retailer's own with probability 1/2.
    """
    Q, batches = int(exact["Q_R"]), int(exact["Q_w"] / exact["Q_R"])
    look_back = _look_back_masses(Q, batches, r_w)
    mean = 2 * exact["lam"] * exact["L_w"]
    arrivals = _poisson(ball(mean), math.ceil(mean + 12 * math.sqrt(mean) + 20))
    # Each polynomial is a generating function. This one is of Poisson − K, shifted by K's range.
    shifted = (arb_poly(arrivals) * arb_poly(look_back[::-1])).coeffs()
    delayed = [sum(shifted[: len(look_back)], arb(0)), *shifted[len(look_back) :]]
    own = arb_poly([0])
    for mass in reversed(delayed):  # Horner's rule, at (1 + z)/2
        own = own * arb_poly([0.5, 0.5]) + mass
    demand = (own * arb_poly(_poisson(ball(exact["lam"] * exact["L_R"]), r_R + Q))).coeffs()
    # Unit k of the batch is on time if fewer than k demands come first.
    units = (mass * min(Q, r_R + Q - d) for d, mass in enumerate(demand[: r_R + Q]))
    on_time = sum(units, arb(0)) / Q
    # The Poisson tail that was cut off can add at most its own mass.
    return on_time.union(on_time + (1 - sum(arrivals, arb(0))))
