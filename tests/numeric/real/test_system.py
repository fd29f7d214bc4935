"""What `RealSystem` accepts, and how it refuses the rest."""

import pickle
import tracemalloc
from dataclasses import FrozenInstanceError, astuple, replace

import numpy as np
import pytest

from fillrate._messages import InputError
from fillrate.numeric._inputs._problems import problem
from fillrate.numeric._real import RealSystem

SYSTEM = RealSystem(**problem(1))


def test_numbers_of_any_type():
    system = RealSystem(np.int32(2), np.float32(100), 0.1, 0.1, np.float64(5), np.array(20))
    assert system == SYSTEM
    assert [type(value) for value in astuple(system)] == [int, float, float, float, int, int]
    got = system.evaluate(np.int8(0), 20.0)
    assert got == SYSTEM.evaluate(0, 20)
    assert {type(value) for value in astuple(got)} == {float}
    run = system.simulate(0.0, np.uint8(20), demands=1e4, seed=np.int64(3))
    assert {type(value) for value in astuple(run)[:7] + astuple(run.half_width)} == {float}


def test_frozen_and_picklable():
    for record in (SYSTEM, SYSTEM.optimize(0), SYSTEM.simulate(0, 20, 10**4)):
        assert pickle.loads(pickle.dumps(record)) == record
        with pytest.raises(FrozenInstanceError):
            record.N = 3


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("N", value) for value in (0, 1.5, True, [2, 3])],
        *[("lam", value) for value in (0, np.nan, "100")],
        ("L_R", -1),
        ("L_w", np.inf),
        *[("Q_R", value) for value in (0, 2.5, None, 1e13)],
        *[("Q_w", value) for value in (20.5, 0, np.array([20]))],
    ],
)
def test_bad_parameters(name, value):
    with pytest.raises(InputError, match=f"^{name} must be [^\n]*$"):
        replace(SYSTEM, **{name: value})


@pytest.mark.parametrize("method", [SYSTEM.evaluate, SYSTEM.simulate])
@pytest.mark.parametrize("name", ["r_w", "r_R"])
@pytest.mark.parametrize("value", [0.5, np.nan, np.inf, "5", None, [0], 5j, True, 1e200])
def test_bad_reorder_points(method, name, value):
    with pytest.raises(InputError, match=f"^{name} must be a single whole number"):
        method(**{"r_w": 0, "r_R": 20, name: value})


def test_the_nearest_multiples_are_named():
    with pytest.raises(InputError, match=r"r_w must be a multiple of Q_R = 5 .* -5 or 0, not -3"):
        SYSTEM.evaluate(-3, 20)
    with pytest.raises(InputError, match="multiple"):
        SYSTEM.evaluate(10**30 + 1, 20)


@pytest.mark.parametrize(
    ("name", "value"), [("demands", 0), ("demands", 1e13), ("seed", -1), ("progress", True)]
)
def test_bad_runs(name, value):
    with pytest.raises(InputError, match=f"^{name} must be"):
        SYSTEM.simulate(0, 20, **{name: value})


@pytest.mark.parametrize(
    "goal",
    [{}, {"budget": 0, "target": 0.9}, {"target": 1}, {"budget": np.nan}, {"budget": [0, 1]}],
)
def test_bad_goals(goal):
    with pytest.raises(InputError, match=r"budget|target"):
        SYSTEM.optimize(**goal)


@pytest.mark.parametrize(
    "work",
    [
        lambda: replace(SYSTEM, N=10**9).evaluate(0, 0),
        lambda: replace(SYSTEM, lam=1e12).evaluate(0, 0),
        lambda: replace(SYSTEM, L_R=1e12).evaluate(0, 0),
        lambda: replace(SYSTEM, lam=1e8, Q_w=10**12).evaluate(0, 0),
        lambda: SYSTEM.evaluate(-(10**30), 0),
        lambda: replace(SYSTEM, lam=1e8).optimize(0),
        lambda: replace(SYSTEM, Q_w=10**7).optimize(target=0.9),
        lambda: replace(SYSTEM, Q_w=10**12).optimize(0),
        lambda: replace(SYSTEM, N=10**9).simulate(0, 0, 10**12),
        lambda: replace(SYSTEM, Q_w=10**12).simulate(0, 0),
        lambda: SYSTEM.simulate(-(10**30), 0),
    ],
)
def test_too_much_work_is_refused_before_it_is_allocated(work):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"^too large to"):
            work()
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_any_whole_Q_w():
    """With Q_w = 7 the warehouse's stock moves in single units, and r_w may be any of them."""
    system = replace(SYSTEM, Q_w=7)
    rates = [system.evaluate(r_w, 15).fill_rate for r_w in range(10, 20)]
    assert rates == sorted(set(rates))
    with pytest.raises(InputError, match=r"multiple of 2, the greatest common .* 2 or 4, not 3"):
        replace(SYSTEM, Q_R=4, Q_w=6).evaluate(3, 0)


def test_lead_times_of_zero():
    """Then positions 1 to 4 are on the shelf at once, and the warehouse needs no stock."""
    system = RealSystem(3, 2, 0, 0, 4, 4)
    assert astuple(system.evaluate(-4, 0)) == (1, 0, 0, 2.5, 0, 0, 0)
    best = system.optimize(target=0.75)
    assert (best.r_w, best.r_R, best.fill_rate) == (-4, -1, 0.75)
