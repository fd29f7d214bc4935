"""The kernels and the optimiser against their peers, as ratios in one run. Exits 1 below a floor.

Each time is the best of several, by the wall clock. The peers get the printed formula, with its
shared parts computed once, and their results are checked against ours before they are timed.
"""

import os
import platform
import subprocess
import sys
import timeit
import tracemalloc
from functools import partial

import measuring
import numpy as np
import sympy
from scipy.optimize import minimize_scalar

from fillrate.numeric import System
from fillrate.symbolic import F_R, L_R, Q_R, S_R, L_w, N, Q_w, S_w, lam

INPUTS = (S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w)
PRINTED = F_R.rewrite(sympy.erfc)
POINTS, SYSTEMS = 10**6, 10**4
BOTH_AVX2 = ", both sides for AVX2"
rng = np.random.default_rng(0)


def race(ours, peer, rounds, items, number=1):
    """Seconds an item for each. They take turns, so a busy spell on the machine slows both."""
    ours(), peer()
    times = [
        [min(timeit.repeat(f, number=number, repeat=n)) for f, n in ((ours, 5), (peer, 2))]
        for _ in range(rounds)
    ]
    return np.min(times, axis=0) / (items * number)


def stocks(count=POINTS):
    """On problem 2 these cover all three branches of both stages, in random order."""
    return rng.uniform(-220, 40, count), rng.uniform(-50, 110, count)


def row(work, peer, ours, theirs, floor=None):
    """Print one comparison, with times in nanoseconds, and note a missed floor."""
    ratio = theirs / ours
    limit = "" if floor is None else f"{floor:g}×"
    print(
        f"| {work} | {peer} | {ours * 1e9:.4g} | {theirs * 1e9:.4g} | {ratio:.1f}× | {limit} |",
        flush=True,
    )
    measuring.floor(floor is None or ratio >= floor, f"{work}: {ratio:.1f}× {peer}, of {limit}")


def against_lambdify(work, system, points, floor=None):
    peer = partial(sympy.lambdify(INPUTS, PRINTED, cse=True), *points, *system.parameters.values())
    ours = partial(system.fill_rate, *points)
    np.testing.assert_allclose(peer(), ours(), rtol=0, atol=1e-9)
    count = len(points[0])
    row(work, "`lambdify`", *race(ours, peer, 8 if count <= POINTS else 2, count), floor)


def against_jax(system, points, note="", floors=(6, 5)):
    import jax

    jax.config.update("jax_enable_x64", True)
    formula = sympy.lambdify(INPUTS, PRINTED, [{"erfc": jax.scipy.special.erfc}, "jax"], cse=True)
    arguments = [jax.numpy.asarray(x) for x in (*points, *system.parameters.values())]
    slopes = jax.vmap(jax.value_and_grad(formula, range(8)), (0, 0, *[None] * 6))
    value, both = (
        lambda f=f: jax.block_until_ready(f(*arguments)) for f in map(jax.jit, (formula, slopes))
    )

    ours_both = partial(system.value_and_gradient, *points)
    np.testing.assert_allclose(value(), ours_both()[0], rtol=0, atol=1e-9)
    np.testing.assert_allclose(both()[1], list(ours_both()[1].values()), rtol=0, atol=1e-9)
    alone = race(partial(system.fill_rate, *points), value, 40, POINTS)
    with_partials = race(ours_both, both, 10, POINTS)
    row(f"F_R, a million points{note}", "`jax.jit`", *alone, floors[0])
    row(f"F_R and its eight partials{note}", "`jax.jit`", *with_partials, floors[1])


def varied(count):
    """Different systems, over the ranges of Table 1 and of the paper's other trials."""
    batch = rng.integers(5, 41, count)
    lead, lead_w = rng.uniform(0.1, 0.8, count), rng.uniform(0.1, 2, count)
    demand = rng.uniform(10, 300, count)
    return System(
        rng.integers(1, 6, count), demand, lead, lead_w, batch, batch * rng.integers(4, 11, count)
    )


def scipy_optima(scalar, table):
    def best(budget, N, lam, L_R, L_w, Q_R, Q_w):
        mu_w = N * lam * L_w
        return -minimize_scalar(
            lambda x: -scalar(x, (budget - x) / N, N, lam, L_R, L_w, Q_R, Q_w),
            bounds=(-mu_w - Q_w, 3 * mu_w**0.5),
            method="bounded",
        ).fun

    return [best(*one) for one in table]


def against_scipy(scalar):
    systems = varied(SYSTEMS)
    budgets = systems.optimize(target=rng.uniform(0.6, 0.99, SYSTEMS)).budget
    table = np.column_stack([budgets, *systems.parameters.values()]).tolist()
    ours, peer = partial(systems.optimize, budgets), partial(scipy_optima, scalar, table)
    assert (ours().fill_rate >= np.array(peer()) - 1e-9).all()
    times = race(ours, peer, 2, SYSTEMS)
    row("optimum of 10,000 systems", "`minimize_scalar`", *times, 30)


def in_subprocess(label, **environment):
    subprocess.run([sys.executable, __file__, label], env=os.environ | environment, check=True)


def main():
    system, points = System.problem(2), stocks()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print(
        "| Work | Peer | Ours, ns each | Peer, ns each | Ratio | Floor |\n|---|---|--:|--:|--:|--:|"
    )
    scalar = sympy.lambdify(INPUTS, PRINTED, "math", cse=True)
    one = (
        partial(system.fill_rate, -80.0, 30.0),
        partial(scalar, -80.0, 30.0, *system.parameters.values()),
    )
    against_lambdify("F_R, a million points", system, points, 20)
    against_jax(system, points)
    against_scipy(scalar)
    row("one scalar call", '`lambdify(…, "math")`', *race(*one, 9, 1, 10**4), 0.5)
    against_lambdify("parameters that differ at each point", varied(POINTS), points)
    against_lambdify("narrow windows, Q_R = 1", System.problem(2, Q_R=1), points)
    against_lambdify("ten million points", system, stocks(10**7))
    in_subprocess("one thread", NUMBA_NUM_THREADS="1")
    if platform.machine() in ("x86_64", "AMD64"):
        avx2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
        in_subprocess("compiled for AVX2, no AVX-512", **avx2)
        in_subprocess(BOTH_AVX2, **avx2, XLA_FLAGS="--xla_cpu_max_isa=AVX2")
        in_subprocess("compiled for SSE2 alone", NUMBA_CPU_NAME="generic")
    large = stocks(10**7)
    tracemalloc.start()
    result = system.fill_rate(*large)
    peak = tracemalloc.get_traced_memory()[1]
    print(
        f"\nPeak memory allocated for ten million points: {peak / result.nbytes:.3f} × the result."
    )
    measuring.finish()


if __name__ == "__main__":
    if not sys.argv[1:]:
        main()
    elif sys.argv[1] == BOTH_AVX2:
        against_jax(System.problem(2), stocks(), BOTH_AVX2, (None, None))
    else:
        against_lambdify(sys.argv[1], System.problem(2), stocks())
