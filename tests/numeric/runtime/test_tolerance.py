"""A kernel with a tolerance meets it, and turns to higher precision only where it must."""

import math
import pickle
from fractions import Fraction

import numpy as np
import oracle
import pytest
from expressions import cancelling, texts
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fillrate import InputError, System, kernel, reference
from fillrate.numeric._audit import limits, sample
from fillrate.symbolic._compiler import NUMPY, losses, program, python_body, scaled_losses
from fillrate.symbolic._language import read_expression

ONE = System.problem(1).parameters
VARIANCE = "1 + S_w*phi(S_w)/Phi(S_w) - (phi(S_w)/Phi(S_w))**2"  # of a truncated normal


def is_within(found, true, tolerance):
    """Or is the nearest double, where that underflows or overflows."""
    return found == float(true) or abs(found - true) <= tolerance * abs(true)


def accepted(text, tolerance, points, model="printed"):
    """The compiled part alone, run by NumPy: +∞ where it would ask for more precision."""
    code = program({"value": read_expression(text)}, model, tolerance=tolerance)
    lines = ["def gauss(y):", "    return np.exp(-y / 2) / np.sqrt(2 * np.pi)"]
    for routine in (losses(), scaled_losses()):
        lines += [f"def {routine.name}({', '.join(map(str, routine.inputs))}):"]
        lines += [*python_body(routine.steps, NUMPY), "    return phi, Phi, alpha, beta"]
    lines += [line.strip() for line in python_body(code.steps, NUMPY)]
    names = {"np": np, "erf": np.vectorize(math.erf), "printed": float(model == "printed")} | points
    with np.errstate(all="ignore"):
        exec("\n".join(lines).replace("np.erf(", "erf("), names)
    return np.broadcast_to(names[code.outputs["value"].name], len(points["S_w"]))


stocks = st.floats(-50, 50) | st.floats(-1e-3, 1e-3) | st.sampled_from([0.0, 1.0, -1.0, 3.0, 1e6])
places = st.lists(st.tuples(stocks, stocks), min_size=8, max_size=8)


def true_value(text, S_w, S_R):
    """By the reference, which the separate evaluator confirms where it can; None with no value."""
    point = {"S_w": Fraction(S_w), "S_R": Fraction(S_R), "N": 2}
    try:
        true = reference(text, **point)
    except InputError as refusal:
        assume("could not be worked out" not in str(refusal))
        return None
    try:
        other = oracle.value(text, point)
    except oracle.Unsure:
        return true
    assert abs(oracle.real(other.x) - oracle.mp.mpf(true)) <= abs(true) / 10**29 + 10 * other.error
    return true


def assert_meets(text, tolerance, place, found):
    true = true_value(text, *place)
    assert math.isnan(found) if true is None else is_within(found, true, tolerance), (place, true)


@pytest.mark.slow
@settings(max_examples=settings().max_examples * 2)
@given(cancelling | texts, places, st.sampled_from([1e-3, 1e-10, 1e-13]))
def test_the_bound_accepts_no_value_that_is_off(text, places, tolerance):
    S_w, S_R = np.array(places).T
    values = accepted(text, tolerance, {"S_w": S_w, "S_R": S_R, "N": np.float64(2)})
    assume((values != np.inf).any())
    for place, found in zip(places, values, strict=True):
        if found != np.inf:
            assert_meets(text, tolerance, place, found)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 10)
@given(cancelling, places)
def test_every_value_of_an_expression_that_cancels(text, places):
    for place in places:
        true_value(text, *place)  # to throw the example away if the reference cannot settle it
    S_w, S_R = np.tile(np.array(places).T, 40)  # enough for the loop over arrays
    found = kernel(text, tolerance=1e-10)(S_w=S_w, S_R=S_R, N=2)
    for place, value in zip(places, found, strict=False):
        assert_meets(text, 1e-10, place, value)


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("F_R - 1/2", "printed"),
        ("diff(F_R, S_R, 2)", "printed"),
        ("diff(T_w, lam)", "untruncated"),
        ("log(shortfall)", "untruncated"),
    ],
)
def test_the_bound_holds_through_the_models_stable_forms(text, model):
    points = sample(read_expression(text), 150, 0, model, limits(None, None))
    values = accepted(text, 1e-11, points, model)
    assert (values != np.inf).sum() > 50
    for k in np.flatnonzero(values != np.inf):
        true = reference(text, model=model, digits=17, **{n: x[k] for n, x in points.items()})
        assert is_within(values[k], true, 1e-11)


@pytest.fixture(scope="module")
def variance():
    return kernel(VARIANCE, tolerance=1e-10)


def test_a_truncated_normals_variance(variance):
    assert variance(S_w=999000) == pytest.approx(1.00200300399898e-12, rel=1e-10, abs=0)
    assert type(variance(S_w=999000)) is float
    grid = np.geomspace(0.1, 1e6, 300).reshape(3, 100)
    found = pickle.loads(pickle.dumps(variance))(S_w=grid)
    assert found.shape == grid.shape
    assert all(
        is_within(y, reference(VARIANCE, S_w=x), 1e-10)
        for x, y in zip(grid.flat, found.flat, strict=True)
    )


@pytest.mark.parametrize(
    "text",
    [VARIANCE, "F_R", "diff(sqrt(max(0, S_w**2 - S_R**2)), S_w)", "max(S_w, 0)**1.5", "log(S_w)"],
)
def test_ordinary_points_need_no_more_precision(text):
    """Also where it is exactly 0, or has no value."""
    S_w, S_R = np.meshgrid(np.linspace(-3.01, 3.02, 30), np.linspace(-2, 2.03, 30))
    points = {"S_w": S_w.ravel(), "S_R": S_R.ravel()} | {n: np.float64(x) for n, x in ONE.items()}
    assert (accepted(text, 1e-10, points) != np.inf).all()


def test_underflow_overflow_and_missing_values():
    fast = kernel("exp(S_w)*sqrt(S_R)", tolerance=1e-10)
    S_w = [-740, -746, -800, 710, 720, 0, math.nan, -math.inf]
    S_R = [1, 1, 1e300, 1, 1e-300, -1, 1, 1]
    found = fast(S_w=S_w, S_R=S_R)
    for k in range(5):
        assert is_within(found[k], reference("exp(S_w)*sqrt(S_R)", S_w=S_w[k], S_R=S_R[k]), 1e-10)
    np.testing.assert_array_equal(
        found[[0, 1, 3, 5, 6, 7]], [4.2e-322, 0, np.inf, np.nan, np.nan, 0]
    )


def test_a_constant_that_underflows_is_not_taken_for_zero():
    found = kernel("exp(-800)*S_w**40", tolerance=1e-10)(S_w=1e7)
    assert found == pytest.approx(math.exp(280 * math.log(10) - 800), rel=1e-10, abs=0)


@pytest.mark.parametrize("text", ["exp(-750 + S_w)*exp(720.7)", "1e400*exp(-900*S_w)"])
def test_a_constant_past_the_doubles(text):
    assert is_within(kernel(text, tolerance=1e-10)(S_w=1), reference(text, S_w=1), 1e-10)


def test_a_point_that_cannot_be_worked_out_is_refused():
    with pytest.raises(InputError, match=r"could not be worked out at .*S_w=1\.0"):
        kernel("where(sin(S_w)**2 + cos(S_w)**2 >= 1, 1, 2)", tolerance=1e-10)(S_w=1)


@pytest.mark.parametrize("tolerance", [0, 1e-17, 1, -1e-9, "1e-9", math.nan])
def test_a_bad_tolerance(tolerance):
    with pytest.raises(InputError, match="tolerance must be a relative error"):
        kernel("S_w", tolerance=tolerance)
