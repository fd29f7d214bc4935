"""Logarithms and ratios, and their slopes, keep the contract where their parts underflow."""

import numpy as np
import pytest

from fillrate import System, audit, derive, kernel
from fillrate.symbolic._derive import function_name

ONE = System.problem(1).parameters
Z = np.array([-1e3, -40, -9, -1, 0.3, 2.9, 3, 9, 37, 40, 300, 1e6, 1e12])


def assert_within_the_contract(text, model="printed", **stocks):
    for derivation in (derive(text, model=model), *(derive(text, x, model=model) for x in stocks)):
        module = {}
        exec(derivation.export("python"), module)
        value = module[function_name(derivation)](**stocks, **ONE)
        found = audit(derivation, values={**stocks, **ONE, "value": value}).overall
        assert (found.missed, found.samples) == (0, len(value)), found.worst


@pytest.mark.parametrize(
    "text",
    [
        *(f"log({f}(S_w))" for f in ("phi", "Phi", "alpha", "beta", "erfc")),
        "phi(S_w)/Phi(S_w)",
        "phi(S_w)/Phi(-S_w)",
        "alpha(S_w)/Phi(S_w)",
        "log(beta(S_w)/alpha(S_w))",
        "Phi(S_w + 1)/Phi(S_w)",
        "exp(S_w**2/2)*Phi(S_w)",
        "log(1 + exp(S_w))",
        "tanh(S_w)",
    ],
)
def test_the_normal_functions(text):
    assert_within_the_contract(text, S_w=Z)


@pytest.mark.parametrize("text", ["log(1 - Phi(S_w))", "log(Phi(S_w) - Phi(S_w + 1))"])
def test_differences_from_one(text):
    assert_within_the_contract(text, S_w=Z[1:])  # further out, the reference lacks the bits


@pytest.mark.parametrize("text", ["log(F_R)", "log(1 - F_R)"])
def test_the_retailer(text):
    S_w, S_R = np.array([[-20, 0, -20, -2000, 0, -20], [10, 200, 40, 0, -12, -150.0]])
    assert_within_the_contract(text, "untruncated", S_w=S_w, S_R=S_R)


@pytest.mark.parametrize("text", ["log(p)", "log(T_w)"])
def test_the_warehouse(text):
    assert_within_the_contract(text, S_w=np.array([-100, -30, -10, 0, 50, 200, 400.0]))


def test_kernels_do_the_same():
    fast = kernel("log(alpha(S_w)) + S_R*diff(log(alpha(S_w)), S_w)")
    assert fast(S_w=40, S_R=[0, 1]).round(2).tolist() == [-808.30, -848.35]
    assert f"{kernel(derive('tanh(S_w)', 'S_w'))(S_w=20):.2e}" == "1.70e-17"
