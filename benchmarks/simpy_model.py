"""The real system as a plain SimPy model: the baseline for the simulator's speed."""

import random
from collections.abc import Iterator

import simpy

from fillrate.numeric._real import RealSystem


def fill_rate(system: RealSystem, r_w: int, r_R: int, demands: int, seed: int) -> float:
    """The fill rate over about this many demands, after a warm-up of a twentieth as many."""
    env, rng = simpy.Environment(), random.Random(seed)
    warehouse = simpy.Container(env, init=r_w + system.Q_w)  # serves whole orders in turn
    warehouse_position = r_w + system.Q_w
    net = [r_R + system.Q_R] * system.N
    horizon = demands / (system.N * system.lam)
    seen = served = 0

    def supply() -> Iterator[simpy.Event]:
        yield env.timeout(system.L_w)
        yield warehouse.put(system.Q_w)

    def order(retailer: int) -> Iterator[simpy.Event]:
        nonlocal warehouse_position
        warehouse_position -= system.Q_R
        if warehouse_position <= r_w:
            warehouse_position += system.Q_w
            env.process(supply())
        yield warehouse.get(system.Q_R)
        yield env.timeout(system.L_R)
        net[retailer] += system.Q_R

    def customers(retailer: int) -> Iterator[simpy.Event]:
        nonlocal seen, served
        position = net[retailer]
        while True:
            yield env.timeout(rng.expovariate(system.lam))
            if env.now > horizon / 20:
                seen += 1
                served += net[retailer] > 0
            net[retailer] -= 1
            position -= 1
            if position <= r_R:
                position += system.Q_R
                env.process(order(retailer))

    for retailer in range(system.N):
        env.process(customers(retailer))
    env.run(until=1.05 * horizon)
    return served / seen
