"""Logarithms and ratios, and their slopes, keep the contract where their parts underflow."""

from itertools import combinations

import numpy as np
import pytest
from exports import ALL_CODE, code

from fillrate import System, audit, derive, kernel, reference
from fillrate.symbolic._derive import function_name

ONE = System.problem(1).parameters
Z = np.array([-1e3, -40, -9, -1, -1e-17, 1e-9, 0.3, 2.9, 3, 9, 37, 40, 300, 1e6, 1e12])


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
        "log(1 - Phi(S_w))",
        "log(Phi(S_w) - Phi(S_w + 1))",
        "exp(S_w)/(1 + exp(S_w))",
    ],
)
def test_the_normal_functions(text):
    assert_within_the_contract(text, S_w=Z)


def test_the_logarithm_of_a_window():
    ends = [-1e3, -40, -10, -7, -0.9, -1e-9, 0, 1e-30, 1e-12, 0.5, 0.8, 3, 9, 40, 1e3]
    S_w, S_R = np.array(list(combinations(ends, 2))).T
    assert_within_the_contract("log(Phi(S_w) - Phi(S_R))", S_w=S_w, S_R=S_R)


WINDOW = "log(Phi(S_w) - Phi(S_R))"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("derivation", "cases"),
    [
        (derive("log(Phi(S_w))", "S_w"), {(2, 0): "-2.3732155328e+00"}),
        (derive("alpha(S_w)/Phi(S_w)"), {(2, 0): "3.7321553282e-01"}),
        (derive("exp(S_w)/(1 + exp(S_w))", "S_w"), {(40, 0): "4.2483542553e-18"}),
        (derive("exp(S_w)/(1 + exp(S_w))", "S_w", 2), {(40, 0): "-4.2483542553e-18"}),
        (derive("log(erfc(S_w))"), {(1e-17, 0): "-1.1283791671e-17"}),
        (derive("log(1 - Phi(S_w))"), {(-300, 0): "-4.5006622732e+04"}),
        (
            derive(WINDOW),
            {
                (-10, 1000): "-7.6198530242e-24",
                (-7, 40): "-1.2798125439e-12",
                (0, 1e-12): "-2.8549959649e+01",
            },
        ),
    ],
    ids=lambda case: str(case).split(" =")[0][:40],
)
def test_eleven_digits_in_all_code_and_the_reference(derivation, cases):
    functions = [code(derivation, kind) for kind in ALL_CODE]
    for (S_w, S_R), expected in cases.items():
        found = [function(S_w=S_w, S_R=S_R) for function in functions]
        found.append(float(reference(derivation, S_w=S_w, S_R=S_R)))
        assert [f"{x:.10e}" for x in found] == [expected] * 5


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
