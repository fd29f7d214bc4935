"""What a model leaves unchanged keeps its proofs and its stable forms, and nothing else does."""

from fractions import Fraction

import numpy as np
import oracle
import pytest
from models import DELAY_SPREAD, ONE, POINT, written_out

from fillrate import InputError, Model, System, check, derive, kernel, reference
from fillrate.symbolic import _model
from fillrate.symbolic._calculus import StageCalculus
from fillrate.symbolic._model import QUANTITIES

PRINTED = str(Model.named("printed"))
RETAILER = {"mu_R", "sigma_R", "S_e", "F_R", "shortfall"}
BAND = {"NS_R_U", "NS_R_L"}


def lapsed(model):
    return {name for name, symbol in QUANTITIES.items() if not model._keeps(symbol)}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (PRINTED, set()),
        ("sigma_R = mu_R^0.5\nS_e = -T_w*lam + S_R\nmu_w = lam*N*L_w", set()),
        ("root = sqrt(mu_R)\nsigma_R = root", set()),
        ("T_w = T_w_branch1\nh = h_branch1\nF_R = F_R_branch1", set()),
        (PRINTED.replace("sqrt(mu_R)", "sqrt(2*mu_R)"), {"sigma_R", "F_R", "shortfall"}),
        ("sigma_R = sqrt(mu_R) + 0*log(S_R)", {"sigma_R", "F_R", "shortfall"}),
        ("one = 1\nsigma_R = one*sqrt(mu_R)", {"sigma_R", "F_R", "shortfall"}),
        ("T_w_branch3 = 0", {"T_w", *RETAILER, *BAND}),
        (PRINTED.replace("r_R >= 0", "r_R > 1"), {"F_R", "shortfall"}),
        ("h = 1", {"h", "p", *BAND}),
        ("sigma_w = 2*sqrt(mu_w)", {"sigma_w", "T_w", "h", "p", *RETAILER, *BAND}),
    ],
    ids=lambda x: x[-40:] if isinstance(x, str) else "",
)
def test_just_what_an_edit_reaches_lapses(text, names):
    assert lapsed(Model(text)) == names


@pytest.mark.parametrize("name", ["printed", "untruncated"])
@pytest.mark.parametrize("stocks", [(1.5, 9.5), (-11, -3), (-31, -8)], ids=["1", "2", "3"])
def test_the_shipped_texts_are_what_the_proofs_and_kernels_use(fillrate, name, stocks):
    text, slow = fillrate("model", name).out, {"lam": 10, "L_R": 0.125, "L_w": 0.25}
    point = POINT | slow | dict(zip(("S_w", "S_R"), stocks, strict=True))
    for quantity in QUANTITIES:
        true = oracle.real(oracle.value(written_out(quantity, text), point).x)
        assert abs(reference(quantity, model=name, **point) - true) <= abs(true) / 10**30


def test_an_unchanged_quantity_has_the_same_code():
    model = Model.read(DELAY_SPREAD)
    assert kernel("diff(T_w, lam)", model)._code == kernel("diff(T_w, lam)")._code
    assert System(**ONE, model=Model(PRINTED)).optimize(0) == System(**ONE).optimize(0)
    assert str(derive("T_w", "S_w", model=model)).startswith("dT_w/dS_w = -p/(N*lam)\n")


def test_a_changed_sigma_R_has_its_own_derivative():
    text = "sigma_R = sqrt(mu_R + (lam*T_w)**2/4)"
    true = oracle.value(
        f"diff({written_out('F_R', text)}, S_w)", {x: Fraction(y) for x, y in POINT.items()}
    )
    found = kernel(derive("F_R", "S_w", model=Model(text)))(**POINT)
    assert found == pytest.approx(float(true.x), rel=1e-12)


def test_an_edit_to_the_shipped_sigma_R_is_refused(monkeypatch):
    edited = _model.definitions("untruncated") | {_model.sigma_R: 2 * _model.mu_R}
    monkeypatch.setattr(_model, "definitions", lambda model: edited)
    with pytest.raises(InputError, match="put the change in a model file"):
        StageCalculus()


@pytest.mark.parametrize(
    ("text", "claim", "verdict"),
    [
        ("sigma_R = 2", "T_w > 0", "proved"),
        ("sigma_R = 2", "diff(T_w, S_w) < 0", "proved"),
        ("T_w = L_w - L_R", "T_w > 0", "refuted"),
        ("T_w = L_w - 2*L_R", "sigma_R >= 0", "refuted"),  # it may have no value
        ("T_w = L_w - L_R", "abs(T_w) <= T_w", "refuted"),
        ("T_w = L_w/2", "T_w > 0", "proved"),
        ("sigma_w = -sqrt(mu_w)", "h > 0", "refuted"),
        ("F_R = 1 + T_w", "shortfall > 0", "refuted"),
    ],
)
def test_a_sign_is_a_question_again_only_if_its_formula_changed(text, claim, verdict):
    assert check(claim, model=Model(text), limit=200).verdict == verdict


def test_a_claim_about_a_parameter_is_proved():
    options = {"over": {"cv": (0.1, 2)}, "given": ["S_e >= 0"], "model": Model.read(DELAY_SPREAD)}
    assert check("diff(F_R, cv) < 0", **options, limit=200).verdict == "proved"
    assert check("diff(F_R, cv) < 0", **options | {"given": []}).verdict == "refuted"


def test_two_claims_do_not_share_their_corners():
    claims = "diff(abs(S_w), S_w) < 2", "diff(max(-S_w, 0), S_w) > 0"
    assert check(claims[1], over={"S_w": (-3, 3)}, given=claims[0]).verdict == "refuted"


def test_a_name_of_ours_gets_a_prime_where_the_model_has_its_own():
    shown = str(derive("T_w", "S_w", model=Model("h = 1")))
    assert shown.startswith("dT_w/dS_w = -p'/(N*lam)\nwhere\n  p' = h'*sigma_w/Q_w\n")
    assert "h' is (A5)" in shown


def test_the_optimum_that_a_derivative_follows_is_the_models_own():
    """On the budget line the peak is at S_w = cS/(c + N), and F_R is −cS²/(c + N) there."""
    model = Model("base: none\nc = 3\nF_R = -S_w**2 - c*N*S_R**2")
    at_the_peak = POINT | {"S_w": 6, "S_R": 2}  # S = 10
    for by, moved in (("budget", Fraction(3, 5)), ("c", Fraction(4, 5))):
        found = kernel(derive("S_w", by, along="optimum", model=model))(**at_the_peak)
        assert found == pytest.approx(float(moved), rel=1e-15)
    assert reference(derive("F_R", "budget", along="optimum", model=model), **at_the_peak) == -12
    given_later = 5 * derive("S_w", "budget", along="optimum")
    assert reference(given_later, model=model, **at_the_peak) == 3


@pytest.mark.parametrize(
    ("lines", "S_w", "slope"),
    [
        ("clamp = max(S_w, 0)\nx = sqrt(clamp)", -1, 0),
        ("clamp = max(S_w, 0)\nroot = sqrt(abs(S_w + 1))\nx = clamp*root", -1, 0),
        ("c = 0\nscaled = c*S_w**2\nx = sqrt(scaled)", 1, 0),
        ("unsafe = log(S_w)\nx = where(S_w > 0, unsafe, 2*S_w)", -1, 2),
        ("up = max(S_w, 0)\ndown = min(S_w, 0)\nx = up + down", 0, 1),
        ("rate = diff(S_w**3, S_w)\nx = rate*S_w", 1, 9),
    ],
)
def test_a_derivative_exists_across_lines_as_within_one(lines, S_w, slope):
    derivation = derive("x", "S_w", model=Model(lines))
    assert reference(derivation, S_w=S_w) == slope == kernel(derivation)(S_w=S_w)


def test_choices_on_line_after_line_keep_their_conditions_few_and_right():
    step = "x{0} = where(x{1} > 0, x{1} - 1 + 0*log(x{1} + {0}), x{2} + 0*sqrt(S_R + {0}))"
    rows = ["x0 = S_w", "x1 = S_w", *(step.format(k, k - 1, k - 2) for k in range(2, 30))]
    model = Model("\n".join(rows))
    slope = derive("x29", "S_w", model=model)
    assert len(str(slope)) < 12_000
    assert reference(slope, S_w=40.5, S_R=-99) == 1
    values = kernel("x29", model)(S_w=[40.5, 3.5, 3.5], S_R=[-99, 0, -99])
    np.testing.assert_array_equal(values, [12.5, -0.5, np.nan])
    with pytest.raises(InputError, match="no real value"):
        reference("x29", model=model, S_w=3.5, S_R=-99)
    with pytest.raises(InputError, match="written out, the derivative has over 20,000"):
        slope.doit()
