"""The Coq files match the product, and the recheck fails when it should."""

import runpy
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy

from fillrate.symbolic._model import PAPER

ROOT = Path(__file__).parents[3]
COQ = ROOT / "proofs" / "coq"
definitions = runpy.run_path(ROOT / "scripts" / "generate_coq.py")["source"]


def recheck(folder, **options):
    command = [sys.executable, ROOT / "scripts" / "recheck.py", folder]
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(COQ, tmp_path / "coq")


def test_the_definitions_are_not_stale():
    assert (COQ / "Definitions.v").read_text("utf-8") == definitions(), "run `make generate`"


def test_without_coq_it_says_what_to_install(tmp_path):
    run = recheck(COQ, env={"PATH": str(tmp_path)})
    assert run.returncode == 1
    assert "apt-get install coq libcoq-coquelicot libcoq-interval" in run.stderr


@pytest.mark.coq
@pytest.mark.parametrize(
    ("changes", "rejected"),
    [
        ({"eq9": PAPER.eq9 + 1}, "Line.v"),
        ({"A3": (*PAPER.A3[:2], PAPER.A3[2] + sympy.Rational(1, 10**30))}, "Stage.v"),
    ],
    ids=["(9)", "the third branch of (A3)"],
)
def test_a_corrupted_formula_fails(copy, changes, rejected):
    (copy / "Definitions.v").write_text(definitions(replace(PAPER, **changes)), "utf-8")
    run = recheck(copy)
    assert run.returncode == 1
    assert f"FAILED: Coq rejects {rejected}" in run.stderr


@pytest.mark.coq
def test_an_admitted_lemma_fails(copy):
    text = (copy / "Window.v").read_text("utf-8")
    start = text.index("Proof.", text.index("Lemma skew "))
    end = text.index("Qed.", start) + len("Qed.")
    (copy / "Window.v").write_text(f"{text[:start]}Admitted.{text[end:]}", "utf-8")
    run = recheck(copy)
    assert run.returncode == 1
    assert "FAILED: not from the standard library: Fillrate.Window.skew" in run.stderr
