"""Exported Python and C run without us, and meet the contracts."""

import ctypes
import subprocess
import sys

import numpy as np
import pytest
from exports import c_library

from fillrate.numeric import audit
from fillrate.symbolic import derive
from fillrate.symbolic._derive import export, function_name

DERIVATIONS = [
    derive("F_R"),
    derive("T_w", model="untruncated"),
    derive("F_R", "lam"),
    derive("10*T_w + (1 - F_R)", "S_w", "S_R"),
    derive("h", "Q_w"),
]
each = pytest.mark.parametrize("derivation", DERIVATIONS, ids=function_name)


@each
def test_python_meets_the_contract(derivation):
    module = {}
    exec(derivation.export("python"), module)
    assert audit(derivation, module[function_name(derivation)], samples=100).passed


def test_python_needs_only_numpy_and_broadcasts_even_a_constant(tmp_path):
    (tmp_path / "exported.py").write_text(
        export([derive("S_c", "Q_w"), derive("erf(p)", "S_w"), derive("erf(p)")], "python")
    )
    script = (
        "import sys, exported as e; assert not {'fillrate', 'sympy', 'scipy'} & set(sys.modules);"
        "print(e.dS_c_dQ_w(2, 100, .1, .1, 5, [20, 40]), e.f(-1e9, 2, 100, .1, 9, 5, 20).round(6))"
    )
    run = subprocess.run(
        [sys.executable, "-W", "error", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.stdout == "[-0.5 -0.5] 0.842701\n", run.stderr


@pytest.fixture(scope="module")
def library():
    return c_library(export([*DERIVATIONS, derive("S_w", "budget", along="optimum")], "c"))


def c_function(library, name):
    function = getattr(library, name)
    function.restype = ctypes.c_double
    return lambda **inputs: function(*(ctypes.c_double(x) for x in inputs.values()))


@each
def test_c_meets_the_contract(library, derivation):
    assert audit(derivation, c_function(library, function_name(derivation)), samples=100).passed


def test_c_gives_the_sensitivity_of_the_optimum(library):
    from fillrate.numeric import System

    system = System.problem(2)
    found = system.sensitivity(-30)
    function = c_function(library, "dS_w_dS_along_optimum")
    value = function(S_w=found.policy.S_w, S_R=found.policy.S_R, **system.parameters)
    np.testing.assert_allclose(value, found.S_w["budget"], rtol=1e-12)


def test_latex_is_one_balanced_block():
    text = derive("F_R", "N", "S_R").export("latex")
    assert text.startswith(r"\begin{aligned}")
    assert text.count("{") == text.count("}")
    assert text.count(r"\begin{cases}") == text.count(r"\end{cases}") > 0
