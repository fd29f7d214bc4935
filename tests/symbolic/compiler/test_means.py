"""Differences of φ, Φ, α and β in users' formulas keep their digits, in any window and tail."""

from itertools import product

import numpy as np
import pytest
from exports import code, exported

from fillrate import Model, derive, reference
from fillrate.numeric._audit import CONTRACT, UNDERFLOW, Criterion, Measured, subjects, truths
from fillrate.numeric._audit._subjects import Outcomes

# S_w is the place, Q_R and Q_w are the widths, L_R is a deviation, and S_R a width of either sign.
FIRST = "{0}(S_w) - {0}(S_w + Q_R)"
SECOND = "{0}(S_w) - {0}(S_w + Q_R) - {0}(S_w + Q_w) + {0}(S_w + Q_R + Q_w)"
SCALED = "L_R/Q_R*(alpha(S_w/L_R) - alpha((S_w + Q_R)/L_R))"
FORMULAS = [
    *(form.format(f) for form in (FIRST, SECOND) for f in ("phi", "Phi", "alpha", "beta")),
    "3*N*alpha(S_w + S_R) - 3*N*alpha(S_w)",
    "2*Phi(S_w)*(N + L_R) - 2*Phi(S_w + Q_R)*(N + L_R)",
    "beta(S_w - Q_R) - 2*beta(S_w) + beta(S_w + Q_R)",
    "S_w*beta(S_w) - (S_w + Q_R)*beta(S_w + Q_R)",
    f"1 - {SCALED}",
    f"1 - ({SECOND.format('beta')})/(Q_R*Q_w)",
    *(f"diff({SCALED}, {by})" for by in ("S_w", "Q_R", "L_R", "Q_R, Q_R")),
    *(f"diff(({SECOND.format('beta')})/(Q_R*Q_w), {by})" for by in ("S_w", "Q_R")),
]
ACROSS_LINES = [
    "top = S_w + Q_R\none = alpha(S_w)\ntwo = alpha(top)\nx = one - two",
    "near = beta(S_w) - beta(S_w + Q_R)\n"
    "far = beta(S_w + Q_w) - beta(S_w + Q_w + Q_R)\nx = near - far",
    f"a = {SCALED}\nb = Phi(S_w)\nw = Phi(S_R)\nx = 1 - (1 - w)*a - w*b",
    f"a = {SCALED}\nb = Phi(S_w)\nw = Phi(S_R)\nfill = 1 - (1 - w)*a - w*b\nx = 1 - fill",
    f"a = {SCALED}\nfill = where(S_R > 0, 1 - a, 1 - Phi(S_w))\nx = 1 - fill",
]


def grid():
    places = [-1e6, -30.1, -7.3, -1.2, -0.01, 0, 0.4, 2.7, 9.1, 30.2]
    widths = [(1e-9, 3e-9), (1e-5, 0.03), (0.3, 0.2), (0.02, 4.5), (17, 1.1), (61, 45), (0.6, 0.7)]
    S_w, Q_R, Q_w = np.array([(x, *w) for x, w in product(places, widths)]).T
    S_R, ones = Q_R * np.resize([1, -1], len(S_w)), np.ones(len(S_w))
    return {"S_w": S_w, "S_R": S_R, "N": ones, "lam": ones, "L_R": 1.3 * ones, "L_w": ones} | {
        "Q_R": Q_R,
        "Q_w": Q_w,
    }


def worst(derivation):
    """In units of the contract's bar, (1 + κ) 2⁻⁵³."""
    points, model = grid(), derivation.model or "printed"
    inputs = [points[name] for name in subjects.arguments(derivation)]
    outcomes = Outcomes(exported(derivation, "python")(*inputs), [None] * len(points["N"]))
    right = truths(derivation, model, points, None, None)
    measured = Measured.of(
        Criterion("", derivation, model, CONTRACT, UNDERFLOW), points, right, outcomes
    )
    assert len(measured.missed) == len(points["N"])
    return measured.errors[1].max()


# By parts, each width can cost a factor of e/(e − 1) + 1 or so over the contract's 16; and a power
# of the place in the window costs as much again.
@pytest.mark.parametrize("text", FORMULAS)
def test_within_one_formula(text):
    assert worst(derive(text)) <= 16 * 2.6 ** (1 + ("Q_w" in text) + text.count("diff"))


@pytest.mark.parametrize(
    "text",
    [
        "diff(alpha(1 - S_w) - 2*alpha(1) + alpha(1 + S_w), S_w)",
        "diff(Phi(0) - Phi(S_w), S_w) + beta(S_w) - beta(S_w + 1) - beta(S_w + 2) + beta(S_w + 3)",
    ],
)
def test_equal_and_constant_widths_in_all_code(text):
    right = float(reference(text, S_w=0.25))
    for kind in ("kernel", "python", "c"):
        assert code(derive(text), kind)(S_w=0.25) == pytest.approx(right, rel=1e-12)


@pytest.mark.parametrize("text", ACROSS_LINES, ids=lambda text: text[-40:])
def test_across_a_models_lines(text):
    assert worst(derive("x", model=Model(text))) <= 16 * 2.6**2
