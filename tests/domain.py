"""What the tests draw from: the whole domain of the accuracy contract, and the reference cases."""

import csv
import math
from fractions import Fraction
from pathlib import Path

import mpmath
from hypothesis import strategies as st

from fillrate.numeric import System
from fillrate.numeric._reference import truth
from fillrate.symbolic._language import read_expression
from fillrate.symbolic._names import MODELS, PARAMETERS

U = 2.0**-53
CONTRACT, DERIVATIVE_CONTRACT = 16 * U, 1e-12


def cases(name, number=float):
    with (Path(__file__).parent / "cases" / name).open() as file:
        return [{key: number(text) for key, text in row.items()} for row in csv.DictReader(file)]


def system_of(case, model="printed"):
    return System(**{name: float(case[name]) for name in PARAMETERS}, model=model)


def magnitudes(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda x: min(max(math.exp(x), low), high))


@st.composite
def systems(draw, models=MODELS):
    Q_R = draw(magnitudes(1, 1000))
    return System(
        N=round(draw(magnitudes(1, 1000))),
        lam=draw(magnitudes(0.01, 1e5)),
        L_R=draw(magnitudes(0.01, 30)),
        L_w=draw(magnitudes(0.01, 30)),
        Q_R=Q_R,
        Q_w=Q_R * draw(magnitudes(1, 100)),
        model=draw(st.sampled_from(models)),
    )


def _stocks(mean, sigma, Q, join, on_joins):
    """Around either end of the window, out to both tails; within it; and in each branch."""
    places = [
        st.floats(-39, 39).map(lambda z: mean + z * sigma),
        st.floats(-39, 39).map(lambda z: mean - Q + z * sigma),
        st.floats(0, 1).map(lambda share: mean - share * Q),
        st.floats(0.001, 0.999).map(lambda share: join - share * Q),
        magnitudes(1e-3, 1e4).map(lambda far: join - Q - far * (Q + sigma)),
    ]
    ends = join, join - Q
    if on_joins:
        nudges = st.sampled_from([0, 2e-16, -2e-16, 1e-9, -1e-9])
        near = st.builds(lambda end, nudge: end * (1 + nudge), st.sampled_from(ends), nudges)
        return st.one_of(*places, near)
    # A second derivative does not exist on a join, so step off it.
    return st.one_of(places).map(
        lambda x: x * (1 + 1e-9) if any(abs(x - end) <= 1e-12 * abs(end) for end in ends) else x
    )


def warehouse_stocks(s, on_joins=True):
    mu_w = s.N * s.lam * s.L_w
    return _stocks(0.0, math.sqrt(mu_w), s.Q_w, -mu_w, on_joins)


@st.composite
def policies(draw, models=MODELS, on_joins=True):
    """A system, S_w and S_R."""
    s = draw(systems(models))
    S_w = draw(warehouse_stocks(s, on_joins))
    delayed, lead = s.lam * s.delay(S_w), s.lam * s.L_R
    return s, S_w, draw(_stocks(delayed, math.sqrt(lead + delayed), s.Q_R, -lead, on_joins))


def true_value(expr, s, S_w, S_R=0.0):
    """The reference, and |f|(1 + κ): the unit in which errors are allowed."""
    inputs = {name: Fraction(x) for name, x in {"S_w": S_w, "S_R": S_R, **s.parameters}.items()}
    raw = truth(read_expression(expr), s.model).with_condition_number(inputs, bits=80, floor=-1100)
    value, spread = map(mpmath.mp.make_mpf, raw)
    return value, abs(value) + spread


def allowance(expr, s, S_w, S_R=0.0, tolerance=CONTRACT):
    """The error that the contract allows a kernel at a point."""
    return float(tolerance * true_value(expr, s, S_w, S_R)[1]) + 1e-300


def assert_accurate(got, expr, s, S_w, S_R=0.0, tolerance=CONTRACT):
    value, unit = true_value(expr, s, S_w, S_R)
    if got != float(value):  # which may be an infinity
        assert abs(mpmath.fsub(got, value, exact=False)) <= tolerance * unit + 1e-300, (
            expr,
            got,
            value,
        )
