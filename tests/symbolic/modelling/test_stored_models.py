"""The stored model files give their values through the library, the commands and every export.

The right values come from mpmath at 150 digits, on problem 1.
"""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import sympy
from exports import c_library, exported
from models import DELAY_SPREAD, ONE, POINT, REPAIRED

from fillrate import (
    InputError,
    Model,
    System,
    audit,
    check,
    derive,
    kernel,
    reference,
)
from fillrate.symbolic import F_R, S_w, p

pytestmark = [
    pytest.mark.filterwarnings("ignore:Unlike its base's"),
    pytest.mark.xdist_group("models"),
]
SPREAD, MENDED = Model.read(DELAY_SPREAD), Model.read(REPAIRED)
FAR_LEFT = {"S_w": -math.inf}
VALUES = [
    (DELAY_SPREAD, "F_R", 10, "0.868280585391"),
    (DELAY_SPREAD, "diff(F_R, S_w)", 10, "0.0288050034998"),
    (DELAY_SPREAD, "diff(F_R, cv)", 10, "-0.144157519008"),
    (DELAY_SPREAD, "shortfall", 100, "1.39262410771e-50"),
    (REPAIRED, "F_R", 10, "0.952530330160"),
    (REPAIRED, "T_w", 10, "0.0405007644387"),
    (REPAIRED, "shortfall", 100, "6.30104633997e-120"),
    (REPAIRED, "F_R", -100, "3.71128014245e-132"),
]
each_value = pytest.mark.parametrize(
    ("file", "text", "S_R", "digits"), VALUES, ids=lambda x: getattr(x, "stem", x)
)


def twelve_digits(x):
    return pytest.approx(float(x), rel=5e-12, abs=0)


@each_value
def test_the_library_and_the_exports(file, text, S_R, digits):
    model, point = Model.read(file), POINT | {"S_R": S_R}
    assert float(reference(text, model=model, **point)) == twelve_digits(digits)
    assert kernel(text, model)(**point) == twelve_digits(digits)
    derivation = derive(text, model=model)
    inputs = [x for name, x in point.items() if (name, text) != ("S_R", "T_w")]
    assert exported(derivation, "python")(*inputs) == twelve_digits(digits)
    assert exported(derivation, "c")(*inputs, *model.parameters.values()) == twelve_digits(digits)


@each_value
def test_the_command_check(fillrate, file, text, S_R, digits):
    where = "--model", file, "--problem", 1, "--over", "S_w=-20", f"S_R={S_R}", "--json"
    found = fillrate("check", f"abs({text}/({digits}) - 1) < 5e-12", *where).json
    assert (found["verdict"], found["model"]) == ("certified", file.name)
    assert found["model_text"] == file.read_text("utf-8")


@pytest.mark.slow
def test_jax_has_the_values_and_the_gradient():
    import jax

    spread = exported(derive("F_R", model=SPREAD), "jax")
    inputs = [*map(float, POINT.values())]
    assert spread(*inputs) == twelve_digits("0.868280585391")
    slopes = jax.grad(spread, (0, 8))(*inputs, 1.0)
    assert [*slopes] == [twelve_digits("0.0288050034998"), twelve_digits("-0.144157519008")]
    mended = exported(derive("F_R", model=MENDED), "jax")
    found = mended(-20.0, np.array([10.0, -100.0]), *inputs[2:])
    assert [*found] == [twelve_digits("0.952530330160"), twelve_digits("3.71128014245e-132")]


def test_a_systems_values_and_gradient():
    spread = System.problem(1, model=SPREAD)
    value, slopes = spread.value_and_gradient(-20, 10)
    assert [*slopes] == [*POINT, "cv"]
    assert [*spread.parameters] == [*ONE]
    assert (value, slopes["cv"]) == (
        twelve_digits("0.868280585391"),
        twelve_digits("-0.144157519008"),
    )
    assert spread.shortfall(-20, 100) == twelve_digits("1.39262410771e-50")
    second = reference("diff(F_R, S_w, S_R)", model=SPREAD, **POINT)
    assert spread.hessian(-20, 10)[0, 1] == twelve_digits(second)
    assert replace(spread, lam=100) == spread != System.problem(1, model=SPREAD.replace(cv=2))
    assert spread.model_text == str(SPREAD)


@pytest.mark.slow
def test_repaired_in_lanes_as_at_a_point():
    """It also has its own delay, and so its own band; and stays within [0, 1] far out."""
    system = System.problem(1, model=MENDED)
    S_w, S_R = np.linspace(-60, 60, 101), np.append(np.linspace(100, -100, 100), -1e9)
    values = system.fill_rate(S_w, S_R)
    assert values.tolist() == [system.fill_rate(*x) for x in zip(S_w, S_R, strict=True)]
    assert (values[0], values[-1], values.min(), values.max()) == (1, 0, 0, 1)
    assert system.delay(-20) == twelve_digits("0.0405007644387")
    assert system.band(-20)[1] == twelve_digits(reference("NS_R_U", model=MENDED, **POINT))


def test_a_derivative_is_a_short_list_of_named_steps(fillrate):
    for name in POINT:
        assert len(str(derive("F_R", name, model=MENDED))) < 8000
    shown = fillrate("derive", "F_R", "--wrt", "S_w", "--model", REPAIRED).out
    assert shown.startswith("dF_R/dS_w = -late*waits_S_w - late_S_w*waits + prompt*waits_S_w\n")
    assert "only where Q_w >= Q_R >= 1 and" in shown
    assert r"\partial_{S_{w}} waits" in derive("F_R", "S_w", model=MENDED).export("latex")


def test_the_steps_that_are_shown_give_the_derivative():
    slope = derive("F_R", "cv", model=SPREAD)
    values = {x: (POINT | {"cv": 1})[str(x)] for x in slope.free_symbols}
    assert float(slope.subs(values)) == twelve_digits("-0.144157519008")
    assert sympy.diff(derive("F_R", model=SPREAD), sympy.Symbol("cv")) == slope


def test_sympys_quantities_mean_the_models_own():
    for ours, text in ((F_R, "F_R"), (p, "p"), (derive(F_R, S_w), "diff(F_R, S_w)")):
        model = MENDED.replace(p="waits/2")
        assert reference(ours, model=model, **POINT) == reference(text, model=model, **POINT)


def test_a_parameter_takes_values_without_compiling_again(fillrate):
    fast, wider = kernel("F_R", SPREAD), SPREAD.replace(cv=2)
    assert kernel("F_R", wider)._code is fast._code
    right = [float(reference("F_R", model=SPREAD, cv=cv, **POINT)) for cv in (0.5, 2)]
    assert fast(cv=np.tile([0.5, 2], 50), **POINT)[-2:].tolist() == [*map(twelve_digits, right)]
    assert kernel("F_R", wider)(**POINT) == twelve_digits(right[1])
    run = fillrate(
        "derive", "F_R", "--model", DELAY_SPREAD, "--set", "cv=1/2", "--format", "python"
    )
    exec(run.out, module := {})
    assert module["F_R"](**POINT) == twelve_digits(right[0])
    assert module["F_R"](**POINT, cv=2) == twelve_digits(right[1])


def test_a_default_is_exact_and_check_says_that_it_was_used():
    model = Model("c = sqrt(2)\nthird = 1/3\nx = c**2*third*S_w")
    assert reference("x", model=model, S_w=3, digits=60) == 2
    found = check("x < 2", model=model, over={"S_w": 3})
    assert (found.verdict, found.notes[0]) == ("refuted", "c has its default, sqrt(2).")
    assert "third has its default, 1/3." in found.evidence
    found = check("x < 2", model=model, over={"S_w": 3, "c": (0, 1.4), "third": 0.3})
    assert (found.verdict, found.notes) == ("certified", ())


def test_a_hypothesis_on_a_parameter_is_said_to_leave_it_at_its_default():
    found = check("cv < 2", model=SPREAD, given="cv >= 1")
    assert found.notes[1].startswith("No other value of cv was judged")
    assert check("cv < 2", model=SPREAD, given="cv >= 1", over={"cv": (0, 9)}).verdict == "refuted"


@pytest.mark.parametrize(
    ("lines", "right"),
    [
        ("k = 0.1\nx = S_w*where(3*k <= 0.3, 1, 0)", 1),
        ("k = 0.1\n0 <= k <= 0.1\nx = S_w", 1),
        ("a = 0.3\nb = 0.7\na + b == 1\nx = S_w", 1),
        ("a = 0.1\nb = 0.1000000001\nx = S_w*(b - a)", 1e-10),
    ],
)
def test_a_tolerance_is_to_the_exact_default(lines, right):
    assert kernel("x", Model(lines), tolerance=1e-12)(S_w=1) == pytest.approx(right, 1e-12, abs=0)


def test_an_audit_takes_the_exact_default():
    assert audit("x", model=Model("k = 0.1\n0 <= k <= 0.1\nx = k*S_w"), samples=20).passed


@pytest.mark.parametrize("S_w", [-math.inf, -1e160])
def test_an_overflow_gives_no_fill_rate(S_w):
    """Far to the left F_R tends to Φ(1/cv) = 0.16, and a σ_R of ∞ would make it one half."""
    system = System.problem(1, model=SPREAD)
    assert system.fill_rate(-1e30, 10) == twelve_digits("0.158655253931")
    assert math.isnan(system.fill_rate(S_w, 10))


def test_a_users_line_takes_no_infinite_stock():
    for tolerance in (None, 1e-9):
        assert math.isnan(
            kernel("x", Model("x = Phi(T_w)"), tolerance=tolerance)(**POINT | FAR_LEFT)
        )
    assert kernel("Phi(T_w)")(**POINT | FAR_LEFT) == 0


def test_a_long_sum_compiles():
    model = Model("v = 3\nsigma_w = sqrt(v*mu_w)\nmu_R = lam*(L_R + v*T_w)")
    right = reference("diff(F_R, S_w, 2)", model=model, **POINT)
    assert kernel("diff(F_R, S_w, 2)", model)(**POINT) == twelve_digits(right)


def test_derivatives_of_two_models_do_not_mix():
    own, other = derive("F_R", model=SPREAD), derive("F_R", model=SPREAD.replace(cv=2))
    with pytest.raises(InputError, match=r"mixes the delay_spread\.txt and the printed model"):
        kernel(own - derive("F_R"))
    with pytest.raises(InputError, match=r"mixes two models called delay_spread\.txt"):
        kernel(own - other)


def test_a_parameter_is_not_given_twice(fillrate, tmp_path):
    model, table = ("--model", DELAY_SPREAD, "--set", "cv=2"), tmp_path / "values.csv"
    table.write_text("S_w,S_R,cv,F_R\n-20,10,1,0.868280585391\n")
    for words, message in [
        (("check", "F_R < 1", "--over", "cv=0:1"), "--set and --over both give cv"),
        (("audit", "F_R", "--over", "cv=0:1"), "--set and --over both give cv"),
        (("audit", "F_R", "--problem", 1, "--values", table), "other values of cv"),
    ]:
        run = fillrate(*words, *model)
        assert (run.code, message in run.err) == (2, True)


def test_outside_its_conditions_a_model_has_no_value():
    outside, edge = POINT | {"Q_w": 4.95}, POINT | {"Q_w": 5}  # the formulas have values at both
    slope = derive("waits", "Q_w", model=MENDED)
    for function in (kernel(slope), kernel(slope, tolerance=1e-10)):
        assert math.isnan(function(**outside))
        assert function(**edge) == pytest.approx(float(reference(slope, **edge)), rel=1e-10)
    assert math.isnan(exported(slope, "python")(-20, *(ONE | {"Q_w": 4.95}).values()))
    with pytest.raises(InputError, match="does not apply at this point: it needs Q_w >= Q_R >= 1"):
        reference("F_R", model=MENDED, **outside)
    with pytest.raises(InputError, match=r"needs Q_w >= Q_R >= 1 \(at position 1\)"):
        System.problem(1, Q_w=[5, 4.95], model=MENDED)
    assert check("Q_w + 0.01 > Q_R", model=MENDED).verdict == "proved"
    assert check("Q_w + 0.01 > Q_R").verdict == "refuted"


def test_a_condition_on_a_stock():
    system = System.problem(1, model=Model("r_R >= 0\nN == 2"))
    assert system.fill_rate(-20, -10) == twelve_digits(System.problem(1).fill_rate(-20, -10))
    assert system.delay(-20) == twelve_digits(System.problem(1).delay(-20))
    assert math.isnan(system.fill_rate(-20, math.nan))
    with pytest.raises(InputError, match="needs r_R >= 0"):
        system.fill_rate(-20, [0, -10.5])
    with pytest.raises(InputError, match="needs N == 2"):
        replace(system, N=3)


def test_an_answer_says_when_a_name_has_dropped_out(fillrate):
    note = "Unlike its base's, the repaired.txt model's F_R does not depend on sigma_R."
    assert note in check("sigma_R > 0", System.problem(1, model=MENDED), over={"S_w": 0}).notes
    assert note in str(derive("sigma_R", "S_w", model=MENDED))
    for use in (kernel, lambda *both: reference(both[0], model=both[1], **POINT)):
        with pytest.warns(UserWarning, match=note):
            use("sigma_R", MENDED)
    assert "Unlike" not in str(derive("F_R + waits", "S_w", model=MENDED))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--model", DELAY_SPREAD, "--set", "vc=2"], "unknown parameter 'vc'"),
        (["--model", DELAY_SPREAD, "--set", "cv=N"], "--set cv must be a number"),
        (["--set", "cv=2"], "the printed model has no parameter"),
        (["--model", "printd"], "did you mean printed"),
        (["--model", "missing.txt"], "cannot read the model file"),
    ],
)
def test_a_bad_option(fillrate, words, message):
    run = fillrate("derive", "F_R", *words)
    assert (run.code, message in run.err) == (2, True)


def test_nothing_in_a_file_becomes_code(tmp_path):
    """Its names are also those of the languages, and of the exports' own variables."""
    taken = [
        "np",
        "jnp",
        "losses",
        "gauss",
        "double",
        "lead",
        "x1",
        "out0",
        "float",
        "B",
        "q",
        "y1",
    ]
    rows = [f"{name} = {k}" for k, name in enumerate(taken)]
    rows += [
        f"pow = T_w + {' + '.join(taken)}",
        "tail_exponent = erf(pow - 66)",
        "int = tail_exponent",
    ]
    rows += ['# """ ; raise SystemExit # */ ??/', "#\\"]
    file = tmp_path / 'a"""*\\\n??.txt'
    file.write_text("\n".join(rows))
    model, inputs = Model.read(file), (-20, *ONE.values())
    for derivation in (derive("int", model=model), derive("int", "np", model=model)):
        right = twelve_digits(reference(derivation, **POINT))
        assert exported(derivation, "python")(*inputs) == right
        assert exported(derivation, "c")(*inputs, *range(len(taken))) == right
        assert kernel(derivation)(**POINT) == right
    assert exported(derive("float*S_w", "S_w", model=model), "jax")(*inputs) == 8
    assert c_library(derive("pow", model=model).export("c")).pow_
    assert json.loads(json.dumps(model.name)) == 'a"""*\\???.txt'
