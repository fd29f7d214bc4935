"""Each cancellation-free form equals the printed formula, symbolically, region by region."""

import pytest
import sympy
from sympy import sqrt

from fillrate.proofs._core._algebra import is_zero, unfolded
from fillrate.symbolic import _model as m
from fillrate.symbolic._calculus import _stable as st
from fillrate.symbolic._calculus._partials import B, q
from fillrate.symbolic._calculus._stable import Q, S, v
from fillrate.symbolic._calculus._stages import D, StageCalculus
from fillrate.symbolic._model._special import loss

STAGE = {m.S_w: S, m.S_e: S, m.Q_w: Q, m.Q_R: Q, m.mu_w: v, m.mu_R: v}
STAGE |= {m.sigma_w: sqrt(v), m.sigma_R: sqrt(v)}
PRINTED = {
    "B": lambda k: m.N * m.lam * m.PAPER.A3[k],
    "E": lambda k: v * PRINTED["B"](k).xreplace(STAGE).diff(v) - PRINTED["B"](k),
    "h": lambda k: m.PAPER.A5[k],
    "p": lambda k: m.sigma_w * m.PAPER.A5[k] / m.Q_w,
    "q": lambda k: 1 - m.sigma_w * m.PAPER.A5[k] / m.Q_w,
    "F": lambda k: m.PAPER.A1[k],
    "shortfall": lambda k: 1 - m.PAPER.A1[k],
}


def window(k, n, y, Q, v):
    """The mean of sⁿ·Loss(k, y + sQ), by parts."""
    half = sympy.S.Half
    ends = (
        (-half) ** n * st.Loss(k + 1, y - Q / 2, v) - half**n * st.Loss(k + 1, y + Q / 2, v)
    ) / Q
    return ends + (n * window(k + 1, n - 1, y, Q, v) / Q if n else 0)


def plain(form):
    form = form.replace(st.Window, window)
    return form.replace(st.Loss, lambda k, y, v: sqrt(v) ** k * loss(int(k), y / sqrt(v)))


@pytest.mark.parametrize("region", st.REGIONS, ids=lambda region: region.name)
@pytest.mark.parametrize("family", PRINTED)
def test_stable_form_equals_the_printed_one(family, region):
    printed = PRINTED[family](region.branch).xreplace(STAGE)
    assert is_zero(unfolded(plain(st.stable(family, region)) - printed))
    assert not is_zero(unfolded(plain(st.stable(family, region)) - printed * (1 + Q / 10**30)))


@pytest.mark.parametrize("region", st.REGIONS, ids=lambda region: region.name)
@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("family", ["B", "h", "F"])
def test_stable_partials_equal_the_printed_ones(family, axis, region):
    printed = PRINTED[family](region.branch).xreplace(STAGE).diff((S, Q, v)[axis])
    orders = tuple(int(k == axis) for k in range(3))
    assert is_zero(unfolded(plain(st.differentiated(st.stable(family, region), orders)) - printed))


@pytest.mark.parametrize("region", st.REGIONS, ids=lambda region: region.name)
def test_no_loss_function_keeps_an_argument_that_is_negative_in_its_region(region):
    terms = st.stable("B", region).atoms(st.Loss, st.Window)
    assert terms
    assert not {term.position for term in terms} & set(region.negative)


@pytest.mark.parametrize("region", [st.ABOVE, st.NARROW_ABOVE], ids=lambda region: region.name)
def test_mean_excess_is_the_ratio_of_slopes(region):
    F = m.PAPER.A1[0].xreplace(STAGE)
    assert is_zero(unfolded(plain(st.mean_excess(region)) * F.diff(S) + 2 * v * F.diff(v)))


@pytest.mark.parametrize("symbol", [m.NS_R_U, m.NS_R_L, m.mu_R, m.S_e, m.S_c])
def test_the_band_and_the_links_between_stages_equal_the_papers(symbol):
    paper = {s: e for s, e in m.definitions("untruncated").items() if s not in (m.T_w, m.h)}
    ours = m.written_out({s: e for s, e in StageCalculus().names.items() if s != m.T_w})[symbol]
    ours = ours.xreplace({B: m.N * m.lam * m.T_w, q: 1 - m.p, D: m.lam * m.T_w})
    paper = m.written_out(paper)
    assert sympy.simplify(ours.xreplace({m.p: paper[m.p]}) - paper[symbol]) == 0
