"""The real system: the simulator against SimPy, exact against simulated, and interval coverage.

Exits with 1 if a floor is missed. Times are the best of several, in processor time.
"""

import time
import timeit
from collections.abc import Callable
from dataclasses import fields
from functools import partial

import numpy as np
import simpy_model
from measuring import finish, floor

from fillrate.numeric import Performance, RealSystem
from fillrate.numeric._inputs._problems import problem

# (r_w, r_R) near the vertical heuristic, where the model promises about 95%.
POLICIES = {
    1: (0, 20),
    2: (0, 60),
    3: (0, 190),
    4: (0, 76),
    5: (0, 51),
    6: (0, 52),
    7: (0, 83),
    8: (-80, 52),
    9: (-200, 190),
    10: (-320, 200),
}
TABLE_1 = {number: RealSystem(**problem(number)) for number in POLICIES}
COVERAGE = {
    "problem 1, shortest run": (TABLE_1[1], 0, 20, 4480),
    "problem 1": (TABLE_1[1], 0, 20, 10**5),
    "problem 3": (TABLE_1[3], 0, 190, 10**5),
    "problem 10": (TABLE_1[10], -320, 200, 10**5),
    "slow movers, Q_R = 1": (RealSystem(32, 0.1, 1, 1, 1, 4), -2, 0, 10**5),
    "long cycles, Q_R = 300": (RealSystem(2, 100, 1, 1, 300, 600), -300, 150, 125_000),
    "few stock-outs": (TABLE_1[1], 20, 19, 10**5),
    "fewer stock-outs": (TABLE_1[1], 25, 22, 10**5),
    "hardly any stock-outs": (TABLE_1[1], 25, 25, 10**5),
}
RUNS = 2000  # so a coverage near 95% has a standard error of half a point
LEAST_COVERAGE = 0.92


def seconds(work: Callable[[], object], repeat: int) -> float:
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=repeat))


def against_simpy() -> bool:
    print("Simulator against SimPy (floor 50x)")
    print("problem  ns a demand  SimPy  ratio  SimPy's fill rate   exact")
    good, demands = True, 300_000
    for number in (1, 3, 8):
        system, policy = TABLE_1[number], POLICIES[number]
        ours = seconds(partial(system.simulate, *policy, 10**7), 3) / 10**7
        plain = partial(simpy_model.fill_rate, system, *policy, demands, 0)
        theirs = seconds(plain, 2) / (1.05 * demands)
        found, exact = plain(), system.evaluate(*policy).fill_rate
        agrees = abs(found - exact) < 2 * system.simulate(*policy, demands).half_width.fill_rate
        good &= agrees and theirs / ours >= 50
        print(
            f"{number:7} {ours * 1e9:12.1f} {theirs * 1e9:6.0f} {theirs / ours:5.0f}x"
            f" {found:18.4f} {exact:7.4f}{'' if agrees else '  DISAGREE'}"
        )
    return good


def against_simulation() -> bool:
    print("\nExact evaluation against simulating the fill rate to ±0.001 (floor 10x)")
    print("problem  exact, ms     demands  simulated, ms  ratio")
    good = True
    for number, system in TABLE_1.items():
        policy = POLICIES[number]
        # The half-width falls as the root of the run's length; several seeds steady the estimate.
        pilots = [system.simulate(*policy, 10**6, seed).half_width.fill_rate for seed in range(8)]
        demands = int(10**6 * np.mean(np.square(pilots)) / 0.001**2)
        exact = seconds(partial(system.evaluate, *policy), 30)
        simulated = seconds(partial(system.simulate, *policy, demands), 2)
        good &= simulated / exact >= 10
        print(
            f"{number:7} {exact * 1e3:10.2f} {demands:11,} {simulated * 1e3:14.0f}"
            f" {simulated / exact:5.0f}x"
        )
    return good


def measures(result) -> list[float]:
    return [getattr(result, field.name) for field in fields(Performance)]


def coverage() -> bool:
    print(f"\nCoverage of the 95% intervals in {RUNS} runs (floor {LEAST_COVERAGE:.0%})")
    print(f"{'':24}demands  shortfall  fill rate, delay, backorders, on hand, warehouse's three")
    good = True
    for name, (system, r_w, r_R, demands) in COVERAGE.items():
        exact = system.evaluate(r_w, r_R)
        runs = [system.simulate(r_w, r_R, demands, seed) for seed in range(RUNS)]
        errors = np.abs(np.array(list(map(measures, runs))) - measures(exact))
        covered = (errors <= [measures(run.half_width) for run in runs]).mean(axis=0)
        good &= bool(covered.min() >= LEAST_COVERAGE)
        shares = " ".join(f"{share:7.1%}" for share in covered)
        print(f"{name:24}{demands:7} {1 - exact.fill_rate:10.1e} {shares}")
    return good


def ordinary_items() -> None:
    rng = np.random.default_rng(0)
    items = [
        RealSystem(
            rng.integers(2, 21), 10 ** rng.uniform(0, 2.5), *rng.uniform(0.1, 2, 2), Q, m * Q
        )
        for Q, m in zip(rng.integers(1, 51, 200), rng.integers(1, 11, 200), strict=True)
    ]
    each = seconds(lambda: [item.optimize(target=0.95) for item in items], 1) / len(items)
    print(f"\nThe real optimum for a 95% target: {each * 1e3:.1f} ms an item, on one core")


if __name__ == "__main__":
    floor(against_simpy(), "the simulator 50x SimPy, and agreeing with it")
    floor(against_simulation(), "exact evaluation 10x simulation")
    floor(coverage(), "the intervals' coverage")
    ordinary_items()
    finish()
