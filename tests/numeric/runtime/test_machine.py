"""The kernels as machine code: SIMD, threads, forks and arrays of other libraries."""

import os
import platform
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest
from commands import python

from fillrate.numeric import System
from fillrate.numeric._generated import fill_rate, gradient
from fillrate.numeric._runtime._compile import OPTIONS
from fillrate.numeric._runtime._lanes import WIDTH

ROOT = Path(__file__).parents[3]
SYSTEM = System.problem(2)
S_W, S_R = np.random.default_rng(0).uniform([[-220], [-50]], [[40], [110]], (2, 300_000))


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
