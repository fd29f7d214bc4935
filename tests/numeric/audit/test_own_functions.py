"""Expressions outside the model, libraries' functions, and what an allowance excuses."""

import math
from collections import namedtuple

import numpy as np
import pytest
from scipy import special, stats

from fillrate import InputError, audit


def beta(z):
    return ((1 + z * z) * (1 - stats.norm.cdf(z)) - z * stats.norm.pdf(z)) / 2


@pytest.mark.parametrize(
    "text", ["beta(S_w)", "beta((S_w + 500)/sigma_w)", "diff(beta(S_w/1e6), S_w)"]
)
def test_an_expression_is_sampled_over_its_own_range(text):
    shares = [r.samples / 200 for r in audit(text, lambda **_: 1.0, samples=200).regions]
    far_below, _, _, body, _, far_above = shares[:6]
    assert body > 0.3
    assert far_below + far_above < 0.2


def test_a_negative_loss_is_out_of_range():
    found = audit("beta(S_w)", beta, samples=200)
    assert found.overall.out_of_range > 5
    assert (found.diagnosis, found.located[0]) == ("rounding", "8 <= S_w < 38")
    assert audit("Phi(S_w)", lambda z: 1.5, samples=20).overall.out_of_range >= 20
    assert audit("diff(alpha(S_w), S_w)", lambda z: 0.5, samples=20).overall.out_of_range >= 20


def test_an_allowance_hides_no_figure():
    strict, lenient = (audit("beta(S_w)", beta, samples=200, absolute=x) for x in (1e-300, 1e-9))
    assert lenient.passed
    assert lenient.overall.excused == strict.overall.missed > 0
    assert lenient.overall.worst_ulps == strict.overall.worst_ulps > 1e15
    said = lenient.summary[1]
    assert said.startswith(f"{lenient.overall.excused} of those meet it only by the absolute")
    assert "outside the quantity's range" in said


def test_points_without_a_value_are_counted():
    assert "were left out" in " ".join(audit("log(S_w)", np.log, samples=40).summary)


Pair = namedtuple("Pair", "lower upper")


@pytest.mark.parametrize(
    ("text", "function", "options"),
    [
        ("erf(S_w)", math.erf, {}),
        ("Phi(-S_w)", special.ndtr, {}),
        ("Phi(S_w)", stats.norm.sf, {}),
        ("Phi(S_w)", special.ndtr, {"arguments": {0: "-S_w"}}),
        ("Phi(S_w/sigma_w)", stats.norm.sf, {"arguments": {"x": "S_w", "scale": "sigma_w"}}),
        ("S_w*N", lambda x, N: x * N, {"arguments": {"x": "S_w"}}),
        ("Phi(S_w)", lambda z: (0, special.ndtr(-z)), {"result": 1}),
        ("Phi(S_w)", lambda z: Pair(0, special.ndtr(-z)), {"result": "upper"}),
        ("Phi(S_w)", lambda z: {"upper": special.ndtr(-z)}, {"result": "upper"}),
    ],
)
def test_a_librarys_function_needs_no_wrapper(text, function, options):
    assert audit(text, function, samples=30, **options).passed


@pytest.mark.parametrize(
    ("function", "options", "words"),
    [
        (lambda z: (z, z), {}, "returns 2 results: pick one, as in result=0"),
        (lambda z: (z, z), {"result": 2}, "has no result 2"),
        (lambda x, mean: x, {}, "arguments={'z': 'S_w'}"),
        (lambda x: x, {"arguments": {"y": "S_w"}}, "must take"),
        (lambda x: x, {"arguments": {1: "S_w"}}, "without a gap"),
        (lambda x: x, {"arguments": {"x": "Sw"}}, "did you mean S_w"),
        (None, {"result": 0}, "give one to audit"),
    ],
)
def test_bad_input(function, options, words):
    with pytest.raises(InputError, match=words):
        audit("Phi(S_w)", function, samples=5, **options)
