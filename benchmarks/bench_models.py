"""A user's model against `jax.jit`, its optima against SciPy, and how its costs grow.

JAX gets the model's lines both as they are typed and through SymPy's `cse`, and the faster counts.
"""

import math
import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import measuring
import numpy as np
import sympy
from bench_kernels import POINTS, SYSTEMS, race, row, scipy_optima, stocks

from fillrate import Model, System, check, derive, kernel, reference, symbolic
from fillrate.numeric._comparison import drawn_systems

REPAIRED = Path(__file__).parents[1] / "tests" / "released" / "models" / "repaired.txt"
INPUTS = ("S_w", "S_R", "N", "lam", "L_R", "L_w", "Q_R", "Q_w")
FIRST_VALUE = f"""
from fillrate import Model, System
System.problem(2, model=Model.read({str(REPAIRED)!r})).fill_rate([-80.0] * 1000, 30.0)
"""


def lines():
    """The file's formulas, which are in order and are also Python."""
    found = (line.partition(" = ") for line in REPAIRED.read_text("utf-8").splitlines())
    own = [(name, formula) for name, _, formula in found if formula and name.isidentifier()]
    return [("mu_w", "N*lam*L_w"), ("sigma_w", "sqrt(mu_w)"), *own]


def as_typed(jax):
    jnp = jax.numpy

    def phi(x):
        return jnp.exp(-x * x / 2) / np.sqrt(2 * np.pi)

    def Phi(x):
        return jax.scipy.special.erfc(x / np.sqrt(2)) / 2

    return _function(phi, Phi, {"sqrt": jnp.sqrt, "max": jnp.maximum, "min": jnp.minimum})


def _function(phi, Phi, names):
    names["alpha"] = lambda x: phi(x) - x * Phi(x)
    names["beta"] = lambda x: ((1 + x * x) * Phi(x) - x * phi(x)) / 2
    body = "".join(f"    {name} = {formula}\n" for name, formula in lines())
    exec(f"def fill_rate({', '.join(INPUTS)}):\n{body}    return F_R", names)
    return names["fill_rate"]


def through_cse(jax):
    names = {name: sympy.Symbol(name, real=True) for name in INPUTS}
    inputs = list(names.values())
    names |= {"max": sympy.Function("maximum"), "min": sympy.Function("minimum")}
    for loss in (symbolic.alpha, symbolic.beta):
        names[loss.__name__] = lambda x, loss=loss: loss(x).rewrite(sympy.erfc, deep=False)
    for name, formula in lines():
        names[name] = sympy.parse_expr(formula, names)
    own = {"maximum": jax.numpy.maximum, "minimum": jax.numpy.minimum}
    own["erfc"] = jax.scipy.special.erfc
    return sympy.lambdify(inputs, names["F_R"], [own, "jax"], cse=True)


def against_jax():
    import jax

    jax.config.update("jax_enable_x64", True)
    system, points = System.problem(2, model=Model.read(REPAIRED)), stocks()
    arguments = [jax.numpy.asarray(x) for x in (*points, *system.parameters.values())]
    ours, both = partial(system.fill_rate, *points), partial(system.value_and_gradient, *points)
    values, gradients = {}, {}
    for way, formula in (("as typed", as_typed(jax)), ("through `cse`", through_cse(jax))):
        slopes = jax.vmap(jax.value_and_grad(formula, range(8)), (0, 0, *[None] * 6))
        value, with_slopes = (
            lambda f=f: jax.block_until_ready(f(*arguments))
            for f in map(jax.jit, (formula, slopes))
        )
        # Far to the right the typed formulas divide noise by noise, so the medians are compared.
        assert np.median(np.abs(value() - ours())) < 1e-9
        assert np.median(np.abs(np.array(with_slopes()[1]) - list(both()[1].values()))) < 1e-9
        values[way], gradients[way] = (
            race(ours, value, 8, POINTS),
            race(both, with_slopes, 3, POINTS),
        )
    for work, times, floor in (("F_R", values, 2), ("F_R and its eight partials", gradients, 5)):
        way = min(times, key=lambda way: times[way][1])
        row(f"`repaired.txt`: {work}", f"`jax.jit`, {way}", *times[way], floor)


def in_math():
    """The lines as a plain Python function, which is what a SciPy loop would be given."""

    def phi(x):
        return math.exp(-x * x / 2) / math.sqrt(2 * math.pi)

    def Phi(x):
        return math.erfc(x / math.sqrt(2)) / 2

    return _function(phi, Phi, {"sqrt": math.sqrt})


def optima():
    columns = drawn_systems(SYSTEMS, seed=0)
    systems = System(*np.array([[*one.values()] for one in columns]).T, model="repaired")
    targets = np.random.default_rng(0).uniform(0.6, 0.99, SYSTEMS)
    budgets, scalar = systems.optimize(target=targets).budget, in_math()
    table = np.column_stack([budgets, *systems.parameters.values()]).tolist()
    ours, peer = partial(systems.optimize, budgets), partial(scipy_optima, scalar, table)
    assert (ours().fill_rate >= np.array(peer()) - 1e-9).all()
    times = race(ours, peer, 2, SYSTEMS)
    row("`repaired`: optimum of 10,000 systems", "`minimize_scalar`", *times, 20)


def first_value():
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        cold, warm = (
            measuring.cost([sys.executable, "-c", FIRST_VALUE], env=environment) for _ in range(2)
        )
    print(
        f"\nA new model's first value: {cold.seconds:.1f} s; in a later run: {warm.seconds:.1f} s."
    )
    measuring.floor(cold.seconds < 10, f"a new model's first value: {cold.seconds:.1f} s, of 10")


def chain(count):
    """Each line uses the two before it, so written out it would double with every line or two."""
    step = "x{0} = max(x{1}/2 + sin(x{1})/3, 0.1) + Phi(x{2})/{3}"
    # A new constant in every run, so that no machine code is found in a cache.
    steps = (step.format(k, k - 1, k - 2, 5 + time.time() % 1) for k in range(2, count - 1))
    return "\n".join(["x0 = T_w", "x1 = S_R/10", *steps, f"F_R = Phi(-x{count - 2})"])


def growth():
    system, slope = System.problem(1), "diff(F_R, S_R)"
    point = {"S_w": -20, "S_R": 10, **system.parameters}
    box = {"S_w": (-20, -19.9), "S_R": (10, 10.1)}
    jobs = {
        "`derive`, as text": lambda model: str(derive("F_R", "S_R", model=model)),
        "`derive`, as C": lambda model: derive("F_R", "S_R", model=model).export("c"),
        "`kernel` of a slope": lambda model: kernel(slope, model)(**point),
        "`reference` of a slope": lambda model: reference(slope, model=model, **point),
        "`check` on a box": lambda model: check("F_R < 1", system, over=box, model=model),
    }
    print("\n| Work | 20 lines, s | 200 lines, s | Ratio |\n|---|--:|--:|--:|")
    for work, job in jobs.items():
        seconds = []
        for count in (5, 20, 200):  # the first only warms up
            text, start = chain(count), time.perf_counter()
            job(Model(text))
            seconds.append(time.perf_counter() - start)
        _, few, many = seconds
        print(f"| {work} | {few:.2f} | {many:.2f} | {many / few:.0f}× |", flush=True)
        measuring.floor(many / few < 30, f"{work}: ten times the lines take {many / few:.0f}×")


if __name__ == "__main__":
    print(
        "| Work | Peer | Ours, ns each | Peer, ns each | Ratio | Floor |\n|---|---|--:|--:|--:|--:|"
    )
    against_jax()
    optima()
    first_value()
    growth()
    measuring.finish()
