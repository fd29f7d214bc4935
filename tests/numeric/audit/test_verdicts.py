"""An audit passes only what it judged, and gives a true cause or none."""

import math

import numpy as np
import pytest
import sympy
from scipy import special, stats

from fillrate import InputError, System, audit, derive, kernel
from fillrate.numeric._audit import as_record

ONE = System.problem(1)
VARIANCE = "1 + S_w*phi(S_w)/Phi(S_w) - (phi(S_w)/Phi(S_w))**2"
UNSETTLED = "where(S_w > 5, where(sin(S_w)**2 + cos(S_w)**2 >= 1, 1, 2), 1)"


def test_a_log_cdf_that_is_cut_off():
    def cut_off(x):
        return np.maximum(special.log_ndtr(x), -1e5)

    found = audit("log(1 - Phi(S_w))", cut_off, samples=200)
    assert (found.passed, found.left_out, found.unsettled) == (False, 0, ())
    assert audit("log(1 - Phi(S_w))", special.log_ndtr, samples=200).passed
    one = audit("log(1 - Phi(S_w))", cut_off, ranges={"S_w": -900}, samples=1).overall.worst
    assert one.expected == pytest.approx(-405007.7213, abs=5e-5)


def test_nan_where_a_clamp_makes_the_slope_zero():
    def slope(S_w, S_R):
        return S_w / np.sqrt(S_w - S_R + 0j).real / np.sqrt(S_w + S_R)

    text = "diff(sqrt(max(0, S_w**2 - S_R**2)), S_w)"
    found = audit(text, slope, ranges={"S_w": (0, 1), "S_R": (2, 3)}, samples=50)
    assert (found.diagnosis, found.left_out, found.overall.worst.expected) == ("no value", 0, 0)


def test_nonsense_on_the_side_where_another_branch_has_no_value():
    S_w = sympy.Symbol("S_w")
    slope = derive(sympy.Piecewise((sympy.sqrt(S_w), S_w > 0), (0, True)), "S_w")
    found = audit(slope, lambda x: np.where(x > 0, 0.5 / np.sqrt(x), 42), samples=100)
    assert (found.diagnosis, found.overall.worst.expected) == ("wrong formula", 0)
    assert audit(slope, lambda x: np.where(x > 0, 0.5 / np.sqrt(x), 0), samples=100).passed


def test_a_point_with_no_value_is_left_out_and_counted():
    found = audit("log(S_w)", np.log, samples=100)
    assert (found.passed, found.unsettled) == (True, ())
    assert found.left_out > 20


def test_a_point_that_could_not_be_worked_out_is_no_pass():
    found = audit(UNSETTLED, values={"S_w": [1, 2, 6], "value": 1}, system=ONE)
    assert (found.passed, found.diagnosis, found.overall.missed) == (False, "unsettled", 0)
    assert ([x["S_w"] for x in found.unsettled], found.left_out) == ([6], 0)
    assert "Undecided" in repr(found)
    with pytest.raises(InputError, match="could not be worked out at any"):
        audit(UNSETTLED, values={"S_w": [6], "value": 1}, system=ONE)


def textbook_fill_rate(R, Q, mu, sd):
    def loss(z):
        return stats.norm.pdf(z) - z * stats.norm.sf(z)

    return 1 - sd * (loss((R - mu) / sd) - loss((R + Q - mu) / sd)) / Q


def test_a_textbooks_fill_rate_is_the_other_model():
    def run(**settings):
        arguments = {"R": "r_R", "Q": "Q_R", "mu": "mu_R", "sd": "sigma_R"}
        return audit("F_R", textbook_fill_rate, arguments=arguments, samples=200, **settings)

    assert run(absolute=1e-9).diagnosis == "other model"
    assert run(model="untruncated").diagnosis == "rounding"


def mills(x):
    return math.sqrt(math.pi / 2) * special.erfcx(x / math.sqrt(2))


def alpha_with(series):
    right = kernel("alpha(S_w)")
    return lambda x: np.where(x < 9, right(S_w=x), stats.norm.pdf(x) * series(x))


WRONG_IN_A_TAIL = {
    "a constant": ("Phi(S_w)/phi(S_w)", lambda x: np.where(x < 9, mills(x), 42)),
    "no half": ("log(Phi(S_w))", lambda x: np.where(x < 9, special.log_ndtr(-x), -x * x)),
    "a wrong sign": ("alpha(S_w)", lambda: alpha_with(lambda x: x**-2 + 3 * x**-4 + 15 * x**-6)),
    "cut short": ("alpha(S_w)", lambda: alpha_with(lambda x: x**-2)),
}


@pytest.mark.parametrize("name", WRONG_IN_A_TAIL)
def test_a_wrong_tail_is_not_blamed_on_rounding(name):
    text, function = WRONG_IN_A_TAIL[name]
    found = audit(text, function() if text == "alpha(S_w)" else function, samples=200)
    assert found.diagnosis == "wrong formula"
    assert "1 - cdf" not in " ".join(found.summary)


def test_advice_was_tried_on_the_failing_points():
    arguments = {"a": "S_w", "b": "inf"}
    found = audit(VARIANCE, stats.truncnorm.var, arguments=arguments, samples=100)
    assert not found.passed
    assert "export" not in found.remedies
    assert "derive --format" not in " ".join(as_record(found)["summary"])
    assert "derive(" not in " ".join(found.summary)


def test_advice_names_arguments_in_python_and_flags_on_the_command_line(fillrate, tmp_path):
    table = {"S_w": [7, 8], "value": [1.27987e-12, 6.66134e-16]}
    rounded = " ".join(audit("Phi(S_w)", values=table, system=ONE).summary)
    assert "with the arguments tolerance and absolute" in rounded
    summary = " ".join(audit("Phi(S_w)", lambda x: 1 - special.ndtr(x), samples=40).summary)
    assert "`derive(expr).export('python')` writes" in summary
    assert "absolute=1e-15 excuses" in summary
    assert "--" not in summary + rounded
    assert "def " in derive("Phi(S_w)").export("python")

    code = tmp_path / "tail.py"
    code.write_text("from scipy.special import ndtr\ndef tail(x): return 1 - ndtr(x)\n")
    for form in ((), ("--json",)):
        run = fillrate("audit", "Phi(S_w)", "--impl", f"{code}:tail", "--samples", 40, *form)
        printed = " ".join(run.out.split())
        assert "`fillrate derive --format python` writes" in printed
        assert "--absolute 1e-15 excuses" in printed


def test_each_remedy_mends_the_audit_that_advises_it():
    def plain(x):
        hazard = 1 / mills(x)
        return 1 + x * hazard - hazard**2

    settings = {"samples": 100, "ranges": {"S_w": (0, 1000)}}
    assert audit(VARIANCE, plain, **settings).remedies[0] == "tolerance"
    assert not audit(VARIANCE, **settings).passed
    careful = kernel(VARIANCE, tolerance=9e-16)
    assert audit(VARIANCE, lambda x: careful(S_w=x), **settings).passed
    found = audit("Phi(S_w)", lambda x: 1 - stats.norm.cdf(x), samples=100)
    assert found.remedies == ("export", "absolute")
    assert audit("Phi(S_w)", lambda x: 1 - stats.norm.cdf(x), samples=100, absolute=1e-15).passed


@pytest.mark.parametrize("end", ["inf", "+Infinity", math.inf])
def test_an_argument_may_be_infinite(end):
    def between(a, b):
        return special.ndtr(-a) - special.ndtr(-b)

    assert audit("Phi(S_w)", between, arguments={"a": "S_w", "b": end}, samples=20).passed


def test_a_long_expression_is_named_by_its_start():
    S_w = sympy.Symbol("S_w")
    found = audit(sum(sympy.sin(k * S_w) for k in range(1, 30)), lambda x: 0 * x, samples=5)
    assert (len(found.quantity), found.quantity[:4], found.quantity[-3:]) == (80, "sin(", "...")


def test_a_wrong_coefficient_gets_no_advice_on_rounding():
    def sinc(x):
        return np.where(abs(x) < 0.01, 1 - x * x / 3, np.sin(x) / x)

    found = audit("sin(S_w)/S_w", sinc, samples=300)
    assert (found.diagnosis, found.remedies) == ("wrong formula", ())
    assert "rounding" not in found.causes
