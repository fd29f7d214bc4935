"""Audits in a user's model: of our kernel for it, of their function, and of their table."""

import csv

import numpy as np
import pytest
from models import DELAY_SPREAD, REPAIRED

from fillrate import InputError, Model, audit, kernel
from fillrate.numeric._audit import audit_points

pytestmark = pytest.mark.xdist_group("models")
SPREAD = Model.read(DELAY_SPREAD)
LOSSY = """\
base: none
idle = 1 - cos(S_w/1e9)
small = S_w/1e4
lossy = exp(small) - 1
scaled = 1e4*lossy
F_R = scaled + idle
"""


@pytest.mark.slow
@pytest.mark.parametrize("quantity", ["F_R", "shortfall", "diff(F_R, cv)"])
def test_our_kernel_for_a_stored_model_meets_the_contract(quantity):
    found = audit(quantity, model=SPREAD, ranges={"cv": (0.1, 2)}, samples=100)
    assert (found.passed, found.losses, found.model_text) == (True, (), str(SPREAD))
    assert not found.baseline.passed


@pytest.mark.slow
def test_so_does_an_edited_copy_of_the_printed_model():
    text = str(Model.named("printed")).replace("sqrt(mu_R)", "sqrt(mu_R + (lam*T_w)**2)")
    assert audit("F_R", model=Model(text), samples=150).passed


def test_it_names_the_line_that_loses_digits_and_not_one_that_does_no_harm(fillrate, tmp_path):
    (tmp_path / "mine.txt").write_text(LOSSY)
    words = "audit", "F_R", "--model", tmp_path / "mine.txt", "--samples", 60, "--over", "S_w=-9:9"
    run = fillrate(*words, "--json")
    losses = [(x["name"], x["model"], x["line"]) for x in run.json["audits"][0]["losses"]]
    assert (run.code, losses) == (1, [("lossy", "mine.txt", 4)])
    assert "Digits are lost in lossy (line 4 of mine.txt)" in fillrate(*words).out
    mended = Model(LOSSY).replace(lossy="expm1(small)")
    assert audit("F_R", model=mended, samples=60, ranges={"S_w": (-9, 9)}).passed


def test_it_names_the_line_whose_slope_loses_digits():
    model = Model("base: none\nflat = sin(S_w/1e4) - S_w/1e4 + 1\nF_R = 2*flat")
    found = audit("diff(F_R, S_w)", model=model, samples=40, ranges={"S_w": (-9, 9)})
    assert [loss.name for loss in found.losses] == ["flat"]


def test_a_function_gets_the_parameters_that_it_takes():
    fast, options = kernel("F_R", SPREAD), {"model": SPREAD, "samples": 40}

    def without(S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w):
        return fast(S_w=S_w, S_R=S_R, N=N, lam=lam, L_R=L_R, L_w=L_w, Q_R=Q_R, Q_w=Q_w)

    assert audit("F_R", without, **options).passed
    assert audit("F_R", lambda **given: fast(**given), ranges={"cv": (0, 3)}, **options).passed
    assert not audit("F_R", without, **options | {"model": SPREAD.replace(cv=1.001)}).passed
    with pytest.raises(InputError, match=r"must take the keywords .* cv"):
        audit("F_R", without, ranges={"cv": (0, 3)}, **options)


def test_samples_meet_the_conditions():
    points = audit_points("F_R", Model("N >= 5\nr_R > 0"), 200, 0, {})
    assert len(points["N"]) == 200
    assert np.all((points["N"] >= 5) & (points["S_R"] + points["lam"] * points["L_R"] > 0))
    with pytest.raises(InputError, match="no sample meets the model's conditions, Q_w >= Q_R"):
        audit("F_R", model=Model.read(REPAIRED), ranges={"Q_R": 5, "Q_w": 4})


def test_a_table_is_audited_only_in_the_model_that_it_was_written_for(fillrate, tmp_path):
    table, model = tmp_path / "points.csv", ("--model", DELAY_SPREAD)
    fillrate("audit", "F_R", *model, "--set", "cv=2", "--write-inputs", table, "--samples", 20)
    header, *rows = csv.reader(table.read_text("utf-8-sig").splitlines())
    assert header[-2:] == ["cv", "F_R [model=delay_spread.txt]"]
    for row in rows:
        row[-1] = repr(
            kernel("F_R", SPREAD)(**dict(zip(header, map(float, row[:-1]), strict=False)))
        )
    table.write_text("\n".join(map(",".join, [header, *rows])))
    assert fillrate("audit", "--values", table, *model).code == 0
    run = fillrate("audit", "--values", table)
    assert (run.code, "give that with --model" in run.err) == (2, True)
