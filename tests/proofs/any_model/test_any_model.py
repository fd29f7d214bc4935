"""The paper's claims in other models. Witnesses are judged again in mpmath, or by fine scans."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb
from models import DELAY_SPREAD, ONE

from fillrate import InputError, Model, RealSystem, System, reference, verify
from fillrate.proofs._any_model import _exact
from fillrate.proofs._decide import is_enclosed, value_at
from fillrate.proofs._studies import PRINTED_LOSSES, side_by_side

pytestmark = pytest.mark.xdist_group("any model")
SPREAD = Model.read(DELAY_SPREAD)
# It loses `lost` units of each retailer's stock, which moves one half to S_c + N·lost.
LEAKY = Model("base: untruncated\nlost = 2\nS_e = S_R - lam*T_w - lost")


@cache
def repaired():
    return verify(
        "1a", "1b", "2", "3", "4a", "4b", "4c", "monotone", "critical-budget", model="repaired"
    )


def only(findings, claim, verdict="refuted"):
    (found,) = (f for f in findings if (f.claim, f.verdict) == (claim, verdict))
    return found


def at_witness(text, finding, **changes):
    point = {name: Fraction(x) + changes.get(name, 0) for name, x in finding.witness.items()}
    return reference(text, model=finding.model, digits=30, **point)


def line_of(finding):
    """The witness's system, budget, and fine scan of that budget line."""
    w = {name: float(x) for name, x in finding.witness.items()}
    system = System(**{name: w[name] for name in ONE}, model=finding.model)
    budget = w["S_w"] + w["N"] * w["S_R"]
    S_w = np.linspace(-w["N"] * w["lam"] * w["L_w"] - w["Q_w"], 100, 50_001)
    return system, budget, S_w, system.fill_rate(S_w, (budget - S_w) / w["N"])


def test_the_verdicts_on_the_repaired_model():
    said = [(f.claim, f.verdict) for f in repaired()]
    assert [claim for claim, verdict in said if verdict == "refuted"] == [
        *("2", "3", "4a", "4b", "monotone", "critical-budget")
    ]
    assert {verdict for _, verdict in said} == {"refuted", "tested"}
    for f in repaired():
        assert (f.model, f.theorem, "Q_w >= Q_R >= 1" in f.hypotheses) == ("repaired", None, True)
        if f.verdict == "refuted":
            assert f.witness
            assert any(step.checker == "Arb" and step.passed for step in f.steps)
        else:
            assert (f.witness, " systems" in f.scope) == (None, True)


@pytest.mark.filterwarnings("ignore:Unlike its base")
def test_its_witnesses_hold_in_mpmath():
    half, below, line, budget = (only(repaired(), x) for x in ("4a", "4b", "3", "critical-budget"))
    assert (at_witness("S - S_c", half), at_witness("F_R", half) > 0.6) == (0, True)
    assert at_witness("S - S_c", below) < 0 < at_witness("F_R - 1/2", below)
    assert at_witness("S - S_c", line) == 0 > at_witness("r_w + Q_w", line)
    assert at_witness("F_R", line, S_w=1, S_R=Fraction(-1, 2)) > at_witness("F_R", line)
    assert abs(at_witness("N*(lam*T_w - Q_R/2 - S_R)", budget)) > 1
    falls = only(repaired(), "monotone")
    assert falls.extent.reading == "exactly"
    assert at_witness("F_R", falls, S_w=4) < at_witness("F_R", falls)


def test_the_witness_against_the_band_beats_all_inside_it():
    found = only(repaired(), "2")
    system, budget, S_w, fill_rate = line_of(found)
    lower, upper = system.band(S_w)
    inside = (lower <= budget - S_w) & (budget - S_w <= upper)
    assert fill_rate[inside].max() < at_witness("F_R", found)
    assert budget > system.critical_budget


def test_what_holds_instead_is_measured():
    _, offset = only(repaired(), "4a").instead
    slope, _ = only(repaired(), "3").instead
    assert (offset.median, slope.median) == pytest.approx((-0.5, -1), abs=1e-3)
    size = only(repaired(), "4a").size
    system = System(**{name: size.at[name] for name in ONE}, model="repaired")
    S_w, budget = size.at["S_w"], size.at["S"]
    assert size.worst == system.fill_rate(S_w, (budget - S_w) / system.N) - 0.5
    assert size.worst >= system.optimize(budget).fill_rate - 0.5


@pytest.mark.slow
def test_a_fill_rate_that_is_too_low_is_refuted_over_a_whole_segment():
    found = verify("4a", "4b", "4c", system=System.problem(1, model=LEAKY))
    verdicts = ["refuted", "tested", "certified", "refuted", "undecided"]
    assert [f.verdict for f in found] == verdicts
    for low in (found[0], found[3]):
        assert line_of(low)[3].max() < 0.5
        assert low.extent.conditions == ("r_w ≥ −Q_w", "r_R ≥ −Q_R")
        assert low.instead[1].median == pytest.approx(2 * 2 / 5, abs=1e-3)
        assert low.model_text == str(LEAKY)
    assert "S -26 to -16, S_w -40 to 0" in found[2].scope


def test_a_parameter_changes_the_verdict():
    system = System.problem(1)
    lost = (0, -2)
    verdicts = [verify("4b", model=LEAKY.replace(lost=x), system=system)[0].verdict for x in lost]
    assert verdicts == ["tested", "refuted"]


def test_a_failure_that_arb_does_not_confirm_is_undecided(monkeypatch):
    monkeypatch.setattr(_exact, "value_at", lambda *_: arb.nan())
    found = verify("2", "3", "4a", "4b", model="repaired", system=System.problem(2))
    assert [(f.verdict, f.witness) for f in found] == [("undecided", None)] * 4


def test_a_sample_with_nothing_to_judge_is_no_pass():
    found = verify("2", "vertical", system=System.problem(1, model=Model("base: none\nF_R = 1/2")))
    assert [f.verdict for f in found] == ["undecided"] * 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "lines", "part"),
    [
        ("4c", "T_w = L_w*p", "a finite optimum"),  # F_R tends to 1 far to the left
        ("1b", "S_R <= 12", "S_w → ∞"),
    ],
)
def test_a_limit_that_fails_is_not_said_to_hold(claim, lines, part):
    found = verify(claim, model=Model(f"base: untruncated\n{lines}"), system=System.problem(1))
    assert [f.verdict for f in found if f.extent.part == part] == ["undecided"]


def test_equation_11_is_the_papers_whatever_a_model_calls_critical():
    model = Model("base: untruncated\nS_c = -Q_w/2 - N*(Q_R + 1)/2")
    line, half = (verify(x, model=model, system=System.problem(1))[0] for x in ("3", "4a"))
    assert (line.verdict, line.size.worst < 0.01) == ("tested", True)
    assert "the model's own S_c" in half.evidence


def test_arb_gives_no_value_outside_a_models_domain():
    point = {name: Fraction(str(x)) for name, x in {**ONE, "S_w": -20, "S_R": 10}.items()}
    model = Model("S_w < 0\nF_R = sqrt(S_R) + (S_w + 20)").name
    assert value_at("F_R", model, point).overlaps(arb(10).sqrt())
    for outside in ({"S_w": Fraction(0)}, {"S_R": Fraction(-1)}, {"S_w": arb(0, 1)}):
        assert not value_at("F_R", model, point | outside).is_finite()
    boxes = ({**ONE, "S_w": -20, "S_R": ends} for ends in ((1, 8), (1, 10), (-1, 8)))
    assert [is_enclosed("F_R < 3", model, box, 50) for box in boxes] == [True, False, False]


@pytest.mark.slow
@pytest.mark.parametrize("heuristic", ["midband", "vertical"])
def test_a_heuristics_losses(heuristic):
    (held,), (failed,) = (verify(heuristic, model=model) for model in ("repaired", SPREAD))
    assert (held.verdict, failed.verdict) == ("tested", "refuted")
    system, budget, _, fill_rate = line_of(failed)
    reached = getattr(system, heuristic)(budget).fill_rate
    assert 1 - reached / fill_rate.max() == pytest.approx(failed.size.worst, abs=1e-6)
    assert 1 - reached / at_witness("F_R", failed) > 0.03


@pytest.mark.slow
def test_a_mean_loss_is_refuted_on_every_budget(monkeypatch):
    monkeypatch.setitem(PRINTED_LOSSES, "vertical", (0.1, 3))
    (found,) = verify("vertical", model=Model("L_R < 0.2\nL_w < 0.2"))
    assert (found.verdict, "on average" in found.evidence) == ("refuted", True)
    assert "on 1 of the ten problems" in found.scope


def test_proofs_carry_over_only_to_the_same_formulas():
    same = Model(f"{Model.named('untruncated')}\nextra = 2*F_R")
    (found,) = verify("4b", model=same)
    assert (found.verdict, found.model, found.model_text) == ("proved", "custom", str(same))
    assert (
        replace(found, model="untruncated", model_text=None) == verify("4b", model="untruncated")[0]
    )
    with pytest.raises(InputError, match=r"joins is decided only for the paper's own.*4a, 4b"):
        verify("joins", model=SPREAD)


def test_the_command(fillrate):
    words = "verify", "4a", "--model", DELAY_SPREAD, "--set", "cv=0", "--problem", 1
    run = fillrate(*words, "--json")
    first = run.json["findings"][0]
    assert (run.code, first["verdict"], "cv = 0" in first["model_text"]) == (0, "tested", True)
    assert first["instead"][0]["median"] == pytest.approx(0.5, abs=1e-3)
    assert "TESTED in the delay_spread.txt model" in fillrate(*words).out
    assert "Coq has theorems for the paper's" in fillrate(*words, "--coq").err


def test_the_properties_in_the_real_system():
    ten = side_by_side.SAMPLES["the ten problems"]
    printed, mended, real = (
        side_by_side.measured(source, "the ten problems")
        for source in side_by_side.sources("printed")
    )
    inside = [((0 <= x[:, 0]) & (x[:, 0] <= 1)).sum() for x in (printed, mended, real)]
    assert inside == [10, 5, 4]
    assert np.abs(printed[:, 1] - 0.5).max() < 1e-5
    assert (real[:, 1].min() > 0.55, np.abs(real[:, 2] - 0.5).max() < 0.007) == (True, True)
    # Problem 1 by enumeration: S_c = −15 allows r_w + 2 r_R = 25.
    system = RealSystem(**ten[0])
    best = max(system.evaluate(r_w, (25 - r_w) // 2).fill_rate for r_w in range(-20, 36, 5))
    assert real[0, 1] == pytest.approx(best, abs=1e-9)
