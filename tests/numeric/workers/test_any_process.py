"""The library gives the same answers on threads, in pools, after a fork and on a cluster."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest
from commands import python

from fillrate import InputError, RealSystem, System, allocate, audit, solve
from fillrate.numeric._workers import run_all

ROOT = Path(__file__).parents[3]
SYSTEM, S_W = System.problem(2), np.linspace(-220, 40, 1000)
forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")


def test_an_audit_on_threads_equals_the_serial_one():
    script = """
import sys
from concurrent.futures import ThreadPoolExecutor
from fillrate import audit
from fillrate.numeric._reference import truth
sys.setswitchinterval(1e-5)
found = []
for executor in (ThreadPoolExecutor(4), ThreadPoolExecutor(4), None):
    truth.cache_clear()
    found.append(repr(vars(audit("T_w", samples=100, executor=executor))))
print(len(set(found)))
"""
    assert python(script) == ["1"]


@pytest.mark.slow
@forks
def test_an_audit_in_a_pools_worker_and_in_a_forked_child():
    script = """
import multiprocessing, os
from fillrate import audit
def worst(_):
    return audit("T_w", samples=200).overall.worst_scaled
here = worst(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map(worst, [0]) == [here], flush=True)
if child := os.fork():
    print(os.waitpid(child, 0)[1])
else:
    raise SystemExit(worst(0) != here)
"""
    assert python(script) == ["True", "0"]


@forks
def test_a_child_does_not_wait_for_a_lock_that_a_parents_thread_held():
    script = """
import os, threading
from fillrate import check
from fillrate.symbolic._arithmetic import precision
held = threading.Event()
def hold():
    with precision(99):
        held.set()
        threading.Event().wait()
threading.Thread(target=hold, daemon=True).start()
held.wait()
if child := os.fork():
    os.waitpid(child, 0)
else:
    print(check("S_w > 0", over={"S_w": 1}).verdict)
"""
    assert python(script) == ["certified"]


def test_a_first_compile_beside_check_leaves_arbs_precision_as_found(tmp_path):
    script = """
import flint, threading
from concurrent.futures import ThreadPoolExecutor
from fillrate import System, check
flint.ctx.prec = 77
with ThreadPoolExecutor() as pool:
    compiling = pool.submit(System.problem(1).delay, 0)
    while not compiling.done():
        assert check("exp(S_w) > 0", over={"S_w": (0, 1)}).verdict == "certified"
        assert flint.ctx.prec == 77
        threading.Event().wait(0.05)
print(flint.ctx.prec, compiling.result() > 0)
"""
    assert python(script, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}) == ["77", "True"]


def test_mpmath_numbers_are_read_with_gmpy2_too():
    script = """
import mpmath
from fillrate import check, reference
half = mpmath.mpf(0.5)
print(mpmath.libmp.BACKEND, check("S_w < 1", over={"S_w": (half, 3 * half)}).verdict)
print(reference("1 - Phi(-S_w)", S_w=60 * half) > 0)
"""
    environment = {k: v for k, v in os.environ.items() if k != "MPMATH_NOGMPY"}
    assert python(script, env=environment) == ["gmpy", "refuted", "True"]


def test_a_containers_limit_on_cores_is_heeded():
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_NUM_THREADS"}
    script = "from fillrate.numeric._workers import _cores as c; print(c.worth_processes(100))"
    assert python(script, env=environment | {"LOKY_MAX_CPU_COUNT": "1"}) == ["False"]


def test_the_works_own_error_is_not_taken_for_the_machines():
    with ThreadPoolExecutor(2) as pool, pytest.raises(InputError, match="from 1 to 10"):
        run_all(System.problem, [1, 11], pool, None, seconds=0)


@pytest.mark.slow
def test_audits_and_tables_run_on_a_dask_cluster(fillrate):
    import dask.array as da
    from distributed import Client, LocalCluster

    items = System.problem(1, lam=np.arange(50, 90))
    options = {
        "n_workers": 1,
        "threads_per_worker": 2,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        remote = audit("T_w", samples=60, executor=client.get_executor())
        solved = solve(items, target=0.9, executor=client.get_executor())
        parts = [RealSystem(2, lam, 1, 1, 2, 6) for lam in (1, 2, 3)]
        plan = allocate(parts, target=0.9, executor=client.get_executor())
        inside = client.submit(audit, "T_w", samples=200).result()
        mapped = da.from_array(S_W[:1000], 300).map_blocks(SYSTEM.delay).compute()
        example = ROOT / "examples" / "items.csv"
        by_command = fillrate("solve", example, "--json", "--scheduler", cluster.scheduler_address)
    assert inside.passed
    assert plan == allocate(parts, target=0.9)
    assert remote.overall == audit("T_w", samples=60).overall
    np.testing.assert_array_equal(solved["best_r_R"], solve(items, target=0.9)["best_r_R"])
    np.testing.assert_array_equal(mapped, SYSTEM.delay(S_W[:1000]))
    assert by_command.json == fillrate("solve", example, "--json").json


@pytest.mark.slow
def test_the_caller_and_its_workers_give_the_serial_results_and_errors():
    """The tasks sleep for ten seconds in all, so that a worker has started long before the end."""
    script = """
import os, time
from fillrate import InputError, System
from fillrate.numeric._workers import run_all
def slowly(k):
    time.sleep(0.1)
    return os.getpid(), System.problem(k % 10 + 1 if k < 100 else k).Q_w
told = []
found = run_all(slowly, range(100), None, lambda *counts: told.append(counts), seconds=5)
print([Q for _, Q in found] == [System.problem(k % 10 + 1).Q_w for k in range(100)])
print(told == [(k + 1, 100) for k in range(100)], found[0][0] == os.getpid() != found[-1][0])
try:
    run_all(slowly, [*range(99), 100], None, None, seconds=5)
except InputError as why:
    print("10" in str(why))
"""
    assert python(script, env=os.environ | {"NUMBA_NUM_THREADS": "2"}) == ["True"] * 4


# A script in which `workers()` gives the processes that ran a job's tasks, besides its own.
WITH_WORKERS = """
import multiprocessing, os, time
from fillrate import MachineError
from fillrate.numeric._workers import run_all
def workers(_=None):
    def slowly(_):
        time.sleep(0.05)
        return os.getpid()
    while not (found := set(run_all(slowly, range(10), None, None, seconds=5)) - {os.getpid()}):
        pass
    return found
"""
TWO_CORES = os.environ | {"NUMBA_NUM_THREADS": "2"}


def test_threads_share_one_pool_and_a_dead_worker_is_replaced():
    script = """
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(3) as threads:
    found = set().union(*threads.map(workers, range(3)))
print(len(found), len(multiprocessing.active_children()))
os.kill(min(found), 9)
try:
    workers()
except MachineError:  # the job began before the pool had seen the death
    pass
print(workers().isdisjoint(found))
"""
    assert python(WITH_WORKERS + script, env=TWO_CORES) == ["1", "1", "True"]


def test_a_file_in_the_current_folder_does_not_stand_in_for_a_standard_module(tmp_path):
    (tmp_path / "folder").mkdir()
    for name in ("queue", "signal", "threading"):
        (tmp_path / "folder" / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    (tmp_path / "script.py").write_text(WITH_WORKERS + "print(len(workers()))")
    run = subprocess.run(
        [sys.executable, tmp_path / "script.py"],
        cwd=tmp_path / "folder",
        env=TWO_CORES,
        capture_output=True,
        text=True,
        timeout=100,
    )
    assert (run.stdout, run.stderr) == ("1\n", "")


def test_a_worker_with_another_version_is_refused():
    """As after an upgrade on disk, when a new worker imports other code than its parent has."""
    script = """
try:
    workers()
except MachineError as why:
    print(why)
"""
    older = "import fillrate; fillrate._version.__version__ = '0.0.1'"
    said = " ".join(python(older + WITH_WORKERS + script, env=TWO_CORES))
    assert f"a worker has fillrate {version('fillrate')} and this program has 0.0.1" in said
