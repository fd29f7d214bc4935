"""The simulator against the exact evaluator, and the honesty of its intervals."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from fillrate._messages import InputError
from fillrate.numeric._inputs._problems import problem
from fillrate.numeric._real import RealSystem
from fillrate.numeric._real._simulation import _intervals, _replications

SYSTEM = RealSystem(**problem(1))
# Half-widths within which an estimate lies except with probability 1e-8.
SURE = stats.t.isf(0.5e-8, _intervals.REPLICATIONS - 1) / _intervals.STUDENT


def errors(run, exact):
    """Each measure's error, in half-widths."""
    return np.abs(np.subtract(astuple(run)[:7], astuple(exact))) / (
        np.array(astuple(run.half_width)) + 1e-9
    )


def test_students_quantile():
    expected = stats.t.ppf(0.975, _intervals.REPLICATIONS - 1)
    assert pytest.approx(expected, rel=1e-9, abs=0) == _intervals.STUDENT


@given(
    st.integers(1, 6),
    st.floats(0.05, 6),
    st.floats(0.05, 6),
    st.integers(1, 8),
    st.integers(1, 5),
    st.integers(-8, 8),
    st.integers(-6, 20),
)
@example(1, 2.0, 3.0, 4, 3, -5, 12)
@example(5, 1.0, 2.0, 1, 4, -2, 3)
@example(3, 0.5, 0.5, 8, 2, -1, -2)
def test_agrees_with_exact_values(N, L_R, L_w, Q, batches, R, r_R):
    system = RealSystem(N, 1.5, L_R, L_w, Q, Q * batches)
    run = system.simulate(R * Q, r_R, demands=300_000)
    assert errors(run, system.evaluate(R * Q, r_R)).max() < SURE


@pytest.mark.parametrize(
    ("system", "r_w", "r_R", "demands"),
    [(SYSTEM, 0, 20, 10_000), (RealSystem(2, 10, 1, 1, 100, 200), -200, 60, 41_000)],
)
def test_intervals_cover_and_are_not_padded(system, r_w, r_R, demands):
    exact, runs = system.evaluate(r_w, r_R), 300
    misses = np.array([errors(system.simulate(r_w, r_R, demands, k), exact) for k in range(runs)])
    covered = (misses <= 1).sum(axis=0)
    assert covered.min() >= stats.binom.ppf(1e-5, runs, 0.95)
    assert covered[0] <= stats.binom.isf(1e-5, runs, 0.95)


def test_unseen_stock_outs_leave_room():
    run, exact = SYSTEM.simulate(40, 30, 20_000), SYSTEM.evaluate(40, 30)
    assert run.fill_rate == 1 > exact.fill_rate
    assert min(astuple(run.half_width)) > 0
    assert errors(run, exact).max() <= 1


@pytest.mark.parametrize("number", range(1, 11))
def test_table_1_takes_a_short_run(number):
    system = RealSystem(**problem(number))
    r_R = int(system.lam * (system.L_R + system.L_w) + system.Q_w / 4)
    run = system.simulate(-system.Q_w, r_R, 10**5)
    assert errors(run, system.evaluate(-system.Q_w, r_R)).max() < SURE


def test_a_seed_repeats_in_any_thread():
    def run(seed):
        return SYSTEM.simulate(0, 20, 10**5, seed)

    with ThreadPoolExecutor(3) as pool:
        threaded = list(pool.map(run, [0, 1, 0, 1]))
    assert threaded == [run(0), run(1)] * 2
    assert threaded[0].fill_rate != threaded[1].fill_rate


def test_chunks_join_without_a_seam(monkeypatch):
    monkeypatch.setattr(_replications, "CHUNK", 7)
    assert errors(SYSTEM.simulate(-10, 22, 50_000), SYSTEM.evaluate(-10, 22)).max() < SURE


def test_progress_counts_every_demand():
    calls = []
    run = SYSTEM.simulate(0, 20, 100_003, progress=lambda *counts: calls.append(counts))
    assert calls == sorted(set(calls))
    assert calls[-1] == (100_003 + run.warm_up,) * 2


def test_a_long_run_can_be_interrupted():
    def interrupt(done, total):
        if done > 10**5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        SYSTEM.simulate(0, 20, 10**12, progress=interrupt)


def test_memory_does_not_grow_with_the_run():
    SYSTEM.simulate(0, 20, 10**4)
    tracemalloc.start()
    try:
        SYSTEM.simulate(0, 20, 10**7)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 24 * 8 * _replications.CHUNK  # six arrays, two pools of eight, and small change


def test_a_short_run_is_told_how_long_to_be():
    with pytest.raises(InputError, match="demands must be at least 4480 "):
        SYSTEM.simulate(0, 20, 4479)
    assert SYSTEM.simulate(0, 20, 4480).demands == 4480


def test_far_reorder_points():
    assert SYSTEM.simulate(10**30, 10**30, 10**4).fill_rate == 1
    assert SYSTEM.simulate(0, -(10**30), 10**4).backorders == pytest.approx(1e30, rel=1e-9, abs=0)


def test_the_clocks_rounding_is_in_the_interval():
    """Every order waits exactly L_w, which is far below a tick when customers are this rare."""
    run = RealSystem(1, 1e-12, 1, 2, 1, 1).simulate(-1, 0)
    assert abs(run.delay - 2) <= run.half_width.delay
