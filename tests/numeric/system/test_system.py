"""What `System` accepts, what it returns, and what it refuses."""

import math
import pickle
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from fillrate.numeric import InputError, System
from fillrate.numeric._runtime._blocks import BLOCK
from fillrate.numeric._runtime._broadcast import GRAIN

SYSTEM = System.problem(2)


def one_by_one(S_w, S_R, system=SYSTEM):
    return np.vectorize(system.fill_rate, otypes=[float])(
        np.asarray(S_w, float), np.asarray(S_R, float)
    )


GRID = np.linspace(-220, 40, 600).reshape(20, 30)
UNALIGNED = np.frombuffer(b"\0" + GRID.tobytes(), offset=1)


@pytest.mark.parametrize(
    "S_w",
    [
        [-90, -80.5],
        (-90,),
        range(-100, 0),
        np.arange(-100, 0, dtype=np.int16),
        GRID.astype(np.float32),
        GRID.astype(">f8"),
        GRID.T,
        GRID[::-2, 1::3],
        UNALIGNED,
        np.broadcast_to(-90.0, (70, 2)),
        pd.Series([-90, -80], index=[7, 3]),
        pd.Series([-90, -80], dtype="Int64"),
        pd.DataFrame({"a": [-90.0, -80], "b": [-70, 0]}),
        [Decimal("-90.5")],
        [],
        np.empty((0, 3)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_any_kind_of_array_gives_exactly_what_scalars_give(S_w):
    np.testing.assert_array_equal(SYSTEM.fill_rate(S_w, 30), one_by_one(S_w, 30), strict=True)


@pytest.mark.parametrize("size", [BLOCK - 1, BLOCK, BLOCK + 1, GRAIN + 1, 2 * GRAIN + BLOCK + 3])
def test_sizes_around_a_block_and_a_threads_turn(size):
    rng = np.random.default_rng(size)
    S_w, S_R, Q_R = (
        rng.uniform(-220, 40, 2 * size)[::2],
        rng.uniform(-50, 110, size),
        rng.uniform(1, 30, size),
    )
    found = System.problem(2, Q_R=Q_R).fill_rate(S_w, S_R)
    for k in {
        *range(min(size, 70)),
        *range(max(size - 70, 0), size),
        *(k for k in (GRAIN - 1, GRAIN) if k < size),
    }:
        assert found[k] == System.problem(2, Q_R=Q_R[k]).fill_rate(S_w[k], S_R[k])


def test_parameters_and_stocks_broadcast_together():
    system = System.problem(2, N=[[[1]], [[3]]], lam=[[10], [100], [300]])
    found = system.fill_rate(np.linspace(-200, 0, 50), 30)
    assert found.shape == (2, 3, 50)
    assert found[1, 0, 7] == System.problem(2, N=3, lam=10).fill_rate(
        np.linspace(-200, 0, 50)[7], 30
    )
    assert system.critical_budget.shape == (2, 3, 1)
    assert system.hessian(0, [1, 2]).shape == (2, 3, 2, 2, 2)
    assert system.gradient(0, 0)["Q_w"].shape == (2, 3, 1)


def test_scalars_give_scalars():
    policy = SYSTEM.optimize(np.int64(0))
    values = [
        SYSTEM.delay(np.float32(1)),
        SYSTEM.h(np.array(1)),
        *SYSTEM.band(0),
        SYSTEM.policy_line(0),
    ]
    values += [
        SYSTEM.critical_budget,
        *SYSTEM.gradient(0, 0).values(),
        policy.S_w,
        policy.r_w,
        policy.budget,
    ]
    assert {type(value) for value in values} == {float}
    assert type(policy.status) is str


def test_missing_values_give_nan():
    for S_w in (pd.Series([0, None], dtype="Float64"), np.ma.masked_array([0, 1], [False, True])):
        assert np.isnan(SYSTEM.delay(S_w)).tolist() == [False, True]


def test_a_large_grid_needs_little_more_memory_than_its_result():
    S_w, S_R = np.linspace(-200, 0, 2000)[:, None], np.linspace(0, 50, 2000)
    SYSTEM.fill_rate(S_w[:99], S_R)
    tracemalloc.start()
    result = SYSTEM.fill_rate(S_w, S_R)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    from fillrate.numeric._workers._cores import CORES

    assert peak < result.nbytes + CORES * 6 * GRAIN * 8  # a few pieces for each thread


def test_it_pickles_compares_and_does_not_follow_a_changed_array():
    rates = np.array([10.0, 100.0])
    system = System.problem(1, lam=rates, model="untruncated")
    rates[0] = -1
    copy = pickle.loads(pickle.dumps(system))
    assert copy == system != System.problem(1, lam=[10, 100])
    assert hash(copy) == hash(system)
    assert copy.lam.tolist() == [10, 100]


def test_the_continuous_model_accepts_any_warehouse_batch():
    assert System.problem(1, Q_w=17.5).optimize(0).status == "interior"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: System.problem(1, N=0), "N must be a whole number of retailers, from 1"),
        (lambda: System.problem(1, N=2.5), "N must be a whole number.*not 2.5"),
        (lambda: System.problem(1, lam=-1), "lam must be a positive number"),
        (lambda: System.problem(1, L_w=math.nan), "L_w must be a positive number.*not nan"),
        (lambda: System.problem(1, Q_R=[5, math.inf]), r"Q_R must.*not inf \(at position 1\)"),
        (lambda: System.problem(1, Q_w="20"), "Q_w must be a real number"),
        (lambda: System.problem(1, N=True), "N must be a real number"),
        (lambda: System.problem(1, model="exact"), "unknown model.*printed, untruncated"),
        (lambda: System.problem(11), "problem must be a row of Table 1, from 1 to 10"),
        (lambda: System.problem(1, N=[1, 2], lam=[1, 2, 3]), r"N \(2,\), lam \(3,\)"),
        (lambda: SYSTEM.fill_rate([1, 2], [1, 2, 3]), r"S_w \(2,\), S_R \(3,\)"),
        (lambda: SYSTEM.delay(None), "S_w must be a real number"),
        (lambda: SYSTEM.delay(1j), "S_w must be a real number"),
        (lambda: SYSTEM.delay(10**400), "S_w must be a real number"),
        (lambda: SYSTEM.optimize(target=95), "target must be a fill rate strictly between 0 and 1"),
        (lambda: SYSTEM.optimize(target=1.0), "target must be"),
        (lambda: SYSTEM.optimize(math.nan), "budget must be a finite number"),
        (lambda: SYSTEM.optimize(), "either a budget or a target"),
        (lambda: SYSTEM.optimize(0, target=0.9), "either a budget or a target"),
    ],
)
def test_bad_input_gets_one_line_that_names_the_argument(call, words):
    with pytest.raises(InputError, match=words) as refusal:
        call()
    assert isinstance(refusal.value, ValueError)
    assert "\n" not in str(refusal.value)
