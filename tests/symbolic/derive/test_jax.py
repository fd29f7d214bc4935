"""The JAX export, against the reference: its values, and what JAX's own transformations give."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest

from fillrate import System, audit, derive
from fillrate.symbolic._derive import export, function_name
from fillrate.symbolic._names import INPUTS

pytestmark = pytest.mark.xdist_group("jax")
POINT = (-20.0, 10.0, *System.problem(1).parameters.values())


@pytest.fixture(scope="module")
def jax():
    import jax

    jax.config.update("jax_enable_x64", True)
    return jax


@cache
def exported(derivation):
    module = {}
    exec(derivation.export("jax"), module)
    return module[function_name(derivation)]


def in_order(function):
    """For `audit`, which calls by keyword. Points go in padded hundreds, to compile only once."""

    def call(**inputs):
        columns = [np.atleast_1d(inputs[name]) for name in INPUTS if name in inputs]
        starts = range(0, columns[0].size, 100)
        found = [function(*(np.resize(x[k : k + 100], 100) for x in columns)) for k in starts]
        return np.concatenate(found)[: columns[0].size].reshape(np.shape(inputs["N"]))

    return call


@pytest.mark.parametrize(
    "derivation", [derive("F_R"), derive("T_w", model="untruncated")], ids=function_name
)
def test_values_meet_the_contract(jax, derivation):
    assert audit(derivation, in_order(jax.jit(exported(derivation))), samples=100).passed


@pytest.fixture(scope="module")
def gradient(jax):
    return jax.jit(jax.vmap(jax.grad(exported(derive("F_R")), argnums=range(8))))


@pytest.mark.slow
@pytest.mark.parametrize("k", range(8), ids=INPUTS)
def test_the_gradient_meets_the_contract(gradient, k):
    found = audit(derive("F_R", INPUTS[k]), in_order(lambda *x: gradient(*x)[k]), samples=100)
    assert found.passed
    assert found.overall.nans == 0


@pytest.mark.slow
def test_the_hessian_is_the_stable_one(jax):
    second = jax.hessian(exported(derive("F_R")), argnums=(0, 1))
    mixed = jax.jit(jax.vmap(lambda *inputs: second(*inputs)[0][1]))
    assert audit(derive("F_R", "S_w", "S_R"), in_order(mixed), samples=100).passed


@pytest.mark.slow
def test_a_derivative_has_one_more_rule_and_then_says_so(jax):
    slope = exported(derive("erf(T_w)", "S_w"))
    point = (POINT[0], *POINT[2:])
    assert audit(
        derive("erf(T_w)", "S_w", 2), in_order(jax.vmap(jax.grad(slope))), samples=100
    ).passed
    with pytest.raises(TypeError, match="no stable rule of this order"):
        jax.grad(jax.grad(slope))(*point)


@pytest.mark.slow
def test_a_shared_parameter_collects_its_gradient(jax):
    S_R = np.array([5.0, 10.0, 15.0])
    fill_rate = exported(derive("F_R"))
    found = jax.grad(lambda lam: fill_rate(-20, S_R, 2, lam, 0.1, 0.1, 5, 20).sum())(100.0)
    assert found == pytest.approx(System.problem(1).gradient(-20, S_R)["lam"].sum(), rel=2e-12)


def test_it_needs_only_jax_and_refuses_single_precision(tmp_path):
    (tmp_path / "exported.py").write_text(export([derive("S_c", "Q_w")], "jax"))
    script = """
import sys, jax, exported
try:
    exported.dS_c_dQ_w(2, 100, 0.1, 0.1, 5, 20)
except TypeError as why:
    print("x64" in str(why))
jax.config.update("jax_enable_x64", True)
print(exported.dS_c_dQ_w(2, 100, 0.1, 0.1, 5, Q_w=[20, 40]), {"fillrate", "sympy"} & {*sys.modules})
"""
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.stdout == "True\n[-0.5 -0.5] set()\n", run.stderr


@pytest.mark.slow
def test_a_missing_slope_spoils_only_what_depends_on_it(jax):
    """(−2)ᴺ has no slope in N."""
    function = exported(derive("S_w**N"))

    def power(S_w, N):
        return function(S_w, N, 1, 1, 1, 1, 1)

    for transform in (lambda f: f, jax.jit):
        along = transform(lambda *tangent: jax.jvp(power, (-2.0, 3.0), tangent)[1])
        assert along(1.0, 0.0) == 12
        assert np.isnan([along(0.0, 1.0), along(1.0, 1e-300)]).all()
        for jacobian in (jax.jacfwd, jax.jacrev):
            slopes = transform(jacobian(power, (0, 1)))(-2.0, 3.0)
            np.testing.assert_array_equal(slopes, [12, np.nan])
        second = transform(jax.hessian(power, (0, 1)))(-2.0, 3.0)
        np.testing.assert_array_equal(second, [[-12, np.nan], [np.nan, np.nan]])
