"""A user's script for the model's API. It must run, and pass `mypy --strict` with no cast."""

from typing import assert_type

import numpy as np
from numpy.typing import NDArray

from fillrate import System, audit, compare, reference
from fillrate.numeric import Audit, Comparison, Policy, Sensitivity

Floats = NDArray[np.float64]


def one_system() -> None:
    system = System(2, 100, 0.1, 0.1, 5, 20)
    assert_type(system, System[float])
    assert_type(System.problem(1, N=5, model="untruncated"), System[float])
    rate: float = System.problem(1).fill_rate(0, 10)
    assert 0 < rate < 1
    assert_type(system.lam * system.L_R, float)
    assert_type(system.band(-20), tuple[float, float])
    assert_type(system.gradient(-20, 10)["S_R"], float)

    policy = system.optimize(target=0.95)
    assert_type(policy, Policy[float])
    assert_type(policy.r_R + 1, float)
    assert_type(policy.status, str)
    assert_type(policy.message, str)
    assert_type(system.sensitivity(0), Sensitivity[float])


def one_system_at_many_points() -> None:
    system = System.problem(1)
    assert System.problem(1).fill_rate(np.zeros(3), 10).mean() < 1
    assert_type(system.delay([-20, 0]), Floats)
    policies = system.optimize([0, 10])
    assert_type(policies.r_R, Floats)
    assert_type(policies.status, NDArray[np.str_])
    assert_type(policies.message, list[str])


def many_systems() -> None:
    systems = System(2, np.array([50.0, 100.0]), 0.1, 0.1, 5, 20)
    assert_type(systems.fill_rate(0, 10), Floats)
    assert_type(System.problem(1, N=[2, 3]).vertical(0), Policy[Floats])


def one_or_many(system: System) -> Policy:
    return system.midband(0)


def measurements() -> None:
    system = System.problem(1)
    assert float(reference("T_w", S_w=0, N=2, lam=100, L_w="0.1", Q_w=20)) < 1
    found = audit("h", system=system, ranges={"S_w": (-60, 0)}, samples=5)
    assert_type(found, Audit)
    assert_type(found.overall.worst.inputs["S_w"], float)
    assert_type(compare(system=system, samples=5), Comparison)


if __name__ == "__main__":
    one_system()
    one_system_at_many_points()
    many_systems()
    one_or_many(System.problem(1))
    one_or_many(System.problem(1, N=[2, 3]))
    measurements()
