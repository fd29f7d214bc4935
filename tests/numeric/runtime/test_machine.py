"""The kernels as machine code: SIMD, threads, forks, caches and clusters."""

import os
import platform
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest

from fillrate.numeric import System, audit, solve
from fillrate.numeric._generated import fill_rate, gradient
from fillrate.numeric._runtime._compile import OPTIONS
from fillrate.numeric._runtime._lanes import WIDTH

ROOT = Path(__file__).parents[3]
SYSTEM = System.problem(2)
S_W, S_R = np.random.default_rng(0).uniform([[-220], [-50]], [[40], [110]], (2, 300_000))


def python(script, **options):
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=300, **options
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.split()


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
@pytest.mark.parametrize("kernel", [fill_rate, gradient], ids=["fill_rate", "gradient"])
def test_the_loops_are_vectorised_and_call_no_library(kernel):
    SYSTEM.fill_rate(S_W, S_R)
    fresh = numba.njit(**OPTIONS)(kernel.array.py_func)  # cached code cannot be inspected
    fresh.compile(fill_rate.array.signatures[0])
    loops = fresh.inspect_asm(fresh.signatures[0]).split(".Lfunc_end")[0]
    packed, scalar = (
        len(re.findall(rf"(?:mul|add|sub|div|sqrt)\d*{kind}\s", loops)) for kind in ("pd", "sd")
    )
    assert packed > 200
    assert scalar == 0
    assert not re.search(r"\b(exp|erfc|pow)\b", loops)


def test_four_lanes_and_eight_give_the_same_bits(tmp_path):
    """Once Numba has its target, the features choose only the width, so any processor runs both."""
    script = f"""
import numba, numpy as np
numba.njit(lambda: 0)()
numba.config.CPU_FEATURES = {"+avx512f" if WIDTH == 4 else ""!r}
from fillrate.numeric import System
from fillrate.numeric._runtime import _lanes
S_w, S_R, Q_R = np.load("points.npy")
systems = System.problem(2), System.problem(2, Q_R=Q_R, Q_w=Q_R)
np.save("results.npy", [system.fill_rate(S_w, S_R) for system in systems])
print(_lanes.WIDTH)
"""
    Q_R = np.resize(np.arange(1.0, 40), len(S_W))
    np.save(tmp_path / "points.npy", [S_W, S_R, Q_R])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert {WIDTH, *map(int, python(script, cwd=tmp_path, env=environment))} == {4, 8}
    systems = SYSTEM, System.problem(2, Q_R=Q_R, Q_w=Q_R)
    here = [system.fill_rate(S_W, S_R) for system in systems]
    np.testing.assert_array_equal(np.load(tmp_path / "results.npy"), here)


def test_many_threads_at_once():
    expected = SYSTEM.fill_rate(S_W, S_R), SYSTEM.optimize(S_R[:3000]).S_w
    with ThreadPoolExecutor(8) as pool:
        results = pool.map(
            lambda _: (SYSTEM.fill_rate(S_W, S_R), SYSTEM.optimize(S_R[:3000]).S_w), range(24)
        )
        assert all(all(map(np.array_equal, result, expected)) for result in results)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
def test_after_a_fork():
    script = """
import multiprocessing, numpy as np
from fillrate.numeric import System
def total(_):
    return System.problem(2).fill_rate(np.linspace(-200, 0, 300_000), 30).sum()
before = total(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(total, range(4)) == [before] * 4, total(0) == before)
"""
    assert python(script) == ["True", "True"]


def test_importing_and_using_the_kernels_loads_no_sympy():
    script = (
        "import sys; from fillrate.numeric import System; System.problem(1).optimize(0); "
        "print('sympy' in sys.modules)"
    )
    assert python(script) == ["False"]


def test_a_second_run_compiles_nothing_even_from_a_read_only_install(tmp_path):
    for folder in ("symbolic", "numeric"):
        copy = shutil.copytree(
            ROOT / folder,
            tmp_path / "fillrate" / folder,
            ignore=shutil.ignore_patterns("__pycache__"),
        )
        for package in copy.rglob(
            "__init__.py"
        ):  # root can write anywhere, so put a file in the way
            (package.parent / "__pycache__").touch()
    script = """
from numba.core import event
from fillrate.numeric import System, _system
with event.install_recorder("numba:compile") as compiled:
    System.problem(1).delay([0, 1])
print(bool(compiled.buffer), _system.__file__)
"""
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}

    def run(cache):
        compiled, where = python(
            script, cwd=tmp_path, env=environment | {"XDG_CACHE_HOME": str(cache)}
        )
        assert Path(where).is_relative_to(tmp_path)
        return compiled

    assert [run(tmp_path / "cache"), run(tmp_path / "cache")] == ["True", "False"]
    (tmp_path / "file").touch()
    assert run(tmp_path / "file") == "True"  # with nowhere to write, it still works


def test_a_users_kernel_is_cached_and_leaves_the_others_cached():
    script = f"""
from numba.core import event
from fillrate.numeric import System, kernel
with event.install_recorder("numba:compile") as compiled:
    System.problem(1).delay(0), kernel("S_w + {os.getpid()}")(S_w=1)
print(bool(compiled.buffer))
"""
    assert [python(script), python(script)][1] == ["False"]


def test_inside_dask_and_xarray():
    import dask.array as da
    import xarray as xr

    S_w, S_R_ = da.from_array(S_W[:1000], 300), da.from_array(S_R[:1000], 300)
    expected = SYSTEM.fill_rate(S_W[:1000], S_R[:1000])
    np.testing.assert_array_equal(da.map_blocks(SYSTEM.fill_rate, S_w, S_R_).compute(), expected)
    grid = xr.apply_ufunc(
        SYSTEM.fill_rate,
        xr.DataArray(S_w, dims="w"),
        xr.DataArray(S_R[:1000], dims="r"),
        dask="parallelized",
    )
    np.testing.assert_array_equal(np.diagonal(grid.compute()), expected)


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
        mapped = da.from_array(S_W[:1000], 300).map_blocks(SYSTEM.delay).compute()
        example = ROOT / "examples" / "items.csv"
        by_command = fillrate("solve", example, "--json", "--scheduler", cluster.scheduler_address)
    assert remote.overall == audit("T_w", samples=60).overall
    np.testing.assert_array_equal(solved["best_r_R"], solve(items, target=0.9)["best_r_R"])
    np.testing.assert_array_equal(mapped, SYSTEM.delay(S_W[:1000]))
    assert by_command.json == fillrate("solve", example, "--json").json
